import type { Enclosing, Real } from "./arithmetic.ts";
import { fromDouble } from "./double.ts";
import { SureboundError } from "./error.ts";
import type { Interval } from "./interval/field.ts";
import * as I from "./interval/field.ts";
import { isDisjoint, isInterior, isSameSet, isSubset, mag, mid, mig, rad, wid } from "./interval/sets.ts";
import { finite, toFraction } from "./literal.ts";
import { type PreciseInterval, precise } from "./precise.ts";
import { rational } from "./rational.ts";
import { divDown, divUp, nextUp } from "./rounding.ts";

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

const lift = (a: Interval): PreciseInterval => ({ lo: fromDouble(a.lo), hi: fromDouble(a.hi), defined: I.defined(a) });
function drop(a: PreciseInterval): Interval {
  const { lo, hi } = precise(64).bounds(a);
  return I.between(lo, hi, a.defined);
}
type Unary =
  | "cbrt"
  | "exp"
  | "log"
  | "sin"
  | "cos"
  | "tan"
  | "asin"
  | "acos"
  | "atan"
  | "sinh"
  | "cosh"
  | "tanh"
  | "gamma"
  | "erf";
const through = (name: Unary) => (a: Interval) => drop(precise(64)[name](lift(a)));

/** Intervals of doubles with outward rounding. `+ - * /`, `sqr` and `sqrt` are tightest, so exact results stay exact. */
export const interval: IntervalArithmetic = {
  name: "interval",
  kind: "enclosing",
  zero: I.ZERO,
  one: I.ONE,
  pi: I.between(Math.PI, nextUp(Math.PI), true),
  empty: I.EMPTY,
  whole: I.WHOLE,
  from,
  of,
  add: I.add,
  sub: I.sub,
  mul: I.mul,
  div: I.div,
  neg: I.neg,
  abs: I.abs,
  min: I.min,
  max: I.max,
  sqr: I.sqr,
  recip: (a) => I.div(I.ONE, a),
  sqrt: I.sqrt,
  pown: (a, n) => (n === 2 ? I.sqr(a) : drop(precise(64).pown(lift(a), n))),
  pow: (a, b) => drop(precise(64).pow(lift(a), lift(b))),
  cbrt: through("cbrt"),
  exp: through("exp"),
  log: through("log"),
  sin: through("sin"),
  cos: through("cos"),
  tan: through("tan"),
  asin: through("asin"),
  acos: through("acos"),
  atan: through("atan"),
  sinh: through("sinh"),
  cosh: through("cosh"),
  tanh: through("tanh"),
  gamma: through("gamma"),
  erf: through("erf"),
  certainlyLess: (a, b) => inhabited(a, b) && a.hi < b.lo,
  certainlyLessOrEqual: (a, b) => inhabited(a, b) && a.hi <= b.lo,
  certainlyEqual: (a, b) => inhabited(a, b) && a.hi <= b.lo && b.hi <= a.lo,
  possiblyLess: (a, b) => inhabited(a, b) && !(a.lo >= b.hi),
  possiblyLessOrEqual: (a, b) => inhabited(a, b) && !(a.lo > b.hi),
  possiblyEqual: (a, b) => !isDisjoint(a, b),
  approximate: mid,
  bounds: (a) => ({ lo: a.lo, hi: a.hi }),
  hull: I.hull,
  intersect: I.intersect,
  isEmpty: I.isEmpty,
  isBounded: (a) => !I.isEmpty(a) && Number.isFinite(a.lo) && Number.isFinite(a.hi),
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
};
