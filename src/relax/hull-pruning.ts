import type { Enclosing } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import { outerBox } from "../bernstein/arguments.ts";
import { bernsteinForm, rangeEnclosure } from "../bernstein/form.ts";
import type { Box } from "../check/bernstein.ts";
import { invertTerm } from "../check/bernstein-terms.ts";
import { type PolynomialConstraint, standardConstraints } from "./constraints.ts";

/**
 * One pass of the hull pruning of Patil and others: each constraint is solved for each of its terms, the others are
 * enclosed by their Bernstein form, and the term is solved for each of its variables. The result lies within `box` and
 * holds every point of it that meets `constraints`; it is undefined if it is proved that none does. Roots are taken,
 * so the backend must be an enclosing one.
 */
export function hullPrune<T>(
  A: Enclosing<T>,
  constraints: readonly PolynomialConstraint<T>[],
  box: Box<T>,
): Box<T> | undefined {
  if (A.kind !== "enclosing") throw new SureboundError("unsupported", "hull pruning needs an enclosing backend");
  const sides = outerBox(A, box).map(([lo, hi]) => A.hull(lo, hi));
  const current = (): Box<T> => sides.map((side) => [A.lower(side), A.upper(side)]);
  for (const { polynomial, relation } of standardConstraints(A, constraints, box.length)) {
    for (const [k, term] of polynomial.terms.entries()) {
      const others = { ...polynomial, terms: polynomial.terms.toSpliced(k, 1) };
      const { lower, upper } = rangeEnclosure(A, bernsteinForm(A, others, current()));
      const allowed = A.sub(relation === "=" ? A.zero : A.atMost(A.zero), A.hull(lower, upper));
      if (!invertTerm(A, term, allowed, sides, [...sides.keys()])) return undefined;
    }
  }
  return current();
}
