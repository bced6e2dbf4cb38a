import Fraction from "fraction.js";
import { gcd } from "../../backends/rational.ts";
import type { Matrix, Vector } from "./matrix.ts";

/** A multiple of `row` that is whole. */
function cleared(row: Vector<Fraction>): bigint[] {
  const common = row.reduce((multiple, { d }) => (multiple / gcd(multiple, d)) * d, 1n);
  return row.map(({ s, n, d }) => s * n * (common / d));
}

/**
 * The solution of `matrix` x = `right`, or undefined if the matrix is singular. In Bareiss's elimination every entry is
 * a minor of the whole-number system, so each division is exact and no gcd is taken until the end.
 */
export function solveFractions(matrix: Matrix<Fraction>, right: Vector<Fraction>): Fraction[] | undefined {
  const n = matrix.length;
  const rows = matrix.map((row, i) => cleared([...row, right[i]]));
  let determinant = 1n;
  for (let k = 0; k < n; k++) {
    const found = rows.findIndex((row, i) => i >= k && row[k] !== 0n);
    if (found < 0) return undefined;
    [rows[k], rows[found]] = [rows[found], rows[k]];
    const pivot = rows[k];
    for (const row of rows.slice(k + 1)) {
      for (let j = k + 1; j <= n; j++) row[j] = (pivot[k] * row[j] - row[k] * pivot[j]) / determinant;
    }
    determinant = pivot[k];
  }
  // By Cramer's rule the determinant times the solution is whole.
  const numerators = new Array<bigint>(n);
  for (let i = n - 1; i >= 0; i--) {
    let rest = determinant * rows[i][n];
    for (let j = i + 1; j < n; j++) rest -= rows[i][j] * numerators[j];
    numerators[i] = rest / rows[i][i];
  }
  return numerators.map((numerator) => new Fraction(numerator, determinant));
}
