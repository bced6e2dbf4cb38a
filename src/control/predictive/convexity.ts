// A lower bound on a box where the Lagrangian is convex. From a local minimum it closes the whole box at once.
import { type Interval, interval } from "../../../backends/interval.ts";
import { addUp, divUp, mulUp, subDown, subUp } from "../../../backends/rounding.ts";
import type { Circuit } from "../../model/circuit.ts";
import type { Ranges } from "../../model/contractor.ts";
import { cholesky, dot, solveFactored } from "../../sdp/dense.ts";
import { Derivatives, type Intervals } from "./derivatives.ts";

const { add, sub, mul, div, pown, zero } = interval;
const at = (x: number): Interval => ({ lo: x, hi: x });

/** The shares of the Hessian's diagonal that are tried as its least curvature. */
const CURVATURES = [0.02, 1e-4, 1e-7];
/** A condition this near to 0 counts as active. */
const ACTIVE = 1e-7;

/** Whether the symmetric matrix with this lower triangle is positive definite: elimination meets positive pivots only. */
function isDefinite(rows: Interval[][]): boolean {
  for (let k = 0; k < rows.length; k++) {
    if (!(rows[k][k].lo > 0 && rows[k][k].hi < Infinity)) return false;
    for (let i = k + 1; i < rows.length; i++) {
      const factor = div(rows[i][k], rows[k][k]);
      for (let j = k + 1; j <= i; j++) rows[i][j] = sub(rows[i][j], mul(factor, rows[j][k]));
    }
  }
  return true;
}

/**
 * Numbers m_i > 0 with d^T H d >= sum m_i d_i^2 for every H in `hessian` and every d that moves only the variables
 * `free`. Off the diagonal, an error e within r has 2 e d_i d_j >= -r (d_i^2 s_i/s_j + d_j^2 s_j/s_i), for any s > 0.
 */
function leastCurvature(hessian: Intervals, count: number, free: readonly number[]): number[] | undefined {
  const entry = (i: number, j: number): Interval => ({
    lo: hessian[2 * (free[i] * count + free[j])],
    hi: hessian[2 * (free[i] * count + free[j]) + 1],
  });
  const diagonal = free.map((_, i) => entry(i, i).lo);
  if (!diagonal.every((x) => x > 1e-200 && x < 1e200)) return undefined;
  const scales = diagonal.map(Math.sqrt);
  const losses = free.map(() => 0);
  const middles = free.map((_, i) =>
    free.slice(0, i).map((_, j) => {
      const { lo, hi } = entry(i, j);
      const middle = lo / 2 + hi / 2;
      const radius = Math.max(subUp(hi, middle), subUp(middle, lo));
      losses[i] = addUp(losses[i], divUp(mulUp(radius, scales[i]), scales[j]));
      losses[j] = addUp(losses[j], divUp(mulUp(radius, scales[j]), scales[i]));
      return middle;
    }),
  );
  if (!middles.flat().every(Number.isFinite) || !losses.every((loss, i) => loss < diagonal[i])) return undefined;
  for (const share of CURVATURES) {
    const least = diagonal.map((x) => share * x);
    if (isDefinite(middles.map((row, i) => [...row, subDown(diagonal[i], addUp(losses[i], least[i]))].map(at))))
      return least;
  }
  return undefined;
}

/** At most g d + m d^2/2, for every g in `slope` and d in `offset`, which holds 0. */
function leastGain(slope: Interval, m: number, offset: Interval): number {
  const steepest = Math.max(offset.hi > 0 ? -slope.lo : 0, offset.lo < 0 ? slope.hi : 0, 0);
  return Math.max(mul(slope, offset).lo, -div(pown(at(steepest), 2), add(at(m), at(m))).hi);
}

export class Convexity {
  private readonly derivatives: Derivatives;

  /** The first `count` variables of the circuit are free, and every box fixes the others. */
  constructor(
    private readonly circuit: Circuit,
    private readonly count: number,
  ) {
    this.derivatives = new Derivatives(circuit, count);
  }

  /** The objective, and least-squares multipliers of the active conditions. None of an inequality is negative. */
  private multipliers(inside: readonly number[]): Map<number, number> {
    const { derivatives, circuit } = this;
    const { conditions } = circuit.system;
    const own: [number, number] = [circuit.objectiveRow, 1];
    const gradientOf = (row: number): number[] => {
      const adjoints = derivatives.adjoints(new Map([[row, 1]]));
      return inside.map((i) => interval.approximate(adjoints[i] ?? zero));
    };
    let active = conditions.flatMap((_, row) =>
      derivatives.value(row).hi > -ACTIVE ? [{ row, normal: gradientOf(row) }] : [],
    );
    const slope = active.length > 0 ? gradientOf(circuit.objectiveRow) : [];
    while (active.length > 0) {
      const gram = Float64Array.from(active.flatMap((a) => active.map((b) => dot(a.normal, b.normal))));
      const factor = cholesky(gram, active.length, true);
      const weights =
        factor &&
        solveFactored(
          factor,
          active.map(({ normal }) => -dot(normal, slope)),
        );
      if (!weights?.every(Number.isFinite)) break;
      const kept = active.filter(({ row }, k) => weights[k] >= 0 || conditions[row].relation === "=");
      if (kept.length === active.length)
        return new Map([own, ...active.map(({ row }, k): [number, number] => [row, weights[k]])]);
      active = kept;
    }
    return new Map([own]);
  }

  /**
   * At most the objective at every feasible point of `box`, or undefined if convexity is not shown. At such a point
   * the objective is at least the Lagrangian, which Taylor's theorem bounds from `start`, a guess at the minimiser.
   */
  bound(box: Ranges, start: ArrayLike<number>): number | undefined {
    const { derivatives, circuit, count } = this;
    const sides = Array.from({ length: circuit.size }, (_, i) => ({ lo: box[2 * i], hi: box[2 * i + 1] }));
    const centre = sides.map(({ lo, hi }, i) => at(start[i] > lo ? Math.min(start[i], hi) : lo));
    const free = [...Array(count).keys()].filter((i) => sides[i].lo < sides[i].hi);
    if (!centre.every(({ lo }) => Number.isFinite(lo)) || !derivatives.enter(centre)) return undefined;
    const room = (i: number): number => Math.min(centre[i].lo - sides[i].lo, sides[i].hi - centre[i].lo);
    const weights = this.multipliers(free.filter((i) => room(i) > 1e-9 * (1 + Math.abs(centre[i].lo))));
    const value = [...weights].reduce((sum, [row, weight]) => add(sum, mul(at(weight), derivatives.value(row))), zero);
    const slopes = derivatives.adjoints(weights);
    const least = derivatives.enter(sides) ? leastCurvature(derivatives.hessian(weights), count, free) : undefined;
    if (!least || !free.every((i) => interval.isBounded(slopes[i] ?? zero))) return undefined;
    const gains = free.map((i, k) => leastGain(slopes[i] ?? zero, least[k], sub(sides[i], centre[i])));
    const { lo } = gains.reduce((sum, gain) => (gain > -Infinity ? add(sum, at(gain)) : interval.whole), value);
    return lo < Infinity ? lo : undefined;
  }
}
