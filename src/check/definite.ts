import Fraction from "fraction.js";

/** A symmetric matrix. Only the entries on and below the diagonal are read, so the rest may be left out. */
export type Symmetric = readonly (readonly Fraction[])[];

/** The rank of a positive semidefinite matrix, exactly; undefined if the matrix is not positive semidefinite. */
function semidefiniteRank(matrix: Symmetric): number | undefined {
  const lower = matrix.map((row, i) => row.slice(0, i + 1));
  let scale = 1n;
  for (const { d } of lower.flat()) if (scale % d !== 0n) scale *= new Fraction(scale, d).d;
  const a = lower.map((row) => row.map(({ s, n, d }) => s * n * (scale / d)));
  // Bareiss's elimination: what is left of `a` is the Schur complement times the last pivot, which is positive.
  // A matrix with a positive corner is semidefinite exactly when that complement is; one with a zero corner, exactly
  // when the corner's column is zero and the rest is semidefinite.
  let previous = 1n;
  let rank = 0;
  for (let k = 0; k < a.length; k++) {
    const pivot = a[k][k];
    if (pivot < 0n || (pivot === 0n && a.some((row, i) => i > k && row[k] !== 0n))) return undefined;
    if (pivot === 0n) continue;
    for (let i = k + 1; i < a.length; i++) {
      for (let j = k + 1; j <= i; j++) a[i][j] = (pivot * a[i][j] - a[i][k] * a[j][k]) / previous;
    }
    previous = pivot;
    rank++;
  }
  return rank;
}

/** Whether x^T M x > 0 for every x but 0, decided exactly. */
export function isPositiveDefinite(matrix: Symmetric): boolean {
  return semidefiniteRank(matrix) === matrix.length;
}

/** Whether x^T M x >= 0 for every x, decided exactly. */
export function isPositiveSemidefinite(matrix: Symmetric): boolean {
  return semidefiniteRank(matrix) !== undefined;
}
