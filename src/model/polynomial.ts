import Fraction from "fraction.js";
import type { Arithmetic } from "../../backends/arithmetic.ts";
import { expandTerms } from "./expand.ts";
import type { Expr, Graph, Node } from "./expression.ts";

/** `coefficient` times the product of each variable i to the power `exponents[i]`. */
export interface Term<T> {
  readonly exponents: readonly number[];
  readonly coefficient: T;
}

/** A sum of terms, each with `variableCount` exponents. No two have the same exponents, and none is certainly 0. */
export interface Polynomial<T> {
  readonly variableCount: number;
  readonly terms: readonly Term<T>[];
}

/** A polynomial in just the variables that occur in it: its variable k is the problem's `variables[k]`, ascending. */
export interface LocalPolynomial {
  readonly variables: readonly number[];
  readonly polynomial: Polynomial<Fraction>;
}

/** The sum of `terms`, which may repeat exponents. */
export function polynomialOf<T>(A: Arithmetic<T>, variableCount: number, terms: Iterable<Term<T>>): Polynomial<T> {
  const sums = new Map<string, Term<T>>();
  for (const term of terms) {
    const key = term.exponents.join();
    const earlier = sums.get(key);
    sums.set(key, earlier ? { ...term, coefficient: A.add(earlier.coefficient, term.coefficient) } : term);
  }
  return { variableCount, terms: [...sums.values()].filter((term) => !A.certainlyEqual(term.coefficient, A.zero)) };
}

/** The polynomial that is `value` everywhere. */
export function constantPolynomial<T>(A: Arithmetic<T>, variableCount: number, value: T): Polynomial<T> {
  return polynomialOf(A, variableCount, [{ exponents: new Array(variableCount).fill(0), coefficient: value }]);
}

/** The polynomial that is variable `index`. */
export function variablePolynomial<T>(A: Arithmetic<T>, variableCount: number, index: number): Polynomial<T> {
  const exponents = Array.from({ length: variableCount }, (_, i) => (i === index ? 1 : 0));
  return { variableCount, terms: [{ exponents, coefficient: A.one }] };
}

/** The same terms with each coefficient mapped, as into another backend. `map` must not give 0 for certain. */
export function mapCoefficients<S, T>(p: Polynomial<S>, map: (coefficient: S) => T): Polynomial<T> {
  const terms = p.terms.map(({ exponents, coefficient }) => ({ exponents, coefficient: map(coefficient) }));
  return { variableCount: p.variableCount, terms };
}

/** p + q, in the same variables. */
export function addPolynomials<T>(A: Arithmetic<T>, p: Polynomial<T>, q: Polynomial<T>): Polynomial<T> {
  return polynomialOf(A, p.variableCount, [...p.terms, ...q.terms]);
}

/** p - q, in the same variables. */
export function subtractPolynomials<T>(A: Arithmetic<T>, p: Polynomial<T>, q: Polynomial<T>): Polynomial<T> {
  const negated = mapCoefficients(q, (c) => A.neg(c));
  return addPolynomials(A, p, negated);
}

/** `factor` times p. */
export function scalePolynomial<T>(A: Arithmetic<T>, p: Polynomial<T>, factor: T): Polynomial<T> {
  const { variableCount, terms } = mapCoefficients(p, (c) => A.mul(factor, c));
  return { variableCount, terms: terms.filter((term) => !A.certainlyEqual(term.coefficient, A.zero)) };
}

/** p times q, in the same variables. */
export function multiplyPolynomials<T>(A: Arithmetic<T>, p: Polynomial<T>, q: Polynomial<T>): Polynomial<T> {
  function* products(): Generator<Term<T>> {
    for (const s of p.terms) {
      for (const t of q.terms) {
        yield {
          exponents: s.exponents.map((e, i) => e + t.exponents[i]),
          coefficient: A.mul(s.coefficient, t.coefficient),
        };
      }
    }
  }
  return polynomialOf(A, p.variableCount, products());
}

/** The partial derivative of p by variable `index`. */
export function differentiatePolynomial<T>(A: Arithmetic<T>, p: Polynomial<T>, index: number): Polynomial<T> {
  const terms = p.terms
    .filter(({ exponents }) => exponents[index] > 0)
    .map(({ exponents, coefficient }) => ({
      exponents: exponents.with(index, exponents[index] - 1),
      coefficient: A.mul(A.from(exponents[index]), coefficient),
    }));
  return { variableCount: p.variableCount, terms };
}

