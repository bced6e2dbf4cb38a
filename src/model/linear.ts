import type Fraction from "fraction.js";
import { exactValue } from "./evaluate.ts";
import { type Expr, mapOperands, type Node, operands } from "./expression.ts";
import type { Problem } from "./problem.ts";

/** An expression holds a variable that the solver chooses. */
export const DECISION = 1;
/** An expression holds an interval literal. */
export const DATUM = 2;

/** What is known of the nodes of a linear problem, by index. */
export interface LinearShape {
  /** How often a node is an operand or a root; 0 if the problem does not use it. */
  readonly uses: Int32Array;
  /** `DECISION` and `DATUM`, or'ed. */
  readonly holds: Uint8Array;
  /** The value of each node that holds neither. */
  readonly values: readonly Fraction[];
}

function rootsOf(problem: Problem, objective: Expr): Expr[] {
  const roots = [objective];
  for (const { left, right } of problem.constraints) roots.push(left, right);
  for (const { lower, upper } of problem.variables) {
    if (lower !== undefined) roots.push(lower);
    if (upper !== undefined) roots.push(upper);
  }
  return roots;
}

function countUses(problem: Problem, objective: Expr): Int32Array {
  const uses = new Int32Array(problem.nodes.length);
  for (const root of rootsOf(problem, objective)) uses[root]++;
  for (let k = uses.length - 1; k >= 0; k--) {
    const node = problem.nodes[k];
    if (uses[k] === 0) continue;
    if (node.op === "add" || node.op === "mul") {
      uses[node.a]++;
      uses[node.b]++;
    } else for (const operand of operands(node)) uses[operand]++;
  }
  return uses;
}

function constantValue(node: Node, values: readonly Fraction[]): Fraction | undefined {
  if (node.op === "const") return node.value;
  const alone: Node[] = [];
  const root = mapOperands(node, (operand) => alone.push({ op: "const", value: values[operand] }) - 1);
  return exactValue(alone, alone.push(root) - 1);
}

function findShape(problem: Problem): LinearShape | undefined {
  const { nodes, variables, goal, constraints } = problem;
  if (!("objective" in goal) || problem.unknowns?.length) return undefined;
  if (constraints.some(({ relation, at }) => relation === "<" || relation === ">" || at)) return undefined;
  if (variables.some(({ kind, lower, upper }) => kind === "data" && (lower === undefined || upper === undefined))) {
    return undefined;
  }
  const uses = countUses(problem, goal.objective);
  const holds = new Uint8Array(nodes.length);
  const values: Fraction[] = new Array(nodes.length);
  for (let k = 0; k < nodes.length; k++) {
    const node = nodes[k];
    if (uses[k] === 0) continue;
    if (node.op === "var") {
      holds[k] = variables[node.index].kind === "data" ? DATUM : DECISION;
      continue;
    }
    if (node.op !== "const" && !("a" in node)) return undefined;
    const a = node.op === "const" ? 0 : holds[node.a];
    const b = "b" in node ? holds[node.b] : 0;
    holds[k] = a | b;
    if (holds[k] === 0) {
      const value = constantValue(node, values);
      if (!value) return undefined;
      values[k] = value;
    } else if (node.op === "mul") {
      if ((a & b) !== 0) return undefined;
    } else if (node.op === "div") {
      if (b !== 0 || values[node.b].n === 0n) return undefined;
    } else if (node.op !== "add" && node.op !== "sub" && node.op !== "neg" && !(node.op === "pown" && node.n === 1)) {
      return undefined;
    }
  }
  const isConstant = (end: Expr | undefined) => end === undefined || holds[end] === 0;
  return variables.every(({ lower, upper }) => isConstant(lower) && isConstant(upper))
    ? { uses, holds, values }
    : undefined;
}

let shapes: WeakMap<Problem, LinearShape | undefined> | undefined;

/** The shape of a problem of which `isLinear` is true. */
export function linearShape(problem: Problem): LinearShape | undefined {
  shapes ??= new WeakMap();
  if (!shapes.has(problem)) shapes.set(problem, findShape(problem));
  return shapes.get(problem);
}

/**
 * Whether `problem` asks for an optimum or a range, has no strict inequality, is defined everywhere, and as written
 * is linear with rational coefficients: in the variables for fixed data, and in the data for fixed variables.
 */
export function isLinear(problem: Problem): boolean {
  return linearShape(problem) !== undefined;
}
