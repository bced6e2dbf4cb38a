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

/** The multi-index of the coefficient at `position`. */
export function indexAt(position: number, degrees: readonly number[]): number[] {
  return stridesOf(degrees).map((stride, i) => Math.floor(position / stride) % (degrees[i] + 1));
}

/** Calls `visit` with the first position and the stride of each fibre: each line of coefficients along `axis`. */
export function forEachFibre(
  degrees: readonly number[],
  axis: number,
  visit: (first: number, stride: number) => void,
): void {
  const stride = patchSize(degrees.slice(axis + 1));
  for (let block = 0, size = patchSize(degrees); block < size; block += stride * (degrees[axis] + 1)) {
    for (let first = block; first < block + stride; first++) visit(first, stride);
  }
}

/** C(n, 0) to C(n, n). */
export function binomials(n: number): bigint[] {
  const row = [1n];
  for (let k = 1; k <= n; k++) row.push((row[k - 1] * BigInt(n - k + 1)) / BigInt(k));
  return row;
}

/**
 * Turns power coefficients, each divided by its binomial coefficients, into Bernstein coefficients, in place. `sides`
 * has the lower end and the width of each variable. Coefficient j of a fibre is the blossom at d - j copies of the
 * lower end and j of the upper: one triangle fixes every argument at the lower end, and a second moves them up.
 */
export function blossom<T>(
  A: Pick<Arithmetic<T>, "zero" | "add" | "mul">,
  c: T[],
  degrees: readonly number[],
  sides: Box<T>,
): T[] {
  // Zeros that were never touched are skipped: most polynomials are sparse.
  const advance = (a: T, x: T, b: T) => (b === A.zero ? a : a === A.zero ? A.mul(x, b) : A.add(a, A.mul(x, b)));
  degrees.forEach((d, axis) => {
    const [lo, width] = sides[axis];
    forEachFibre(degrees, axis, (first, stride) => {
      const row: T[] = [];
      for (let k = 0; k <= d; k++) row.push(c[first + k * stride]);
      for (let top = d; top > 0; top--) for (let k = 0; k < top; k++) row[k] = advance(row[k], lo, row[k + 1]);
      for (let top = d; top >= 0; top--) {
        c[first + (d - top) * stride] = row[0];
        for (let k = 0; k < top; k++) row[k] = advance(row[k], width, row[k + 1]);
      }
    });
  });
  return c;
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
  const rows = degrees.map(binomials);
  const c = new Array<T>(patchSize(degrees)).fill(A.zero);
  for (const { exponents, coefficient } of polynomial.terms) {
    const divisor = exponents.reduce((product, e, i) => product * rows[i][e], 1n);
    c[positionOf(exponents, strides)] = divisor === 1n ? coefficient : A.div(coefficient, A.from(divisor));
  }
  const sides = box.map(([lo, hi]) => [lo, A.sub(hi, lo)] as const);
  return { degrees, coefficients: blossom(A, c, degrees, sides) };
}
