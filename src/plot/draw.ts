import * as Plot from "@observablehq/plot";
import { type Axis, COLORS, type Figure, type Layer, type Panel, type Span } from "./figure.ts";

const WIDTH = 720;
const MARGIN = { marginLeft: 76, marginRight: 28, marginTop: 28, marginBottom: 42 };
const FONT = "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif";
const SVG = "http://www.w3.org/2000/svg";
/** No font is at hand to measure with, so text is laid out by this generous width of a character. */
const CHARACTER = 7;

/** Far-off and infinite values are brought to just outside the axis, where they are clipped. */
function near({ span: [lo, hi], logarithmic }: Axis): (value: number) => number {
  const [least, most] = logarithmic ? [lo / 10, hi * 10] : [lo - (hi - lo), hi + (hi - lo)];
  return (value) => Math.min(most, Math.max(least, value));
}

function mark(layer: Layer, panel: Panel): Plot.Markish {
  const [x, y] = [near(panel.x), near(panel.y)];
  const { color } = layer;
  switch (layer.kind) {
    case "boxes":
    case "spots":
    case "frames": {
      const rows = layer.boxes.map(([[x1, x2], [y1, y2]]) => ({ x1: x(x1), x2: x(x2), y1: y(y1), y2: y(y2) }));
      const paint = {
        boxes: { fill: color, stroke: COLORS.ink, strokeOpacity: 0.28, strokeWidth: 0.4 },
        spots: { fill: color, stroke: color, strokeWidth: rows.length < 200 ? 6 : 1, strokeLinejoin: "round" },
        frames: { fill: "none", stroke: color, strokeWidth: 1.75 },
      }[layer.kind];
      return Plot.rect(rows, { x1: "x1", x2: "x2", y1: "y1", y2: "y2", ...paint });
    }
    case "line":
    case "dashes":
    case "steps":
      return Plot.line(
        layer.points.map((point) => [x(point[0]), y(point[1])]),
        {
          stroke: color,
          strokeWidth: layer.kind === "dashes" ? 1.25 : 2,
          strokeDasharray: layer.kind === "dashes" ? "5 4" : undefined,
          curve: layer.kind === "steps" ? "step-after" : "linear",
        },
      );
    case "dots":
      return Plot.dot(
        layer.points.map((point) => [x(point[0]), y(point[1])]),
        { fill: color, stroke: "white", strokeWidth: 1.5, r: layer.points.length > 100 ? 3 : 5.5, clip: false },
      );
    case "band": {
      const rows = layer.slices.map(([at, [lo, hi]]) => ({ x: at, y1: y(lo), y2: y(hi) }));
      return Plot.areaY(rows, { x: "x", y1: "y1", y2: "y2", fill: color });
    }
    case "arrows": {
      const [across, up] = [(WIDTH - 100) / width(panel.x.span), (panel.height - 70) / width(panel.y.span)];
      const rows = layer.arrows.map(([at, [dx, dy]]) => ({
        x: at[0],
        y: at[1],
        angle: (Math.atan2(dx * across, dy * up) * 180) / Math.PI,
      }));
      return Plot.vector(rows, { x: "x", y: "y", rotate: "angle", length: 14, stroke: color, strokeWidth: 1 });
    }
    default: {
      // A sample stands for the middle of its cell, so the cells reach half a step beyond the axes.
      const { side, values } = layer.grid;
      const cells = ([lo, hi]: Span): Span => [lo - (hi - lo) / (2 * side - 2), hi + (hi - lo) / (2 * side - 2)];
      const [[x1, x2], [y1, y2]] = [cells(panel.x.span), cells(panel.y.span)];
      const paint = {
        contours: layer.levels.length > 1 ? { stroke: color, strokeWidth: 0.8, strokeOpacity: 0.5 } : { stroke: color },
        region: { fill: color },
        heat: { fill: "value", stroke: "white", strokeOpacity: 0.35, strokeWidth: 0.5 },
      }[layer.kind];
      const grid = { width: side, height: side, x1, x2, y1, y2 };
      return Plot.contour(values, { ...grid, value: Plot.identity, thresholds: [...layer.levels], ...paint });
    }
  }
}

