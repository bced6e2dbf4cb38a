import { SureboundError } from "../../../backends/error.ts";
import { interval as I, type Interval } from "../../../backends/interval.ts";
import { evaluateNode } from "../../model/evaluate.ts";
import { type Expr, type Node, reachable } from "../../model/expression.ts";
import { hardy } from "./models/average.ts";
import { definedConstant, operate } from "./models/elementary.ts";
import { add, constant, exactly, fromRows, type Model, mul, rows, supremum, transpose } from "./models/model.ts";
import { powerOfZ } from "./models/power.ts";
import { atZ, between, compose } from "./models/substitute.ts";
import { encloseIntegral } from "./quadrature.ts";
import { spread, UNIT } from "./slack.ts";
import { remembered } from "./space.ts";
import { attempt, Unprovable } from "./unprovable.ts";

/** The function of z that is the mean over w. */
export function meanOverW(a: Model): Model {
  const across = transpose(a);
  return transpose(
    atZ(
      fromRows(
        rows(across).map((row) => hardy(row, I.one)),
        across.radius,
      ),
      I.one,
    ),
  );
}

/** The value of an expression without variables, which may hold integrals. */
export function constantValue(nodes: readonly Node[], expr: Expr, stopped: () => string | undefined): Interval {
  try {
    return encloseIntegral(I, nodes, expr, { bits: 53, stopped });
  } catch (error) {
    if (error instanceof SureboundError) throw new Unprovable("a constant of the problem has no enclosure");
    throw error;
  }
}

const SHORTEST = 1 / 0x1000000000000;
const MAX_PANELS = 600;

/**
 * The model in z of an integral of known functions between constant ends, whose one free variable is
 * `lower + (upper - lower) z^power`. Panels shrink towards the points where the integrand is not smooth, and the last
 * slivers are bounded by interval arithmetic.
 */
export function dataModel(
  nodes: readonly Node[],
  expr: Expr,
  [lower, upper]: readonly [Interval, Interval],
  power: number,
  stopped: () => string | undefined,
): Model {
  const node = nodes[expr];
  if (node.op !== "integral") throw new Unprovable("a term is not an integral");
  const order = reachable(nodes, [node.a]);
  const isBound = (leaf: Node): boolean => leaf.op === "symbol" && leaf.id === node.symbol;
  const isName = (leaf: Node): boolean => leaf.op === "symbol" || leaf.op === "var";
  if (order.some((k) => !isName(nodes[k]) && !isPointwise(nodes[k]))) {
    throw new Unprovable("an integral of known functions holds another operator");
  }
  const [from, to] = [node.from, node.to].map((end) => constantValue(nodes, end, stopped));
  const place = (share: number): Interval => (share === 1 ? to : I.add(from, I.mul(I.sub(to, from), I.from(share))));
  const x = between(constant(lower), constant(upper));

  const range = (start: number, end: number): Interval => {
    const values: Interval[] = [];
    for (const k of order) {
      const name = isBound(nodes[k]) ? I.hull(place(start), place(end)) : I.hull(lower, upper);
      values[k] = isName(nodes[k]) ? name : evaluateNode(I, nodes[k], values, []);
    }
    return values[node.a];
  };
  const mean = (start: number, end: number): Model => {
    const s = transpose(between(constant(place(start)), constant(place(end))));
    const known = new Map<Expr, Model>();
    const value = (k: Expr): Model =>
      remembered(known, k, () => operate(nodes[k], value) ?? (isBound(nodes[k]) ? s : x));
    return meanOverW(value(node.a));
  };

  let total = exactly(0);
  const panels = [[0, 1]];
  // The widest panel comes first, so that `total` soon shows the scale against which the slivers are negligible.
  for (const [start, end] of panels) {
    const reason = panels.length > MAX_PANELS ? "an integral of known functions is not smooth enough" : stopped();
    if (reason !== undefined) throw new Unprovable(reason);
    const width = end - start;
    const crude = range(start, end);
    const isSliver = width <= SHORTEST || (I.isDefined(crude) && spread(crude) * width <= 4 * UNIT * supremum(total));
    const part = isSliver ? definedConstant(crude) : attempt(() => mean(start, end));
    if (part && (isSliver || part.radius * width <= 1e-13 * (part.norm * width + total.norm))) {
      total = add(total, mul(part, exactly(width)));
    } else panels.push([start, start + width / 2], [start + width / 2, end]);
  }
  const inT = mul(total, constant(I.sub(to, from)));
  return power === 1 ? inT : compose(inT, powerOfZ(I.from(power)));
}

/** Whether a node's value at a point comes from those of its operands there. */
export function isPointwise({ op }: Node): boolean {
  return !["apply", "diff", "integral", "caputo", "fractional_integral", "fractal_fractional"].includes(op);
}
