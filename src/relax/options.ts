import { refuseUnknownOptions } from "../formats/option-names.ts";
import { type EffortOptions, effortOf } from "../model/call.ts";
import { Clock } from "../model/clock.ts";
import type { Progress } from "../model/work.ts";
import type { PolynomialConstraint } from "./constraints.ts";

/** When the time is over, a relaxation returns what it has proved so far, which is weaker but still true. */
export type TimeOptions = Pick<EffortOptions, "timeLimit" | "onProgress">;

/** What every bound from a linear relaxation accepts. */
export interface RelaxationOptions<T> extends TimeOptions {
  /** The bound holds for the points of the box that meet these. */
  readonly subjectTo?: readonly PolynomialConstraint<T>[];
}

/** Reports progress now and then, and says whether the time is over. */
export type Watch = (progress?: Progress) => boolean;

const PROGRESS_SECONDS = 0.1;

/** Checks `options`, which may also have the keys in `names`, and starts the clock. */
export function startWatch(options: TimeOptions, names: readonly string[]): Watch {
  const { timeLimit, onProgress } = effortOf(options);
  refuseUnknownOptions(options, ["timeLimit", "onProgress", ...names]);
  const clock = new Clock(timeLimit);
  let reported = 0;
  return (progress) => {
    if (onProgress && clock.seconds() - reported >= PROGRESS_SECONDS) {
      reported = clock.seconds();
      onProgress({ ...progress, seconds: reported });
    }
    return clock.expired() !== undefined;
  };
}
