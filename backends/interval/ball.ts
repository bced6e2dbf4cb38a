import { fromDouble, powerOfTwo, toDouble } from "../double.ts";
import * as P from "../precise/field.ts";
import { addDown, addUp, mulDown, mulUp, productError, sumError, UNIT_ROUNDOFF } from "../rounding.ts";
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
  if (a.tail === 0 && b.tail === 0 && a.error + b.error === 0 && Math.abs(p) > 1e-270) return ball(p, tail, 0);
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

export function lowerBound(a: Ball): number {
  return addDown(a.head, addDown(a.tail, -a.error));
}

export function upperBound(a: Ball): number {
  return addUp(a.head, addUp(a.tail, a.error));
}

/** Doubles on either side of `a * 2^exponent`, for a whole exponent of any size. */
export function enclose(a: Ball, exponent = 0): Interval {
  let lo = lowerBound(a);
  let hi = upperBound(a);
  // Beyond 2200, every double other than 0 overflows or underflows all the same.
  for (let left = Math.max(-2200, Math.min(2200, exponent)); left !== 0; ) {
    const step = Math.max(-1000, Math.min(1000, left));
    const factor = powerOfTwo(step);
    lo = mulDown(lo, factor);
    hi = mulUp(hi, factor);
    left -= step;
  }
  return between(lo, hi, true);
}
