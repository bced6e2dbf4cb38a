import type { LinearContext } from "../lp/context.ts";
import { MAX_CELLS } from "../lp/engine.ts";
import { solveLinear } from "../lp/goal.ts";
import type { Problem } from "../model/problem.ts";
import type { Method, Solver } from "../model/work.ts";

/** From this many cells on, HiGHS finds the basis of a sparse model sooner than the tableau, though it has to start. */
const HIGHS_FROM_CELLS = 1_500_000;
/** An entry takes two or three nodes, so this is about one cell in twenty filled. */
const DENSE_NODES_A_CELL = 0.12;
/** From this many cells on, threads gain more on a solve than they cost to start. */
const THREADS_FROM_CELLS = 500_000;

async function loadLender(threads: number | undefined): Promise<LinearContext["lendKernel"]> {
  const count = threads ?? (await import("node:os")).availableParallelism();
  if (count < 2) return undefined;
  const { sharedKernel } = await import("./tableau.ts");
  return (cells) => {
    try {
      return cells >= THREADS_FROM_CELLS ? sharedKernel(count) : undefined;
    } catch {
      // This host has no WebAssembly with shared memory.
      return undefined;
    }
  };
}

/** The linear solver, with HiGHS or threads if the problem is large enough to gain by them. */
export async function loadLinearSolver(problem: Problem, method?: Method, threads?: number): Promise<Solver> {
  const cells = problem.variables.length * problem.constraints.length;
  const continuous = problem.variables.every(({ kind }) => kind !== "integer");
  const sparse = problem.nodes.length < DENSE_NODES_A_CELL * cells;
  const large = cells > MAX_CELLS || (sparse && cells >= HIGHS_FROM_CELLS);
  const wanted = method ? method.name === "highs" : continuous && large;
  const proposeBasis = wanted ? await (await import("./highs.ts")).loadHighs() : undefined;
  const lendKernel = !proposeBasis && cells >= THREADS_FROM_CELLS ? await loadLender(threads) : undefined;
  return (given, context) => solveLinear(given, { ...context, proposeBasis, lendKernel });
}
