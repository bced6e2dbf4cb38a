import type Fraction from "fraction.js";
import { float } from "../../backends/float.ts";
import { rational } from "../../backends/rational.ts";
import { Reader, Rejection } from "../check/reader.ts";
import { replayRegion } from "../check/region/index.ts";
import type { ExactBox } from "../check/region/signs.ts";
import { evaluate, exactValue } from "../model/evaluate.ts";
import type { System } from "../model/system.ts";
import type { Context, Proof, Work } from "../model/work.ts";
import { Budget, Stopped } from "./budget.ts";
import type { Attempt, Point } from "./goal.ts";
import { holds, powerOfTwo, simplestIn, widened } from "./numbers.ts";
import { proveRegion, smoothParts, type Task } from "./opening.ts";
import { roundedCoordinate, roundings, standingOf } from "./points.ts";
import { polished } from "./polish.ts";
import { refute, refuteLocally } from "./refute.ts";

export interface RegionRequest {
  /** A box that holds every point of the system. */
  readonly within: readonly (readonly [number, number])[];
  /** Where a search is stuck. Without it, all of `within` is tried. */
  readonly near?: readonly number[];
  /** 0 allows milliseconds, 1 tenths of a second, 2 seconds. Work is counted, not timed. */
  readonly effort: number;
}

export type Region =
  | { readonly status: "empty"; readonly box: ExactBox; readonly proof: Proof }
  | { readonly status: "point"; readonly point: Fraction[] };

const BUDGETS = [3e4, 4e5, 6e6];
const MAX_VARIABLES = 64;
const ORDERS = [2, 3, 4, 5, 6, 8, 10];
/** Boxes around a zero reach 2^-k of the way across the domain, for these k. */
const RADII = [0, 1, 2, 3, 5, 8, 12];
const SMALL_RADII = [7, 20];

class Found extends Error {
  constructor(readonly point: Point) {
    super();
  }
}

/** `outer` holds `within`, and is infinite where the declared bounds say as much. `domain` is the rest of it. */
function boxesOf(system: System, within: RegionRequest["within"]): { outer: ExactBox; domain: ExactBox } {
  const sides = system.variables.map(({ lower, upper }, v) => {
    const [lo, hi] = [lower, upper].map((end) => (end === undefined ? end : exactValue(system.nodes, end)));
    const [from, to] = within[v].map((end) => (Number.isFinite(end) ? rational.from(end) : undefined));
    const wide = widened({ lo: from, hi: to });
    const outer = {
      lo: lo && !wide.lo?.gt(lo) ? undefined : wide.lo,
      hi: hi && !wide.hi?.lt(hi) ? undefined : wide.hi,
    };
    return { outer, domain: { lo: outer.lo ?? lo, hi: outer.hi ?? hi } };
  });
  return { outer: sides.map(({ outer }) => outer), domain: sides.map(({ domain }) => domain) };
}

/** The last of `candidates` at which the system touches. It offers those that are points of the system. */
function lastTouching(task: Task, candidates: readonly Point[]): Point | undefined {
  return candidates
    .filter((point) => {
      const standing = standingOf(task.system, point, task.budget.spend);
      if (standing === "inside") throw new Found(point);
      return standing === "touching";
    })
    .at(-1);
}

/** The rational zero beside `near`. On a curve of zeros, one coordinate after another is made simple. */
function* zeroNear(task: Task, near: readonly number[], domain: ExactBox): Work<Point | undefined> {
  const { system, budget } = task;
  const rough = lastTouching(task, roundings(near, domain));
  const distance = (point: Point): number =>
    Math.max(...point.map((x, v) => Math.abs(rational.approximate(x) - near[v])));
  if (rough && distance(rough) < 1e-3) return rough;
  const fine = yield* budget.attempt(0.5, function* () {
    let x = near;
    const atEnd = (v: number): boolean =>
      [domain[v].lo, domain[v].hi].some((end) => end && Math.abs(rational.approximate(end) - x[v]) < 1e-7);
    for (const free = [...near.keys()].filter((v) => !atEnd(v)); free.length > 0; ) {
      const better = polished(system, x, free, budget.spend).filter((point) => point.every(Number.isFinite));
      const zero = lastTouching(
        task,
        better.toReversed().flatMap((point) => roundings(point, domain)),
      );
      if (zero && !(rough && distance(rough) < distance(zero))) return zero;
      if (task.effort === 0) break;
      const v = free.shift() as number;
      x = (better[0] ?? x).with(v, rational.approximate(roundedCoordinate(x[v], domain[v], 4)));
      yield* budget.pause();
    }
    return undefined;
  });
  return fine ?? rough;
}

