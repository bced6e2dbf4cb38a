import { OPTION_NAMES, type RunOptions } from "../call/options.ts";
import { type Constraints, type Domains, type ProblemOptions, problemFrom } from "../formats/arguments.ts";
import type { Condition, Expression } from "../formats/builder.ts";
import { refuseUnknownOptions } from "../formats/option-names.ts";
import type { Result } from "../model/result.ts";
import { run } from "./run.ts";

/** The constraints of a problem, and how to solve it. */
export interface CallOptions extends ProblemOptions, RunOptions {}

function ask(...[kind, subject, domains, options]: Required<Parameters<typeof problemFrom>>): Result {
  const problem = problemFrom(kind, subject, domains, options);
  const { subjectTo: _subjectTo, integers: _integers, guess: _guess, ...rest } = options;
  refuseUnknownOptions(options, [...OPTION_NAMES, "subjectTo", "integers", "guess"]);
  return run(problem, rest);
}

/** The global minimum lies in `[lower, upper]`, and `point` is proved to hold a feasible point. */
export function minimize(objective: string | Expression, domains: Domains, options: CallOptions = {}): Result {
  return ask("minimize", objective, domains, options);
}

/** The global maximum lies in `[lower, upper]`, and `point` is proved to hold a feasible point. */
export function maximize(objective: string | Expression, domains: Domains, options: CallOptions = {}): Result {
  return ask("maximize", objective, domains, options);
}

/** Every value of the expression at a feasible point lies in `[lower, upper]`. */
export function range(expression: string | Expression, domains: Domains, options: CallOptions = {}): Result {
  return ask("range", expression, domains, options);
}

/** `proved`: the claim is defined and true at every feasible point. `refuted`: `point` holds one where it is not. */
export function prove(claim: string | Condition, domains: Domains, options: CallOptions = {}): Result {
  return ask("prove", claim, domains, options);
}

/** No solution of the constraints lies outside `solutions`, and each `unique` box holds exactly one. */
export function solve(constraints: Constraints, domains: Domains, options: CallOptions = {}): Result {
  return ask("solve", constraints, domains, options);
}
