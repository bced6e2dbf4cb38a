import { job, withCertificateText } from "../call/job.ts";
import { type RunOptions, settingsOf } from "../call/options.ts";
import type { Domains, ProblemOptions } from "../formats/arguments.ts";
import type { Operand } from "../formats/builder.ts";
import { refuseUnknownOptions } from "../formats/option-names.ts";
import { refuseOption } from "../model/call.ts";
import { LIMITS } from "../model/limits.ts";
import type { Goal, Problem } from "../model/problem.ts";
import type { Result } from "../model/result.ts";
import { finish } from "../model/work.ts";
import { solveControl } from "./goal.ts";
import { type LinearDynamics, type MatrixInput, type Rates, Statement } from "./problems.ts";

const RUN_OPTIONS = ["tolerance", "timeLimit", "onProgress", "method", "certificate"] as const;
const PROBLEM_OPTIONS = ["subjectTo", "integers"] as const;

/** Constraints on the variables, and how to solve. */
export interface ControlOptions
  extends Pick<RunOptions, (typeof RUN_OPTIONS)[number]>,
    Pick<ProblemOptions, (typeof PROBLEM_OPTIONS)[number]> {}

/** The result of `run`, and the problem that the call stated, which is the one to give to `check`. */
export type ControlResult = Result & { problem: Problem };

function ask(domains: Domains, options: ControlOptions, goalOf: (statement: Statement) => Goal): ControlResult {
  const settings = settingsOf(options, PROBLEM_OPTIONS);
  refuseUnknownOptions(options, [...RUN_OPTIONS, ...PROBLEM_OPTIONS]);
  const statement = new Statement(domains, options);
  const problem = statement.finish(goalOf(statement));
  const result = withCertificateText(finish(job(problem, settings, solveControl)));
  // It stays out of what is printed or compared, which is then the same as from `run`.
  return Object.defineProperty(result, "problem", { value: problem }) as ControlResult;
}

/** `proved`: the system is stable for all values of the parameters. `refuted`: `point` holds one for which it is not. */
export function proveStable(system: LinearDynamics, parameters: Domains, options: ControlOptions = {}): ControlResult {
  return ask(parameters, options, (statement) => ({ kind: "stable", property: statement.roots(system) }));
}

/**
 * The largest factor by which the box can be scaled about its centre with the system stable lies in `[lower, upper]`,
 * and `point` holds an unstable member. The status is `refuted` for an unstable centre, `unbounded` for no limit.
 */
export function stabilityMargin(
  system: LinearDynamics,
  parameters: Domains,
  options: ControlOptions = {},
): ControlResult {
  return ask(parameters, options, (statement) => ({ kind: "margin", property: statement.roots(system) }));
}

/**
 * `proved`: the quadratic function `lyapunov` decreases along x' = A x for all values of the variables, even if they
 * change in time; or, given rates, along their system everywhere in the box. `refuted`: none does for the matrix.
 */
export function proveQuadraticallyStable(
  system: MatrixInput | Rates,
  domains: Domains,
  options: ControlOptions = {},
): ControlResult {
  return ask(domains, options, (statement) => {
    if (!Array.isArray(system)) statement.rates(system as Rates);
    return {
      kind: "stable",
      property: { kind: "quadratically_stable", ...(Array.isArray(system) && { matrix: statement.matrix(system) }) },
    };
  });
}

/** The largest factor by which the box can be scaled with one quadratic function for the matrix lies in `[lower, upper]`. */
export function quadraticMargin(matrix: MatrixInput, parameters: Domains, options: ControlOptions = {}): ControlResult {
  return ask(parameters, options, (statement) => ({
    kind: "margin",
    property: { kind: "quadratically_stable", matrix: statement.matrix(matrix) },
  }));
}

/**
 * `proved`: V > 0 and dV/dt < 0 on the box but at the origin, where both are 0, and the origin attracts the points of
 * the box where V < `level`. `refuted`: `point` holds a point where that fails. Variables without a rate are parameters.
 */
export function proveLyapunov(
  candidate: Operand,
  rates: Rates,
  domains: Domains,
  options: ControlOptions = {},
): ControlResult {
  return ask(domains, options, (statement) => {
    statement.rates(rates);
    return { kind: "lyapunov", candidate: statement.expression("the function", candidate) };
  });
}

/** `proved`: `lyapunov` is a polynomial of at most this degree for which `proveLyapunov` holds. It never refutes. */
export function findLyapunov(
  degree: number,
  rates: Rates,
  domains: Domains,
  options: ControlOptions = {},
): ControlResult {
  if (!Number.isInteger(degree) || degree < 2 || degree > LIMITS.lyapunovDegree) {
    refuseOption("the degree", `a whole number from 2 to ${LIMITS.lyapunovDegree}`, degree);
  }
  return ask(domains, options, (statement) => {
    statement.rates(rates);
    return { kind: "find_lyapunov", degree };
  });
}
