import { SureboundError } from "../../backends/error.ts";
import { LINEAR_METHODS } from "../lp/context.ts";
import { isLinear } from "../model/linear.ts";
import type { Problem } from "../model/problem.ts";
import type { Method } from "../model/work.ts";

/** The solvers that a problem can go to. */
export type Family = "linear" | "nonlinear" | "control" | "equations" | "formula";

/** The one table of goals: `run` has every family at hand, and the command line loads only the one named here. */
export function familyOf(problem: Problem, method?: Method): Family {
  if (!problem?.goal || !Array.isArray(problem.nodes)) {
    throw new SureboundError("usage", "a problem is expected here; parse(text) makes one");
  }
  if (problem.unknowns?.length) return "equations";
  switch (problem.goal.kind) {
    case "minimize":
    case "maximize":
    case "range":
      return (!method || LINEAR_METHODS.includes(method.name)) && isLinear(problem) ? "linear" : "nonlinear";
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
