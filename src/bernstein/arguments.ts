// Checks on what the public functions are given, and the ends of a value in any backend.
import type { Arithmetic, Enclosing } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import type { Box } from "../check/bernstein.ts";
import { fitsPatch, MAX_AXIS_DEGREE, MAX_COEFFICIENTS } from "../check/bernstein-exact.ts";
import type { Polynomial } from "../model/polynomial.ts";

export const setsOf = <T>(A: Arithmetic<T>): Enclosing<T> | undefined =>
  A.kind === "enclosing" ? (A as Enclosing<T>) : undefined;

/** The lower end of `x` as one point. If that end is infinite, `x` itself, whose lower end it is. */
export function lowerEnd<T>(A: Arithmetic<T>, x: T): T {
  const sets = setsOf(A);
  return sets && !sets.isEmpty(sets.lower(x)) ? sets.lower(x) : x;
}

export const upperEnd = <T>(A: Arithmetic<T>, x: T): T => A.neg(lowerEnd(A, A.neg(x)));

function isFiniteValue<T>(A: Arithmetic<T>, x: T): boolean {
  return setsOf(A)?.isBounded(x) ?? (A.kind === "exact" || Number.isFinite(A.approximate(x)));
}

export function checkBox<T>(A: Arithmetic<T>, box: Box<T>): void {
  for (const [i, side] of box.entries()) {
    if (side?.length !== 2 || !side.every((end) => isFiniteValue(A, end))) {
      throw new SureboundError("value", `side ${i} of the box needs two finite ends`);
    }
    if (A.certainlyLess(side[1], side[0])) throw new SureboundError("value", `side ${i} of the box is empty`);
  }
}

/** A checked box whose ends are single points, moved outwards. */
export function outerBox<T>(A: Arithmetic<T>, box: Box<T>): [T, T][] {
  checkBox(A, box);
  return box.map(([lo, hi]) => [lowerEnd(A, A.min(lo, hi)), upperEnd(A, A.max(lo, hi))]);
}

export function checkPolynomial<T>(A: Arithmetic<T>, p: Polynomial<T>, variableCount: number): void {
  if (p.variableCount !== variableCount) {
    throw new SureboundError("value", `a polynomial has ${p.variableCount} variables, and the box ${variableCount}`);
  }
  const seen = new Set<string>();
  for (const [k, { exponents, coefficient }] of p.terms.entries()) {
    if (exponents.length !== variableCount || !exponents.every((e) => Number.isInteger(e) && e >= 0)) {
      throw new SureboundError("value", `term ${k} needs ${variableCount} whole exponents that are not negative`);
    }
    if (!isFiniteValue(A, coefficient)) throw new SureboundError("value", `term ${k} needs a finite coefficient`);
    if (seen.has(exponents.join())) throw new SureboundError("value", `term ${k} repeats the exponents of another`);
    seen.add(exponents.join());
  }
}

/** Refuses degrees that are below `least` or whose patch is too large. */
export function checkDegrees(degrees: readonly number[], least: readonly number[]): void {
  if (degrees.length !== least.length || !degrees.every((d, i) => Number.isInteger(d) && d >= least[i])) {
    throw new SureboundError("value", `the degrees must be whole numbers of at least [${least.join(", ")}]`);
  }
  if (!fitsPatch(degrees)) {
    const limits = `${MAX_COEFFICIENTS} coefficients and degree ${MAX_AXIS_DEGREE} in a variable`;
    throw new SureboundError(
      "limit",
      `a Bernstein form of degrees [${degrees.join(", ")}] is over the limits of ${limits}`,
    );
  }
}

export function checkAxis(axis: number, variableCount: number): void {
  if (!Number.isInteger(axis) || axis < 0 || axis >= variableCount) {
    throw new SureboundError("value", `there is no variable ${axis}: they are numbered from 0 to ${variableCount - 1}`);
  }
}

/** The refusal of a polynomial that cannot be expanded. */
export function expansionLimit(name: string): SureboundError {
  const limits = `${MAX_COEFFICIENTS} terms, total degree 4095, 2048 variables or 65536 bits in a coefficient`;
  return new SureboundError("limit", `the expansion of ${name} is over the limit of ${limits}`);
}
