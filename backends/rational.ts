import type Fraction from "fraction.js";
import type { Arithmetic } from "./arithmetic.ts";
import { toDouble } from "./double.ts";
import { bitLength, MAX_EXPONENT } from "./dyadic.ts";
import { SureboundError } from "./error.ts";
import { fractionToOdd, reducedFraction } from "./fraction.ts";
import { toFraction, wholeExponent } from "./literal.ts";

const MAX_SAFE = 0x20000000000000n;

/** The greatest common divisor of a >= 0 and b >= 0. */
export function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) {
    const rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}

function numerator(a: Fraction): bigint {
  return a.s < 0n ? -a.n : a.n;
}

// Sums and products cancel before they multiply, so every gcd is of the smaller terms.
function sum(a: Fraction, n: bigint, d: bigint): Fraction {
  const shared = gcd(a.d, d);
  if (shared === 1n) return reducedFraction(numerator(a) * d + n * a.d, a.d * d);
  const total = numerator(a) * (d / shared) + n * (a.d / shared);
  const common = gcd(total < 0n ? -total : total, shared);
  return reducedFraction(total / common, (a.d / shared) * (d / common));
}

function product(a: Fraction, sign: bigint, n: bigint, d: bigint): Fraction {
  const first = gcd(a.n, d);
  const second = gcd(n, a.d);
  const size = (a.n / first) * (n / second);
  return reducedFraction(a.s === sign ? size : -size, (a.d / second) * (d / first));
}

function div(a: Fraction, b: Fraction): Fraction {
  if (b.n === 0n) throw new SureboundError("value", "division by zero");
  return product(a, b.s, b.d, b.n);
}

function pown(a: Fraction, n: number): Fraction {
  if (wholeExponent(n) < 0) return pown(div(rational.one, a), -n);
  const terms = a.n | a.d;
  if (terms === 1n) return n === 0 ? rational.one : n % 2 === 0 ? rational.abs(a) : a;
  if ((bitLength(terms) - 1) * n > MAX_EXPONENT) {
    throw new SureboundError("limit", `an exact power would be longer than the limit of ${MAX_EXPONENT} bits`);
  }
  return reducedFraction(numerator(a) ** BigInt(n), a.d ** BigInt(n));
}

const less = (a: Fraction, b: Fraction): boolean => numerator(a) * b.d < numerator(b) * a.d;
const lessOrEqual = (a: Fraction, b: Fraction): boolean => !less(b, a);
const equal = (a: Fraction, b: Fraction): boolean => a.n === b.n && a.d === b.d && (a.s === b.s || a.n === 0n);

/** Exact arithmetic on the fractions of fraction.js. `approximate` is the nearest double, and `bounds` are tightest. */
export const rational: Arithmetic<Fraction> = {
  name: "rational",
  kind: "exact",
  zero: reducedFraction(0n, 1n),
  one: reducedFraction(1n, 1n),
  from: toFraction,
  add: (a, b) => sum(a, numerator(b), b.d),
  sub: (a, b) => sum(a, -numerator(b), b.d),
  mul: (a, b) => product(a, b.s, b.n, b.d),
  div,
  neg: (a) => reducedFraction(-numerator(a), a.d),
  abs: (a) => (a.s < 0n ? reducedFraction(a.n, a.d) : a),
  min: (a, b) => (less(b, a) ? b : a),
  max: (a, b) => (less(a, b) ? b : a),
  pown,
  certainlyLess: less,
  certainlyLessOrEqual: lessOrEqual,
  certainlyEqual: equal,
  possiblyLess: less,
  possiblyLessOrEqual: lessOrEqual,
  possiblyEqual: equal,
  approximate: (a) =>
    a.n <= MAX_SAFE && a.d <= MAX_SAFE ? Number(numerator(a)) / Number(a.d) : toDouble(fractionToOdd(a, 53), "nearest"),
  bounds(a) {
    const near = fractionToOdd(a, 53);
    return { lo: toDouble(near, "down"), hi: toDouble(near, "up") };
  },
};