function width([lo, hi]: Span): number {
  return hi - lo;
}

function tick(value: number): string {
  const rounded = Number(value.toPrecision(12));
  const size = Math.abs(rounded);
  return (size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential() : `${rounded}`).replace("-", "\u2212");
}

/** Text with the characters that XML forbids replaced, cut to fit. */
function legible(text: string, room = 100): string {
  const characters = [...text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd")];
  return characters.length > room ? `${characters.slice(0, room - 1).join("")}\u2026` : characters.join("");
}

function scale({ label, span, logarithmic }: Axis, count: number): Plot.ScaleOptions {
  const ticks = logarithmic
    ? { type: "log" as const, ticks: count, tickFormat: "~e" }
    : { ticks: count, tickFormat: tick };
  return { label: legible(label, 70), labelArrow: "none", domain: span, ...ticks };
}

function plot(panel: Panel, document: Document): Element {
  const heat = panel.layers.find((layer) => layer.kind === "heat");
  return Plot.plot({
    document,
    ...MARGIN,
    width: WIDTH,
    height: panel.height,
    clip: "frame",
    x: { ...scale(panel.x, 8), labelAnchor: "center", labelOffset: 36 },
    y: { ...scale(panel.y, Math.max(4, Math.round(panel.height / 75))), labelOffset: 24 },
    color: heat?.kind === "heat" ? { type: "linear", range: [COLORS.mist, COLORS.blue] } : undefined,
    marks: [...panel.layers.map((layer) => mark(layer, panel)), Plot.frame({ stroke: COLORS.slate, clip: false })],
  });
}

function isEmpty(layer: Layer): boolean {
  return ("boxes" in layer && layer.boxes.length === 0) || ("points" in layer && layer.points.length === 0);
}

/** A figure as an SVG element of `document`. Every text goes in as a text node. */
export function draw(figure: Figure, document: Document, headed = true): Element {
  const svg = document.createElementNS(SVG, "svg");
  const set = (element: Element, attributes: Record<string, string | number>): Element => {
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
    return element;
  };
  const add = (name: string, attributes: Record<string, string | number>, text?: string): void => {
    const element = svg.appendChild(set(document.createElementNS(SVG, name), attributes));
    if (text !== undefined) element.textContent = text;
  };
  add("title", {}, legible(figure.title));
  add("rect", { width: "100%", height: "100%", fill: "white" });
  if (headed) {
    add("text", { x: 16, y: 28, "font-size": 16, "font-weight": 600, fill: COLORS.ink }, legible(figure.title, 72));
    add("text", { x: 16, y: 48, fill: "#52606d" }, legible(figure.caption, 110));
  }

  let top = headed ? 60 : 12;
  for (const panel of figure.panels) {
    const drawn = set(plot(panel, document), { y: top, "font-size": 12, "font-family": FONT, color: COLORS.ink });
    // Its style sheet is for a plot that stands alone in a page.
    drawn.querySelector("style")?.remove();
    svg.appendChild(drawn);
    top += panel.height + 16;
    let left = MARGIN.marginLeft;
    for (const layer of panel.layers.filter((layer) => layer.label !== undefined && !isEmpty(layer))) {
      const label = legible(layer.label ?? "", 80);
      const room = 36 + CHARACTER * label.length;
      if (left + room > WIDTH + 24) [left, top] = [MARGIN.marginLeft, top + 20];
      if (layer.kind === "dots") add("circle", { cx: left + 7, cy: top - 4, r: 4.5, fill: layer.color });
      else if (["boxes", "spots", "band", "region", "heat"].includes(layer.kind)) {
        add("rect", { x: left, y: top - 10, width: 14, height: 12, fill: layer.color, stroke: COLORS.slate });
      } else add("rect", { x: left, y: top - 5, width: 14, height: 2, fill: layer.color });
      add("text", { x: left + 20, y: top, fill: COLORS.ink }, label);
      left += room;
    }
    top += 14;
  }
  const height = top;
  const size = { width: WIDTH, height, viewBox: `0 0 ${WIDTH} ${height}` };
  return set(svg, { xmlns: SVG, role: "img", ...size, "font-family": FONT, "font-size": 12 });
}
