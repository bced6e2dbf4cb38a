import { type Interval, interval } from "../../backends/interval.ts";
import { precise } from "../../backends/precise.ts";
import { evaluate } from "../model/evaluate.ts";
import type { Expr } from "../model/expression.ts";
import type { Problem } from "../model/problem.ts";
import type { Approximation } from "./approximation.ts";

/** A wide range of the local variable is covered by this many parts, to keep the mean value form tight. */
const PARTS = 32;
const UNIT = { lo: 0, hi: 1, defined: true };

/** Holds the values of a Chebyshev series on `range`, which lies in [-1, 1]. */
function encloseSeries(coefficients: Float64Array, range: Interval): Interval {
  const I = interval;
  // Clenshaw's recurrence widens an enclosure by at most 1 + sqrt(2) a step, which the extra bits pay for.
  const P = precise(80 + 2 * coefficients.length);
  const exact = Array.from(coefficients, (c) => P.from(c));
  const valueAt = (u: number) => {
    const [point, twice] = [P.from(u), P.from(2 * u)];
    let [next, afterNext] = [P.zero, P.zero];
    for (let k = exact.length - 1; k > 0; k--)
      [next, afterNext] = [P.sub(P.add(exact[k], P.mul(twice, next)), afterNext), next];
    const { lo, hi } = P.bounds(P.sub(P.add(exact[0], P.mul(point, next)), afterNext));
    return I.of(lo, hi);
  };
  // Markov's inequality: |T_k'| <= k^2 on [-1, 1].
  const steepest = coefficients.reduce((sum, c, k) => I.add(sum, I.mul(I.from(k * k), I.from(Math.abs(c)))), I.zero);
  const slope = I.hull(I.neg(steepest), steepest);
  const parts = range.hi - range.lo > 1e-12 ? PARTS : 1;
  let found = I.empty;
  for (let k = 1, from = range.lo; k <= parts; k++) {
    const to = k === parts ? range.hi : Math.min(from + (range.hi - range.lo) / parts, range.hi);
    const part = I.of(from, to);
    const centre = I.mid(part);
    found = I.hull(found, I.add(valueAt(centre), I.mul(slope, I.sub(part, I.from(centre)))));
    from = to;
  }
  return found;
}

/**
 * Holds every value that a function within `errorBound` of an unknown of one variable takes on `range`. The part of
 * `range` that lies beyond an end of the variable's interval counts as that end.
 */
export function encloseUnknown(
  problem: Problem,
  { axes: [{ variable, power, breaks }], functions }: Approximation,
  errorBound: number,
  unknown: number,
  range: Interval,
): Interval {
  const I = interval;
  const { lower, upper } = problem.variables[variable];
  const [a, b] = evaluate(I, problem.nodes, [lower, upper] as Expr[]);
  const clamp = (x: Interval, to: Interval) => I.min(I.max(x, I.from(to.lo)), I.from(to.hi));
  const fraction = clamp(I.div(I.sub(range, a), I.sub(b, a)), UNIT);
  const z = power === 1 ? fraction : clamp(I.pow(fraction, I.div(I.one, I.from(power))), UNIT);
  let found = I.empty;
  functions[unknown].forEach(({ coefficients }, piece) => {
    const [from, to] = [I.from(breaks[piece]), I.from(breaks[piece + 1])];
    const here = I.intersect(z, I.hull(from, to));
    if (I.isEmpty(here)) return;
    const share = clamp(I.div(I.sub(here, from), I.sub(to, from)), UNIT);
    found = I.hull(found, encloseSeries(coefficients, I.sub(I.add(share, share), I.one)));
  });
  return I.add(found, I.of(-errorBound, errorBound));
}
