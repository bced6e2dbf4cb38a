import type { Elementary } from "./arithmetic.ts";
import type { Interval } from "./interval/field.ts";
import { erfAt, gammaAt } from "./interval/special.ts";
import { finite, toFraction, wholeExponent } from "./literal.ts";
import { rational } from "./rational.ts";

const less = (a: number, b: number): boolean => a < b;
const lessOrEqual = (a: number, b: number): boolean => a <= b;
const equal = (a: number, b: number): boolean => a === b;

/** A double of a very narrow enclosure; an infinity where it overflows. */
function centre({ lo, hi }: Interval): number {
  return Math.abs(lo) > 1 ? lo / 2 + hi / 2 : (lo + hi) / 2;
}

function gamma(x: number): number {
  return x > 0 || (Number.isFinite(x) && !Number.isInteger(x)) ? centre(gammaAt(x)) : Number.NaN;
}

/**
 * Plain doubles, as JavaScript computes with them. Nothing about a result is guaranteed: the comparisons and `bounds`
 * speak of the double itself, not of the real number that it stands for.
 */
export const float: Elementary<number> = {
  name: "float",
  kind: "approximate",
  zero: 0,
  one: 1,
  pi: Math.PI,
  from: (x) => (typeof x === "number" ? finite(x) : rational.approximate(toFraction(x))),
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  neg: (a) => -a,
  abs: Math.abs,
  min: Math.min,
  max: Math.max,
  pown: (a, n) => (n === 2 ? a * a : a ** wholeExponent(n)),
  sqrt: Math.sqrt,
  cbrt: Math.cbrt,
  exp: Math.exp,
  log: Math.log,
  pow: (a, b) => (a > 0 || (a === 0 && b > 0) ? a ** b : Number.NaN),
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  gamma,
  erf: (x) => (Number.isNaN(x) ? x : centre(erfAt(x))),
  certainlyLess: less,
  certainlyLessOrEqual: lessOrEqual,
  certainlyEqual: equal,
  possiblyLess: less,
  possiblyLessOrEqual: lessOrEqual,
  possiblyEqual: equal,
  approximate: (a) => a,
  bounds: (a) => ({ lo: a, hi: a }),
};
