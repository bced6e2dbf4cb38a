// The hull pruning of Patil and others: a constraint is solved for one of its terms, and that term for each variable.
import type { Enclosing } from "../../backends/arithmetic.ts";
import type { Term } from "../model/polynomial.ts";
import { firstPreimage, quotients } from "./operations.ts";

/**
 * Narrows `box` to where `term` can lie in `allowed`; false if it can nowhere. The term's variable k is variable
 * `variables[k]` of the box.
 */
export function invertTerm<T>(
  A: Enclosing<T>,
  { exponents, coefficient }: Term<T>,
  allowed: T,
  box: T[],
  variables: readonly number[],
): boolean {
  const power = (k: number) => A.pown(box[variables[k]], exponents[k]);
  if (exponents.every((n) => n === 0)) return A.possiblyEqual(coefficient, allowed);
  return exponents.every((n, k) => {
    if (n === 0) return true;
    const others = exponents.reduce((c, e, j) => (j === k || e === 0 ? c : A.mul(c, power(j))), coefficient);
    const x = box[variables[k]];
    box[variables[k]] = firstPreimage(A, { op: "pown", a: 0, n }, x, x, quotients(A, allowed, others, power(k)));
    return !A.isEmpty(box[variables[k]]);
  });
}
