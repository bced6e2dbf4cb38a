import Fraction from "fraction.js";
import type { Expr, Node } from "../model/expression.ts";

/** The value of a constant expression that is a literal, perhaps under a minus. */
export function literalValue(nodes: readonly Node[], expr: Expr): Fraction | undefined {
  const node = nodes[expr];
  if (node.op === "const") return node.value;
  const operand = node.op === "neg" ? nodes[node.a] : undefined;
  return operand?.op === "const" ? operand.value.neg() : undefined;
}

export function rationalValue(nodes: readonly Node[], expr: Expr): Fraction | undefined {
  const node = nodes[expr];
  if (node.op === "const") return node.value;
  if (!("a" in node)) return undefined;
  const a = rationalValue(nodes, node.a);
  const b = "b" in node ? rationalValue(nodes, node.b) : new Fraction(1n, 1n);
  if (!a || !b) return undefined;
  if (node.op === "neg") return a.neg();
  if (node.op === "pown") return a.pow(node.n);
  return node.op === "add" || node.op === "sub" || node.op === "mul" || node.op === "div" ? a[node.op](b) : undefined;
}

export class Constants {
  constructor(private readonly nodes: readonly Node[]) {}
  sign(expr: Expr): number | undefined {
    return rationalValue(this.nodes, expr)?.compare(0);
  }
  floor(expr: Expr): bigint | undefined {
    const value = rationalValue(this.nodes, expr)?.floor();
    return value && value.s * value.n;
  }
}
