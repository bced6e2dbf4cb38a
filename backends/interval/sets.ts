import { subUp } from "../rounding.ts";
import { type Interval, isEmpty } from "./field.ts";

export function isSubset(a: Interval, b: Interval): boolean {
  return isEmpty(a) || (b.lo <= a.lo && a.hi <= b.hi);
}

export function isInterior(a: Interval, b: Interval): boolean {
  return isEmpty(a) || ((b.lo < a.lo || b.lo === -Infinity) && (a.hi < b.hi || b.hi === Infinity));
}

export function isDisjoint(a: Interval, b: Interval): boolean {
  return isEmpty(a) || isEmpty(b) || a.hi < b.lo || b.hi < a.lo;
}

export function isSameSet(a: Interval, b: Interval): boolean {
  return isSubset(a, b) && isSubset(b, a);
}

export function mid(a: Interval): number {
  if (isEmpty(a)) return Number.NaN;
  if (a.lo === -Infinity) return a.hi === Infinity ? 0 : -Number.MAX_VALUE;
  if (a.hi === Infinity) return Number.MAX_VALUE;
  // One rounding either way: a sum is exact where halving is not, and halving is exact where the sum overflows.
  const sum = a.lo + a.hi;
  return Number.isFinite(sum) ? sum / 2 + 0 : a.lo / 2 + a.hi / 2;
}

export function rad(a: Interval): number {
  const centre = mid(a);
  return Math.max(subUp(centre, a.lo), subUp(a.hi, centre));
}

export function wid(a: Interval): number {
  return isEmpty(a) ? Number.NaN : subUp(a.hi, a.lo);
}

export function mag(a: Interval): number {
  return isEmpty(a) ? Number.NaN : Math.max(Math.abs(a.lo), Math.abs(a.hi));
}

export function mig(a: Interval): number {
  return isEmpty(a) ? Number.NaN : Math.max(a.lo, -a.hi, 0);
}
