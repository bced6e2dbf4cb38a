import type { RunProgress } from "../model/call.ts";
import type { Result } from "../model/result.ts";
import { COLORS, type Layer, type Panel, type Point, spanOf } from "./figure.ts";

const MAX_ENTRIES = 1000;

/** The progress of a run, thinned evenly so that it stays small however long the run is. */
export class History {
  entries: RunProgress[] = [];
  private gap = 0;

  record(progress: RunProgress): void {
    if (progress.seconds - (this.entries.at(-1)?.seconds ?? -Infinity) < this.gap) return;
    this.entries.push(progress);
    if (this.entries.length < MAX_ENTRIES) return;
    this.entries = this.entries.filter((_, i) => i % 2 === 0);
    this.gap = (2 * progress.seconds) / MAX_ENTRIES;
  }
}

/** The bounds against time, and their gap; or the work done, for a goal that has no bounds. */
export function historyPanels(history: readonly RunProgress[], result: Result): Panel[] {
  const { seconds, boxes, pivots } = result.stats;
  const final: RunProgress = { seconds, lower: result.lower, upper: result.upper, boxes };
  const series = (value: (entry: RunProgress) => number | undefined): Point[] =>
    [...history, final]
      .map((entry): Point => [entry.seconds, value(entry) ?? Number.NaN])
      .filter(([, y]) => Number.isFinite(y));
  const trace = (points: Point[], color: string, label?: string): Layer[] => [
    { kind: "steps", points, color, label },
    { kind: "dots", points: points.slice(-1), color },
  ];
  const heights = (...all: Point[][]): number[] => all.flat().map(([, y]) => y);
  const x = { label: "seconds", span: [0, 1.03 * seconds || 1e-3] as const };

  const bounded = result.lower !== undefined;
  const [lower, upper] = [series((entry) => entry.lower), series((entry) => entry.upper)];
  if (!bounded || lower.length + upper.length === 0) {
    const unit = boxes === undefined && pivots !== undefined ? "pivots" : "boxes";
    const done: Point[] = [[0, 0], ...(unit === "pivots" ? [[seconds, pivots] as const] : series((e) => e.boxes))];
    const layers = [
      ...trace(done, COLORS.blue, `${unit} done`),
      ...trace(
        series((e) => e.open),
        COLORS.amber,
        "open",
      ),
    ];
    return [{ x, y: { label: unit, span: spanOf([...heights(done), 1]) }, height: 380, layers }];
  }
  // The first bounds can be wider than the rest by many orders, so the axis is fitted to the later ones.
  const later = (points: Point[]): Point[] => points.slice(points.length >> 2);
  const bounds: Panel = {
    x,
    y: { label: "bounds", span: spanOf(heights(later(lower), later(upper)), 0.15) },
    height: 320,
    layers: [...trace(upper, COLORS.red, "upper bound"), ...trace(lower, COLORS.blue, "lower bound")],
  };
  const gaps = series((entry) => (entry.upper ?? Infinity) - (entry.lower ?? -Infinity)).filter(([, gap]) => gap > 0);
  if (gaps.length < 2) return [bounds];
  const span = [Math.min(...heights(gaps)) / 3, Math.max(...heights(gaps)) * 3] as const;
  return [bounds, { x, y: { label: "gap", span, logarithmic: true }, height: 220, layers: trace(gaps, COLORS.ink) }];
}