/** The value of p at `point`. Over intervals it encloses the range on that box. */
export function evaluatePolynomial<T>(A: Arithmetic<T>, p: Polynomial<T>, point: readonly T[]): T {
  const powers: T[][] = point.map(() => []);
  let sum = A.zero;
  for (const { exponents, coefficient } of p.terms) {
    let product = coefficient;
    exponents.forEach((e, i) => {
      if (e === 0) return;
      powers[i][e] ??= A.pown(point[i], e);
      product = A.mul(product, powers[i][e]);
    });
    sum = A.add(sum, product);
  }
  return sum;
}

/** The highest power of each variable in p. */
export function degreesOf<T>(p: Polynomial<T>): number[] {
  const degrees = new Array<number>(p.variableCount).fill(0);
  for (const { exponents } of p.terms) {
    for (let i = 0; i < degrees.length; i++) if (exponents[i] > degrees[i]) degrees[i] = exponents[i];
  }
  return degrees;
}

/** The sum of a term's exponents. */
export function termDegree<T>(term: Term<T>): number {
  return term.exponents.reduce((sum, e) => sum + e, 0);
}

/** The highest sum of exponents in a term of p; 0 for the zero polynomial. */
export function totalDegree<T>(p: Polynomial<T>): number {
  return p.terms.reduce((highest, term) => Math.max(highest, termDegree(term)), 0);
}

/** Adds p to `graph` as a sum of monomials. Variable i of p becomes `variables[i]`, by default the graph's variable i. */
export function polynomialExpression(graph: Graph, p: Polynomial<Fraction>, variables?: readonly Expr[]): Expr {
  const monomials = p.terms.map(({ exponents, coefficient }) => {
    const factors = exponents.flatMap((e, i) => {
      if (e === 0) return [];
      const base = variables ? variables[i] : graph.variable(i);
      return [e === 1 ? base : graph.pown(base, e)];
    });
    if (factors.length === 0) return graph.constant(coefficient);
    const monomial = factors.reduce((a, b) => graph.mul(a, b));
    return coefficient.equals(1) ? monomial : graph.mul(graph.constant(coefficient), monomial);
  });
  return monomials.length === 0 ? graph.constant(new Fraction(0n, 1n)) : monomials.reduce((a, b) => graph.add(a, b));
}

/** The same polynomial in `variables`, which include its own. */
export function inVariables(local: LocalPolynomial, variables: readonly number[]): Polynomial<Fraction> {
  const places = local.variables.map((index) => variables.indexOf(index));
  const terms = local.polynomial.terms.map(({ exponents: own, coefficient }) => {
    const exponents = new Array<number>(variables.length).fill(0);
    for (let k = 0; k < places.length; k++) exponents[places[k]] = own[k];
    return { exponents, coefficient };
  });
  return { variableCount: variables.length, terms };
}

/**
 * The exact polynomial that `expr` equals everywhere, with its terms in an order that depends only on that polynomial.
 * Undefined if `expr` as written is not a polynomial with rational coefficients, if it could be undefined at some
 * point, or if a part of it has more than `maxTerms` terms, a degree above 4095 or enormous coefficients.
 */
export function expand(
  nodes: readonly Node[],
  expr: Expr,
  variableCount: number,
  maxTerms: number,
): Polynomial<Fraction> | undefined {
  const local = expandLocal(nodes, expr, maxTerms);
  return local && inVariables(local, [...Array(variableCount).keys()]);
}

/** As `expand`, in the variables that occur after cancellation, so that its size does not grow with the problem's. */
export function expandLocal(nodes: readonly Node[], expr: Expr, maxTerms: number): LocalPolynomial | undefined {
  const expanded = expandTerms(nodes, expr, maxTerms);
  return expanded && withoutUnusedVariables(expanded.variables, expanded.terms);
}

/** The sum of `terms`, whose exponents are those of `variables`, in just the variables that occur. */
export function withoutUnusedVariables(
  variables: readonly number[],
  terms: readonly Term<Fraction>[],
): LocalPolynomial {
  const occurs = variables.map((_, k) => terms.some((term) => term.exponents[k] > 0));
  const used = variables.filter((_, k) => occurs[k]);
  const shortened = (term: Term<Fraction>) => ({ ...term, exponents: term.exponents.filter((_, k) => occurs[k]) });
  const kept = used.length === variables.length ? terms : terms.map(shortened);
  return { variables: used, polynomial: { variableCount: used.length, terms: kept } };
}
