import type { Elementary } from "../../../../backends/arithmetic.ts";
import { multiplyMatrixVector, scaleVector } from "../../../algebra/matrix.ts";
import { binomials } from "../../../check/bernstein.ts";
import { isZero, listOf } from "./rounded.ts";

/**
 * A derivative from the left end: Caputo's of `order`, which differentiates `whole` times, or with `rho` that of
 * Caputo and Katugampola. A negative order is the Riemann-Liouville integral.
 */
export interface Operator<T> {
  readonly order: T;
  readonly whole: number;
  readonly rho?: T;
}

/** The powers z^from, z^(from + 1), and so on. */
export interface Powers<T> {
  readonly from: T;
  readonly count: number;
}

/** Functions of z in [0, 1]. Row k of the matrix has the coefficients of function k in all the powers. */
export interface Basis<T> {
  readonly powers: readonly Powers<T>[];
  readonly matrix: readonly (readonly T[])[];
}

export const wholeDerivative = <T>(A: Elementary<T>, whole: number): Operator<T> => ({ order: A.from(whole), whole });

export const polynomialBasis = <T>(A: Elementary<T>, matrix: Basis<T>["matrix"]): Basis<T> => ({
  powers: [{ from: A.zero, count: matrix.length }],
  matrix,
});

export function bernsteinBasis<T>(A: Elementary<T>, degree: number): Basis<T> {
  const matrix = binomials(degree).map((outer, i) => {
    const inner = binomials(degree - i).map((c, j) => A.from(j % 2 === 0 ? outer * c : -outer * c));
    return [...listOf(i, () => A.zero), ...inner];
  });
  return polynomialBasis(A, matrix);
}

function wholeValue<T>(A: Elementary<T>, x: T): number | undefined {
  const near = Math.round(A.approximate(x));
  return Number.isFinite(near) && A.certainlyEqual(x, A.from(near)) ? near : undefined;
}

function power<T>(A: Elementary<T>, z: T, exponent: T): T {
  const whole = wholeValue(A, exponent);
  return whole === undefined ? A.pow(z, exponent) : A.pown(z, whole);
}

/** The operator takes z^(from + j) to the j-th of these times z^(from + j - order), or z^(from + j - rho order). */
export function powerFactors<T>(A: Elementary<T>, { from, count }: Powers<T>, { order, whole, rho }: Operator<T>): T[] {
  const exponents = listOf(count, (j) => A.add(from, A.from(j)));
  const quotient = (p: T) => A.div(A.gamma(A.add(p, A.one)), A.gamma(A.sub(A.add(p, A.one), order)));
  if (rho !== undefined) {
    const scale = A.pow(rho, order);
    return exponents.map((p) => (isZero(A, p) ? A.zero : A.mul(scale, quotient(A.div(p, rho)))));
  }
  if (wholeValue(A, order) === whole) {
    return exponents.map((p) => listOf(whole, (k) => A.sub(p, A.from(k))).reduce((a, b) => A.mul(a, b), A.one));
  }
  const vanishing = whole - (wholeValue(A, from) ?? whole);
  let factor: T | undefined;
  return exponents.map((p, j) => {
    if (j < vanishing) return A.zero;
    factor = factor === undefined ? quotient(p) : A.mul(factor, A.div(p, A.sub(p, order)));
    return factor;
  });
}

/** The operator of each function of the basis at `z`, taken in the variable x = a + length z. */
export function basisAt<T>(A: Elementary<T>, basis: Basis<T>, operator: Operator<T>, z: T, length: T): T[] {
  const drop = A.mul(operator.order, operator.rho ?? A.one);
  const images = basis.powers.flatMap((powers) => {
    let value: T | undefined;
    return powerFactors(A, powers, operator).map((factor, j) => {
      if (value === undefined && isZero(A, factor)) return factor;
      value = value === undefined ? power(A, z, A.sub(A.add(powers.from, A.from(j)), drop)) : A.mul(value, z);
      return A.mul(factor, value);
    });
  });
  return multiplyMatrixVector(A, basis.matrix, scaleVector(A, images, power(A, length, A.neg(drop))));
}
