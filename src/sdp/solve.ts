import type { Context, Work } from "../model/work.ts";
import {
  cholesky,
  type Dense,
  dot,
  identity,
  invertFactored,
  plus,
  product,
  solveFactored,
  symmetrize,
} from "./dense.ts";

/** `value` at (row, column) of a block and at its mirror image. Entries at one place add up. */
export interface Entry {
  readonly block: number;
  readonly row: number;
  readonly column: number;
  readonly value: number;
}

/**
 * A pair of semidefinite programs over symmetric block-diagonal matrices:
 *
 *     minimise <C, X>  where  <A_i, X> = b_i  and X is positive semidefinite,
 *     maximise b.y     where  Z = C - sum y_i A_i  is positive semidefinite.
 *
 * The second is the form of linear matrix inequalities. A block of size 1 is a scalar inequality.
 */
export interface Sdp {
  readonly sizes: readonly number[];
  readonly C: readonly Entry[];
  readonly A: readonly (readonly Entry[])[];
  readonly b: readonly number[];
}

/** The best iterate. It is a hint: whatever rests on it must be proved in exact arithmetic. */
export interface SdpSolution {
  /** The blocks, each row by row. */
  readonly X: readonly Dense[];
  readonly Z: readonly Dense[];
  readonly y: Float64Array;
  readonly primal: number;
  readonly dual: number;
  /** The largest of the relative gap and residuals. It stays large if either program is infeasible. */
  readonly error: number;
}

export interface SdpOptions {
  /** The `error` at which to stop; 1e-9 by default. */
  readonly tolerance?: number;
  /** Ends the run at the first iterate that is good enough for the caller, and returns that one. */
  readonly enough?: (iterate: SdpSolution) => boolean;
}

const MAX_ITERATIONS = 80;
const MAX_STALLS = 6;

/** The part of one matrix in one block, with both halves written out. */
interface Part {
  readonly index: number;
  readonly places: number[];
  readonly values: number[];
}

/** The linear map from X to the numbers <A_i, X>. */
class Operator {
  private readonly sizes: readonly number[];
  private readonly count: number;
  private readonly parts: Part[][];

  constructor(sizes: readonly number[], matrices: Sdp["A"]) {
    this.sizes = sizes;
    this.count = matrices.length;
    this.parts = sizes.map(() => []);
    matrices.forEach((entries, index) => {
      for (const { block, row, column, value } of entries) {
        const parts = this.parts[block];
        if (parts.at(-1)?.index !== index) parts.push({ index, places: [], values: [] });
        const { places, values } = parts[parts.length - 1];
        places.push(row * sizes[block] + column);
        values.push(value);
        if (row === column) continue;
        places.push(column * sizes[block] + row);
        values.push(value);
      }
    });
  }

  apply(X: readonly Dense[]): Float64Array {
    const result = new Float64Array(this.count);
    this.parts.forEach((parts, k) => {
      for (const part of parts) result[part.index] += inner(part, X[k]);
    });
    return result;
  }

  /** sum y_i A_i */
  adjoint(y: ArrayLike<number>): Dense[] {
    return this.parts.map((parts, k) => {
      const sum = identity(this.sizes[k], 0);
      for (const { index, places, values } of parts) {
        for (let e = 0; e < places.length; e++) sum[places[e]] += y[index] * values[e];
      }
      return sum;
    });
  }

  /** The lower triangle of the matrix of the numbers <A_i, X A_j W>. */
  schur(X: readonly Dense[], W: readonly Dense[]): Dense {
    const M = identity(this.count, 0);
    this.parts.forEach((parts, k) => {
      const n = this.sizes[k];
      const [right, full] = [identity(n, 0), identity(n, 0)];
      const touched = new Uint8Array(n);
      for (let j = 0; j < parts.length; j++) {
        sandwich(X[k], parts[j], W[k], touched, right, full);
        for (let i = j; i < parts.length; i++) M[parts[i].index * this.count + parts[j].index] += inner(parts[i], full);
      }
    });
    return M;
  }
}

function inner({ places, values }: Part, X: Dense): number {
  let sum = 0;
  for (let e = 0; e < places.length; e++) sum += values[e] * X[places[e]];
  return sum;
}

/** Writes `X part W` to `full`. `touched` and `right` are scratch space, zero before and after. */
function sandwich(X: Dense, { places, values }: Part, W: Dense, touched: Uint8Array, right: Dense, full: Dense): void {
  const n = touched.length;
  for (let e = 0; e < places.length; e++) {
    const column = places[e] % n;
    const start = places[e] - column;
    touched[start / n] = 1;
    for (let j = 0; j < n; j++) right[start + j] += values[e] * W[column * n + j];
  }
  full.fill(0);
  for (let row = 0; row < n; row++) {
    if (touched[row] === 0) continue;
    for (let i = 0; i < n; i++) {
      const factor = X[row * n + i];
      for (let j = 0; j < n; j++) full[i * n + j] += factor * right[row * n + j];
    }
    touched[row] = 0;
    right.fill(0, row * n, row * n + n);
  }
}

