import { precise } from "../precise.ts";
import { nextDown, UNIT_ROUNDOFF as U } from "../rounding.ts";
import { add, type Ball, ball, div, enclose, exact, lazy, mul, sub, TABLE_BITS, toBall } from "./ball.ts";
import { OVERFLOW, UNDERFLOW } from "./exponential.ts";
import * as I from "./field.ts";
import { between, type Interval } from "./field.ts";
import { cosBall, expBall, logBall, piBall, sinBall } from "./kernels.ts";
import { clamp, odd } from "./monotone.ts";
import { tabulate } from "./taylor.ts";

// The derivative g = 2 e^(-x^2) / sqrt(pi) satisfies g' = -2 x g. Within 1 of the real line |g| <= 2 e / sqrt(pi) < 3.1,
// which by Cauchy's estimate bounds every Taylor coefficient.
const tabulatedErf = tabulate(
  {
    value: (A, c) => A.erf(c),
    slope: (A, c) => A.div(A.exp(A.neg(A.mul(c, c))), A.sqrt(A.div(A.pi, A.from(4)))),
    next: (A, c, k, last, beforeLast) => A.div(A.add(A.mul(c, last), beforeLast), A.from(-k / 2)),
  },
  6,
);

const erfSlope = lazy(() => {
  const A = precise(TABLE_BITS);
  const { lo, hi } = A.bounds(A.div(A.from(2), A.sqrt(A.pi)));
  return between(nextDown(lo), hi, true);
});

export const erfAt = odd((x) => {
  // erf(x) / x is below its limit at 0 by less than x^2, which the step down in `erfSlope` covers.
  if (x < 1e-100) return I.mul(between(x, x, true), erfSlope());
  // 1 - erf x < e^(-x^2) / (x sqrt(pi)), which is below 2^-53 from x = 6 on.
  return x < 6 ? clamp(enclose(tabulatedErf(exact(x))), 0, 1) : between(nextDown(1), 1, true);
});

const logRootTwoPi = lazy(() => {
  const A = precise(TABLE_BITS);
  return toBall(A.log(A.sqrt(A.add(A.pi, A.pi))));
});

/** Stirling's series is used from here on. */
const FAR = 10;

/** log gamma(y) for an exact ball y >= FAR. */
function logGamma(y: Ball): Ball {
  // log(head + tail) = log(head) + tail / head, to within u^2 and a rounding of less than that.
  const logarithm = add(logBall(y.head), ball(y.tail / y.head, 0, 2 * U * U));
  const s = 1 / (y.head * y.head);
  const far = 1 / 1188 - s * (691 / 360360 - s * (1 / 156 - s * (3617 / 122400)));
  const series = (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s * far)))) / y.head;
  // For a real argument the remainder is below the first term left out, 0.18 / y^17, which is under 2u of the series.
  // The bracket loses 2.1u, the division u and the use of the head u.
  const correction = ball(series, 0, 8 * U * series);
  return add(sub(mul(sub(y, exact(0.5)), logarithm), y), add(logRootTwoPi(), correction));
}

/** |sin(pi x)|. The distance to the nearest whole number is exact, and so is its distance to 1/2 where that is used. */
function sinPi(x: number): Ball {
  const distance = Math.abs(x - Math.round(x));
  return distance <= 0.25 ? sinBall(mul(piBall(), exact(distance))) : cosBall(mul(piBall(), exact(0.5 - distance)));
}

/** gamma at a finite point that is not a pole. */
export function gammaAt(x: number): Interval {
  if (x > 172) return OVERFLOW;
  // Near 0, gamma(x) - 1 / x lies between -1 and 0.
  if (Math.abs(x) < 1e-20) return I.add(I.div(I.ONE, between(x, x, true)), between(-1, 0, true));
  if (x < -FAR) {
    // Reflection: |gamma(x)| = pi / (|x sin(pi x)| gamma(-x)). Below -200 a double that is no pole is at least
    // 2^-45 from one, and gamma(-x) is above 1e372, so the value underflows.
    let size = UNDERFLOW;
    if (x > -200) {
      const { head, tail, error } = logGamma(exact(-x));
      const { value, exponent } = expBall(-head, -tail, error);
      size = enclose(div(mul(value, piBall()), mul(exact(-x), sinPi(x))), exponent);
    }
    return Math.floor(x) % 2 === 0 ? size : I.neg(size);
  }
  let product = exact(1);
  if (Number.isInteger(x) && x <= 23) {
    // Factorials up to 22! are doubles, and come out exact.
    for (let k = 2; k < x; k++) product = mul(product, exact(k));
    return enclose(product);
  }
  // gamma(x) = gamma(x + n) / (x (x + 1) ... (x + n - 1)).
  const steps = Math.max(0, FAR - Math.floor(x));
  for (let k = 0; k < steps; k++) product = mul(product, ball(x, k, 0));
  const { head, tail, error } = logGamma(ball(x, steps, 0));
  const { value, exponent } = expBall(head, tail, error);
  return enclose(div(value, product), exponent);
}
