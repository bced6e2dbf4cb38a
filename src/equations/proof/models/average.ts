import Fraction from "fraction.js";
import { interval as I } from "../../../../backends/interval.ts";
import { type Law, normOf } from "../law.ts";
import { above, centre, spread, UNIT } from "../slack.ts";
import { applyMultipliers, BetaMoments } from "./beta.ts";
import { realPower } from "./elementary.ts";
import { constant, fromRows, type Model, model, mul, rows, widen, withRadius } from "./model.ts";
import { compose } from "./substitute.ts";

/**
 * g z^-g times the integral of s^(g-1) a(s) from 0 to z, for a function of z alone and any positive g in `index`.
 * The result v is the bounded solution of z v' + g v = g a, which is a triangular system, since
 * z T_k' = k (T_k + 2 T_(k-1) + ... + 2 T_1 + T_0). A residual r in it changes v by at most |r| / g.
 */
export function hardy(a: Model, index: { readonly lo: number; readonly hi: number }): Model {
  if (a.width === 1) return a;
  const g = centre(index);
  const c = new Float64Array(a.width);
  let tail = 0;
  let partial = 0;
  let sizes = 0;
  for (let k = a.width - 1; k >= 0; k--) {
    const source = g * a.c[k];
    const right = source - (k === 0 ? tail : 2 * tail);
    c[k] = right / (k + g);
    tail += k * c[k];
    // The right side is rounded with its difference, divisor and quotient; an error in the tail enters 2k later rows.
    partial += Math.abs(source) + 3 * Math.abs(right) + 2 * k * (k * Math.abs(c[k]) + Math.abs(tail));
    sizes += Math.abs(a.c[k] - c[k]);
  }
  return model(c, a.width, a.radius + above(UNIT * partial + spread(index) * sizes) / index.lo);
}

/** The operator of `law` on functions of z, where the variable that it acts on is a multiple of z^power. */
export function averaging(law: Law, power: number): (a: Model) => Model {
  const onRow = rowOperator(law, new Fraction(power));
  if (law.kind === "resolvent") return onRow;
  // An average has norm 1, so the radius passes through unchanged.
  return (a) => (a.width === 1 ? a : a.height === 1 ? onRow(a) : fromRows(rows(a).map(onRow), a.radius));
}

function rowOperator(law: Law, power: Fraction): (a: Model) => Model {
  switch (law.kind) {
    case "hardy": {
      const index = I.from(law.index.mul(power));
      return (a) => hardy(a, index);
    }
    case "dilation": {
      const ratio = power.equals(1)
        ? constant(I.from(law.ratio))
        : realPower(constant(I.from(law.ratio)), I.from(power.inverse()));
      const inner = mul(ratio, model(Float64Array.of(0.5, 0.5)));
      return (a) => compose(a, inner);
    }
    case "beta": {
      const beta = new BetaMoments(law.index, law.order, power.mul(law.rho).inverse());
      return (a) => applyMultipliers(a, (count, bits) => beta.moments(count, bits));
    }
    case "resolvent":
      return resolvent(law, power);
  }
}

function resolvent(law: Law & { kind: "resolvent" }, power: Fraction): (a: Model) => Model {
  const { index, order, weight } = law;
  const isLong = order.compare(1) > 0;
  const beta = new BetaMoments(isLong ? index.add(1) : index, isLong ? order.sub(1) : order, power.inverse());
  const [n, d] = [weight.s * weight.n, weight.d];
  const hardyIndex = index.mul(power);
  const multipliers = (count: number, bits: number): bigint[] =>
    beta.moments(count, bits).map((moment, j) => {
      const b = isLong ? (moment * hardyIndex.n) / (hardyIndex.n + BigInt(j) * hardyIndex.d) : moment;
      return (((d + n) * b) << BigInt(bits)) / ((d << BigInt(bits)) + n * b);
    });
  // (1 + c) b / (1 + c b) has a slope of at most 1 + c or 1 / (1 + c) in b, which enlarges the 3 units that b is off.
  const slope = I.from(weight.add(1));
  const [slip, norm] = [4 * Math.max(slope.hi, 1 / slope.lo) + 1, normOf(law)];
  return (a) =>
    widen(a.width === 1 ? withRadius(a, 0) : applyMultipliers(withRadius(a, 0), multipliers, slip), norm * a.radius);
}
