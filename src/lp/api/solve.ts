import type { Highs } from "highs";
import type { Real } from "../../../backends/arithmetic.ts";
import { job, type RunContext, withCertificateText } from "../../call/job.ts";
import { type RunOptions, settingsOf } from "../../call/options.ts";
import { lpSolverProblem } from "../../formats/linear/lp-solver.ts";
import { refuseOption } from "../../model/call.ts";
import type { Problem } from "../../model/problem.ts";
import type { Result } from "../../model/result.ts";
import { finish } from "../../model/work.ts";
import type { Basis } from "../basis.ts";
import { solveLinear } from "../goal.ts";
import { highsProposer } from "../highs.ts";
import { draftOf, type LinearProgram } from "./arrays.ts";

/** A model of javascript-lp-solver, with one objective and no soft constraints. */
export interface LpSolverModel {
  readonly optimize: string;
  /** `min`, the default, or `max`. */
  readonly opType?: string;
  readonly constraints: Readonly<Record<string, { readonly min?: Real; readonly max?: Real; readonly equal?: Real }>>;
  readonly variables: Readonly<Record<string, Readonly<Record<string, Real | undefined>>>>;
  readonly ints?: Readonly<Record<string, number | boolean>>;
  readonly binaries?: Readonly<Record<string, number | boolean>>;
  readonly unrestricted?: Readonly<Record<string, number | boolean>>;
}

/** The options of `run` that apply to a linear program, and a HiGHS to ask for a first basis. */
export interface LpOptions
  extends Pick<RunOptions, "tolerance" | "timeLimit" | "onProgress" | "method" | "certificate"> {
  /** What the loader of the package `highs` resolves to. It speeds up large sparse models, and is never trusted. */
  readonly highs?: object;
}

/** The `Problem` of a linear program, for `check` and `run`. Bad input throws a `SureboundError` that names the entry. */
export function linearProblem(program: LinearProgram | LpSolverModel): Problem {
  const isModel = typeof program === "object" && program !== null && "optimize" in program;
  return isModel ? lpSolverProblem(program) : draftOf(program).toProblem();
}

export function solveProblem(problem: Problem, options: LpOptions, start?: Basis): Result {
  const settings = settingsOf(options, ["highs"]);
  const highs = options.highs as Highs | undefined;
  if (highs !== undefined && typeof highs?.withModel !== "function") {
    refuseOption("highs", "what the loader of that package resolves to", highs);
  }
  const proposeBasis = highs && !start && settings.method?.name !== "tableau" ? highsProposer(highs) : undefined;
  const solver = (given: Problem, context: RunContext) => solveLinear(given, { ...context, proposeBasis, start });
  return withCertificateText(finish(job(problem, settings, solver)));
}

/**
 * Solves a linear program, with integer variables and interval data if it has them. `lower` and `upper` are proved.
 * Without interval data, an optimum comes with an exact point and an infeasible program with its `conflict`.
 */
export function solveLp(program: LinearProgram | LpSolverModel, options: LpOptions = {}): Result {
  return solveProblem(linearProblem(program), options);
}
