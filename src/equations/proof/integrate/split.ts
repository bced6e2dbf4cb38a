import Fraction from "fraction.js";
import { interval as I } from "../../../../backends/interval.ts";
import { type Expr, type Graph, type Node, reachable } from "../../../model/expression.ts";
import { rebuilt } from "../rebuild.ts";
import { type Exact, exactOperation, isZero } from "./exact.ts";

const MAX_CUTS = 16;

/** The operand at whose zeros a node, or one that divides by it, may not be smooth. */
function delicate(node: Node): Expr[] {
  if (node.op === "div") return [node.b];
  if (node.op === "pown") return [node.a];
  return node.op === "abs" || node.op === "sqrt" || node.op === "cbrt" || node.op === "log" || node.op === "pow"
    ? [node.a]
    : [];
}

/** The exact value of `root`, with one symbol at a rational number. */
function exactAt(nodes: readonly Node[], root: Expr, symbol: number, rational: Fraction): Exact | undefined {
  const values: (Exact | undefined)[] = [];
  for (const k of reachable(nodes, [root])) {
    const node = nodes[k];
    const isBound = node.op === "symbol" && node.id === symbol;
    values[k] = isBound ? { rational, multiple: new Fraction(0n) } : exactOperation(node, (operand) => values[operand]);
  }
  return values[root];
}

/**
 * The same expression, with each integral between exact ends cut at the zeros of affine terms such as the x - 1/3 of
 * `1/sqrt(abs(x - 1/3))`. Halving would never put such a point at the end of a panel.
 */
export function splitAtZeros(graph: Graph, root: Expr): Expr {
  const { nodes } = graph;
  return rebuilt(graph, root, (node) => {
    if (node.op !== "integral") return undefined;
    const at = (expr: Expr, value: Fraction): Exact | undefined => exactAt(nodes, expr, node.symbol, value);
    const [from, to] = [node.from, node.to].map((end) => {
      const value = at(end, new Fraction(0n));
      return value && I.add(I.from(value.rational), I.mul(I.from(value.multiple), I.pi));
    });
    if (!from || !to) return undefined;
    const isRising = from.hi < to.lo;
    const cuts: Fraction[] = [];
    for (const expr of new Set(
      reachable(nodes, [node.a])
        .flatMap((k) => delicate(nodes[k]))
        .slice(0, 4 * MAX_CUTS),
    )) {
      const [first, second] = [0n, 1n].map((value) => at(expr, new Fraction(value))?.rational);
      if (!first || !second || first.equals(second)) continue;
      const zero = first.div(first.sub(second));
      const isInside =
        I.certainlyLess(isRising ? from : to, I.from(zero)) && I.certainlyLess(I.from(zero), isRising ? to : from);
      if (isInside && cuts.length < MAX_CUTS && isZero(at(expr, zero)) && !cuts.some((cut) => cut.equals(zero)))
        cuts.push(zero);
    }
    const ends = [
      node.from,
      ...cuts.sort((a, b) => (isRising ? a.compare(b) : b.compare(a))).map((cut) => graph.constant(cut)),
      node.to,
    ];
    return ends
      .slice(1)
      .map((end, k) => graph.node({ ...node, from: ends[k], to: end }))
      .reduce((sum, part) => graph.add(sum, part));
  });
}
