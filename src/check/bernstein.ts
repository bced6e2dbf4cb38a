import type { Arithmetic } from "../../backends/arithmetic.ts";
import { degreesOf, type Polynomial } from "../model/polynomial.ts";

/** The two ends of each variable. */
export type Box<T> = readonly (readonly [T, T])[];

/**
 * Coefficients in the tensor basis of `degrees`, with the last variable's index running fastest. On its box the
 * polynomial is a convex combination of them, and at a corner it equals that corner's coefficient.
 */
export interface Patch<T> {
  readonly degrees: readonly number[];
  readonly coefficients: readonly T[];
}

/** How many coefficients a patch of these degrees has. */
export function patchSize(degrees: readonly number[]): number {
  return degrees.reduce((size, degree) => size * (degree + 1), 1);
}

/** How far apart two coefficients are whose indices differ by 1 in each variable. */
export function stridesOf(degrees: readonly number[]): number[] {
  const strides = degrees.map(() => 1);
  for (let i = degrees.length - 1; i > 0; i--) strides[i - 1] = strides[i] * (degrees[i] + 1);
  return strides;
}

/** Where the coefficient of a multi-index is. */
export function positionOf(index: readonly number[], strides: readonly number[]): number {
  return index.reduce((position, k, i) => position + k * strides[i], 0);
}

/**
 * The Bernstein coefficients of `polynomial` on `box`, in its own degrees or in any higher ones. It never divides by
 * a width, so a side may be a single point.
 */
export function bernsteinCoefficients<T>(
  A: Arithmetic<T>,
  polynomial: Polynomial<T>,
  box: Box<T>,
  degrees: readonly number[] = degreesOf(polynomial),
): Patch<T> {
  const strides = stridesOf(degrees);
  const c = new Array<T>(patchSize(degrees)).fill(A.zero);
  for (const { exponents, coefficient } of polynomial.terms) c[positionOf(exponents, strides)] = coefficient;
  // Zeros that were never touched are skipped: most polynomials are sparse.
  const plus = (a: T, b: T) => (a === A.zero ? b : b === A.zero ? a : A.add(a, b));
  const times = (a: T, factor: T) => (a === A.zero ? a : A.mul(a, factor));
  degrees.forEach((d, axis) => {
    if (d === 0) return;
    const [lo, hi] = box[axis];
    const width = A.sub(hi, lo);
    const scales = [A.one];
    for (let k = 1; k <= d; k++) scales.push(A.div(A.mul(A.mul(scales[k - 1], width), A.from(k)), A.from(d - k + 1)));
    const s = strides[axis];
    for (let block = 0; block < c.length; block += s * (d + 1)) {
      for (let first = block; first < block + s; first++) {
        const last = first + d * s;
        // Horner's scheme gives the coefficients a_k in powers of x - lo. With x = lo + width * t, the j-th Bernstein
        // coefficient is the sum over k of C(j, k) * a_k * width^k / C(d, k), and Pascal's rule forms that sum.
        for (let stop = first; stop < last; stop += s) {
          for (let k = last - s; k >= stop; k -= s) c[k] = plus(c[k], times(c[k + s], lo));
        }
        for (let k = 1; k <= d; k++) c[first + k * s] = times(c[first + k * s], scales[k]);
        for (let stop = first; stop < last; stop += s) {
          for (let k = last; k > stop; k -= s) c[k] = plus(c[k], c[k - s]);
        }
      }
    }
  });
  return { degrees, coefficients: c };
}
