// What every long library call shares: its options, its clock and its reports of progress.
import type Fraction from "fraction.js";
import type { Real } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import { rational } from "../../backends/rational.ts";
import { Clock } from "./clock.ts";
import type { Stats } from "./result.ts";
import type { Context, Progress, Work } from "./work.ts";

const DEFAULT_TOLERANCE = 1e-8;
const PROGRESS_SECONDS = 0.1;

/** What is proved so far, after `seconds` of solving and `boxes` boxes. */
export interface RunProgress extends Progress {
  readonly seconds: number;
  readonly boxes?: number;
}

/** How hard to work. None of these makes a reported bound less than rigorous. */
export interface EffortOptions {
  /** Stop at `upper - lower <= tolerance * max(1, abs(value))`. The default is 1e-8; 0 asks for an LP's exact optimum. */
  readonly tolerance?: Real;
  /** Seconds. Then the status is `unknown`, with the bounds proved so far. */
  readonly timeLimit?: number;
  /** Called about ten times a second. */
  readonly onProgress?: (progress: RunProgress) => void;
}

/** `EffortOptions`, checked and with the defaults filled in. */
export interface Effort extends Pick<EffortOptions, "onProgress"> {
  readonly tolerance: number;
  readonly timeLimit: number;
}

/** What the caller's surroundings add to a run. */
export interface Host extends Pick<Context, "spool"> {
  /** Why to stop before the time limit, or undefined to go on. */
  interrupted?(): string | undefined;
  /** Sees the progress at every pause, where `onProgress` sees it only now and then. */
  observe?(progress: RunProgress): void;
}

export function refuseOption(what: string, expected: string, value: unknown): never {
  const shown = typeof value === "string" ? JSON.stringify(value) : String(value);
  throw new SureboundError("usage", `${what} must be ${expected}, not ${shown.slice(0, 60)}`);
}

export function exactOption(what: string, value: Real): Fraction {
  try {
    return rational.from(value);
  } catch (error) {
    if (error instanceof SureboundError && error.code === "limit") throw error;
    return refuseOption(what, "a finite number", value);
  }
}

function toleranceOf(value: Real): number {
  const tolerance = rational.approximate(exactOption("the tolerance", value));
  if (tolerance < 0) refuseOption("the tolerance", "0 or more", value);
  if (tolerance === Infinity) refuseOption("the tolerance", "a finite number", value);
  return tolerance;
}

export function effortOf(options: EffortOptions): Effort {
  if (typeof options !== "object" || options === null) refuseOption("the options", "an object", options);
  const { tolerance, timeLimit = Infinity, onProgress } = options;
  if (typeof timeLimit !== "number" || !(timeLimit >= 0))
    refuseOption("the time limit", "0 or more seconds", timeLimit);
  if (onProgress !== undefined && typeof onProgress !== "function")
    refuseOption("onProgress", "a function", onProgress);
  return { tolerance: tolerance === undefined ? DEFAULT_TOLERANCE : toleranceOf(tolerance), timeLimit, onProgress };
}

/** Gives `start` a context that stops at the time limit and asks for no certificate, and reports its progress. */
export function* supervised<T>(
  { tolerance, timeLimit, onProgress }: Effort,
  start: (context: Context) => Work<T>,
  host: Host = {},
): Work<{ value: T; stats: Stats }> {
  const clock = new Clock(timeLimit);
  const counts: Record<string, number> = {};
  const stopped = (): string | undefined => host.interrupted?.() ?? clock.expired();
  const work = start({ tolerance, certify: false, counts, stopped, spool: host.spool });
  let reported = 0;
  let proved: Progress | undefined;
  let step = work.next();
  for (; !step.done; step = work.next()) {
    proved = step.value.progress ?? proved;
    if (onProgress || host.observe) {
      const progress = { ...proved, seconds: clock.seconds(), boxes: counts.boxes };
      host.observe?.(progress);
      if (progress.seconds - reported >= PROGRESS_SECONDS) {
        reported = progress.seconds;
        onProgress?.(progress);
      }
    }
    yield step.value;
  }
  return { value: step.value, stats: { seconds: clock.seconds(), ...counts } };
}
