import type { Enclosing, Real } from "./arithmetic.ts";
import { SureboundError } from "./error.ts";
import { gammaRange } from "./gamma.ts";
import { cosh, exp, log, sinh, tanh } from "./interval/exponential.ts";
import type { Interval } from "./interval/field.ts";
import * as I from "./interval/field.ts";
import { acos, asin, atan } from "./interval/inverse.ts";
import { increasing } from "./interval/monotone.ts";
import { cbrt, pow, pown } from "./interval/power.ts";
import { add, mul, sub } from "./interval/quick.ts";
import { absRev, cosRev, mulRev, mulRevToPair, pownRev, sinRev, tanRev } from "./interval/reverse.ts";
import { isDisjoint, isInterior, isSameSet, isSubset, mag, mid, mig, rad, wid } from "./interval/sets.ts";
import { erfAt, gammaAt } from "./interval/special.ts";
import { cos, sin, tan } from "./interval/trigonometric.ts";
import { finite, toFraction, wholeExponent } from "./literal.ts";
import { rational } from "./rational.ts";
import { divDown, divUp } from "./rounding.ts";

export type { Interval };

/** Intervals of doubles: `Enclosing`, and the other set-based operations of IEEE 1788. */
export interface IntervalArithmetic extends Enclosing<Interval> {
  /** The tightest interval that holds the reals from `lo` to `hi`. An end may be an infinite `number`. */
  of(lo: Real, hi: Real): Interval;
  sqr(a: Interval): Interval;
  recip(a: Interval): Interval;
  isDisjoint(a: Interval, b: Interval): boolean;
  /** The same set. For "the same number", see `certainlyEqual`. */
  isSameSet(a: Interval, b: Interval): boolean;
  /** The lower end: -0 for a zero, and Infinity for the empty set. */
  inf(a: Interval): number;
  /** The upper end: 0 for a zero, and -Infinity for the empty set. */
  sup(a: Interval): number;
  /** The double nearest the centre; the last finite double for a half-line. It and the next four are NaN if empty. */
  mid(a: Interval): number;
  /** The least double r for which `a` lies within r of `mid(a)`. */
  rad(a: Interval): number;
  /** The width, rounded up. */
  wid(a: Interval): number;
  /** The largest absolute value. */
  mag(a: Interval): number;
  /** The smallest absolute value. */
  mig(a: Interval): number;
  /** The v with b v = c for some points of `b` and `c`, as two sets in order, of which the second or both may be empty. */
  mulRevToPair(b: Interval, c: Interval): [Interval, Interval];
  /**
   * Holds every v in `x` (by default, the whole line) with b v = c for some points of `b` and `c`. Like the other
   * reverse operations it narrows `x`, and is defined if `x` is.
   */
  mulRev(b: Interval, c: Interval, x?: Interval): Interval;
  /** Holds every v in `x` with v^2 in `c`. */
  sqrRev(c: Interval, x?: Interval): Interval;
  /** Holds every v in `x` with |v| in `c`. */
  absRev(c: Interval, x?: Interval): Interval;
  /** Holds every v in `x` with v^n in `c`. */
  pownRev(c: Interval, n: number, x?: Interval): Interval;
  /** Holds every v in `x` with sin v in `c`. This and the next two leave an end beyond 1e15 as it is. */
  sinRev(c: Interval, x?: Interval): Interval;
  /** Holds every v in `x` with cos v in `c`. */
  cosRev(c: Interval, x?: Interval): Interval;
  /** Holds every v in `x` with tan v in `c`. */
  tanRev(c: Interval, x?: Interval): Interval;
}

const MAX_SAFE = 0x20000000000000n;

function from(x: Real): Interval {
  if (typeof x === "number") return I.between(finite(x), x, true);
  const value = toFraction(x);
  if (value.n <= MAX_SAFE && value.d <= MAX_SAFE) {
    const [n, d] = [Number(value.s * value.n), Number(value.d)];
    return I.between(divDown(n, d), divUp(n, d), true);
  }
  const { lo, hi } = rational.bounds(value);
  return I.between(lo, hi, true);
}

