import type { RunContext } from "../call/job.ts";
import { solveControl } from "../control/goal.ts";
import { solveEquations } from "../equations/goal.ts";
import { solveEquationsByMethod } from "../equations/papers/goal.ts";
import { solveLinear } from "../lp/goal.ts";
import type { Problem } from "../model/problem.ts";
import type { Method, Solver } from "../model/work.ts";
import { solveNonlinear } from "../search/goals.ts";
import { solveFormula } from "../search/sat/goal.ts";
import { type Family, familyOf } from "./goals.ts";

/** The solver of this problem, for callers that cannot wait for a module to load. */
export function solverOf(problem: Problem, method?: Method): Solver<RunContext> {
  const solvers: Record<Family, Solver<RunContext>> = {
    linear: solveLinear,
    nonlinear: solveNonlinear,
    control: solveControl,
    equations: method ? solveEquationsByMethod : solveEquations,
    formula: solveFormula,
  };
  return solvers[familyOf(problem, method)];
}
