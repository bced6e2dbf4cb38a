import type { LinearContext } from "../lp/context.ts";
import { solveLinear } from "../lp/goal.ts";
import type { Problem } from "../model/problem.ts";
import type { Method, Solver } from "../model/work.ts";

/** From this many cells on, HiGHS finds a basis sooner than the tableau does, though it has to start first. */
const HIGHS_FROM_CELLS = 1_500_000;

/** The linear solver, with HiGHS if the problem is large enough to gain by it. */
export async function loadLinearSolver(problem: Problem, method?: Method, _threads?: number): Promise<Solver> {
  const cells = problem.variables.length * problem.constraints.length;
  const continuous = problem.variables.every(({ kind }) => kind !== "integer");
  const wanted = method ? method.name === "highs" : continuous && cells >= HIGHS_FROM_CELLS;
  const extras: Partial<LinearContext> = {
    proposeBasis: wanted ? await (await import("./highs.ts")).loadHighs() : undefined,
  };
  return (given, context) => solveLinear(given, { ...context, ...extras });
}
