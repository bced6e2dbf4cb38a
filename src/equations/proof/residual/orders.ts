import Fraction from "fraction.js";
import { interval as I, type Interval } from "../../../../backends/interval.ts";
import { rational as Q } from "../../../../backends/rational.ts";
import { evaluateNode } from "../../../model/evaluate.ts";
import { type Expr, type Node, operands, reachable } from "../../../model/expression.ts";
import type { Problem } from "../../../model/problem.ts";
import { isPointwise } from "../data.ts";
import { attempt, Unprovable } from "../unprovable.ts";

/** An interval with exact ends, so that an order such as 0.9 + 0.1 t is seen to stop at 1. */
type Range = readonly [Fraction, Fraction];

/** A range for each variable, by its index. */
type Box = ReadonlyMap<number, Range>;

const MAX_BOXES = 512;

function hullOf(values: readonly Fraction[]): Range {
  const sorted = values.toSorted((a, b) => a.compare(b));
  return [sorted[0], sorted[sorted.length - 1]];
}

function operationRange(node: Node, ranges: readonly Range[]): Range {
  const [a, b] = operands(node).map((operand) => ranges[operand]);
  if (node.op === "const") return [node.value, node.value];
  if (node.op === "neg") return [a[1].neg(), a[0].neg()];
  const { op } = node;
  if (op === "add" || op === "sub" || op === "mul" || (op === "div" && b[0].mul(b[1]).compare(0) > 0)) {
    // These take their extremes at corners.
    return hullOf(a.flatMap((p) => b.map((q) => p[op](q))));
  }
  if (node.op === "symbol" || !isPointwise(node)) throw new Unprovable("an order holds an operator");
  const values: Interval[] = [];
  for (const operand of operands(node))
    values[operand] = I.hull(I.from(ranges[operand][0]), I.from(ranges[operand][1]));
  const value = evaluateNode(I, node, values, []);
  if (!I.isDefined(value) || !I.isBounded(value)) throw new Unprovable("an order may be undefined");
  return [Q.from(value.lo), Q.from(value.hi)];
}

function rangeOn(nodes: readonly Node[], root: Expr, box: Box): Range {
  const ranges: Range[] = [];
  for (const k of reachable(nodes, [root])) {
    const node = nodes[k];
    ranges[k] = (node.op === "var" && box.get(node.index)) || operationRange(node, ranges);
  }
  return ranges[root];
}

/** The intervals of the variables that `order` holds. */
function domainOf({ nodes, variables }: Problem, order: Expr): Box {
  const box = new Map<number, Range>();
  for (const node of reachable(nodes, [order]).map((k) => nodes[k])) {
    if (node.op !== "var") continue;
    const { lower, upper } = variables[node.index];
    if (lower === undefined || upper === undefined) throw new Unprovable("the interval is not finite");
    box.set(node.index, hullOf([lower, upper].flatMap((end) => rangeOn(nodes, end, new Map()))));
  }
  return box;
}

/** Whether halving the domain proves that `order` stays from `least` to `most`, if there is one. */
function staysWithin(problem: Problem, order: Expr, least: number, most?: number): boolean {
  const domain = domainOf(problem, order);
  const boxes: [Box, depth: number][] = [[domain, 0]];
  for (const [box, depth] of boxes) {
    const range = attempt(() => rangeOn(problem.nodes, order, box));
    if (range && range[0].compare(least) >= 0 && (most === undefined || range[1].compare(most) <= 0)) continue;
    if (box.size === 0 || boxes.length > MAX_BOXES) return false;
    const [variable, [from, to]] = [...box][depth % box.size];
    const middle = from.add(to).div(2);
    for (const end of [from, to]) boxes.push([new Map(box).set(variable, hullOf([end, middle])), depth + 1]);
  }
  return true;
}

/** The n of Caputo's derivative, for which `order` is proved to stay from n - 1 to n. */
export function ceilingOf(problem: Problem, order: Expr): number {
  const domain = [...domainOf(problem, order)];
  const ceilings = [137n, 419n, 853n].map((share) => {
    const point = domain.map(([variable, [from, to]]): [number, Range] => {
      const value = from.add(to.sub(from).mul(new Fraction(share, 1000n)));
      return [variable, [value, value]];
    });
    return rangeOn(problem.nodes, order, new Map(point))[0].ceil().valueOf();
  });
  const n = Math.max(...ceilings);
  if (!(n > 0 && n <= 32)) throw new Unprovable("an order is out of range");
  if (!staysWithin(problem, order, n - 1, n)) throw new Unprovable("an order may cross a whole number");
  return n;
}

/** Proves that no fractional integral of the problem has a negative order anywhere. */
export function requireIntegralOrders(problem: Problem): void {
  for (const node of problem.nodes) {
    if (node.op === "fractional_integral" && !staysWithin(problem, node.order, 0)) {
      throw new Unprovable("the order of a fractional integral may be negative");
    }
  }
}
