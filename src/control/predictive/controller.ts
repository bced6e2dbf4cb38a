import type { Real } from "../../../backends/arithmetic.ts";
import { SureboundError } from "../../../backends/error.ts";
import { subUp } from "../../../backends/rounding.ts";
import { entriesOf } from "../../formats/arguments.ts";
import { refuseUnknownOptions } from "../../formats/option-names.ts";
import { didYouMean, quote } from "../../formats/suggest.ts";
import { effortOf, refuseOption } from "../../model/call.ts";
import { Clock } from "../../model/clock.ts";
import type { Bounds, Stats } from "../../model/result.ts";
import { MODEL_FIELDS, type PredictiveModel, unroll } from "./model.ts";
import { Planner } from "./planner.ts";

/** How hard a step works. Given to the controller they are its defaults. */
export interface StepOptions {
  /** A step ends at `gap <= tolerance * max(1, abs(upper))`. The default is 1e-8. */
  readonly tolerance?: Real;
  /** Seconds for one step. The first local search is always finished, so that there is a move to return. */
  readonly timeLimit?: number;
}

/** A value for each input, by name. */
export type Move = Record<string, number>;

/**
 * No feasible plan costs less than `lower`. `plan` is feasible and costs at most `upper`, so it is within `gap` of the
 * best. If constraints are equations, that holds of a plan within a few rounding errors of it. `move` is its first move.
 */
export type ControlStep = Bounds & { gap: number; stats: Stats } & (
    | { status: "optimal"; move: Move; plan: Move[] }
    | { status: "unknown"; reason: string; move?: Move; plan?: Move[] }
    | { status: "infeasible"; move?: undefined; plan?: undefined }
  );

/** A nonlinear model predictive controller. It remembers its last plan, as the next step's first guess. */
export interface PredictiveController {
  /** Plans from these values of all states and parameters, each taken as exactly the double that it is. */
  step(present: Readonly<Record<string, number>>, options?: StepOptions): ControlStep;
  /** Forgets the last plan. */
  reset(): void;
}

const REHEARSAL = 0.01;
const STEP_OPTIONS = ["tolerance", "timeLimit"];

function valuesOf(present: Readonly<Record<string, number>>, names: readonly string[]): number[] {
  const values = new Map(entriesOf(present, "the state", "{ x: 0.5 }"));
  for (const name of values.keys()) {
    if (!names.includes(name))
      throw new SureboundError("name", `${quote(name)} is no state or parameter${didYouMean(name, names)}`);
  }
  return names.map((name) => {
    const value = values.get(name);
    return typeof value === "number" && Number.isFinite(value)
      ? value
      : refuseOption(`the value of ${quote(name)}`, "a finite number", value);
  });
}

/** Builds a controller whose every step comes with a proved bound on how far its plan is from the global optimum. */
export function predictiveController(model: PredictiveModel, options: StepOptions = {}): PredictiveController {
  if (typeof model !== "object" || model === null) refuseOption("the model", "an object", model);
  refuseUnknownOptions(model, MODEL_FIELDS);
  const usual = effortOf(options);
  refuseUnknownOptions(options, STEP_OPTIONS);
  const { system, inputs, given } = unroll(model);
  const { horizon } = model;
  const planner = new Planner(system, horizon * inputs.length);
  // A first box from a made-up state has the code compiled and the search's tables built before any step is timed.
  let looks = 0;
  planner.plan(
    given.map(() => REHEARSAL),
    undefined,
    0,
    () => (looks++ < 2 ? undefined : "rehearsed"),
  );
  let guess: number[] | undefined;

  function step(present: Readonly<Record<string, number>>, own: StepOptions = {}): ControlStep {
    const asked = effortOf(own);
    refuseUnknownOptions(own, STEP_OPTIONS);
    const clock = new Clock(own.timeLimit ?? usual.timeLimit);
    const { tolerance } = own.tolerance === undefined ? usual : asked;
    const { moves, lower, upper, boxes, reason } = planner.plan(valuesOf(present, given), guess, tolerance, () =>
      clock.expired(),
    );
    guess = moves && [...moves.subarray(inputs.length), ...moves.subarray(-inputs.length)];
    const moveAt = (k: number): Move =>
      Object.fromEntries(inputs.map((name, i) => [name, (moves as Float64Array)[k * inputs.length + i]]));
    const planned = moves && { move: moveAt(0), plan: Array.from({ length: horizon }, (_, k) => moveAt(k)) };
    const gap = moves && lower > -Infinity ? subUp(upper, lower) : Infinity;
    const shown = { lower, upper, gap, stats: { seconds: clock.seconds(), boxes } };
    if (reason !== undefined) return { status: "unknown", reason, ...planned, ...shown };
    return planned ? { status: "optimal", ...planned, ...shown } : { status: "infeasible", ...shown };
  }

  return {
    step,
    reset: () => {
      guess = undefined;
    },
  };
}
