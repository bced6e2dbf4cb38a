import type { Arithmetic } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import { checkPolynomial } from "../bernstein/arguments.ts";
import { degreesOf, mapCoefficients, type Polynomial } from "../model/polynomial.ts";

/** `polynomial` stands in `relation` to 0. */
export interface PolynomialConstraint<T> {
  readonly polynomial: Polynomial<T>;
  readonly relation: "<=" | "=" | ">=";
}

/** Checked constraints, none of them with `>=`. */
export function standardConstraints<T>(
  A: Arithmetic<T>,
  constraints: readonly PolynomialConstraint<T>[],
  variableCount: number,
): PolynomialConstraint<T>[] {
  if (!Array.isArray(constraints)) throw new SureboundError("usage", "the constraints must be an array");
  return constraints.map(({ polynomial, relation }: PolynomialConstraint<T>, k) => {
    checkPolynomial(A, polynomial, variableCount);
    if (relation === "<=" || relation === "=") return { polynomial, relation };
    if (relation === ">=") return { polynomial: mapCoefficients(polynomial, (c) => A.neg(c)), relation: "<=" };
    throw new SureboundError("value", `the relation of constraint ${k} must be "<=", "=" or ">="`);
  });
}

/** The highest power of each variable in any of `polynomials`. */
export function highestDegrees<T>(polynomials: readonly Polynomial<T>[], variableCount: number): number[] {
  const none = new Array<number>(variableCount).fill(0);
  return polynomials.reduce((highest, p) => degreesOf(p).map((d, i) => Math.max(d, highest[i])), none);
}
