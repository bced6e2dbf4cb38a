import Fraction from "fraction.js";
import { interval as I } from "../../../../backends/interval.ts";
import { betaLaws } from "../law.ts";
import { above } from "../slack.ts";
import { Unprovable } from "../unprovable.ts";
import { averaging } from "./average.ts";
import { rangeOf } from "./elementary.ts";
import { gridPoints } from "./interpolate.ts";
import { add, constant, exactly, type Model, mul, sub, supremum, widen, withRadius } from "./model.ts";
import { powerOfZ } from "./power.ts";
import { steepness } from "./substitute.ts";

const NODE_UNIT = 1 << 24;
const MAX_NODES = 16;

/** How a function depends on a real parameter v that is at least `least`: its k-th derivative is at most k! size / reach^k. */
interface Dependence {
  readonly least: number;
  readonly size: number;
  readonly reach: number;
}

/** Each next node is the farthest from those before it, which keeps the products of Newton's form small. */
function lejaOrder(nodes: readonly number[]): number[] {
  const [chosen, rest] = [[] as number[], [...nodes]];
  while (rest.length > 0) {
    const distances = rest.map((node) => chosen.reduce((product, other) => product * Math.abs(node - other), 1));
    chosen.push(...rest.splice(distances.indexOf(Math.max(...distances)), 1));
  }
  return chosen;
}

/**
 * The function `at(v)` for the v that `parameter` gives at each point, by interpolation between rational values of v.
 * The error is at most size / reach^k times the product of the k differences v - v_j.
 */
function interpolated(
  parameter: Model,
  at: (v: Fraction) => Model,
  { least, size, reach }: Dependence,
  accuracy: number,
): Model {
  const range = rangeOf(parameter);
  if (!(range.hi < 32)) throw new Unprovable("an order or an exponent is too large");
  const [low, span] = [Math.max(range.lo, least) + 2 / NODE_UNIT, Math.max(range.hi - range.lo, 1e-4)];
  const wanted = Math.log(accuracy / size / 2) / Math.log(Math.min((range.hi - range.lo + 1e-4) / 4 / reach, 0.9));
  const count = Math.min(Math.max(Math.ceil(wanted), 1), MAX_NODES) || 1;
  const nodes = lejaOrder(
    Array.from(count > 1 ? gridPoints(count) : [0.5], (z) => Math.round((low + span * z) * NODE_UNIT)),
  );
  let table = nodes.map((node) => at(new Fraction(BigInt(node), BigInt(NODE_UNIT))));
  let [sum, product] = [exactly(0), exactly(1)];
  for (let k = 0; k < count; k++) {
    sum = add(sum, mul(product, table[0]));
    product = mul(product, sub(parameter, exactly(nodes[k] / NODE_UNIT)));
    const slope = (next: Model, j: number): Model =>
      mul(sub(next, table[j]), constant(I.div(I.from(NODE_UNIT), I.from(nodes[j + k + 1] - nodes[j]))));
    table = table.slice(1).map(slope);
  }
  return widen(sum, above(size * supremum(product) * I.pown(I.from(reach), -count).hi));
}

/** z^(power v), for a positive v that varies. On [0, 1], |t^v log(t)^k| <= (k / (e v))^k <= k! / v^k. */
export function varyingPower(exponent: Model, power: number): Model {
  const least = rangeOf(exponent).lo;
  if (!(least > 0)) throw new Unprovable("a power of the variable is not shown to be positive");
  return interpolated(exponent, (v) => powerOfZ(I.from(v.mul(power))), { least, size: 1, reach: least }, 1e-12);
}

export interface VaryingIntegral {
  /** The order v, which is not negative. */
  readonly order: Model;
  /** The p of the weight s^(p - 1). */
  readonly index: Fraction;
  /** X is a multiple of z^power. */
  readonly power: number;
  readonly accuracy: number;
  /** Takes a function of z to the region on which `order` is given. */
  readonly restricted?: (a: Model) => Model;
}

/**
 * U(v), the integral of v (1 - s)^(v - 1) g(s) over [0, 1], for g(s) = s^(p - 1) f(s X).
 *
 * The part from 1/2 on is 2^-v g(1/2) plus the integral of (1 - s)^v g'(s), so its k-th derivative by v is at most
 * k! (|g(1/2)| + |g'|) <= k! ((2 + 4 |p - 1|) |f| + 4 |X f'|). Before 1/2, (1 - s)^(v - 1) <= 2 and |log(1 - s)| < 1, which
 * gives k! 2 (v + 1) |f| / p. The radius of f is multiplied by U for f = 1, which is at most 2 + 4 |p - 1| + 2 v / p.
 */
export function varyingIntegral(
  f: Model,
  { order, index, power, accuracy, restricted = (a) => a }: VaryingIntegral,
): Model {
  const p = I.from(index);
  const { lo, hi } = rangeOf(order);
  const highest = Math.abs(hi) + Math.abs(lo) + 1;
  const weight = above(2 + 4 * I.abs(I.sub(p, I.one)).hi + (2 * (highest + 1)) / p.lo);
  const size = above(weight * f.norm + (4 * steepness(f)) / power);
  const at = (v: Fraction): Model => {
    const averaged = betaLaws(index, v, new Fraction(1n)).reduce(
      (a, law) => averaging(law, power)(a),
      withRadius(f, 0),
    );
    const mass = I.div(I.mul(I.gamma(I.from(v.add(1))), I.gamma(p)), I.gamma(I.from(v.add(index))));
    return restricted(mul(averaged, constant(mass)));
  };
  return widen(
    interpolated(order, at, { least: 0, size, reach: 1 }, accuracy),
    (index.equals(1) ? 1 : weight) * f.radius,
  );
}
