import { problemFrom } from "../formats/arguments.ts";
import { systemOf } from "../model/questions.ts";
import { COLORS, type Layer, type Panel, type Point, quantiles, sampleGrid, steps } from "./figure.ts";
import { markers, type Scene, sampler } from "./scene.ts";

const ARROWS = 17;

/** The Lyapunov function that was given or found. */
function candidate(scene: Scene): ((x: number, y: number) => number) | undefined {
  const { problem, answer } = scene;
  if (problem.goal.kind === "lyapunov") return sampler(scene, problem.nodes, problem.goal.candidate);
  if (answer.lyapunov === undefined) return undefined;
  const domains = Object.fromEntries(problem.variables.map(({ name }) => [name, [-Infinity, Infinity]]));
  const { nodes, goal } = problemFrom("range", answer.lyapunov, domains);
  return "objective" in goal ? sampler(scene, nodes, goal.objective) : undefined;
}

/** The flow of two `ode` lines, with the level sets of its Lyapunov function. */
export function flowPanel(scene: Scene): Panel {
  const { problem, answer, shown } = scene;
  const [x, y] = scene.axes;
  const rates = shown.map((index) => {
    const ode = problem.odes?.find(({ variable }) => variable === index);
    return ode ? sampler(scene, problem.nodes, ode.rate) : () => 0;
  });
  const inner = (span: Panel["x"]["span"]): number[] => steps(span, 2 * ARROWS + 1).filter((_, i) => i % 2 === 1);
  const arrows = inner(x.span)
    .flatMap((across) => inner(y.span).map((up): Point => [across, up]))
    .map((at): [Point, Point] => [at, [rates[0](...at), rates[1](...at)]])
    .filter(([, direction]) => Math.hypot(...direction) > 1e-12);
  const layers: Layer[] = [{ kind: "arrows", arrows, color: COLORS.slate, label: "flow" }, ...markers(scene)];
  const value = candidate(scene);
  if (value) {
    const grid = sampleGrid([x.span, y.span], 90, value);
    layers.unshift({
      kind: "contours",
      grid,
      levels: quantiles(grid, 8),
      color: COLORS.blue,
      label: "level sets of V",
    });
    if (answer.level !== undefined) {
      const { level } = answer;
      const { nodes, conditions } = systemOf(problem);
      const excesses = conditions.map(({ expression }) => sampler(scene, nodes, expression));
      // Positive where V is below the level and the constraints hold.
      const below = sampleGrid([x.span, y.span], 90, (...at) =>
        Math.min(1, level - value(...at), ...excesses.map((excess) => -excess(...at))),
      );
      const levels = [0];
      layers.unshift({
        kind: "region",
        grid: below,
        levels,
        color: COLORS.paleGreen,
        label: "attracted to the origin",
      });
    }
  }
  return { x, y, height: 600, layers };
}
