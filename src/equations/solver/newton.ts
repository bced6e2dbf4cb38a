import type { Work } from "../../model/work.ts";
import { largest } from "../terms/points.ts";
import type { Session } from "./session.ts";

/** The inverse of a Jacobian: what to subtract from the unknowns to remove a residual. */
export type Linearization = (residual: Float64Array) => Float64Array;

export interface NewtonSystem {
  readonly linear: boolean;
  residual(x: Float64Array): Float64Array;
  /** Undefined where the Jacobian is singular or not finite. */
  linearize(x: Float64Array): Work<Linearization | undefined>;
  /** What each entry of a correction is multiplied by to measure it. */
  weights(x: Float64Array): Float64Array;
}

export type NewtonFailure = "undefined" | "singular" | "diverged";

export interface Root {
  readonly x: Float64Array;
  /** The size of the correction at which rounding errors stopped the iteration. */
  readonly noise: number;
  /** The last linearization, and the residual at the start. */
  readonly inverse: Linearization;
  readonly firstResidual: Float64Array;
}

const ROUNDING = 2 ** -51;
/** A correction below this that no longer shrinks is rounding error: with an old Jacobian, and with a fresh one. */
const NOISE = { stale: 1e-11, fresh: 1e-7 };
const SMALLEST_DAMPING = 1e-4;

function norm(correction: Float64Array, weights: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < correction.length; i++) sum += weights[i] === 0 ? 0 : (weights[i] * correction[i]) ** 2;
  return Math.sqrt(sum);
}

function moved(x: Float64Array, correction: Float64Array, damping: number): Float64Array {
  const out = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) out[i] = x[i] - damping * correction[i];
  return out;
}

/**
 * Damped Newton with Deuflhard's natural monotonicity test: a step is taken when the next correction, by the same
 * Jacobian, is smaller. A Jacobian is kept for as long as the corrections shrink fast.
 */
export function* newton(
  session: Session,
  system: NewtonSystem,
  start: Float64Array,
  maxJacobians: number,
): Work<Root | NewtonFailure> {
  let x = start;
  let residual = system.residual(x);
  const firstResidual = residual;
  if (!(largest(residual) < Infinity)) return "undefined";
  const fast = x.length > 150 ? 0.2 : 0.01;
  let damping = 1;
  for (let count = 0; count < maxJacobians; count++) {
    session.count("newtonSteps");
    const inverse = yield* system.linearize(x);
    if (inverse === undefined) return count === 0 ? "singular" : "diverged";
    const weights = system.weights(x);
    let correction = inverse(residual);
    damping = Math.min(1, 4 * damping);
    for (let fresh = true; ; ) {
      session.check();
      yield {};
      const size = norm(correction, weights);
      if (!(size < Infinity)) return "singular";
      if (size < NOISE.fresh) damping = 1;
      const trial = moved(x, correction, damping);
      if (size <= ROUNDING) return { x: trial, noise: 0, inverse, firstResidual };
      const trialResidual = system.residual(trial);
      const next = inverse(trialResidual);
      const ratio = norm(next, weights) / size;
      const noise = system.linear || size < (fresh ? NOISE.fresh : NOISE.stale);
      if (noise && ratio > 0.6) return { x: ratio < 1 ? trial : x, noise: size, inverse, firstResidual };
      if (ratio <= 1 - damping / 4) {
        [x, residual, correction, fresh] = [trial, trialResidual, next, false];
        if (damping === 1 && ratio * ratio * size < ROUNDING / 8)
          return { x: moved(x, next, 1), noise: 0, inverse, firstResidual };
        if (damping < 1 || (ratio > fast && !system.linear && size >= NOISE.stale)) break;
      } else if (!fresh) break;
      else {
        damping /= ratio < 4 ? 2 : 4;
        if (damping < SMALLEST_DAMPING) return "diverged";
      }
    }
  }
  return "diverged";
}
