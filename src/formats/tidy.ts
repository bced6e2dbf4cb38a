import { type Expr, mapOperands, type Node, operands } from "../model/expression.ts";
import type { Comparison, Goal, Problem, Stability, Variable } from "../model/problem.ts";

/**
 * The same problem in its canonical form, which does not depend on the order in which it was built: no unused nodes
 * or data, nodes and symbols numbered in the order of use, and data after the variables, each with a name.
 */
export function tidy(problem: Problem): Problem {
  const nodes: Node[] = [];
  const places = new Int32Array(problem.nodes.length).fill(-1);
  const symbols = new Map<number, number>();
  const indices = new Map<number, number>();
  problem.variables.forEach(({ kind }, k) => {
    if (kind !== "data") indices.set(k, indices.size);
  });
  const index = (old: number): number => rank(indices, old);
  const symbol = (old: number): number => rank(symbols, old);
  const placed = (old: Expr): Expr => places[old];

  const move = (root: Expr): Expr => {
    const stack = [root];
    for (let top = stack.pop(); top !== undefined; top = stack.pop()) {
      if (top < 0) {
        places[~top] = nodes.push(relabel(problem.nodes[~top], placed, index, symbol)) - 1;
      } else if (places[top] < 0) {
        stack.push(~top);
        const children = operands(problem.nodes[top]);
        for (let k = children.length - 1; k >= 0; k--) stack.push(children[k]);
      }
    }
    return places[root];
  };

  const goal = mapGoal(problem.goal, move, symbol);
  const constraints = problem.constraints.map((constraint) => {
    const moved = mapComparison(constraint, move);
    return moved.at ? { ...moved, at: { variable: index(moved.at.variable), value: move(moved.at.value) } } : moved;
  });
  const odes = problem.odes?.map(({ variable, rate }) => ({ variable: index(variable), rate: move(rate) }));
  const unknowns = problem.unknowns?.map((unknown) => ({
    ...unknown,
    variables: unknown.variables.map(index),
    ...(unknown.guess !== undefined && { guess: move(unknown.guess) }),
  }));
  const variables = [...indices.keys()].map((old) => {
    const variable = { ...problem.variables[old] };
    for (const field of ["lower", "upper", "guess"] as const) {
      const expr = variable[field];
      if (expr !== undefined) variable[field] = move(expr);
    }
    return variable;
  });
  return {
    nodes,
    variables: nameData(variables, unknowns ?? []),
    goal,
    constraints,
    ...(unknowns?.length ? { unknowns } : {}),
    ...(odes?.length ? { odes } : {}),
    ...(problem.position && { position: problem.position }),
  };
}

/** How many other keys were asked for before `key` first was. */
function rank(ranks: Map<number, number>, key: number): number {
  const known = ranks.get(key);
  if (known !== undefined) return known;
  ranks.set(key, ranks.size);
  return ranks.size - 1;
}

type Renumbering = (old: number) => number;

function relabel(node: Node, place: Renumbering, index: Renumbering, symbol: Renumbering): Node {
  switch (node.op) {
    case "const":
      return node;
    case "var":
      return { op: "var", index: index(node.index) };
    case "symbol":
      return { op: "symbol", id: symbol(node.id) };
    case "add":
    case "sub":
    case "mul":
    case "div":
      return { op: node.op, a: place(node.a), b: place(node.b) };
    case "pown":
      return { op: "pown", a: place(node.a), n: node.n };
    case "integral":
      return mapOperands({ ...node, symbol: symbol(node.symbol) }, place);
    default:
      return mapOperands("variable" in node ? { ...node, variable: index(node.variable) } : node, place);
  }
}

function mapComparison<C extends Comparison>(comparison: C, map: (expr: Expr) => Expr): C {
  return { ...comparison, left: map(comparison.left), right: map(comparison.right) };
}

/** The same goal on other expressions and symbols. */
export function mapGoal(goal: Goal, map: (expr: Expr) => Expr, symbol: (old: number) => number): Goal {
  if ("objective" in goal) return { ...goal, objective: map(goal.objective) };
  if ("claim" in goal) return { ...goal, claim: mapComparison(goal.claim, map) };
  if ("candidate" in goal) return { ...goal, candidate: map(goal.candidate) };
  if ("property" in goal) return { ...goal, property: mapStability(goal.property, map, symbol) };
  if (!("formula" in goal)) return goal;
  const formula = goal.formula.map((part) =>
    "atom" in part ? { ...part, atom: mapComparison(part.atom, map) } : part,
  );
  return { ...goal, formula };
}

function mapStability(property: Stability, map: (expr: Expr) => Expr, symbol: (old: number) => number): Stability {
  if (property.kind !== "quadratically_stable") {
    return { ...property, polynomial: map(property.polynomial), symbol: symbol(property.symbol) };
  }
  return property.matrix ? { ...property, matrix: property.matrix.map((row) => row.map(map)) } : property;
}

/** Names the nameless `data1`, `data2`, ..., passing over the names that are taken. */
function nameData(variables: Variable[], unknowns: readonly { readonly name: string }[]): Variable[] {
  if (variables.every(({ name }) => name !== "")) return variables;
  const taken = new Set([...variables, ...unknowns].map(({ name }) => name));
  let count = 0;
  return variables.map((variable) => {
    if (variable.name !== "") return variable;
    do count++;
    while (taken.has(`data${count}`));
    return { ...variable, name: `data${count}` };
  });
}
