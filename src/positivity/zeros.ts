// From the floating-point place where a search is stuck to the exact zero beside it.
import type Fraction from "fraction.js";
import { float } from "../../backends/float.ts";
import { rational } from "../../backends/rational.ts";
import type { ExactBox, Side } from "../check/region/signs.ts";
import { evaluate, exactValue } from "../model/evaluate.ts";
import type { Work } from "../model/work.ts";
import type { Point } from "./goal.ts";
import { holds, powerOfTwo, simplestNear } from "./numbers.ts";
import type { Task } from "./opening.ts";
import { coordinatesOf, rationalZero, standingOf, type Zero } from "./points.ts";
import { polished } from "./polish.ts";

const TOLERANCE_BITS = [1, 3, 5, 7, 10, 13, 16, 20, 24, 29, 34, 40, 46];
const CLOSE = 1e-3;
const { approximate } = rational;

/** The simplest rational within about 2^-bits of x; an end of the side that is much nearer counts as simpler. */
function rounded(x: number, side: Side, bits: number): Fraction {
  const simplest = simplestNear(x, 2 ** -bits * Math.max(1, Math.abs(x)));
  const distance = (y: Fraction): number => Math.abs(approximate(y) - x);
  const [end] = [side.lo, side.hi].filter((at) => at !== undefined).sort((a, b) => distance(a) - distance(b));
  return end && (!holds(side, simplest) || distance(end) < distance(simplest) / 2) ? end : simplest;
}

/** Rational points near `x`, from the simplest to the nearest. */
function roundings(x: readonly number[], box: ExactBox): Point[] {
  const points = TOLERANCE_BITS.map((bits) => x.map((value, v) => rounded(value, box[v], bits)));
  return points.filter((point, k) => k === 0 || point.some((value, v) => !value.equals(points[k - 1][v])));
}

/** Points near `x` in which some coordinates are multiples of pi / 12. */
function angleRoundings(x: readonly number[], box: ExactBox): Zero[] {
  const angles = x.map((value) => {
    const twelfths = Math.round((value * 12) / Math.PI);
    const fits = Math.abs(value) < 1e6 && Math.abs(value - (twelfths * Math.PI) / 12) < 0.02;
    return rational.from(fits ? twelfths : 0).div(12);
  });
  const rest = (bits: number): Point =>
    x.map((value, v) => (angles[v].n === 0n ? rounded(value, box[v], bits) : rational.zero));
  return angles.some(({ n }) => n !== 0n) ? [5, 13].map((bits) => ({ point: rest(bits), angles })) : [];
}

/** The last of `candidates` at which the system touches. One that is a point of the system is offered. */
export function lastTouching({ system, budget, offer }: Task, candidates: readonly Zero[]): Zero | undefined {
  const touching = candidates.filter((zero) => {
    const standing = standingOf(system, zero, budget.spend);
    if (standing === "inside") offer(zero.point);
    return standing === "touching";
  });
  return touching.at(-1);
}

/** Polishes `near` and rounds it. On a curve of zeros, one coordinate after another is made simple first. */
function* polishedZero(task: Task, near: readonly number[], domain: ExactBox): Work<Zero | undefined> {
  const { system, budget } = task;
  const atEnd = (v: number): boolean =>
    [domain[v].lo, domain[v].hi].some((end) => end && Math.abs(approximate(end) - near[v]) < 1e-7);
  let x = near;
  for (const free = [...near.keys()].filter((v) => !atEnd(v)); free.length > 0; ) {
    const better = polished(system, x, free, budget.spend).filter((point) =>
      point.every((value) => Math.abs(value) < 1e300),
    );
    const zero = lastTouching(
      task,
      better.toReversed().flatMap((point) => roundings(point, domain).map(rationalZero)),
    );
    if (zero || task.effort === 0) return zero;
    const v = free.shift() as number;
    x = (better[0] ?? x).with(v, approximate(rounded(x[v], domain[v], 4)));
    yield* budget.pause();
  }
  return undefined;
}

/** A simple point beside `near` at which the last condition all but holds: a flat minimum just above its level. */
function nearMiss({ system }: Task, near: readonly number[], domain: ExactBox): Zero | undefined {
  const last = system.conditions[system.conditions.length - 1].expression;
  const [here] = evaluate(float, system.nodes, [last], near);
  const point = roundings(near, domain)
    .slice(0, 5)
    .find((candidate) => {
      const value = exactValue(system.nodes, last, candidate);
      return value?.gt(0) && value.lt(powerOfTwo(-20)) && approximate(value) <= here + 1e-14;
    });
  return point && rationalZero(point);
}

/** The zero of the system that is nearest to `near`, of those whose coordinates are rational or simple angles. */
export function* zeroNear(task: Task, near: readonly number[], domain: ExactBox): Work<Zero | undefined> {
  const distance = (zero?: Zero): number =>
    zero ? Math.max(...coordinatesOf(zero).map((x, v) => Math.abs(x - near[v]))) : Infinity;
  const nearer = (a?: Zero, b?: Zero): Zero | undefined => (distance(b) < distance(a) ? b : a);
  let best = lastTouching(task, roundings(near, domain).map(rationalZero));
  const periodic = task.system.nodes.some(({ op }) => op === "pi" || op === "sin" || op === "cos");
  if (distance(best) > CLOSE && periodic) best = nearer(best, lastTouching(task, angleRoundings(near, domain)));
  if (distance(best) > CLOSE)
    best = nearer(best, yield* task.budget.attempt(0.5, () => polishedZero(task, near, domain)));
  return best ?? nearMiss(task, near, domain);
}
