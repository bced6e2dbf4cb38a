import { interval as I, type Interval } from "../../backends/interval.ts";
import { addDown, addUp, mulUp, productError, sumError, UNIT_ROUNDOFF } from "../../backends/rounding.ts";
import { eliminateDoubles } from "./elimination.ts";
import type { Steps } from "./enclose-solution.ts";
import type { Matrix, Vector } from "./matrix.ts";

const centres = (matrix: Matrix<Interval>): number[][] => matrix.map((row) => row.map(I.mid));

function addMultiple(sum: Float64Array, factor: number, row: Float64Array): void {
  for (let j = 0; j < sum.length; j++) sum[j] += factor * row[j];
}

/**
 * A rounded sum of n products errs by at most g times the sum of their sizes, where g = 2 (n + 1) u is more than
 * n u / (1 - n u), plus n times the least double for underflow. So R M is within |R| (rad M + g |mid M|) of the rounded
 * R mid M, and the same estimate covers the rounding of that second product.
 */
function defect(points: Matrix<Interval>, matrix: Matrix<Interval>): Interval[][] {
  const n = matrix.length;
  const g = 2 * (n + 1) * UNIT_ROUNDOFF;
  const middle = centres(matrix).map((row) => Float64Array.from(row));
  const spread = matrix.map((row, i) =>
    Float64Array.from(row, (x, j) => addUp(I.rad(x), mulUp(g, Math.abs(middle[i][j])))),
  );
  return points.map((row, i) => {
    const product = new Float64Array(n);
    const radius = new Float64Array(n);
    row.forEach(({ lo: factor }, k) => {
      addMultiple(product, factor, middle[k]);
      addMultiple(radius, Math.abs(factor), spread[k]);
    });
    return Array.from(product, (p, j) => {
      const r = addUp(mulUp(radius[j], 1 + 2 * g), 3 * n * Number.MIN_VALUE);
      if (!Number.isFinite(p + r)) return I.whole;
      return I.sub(i === j ? I.one : I.zero, I.of(addDown(p, -r), addUp(p, r)));
    });
  });
}

/** Rounding errors are kept apart from the sum, exactly, so the result is as if computed in twice the precision. */
function residual(constant: Interval, row: Vector<Interval>, points: Vector<Interval>): Interval {
  let sum = 0;
  let rest = I.zero;
  const take = (entry: Interval, factor: number): void => {
    const centre = I.mid(entry);
    const p = centre * factor;
    const size = Math.abs(p);
    if (size > 1e-250 && size + Math.abs(centre) + Math.abs(factor) < 1e290) {
      const next = sum + p;
      rest = I.add(rest, I.add(I.from(productError(centre, factor, p)), I.from(sumError(sum, p, next))));
      sum = next;
      entry = I.sub(entry, I.from(centre));
    }
    rest = I.add(rest, I.mul(entry, I.from(factor)));
  };
  take(constant, 1);
  for (let j = 0; j < row.length; j++) take(row[j], -points[j].lo);
  return I.add(I.from(sum), rest);
}

/** The steps on typed arrays, with one bound on the rounding of a whole product. */
export const intervalSteps: Steps<Interval> = {
  guess: (matrix, right) => eliminateDoubles(centres(matrix), centres(right))?.map((row) => row.map((x) => I.from(x))),
  defect,
  residual,
};
