import { nextDown, nextUp } from "../rounding.ts";
import { between, defined, type Interval, isEmpty, NOWHERE } from "./field.ts";

/** The image of `a` under an increasing function, given `at`, which encloses its value or its limit at an end. */
export function increasing(at: (x: number) => Interval, a: Interval): Interval {
  if (isEmpty(a)) return NOWHERE;
  const first = at(a.lo);
  return between(first.lo, a.lo === a.hi ? first.hi : at(a.hi).hi, defined(a));
}

/** Extends `at` from x >= 0 to an odd function. */
export function odd(at: (x: number) => Interval): (x: number) => Interval {
  return (x) => {
    if (x >= 0) return at(x);
    const { lo, hi } = at(-x);
    return between(-hi, -lo, true);
  };
}

/** Below this size, sin, tan, sinh, tanh, asin and atan differ from x by less than |x|^3, so by less than an ulp. */
export const NEAR_ZERO = 1e-8;

/** Such a function at 0 <= x < NEAR_ZERO, given the side of x on which it lies. */
export function nearIdentity(x: number, side: "above" | "below"): Interval {
  if (x === 0) return between(0, 0, true);
  return side === "above" ? between(x, nextUp(x), true) : between(nextDown(x), x, true);
}

/** `a` cut down to [lo, hi], where its value is known to lie. */
export function clamp(a: Interval, lo: number, hi: number): Interval {
  return a.lo >= lo && a.hi <= hi ? a : between(Math.max(a.lo, lo), Math.min(a.hi, hi), defined(a));
}
