import Fraction from "fraction.js";
import { exactValue } from "../../../model/evaluate.ts";
import type { Expr, Graph } from "../../../model/expression.ts";

/** An expression as `numerator` over a product of whole powers of variables, whose exponents are in `poles`. */
export interface Cleared {
  readonly numerator: Expr;
  readonly poles: ReadonlyMap<number, number>;
}

/** Clears the denominators that are whole powers of the variables in `singular`, times constants. */
export function cleared(graph: Graph, root: Expr, singular: ReadonlySet<number>): Cleared {
  const one = graph.constant(new Fraction(1n));
  const merged = (a: Cleared, b: Cleared, join: (p: number, q: number) => number): Map<number, number> =>
    new Map([...singular].map((variable) => [variable, join(a.poles.get(variable) ?? 0, b.poles.get(variable) ?? 0)]));
  const over = ({ numerator, poles }: Cleared, wanted: ReadonlyMap<number, number>): Expr =>
    [...wanted].reduce((all, [variable, order]) => {
      const missing = order - (poles.get(variable) ?? 0);
      return missing === 0 ? all : graph.mul(all, graph.pown(graph.variable(variable), missing));
    }, numerator);
  const times = (a: Cleared, b: Cleared): Cleared => ({
    numerator: graph.mul(a.numerator, b.numerator),
    poles: merged(a, b, (p, q) => p + q),
  });
  const inverse = (expr: Expr, n: number): Cleared => {
    const node = graph.nodes[expr];
    if (node.op === "var" && singular.has(node.index)) return { numerator: one, poles: new Map([[node.index, n]]) };
    if (node.op === "pown" && node.n > 0) return inverse(node.a, n * node.n);
    if (node.op === "mul" && exactValue(graph.nodes, node.a)) return times(inverse(node.a, n), inverse(node.b, n));
    return { numerator: graph.pown(expr, -n), poles: new Map() };
  };
  const known = new Map<Expr, Cleared>();
  const visit = (expr: Expr): Cleared => {
    const found = known.get(expr) ?? build(expr);
    known.set(expr, found);
    return found;
  };
  const build = (expr: Expr): Cleared => {
    const node = graph.nodes[expr];
    if (node.op === "neg") return { ...visit(node.a), numerator: graph.call("neg", visit(node.a).numerator) };
    if (node.op === "mul") return times(visit(node.a), visit(node.b));
    if (node.op === "div") return times(visit(node.a), inverse(node.b, 1));
    if (node.op === "pown" && node.n < 0) return inverse(node.a, -node.n);
    if (node.op !== "add" && node.op !== "sub") return { numerator: expr, poles: new Map() };
    const [a, b] = [visit(node.a), visit(node.b)];
    const poles = merged(a, b, Math.max);
    return { numerator: graph[node.op](over(a, poles), over(b, poles)), poles };
  };
  return visit(root);
}
