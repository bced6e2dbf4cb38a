import type { Dyadic } from "../dyadic.ts";
import * as D from "../dyadic.ts";
import { checkpoint } from "./interrupt.ts";

/** A closed set of reals with dyadic ends. Its fields are internal: read it with `ends`, `bounds` and `isDefined`. */
export interface PreciseInterval {
  readonly lo: Dyadic;
  readonly hi: Dyadic;
  readonly defined: boolean;
}

export const ZERO: PreciseInterval = between(D.ZERO, D.ZERO);
export const ONE: PreciseInterval = between(D.ONE, D.ONE);
export const WHOLE: PreciseInterval = between(D.MINUS_INFINITY, D.INFINITY);
/** Every empty set has these ends, and no other set has an infinite end on the wrong side. */
export const EMPTY: PreciseInterval = between(D.INFINITY, D.MINUS_INFINITY);
/** The result of an operation that is defined at no point of its arguments. */
export const NOWHERE: PreciseInterval = between(D.INFINITY, D.MINUS_INFINITY, false);

/** The whole line, from an operation that is not defined everywhere. */
export const SOMEWHERE: PreciseInterval = between(D.MINUS_INFINITY, D.INFINITY, false);

export function between(lo: Dyadic, hi: Dyadic, defined = true): PreciseInterval {
  // The order of the fields differs from that of an interval of doubles, so that the engine keeps the two shapes apart.
  return { defined, lo, hi };
}

export function point(x: Dyadic): PreciseInterval {
  return between(x, x);
}

export function integer(n: number | bigint): PreciseInterval {
  return point(D.dyadic(BigInt(n)));
}

export function isEmpty(a: PreciseInterval): boolean {
  return a.lo.sign > 0 && D.isInfinite(a.lo);
}

export function isPoint(a: PreciseInterval): boolean {
  return a.lo === a.hi || D.compare(a.lo, a.hi) === 0;
}

/** A k with |x| < 2^k for every x in `a`. */
export function top(a: PreciseInterval): number {
  return Math.max(a.lo.top, a.hi.top);
}

/** `a * 2^k`, rounded outwards to `bits` bits. */
export function round(a: PreciseInterval, bits: number, k = 0): PreciseInterval {
  return between(D.round(a.lo, bits, false, k), D.round(a.hi, bits, true, k), a.defined);
}

export function hull(a: PreciseInterval, b: PreciseInterval): PreciseInterval {
  return between(D.min(a.lo, b.lo), D.max(a.hi, b.hi), a.defined && b.defined);
}

export function intersect(a: PreciseInterval, b: PreciseInterval): PreciseInterval {
  const lo = D.max(a.lo, b.lo);
  const hi = D.min(a.hi, b.hi);
  const defined = a.defined && b.defined;
  return D.compare(lo, hi) <= 0 ? between(lo, hi, defined) : defined ? EMPTY : NOWHERE;
}

export function isSubset(a: PreciseInterval, b: PreciseInterval): boolean {
  return D.compare(b.lo, a.lo) <= 0 && D.compare(a.hi, b.hi) <= 0;
}

export function neg(a: PreciseInterval): PreciseInterval {
  return isEmpty(a) ? NOWHERE : between(D.neg(a.hi), D.neg(a.lo), a.defined);
}

export function abs(a: PreciseInterval): PreciseInterval {
  if (a.hi.sign <= 0) return neg(a);
  return a.lo.sign >= 0 ? a : between(D.ZERO, D.max(D.neg(a.lo), a.hi), a.defined);
}

export function min(a: PreciseInterval, b: PreciseInterval): PreciseInterval {
  if (isEmpty(a) || isEmpty(b)) return NOWHERE;
  return between(D.min(a.lo, b.lo), D.min(a.hi, b.hi), a.defined && b.defined);
}

export function max(a: PreciseInterval, b: PreciseInterval): PreciseInterval {
  return neg(min(neg(a), neg(b)));
}

export function add(a: PreciseInterval, b: PreciseInterval, bits: number): PreciseInterval {
  if (isEmpty(a) || isEmpty(b)) return NOWHERE;
  return between(D.add(a.lo, b.lo, bits, false), D.add(a.hi, b.hi, bits, true), a.defined && b.defined);
}

