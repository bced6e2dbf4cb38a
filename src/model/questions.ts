// How each goal comes down to questions about systems. The search and the checker both start from these.
import Fraction from "fraction.js";
import { exactValue } from "./evaluate.ts";
import { type Expr, Graph, type Node, reachable } from "./expression.ts";
import type { Comparison, Problem, Relation } from "./problem.ts";
import type { Condition, System } from "./system.ts";

const OPPOSITE = { "<": ">=", "<=": ">", ">=": "<", ">": "<=" } as const;

/** A comparison as a condition on one expression, which is appended to `nodes`. */
export function conditionOf(nodes: Node[], { left, relation, right }: Comparison): Condition {
  const flipped = relation === ">" || relation === ">=";
  const expression = nodes.push(flipped ? { op: "sub", a: right, b: left } : { op: "sub", a: left, b: right }) - 1;
  return { expression, relation: flipped ? (relation === ">" ? "<" : "<=") : relation };
}

/** The points that meet a problem's bounds and constraints. */
export function systemOf(problem: Problem): System {
  const nodes = [...problem.nodes];
  return { nodes, variables: problem.variables, conditions: problem.constraints.map((c) => conditionOf(nodes, c)) };
}

/** `system` with `objective` to be minimised, or with its negative if `sign` is -1. */
export function withObjective(system: System, objective: Expr, sign: 1 | -1): System {
  if (sign === 1) return { ...system, objective };
  return { ...system, nodes: [...system.nodes, { op: "neg", a: objective }], objective: system.nodes.length };
}

/** The points of `system` whose objective is below `level`, or at it too if `inclusive`. */
export function belowLevel(system: System, level: Fraction | undefined, inclusive: boolean): System {
  const { objective, variables } = system;
  if (objective === undefined || level === undefined) return { ...system, objective: undefined };
  const nodes: Node[] = [...system.nodes, { op: "const", value: level }];
  const last = conditionOf(nodes, { left: objective, relation: inclusive ? "<=" : "<", right: nodes.length - 1 });
  return { nodes, variables, conditions: [...system.conditions, last] };
}

/** Is there a point of `system` with an objective below a cutoff (or at it, if `inclusive`)? */
export interface Question {
  readonly system: System;
  readonly inclusive: boolean;
}

/** "Is this system empty?" as a question with the cutoff 0: a last condition that is an inequality is the objective. */
export function emptiness(system: System): Question {
  const last = system.conditions.at(-1);
  if (last === undefined || last.relation === "=")
    return { system: { ...system, objective: undefined }, inclusive: true };
  return {
    system: { ...system, conditions: system.conditions.slice(0, -1), objective: last.expression },
    inclusive: last.relation === "<=",
  };
}

/** Expressions of which one is 0 wherever `root` is. Their zeros are simple more often than its own. */
function factorsOf(nodes: readonly Node[], root: Expr): Expr[] {
  const factors: Expr[] = [];
  const seen = new Set([root]);
  for (const at of seen) {
    const node = nodes[at];
    if (node.op === "mul") seen.add(node.a).add(node.b);
    else if (node.op === "neg" || node.op === "abs" || (node.op === "pown" && node.n > 0)) seen.add(node.a);
    else if (node.op !== "const" || node.value.n === 0n) factors.push(at);
  }
  return factors;
}

/** The ways in which `node` can be undefined although its operands are defined. */
function domainFailures(graph: Graph, node: Node): Condition[][] {
  const is = (expression: Expr, relation: Condition["relation"]): Condition => ({ expression, relation });
  const zeros = (at: Expr): Condition[][] => factorsOf(graph.nodes, at).map((factor) => [is(factor, "=")]);
  switch (node.op) {
    case "div":
      return zeros(node.b);
    case "pown":
      return node.n < 0 ? zeros(node.a) : [];
    case "sqrt":
      return [[is(node.a, "<")]];
    case "log":
      return [[is(node.a, "<=")]];
    case "tan":
      return [[is(graph.call("cos", node.a), "=")]];
    case "asin":
    case "acos":
      return [[is(graph.sub(graph.constant(new Fraction(1n)), graph.pown(node.a, 2)), "<")]];
    case "pow":
      return [[is(node.a, "<")], [is(node.a, "<="), is(node.b, "<=")]];
    case "gamma": {
      const value = exactValue(graph.nodes, node.a);
      if (value) return value.d === 1n ? [[is(node.a, "<=")]] : [];
      return [[is(node.a, "<="), is(graph.call("sin", graph.mul(graph.node({ op: "pi" }), node.a)), "=")]];
    }
    default:
      return [];
  }
}

/**
 * Systems whose points are, together, exactly the points of `system` where one of `expressions` is undefined: at
 * such a point some innermost operation has defined operands outside its domain.
 */
export function undefinedPoints(system: System, expressions: readonly Expr[]): System[] {
  const graph = new Graph(system.nodes);
  const failures = reachable(system.nodes, expressions).flatMap((at) => domainFailures(graph, system.nodes[at]));
  return failures.map((failure) => ({ ...system, nodes: graph.nodes, conditions: [...system.conditions, ...failure] }));
}

/** Systems whose points are, together, the counterexamples to `claim` in `system`: undefined points, then false ones. */
export function counterexamples(system: System, claim: Comparison): System[] {
  const violations: Relation[] = claim.relation === "=" ? ["<", ">"] : [OPPOSITE[claim.relation]];
  const falsified = violations.map((relation) => {
    const nodes = [...system.nodes];
    return { ...system, nodes, conditions: [...system.conditions, conditionOf(nodes, { ...claim, relation })] };
  });
  return [...undefinedPoints(system, [claim.left, claim.right]), ...falsified];
}
