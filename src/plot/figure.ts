export type Span = readonly [lo: number, hi: number];
export type Point = readonly [x: number, y: number];
export type Rectangle = readonly [x: Span, y: Span];

export const COLORS = {
  ink: "#1f2933",
  blue: "#2563b0",
  paleBlue: "#c4dbf5",
  mist: "#eef4fb",
  green: "#1e8a5a",
  paleGreen: "#cdebd9",
  amber: "#f2a93b",
  red: "#cf3a3a",
  paleRed: "#f8d9d6",
  grey: "#d9dde2",
  slate: "#7b8794",
} as const;

/** Values on an evenly spaced grid that spans the panel, row by row from the bottom. NaN is undefined. */
export interface Grid {
  readonly side: number;
  readonly values: readonly number[];
}

export type Shape =
  /** `spots` are boxes that must show however small they are. */
  | { readonly kind: "boxes" | "spots" | "frames"; readonly boxes: readonly Rectangle[] }
  | { readonly kind: "line" | "dashes" | "steps" | "dots"; readonly points: readonly Point[] }
  | { readonly kind: "band"; readonly slices: readonly (readonly [x: number, y: Span])[] }
  | { readonly kind: "arrows"; readonly arrows: readonly (readonly [at: Point, direction: Point])[] }
  /** `contours` are lines at the levels, `region` is where the value is at least the first level, `heat` is a map. */
  | { readonly kind: "contours" | "region" | "heat"; readonly grid: Grid; readonly levels: readonly number[] };

/** A layer with a label appears in the legend. */
export type Layer = Shape & { readonly color: string; readonly label?: string };

export interface Axis {
  readonly label: string;
  readonly span: Span;
  readonly logarithmic?: boolean;
}

export interface Panel {
  readonly x: Axis;
  readonly y: Axis;
  readonly height: number;
  readonly layers: readonly Layer[];
}

/** A picture as plain data, which knows nothing of the library that draws it. */
export interface Figure {
  readonly title: string;
  readonly caption: string;
  readonly panels: readonly Panel[];
}

/** The least span that holds the finite values, widened by `margin` of its width at each end. It is never a point. */
export function spanOf(values: readonly number[], margin = 0.06): Span {
  const finite = values.filter((value) => Math.abs(value) < 1e300);
  if (finite.length === 0) return [-1, 1];
  const lo = finite.reduce((a, b) => Math.min(a, b));
  const hi = finite.reduce((a, b) => Math.max(a, b));
  const room = hi - lo > 1e-13 * Math.abs(hi) ? margin * (hi - lo) : 0.1 * Math.abs(hi) || 1;
  return [lo - room, hi + room];
}

/** `count` evenly spaced numbers from one end of `span` to the other. */
export function steps([lo, hi]: Span, count: number): number[] {
  return Array.from({ length: count }, (_, i) => (i === count - 1 ? hi : lo + ((hi - lo) * i) / (count - 1)));
}

export function centre([lo, hi]: Span): number {
  return lo / 2 + hi / 2;
}

export function sampleGrid([x, y]: Rectangle, side: number, value: (x: number, y: number) => number): Grid {
  const columns = steps(x, side);
  return { side, values: steps(y, side).flatMap((row) => columns.map((column) => value(column, row))) };
}

/** Levels that part the grid into equal areas, so that contours show the valleys as well as the walls. */
export function quantiles({ values }: Grid, count: number): number[] {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  if (sorted.length === 0) return [];
  return [...new Set(steps([0.02, 0.95], count).map((share) => sorted[Math.floor(share * sorted.length)]))];
}