function of(lo: Real, hi: Real): Interval {
  const result = I.between(lo === -Infinity ? lo : from(lo).lo, hi === Infinity ? hi : from(hi).hi, true);
  const exact = (typeof lo === "number" && typeof hi === "number") || lo === -Infinity || hi === Infinity;
  if (exact ? I.isEmpty(result) : rational.certainlyLess(toFraction(hi), toFraction(lo))) {
    throw new SureboundError("value", `the lower end ${lo} is above the upper end ${hi}`);
  }
  return result;
}

function end(a: Interval, x: number): Interval {
  return Number.isFinite(x) && !I.isEmpty(a) ? I.between(x, x, I.defined(a)) : I.EMPTY;
}

const inhabited = (a: Interval, b: Interval): boolean => !I.isEmpty(a) && !I.isEmpty(b);

let gamma: ((a: Interval) => Interval) | undefined;

/**
 * Intervals of doubles with outward rounding. `+ - * /`, `sqr` and `sqrt` are tightest, so exact results stay exact.
 * The other functions are within 4 ulps of the tightest result at each end, but for `gamma` around an extremum.
 */
export const interval: IntervalArithmetic = {
  name: "interval",
  kind: "enclosing",
  zero: I.ZERO,
  one: I.ONE,
  pi: I.PI,
  empty: I.EMPTY,
  whole: I.WHOLE,
  from,
  of,
  add,
  sub,
  mul,
  div: I.div,
  neg: I.neg,
  abs: I.abs,
  min: I.min,
  max: I.max,
  sqr: I.sqr,
  recip: (a) => I.div(I.ONE, a),
  sqrt: I.sqrt,
  pown: (a, n) => pown(a, wholeExponent(n)),
  pow,
  cbrt,
  exp,
  log,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  gamma(a) {
    gamma ??= gammaRange(interval, {
      at: (x) => gammaAt(x.lo),
      floor: (x) => from(Math.floor(x.lo)),
      flag: ({ lo, hi }, defined) => I.between(lo, hi, defined),
    });
    return gamma(a);
  },
  erf: (a) => increasing(erfAt, a),
  certainlyLess: (a, b) => inhabited(a, b) && a.hi < b.lo,
  certainlyLessOrEqual: (a, b) => inhabited(a, b) && a.hi <= b.lo,
  certainlyEqual: (a, b) => inhabited(a, b) && a.hi <= b.lo && b.hi <= a.lo,
  possiblyLess: (a, b) => inhabited(a, b) && a.lo < b.hi,
  possiblyLessOrEqual: (a, b) => inhabited(a, b) && a.lo <= b.hi,
  possiblyEqual: (a, b) => !isDisjoint(a, b),
  approximate: mid,
  bounds: (a) => ({ lo: a.lo, hi: a.hi }),
  hull: I.hull,
  intersect: I.intersect,
  isEmpty: I.isEmpty,
  isBounded: (a) => a.lo <= a.hi && Number.isFinite(a.lo) && Number.isFinite(a.hi),
  isSubset,
  isInterior,
  isDisjoint,
  isSameSet,
  isDefined: (a) => I.defined(a) && a.lo <= a.hi,
  lower: (a) => end(a, a.lo),
  upper: (a) => end(a, a.hi),
  midpoint: (a) => end(a, mid(a)),
  atMost: (a) => (I.isEmpty(a) ? a : I.between(-Infinity, a.hi, I.defined(a))),
  atLeast: (a) => (I.isEmpty(a) ? a : I.between(a.lo, Infinity, I.defined(a))),
  ends(a) {
    if (I.isEmpty(a)) throw new SureboundError("value", "the empty set has no ends");
    return {
      lo: a.lo === -Infinity ? undefined : toFraction(a.lo),
      hi: a.hi === Infinity ? undefined : toFraction(a.hi),
    };
  },
  inf: (a) => (I.isEmpty(a) ? Infinity : a.lo === 0 ? -0 : a.lo),
  sup: (a) => (I.isEmpty(a) ? -Infinity : a.hi + 0),
  mid,
  rad,
  wid,
  mag,
  mig,
  mulRevToPair,
  mulRev,
  sqrRev: (c, x) => pownRev(c, 2, x),
  absRev,
  pownRev: (c, n, x) => pownRev(c, wholeExponent(n), x),
  sinRev,
  cosRev,
  tanRev,
};
