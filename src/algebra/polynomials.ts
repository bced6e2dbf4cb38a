// The public face of the sparse polynomials: the same operations, with their arguments checked.
import type { Arithmetic } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import type { Polynomial, Term } from "../model/polynomial.ts";
import * as unchecked from "../model/polynomial.ts";
import { requireLength, requireValues, type Vector } from "./matrix.ts";

const isCount = (n: number): boolean => Number.isSafeInteger(n) && n >= 0;

function requireCount(variableCount: number): void {
  if (!isCount(variableCount)) throw new SureboundError("value", `a polynomial cannot have ${variableCount} variables`);
}

function requireVariable(variableCount: number, index: number): void {
  requireCount(variableCount);
  if (!isCount(index) || index >= variableCount) {
    throw new SureboundError("value", `there is no variable ${index} among ${variableCount}, which count from 0`);
  }
}

function requireAlike<T>(p: Polynomial<T>, q: Polynomial<T>): void {
  if (p.variableCount !== q.variableCount) {
    throw new SureboundError(
      "value",
      `one polynomial has ${p.variableCount} variables and the other ${q.variableCount}`,
    );
  }
}

/** The sum of `terms`, which may repeat exponents. Like every operation on polynomials, it is as rigorous as `A`. */
export function polynomialOf<T>(A: Arithmetic<T>, variableCount: number, terms: Iterable<Term<T>>): Polynomial<T> {
  requireCount(variableCount);
  const all = [...terms];
  for (const { exponents, coefficient } of all) {
    requireLength(exponents, variableCount, "a list of exponents");
    if (!exponents.every(isCount)) throw new SureboundError("value", "an exponent must be a whole number from 0 up");
    requireValues(A, [coefficient]);
  }
  return unchecked.polynomialOf(A, variableCount, all);
}

/** The polynomial that is `value` everywhere. */
export function constantPolynomial<T>(A: Arithmetic<T>, variableCount: number, value: T): Polynomial<T> {
  requireCount(variableCount);
  requireValues(A, [value]);
  return unchecked.constantPolynomial(A, variableCount, value);
}

/** The polynomial that is variable `index`, counted from 0. */
export function variablePolynomial<T>(A: Arithmetic<T>, variableCount: number, index: number): Polynomial<T> {
  requireVariable(variableCount, index);
  return unchecked.variablePolynomial(A, variableCount, index);
}

/** p + q, in the same variables. */
export function addPolynomials<T>(A: Arithmetic<T>, p: Polynomial<T>, q: Polynomial<T>): Polynomial<T> {
  requireAlike(p, q);
  return unchecked.addPolynomials(A, p, q);
}

/** p - q, in the same variables. */
export function subtractPolynomials<T>(A: Arithmetic<T>, p: Polynomial<T>, q: Polynomial<T>): Polynomial<T> {
  requireAlike(p, q);
  return unchecked.subtractPolynomials(A, p, q);
}

/** p times q, in the same variables. */
export function multiplyPolynomials<T>(A: Arithmetic<T>, p: Polynomial<T>, q: Polynomial<T>): Polynomial<T> {
  requireAlike(p, q);
  return unchecked.multiplyPolynomials(A, p, q);
}

/** The partial derivative of p by variable `index`. */
export function differentiatePolynomial<T>(A: Arithmetic<T>, p: Polynomial<T>, index: number): Polynomial<T> {
  requireVariable(p.variableCount, index);
  return unchecked.differentiatePolynomial(A, p, index);
}

/** The value of p at `point`. Over intervals it encloses the range on that box. */
export function evaluatePolynomial<T>(A: Arithmetic<T>, p: Polynomial<T>, point: Vector<T>): T {
  requireLength(point, p.variableCount, "the point");
  requireValues(A, point);
  return unchecked.evaluatePolynomial(A, p, point);
}
