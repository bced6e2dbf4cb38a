import type { Arithmetic } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import { MAX_COEFFICIENTS } from "../check/bernstein-exact.ts";
import { problemFrom } from "../formats/arguments.ts";
import { evaluate } from "../model/evaluate.ts";
import { hasPolynomialShape, liftConstants } from "../model/lift.ts";
import { expand, type Polynomial, polynomialOf } from "../model/polynomial.ts";
import { expansionLimit, setsOf } from "./arguments.ts";

/**
 * The polynomial that `text`, an expression of the problem language, is in `variables`. It is expanded exactly, and
 * each coefficient then enters the backend. An irrational constant such as `pi` needs a backend that has it.
 */
export function parsePolynomial<T>(A: Arithmetic<T>, text: string, variables: readonly string[]): Polynomial<T> {
  if (!Array.isArray(variables) || new Set(variables).size !== variables.length) {
    throw new SureboundError("usage", "the variables must be an array of different names");
  }
  // An object would put names like "1" first, so each variable's place is looked up by its name.
  const problem = problemFrom(
    "range",
    text,
    Object.fromEntries(variables.map((name) => [name, [-Infinity, Infinity]])),
  );
  const count = problem.variables.length;
  if (count > variables.length) throw new SureboundError("unsupported", "a polynomial cannot hold an interval literal");
  const places = variables.map((name) => problem.variables.findIndex((variable) => variable.name === name));
  const lifted = liftConstants(problem.nodes, "objective" in problem.goal ? [problem.goal.objective] : [], count);
  const exact = expand(lifted.nodes, lifted.roots[0], count + lifted.constants.length, MAX_COEFFICIENTS);
  if (!exact && hasPolynomialShape(lifted.nodes, lifted.roots[0])) throw expansionLimit("the expression");
  if (!exact) throw new SureboundError("unsupported", "the expression is not a polynomial");
  const constants = evaluate(A, lifted.nodes, lifted.constants, []);
  if (!constants.every((value) => setsOf(A)?.isDefined(value) ?? Number.isFinite(A.approximate(value)))) {
    throw new SureboundError("value", "a constant in the polynomial may be undefined");
  }
  const terms = exact.terms.map(({ exponents, coefficient }) => ({
    exponents: places.map((place) => exponents[place]),
    coefficient: constants.reduce((c, value, k) => A.mul(c, A.pown(value, exponents[count + k])), A.from(coefficient)),
  }));
  return polynomialOf(A, count, terms);
}
