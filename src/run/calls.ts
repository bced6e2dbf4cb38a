import { type Domains, type ProblemOptions, problemFrom } from "../formats/arguments.ts";
import type { Condition, Expression } from "../formats/builder.ts";
import type { Result } from "../model/result.ts";
import type { RunOptions } from "./options.ts";
import { run } from "./run.ts";

/** The constraints of a problem, and how to solve it. */
export interface CallOptions extends ProblemOptions, RunOptions {}

/** The global minimum lies in `[lower, upper]`, and `point` is proved to hold a feasible point. */
export function minimize(objective: string | Expression, domains: Domains, options: CallOptions = {}): Result {
  return run(problemFrom("minimize", objective, domains, options), options);
}

/** The global maximum lies in `[lower, upper]`, and `point` is proved to hold a feasible point. */
export function maximize(objective: string | Expression, domains: Domains, options: CallOptions = {}): Result {
  return run(problemFrom("maximize", objective, domains, options), options);
}

/** Every value of the expression at a feasible point lies in `[lower, upper]`. */
export function range(expression: string | Expression, domains: Domains, options: CallOptions = {}): Result {
  return run(problemFrom("range", expression, domains, options), options);
}

/** `proved`: the claim is defined and true at every feasible point. `refuted`: `point` holds one where it is not. */
export function prove(claim: string | Condition, domains: Domains, options: CallOptions = {}): Result {
  return run(problemFrom("prove", claim, domains, options), options);
}

/** No solution of the constraints lies outside `solutions`, and each `unique` box holds exactly one. */
export function solve(
  constraints: string | Condition | readonly (string | Condition)[],
  domains: Domains,
  options: CallOptions = {},
): Result {
  return run(problemFrom("solve", constraints, domains, options), options);
}
