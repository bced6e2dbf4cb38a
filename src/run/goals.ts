import { isLinear } from "../model/linear.ts";
import type { Problem } from "../model/problem.ts";

/** The solvers that a problem can go to. */
export type Family = "linear" | "nonlinear" | "control" | "equations" | "formula";

/** The one table of goals: `run` has every family at hand, and the command line loads only the one named here. */
export function familyOf(problem: Problem): Family {
  if (problem.unknowns?.length) return "equations";
  switch (problem.goal.kind) {
    case "minimize":
    case "maximize":
      return isLinear(problem) ? "linear" : "nonlinear";
    case "range":
    case "prove":
    case "solve":
      return "nonlinear";
    case "stable":
    case "margin":
    case "lyapunov":
    case "find_lyapunov":
      return "control";
    case "satisfy":
      return "formula";
  }
}
