import type { RunOptions } from "../call/options.ts";
import type { RunProgress } from "../model/call.ts";
import type { Goal, Problem } from "../model/problem.ts";
import type { Result } from "../model/result.ts";
import { toJson } from "../run/json.ts";
import { curvePanel } from "./curve.ts";
import type { Figure, Panel } from "./figure.ts";
import { flowPanel } from "./flow.ts";
import { History, historyPanels } from "./history.ts";
import { pavingPanel } from "./paving.ts";
import { sceneOf } from "./scene.ts";
import { samplePoints, solutionPanels } from "./solution.ts";
import { stabilityPanel } from "./stability.ts";

const SEARCHES: readonly Goal["kind"][] = ["minimize", "maximize", "range", "prove", "solve"];

function spacePanel(problem: Problem, result: Result): Panel | undefined {
  const shown = [...problem.variables.keys()].filter((index) => problem.variables[index].kind !== "data");
  if (problem.odes?.length === 2) {
    return flowPanel(
      sceneOf(
        problem,
        result,
        problem.odes.map(({ variable }) => variable),
      ),
    );
  }
  const { goal } = problem;
  if ("property" in goal && "polynomial" in goal.property && shown.length > 0) {
    return stabilityPanel(sceneOf(problem, result, shown.slice(0, 2)), goal.property);
  }
  if (!SEARCHES.includes(goal.kind)) return undefined;
  if (shown.length === 1) return curvePanel(sceneOf(problem, result, shown));
  return shown.length === 2 ? pavingPanel(sceneOf(problem, result, shown)) : undefined;
}

function captionOf(result: Result): string {
  const { lower, upper, exact, approximate, errorBound, lyapunov, solutions, reason } = toJson(result);
  if (exact !== undefined && exact.length < 60) return `exactly ${exact}`;
  if (lower !== undefined && lower === upper) return `exactly ${lower}`;
  if (lower !== undefined) return `between ${lower} and ${upper}`;
  if (errorBound !== undefined) return `error at most ${errorBound}`;
  if (lyapunov !== undefined) return `V = ${lyapunov}`;
  if (reason === undefined && solutions) return `${solutions.length} solution${solutions.length === 1 ? "" : "s"}`;
  return approximate === undefined ? (reason ?? "") : `about ${approximate}`;
}

/** Follows one run, and then makes its picture. */
export class Picture {
  private readonly history = new History();
  private readonly samples: Record<string, number>[];

  constructor(private readonly problem: Problem) {
    this.samples = samplePoints(problem);
  }

  /** The points that the run must report: those that the user asked for, then those of the picture. */
  at(asked: RunOptions["at"] = []): RunOptions["at"] {
    return [...asked, ...this.samples];
  }

  record(progress: RunProgress): void {
    this.history.record(progress);
  }

  /** The result without the points that only the picture asked for. */
  asAsked(result: Result): Result {
    const { values, ...rest } = result;
    const asked = values?.slice(0, values.length - this.samples.length);
    return asked?.length ? { ...rest, values: asked } : rest;
  }

  figure(name: string, result: Result): Figure {
    const { problem, samples } = this;
    const { values = [] } = result;
    const found = problem.unknowns?.length
      ? solutionPanels(problem, values.slice(values.length - samples.length))
      : [spacePanel(problem, result) ?? []].flat();
    const panels = found.length > 0 ? found : historyPanels(this.history.entries, result);
    return { title: `${name}: ${result.status}`, caption: captionOf(result), panels };
  }
}
