// The polynomials among which a Lyapunov function is sought, and the rounding of one that a program proposes.
import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import type { Exact } from "../../model/control/expansion.ts";
import { polynomialOf } from "../../model/polynomial.ts";
import type { System } from "../../model/system.ts";
import { simplestNear } from "../../positivity/numbers.ts";
import { extentsOf } from "../../search/encode.ts";

export type Monomial = readonly number[];

export const degreeOf = (monomial: Monomial): number => monomial.reduce((sum, e) => sum + e, 0);

/** The monomials in `count` variables up to `degree`, the lower degrees first; undefined if there are over `most`. */
export function monomialsUpTo(count: number, degree: number, most: number): Monomial[] | undefined {
  let list: Monomial[] = [[]];
  for (let v = 0; v < count; v++) {
    list = list.flatMap((start) => Array.from({ length: degree - degreeOf(start) + 1 }, (_, e) => [...start, e]));
    if (list.length > most) return undefined;
  }
  return list.reverse().sort((a, b) => degreeOf(a) - degreeOf(b));
}

/** For each variable a power of two near its largest magnitude, or 1 if it has none. */
export function unitsOf(domain: System): number[] {
  return extentsOf(domain).map(({ outer: { lo, hi } }) => {
    const size = Math.max(-lo, hi);
    return size > 1e-30 && size < 1e30 ? 2 ** Math.round(Math.log2(size)) : 1;
  });
}

/** The value of a monomial at `point`. */
export function monomialAt(monomial: Monomial, point: ArrayLike<number>): number {
  return monomial.reduce((product, e, v) => (e === 0 ? product : product * point[v] ** e), 1);
}

/** Changes as few as it must of the largest `values`, so that each of `equations` times them is 0. */
function solving(values: readonly Fraction[], equations: readonly (readonly Fraction[])[]): Fraction[] {
  const pivots: [column: number, row: Fraction[]][] = [];
  const without = (row: readonly Fraction[], [column, by]: (typeof pivots)[number]): Fraction[] =>
    row[column].n === 0n ? [...row] : row.map((x, k) => rational.sub(x, rational.mul(row[column], by[k])));
  for (const equation of equations) {
    const row = pivots.reduce(without, [...equation]);
    const column = row.reduce((best, x, k) => (x.abs().gt(row[best].abs()) ? k : best), 0);
    if (row[column].n === 0n) continue;
    const pivot: (typeof pivots)[number] = [column, row.map((x) => rational.div(x, row[column]))];
    for (const other of pivots) other[1] = without(other[1], pivot);
    pivots.push(pivot);
  }
  const solved = [...values];
  for (const [column, row] of pivots)
    solved[column] = row.reduce((rest, x, k) => rational.sub(rest, rational.mul(x, values[k])), values[column]);
  return solved;
}

/** A polynomial in floats, whose variables are measured in `units`. */
export interface Proposal {
  readonly monomials: readonly Monomial[];
  readonly coefficients: readonly number[];
  readonly units: readonly number[];
  /** Linear forms in the coefficients that must vanish exactly. */
  readonly equations?: readonly (readonly Fraction[])[];
}

/** The proposal with the largest coefficient near 1, and each within `tolerance` of a short decimal or a simple fraction. */
export function rounded({ monomials, coefficients, units, equations = [] }: Proposal, tolerance: number): Exact {
  const largest = Math.max(...coefficients.map(Math.abs));
  const places = Math.ceil(-Math.log10(tolerance));
  const near = (x: number): Fraction =>
    equations.length > 0 ? simplestNear(x, tolerance) : rational.from(x.toFixed(places));
  const values = solving(
    coefficients.map((x) => near(x / largest)),
    equations,
  );
  const sizes = monomials.map((monomial) => rational.from(monomialAt(monomial, units)));
  const scale = sizes.reduce((a, b) => rational.max(a, b));
  const terms = monomials.map((exponents, k) => ({ exponents, coefficient: values[k].mul(scale).div(sizes[k]) }));
  return polynomialOf(rational, units.length, terms);
}
