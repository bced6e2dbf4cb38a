import { job } from "../call/job.ts";
import { type RunOptions, settingsOf } from "../call/options.ts";
import { refuseUnknownOptions } from "../formats/option-names.ts";
import { parseSb } from "../formats/sb/parse.ts";
import { refuseOption } from "../model/call.ts";
import type { Problem } from "../model/problem.ts";
import type { Bounds, FunctionValue, Stats } from "../model/result.ts";
import { finish } from "../model/work.ts";
import type { Approximation } from "./approximation.ts";
import { type ApproximateFunction, approximateFunction, type EnclosedFunction, enclosedFunction } from "./function.ts";
import { solveForFunctions } from "./goal.ts";
import { solveByMethod } from "./papers/goal.ts";

export {
  equispacedIntegral,
  equispacedWeights,
  generalizedBernstein,
  generalizedBezier,
} from "./papers/generalized-bernstein.ts";
export type { ApproximateFunction, EnclosedFunction };

const OPTION_NAMES = ["tolerance", "timeLimit", "onProgress", "backend", "method", "degree", "at"] as const;

/** How to solve. The tolerance is the target for the estimated error, relative to values that are over 1. */
export type EquationOptions = Pick<RunOptions, (typeof OPTION_NAMES)[number]>;

/** The fields of the result of `run`, and the unknown functions by name. */
export type EquationResult = {
  /** The values at the points of the option `at`, in their order. */
  values?: Record<string, FunctionValue>[];
  /** A proved bound on the residual of the equations, in the maximum norm. */
  residualBound?: number;
  stats: Stats;
} & (
  | ({
      status: "enclosed";
      /** A true solution is proved to lie within this of `functions`, on the whole domain. */
      errorBound: number;
      functions: Record<string, EnclosedFunction>;
    } & Partial<Bounds>)
  | {
      status: "approximate";
      reason: string;
      /** The computed value of the objective, if there is one. */
      approximate?: number;
      functions: Record<string, ApproximateFunction>;
    }
  | { status: "unknown"; reason: string; functions?: undefined }
);

/**
 * Solves integral, differential and fractional equations, or an optimal control problem, given as `.sb` text or as a
 * parsed problem. Only the status `enclosed` proves that a solution exists. Bad input throws a `SureboundError`.
 */
export function solveEquations(input: string | Problem, options: EquationOptions = {}): EquationResult {
  const settings = settingsOf(options);
  refuseUnknownOptions(options, OPTION_NAMES);
  const problem = typeof input === "string" ? parseSb(input) : input;
  if (!Array.isArray(problem?.nodes)) refuseOption("the problem", "text or the result of parse", input);
  let found: Approximation | undefined;
  const { result } = finish(
    job(problem, settings, function* (_, context) {
      const { answer, approximation } = yield* (context.method ? solveByMethod : solveForFunctions)(problem, context);
      found = approximation;
      return { answer };
    }),
  );
  const [approximation, { errorBound }] = [found, result];
  if (approximation === undefined) return result as EquationResult;
  const functions = (problem.unknowns ?? []).map(({ name }, unknown) => [
    name,
    errorBound === undefined
      ? approximateFunction(problem, approximation, unknown)
      : enclosedFunction(problem, approximation, errorBound, unknown),
  ]);
  return { ...result, functions: Object.fromEntries(functions) } as EquationResult;
}
