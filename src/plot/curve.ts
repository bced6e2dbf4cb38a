import { interval } from "../../backends/interval.ts";
import { encloser, feasibility, subjectOf } from "./enclose.ts";
import { COLORS, type Layer, type Panel, type Point, type Rectangle, type Span, spanOf, steps } from "./figure.ts";
import { markers, type Scene, sampler } from "./scene.ts";

const SLICES = 64;
const SAMPLES = 600;

function cuts(span: Span, count: number): Span[] {
  const ends = steps(span, count + 1);
  return ends.slice(1).map((hi, i) => [ends[i], hi]);
}

/** Neighbouring spans as one. */
function merged(spans: readonly Span[]): Span[] {
  const runs: Span[] = [];
  for (const [lo, hi] of spans) runs.push([runs.at(-1)?.[1] === lo ? (runs.pop() as Span)[0] : lo, hi]);
  return runs;
}

/** The values to show: all of them, unless a pole or a steep wall would flatten the rest. */
function bulk(values: readonly number[]): number[] {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  const [low, high] = [0.1, 0.9].map((share) => sorted[Math.floor(share * sorted.length)]);
  return high > low
    ? sorted.filter((value) => value > low - 3 * (high - low) && value < high + 3 * (high - low))
    : sorted;
}

/** A function of one variable, inside boxes that are proved to hold its graph. */
export function curvePanel(scene: Scene): Panel | undefined {
  const { problem, answer, axes } = scene;
  const subject = subjectOf(scene);
  const equation = subject.conditions.find(({ relation }) => relation === "=") ?? subject.conditions[0];
  const root = subject.value ?? equation?.expression;
  if (root === undefined) return undefined;
  const others = subject.value === undefined ? subject.conditions.filter((c) => c !== equation) : subject.conditions;
  const feasible = feasibility(scene, { ...subject, conditions: others });
  const enclose = encloser(scene, subject.graph, root);
  const value = sampler(scene, subject.graph.nodes, root);

  const [x] = axes;
  const points = steps(x.span, SAMPLES).map((at): Point => [at, value(at)]);
  const boxes = cuts(x.span, SLICES).flatMap((slice): Rectangle[] => {
    const range = enclose([slice]);
    return interval.isEmpty(range) ? [] : [[slice, [range.lo, range.hi]]];
  });
  const excluded = merged(cuts(x.span, SAMPLES).filter((slice) => feasible([slice]) === "none"));
  const optimum = "objective" in problem.goal;
  const levels = (optimum ? [answer.lower, answer.upper] : [0]).filter((level): level is number =>
    Number.isFinite(level),
  );
  const rules = levels.map((level, i): Layer => {
    const label = optimum && i === 0 ? "proved bounds" : undefined;
    return { kind: "dashes", points: x.span.map((at) => [at, level]), color: COLORS.green, label };
  });
  const name = optimum ? "objective" : problem.goal.kind === "prove" ? "margin of the claim" : "residual";
  const span = spanOf([...bulk(points.map(([, y]) => y)), ...levels], 0.1);
  // The line breaks where it leaps from one side of the picture to the other, as it does at a pole.
  const side = (k: number): number => Math.sign(points[k][1] - Math.min(span[1], Math.max(span[0], points[k][1])));
  const line = points.flatMap((point, k): Point[] =>
    k > 0 && side(k) * side(k - 1) < 0 ? [[NaN, NaN], point] : [point],
  );
  return {
    x,
    y: { label: name, span },
    height: 420,
    layers: [
      {
        kind: "boxes",
        boxes: excluded.map((run) => [run, [-Infinity, Infinity]]),
        color: COLORS.grey,
        label: "infeasible",
      },
      { kind: "boxes", boxes, color: COLORS.paleBlue, label: "enclosure" },
      { kind: "line", points: line, color: COLORS.blue, label: name },
      ...rules,
      ...markers(scene, problem.goal.kind === "solve" ? () => 0 : value),
    ],
  };
}
