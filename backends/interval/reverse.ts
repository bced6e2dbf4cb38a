import {
  add,
  between,
  defined,
  div,
  EMPTY,
  hull,
  type Interval,
  intersect,
  isEmpty,
  mul,
  neg,
  PI,
  WHOLE,
} from "./field.ts";
import { acos, asin, atan } from "./inverse.ts";
import { rootAt } from "./power.ts";

const NONNEGATIVE = between(0, Infinity, true);
const NONPOSITIVE = between(-Infinity, 0, true);

const holdsZero = (a: Interval): boolean => a.lo <= 0 && a.hi >= 0;

/** The hull of the parts of two sets that lie in `x`, defined if `x` is. */
function within(x: Interval, first: Interval, second: Interval = EMPTY): Interval {
  const { lo, hi } = hull(intersect(x, first), intersect(x, second));
  return between(lo, hi, defined(x));
}

export function mulRevToPair(b: Interval, c: Interval): [Interval, Interval] {
  if (holdsZero(b) && holdsZero(c)) return [WHOLE, EMPTY];
  if (!(b.lo < 0 && b.hi > 0)) return [within(WHOLE, div(c, b)), EMPTY];
  const left = within(WHOLE, div(c, intersect(b, NONPOSITIVE)));
  const right = within(WHOLE, div(c, intersect(b, NONNEGATIVE)));
  return c.lo > 0 ? [left, right] : [right, left];
}

export function mulRev(b: Interval, c: Interval, x: Interval = WHOLE): Interval {
  return within(x, ...mulRevToPair(b, c));
}

export function absRev(c: Interval, x: Interval = WHOLE): Interval {
  const sizes = intersect(c, NONNEGATIVE);
  return within(x, sizes, neg(sizes));
}

/** The v >= 0 with v^n in `c`. */
function roots(c: Interval, n: number): Interval {
  const sizes = intersect(c, NONNEGATIVE);
  if (isEmpty(sizes) || (n < 0 && sizes.hi === 0)) return EMPTY;
  return between(rootAt(n > 0 ? sizes.lo : sizes.hi, n).lo, rootAt(n > 0 ? sizes.hi : sizes.lo, n).hi, true);
}

export function pownRev(c: Interval, n: number, x: Interval = WHOLE): Interval {
  if (n === 0) return within(x, c.lo <= 1 && c.hi >= 1 ? WHOLE : EMPTY);
  const positive = roots(c, n);
  const negative = neg(n % 2 === 0 ? positive : roots(neg(c), n));
  // 0 has no negative power: it is in a set of roots only as a limit.
  if (n < 0) return within(x, x.hi > 0 ? positive : EMPTY, x.lo < 0 ? negative : EMPTY);
  return within(x, positive, negative);
}

/**
 * Narrows `x` to a periodic set. Its k-th piece lies in k pi + `offset(k)` and within pi of k pi, and the pieces are
 * in order. Below 1e15 a rounded quotient by pi errs by less than 1/2, so each walk starts outside `x`.
 */
function periodic(x: Interval, offset: (k: number) => Interval): Interval {
  if (isEmpty(x) || isEmpty(offset(0))) return within(x, EMPTY);
  const piece = (k: number): Interval => add(mul(between(k, k, true), PI), offset(k));
  let { lo, hi } = x;
  if (Math.abs(lo) < 1e15) {
    let k = Math.floor(lo / Math.PI) - 1;
    while (piece(k).hi < lo) k++;
    lo = piece(k).lo;
  }
  if (Math.abs(hi) < 1e15) {
    let k = Math.ceil(hi / Math.PI) + 1;
    while (piece(k).lo > hi) k--;
    hi = piece(k).hi;
  }
  return within(x, between(lo, hi, true));
}

export function sinRev(c: Interval, x: Interval = WHOLE): Interval {
  const angle = asin(c);
  return periodic(x, (k) => (k % 2 === 0 ? angle : neg(angle)));
}

export function cosRev(c: Interval, x: Interval = WHOLE): Interval {
  const [even, odd] = [acos(c), acos(neg(c))];
  return periodic(x, (k) => (k % 2 === 0 ? even : odd));
}

export function tanRev(c: Interval, x: Interval = WHOLE): Interval {
  const angle = atan(c);
  return periodic(x, () => angle);
}
