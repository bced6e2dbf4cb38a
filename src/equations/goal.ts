import { SureboundError } from "../../backends/error.ts";
import type { Problem } from "../model/problem.ts";
import type { Outcome, Work } from "../model/work.ts";
import { analyse } from "./analysis/structure.ts";
import { checkPoints, conclude, type Solved } from "./answer.ts";
import type { EquationContext } from "./context.ts";
import { approximate, type Converged } from "./solver/approximate.ts";

function remarkOn({ estimate, unbounded, shortfall }: Converged): string {
  const size = Math.max(estimate, Number.EPSILON).toExponential(0);
  const where = unbounded.length > 0 ? ` away from ${unbounded.join(" and ")}, where the solution seems unbounded` : "";
  const short = shortfall ? ` That is above the tolerance: ${shortfall}.` : "";
  return `The error is estimated, not bounded, at ${size}${where}.${short}`;
}

/** Solves a problem with unknown functions, and keeps the functions that it finds. */
export function* solveForFunctions(problem: Problem, context: EquationContext): Work<Solved> {
  const structure = analyse(problem);
  checkPoints(problem, context.at);
  if (context.backend === "rational") {
    throw new SureboundError(
      "usage",
      "function equations are solved with the float or the interval backend, not the rational one",
    );
  }
  const found = yield* approximate(structure, context);
  if (typeof found === "string") return { answer: { status: "unknown", reason: found } };
  const { approximation, cost } = found;
  const objective = cost !== undefined && problem.goal.kind === "maximize" ? -cost : cost;
  return yield* conclude(problem, context, { approximation, objective, remark: remarkOn(found) });
}

export function* solveEquations(problem: Problem, context: EquationContext): Work<Outcome> {
  return { answer: (yield* solveForFunctions(problem, context)).answer };
}
