import type { Enclosing, Real } from "./arithmetic.ts";
import { fromDouble, toDouble } from "./double.ts";
import * as D from "./dyadic.ts";
import { SureboundError } from "./error.ts";
import { dyadicToFraction, fractionToOdd } from "./fraction.ts";
import { type GammaBase, gammaRange } from "./gamma.ts";
import { finite, toFraction, wholeExponent } from "./literal.ts";
import { cosh, exp, log, pow, sinh, tanh } from "./precise/exponential.ts";
import type { PreciseInterval } from "./precise/field.ts";
import * as P from "./precise/field.ts";
import { pi } from "./precise/series.ts";
import { erf, gammaAt } from "./precise/special.ts";
import { acos, asin, atan, cos, sin, tan } from "./precise/trigonometric.ts";

export type { PreciseInterval };

/** Interval arithmetic at one precision. Values pass freely between precisions. */
export interface Precise extends Enclosing<PreciseInterval> {
  /** The number of bits to which results are rounded. */
  readonly bits: number;
  /** `m * 2^e`, not rounded to `bits`. */
  dyadic(m: bigint, e: number): PreciseInterval;
}

/** The highest precision. */
export const MAX_BITS = 1 << 20;

function dyadic(m: bigint, e: number): PreciseInterval {
  if (!Number.isSafeInteger(e)) throw new SureboundError("value", `a dyadic needs a whole exponent, not ${e}`);
  if (m === 0n) return P.ZERO;
  const size = D.bitLength(m < 0n ? -m : m);
  const top = Math.max(-2 * D.MAX_EXPONENT, Math.min(2 * D.MAX_EXPONENT, e + size)) | 0;
  const x = P.point({ sign: m < 0n ? -1 : 1, m: m < 0n ? -m : m, e: top - size, top });
  // Out of range, every exponent overflows or underflows alike.
  return Math.abs(top) < D.MAX_EXPONENT ? x : P.round(x, size);
}

function from(x: Real, bits: number): PreciseInterval {
  if (typeof x === "number") return P.point(fromDouble(finite(x)));
  const value = toFraction(x);
  if ((value.d & (value.d - 1n)) === 0n) return dyadic(value.s * value.n, 1 - D.bitLength(value.d));
  return P.round(P.point(fractionToOdd(value, bits)), bits);
}

function midpoint({ lo, hi }: PreciseInterval, bits: number): D.Dyadic {
  if (D.isInfinite(lo)) return D.isInfinite(hi) ? D.ZERO : D.min(hi, D.ZERO);
  if (D.isInfinite(hi)) return D.max(lo, D.ZERO);
  const up = lo.sign + hi.sign < 0;
  return D.max(lo, D.min(hi, D.round(D.add(lo, hi, bits, up), bits, up, -1)));
}

function end(a: PreciseInterval, x: D.Dyadic): PreciseInterval {
  return D.isInfinite(x) ? P.EMPTY : P.between(x, x, a.defined);
}

const inhabited = (a: PreciseInterval, b: PreciseInterval): boolean => !P.isEmpty(a) && !P.isEmpty(b);
const before = (x: D.Dyadic, y: D.Dyadic): boolean =>
  D.compare(x, y) < 0 || (D.isInfinite(x) && x.sign === y.sign && D.isInfinite(y));

