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
  return constraints.map(({ polynomial, relation }, k) => {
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

/** What a call that can take long accepts. */
export interface Patience<Progress> {
  /** In seconds. When they are over, the call returns what it has proved so far. */
  readonly timeLimit?: number;
  readonly onProgress?: (progress: Progress) => void;
}

/** A function that says whether `timeLimit` seconds have passed. */
export function deadline(timeLimit = Infinity): () => boolean {
  if (!(timeLimit >= 0)) throw new SureboundError("value", "the time limit must be a number of seconds, not below 0");
  const end = performance.now() + 1000 * timeLimit;
  return () => performance.now() >= end;
}
