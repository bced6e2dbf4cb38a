import type { Arithmetic } from "../../backends/arithmetic.ts";
import type { Matrix } from "./matrix.ts";

/** The X with `matrix` X = `right`, by Gaussian elimination with row exchanges; undefined if a pivot may be zero. */
export function eliminate<T>(A: Arithmetic<T>, matrix: Matrix<T>, right: Matrix<T>): T[][] | undefined {
  const n = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...right[i]]);
  const clear = (row: T[], k: number, from: number): void => {
    if (A.certainlyEqual(row[k], A.zero)) return;
    for (let j = from; j < row.length; j++) row[j] = A.sub(row[j], A.mul(row[k], rows[k][j]));
  };
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (A.possiblyLess(A.abs(rows[best][k]), A.abs(rows[i][k]))) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot = rows[k][k];
    if (!A.certainlyLess(A.zero, A.abs(pivot))) return undefined;
    for (let j = k + 1; j < rows[k].length; j++) rows[k][j] = A.div(rows[k][j], pivot);
    for (let i = k + 1; i < n; i++) clear(rows[i], k, k + 1);
  }
  for (let k = n - 1; k > 0; k--) for (let i = 0; i < k; i++) clear(rows[i], k, n);
  return rows.map((row) => row.slice(n));
}

function clearDoubles(row: Float64Array, factor: number, pivotRow: Float64Array, from: number): void {
  if (factor !== 0) for (let j = from; j < row.length; j++) row[j] -= factor * pivotRow[j];
}

/** `eliminate` on `float`, with typed arrays. A result that is not finite is undefined too. */
export function eliminateDoubles(matrix: Matrix<number>, right: Matrix<number>): number[][] | undefined {
  const n = matrix.length;
  const rows = matrix.map((row, i) => new Float64Array([...row, ...right[i]]));
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(rows[best][k]) < Math.abs(rows[i][k])) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot = rows[k][k];
    if (!(Math.abs(pivot) > 0)) return undefined;
    for (let j = k + 1; j < rows[k].length; j++) rows[k][j] /= pivot;
    for (let i = k + 1; i < n; i++) clearDoubles(rows[i], rows[i][k], rows[k], k + 1);
  }
  for (let k = n - 1; k > 0; k--) for (let i = 0; i < k; i++) clearDoubles(rows[i], rows[i][k], rows[k], n);
  const solution = rows.map((row) => Array.from(row.subarray(n)));
  return solution.every((row) => row.every(Number.isFinite)) ? solution : undefined;
}
