import { rational } from "../../backends/rational.ts";
import type { LinearModel } from "../model/linear-model.ts";
import type { Answer } from "../model/result.ts";
import type { Outcome, Work } from "../model/work.ts";
import type { LinearContext } from "./context.ts";
import { Engine } from "./engine.ts";

const UNPROVED = "the float backend proves nothing";

/** The float simplex's own answer to a plain linear program. For any other, the middle of what `solve` encloses. */
export function* approximately(
  model: LinearModel,
  context: LinearContext,
  solve: (model: LinearModel, context: LinearContext) => Work<Outcome>,
  plain: boolean,
): Work<Answer> {
  let status: string;
  let approximate: number | undefined;
  if (plain) {
    const engine = new Engine(model, { ...context, proposeBasis: undefined });
    status = yield* engine.guess();
    const values = engine.guessedValues();
    if (status === "optimal" && values) {
      approximate =
        engine.scaled.objectiveAt(values) / Number(model.objective.scale) + rational.approximate(model.constant);
    }
    engine.release();
  } else {
    const { answer } = yield* solve(model, context);
    status = answer.status;
    approximate = (answer.lower ?? Number.NaN) / 2 + (answer.upper ?? Number.NaN) / 2;
  }
  if (Number.isFinite(approximate)) return { status: "approximate", reason: UNPROVED, approximate };
  const seen = status === "infeasible" || status === "unbounded" ? `the problem seems ${status}` : "no value was found";
  return { status: "approximate", reason: `${context.stopped() ?? seen}; ${UNPROVED}` };
}
