import type Fraction from "fraction.js";
import { rational } from "../../backends/rational.ts";
import { Reader, Rejection } from "../check/reader.ts";
import { replayRegion } from "../check/region/index.ts";
import type { ExactBox } from "../check/region/signs.ts";
import { exactValue } from "../model/evaluate.ts";
import type { System } from "../model/system.ts";
import type { Context, Proof, Work } from "../model/work.ts";
import { Budget, Stopped } from "./budget.ts";
import {
  commonExpansions,
  type Expansions,
  expansionsAt,
  expansionsNear,
  expansionsText,
  smoothParts,
  usualExpansions,
} from "./expansions.ts";
import type { Attempt, Point } from "./goal.ts";
import { holds, powerOfTwo, simplestIn, widened } from "./numbers.ts";
import { proveRegion, type Task } from "./opening.ts";
import { rationalZero, standingOf, valueAt, type Zero } from "./points.ts";
import { refute, refuteLocally } from "./refute.ts";
import { lastTouching, zeroNear } from "./zeros.ts";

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
/** A box of radius k around a zero reaches 2^-k of the way across the domain. */
const SMALL_RADII = [7, 20];
const MEDIUM_RADII = [3, 6];

class Found extends Error {
  constructor(readonly point: Point) {
    super();
  }
}

interface Bounds {
  /** Holds every point of the system, and is infinite where the declared bounds say as much. */
  readonly outer: ExactBox;
  /** The part of `outer` within the declared bounds. */
  readonly domain: ExactBox;
}

function boundsOf(system: System, within: RegionRequest["within"]): Bounds {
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

function boxAround({ point, angles }: Zero, radius: number, { outer, domain }: Bounds): ExactBox {
  return domain.map(({ lo, hi }, v) => {
    const middle = point[v].add(angles[v].mul(355).div(113));
    const most = middle
      .abs()
      .add(1)
      .mul(lo && hi ? 32 : 8);
    const reach = (lo && hi ? rational.min(hi.sub(lo), most) : most).mul(powerOfTwo(-radius));
    const from = simplestIn({ lo: middle.sub(reach.mul(3).div(2)), hi: middle.sub(reach) });
    const to = simplestIn({ lo: middle.add(reach), hi: middle.add(reach.mul(3).div(2)) });
    return { lo: lo?.gte(from) ? outer[v].lo : from, hi: hi?.lte(to) ? outer[v].hi : to };
  });
}

/** Ways to treat the functions of a system on all of `domain`: as atoms, and then as Taylor polynomials. */
function treatments(task: Task, domain: ExactBox, zero?: Zero): Expansions[] {
  const { system, effort } = task;
  if (smoothParts(system).every(({ isRoot }) => isRoot)) return [new Map()];
  const simple = [rational.one, rational.zero].map((x) =>
    rationalZero(domain.map((side) => (holds(side, x) ? x : simplestIn(side)))),
  );
  const centre = zero ?? lastTouching(task, simple) ?? simple[1];
  const about = (order: number): Expansions => expansionsAt(system, centre, order, false);
  const common = effort > 0 ? [...commonExpansions(system, 2), ...commonExpansions(system, 1)] : [];
  return [
    new Map(),
    about(1),
    about(2),
    usualExpansions(system, 2),
    ...common,
    ...ORDERS.slice(1, 1 + 2 * effort).map(about),
  ];
}

/** Tries every method on `box`, with each of `choices` that is new. */
function* proveAll(task: Task, box: ExactBox, choices: readonly Expansions[], zero?: Zero): Attempt {
  const distinct = [...new Map(choices.map((expansions) => [expansionsText(expansions), expansions])).values()];
  for (const [k, expansions] of distinct.entries()) {
    const approach = { box, conditions: [...task.system.conditions.keys()], expansions, zero };
    const proof = yield* task.budget.relaxed(1 / Math.min(3, distinct.length - k), () =>
      proveRegion(task, approach, refute),
    );
    if (proof) return proof;
  }
  return undefined;
}

/** Where the zero is not known or not isolated: every method, on ever smaller boxes around `near`. */
function* proveBeside(task: Task, bounds: Bounds, near: readonly number[]): Attempt {
  const place = rationalZero(near.map((x) => rational.from(x)));
  const choices = [2, 4].map((order) => expansionsNear(task.system, near, order));
  for (const radius of choices[0].size > 0 ? MEDIUM_RADII : MEDIUM_RADII.slice(0, 1)) {
    const proof = yield* task.budget.attempt(0.7, () => proveAll(task, boxAround(place, radius, bounds), choices));
    if (proof) return proof;
  }
  return undefined;
}

/** A proof on a small box around `zero`, which settles the order of the expansions; then on ever larger ones. */
function* proveAround(task: Task, bounds: Bounds, zero: Zero): Attempt {
  const { system, budget } = task;
  const conditions = [...system.conditions.keys()].filter(
    (k) =>
      k === system.conditions.length - 1 ||
      !valueAt(system, system.conditions[k].expression, zero, budget.spend)?.hi.lt(0),
  );
  const tight = { ...system, conditions: conditions.map((k) => system.conditions[k]) };
  const attempt = (share: number, radius: number, order: number): Attempt => {
    const box = boxAround(zero, radius, bounds);
    const expansions = expansionsAt(tight, zero, order, true);
    return budget.relaxed(share, () => proveRegion(task, { box, conditions, expansions, zero }, refuteLocally));
  };
  const orders = smoothParts(tight).length > 0 ? [0, ...ORDERS] : [0];
  for (const small of SMALL_RADII) {
    for (const order of orders) {
      let best = yield* attempt(orders.length > 1 ? 0.5 : 0.8, small, order);
      if (!best) continue;
      let proved = small;
      for (const higher of order === 0 ? [0] : [order + 2, order]) {
        for (let failed = -1; proved - failed > 1; ) {
          const radius = (failed + proved) >> 1;
          const larger = yield* attempt(0.5, radius, higher);
          [best, failed, proved] = larger ? [larger, failed, radius] : [best, radius, proved];
        }
      }
      return best;
    }
  }
  return undefined;
}

function* search(task: Task, { within, near }: RegionRequest): Attempt {
  const { budget, effort } = task;
  budget.spend(task.system.nodes.length);
  const bounds = boundsOf(task.system, within);
  if (!near) return yield* proveAll(task, bounds.outer, treatments(task, bounds.domain));
  if (!near.every((x) => Math.abs(x) < 1e300)) return undefined;
  const zero = yield* zeroNear(task, near, bounds.domain);
  const local = zero && (yield* budget.attempt(effort > 0 ? 0.6 : 1, () => proveAround(task, bounds, zero)));
  if (local || effort === 0) return local;
  const everywhere = () => proveAll(task, bounds.outer, treatments(task, bounds.domain, zero), zero);
  return (zero && (yield* budget.attempt(0.6, everywhere))) ?? (yield* proveBeside(task, bounds, near));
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
    if (standingOf(system, rationalZero(point), () => {}) === "inside") throw new Found(point);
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
