import type { RunContext } from "../call/job.ts";
import type { Problem } from "../model/problem.ts";
import type { Solver } from "../model/work.ts";
import { type Family, familyOf } from "../run/goals.ts";

const LOADERS: Record<Family, () => Promise<Solver<RunContext>>> = {
  linear: async () => (await import("../lp/goal.ts")).solveLinear,
  nonlinear: async () => (await import("../search/goals.ts")).solveNonlinear,
  control: async () => (await import("../control/goal.ts")).solveControl,
  equations: async () => (await import("../equations/goal.ts")).solveEquations,
  formula: async () => (await import("../search/sat/goal.ts")).solveFormula,
};

/** Loads the solver of this problem, and no other. */
export function loadSolver(problem: Problem): Promise<Solver<RunContext>> {
  return LOADERS[familyOf(problem)]();
}
