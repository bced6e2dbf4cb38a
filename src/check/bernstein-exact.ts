import type Fraction from "fraction.js";
import { gcd } from "../../backends/rational.ts";
import { degreesOf, type Polynomial } from "../model/polynomial.ts";
import { type Box, binomials, blossom, forEachFibre, patchSize, positionOf, stridesOf } from "./bernstein.ts";

/** The largest patch that a certificate may ask for. */
export const MAX_COEFFICIENTS = 1 << 18;
export const MAX_AXIS_DEGREE = 255;

/** Whether a patch of these degrees is within the limits of the kernel and of the checker, and has at most `size`. */
export function fitsPatch(degrees: readonly number[], size = MAX_COEFFICIENTS): boolean {
  return degrees.every((d) => d <= MAX_AXIS_DEGREE) && patchSize(degrees) <= Math.min(size, MAX_COEFFICIENTS);
}

/** Exact Bernstein coefficients over one positive denominator: far cheaper than a fraction for each. */
export interface WholePatch {
  readonly degrees: readonly number[];
  readonly numerators: readonly bigint[];
  readonly denominator: bigint;
}

const whole = { zero: 0n, add: (a: bigint, b: bigint) => a + b, mul: (a: bigint, b: bigint) => a * b };

function lcm(a: bigint, b: bigint): bigint {
  return a * (b / gcd(a, b));
}

const over = (x: Fraction, denominator: bigint) => x.s * x.n * (denominator / x.d);

/** `bernsteinCoefficients` in whole numbers. */
export function wholePatch(
  polynomial: Polynomial<Fraction>,
  box: Box<Fraction>,
  degrees: readonly number[] = degreesOf(polynomial),
): WholePatch {
  const common = polynomial.terms.reduce((d, term) => lcm(d, term.coefficient.d), 1n);
  let denominator = common;
  const sides: [bigint, bigint][] = [];
  // With x = y / unit, power k of x is scaled by unit^d and by a multiple of every C(d, k).
  const factors = degrees.map((d, i) => {
    const [lo, hi] = box[i];
    const unit = lcm(lo.d, hi.d);
    const row = binomials(d);
    const multiple = row.reduce(lcm);
    sides.push([over(lo, unit), over(hi, unit) - over(lo, unit)]);
    denominator *= multiple * unit ** BigInt(d);
    return row.map((binomial, k) => (multiple / binomial) * unit ** BigInt(d - k));
  });
  const strides = stridesOf(degrees);
  const c = new Array<bigint>(patchSize(degrees)).fill(0n);
  for (const { exponents, coefficient } of polynomial.terms) {
    c[positionOf(exponents, strides)] = exponents.reduce((n, e, i) => n * factors[i][e], over(coefficient, common));
  }
  return { degrees, numerators: blossom(whole, c, degrees, sides), denominator };
}

/** Positive multiples of the coefficients less `level`, all by the same factor. */
export function heightsAbove({ numerators, denominator }: WholePatch, level: Fraction): bigint[] {
  const offset = level.s * level.n * denominator;
  return numerators.map((n) => n * level.d - offset);
}

/** De Casteljau's algorithm at 1/2: the coefficients on the lower and the upper half of `axis`, times 2^degree. */
export function wholeHalves(c: readonly bigint[], degrees: readonly number[], axis: number): [bigint[], bigint[]] {
  const d = degrees[axis];
  const shifts = Array.from({ length: d + 1 }, (_, k) => BigInt(k));
  const lower = c.slice();
  const upper = c.slice();
  forEachFibre(degrees, axis, (first, stride) => {
    for (let top = d; top >= 0; top--) {
      const last = first + top * stride;
      lower[first + (d - top) * stride] = upper[first] << shifts[top];
      for (let k = first; k < last; k += stride) upper[k] += upper[k + stride];
      upper[last] <<= shifts[top];
    }
  });
  return [lower, upper];
}
