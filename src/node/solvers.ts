import type { RunContext } from "../call/job.ts";
import type { Problem } from "../model/problem.ts";
import type { Method, Solver } from "../model/work.ts";
import { type Family, familyOf } from "../run/goals.ts";

/** Loads the solver of this problem, and no other. */
export function loadSolver(problem: Problem, method?: Method, threads?: number): Promise<Solver<RunContext>> {
  const loaders: Record<Family, () => Promise<Solver<RunContext>>> = {
    linear: async () => (await import("./linear.ts")).loadLinearSolver(problem, method, threads),
    nonlinear: async () => (await import("../search/goals.ts")).solveNonlinear,
    control: async () => (await import("../control/goal.ts")).solveControl,
    equations: async () =>
      method
        ? (await import("../equations/papers/goal.ts")).solveEquationsByMethod
        : (await import("../equations/goal.ts")).solveEquations,
    formula: async () => (await import("../search/sat/goal.ts")).solveFormula,
  };
  return loaders[familyOf(problem, method)]();
}
