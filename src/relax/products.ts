// Linear programs whose rows are products of factors that are not negative, with one column for each monomial.
import type { Arithmetic } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import { factorsOf, MAX_UNIT_TERMS, type UnitPolynomial, unitSize } from "../check/bernstein-products.ts";
import type { Program, Row } from "../lp/simplex/program.ts";
import { type Polynomial, totalDegree } from "../model/polynomial.ts";

/** The most entries of a relaxation's dense tableau. */
const MAX_ENTRIES = 1 << 23;
const MAX_TOTAL_DEGREE = 64;

function tooLarge(what: string, limit: number): SureboundError {
  return new SureboundError("limit", `${what} is over the limit of ${limit} for a linear relaxation`);
}

export function checkUnitSize<T>(p: Polynomial<T>, name = "a polynomial"): void {
  if (totalDegree(p) > MAX_TOTAL_DEGREE) throw tooLarge(`the total degree of ${name}`, MAX_TOTAL_DEGREE);
  if (unitSize(p) > MAX_UNIT_TERMS) throw tooLarge(`the number of terms of ${name} on a box`, MAX_UNIT_TERMS);
}

function checkTableau(rows: number, columns: number): void {
  if (rows * columns > MAX_ENTRIES) throw tooLarge(`the tableau, of ${rows} by ${columns} entries,`, MAX_ENTRIES);
}

/** The Bernstein polynomials of degree d in a monomial, less the power of the monomial, which is a column. */
function bernsteinProducts(monomial: string, d: number): string[] {
  const factor = (k: number, powers: number) => `${k < powers ? "t" : "u"}${monomial}`;
  return Array.from({ length: d }, (_, powers) => Array.from({ length: d }, (_, k) => factor(k, powers)).join("*"));
}

/**
 * The faces of the Bernstein polytope around `monomials`. The powers of one variable lie within its Bernstein
 * polynomials. Any other monomial is the square, the cube or the product of lower ones, which are its auxiliary
 * variables and are enclosed in turn.
 */
export function polytopeProducts(monomials: Iterable<string>): string[] {
  const products: string[] = [];
  const powers = new Map<number, number>();
  const all = new Set(monomials);
  for (const monomial of all) {
    const factors = factorsOf(monomial);
    if (factors.length < 2) continue;
    const last = factors[factors.length - 1];
    if (factors[0] === last) {
      powers.set(last, Math.max(powers.get(last) ?? 0, factors.length));
      continue;
    }
    const degree = [2, 3].find((d) => factors.length % d === 0 && factors.every((i, k) => i === factors[k - (k % d)]));
    if (degree) {
      const root = factors.filter((_, k) => k % degree === 0).join(".");
      all.add(root);
      products.push(...bernsteinProducts(root, degree));
    } else {
      const [a, b] = [factors.filter((i) => i !== last).join("."), factors.filter((i) => i === last).join(".")];
      all.add(a).add(b);
      products.push(`t${a}*u${b}`, `u${a}*t${b}`, `u${a}*u${b}`);
    }
  }
  for (const [variable, degree] of powers) products.push(...bernsteinProducts(String(variable), degree));
  checkTableau(products.length, all.size);
  return products;
}

/** Every way to pick `count` of `items` with repeats, each in the items' order. */
function multisets<Item>(items: readonly Item[], count: number): Item[][] {
  let picks: number[][] = [[]];
  for (let size = 0; size < count; size++) {
    picks = picks.flatMap((pick) => [...items.keys()].slice(pick.at(-1) ?? 0).map((k) => [...pick, k]));
  }
  return picks.map((pick) => pick.map((k) => items[k]));
}

/** About C(n + k, k). */
const countUpTo = (n: number, k: number): number => (k <= 0 ? 1 : Math.round((countUpTo(n, k - 1) * (n + k)) / k));

/**
 * The rows of the reformulation-linearisation technique at a total `degree`: all products of that many bound factors,
 * and each constraint's slack times as many as fit. An equation takes monomials instead, which span the same.
 */
export function rltProducts(
  variables: readonly number[],
  degree: number,
  constraints: readonly { readonly degree: number; readonly equality: boolean }[],
): string[] {
  if (degree > MAX_TOTAL_DEGREE) throw tooLarge(`the degree ${degree}`, MAX_TOTAL_DEGREE);
  const bounds = variables.flatMap((i) => [`t${i}`, `u${i}`]);
  const monomials = ["", ...variables.map((i) => `t${i}`)];
  const families = [
    { first: "", factors: bounds, count: degree },
    ...constraints.map((c, j) => ({
      first: `c${j}`,
      factors: c.equality ? monomials : bounds,
      count: degree - c.degree,
    })),
  ];
  const rows = families.reduce((sum, { factors, count }) => sum + countUpTo(factors.length - 1, count), 0);
  checkTableau(rows, countUpTo(variables.length, degree));
  return families
    .flatMap(({ first, factors, count }) => multisets(factors, count).map((pick) => [first, ...pick]))
    .map((factors) => factors.filter((factor) => factor !== "").join("*"))
    .filter((product) => product !== "");
}

/** The constraint that a product is not negative, or that it is 0. */
export interface ProductRow<T> {
  readonly polynomial: UnitPolynomial<T>;
  readonly equality: boolean;
}

/** A linear program in the monomials of some rows and of the polynomials that are to be minimised. */
export class UnitProgram<T> implements Program<T> {
  readonly columns = new Map<string, number>();
  readonly rows: Row<T>[];
  readonly bounds: { lower: T; upper: T }[];
  private readonly A: Arithmetic<T>;

  constructor(A: Arithmetic<T>, rows: readonly ProductRow<T>[], monomials: Iterable<string>) {
    this.A = A;
    for (const monomial of monomials) if (monomial !== "") this.columnOf(monomial);
    this.rows = rows.map(({ polynomial, equality }) => {
      const entries = [...polynomial].filter(([monomial]) => monomial !== "");
      const lower = A.neg(polynomial.get("") ?? A.zero);
      return {
        columns: entries.map(([monomial]) => this.columnOf(monomial)),
        coefficients: entries.map(([, c]) => c),
        lower,
        upper: equality ? lower : undefined,
      };
    });
    checkTableau(rows.length, this.columns.size);
    this.bounds = Array.from(this.columns, () => ({ lower: A.zero, upper: A.one }));
  }

  /** The costs of `target`, without its constant. */
  costs(target: UnitPolynomial<T>): T[] {
    return Array.from(this.columns.keys(), (monomial) => target.get(monomial) ?? this.A.zero);
  }

  private columnOf(monomial: string): number {
    if (!this.columns.has(monomial)) this.columns.set(monomial, this.columns.size);
    return this.columns.get(monomial) as number;
  }
}

/** The member whose slack is the first factor of `product`, if there is one. */
export function memberOf(product: string): number | undefined {
  return product[0] === "c" ? Number.parseInt(product.slice(1), 10) : undefined;
}
