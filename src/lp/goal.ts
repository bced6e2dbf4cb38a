import { SureboundError } from "../../backends/error.ts";
import { INFINITY, less, MINUS_INFINITY, opposite } from "../check/linear/ratio.ts";
import { userBounds } from "../check/linear/values.ts";
import { type LinearModel, linearModel, negated, tightened } from "../model/linear-model.ts";
import type { Problem } from "../model/problem.ts";
import type { Answer } from "../model/result.ts";
import type { Outcome, Work } from "../model/work.ts";
import { answerOf, infeasibleAnswer } from "./answer.ts";
import { approximately } from "./approximate.ts";
import { LINEAR_METHODS, type LinearContext } from "./context.ts";
import { bestCase } from "./data/best-case.ts";
import { worstCase } from "./data/worst-case.ts";
import { optimize } from "./optimize.ts";
import { pointProof } from "./proof.ts";

const LOOSE = "the bounds hold for all the data, but they may be further out than the tolerance";

function* solveRange(model: LinearModel, context: LinearContext): Work<Outcome> {
  const below = yield* bestCase(model, context);
  if (!less(below.value, INFINITY)) return { answer: infeasibleAnswer(model, below), proof: below.proof };
  const above = yield* bestCase({ ...model, objective: negated(model.objective) }, context);
  const proof = [below.proof, above.proof];
  if (!less(above.value, INFINITY)) return { answer: infeasibleAnswer(model, above), proof };
  const bounds = userBounds(model, below.value, opposite(above.value));
  const reason = below.reason ?? above.reason ?? (below.loose || above.loose ? LOOSE : undefined);
  return {
    answer: reason === undefined ? { status: "enclosed", ...bounds } : { status: "unknown", reason, ...bounds },
    proof,
  };
}

function* solveUncertain(model: LinearModel, context: LinearContext): Work<Outcome> {
  const lower = yield* bestCase(model, context);
  if (!less(lower.value, INFINITY)) return { answer: infeasibleAnswer(model, lower), proof: ["none\n", lower.proof] };
  const upper = yield* worstCase(model, context);
  if (!less(MINUS_INFINITY, upper.value)) return { answer: { status: "unbounded" }, proof: upper.proof };
  const answer: Answer = { status: "enclosed", ...userBounds(model, lower.value, upper.value) };
  const proof = [upper.proof, lower.proof];
  const stopped = lower.reason ?? upper.reason;
  if (stopped !== undefined) return { answer: { ...answer, status: "unknown", reason: stopped }, proof };
  if (lower.loose || upper.loose) answer.reason = LOOSE;
  else if (!less(upper.value, INFINITY)) answer.reason = "no point was found that is feasible for some of the data";
  return { answer, proof };
}

function* solveCertain(model: LinearModel, context: LinearContext): Work<Outcome> {
  const optimum = yield* optimize(model, context, context.start);
  const { point, ray, lower } = optimum;
  return { answer: yield* answerOf(model, optimum, context), proof: [pointProof(point, ray), ray ? [] : lower.proof] };
}

function checkMethod({ method, proposeBasis }: LinearContext): void {
  if (!method) return;
  if (!LINEAR_METHODS.includes(method.name)) {
    throw new SureboundError(
      "usage",
      `a linear program has no method ${method.name}: use ${LINEAR_METHODS.join(", ")}`,
    );
  }
  if (method.parameters.size > 0) throw new SureboundError("usage", `the method ${method.name} has no parameters`);
  if (method.name === "highs" && !proposeBasis) {
    const mend = "install it, and run from the command line or from surebound/node";
    throw new SureboundError("dependency", `the method highs needs the optional package "highs": ${mend}`);
  }
}

/** Answers `minimize`, `maximize` and `range` for a problem of which `isLinear` is true. */
export function* solveLinear(problem: Problem, context: LinearContext): Work<Outcome> {
  checkMethod(context);
  const model = tightened(linearModel(problem));
  const isRange = problem.goal.kind === "range";
  const uncertain = model.variables.some(({ kind }) => kind === "data");
  const solve = isRange ? solveRange : uncertain ? solveUncertain : solveCertain;
  if (context.backend === "float") {
    const plain = !isRange && model.variables.every(({ kind }) => kind === "real");
    return { answer: yield* approximately(model, context, solve, plain) };
  }
  const { answer, proof } = yield* solve(model, context);
  return { answer, proof: context.certify && proof ? ["linear\n", proof] : undefined };
}