/** The simplest point beside `near` at which the last condition is all but 0: a flat minimum against a close level. */
function nearMiss({ system }: Task, near: readonly number[], domain: ExactBox): Point | undefined {
  const last = system.conditions[system.conditions.length - 1].expression;
  return roundings(near, domain)
    .slice(0, 5)
    .find((point) => {
      const value = exactValue(system.nodes, last, point);
      const [here] = evaluate(float, system.nodes, [last], near);
      return value?.gt(0) && value.lt(powerOfTwo(-20)) && rational.approximate(value) <= here + 1e-14;
    });
}

function* proveAll(task: Task, box: ExactBox, domain: ExactBox, zero?: Point): Attempt {
  const { system, budget, effort } = task;
  const transcendental = smoothParts(system).some(({ root }) => !root);
  const simple = [rational.one, rational.zero].map((x) =>
    domain.map((side) => (holds(side, x) ? x : simplestIn(side))),
  );
  const centre = zero ?? (transcendental ? lastTouching(task, simple) : undefined) ?? simple[1];
  const orders = transcendental ? [0, 1, ...ORDERS.slice(0, 1 + 2 * effort)] : [0];
  for (const [k, order] of orders.entries()) {
    const approach = { box, order, centre, touching: zero !== undefined };
    const proof = yield* budget.relaxed(1 / Math.min(3, orders.length - k), () => proveRegion(task, approach, refute));
    if (proof) return proof;
  }
  return undefined;
}

/** A proof on a small box around `zero`, which settles the order of the expansions; then on the largest that works. */
function* proveAround(task: Task, outer: ExactBox, domain: ExactBox, zero: Point): Attempt {
  const { budget } = task;
  const attempt = (share: number, radius: number, order: number): Attempt => {
    const box = domain.map(({ lo, hi }, v) => {
      const width = lo && hi ? hi.sub(lo) : zero[v].abs().add(8);
      const reach = simplestIn({
        lo: width.mul(powerOfTwo(-radius)),
        hi: width.mul(powerOfTwo(-radius)).mul(3).div(2),
      });
      const [from, to] = [zero[v].sub(reach), zero[v].add(reach)];
      return { lo: lo?.gte(from) ? outer[v].lo : from, hi: hi?.lte(to) ? outer[v].hi : to };
    });
    return budget.relaxed(share, () => proveRegion(task, { box, order, centre: zero, touching: true }, refuteLocally));
  };
  const orders = smoothParts(task.system).length > 0 ? [0, ...ORDERS] : [0];
  for (const small of SMALL_RADII) {
    for (const order of orders) {
      const sure = yield* attempt(orders.length > 1 ? 0.4 : 0.7, small, order);
      if (!sure) continue;
      for (const radius of RADII.filter((k) => k < small)) {
        const larger = yield* attempt(0.3, radius, order === 0 ? 0 : order + 1);
        if (larger) return larger;
      }
      return sure;
    }
  }
  return undefined;
}

function* search(task: Task, { within, near }: RegionRequest): Attempt {
  const { outer, domain } = boxesOf(task.system, within);
  if (!near) return yield* proveAll(task, outer, domain);
  if (!near.every(Number.isFinite)) return undefined;
  const zero = (yield* zeroNear(task, near, domain)) ?? nearMiss(task, near, domain);
  if (!zero?.every((x, v) => holds(domain[v], x))) return undefined;
  const local = yield* task.budget.attempt(0.6, () => proveAround(task, outer, domain, zero));
  return local ?? (task.effort > 0 ? yield* proveAll(task, outer, domain, zero) : undefined);
}

/**
 * A box in which `system` has no point, or an exact point of it; undefined if neither is found. The checker replays
 * each proof before it is returned, so no answer rests on the search.
 */
export function* excludeRegion(system: System, request: RegionRequest, context: Context): Work<Region | undefined> {
  if (system.variables.length > MAX_VARIABLES || system.conditions.length === 0) return undefined;
  const { effort } = request;
  const budget = new Budget(BUDGETS[effort], context);
  const offer = (point: Point): void => {
    if (standingOf(system, point, () => {}) === "inside") throw new Found(point);
  };
  try {
    const proof = yield* budget.relaxed(1, () => search({ system, budget, effort, offer }, request));
    if (proof === undefined) return undefined;
    const box = yield* replayRegion(system, new Reader([proof]));
    context.counts.regions = (context.counts.regions ?? 0) + 1;
    return { status: "empty", box, proof };
  } catch (error) {
    if (error instanceof Found) return { status: "point", point: [...error.point] };
    if (error instanceof Stopped || error instanceof Rejection) return undefined;
    throw error;
  }
}
