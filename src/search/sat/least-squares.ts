import { cholesky, solveFactored } from "../../sdp/dense.ts";
import { horner, type Row, sliceOf } from "./float-rows.ts";

const MAX_STEPS = 80;
/** An inequality is to hold by this share of its size at the start. */
const MARGIN = 1e-6;
const SETTLED = 1e-29;

/**
 * Moves `point`, within `ends`, to where the squares of the rows' violations are locally least, by the method of
 * Levenberg and Marquardt. Closed inequalities get a margin only if `roomy`. Returns the work done.
 */
export function leastSquares(
  rows: readonly Row[],
  ends: readonly (readonly [number, number])[],
  point: number[],
  roomy: boolean,
): number {
  const n = point.length;
  const sweep = rows.reduce((sum, { cost }) => sum + cost, 0);
  const scales = rows.map((row) => 1 / (sliceOf(row, point, -1).sizes[0] || 1));
  const violations = (x: readonly number[]): number[] =>
    rows.map((row, j) => {
      const value = scales[j] * sliceOf(row, x, -1).values[0];
      return row.relation === "=" ? value : Math.max(0, value + (roomy || row.relation === "<" ? MARGIN : 0));
    });
  const total = (residuals: readonly number[]): number => residuals.reduce((sum, r) => sum + r * r, 0);
  let residuals = violations(point);
  let work = 2 * sweep;
  for (let step = 0, damping = 1, stalls = 0; step < MAX_STEPS && stalls < 6 && total(residuals) > SETTLED; step++) {
    const normal = new Float64Array(n * n);
    const downhill = new Float64Array(n);
    for (const [j, row] of rows.entries()) {
      if (residuals[j] === 0 && row.relation !== "=") continue;
      const { variables } = row;
      const slopes = variables.map((v) => {
        const derivative = sliceOf(row, point, v).values.map((c, k) => c * k);
        return scales[j] * horner(derivative.slice(1), point[v]);
      });
      for (const [k, v] of variables.entries()) {
        downhill[v] -= slopes[k] * residuals[j];
        for (let l = 0; l < variables.length; l++) normal[v * n + variables[l]] += slopes[k] * slopes[l];
      }
      work += variables.length * (row.cost + variables.length);
    }
    const before = total(residuals);
    for (let v = 0; v < n; v++) normal[v * n + v] += (damping * Math.sqrt(before) + 1e-14) / (1 + point[v] * point[v]);
    const factor = cholesky(normal, n, true);
    if (!factor) break;
    const move = solveFactored(factor, downhill);
    const next = point.map((x, v) => Math.max(ends[v][0], Math.min(ends[v][1], x + move[v])));
    const reached = violations(next);
    work += sweep + (n * n * n) / 12;
    stalls = total(reached) < 0.97 * before ? 0 : stalls + 1;
    damping *= total(reached) < before ? 0.4 : 5;
    if (!(total(reached) < before)) continue;
    residuals = reached;
    point.splice(0, n, ...next);
  }
  return work;
}
