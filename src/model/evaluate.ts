import type Fraction from "fraction.js";
import type { Arithmetic, Elementary } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import { exactResult } from "../../backends/exact.ts";
import { rational } from "../../backends/rational.ts";
import { type Expr, type Node, reachable } from "./expression.ts";

function elementary<T>(A: Arithmetic<T>, op: string): Elementary<T> {
  if (!("exp" in A)) throw new SureboundError("unsupported", `the ${A.name} backend has no ${op}`);
  return A as Elementary<T>;
}

/** The value of one node, given `values`, which holds those of its operands at their indices. */
export function evaluateNode<T>(A: Arithmetic<T>, node: Node, values: ArrayLike<T>, variableValues: ArrayLike<T>): T {
  switch (node.op) {
    case "const":
      return A.from(node.value);
    case "var":
      if (node.index >= variableValues.length) throw new SureboundError("value", "a variable has no value here");
      return variableValues[node.index];
    case "add":
      return A.add(values[node.a], values[node.b]);
    case "sub":
      return A.sub(values[node.a], values[node.b]);
    case "mul":
      return A.mul(values[node.a], values[node.b]);
    case "div":
    case "min":
    case "max":
      return A[node.op](values[node.a], values[node.b]);
    case "neg":
    case "abs":
      return A[node.op](values[node.a]);
    case "pown":
      return A.pown(values[node.a], node.n);
    case "pi":
      return elementary(A, node.op).pi;
    case "pow":
      return elementary(A, "real powers").pow(values[node.a], values[node.b]);
    case "symbol":
    case "apply":
    case "diff":
    case "integral":
    case "caputo":
    case "fractional_integral":
    case "fractal_fractional":
      throw new SureboundError("unsupported", `a term with "${node.op}" has no value at a point`);
    default:
      return elementary(A, node.op)[node.op](values[node.a]);
  }
}

/** The values of `roots` on the backend `A`, in their order, with variable k at `variableValues[k]`. */
export function evaluate<T>(
  A: Arithmetic<T>,
  nodes: readonly Node[],
  roots: readonly Expr[],
  variableValues: ArrayLike<T> = [],
): T[] {
  const values: T[] = new Array(nodes.length);
  for (const k of reachable(nodes, roots)) values[k] = evaluateNode(A, nodes[k], values, variableValues);
  return roots.map((root) => values[root]);
}

/** Exact values stop at this many bits, since a gcd of longer numbers takes seconds. */
export const MAX_EXACT_BITS = 1 << 17;

function exactNode(node: Node, values: readonly Fraction[], point: readonly Fraction[]): Fraction | undefined {
  if (node.op === "const") return node.value;
  if (node.op === "var") return point[node.index];
  if (!("a" in node)) return undefined;
  const second = node.op === "pown" ? rational.from(node.n) : values["b" in node ? node.b : node.a];
  return exactResult(node.op, values[node.a], second, MAX_EXACT_BITS);
}

/**
 * The value of `root` at `point`, if every step on the way is defined and rational: `sqrt(9/4)` and `cos(0)` are.
 * Undefined otherwise, and also where a variable has no value or the numbers grow beyond 2^17 bits.
 */
export function exactValue(nodes: readonly Node[], root: Expr, point: readonly Fraction[] = []): Fraction | undefined {
  // It stays sparse, so that a call costs as much as its expression and not as the whole problem.
  const values: Fraction[] = [];
  for (const k of reachable(nodes, [root])) {
    const value = exactNode(nodes[k], values, point);
    if (!value) return undefined;
    values[k] = value;
  }
  return values[root];
}