const total = (X: readonly Dense[], Y: readonly Dense[]): number => X.reduce((sum, x, k) => sum + dot(x, Y[k]), 0);
const moved = (X: readonly Dense[], t: number, D: readonly Dense[]): Dense[] => X.map((x, k) => plus(x, t, D[k]));

/** A step of at most 1 along `D` that keeps `X` positive definite, with room to spare. */
function stepLength(X: readonly Dense[], D: readonly Dense[], sizes: readonly number[]): number {
  const ROOM = 0.92;
  let step = 1 / ROOM;
  sizes.forEach((n, k) => {
    while (step > 1e-8 && !cholesky(plus(X[k], step, D[k]), n)) step *= step > 0.7 ? 0.93 : 0.75;
  });
  return step * ROOM;
}

/**
 * Solves both programs by an infeasible primal-dual interior-point method: the HKM direction with Mehrotra's
 * corrector. The iterates approach the relative interior of the optimal face. Data should be scaled to about 1.
 */
export function* solveSdp(sdp: Sdp, context: Pick<Context, "stopped">, options: SdpOptions = {}): Work<SdpSolution> {
  const { sizes } = sdp;
  const A = new Operator(sizes, sdp.A);
  const b = Float64Array.from(sdp.b);
  const C = new Operator(sizes, [sdp.C]).adjoint([1]);
  const order = sizes.reduce((sum, n) => sum + n, 0);
  const [scaleB, scaleC] = [1 + Math.sqrt(dot(b, b)), 1 + Math.sqrt(total(C, C))];
  let X = sizes.map((n) => identity(n, scaleB));
  let Z = sizes.map((n) => identity(n, scaleC));
  let y: Float64Array = new Float64Array(b.length);
  let best: SdpSolution | undefined;

  for (let iteration = 0, stalls = 0; ; iteration++) {
    const primalResidual = plus(b, -1, A.apply(X));
    const dualResidual = moved(moved(C, -1, Z), -1, A.adjoint(y));
    const [primal, dual, gap] = [total(C, X), dot(b, y), total(X, Z)];
    const error = Math.max(
      Math.sqrt(dot(primalResidual, primalResidual)) / scaleB,
      Math.sqrt(total(dualResidual, dualResidual)) / scaleC,
      gap / (1 + Math.abs(primal) + Math.abs(dual)),
    );
    const iterate = { X, Z, y, primal, dual, error };
    if (error <= (options.tolerance ?? 1e-9) || options.enough?.(iterate)) return iterate;
    stalls = best && best.error < 1e-4 && !(error < 0.8 * best.error) ? stalls + 1 : 0;
    if (!best || error < best.error) best = iterate;
    if (iteration === MAX_ITERATIONS || stalls === MAX_STALLS || context.stopped()) return best;
    yield {};

    const W: Dense[] = [];
    for (const [k, n] of sizes.entries()) {
      const factor = cholesky(Z[k], n);
      if (!factor) return best;
      W.push(invertFactored(factor, n));
    }
    const schur = cholesky(A.schur(X, W), b.length, true);
    if (!schur) return best;
    const scaled = (P: readonly Dense[], Q: readonly Dense[]): Dense[] =>
      sizes.map((n, k) => symmetrize(product(product(P[k], Q[k], n), W[k], n), n));
    const drift = scaled(X, dualResidual);
    // Newton's equations: A(dX) = primalResidual, dZ = dualResidual - A*(dy), dX = target - X dZ W.
    const direction = (target: readonly Dense[], refinements: number) => {
      let dy: Float64Array = new Float64Array(b.length);
      let [dX, dZ] = [moved(target, -1, drift), dualResidual];
      for (let pass = 0; pass <= refinements; pass++) {
        const change = solveFactored(schur, plus(primalResidual, -1, A.apply(dX)));
        const image = A.adjoint(change);
        [dy, dX, dZ] = [plus(dy, 1, change), moved(dX, 1, scaled(X, image)), moved(dZ, -1, image)];
      }
      return { dX, dy, dZ, primalStep: stepLength(X, dX, sizes), dualStep: stepLength(Z, dZ, sizes) };
    };
    const toZero = X.map((x) => x.map((value) => -value));
    const affine = direction(toZero, 0);
    const shrink = total(moved(X, affine.primalStep, affine.dX), moved(Z, affine.dualStep, affine.dZ)) / gap;
    const centre = (Math.min(1, Math.max(shrink * shrink, 0.02)) * gap) / order;
    const step = direction(moved(moved(toZero, centre, W), -1, scaled(affine.dX, affine.dZ)), error < 1e-5 ? 1 : 0);
    X = moved(X, step.primalStep, step.dX);
    Z = moved(Z, step.dualStep, step.dZ);
    y = plus(y, step.dualStep, step.dy);
  }
}