export function sub(a: PreciseInterval, b: PreciseInterval, bits: number): PreciseInterval {
  return add(a, neg(b), bits);
}

export function mul(a: PreciseInterval, b: PreciseInterval, bits: number): PreciseInterval {
  if (isEmpty(a) || isEmpty(b)) return NOWHERE;
  checkpoint(bits);
  const defined = a.defined && b.defined;
  if (a.lo.sign >= 0 || a.hi.sign <= 0) {
    // With a of one sign, the product is monotone in b. The sign of that end of b then picks the end of a.
    const least = a.lo.sign >= 0 ? b.lo : b.hi;
    const most = a.lo.sign >= 0 ? b.hi : b.lo;
    const lo = D.mul(least.sign >= 0 ? a.lo : a.hi, least, bits, false);
    return between(lo, D.mul(most.sign >= 0 ? a.hi : a.lo, most, bits, true), defined);
  }
  if (b.lo.sign >= 0 || b.hi.sign <= 0) return mul(b, a, bits);
  const lo = D.min(D.mul(a.lo, b.hi, bits, false), D.mul(a.hi, b.lo, bits, false));
  return between(lo, D.max(D.mul(a.lo, b.lo, bits, true), D.mul(a.hi, b.hi, bits, true)), defined);
}

export function div(a: PreciseInterval, b: PreciseInterval, bits: number): PreciseInterval {
  if (isEmpty(a) || isEmpty(b) || (b.lo.sign === 0 && b.hi.sign === 0)) return NOWHERE;
  if (b.hi.sign <= 0) return div(neg(a), neg(b), bits);
  if (b.lo.sign < 0) return intersect(a.lo.sign === 0 && a.hi.sign === 0 ? ZERO : WHOLE, SOMEWHERE);
  // Now b >= 0. Where its lower end is 0, a quotient by that end is the limit from above.
  const lo = D.div(a.lo, a.lo.sign >= 0 ? b.hi : b.lo, bits, false);
  const hi = D.div(a.hi, a.hi.sign > 0 ? b.lo : b.hi, bits, true);
  return between(lo, hi, a.defined && b.defined && b.lo.sign > 0);
}

export function pown(a: PreciseInterval, n: number, bits: number): PreciseInterval {
  if (isEmpty(a)) return NOWHERE;
  if (n === 0) return between(D.ONE, D.ONE, a.defined);
  if (n < 0) {
    // The power may underflow to an end at 0, so it is the base that tells whether the result is defined.
    const { lo, hi } = div(ONE, pown(a, -n, bits + 4), bits);
    return between(lo, hi, a.defined && (a.lo.sign > 0 || a.hi.sign < 0));
  }
  const base = n % 2 === 0 ? abs(a) : a;
  return between(signedPower(base.lo, n, bits, false), signedPower(base.hi, n, bits, true), a.defined);
}

function signedPower(x: Dyadic, n: number, bits: number, up: boolean): Dyadic {
  return x.sign < 0 ? D.neg(D.pown(D.neg(x), n, bits, !up)) : D.pown(x, n, bits, up);
}

export function sqrt(a: PreciseInterval, bits: number): PreciseInterval {
  if (a.hi.sign < 0) return NOWHERE;
  checkpoint(bits);
  const lo = a.lo.sign < 0 ? D.ZERO : D.root(a.lo, 2, bits, false);
  return between(lo, D.root(a.hi, 2, bits, true), a.defined && a.lo.sign >= 0);
}

export function cbrt(a: PreciseInterval, bits: number): PreciseInterval {
  return isEmpty(a) ? NOWHERE : between(D.root(a.lo, 3, bits, false), D.root(a.hi, 3, bits, true), a.defined);
}

/** Bits kept beyond those asked for, so that the roundings inside a function do not show in its result. */
export const GUARD = 32;

/** The image of `a` under an increasing function, given `at`, which encloses its value or its limit at an end. */
export function increasing(
  at: (x: Dyadic, bits: number) => PreciseInterval,
  a: PreciseInterval,
  bits: number,
): PreciseInterval {
  if (isEmpty(a)) return NOWHERE;
  const first = at(a.lo, bits + GUARD);
  const last = isPoint(a) ? first : at(a.hi, bits + GUARD);
  return round(between(first.lo, last.hi, a.defined), bits);
}