function create(bits: number): Precise {
  const base: GammaBase<PreciseInterval> = {
    name: `precise(${bits})`,
    kind: "enclosing",
    zero: P.ZERO,
    one: P.ONE,
    empty: P.EMPTY,
    whole: P.WHOLE,
    from: (x) => from(x, bits),
    add: (a, b) => P.add(a, b, bits),
    sub: (a, b) => P.sub(a, b, bits),
    mul: (a, b) => P.mul(a, b, bits),
    div: (a, b) => P.div(a, b, bits),
    neg: P.neg,
    abs: P.abs,
    min: P.min,
    max: P.max,
    pown: (a, n) => P.pown(a, wholeExponent(n), bits),
    sqrt: (a) => P.sqrt(a, bits),
    cbrt: (a) => P.cbrt(a, bits),
    exp: (a) => exp(a, bits),
    log: (a) => log(a, bits),
    pow: (a, b) => pow(a, b, bits),
    sin: (a) => sin(a, bits),
    cos: (a) => cos(a, bits),
    tan: (a) => tan(a, bits),
    asin: (a) => asin(a, bits),
    acos: (a) => acos(a, bits),
    atan: (a) => atan(a, bits),
    sinh: (a) => sinh(a, bits),
    cosh: (a) => cosh(a, bits),
    tanh: (a) => tanh(a, bits),
    erf: (a) => erf(a, bits),
    certainlyLess: (a, b) => inhabited(a, b) && D.compare(a.hi, b.lo) < 0,
    certainlyLessOrEqual: (a, b) => inhabited(a, b) && D.compare(a.hi, b.lo) <= 0,
    certainlyEqual: (a, b) => inhabited(a, b) && D.compare(a.hi, b.lo) <= 0 && D.compare(b.hi, a.lo) <= 0,
    possiblyLess: (a, b) => inhabited(a, b) && D.compare(a.lo, b.hi) < 0,
    possiblyLessOrEqual: (a, b) => inhabited(a, b) && D.compare(a.lo, b.hi) <= 0,
    possiblyEqual: (a, b) => !P.isEmpty(P.intersect(a, b)),
    approximate: (a) => (P.isEmpty(a) ? Number.NaN : toDouble(midpoint(a, bits + 64), "nearest")),
    bounds: (a) => ({ lo: toDouble(a.lo, "down"), hi: toDouble(a.hi, "up") }),
    hull: P.hull,
    intersect: P.intersect,
    isEmpty: P.isEmpty,
    isBounded: (a) => !D.isInfinite(a.lo) && !D.isInfinite(a.hi),
    isSubset: P.isSubset,
    isInterior: (a, b) => before(b.lo, a.lo) && before(a.hi, b.hi),
    isDefined: (a) => a.defined && !P.isEmpty(a),
    lower: (a) => end(a, a.lo),
    upper: (a) => end(a, a.hi),
    midpoint: (a) => (P.isEmpty(a) ? a : end(a, midpoint(a, bits))),
    atMost: (a) => (P.isEmpty(a) ? a : P.between(D.MINUS_INFINITY, a.hi, a.defined)),
    atLeast: (a) => (P.isEmpty(a) ? a : P.between(a.lo, D.INFINITY, a.defined)),
    ends(a) {
      if (P.isEmpty(a)) throw new SureboundError("value", "the empty set has no ends");
      const [lo, hi] = [a.lo, a.hi].map((x) => (D.isInfinite(x) ? undefined : dyadicToFraction(x)));
      return { lo, hi };
    },
  };
  const gamma = gammaRange(base, {
    at: (x) => P.round(gammaAt(x.lo, bits + 2 * P.GUARD), bits),
    floor: (x) => (x.lo.e >= 0 ? x : P.integer(D.floor(x.lo))),
    flag: ({ lo, hi }, defined) => P.between(lo, hi, defined),
  });
  return {
    bits,
    dyadic,
    gamma,
    get pi() {
      return pi(bits);
    },
    ...base,
  };
}

const instances = new Map<number, Precise>();

/**
 * Intervals whose ends are BigInt dyadics, rounded outwards to `bits` bits (from 2 to 2^20). Only integer arithmetic
 * stands behind them. A magnitude beyond 2^(2^22) overflows to an infinite end, and one below its reciprocal to an
 * end at 0.
 */
export function precise(bits: number): Precise {
  let instance = instances.get(bits);
  if (!instance) {
    if (!Number.isInteger(bits) || bits < 2 || bits > MAX_BITS) {
      const code = bits > MAX_BITS ? "limit" : "value";
      throw new SureboundError(code, `the precision must be a whole number of bits from 2 to ${MAX_BITS}, not ${bits}`);
    }
    instance = create(bits);
    instances.set(bits, instance);
  }
  return instance;
}
