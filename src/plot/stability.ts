import { float } from "../../backends/float.ts";
import { coefficientsOf } from "../model/control/roots.ts";
import { Terms } from "../model/control/terms.ts";
import { evaluate } from "../model/evaluate.ts";
import type { Stability } from "../model/problem.ts";
import { COLORS, centre, type Layer, type Panel, type Point, type Span, sampleGrid, spanOf, steps } from "./figure.ts";
import { markers, pointAt, type Scene } from "./scene.ts";

type Roots = Extract<Stability, { polynomial: unknown }>;

/**
 * The least pivot of Routh's table, each as a share of the terms that make it, up to the first that is not positive.
 * It is positive where the polynomial is Hurwitz, and passes through 0 on the boundary. `a` starts at the leading term.
 */
function routhMeasure(a: readonly number[]): number {
  const signed = a.map((coefficient) => coefficient * Math.sign(a[0]));
  let [above, row] = [0, 1].map((parity) => signed.filter((_, k) => k % 2 === parity));
  let least = Math.sign(row[0] ?? 1);
  while (least > 0 && above.length > 1) {
    const ratio = above[0] / row[0];
    const next = above.slice(1).map((entry, k) => entry - ratio * (row[k + 1] ?? 0));
    least = Math.min(least, next[0] / (Math.abs(above[1]) + Math.abs(next[0] - above[1])) || 0);
    [above, row] = [row, next];
  }
  return least;
}

/** The same for the unit disc, by Schur and Cohn's reflection coefficients. */
function schurMeasure(a: readonly number[]): number {
  let least = 1;
  for (let p = a; least > 0 && p.length > 1; ) {
    const reflection = p[p.length - 1] / p[0];
    least = Math.max(-1, Math.min(least, 1 - Math.abs(reflection)));
    p = p.slice(0, -1).map((coefficient, k) => coefficient - reflection * p[p.length - 1 - k]);
  }
  return least;
}

function scaled(span: Span, factor: number): Span {
  return [centre(span) - (factor * (span[1] - span[0])) / 2, centre(span) + (factor * (span[1] - span[0])) / 2];
}

/** Where the roots are stable, sampled along one or two parameters. The others are at the answer's point, if any. */
export function stabilityPanel(whole: Scene, property: Roots): Panel {
  const { problem, answer, shown } = whole;
  const domains = whole.domains.map((domain, index) => answer.point?.[problem.variables[index].name] ?? domain);
  const scene = { ...whole, domains };
  const terms = new Terms(problem.nodes);
  const coefficients = coefficientsOf(terms, property.polynomial).toReversed();
  const measure = (...place: number[]): number =>
    (property.kind === "schur" ? schurMeasure : routhMeasure)(
      evaluate(float, terms.nodes, coefficients, pointAt(scene, place)),
    );

  const margin = problem.goal.kind === "margin" && Number.isFinite(answer.lower) ? answer.lower : undefined;
  const [x, y] = whole.axes.map((axis) => ({ ...axis, span: scaled(axis.span, 1.6 * Math.max(1, margin ?? 1)) }));
  const frame = (factor: number, color: string, label: string): Layer => {
    const [across, up = [-Infinity, Infinity] as const] = shown.map((index) =>
      factor === 1 ? whole.domains[index] : scaled(whole.domains[index], factor),
    );
    return { kind: "frames", boxes: [[across, up]], color, label };
  };
  const frames = [
    frame(1, COLORS.ink, "the box"),
    ...(margin ? [frame(margin, COLORS.blue, "scaled by the margin")] : []),
  ];
  if (!y) {
    const points = steps(x.span, 400).map((at): Point => [at, measure(at)]);
    const slices = points.map(([at, value]): [number, Span] => [at, [0, Math.max(0, value)]]);
    const layers: Layer[] = [
      { kind: "band", slices, color: COLORS.paleGreen, label: "stable (sampled)" },
      { kind: "line", points, color: COLORS.green },
    ];
    const measures = { label: "room to instability", span: spanOf([0, ...points.map(([, value]) => value)]) };
    return { x, y: measures, height: 380, layers: [...layers, ...frames, ...markers(scene)] };
  }
  const grid = sampleGrid([x.span, y.span], 110, measure);
  const label = problem.variables.length > 2 ? "stable (sampled, in one slice)" : "stable (sampled)";
  const region: Layer = { kind: "region", grid, levels: [1e-12], color: COLORS.paleGreen, label };
  return { x, y, height: 560, layers: [region, ...frames, ...markers(scene)] };
}
