// Twins of the commonest operations of field.ts, with the same results. They handle ordinary ends in one pass and hand
// the rest back. The sign of a rounding error is as good as random, so it is multiplied in, which beats a branch.
import { isTiny, productError, stepFrom, sumError } from "../rounding.ts";
import type { Interval } from "./field.ts";
import * as general from "./field.ts";

/** Whether `below` and `above` are the exact errors of `lo` and `hi`. An overflow leaves one that is not finite. */
function isOrdinary(lo: number, below: number, hi: number, above: number): boolean {
  return !isTiny(lo) && !isTiny(hi) && Math.abs(below + above) < Infinity;
}

export function add(a: Interval, b: Interval): Interval {
  const lo = a.lo + b.lo;
  const hi = a.hi + b.hi;
  const below = sumError(a.lo, b.lo, lo);
  const above = sumError(a.hi, b.hi, hi);
  if (!(a.lo <= a.hi && b.lo <= b.hi && isOrdinary(lo, below, hi, above))) return general.add(a, b);
  const defined = a.defined !== false && b.defined !== false;
  return { lo: lo - stepFrom(lo) * +(below < 0), hi: hi + stepFrom(hi) * +(above > 0), defined };
}

export function sub(a: Interval, b: Interval): Interval {
  return add(a, { lo: -b.hi, hi: -b.lo, defined: b.defined });
}

export function mul(a: Interval, b: Interval): Interval {
  const { lo: aLo, hi: aHi } = a;
  const { lo: bLo, hi: bHi } = b;
  // The product runs from w x to y z.
  let w = aLo;
  let x = bHi;
  let y = aHi;
  let z = bHi;
  if (aLo >= 0) {
    x = bLo;
    if (bLo < 0) w = aHi;
    if (bHi < 0) y = aLo;
  } else if (aHi <= 0) {
    z = bLo;
    if (bHi < 0) w = aHi;
    if (bLo < 0) y = aLo;
  } else if (bHi <= 0) {
    w = aHi;
    y = aLo;
    x = z = bLo;
  } else if (bLo < 0) return general.mul(a, b);
  const lo = w * x;
  const hi = y * z;
  const below = productError(w, x, lo);
  const above = productError(y, z, hi);
  if (!(aLo <= aHi && bLo <= bHi && isOrdinary(lo, below, hi, above))) return general.mul(a, b);
  const defined = a.defined !== false && b.defined !== false;
  return { lo: lo - stepFrom(lo) * +(below < 0), hi: hi + stepFrom(hi) * +(above > 0), defined };
}
