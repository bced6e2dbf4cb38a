import { SureboundError } from "../error.ts";
import { addDown, addUp, divDown, divUp, mulDown, mulUp, nextUp, sqrtDown, sqrtUp } from "../rounding.ts";

/**
 * The reals from `lo` to `hi`. An end may be infinite, though it is no member then, and is never NaN.
 * The empty set has `lo` = Infinity and `hi` = -Infinity.
 */
export interface Interval {
  readonly lo: number;
  readonly hi: number;
  /** False if an operation that led here was not defined and continuous on its whole arguments. Missing means true. */
  readonly defined?: boolean;
}

/** Every result is made here, so all have one shape. Adding 0 turns -0 into 0. */
export function between(lo: number, hi: number, defined: boolean): Interval {
  return { lo: lo + 0, hi: hi + 0, defined };
}

export const EMPTY = between(Infinity, -Infinity, true);
/** The result of an operation that is defined at no point of its arguments. */
export const NOWHERE = between(Infinity, -Infinity, false);
export const WHOLE = between(-Infinity, Infinity, true);
export const ZERO = between(0, 0, true);
export const ONE = between(1, 1, true);
/** `Math.PI` is the double nearest pi, and lies below it. */
export const PI = between(Math.PI, nextUp(Math.PI), true);

/** Every operation starts with this test, so it is also where a NaN is caught, before it can turn into a bound. */
export function isEmpty(a: Interval): boolean {
  return a.lo <= a.hi ? false : a.lo > a.hi || refuse();
}

function refuse(): never {
  throw new SureboundError(
    "value",
    "an interval needs two ends that are not NaN: make one with interval.from or interval.of",
  );
}

export function defined(a: Interval): boolean {
  return a.defined !== false;
}

export function hull(a: Interval, b: Interval): Interval {
  const flag = defined(a) && defined(b);
  if (isEmpty(a)) return between(b.lo, b.hi, flag);
  return isEmpty(b) ? between(a.lo, a.hi, flag) : between(Math.min(a.lo, b.lo), Math.max(a.hi, b.hi), flag);
}

export function intersect(a: Interval, b: Interval): Interval {
  const lo = Math.max(a.lo, b.lo);
  const hi = Math.min(a.hi, b.hi);
  const flag = defined(a) && defined(b);
  const both = between(lo, hi, flag);
  return isEmpty(both) ? (flag ? EMPTY : NOWHERE) : both;
}

export function neg(a: Interval): Interval {
  return isEmpty(a) ? NOWHERE : between(-a.hi, -a.lo, defined(a));
}

export function abs(a: Interval): Interval {
  return isEmpty(a) ? NOWHERE : between(Math.max(a.lo, -a.hi, 0), Math.max(-a.lo, a.hi), defined(a));
}

export function min(a: Interval, b: Interval): Interval {
  if (isEmpty(a) || isEmpty(b)) return NOWHERE;
  return between(Math.min(a.lo, b.lo), Math.min(a.hi, b.hi), defined(a) && defined(b));
}

export function max(a: Interval, b: Interval): Interval {
  if (isEmpty(a) || isEmpty(b)) return NOWHERE;
  return between(Math.max(a.lo, b.lo), Math.max(a.hi, b.hi), defined(a) && defined(b));
}

export function add(a: Interval, b: Interval): Interval {
  if (isEmpty(a) || isEmpty(b)) return NOWHERE;
  return between(addDown(a.lo, b.lo), addUp(a.hi, b.hi), defined(a) && defined(b));
}

export function mul(a: Interval, b: Interval): Interval {
  if (isEmpty(a) || isEmpty(b)) return NOWHERE;
  const flag = defined(a) && defined(b);
  if (!(a.lo >= 0 || a.hi <= 0)) return b.lo >= 0 || b.hi <= 0 ? mul(b, a) : mulAcrossZero(a, b, flag);
  // With a of one sign, the product is monotone in b. The sign of that end of b then picks the end of a.
  const least = a.lo >= 0 ? b.lo : b.hi;
  const most = a.lo >= 0 ? b.hi : b.lo;
  return between(mulDown(least >= 0 ? a.lo : a.hi, least), mulUp(most >= 0 ? a.hi : a.lo, most), flag);
}

function mulAcrossZero(a: Interval, b: Interval, flag: boolean): Interval {
  const lo = Math.min(mulDown(a.lo, b.hi), mulDown(a.hi, b.lo));
  return between(lo, Math.max(mulUp(a.lo, b.lo), mulUp(a.hi, b.hi)), flag);
}

export function div(a: Interval, b: Interval): Interval {
  if (isEmpty(a) || isEmpty(b) || (b.lo === 0 && b.hi === 0)) return NOWHERE;
  if (b.hi <= 0) return div(neg(a), neg(b));
  if (b.lo < 0) return a.lo === 0 && a.hi === 0 ? between(0, 0, false) : between(-Infinity, Infinity, false);
  // Now b >= 0. Where its lower end is 0, a quotient by that end is the limit from above.
  const near = Math.abs(b.lo);
  const lo = divDown(a.lo, a.lo >= 0 ? b.hi : near);
  return between(lo, divUp(a.hi, a.hi > 0 ? near : b.hi), defined(a) && defined(b) && near > 0);
}

export function sqr(a: Interval): Interval {
  if (isEmpty(a)) return NOWHERE;
  const least = Math.max(a.lo, -a.hi, 0);
  const most = Math.max(-a.lo, a.hi);
  return between(mulDown(least, least), mulUp(most, most), defined(a));
}

export function sqrt(a: Interval): Interval {
  if (isEmpty(a) || a.hi < 0) return NOWHERE;
  return between(sqrtDown(Math.max(a.lo, 0)), sqrtUp(a.hi), defined(a) && a.lo >= 0);
}
