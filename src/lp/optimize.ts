import { INFINITY, less, MINUS_INFINITY, type Quotients, type Ratio } from "../check/linear/ratio.ts";
import { objectiveBound } from "../check/linear/values.ts";
import type { LinearModel } from "../model/linear-model.ts";
import type { Work } from "../model/work.ts";
import type { Basis } from "./basis.ts";
import type { LinearContext } from "./context.ts";
import { Engine, MODERATE_CELLS } from "./engine.ts";
import { Stopped } from "./exact/pace.ts";
import type { ExactSolution } from "./exact/simplex.ts";
import { bareLeaf, type Leaf, leafProof } from "./proof.ts";
import { fractionalSplit, IntegerBounder } from "./search/integer.ts";
import { branchAndBound, conflictOf, type LowerBound } from "./search/tree.ts";

/** What is proved of the minimum of a model's objective. */
export interface Optimum {
  readonly lower: LowerBound;
  readonly upper: Ratio;
  /** A feasible point, at which the objective is `upper` unless there is a ray. */
  readonly point?: Quotients;
  readonly ray?: Quotients;
}

function byLeaf(model: LinearModel, leaf: Leaf, value: Ratio, reason?: string): LowerBound {
  return { value, leaf, proof: leafProof(leaf, reason !== undefined), conflict: conflictOf(model, leaf), reason };
}

function optimumOf(model: LinearModel, solution: ExactSolution): Optimum {
  switch (solution.status) {
    case "crossed":
      return { lower: byLeaf(model, { rule: "crossed", variable: solution.variable }, INFINITY), upper: INFINITY };
    case "infeasible":
      return { lower: byLeaf(model, { rule: "farkas", multipliers: solution.multipliers }, INFINITY), upper: INFINITY };
    case "unbounded":
      return { ...solution, lower: byLeaf(model, bareLeaf(model.rows.length), MINUS_INFINITY), upper: MINUS_INFINITY };
    case "optimal": {
      const { value, point, multipliers } = solution;
      return { lower: byLeaf(model, { rule: "bound", multipliers }, value), upper: value, point };
    }
  }
}

/** The better of the bounds from the last float duals and from the variables' ranges alone. */
function boundSoFar(model: LinearModel, engine: Engine, reason: string): LowerBound {
  const { multipliers: none } = bareLeaf(model.rows.length);
  const [bare, guessed] = [none, engine.guessedMultipliers(false) ?? none].map((multipliers) =>
    byLeaf(model, { rule: "bound", multipliers }, objectiveBound(model, model.ranges, multipliers), reason),
  );
  return less(guessed.value, bare.value) ? bare : guessed;
}

/** With rational data, an integer program whose relaxation is unbounded is so too, if it has any point at all. */
function* unboundedIfFeasible(model: LinearModel, ray: Quotients, context: LinearContext): Work<Optimum> {
  const objective = { columns: [], coefficients: [], scale: model.objective.scale };
  const { lower, point } = yield* optimize({ ...model, objective }, context);
  const bare = bareLeaf(model.rows.length);
  if (point) return { lower: byLeaf(model, bare, MINUS_INFINITY), upper: MINUS_INFINITY, point, ray };
  return {
    lower: lower.reason === undefined ? lower : byLeaf(model, bare, MINUS_INFINITY, lower.reason),
    upper: INFINITY,
  };
}

/** Minimises a model without products, in which any data count as variables. A run that is stopped has a `reason`. */
export function* optimize(model: LinearModel, context: LinearContext, start?: Basis): Work<Optimum> {
  const integer = model.variables.some(({ kind }) => kind === "integer");
  const engine = new Engine(model, integer ? { ...context, proposeBasis: undefined } : context, start);
  try {
    const relaxed = yield* engine.solve();
    if (!("point" in relaxed) || !fractionalSplit(model, relaxed.point)) return optimumOf(model, relaxed);
    if (relaxed.status === "unbounded") return yield* unboundedIfFeasible(model, relaxed.ray, context);
    const bounder = new IntegerBounder(model, engine, context.tolerance);
    const lower = yield* branchAndBound(model, bounder, context);
    return { lower, upper: bounder.incumbent, point: bounder.point };
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    const wantsHighs = !integer && !context.proposeBasis && model.columnCount * model.rows.length > MODERATE_CELLS;
    const reason = wantsHighs
      ? `${error.message}; a model this large needs the optional package "highs"`
      : error.message;
    return { lower: boundSoFar(model, engine, reason), upper: INFINITY };
  } finally {
    engine.release();
  }
}
