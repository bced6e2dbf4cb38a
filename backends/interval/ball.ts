import { fromDouble, powerOfTwo, toDouble } from "../double.ts";
import * as D from "../dyadic.ts";
import * as P from "../precise/field.ts";
import { addUp, isTiny, productError, stepFrom, sumError, UNIT_ROUNDOFF } from "../rounding.ts";
import { between, type Interval } from "./field.ts";

/**
 * A real number within `error` of `head + tail`, where |tail| <= u |head| and u = 2^-53. The elementary functions work
 * in this double-double form and round once, at the end. Heads must stay below 1e290.
 */
export interface Ball {
  readonly head: number;
  readonly tail: number;
  readonly error: number;
}

/** 64 u^2. Each operation below rounds fewer than ten terms, none above 4u times the size that this multiplies. */
export const SECOND_ORDER = 64 * UNIT_ROUNDOFF * UNIT_ROUNDOFF;
/** Covers every underflow in one operation. */
const UNDERFLOW = 1e-300;
/** Covers the roundings in a formula for an error, and its use of heads in place of whole values. */
const SLACK = 1 + 1e-12;
/** The precision at which constants are computed before they become balls. */
export const TABLE_BITS = 112;

/** The ball around the exact sum a + b. */
export function ball(a: number, b: number, error: number): Ball {
  const head = a + b;
  return { head, tail: sumError(a, b, head), error: error * SLACK };
}

export function exact(x: number): Ball {
  return ball(x, 0, 0);
}

/** A ball that holds the bounded set `a`. */
export function toBall(a: P.PreciseInterval): Ball {
  const minus = (b: P.PreciseInterval, x: number): P.PreciseInterval => P.sub(b, P.point(fromDouble(x)), TABLE_BITS);
  const head = toDouble(a.lo, "nearest");
  const rest = minus(a, head);
  const tail = toDouble(rest.lo, "nearest");
  return ball(head, tail, toDouble(P.abs(minus(rest, tail)).hi, "up"));
}

/** A table whose entries are computed when they are first read, so that no constant is typed in and none is wasted. */
export function lazyTable<T>(size: number, compute: (index: number) => T): (index: number) => T {
  const entries: T[] = new Array(size);
  return (index) => {
    entries[index] ??= compute(index);
    return entries[index];
  };
}

export function lazy<T>(compute: () => T): () => T {
  let value: T | undefined;
  return () => {
    value ??= compute();
    return value;
  };
}

export function widen(a: Ball, error: number): Ball {
  return ball(a.head, a.tail, a.error + error);
}

export function neg(a: Ball): Ball {
  return { head: -a.head, tail: -a.tail, error: a.error };
}

export function add(a: Ball, b: Ball): Ball {
  const s = a.head + b.head;
  const rounding = SECOND_ORDER * (Math.abs(a.head) + Math.abs(b.head)) + UNDERFLOW;
  return ball(s, sumError(a.head, b.head, s) + (a.tail + b.tail), a.error + b.error + rounding);
}

export function sub(a: Ball, b: Ball): Ball {
  return add(a, neg(b));
}

/** The product of two exact doubles is exact. */
export function mul(a: Ball, b: Ball): Ball {
  const p = a.head * b.head;
  const tail = productError(a.head, b.head, p) + (a.head * b.tail + a.tail * b.head);
  if (a.tail === 0 && b.tail === 0 && a.error + b.error === 0 && !isTiny(p)) return ball(p, tail, 0);
  const inherited = Math.abs(a.head) * b.error + Math.abs(b.head) * a.error + a.error * b.error;
  return ball(p, tail, inherited + SECOND_ORDER * Math.abs(p) + UNDERFLOW);
}

/** a / b, where the error of `b` must be far smaller than `b`. */
export function div(a: Ball, b: Ball): Ball {
  const size = Math.abs(b.head);
  if (!(b.error < size / 2)) throw new RangeError("a divisor is too uncertain");
  const q = a.head / b.head;
  const p = q * b.head;
  // a - q b, in which a.head - p is exact because p is next to a.head.
  const rest = a.head - p - productError(q, b.head, p) + (a.tail - q * b.tail);
  const inherited = (a.error + Math.abs(q) * b.error + UNDERFLOW) / (size - b.error);
  return ball(q, rest / b.head, inherited + SECOND_ORDER * Math.abs(q) + UNDERFLOW);
}

/** The root of a positive ball. For any r > 0 and d = (a - r^2) / 2r, it is within 2 d^2 / r of r + d. */
export function sqrt(a: Ball): Ball {
  const r = exact(Math.sqrt(a.head));
  const d = div(sub(a, mul(r, r)), exact(2 * r.head));
  const size = Math.abs(d.head) + d.error;
  return widen(add(r, d), (2 * size * size) / r.head);
}

/** A double below (`side` = -1) or above (`side` = 1) the ball. */
export function bound({ head, tail, error }: Ball, side: number): number {
  // The padding is more than the error and the rounding of the sum that it enters.
  const offset = side * tail + (error + Math.abs(tail) * Number.EPSILON) * SLACK;
  const sum = side * head + offset;
  const above = sumError(side * head, offset, sum);
  return side * (isTiny(sum) ? addUp(side * head, offset) : sum + stepFrom(sum) * +(above > 0));
}

/** `x * 2^exponent`, rounded towards `side`, for a whole exponent of any size. */
export function scale(x: number, exponent: number, side: number): number {
  const product = Math.abs(exponent) < 1000 ? x * powerOfTwo(exponent) : 0;
  return !isTiny(product) && Number.isFinite(product) ? product : scaleFar(x, exponent, side);
}

/** Beyond 2200, every double other than 0 overflows or underflows alike. */
function scaleFar(x: number, exponent: number, side: number): number {
  return toDouble(D.scale(fromDouble(x), Math.max(-2200, Math.min(2200, exponent))), side < 0 ? "down" : "up");
}

/** Doubles on either side of `a * 2^exponent`. */
export function enclose(a: Ball, exponent = 0): Interval {
  const lo = bound(a, -1);
  const hi = bound(a, 1);
  return exponent === 0 ? between(lo, hi, true) : between(scale(lo, exponent, -1), scale(hi, exponent, 1), true);
}
