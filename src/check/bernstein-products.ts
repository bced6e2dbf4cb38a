// Products of factors that are not negative. With x = lo + (hi - lo) t, every monomial in t lies in [0, 1].
import type { Arithmetic, Enclosing } from "../../backends/arithmetic.ts";
import type { Polynomial } from "../model/polynomial.ts";
import type { Box } from "./bernstein.ts";
import { firstPreimage } from "./operations.ts";

/** The most terms that a polynomial in t may have. */
export const MAX_UNIT_TERMS = 1 << 14;

/** A polynomial in t. A key lists the variables of a monomial in ascending order: "0.0.3" is t0^2 t3, and "" is 1. */
export type UnitPolynomial<T> = ReadonlyMap<string, T>;

/** The variables of a monomial, each as often as its power. */
export function factorsOf(monomial: string): number[] {
  return monomial === "" ? [] : monomial.split(".").map(Number);
}

/** Adds `factor` times p to `sum`. */
function addScaled<T>(A: Arithmetic<T>, sum: Map<string, T>, factor: T, p: UnitPolynomial<T>): void {
  for (const [monomial, c] of p) sum.set(monomial, A.add(sum.get(monomial) ?? A.zero, A.mul(factor, c)));
}

function times<T>(A: Arithmetic<T>, p: UnitPolynomial<T>, q: UnitPolynomial<T>): UnitPolynomial<T> {
  const product = new Map<string, T>();
  for (const [m, factor] of p) {
    const key = (n: string) => [...factorsOf(m), ...factorsOf(n)].sort((a, b) => a - b).join(".");
    addScaled(A, product, factor, new Map([...q].map(([n, c]) => [key(n), c])));
  }
  return product;
}

/** At least the number of terms of `onUnitBox(p)`, and a measure of its work. */
export function unitSize<T>(p: Polynomial<T>): number {
  return p.terms.reduce((sum, { exponents }) => sum + exponents.reduce((size, e) => size * (e + 1), 1), 0);
}

/** p as a polynomial in t. Its variable k is variable `variables[k]` of the box. */
export function onUnitBox<T>(
  A: Arithmetic<T>,
  p: Polynomial<T>,
  box: Box<T>,
  variables: readonly number[] = [...box.keys()],
): UnitPolynomial<T> {
  const powers = variables.map(() => [[A.one]]);
  /** The coefficients of (lo + width t)^e. */
  function power(k: number, e: number): T[] {
    const [lo, hi] = box[variables[k]];
    for (let last = powers[k].length - 1; last < e; last++) {
      const lower = [...powers[k][last].map((c) => A.mul(c, lo)), A.zero];
      powers[k].push(lower.map((c, j) => (j === 0 ? c : A.add(c, A.mul(powers[k][last][j - 1], A.sub(hi, lo))))));
    }
    return powers[k][e];
  }
  const sum = new Map<string, T>();
  for (const { exponents, coefficient } of p.terms) {
    let parts: [string, T][] = [["", A.one]];
    exponents.forEach((e, k) => {
      if (e === 0) return;
      const key = (m: string, j: number) => `${m}${`.${variables[k]}`.repeat(j)}`;
      parts = parts.flatMap(([m, c]) => power(k, e).map((factor, j): [string, T] => [key(m, j), A.mul(c, factor)]));
    });
    addScaled(A, sum, coefficient, new Map(parts.map(([m, c]) => [m.slice(1), c])));
  }
  return sum;
}

/**
 * Expands products, which are written as factors joined by `*`: `t0.3` is the monomial t0 t3, `u0.3` is 1 less that
 * monomial, and a first factor `c2` is minus polynomial 2, the slack of a condition.
 */
export class Products<T> {
  private readonly known = new Map<string, UnitPolynomial<T>>();

  constructor(readonly A: Arithmetic<T>) {}

  expand(product: string, member: (index: number) => UnitPolynomial<T>): UnitPolynomial<T> {
    const { A } = this;
    if (product[0] !== "c") return this.ofBounds(product);
    const [first, ...rest] = product.split("*");
    const slack = new Map([...member(Number(first.slice(1)))].map(([m, c]) => [m, A.neg(c)]));
    return rest.length === 0 ? slack : times(A, this.ofBounds(rest.join("*")), slack);
  }

  private ofBounds(product: string): UnitPolynomial<T> {
    const { A } = this;
    let expanded = this.known.get(product);
    if (expanded === undefined) {
      expanded = new Map([["", A.one]]);
      for (const factor of product.split("*")) {
        const monomial = factor.slice(1);
        const p = factor[0] === "t" ? new Map([[monomial, A.one]]) : new Map([["", A.one]]).set(monomial, A.neg(A.one));
        expanded = times(A, p, expanded);
      }
      this.known.set(product, expanded);
    }
    return expanded;
  }
}

/** A lower bound on  target - the sum of weight * product  on the unit box, from the range of each monomial. */
export function residualBound<T>(
  A: Arithmetic<T>,
  target: UnitPolynomial<T>,
  products: readonly (readonly [UnitPolynomial<T>, T])[],
): T {
  const residual = new Map<string, T>();
  for (const [product, weight] of products) addScaled(A, residual, A.neg(weight), product);
  // The target's constant comes last: on a small box it is by far the largest number.
  addScaled(A, residual, A.one, new Map([...target].filter(([monomial]) => monomial !== "")));
  let bound = A.zero;
  for (const [monomial, c] of residual) bound = A.add(bound, monomial === "" ? c : A.min(c, A.zero));
  return A.add(bound, target.get("") ?? A.zero);
}

/** `sign` times a variable to the power 1 or 2. */
export interface Target {
  readonly sign: number;
  readonly variable: number;
  readonly power: number;
}

/** The target as a polynomial in t; without one, 0. */
export function unitTarget<T>(A: Arithmetic<T>, target: Target | undefined, box: Box<T>): UnitPolynomial<T> {
  if (!target) return new Map();
  const terms = [{ exponents: [target.power], coefficient: A.from(target.sign) }];
  return onUnitBox(A, { variableCount: 1, terms }, box, [target.variable]);
}

/**
 * Narrows `box`, whose last entry is the range of the objective y, by  target + weight * y >= bound.  The weight is
 * one point, and not negative.
 */
export function conclude<T>(A: Enclosing<T>, box: T[], target: Target | undefined, weight: T, bound: T): void {
  const last = box.length - 1;
  const weighted = A.certainlyLess(A.zero, weight);
  const rest = A.atLeast(weighted ? A.sub(bound, A.mul(weight, A.atMost(box[last]))) : bound);
  if (target) {
    const { sign, variable, power } = target;
    const x = box[variable];
    box[variable] = firstPreimage(A, { op: "pown", a: 0, n: power }, x, x, sign > 0 ? rest : A.neg(rest));
  } else if (weighted) box[last] = A.intersect(box[last], A.atLeast(A.div(bound, weight)));
  else if (A.certainlyLess(A.zero, rest)) box[last] = A.empty;
}
