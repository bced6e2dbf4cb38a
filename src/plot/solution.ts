import { interval } from "../../backends/interval.ts";
import { evaluate } from "../model/evaluate.ts";
import type { Problem } from "../model/problem.ts";
import type { FunctionValue } from "../model/result.ts";
import { type Axis, COLORS, type Layer, type Panel, type Point, type Span, spanOf, steps } from "./figure.ts";

const SIDES = [0, 161, 25];
const PALETTE = [COLORS.blue, COLORS.red, COLORS.green, COLORS.amber, COLORS.slate];

/** An axis for each variable of the unknown functions, within its domain. None if a domain is unbounded. */
function axesOf({ nodes, variables, unknowns = [] }: Problem): Axis[] {
  const axes: Axis[] = [];
  for (const index of new Set(unknowns.flatMap((unknown) => unknown.variables))) {
    const { name, lower, upper } = variables[index];
    if (lower === undefined || upper === undefined) return [];
    const [from, to] = evaluate(interval, nodes, [lower, upper], []);
    axes.push({ label: name, span: [from.hi, to.lo] });
  }
  return axes.length < SIDES.length ? axes : [];
}

/** The points at which the picture of a function equation needs its solution. */
export function samplePoints(problem: Problem): Record<string, number>[] {
  const axes = axesOf(problem);
  if (axes.length === 0) return [];
  let points: Record<string, number>[] = [{}];
  for (const { label, span } of axes) {
    const before = points;
    points = steps(span, SIDES[axes.length]).flatMap((at) => before.map((point) => ({ ...point, [label]: at })));
  }
  return points;
}

function curves(x: Axis, names: readonly string[], values: readonly Record<string, FunctionValue>[]): Panel[] {
  const places = steps(x.span, values.length);
  const lines = names.map((name, k): Layer => {
    const points = values.map((at, i): Point => [places[i], at[name].approximate]);
    return { kind: "line", points, color: PALETTE[k % PALETTE.length], label: name };
  });
  const bands = (shift: (value: FunctionValue) => number): { slices: [number, Span][] }[] =>
    names.map((name) => ({
      slices: values.map((at, i) => {
        const { lower = Number.NaN, upper = Number.NaN } = at[name];
        return [places[i], [lower - shift(at[name]), upper - shift(at[name])]];
      }),
    }));
  const layers = (all: ReturnType<typeof bands>, label?: string): Layer[] =>
    all.map((band, k) => ({ kind: "band", ...band, color: COLORS.paleBlue, label: k === 0 ? label : undefined }));
  const heights = values.flatMap((at) => names.map((name) => at[name].approximate));
  const y = { label: names.join(", "), span: spanOf(heights) };
  if (values[0][names[0]].lower === undefined) return [{ x, y, height: 400, layers: lines }];
  const errors = bands((value) => value.approximate);
  const reach = spanOf(
    errors.flatMap(({ slices }) => slices.flatMap(([, span]) => span)),
    0.3,
  );
  const zero: Layer = { kind: "line", points: x.span.map((at) => [at, 0]), color: COLORS.blue };
  return [
    { x, y, height: 360, layers: [...layers(bands(() => 0)), ...lines] },
    {
      x,
      y: { label: "true solution less the curve", span: reach },
      height: 190,
      layers: [...layers(errors, "proved error band"), zero],
    },
  ];
}

/** The solution of a function equation, from its `values` at `samplePoints`. */
export function solutionPanels(problem: Problem, values: readonly Record<string, FunctionValue>[]): Panel[] {
  if (values.length === 0) return [];
  const [x, y] = axesOf(problem);
  const names = Object.keys(values[0]);
  if (!y) return curves(x, names, values);
  return names.map((name) => {
    const grid = { side: SIDES[2], values: values.map((at) => at[name].approximate) };
    const span = spanOf(grid.values, 0);
    const [least, most] = span.map((end) => Number(end.toPrecision(4)));
    const label = `${name}, from ${least} (pale) to ${most} (dark)`;
    const levels = steps(span, 17).slice(0, -1);
    return { x, y, height: 440, layers: [{ kind: "heat", grid, levels, color: COLORS.blue, label }] };
  });
}
