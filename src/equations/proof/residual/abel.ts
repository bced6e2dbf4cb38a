import Fraction from "fraction.js";
import { exactValue } from "../../../model/evaluate.ts";
import { type Expr, type Graph, type Node, reachable } from "../../../model/expression.ts";
import { isPointwise } from "../data.ts";
import { rebuilt } from "../rebuild.ts";

/** The factors of a product, each with the exponent 1 or -1. */
function factorsOf(graph: Graph, expr: Expr, sign = 1): [Expr, number][] {
  const node = graph.nodes[expr];
  if (node.op !== "mul" && node.op !== "div") return [[expr, sign]];
  return [...factorsOf(graph, node.a, sign), ...factorsOf(graph, node.b, node.op === "div" ? -sign : sign)];
}

/**
 * An integral from the left end to x of (x - s)^c times a function of s alone, as Gamma(c + 1) times a fractional
 * integral. Undefined for any other integrand.
 */
export function asFractionalIntegral(graph: Graph, integral: Node & { op: "integral" }): Expr | undefined {
  const { nodes } = graph;
  const end = nodes[integral.to];
  if (end.op !== "var") return undefined;
  const gap = graph.sub(integral.to, graph.node({ op: "symbol", id: integral.symbol }));
  let order = new Fraction(1n);
  let rest = graph.constant(order);
  for (const [factor, sign] of factorsOf(graph, integral.a)) {
    const node = nodes[factor];
    const isKernel = (node.op === "sqrt" || node.op === "pow") && node.a === gap;
    const exponent = isKernel && (node.op === "pow" ? exactValue(nodes, node.b) : new Fraction(1n, 2n));
    if (exponent) order = order.add(exponent.mul(sign));
    else rest = sign > 0 ? graph.mul(rest, factor) : graph.div(rest, factor);
  }
  const isOfS = (k: Expr): boolean => nodes[k].op !== "var" && (nodes[k].op === "apply" || isPointwise(nodes[k]));
  if (order.d === 1n || order.compare(0) < 0 || !reachable(nodes, [rest]).every(isOfS)) return undefined;
  const a = rebuilt(graph, rest, (node) => (node.op === "symbol" ? integral.to : undefined));
  const operator = graph.node({ op: "fractional_integral", a, variable: end.index, order: graph.constant(order) });
  return graph.mul(graph.call("gamma", graph.constant(order)), operator);
}
