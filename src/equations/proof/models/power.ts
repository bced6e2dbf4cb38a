import { interval as I, type Interval } from "../../../../backends/interval.ts";
import { above, centre, magnitude, spread, UNIT } from "../slack.ts";
import { Unprovable } from "../unprovable.ts";
import { exactly, MAX_WIDTH, type Model, model } from "./model.ts";

/**
 * z^e on [0, 1], for any positive e in `exponent`, or for exactly 0. Its Chebyshev coefficients are proportional to
 * 1, 2 r_1, 2 r_2, ..., with r_0 = 1 and r_(k+1) = r_k (e - k) / (e + k + 1), and they sum to 1, the value at z = 1.
 */
export function powerOfZ(exponent: Interval): Model {
  if (exponent.lo === 0 && exponent.hi === 0) return exactly(1);
  if (exponent.lo === 1 && exponent.hi === 1) return model(Float64Array.of(0.5, 0.5));
  if (!(exponent.lo > 0 && exponent.hi < 1e5)) throw new Unprovable("a power of the variable is out of range");
  const terms = [I.one];
  let ratio = I.one;
  let tail = Infinity;
  for (let k = 0; k < MAX_WIDTH && tail > UNIT / 16; k++) {
    ratio = I.mul(ratio, I.div(I.sub(exponent, I.from(k)), I.add(exponent, I.from(k + 1))));
    terms.push(I.add(ratio, ratio));
    // Let K = k + 1. From K >= e on, |r_j| (j + e) falls by 2e |r_j| at each step, so the sum of the |r_j| from K on is
    // at most |r_K| (K + e) / (2e). For a smaller K, at most e more terms come first, and none is larger than r_K.
    const before = k + 1 >= exponent.hi ? 0 : exponent.hi + 1;
    tail = above(2 * magnitude(ratio) * (before + (k + 1 + before + exponent.hi) / (2 * exponent.lo)));
  }
  const total = terms.reduceRight(I.add, I.of(-tail, tail));
  const coefficients = terms.map((term) => I.div(term, total));
  const rounded = coefficients.reduce((sum, coefficient) => sum + spread(coefficient), 0);
  return model(Float64Array.from(coefficients, centre), terms.length, rounded + tail * magnitude(I.div(I.one, total)));
}
