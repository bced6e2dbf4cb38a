import { powerOfTwo } from "../double.ts";
import { nextDown } from "../rounding.ts";
import { add, type Ball, bound, div, enclose, exact, mul, SECOND_ORDER, scale, sub, widen } from "./ball.ts";
import { abs, between, defined, type Interval, isEmpty, NOWHERE, ONE, WHOLE, ZERO } from "./field.ts";
import { EXP_RANGE, expBall, logBall, sinBall } from "./kernels.ts";
import { clamp, increasing, NEAR_ZERO, nearIdentity, odd } from "./monotone.ts";

export const OVERFLOW = between(Number.MAX_VALUE, Infinity, true);
export const UNDERFLOW = between(0, Number.MIN_VALUE, true);

/** e^x for a ball whose error is below 1. */
export function expOf(x: Ball): Interval {
  if (Math.abs(x.head) >= EXP_RANGE) return x.head > 0 ? OVERFLOW : UNDERFLOW;
  const { value, exponent } = expBall(x.head, x.tail, x.error);
  return enclose(value, exponent);
}

/** A double on the given side of e^x, and on the same side of 1. */
function expBound(x: number, side: number): number {
  if (x === 0) return 1;
  if (!(Math.abs(x) < EXP_RANGE)) return (x > 0 ? OVERFLOW : UNDERFLOW)[side < 0 ? "lo" : "hi"];
  const { value, exponent } = expBall(x, 0, 0);
  const result = scale(bound(value, side), exponent, side);
  return (x > 0 ? result < 1 : result > 1) ? 1 : result;
}

function logAt(x: number): Interval {
  if (x === 0 || x === Infinity) return WHOLE;
  return x === 1 ? ZERO : enclose(logBall(x));
}

/** From here on, e^-x is below 2^-115 e^x. */
const ONE_SIDED = 40;

/** e^x / 2, widened to hold sinh x and cosh x, for x >= ONE_SIDED. */
function halfExp(x: number): Interval {
  if (x >= EXP_RANGE) return OVERFLOW;
  const { value, exponent } = expBall(x, 0, 0);
  return enclose(widen(value, SECOND_ORDER * value.head), exponent - 1);
}

/** e^x + sign e^-x, for 0 <= x < ONE_SIDED. Near 0 the difference comes from the series, since it would cancel. */
function bothSides(x: number, sign: 1 | -1): Ball {
  if (sign < 0 && x < 0.5) return mul(exact(2), sinBall(exact(x), 1));
  const { value, exponent } = expBall(x, 0, 0);
  const growing = mul(value, exact(powerOfTwo(exponent)));
  return (sign < 0 ? sub : add)(growing, div(exact(1), growing));
}

const sinhAt = odd((x) => {
  if (x < NEAR_ZERO) return nearIdentity(x, "above");
  return x < ONE_SIDED ? enclose(bothSides(x, -1), -1) : halfExp(x);
});

function coshAt(x: number): Interval {
  if (x === 0) return ONE;
  return x < ONE_SIDED ? clamp(enclose(bothSides(x, 1), -1), 1, Infinity) : halfExp(x);
}

const tanhAt = odd((x) => {
  if (x < NEAR_ZERO) return nearIdentity(x, "below");
  // 0 < 1 - tanh x < 2 e^(-2x), which is below 2^-53 from x = 19 on.
  return x < 19 ? clamp(enclose(div(bothSides(x, -1), bothSides(x, 1))), 0, 1) : between(nextDown(1), 1, true);
});

export function exp(a: Interval): Interval {
  return isEmpty(a) ? NOWHERE : between(expBound(a.lo, -1), expBound(a.hi, 1), defined(a));
}

export function log(a: Interval): Interval {
  if (isEmpty(a) || a.hi <= 0) return NOWHERE;
  return increasing(logAt, between(Math.max(a.lo, 0), a.hi, defined(a) && a.lo > 0));
}

export function sinh(a: Interval): Interval {
  return increasing(sinhAt, a);
}

export function cosh(a: Interval): Interval {
  return increasing(coshAt, abs(a));
}

export function tanh(a: Interval): Interval {
  return increasing(tanhAt, a);
}
