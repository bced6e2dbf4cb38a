import { job, withCertificateText } from "../call/job.ts";
import { type RunOptions, settingsOf } from "../call/options.ts";
import type { Problem } from "../model/problem.ts";
import type { Result } from "../model/result.ts";
import { finish } from "../model/work.ts";
import { solverOf } from "./solvers.ts";

/**
 * Answers a problem's goal. Under every status but `approximate`, `lower` is never above the truth and `upper` never
 * below it; what could not be established ends `unknown`, with a reason. Bad input throws a `SureboundError`.
 */
export function run(problem: Problem, options: RunOptions = {}): Result {
  const settings = settingsOf(options);
  return withCertificateText(finish(job(problem, settings, solverOf(problem, settings.method))));
}
