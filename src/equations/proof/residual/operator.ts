import Fraction from "fraction.js";
import { interval as I } from "../../../../backends/interval.ts";
import { exactValue } from "../../../model/evaluate.ts";
import type { Expr, Node } from "../../../model/expression.ts";
import { call, exp, log, rangeOf, reciprocal } from "../models/elementary.ts";
import { add, constant, exactly, type Model, model, mul, sub, transpose } from "../models/model.ts";
import { varyingIntegral } from "../models/varying.ts";
import { above, spread } from "../slack.ts";
import { remembered } from "../space.ts";
import { Unprovable } from "../unprovable.ts";
import { differentiated } from "./differentiate.ts";
import { farIntegral, farParts, joined, Moments, type Stretch } from "./fractional.ts";
import { ceilingOf } from "./orders.ts";
import type { Atlas, Region } from "./region.ts";

type Operator = Node & { readonly op: "caputo" | "fractional_integral" };

/** An operator as a fractional integral of `operand`, with what has been worked out on the pieces of its axis. */
interface Plan {
  readonly operand: Expr;
  readonly order: Expr;
  readonly windows: Map<string, Stretch>;
  readonly moments: Map<string, Moments>;
}

/** Regions are cut until the order stays this close to one value, which keeps its interpolation short. */
const WIDEST_ORDERS = 1 / 8;

const plans = new WeakMap<Atlas, Map<Expr, Plan>>();

function planOf(atlas: Atlas, expr: Expr, node: Operator): Plan {
  const known = plans.get(atlas) ?? new Map<Expr, Plan>();
  plans.set(atlas, known);
  return remembered(known, expr, () => {
    const { graph } = atlas;
    const kept = { windows: new Map(), moments: new Map() };
    if (node.op === "fractional_integral") return { operand: node.a, order: node.order, ...kept };
    const n = ceilingOf({ ...atlas.pieces.problem, nodes: graph.nodes }, node.order);
    const order = graph.sub(graph.constant(new Fraction(n)), node.order);
    return { operand: differentiated(graph, node.a, node.variable, n), order, ...kept };
  });
}

/** The model of a fractional operator on a region. Derivatives are taken piece by piece. */
export function fractionalOperator(region: Region, expr: Expr, node: Operator): Model {
  const { atlas, sides } = region;
  const axis = atlas.pieces.axisOf(node.variable);
  if (axis < 0) throw new Unprovable("a variable is not one of the unknown functions");
  const plan = planOf(atlas, expr, node);
  const { piece, from } = sides[axis];
  const indices = sides.map((side) => side.piece);
  const breaks = atlas.pieces.breaks(axis);
  // Stretches have the operator's axis for z.
  const turned = (a: Model): Model => (axis === 0 ? a : transpose(a));
  const stretch = (k: number): Stretch => ({
    from: breaks[k],
    to: breaks[k + 1],
    values: turned(atlas.cell(indices.with(axis, k)).value(plan.operand)),
  });
  const order = region.value(plan.order);
  if (exactValue(atlas.graph.nodes, plan.order)?.n === 0n) return region.value(plan.operand);

  const window = remembered(plan.windows, `${indices}`, () =>
    piece === 0 ? stretch(0) : joined(stretch(piece - 1), stretch(piece)),
  );
  const length = atlas.pieces.lengths[axis];

  const onto = (part: Region) => (a: Model) => turned(part.restricted(turned(a), { axis, ...window }));

  // The integral from c to t is (t - c)^v / Gamma(v + 1) times an average, in units in which the interval has length 1.
  const scale = region.shared(`scale ${plan.order} ${axis}`, (part) => {
    const v = part.value(plan.order);
    return mul(exp(mul(v, constant(I.log(length)))), reciprocal(call("gamma", add(v, exactly(1)))));
  });
  const average = region.shared(`average ${expr}`, (part) => {
    const v = turned(part.value(plan.order));
    if (spread(rangeOf(v)) > WIDEST_ORDERS) throw new Unprovable("the order varies too much");
    return turned(
      varyingIntegral(window.values, {
        order: v,
        index: new Fraction(1n),
        power: 1,
        accuracy: atlas.accuracy,
        restricted: onto(part),
      }),
    );
  });
  const power = region.shared(`power ${plan.order} ${axis}`, (part) => {
    const v = part.value(plan.order);
    const least = rangeOf(v).lo;
    const largest = least > 0 ? I.pow(part.sides[axis].to, I.from(least)) : I.one;
    if (part === region && from.lo === 0 && region.isShort(axis)) return constant(I.hull(I.zero, largest));
    // Where the power is small it needs few digits, and a wider model is a shorter one.
    const exponent = mul(v, log(sub(part.share(axis), exactly(window.from))));
    const blur = Math.min(Math.max(atlas.accuracy, 1e-11) / largest.hi, 1e-3);
    return exp(model(exponent.c, exponent.width, above(exponent.radius + blur)));
  });
  let history = exactly(0);
  for (let k = 0; k < piece; k++) {
    for (const part of farParts(stretch(k), window.from, from.lo)) {
      const moments = remembered(
        plan.moments,
        `${indices.with(axis, k)} ${part.from} ${part.to}`,
        () => new Moments(part),
      );
      history = add(
        history,
        farIntegral(moments, turned(region.share(axis)), from.lo, turned(order), onto(region), atlas.accuracy),
      );
    }
  }
  return mul(scale, add(mul(power, average), mul(order, turned(history))));
}
