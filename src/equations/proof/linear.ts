import type { Work } from "../../model/work.ts";
import { cholesky, dot, solveFactored } from "../../sdp/dense.ts";

/** Linear algebra in floats. What it returns is only ever a proposal. */

/** `target += factor * source`. */
export function addMultiple(target: Float64Array, factor: number, source: Float64Array): void {
  if (factor !== 0) for (let j = 0; j < source.length; j++) target[j] += factor * source[j];
}

/** Pauses about once in this many operations. */
export const STRIDE = 1 << 22;

/** The inverse of a matrix, by Gauss-Jordan elimination. A singular one gives entries that are not finite. */
export function* inverse(matrix: readonly Float64Array[]): Work<Float64Array[]> {
  const size = matrix.length;
  const rows = matrix.map((row) => row.slice());
  const swaps: number[] = [];
  const pause = Math.ceil(STRIDE / (size * size));
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let i = k + 1; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    swaps.push(best);
    const pivot = rows[best];
    rows[best] = rows[k];
    rows[k] = pivot;
    const scale = 1 / pivot[k];
    pivot[k] = 1;
    for (let j = 0; j < size; j++) pivot[j] *= scale;
    for (let i = 0; i < size; i++) {
      if (i === k) continue;
      const factor = rows[i][k];
      rows[i][k] = 0;
      addMultiple(rows[i], -factor, pivot);
    }
    if ((k + 1) % pause === 0) yield {};
  }
  for (let k = size - 1; k >= 0; k--) {
    if (swaps[k] !== k) for (const row of rows) [row[k], row[swaps[k]]] = [row[swaps[k]], row[k]];
  }
  return rows;
}

/** Weights that bring a combination of `columns` near `target`, and are small where the columns do not decide them. */
export function leastSquares(columns: readonly Float64Array[], target: Float64Array): Float64Array {
  const size = columns.length;
  const gram = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) gram[i * size + j] = gram[j * size + i] = dot(columns[i], columns[j]);
    gram[i * size + i] = gram[i * size + i] * (1 + 1e-11) + 1e-200;
  }
  const factor = cholesky(gram, size);
  if (!factor) return new Float64Array(size);
  return solveFactored(
    factor,
    columns.map((column) => dot(column, target)),
  );
}

/** GMRES: a solution of `apply(x) = right` to the relative `accuracy`, or the best one after `limit` steps. */
export function* gmres(
  apply: (x: Float64Array) => Float64Array,
  right: Float64Array,
  accuracy: number,
  limit: number,
): Work<Float64Array> {
  const start = Math.sqrt(dot(right, right));
  const solution = new Float64Array(right.length);
  if (!(start > 0)) return solution;
  const basis: Float64Array[] = [right.map((value) => value / start)];
  const columns: number[][] = [];
  const rotations: [cos: number, sin: number][] = [];
  const rotated = [start];
  for (let k = 0; k < limit && Math.abs(rotated[k]) > accuracy * start; k++) {
    const next = apply(basis[k]);
    const column = basis.map((vector) => {
      const share = dot(vector, next);
      addMultiple(next, -share, vector);
      return share;
    });
    const rest = Math.sqrt(dot(next, next));
    rotations.forEach(([cos, sin], i) => {
      [column[i], column[i + 1]] = [cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]];
    });
    const length = Math.hypot(column[k], rest);
    if (!(length > 0)) break;
    const [cos, sin] = [column[k] / length, rest / length];
    rotations.push([cos, sin]);
    column[k] = length;
    columns.push(column);
    [rotated[k], rotated[k + 1]] = [cos * rotated[k], -sin * rotated[k]];
    basis.push(next.map((value) => value / rest));
    yield {};
  }
  for (let k = columns.length - 1; k >= 0; k--) {
    const weight = rotated[k] / columns[k][k];
    for (let i = 0; i < k; i++) rotated[i] -= weight * columns[k][i];
    addMultiple(solution, weight, basis[k]);
  }
  return solution;
}
