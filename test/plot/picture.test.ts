import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { parse } from "../../src/formats/parse.ts";
import { sampleGrid } from "../../src/plot/figure.ts";
import { History } from "../../src/plot/history.ts";
import { Picture } from "../../src/plot/picture.ts";
import { svgOf } from "../../src/plot/svg.ts";

const stats = { seconds: 1 };
const figureOf = (text, answer, name = "a") => new Picture(parse(text)).figure(name, { ...answer, stats });
const boxesOf = (figure, label) => figure.panels[0].layers.find((layer) => layer.label === label).boxes;
const holding = (boxes, x, y) => boxes.filter(([[a, b], [c, d]]) => a <= x && x <= b && c <= y && y <= d);
const area = (boxes) => boxes.reduce((total, [[a, b], [c, d]]) => total + (b - a) * (d - c), 0);

test("the enclosure of a curve holds a spike that falls between its samples", () => {
  const figure = figureOf("var x in [0, 1]\nrange 5*exp(-1e12*(x - 0.3001)^2)", { status: "enclosed" });
  expect(holding(boxesOf(figure, "enclosure"), 0.3001, 5)).toHaveLength(1);
  expect(holding(boxesOf(figure, "enclosure"), 0.7, 0.01)).toHaveLength(0);
});

test("a paving covers the plane once, and keeps every minimiser in a small open part", () => {
  const text = "var x, y in [-2, 2]\nminimize (x^2 - 1)^2 + (y - 1/3)^2\nsubject to\n  y <= 1";
  const figure = figureOf(text, { status: "optimal", lower: 0, upper: 0 });
  const [open, settled, infeasible] = ["may hold a minimiser", "no minimiser", "infeasible"].map((label) =>
    boxesOf(figure, label),
  );
  expect(area([...open, ...settled, ...infeasible])).toBe(16);
  for (const x of [-1, 1]) expect(holding(open, x, 1 / 3)).not.toEqual([]);
  expect(area(open)).toBeLessThan(0.01);
  expect(infeasible.every(([, [lo]]) => lo >= 1)).toBe(true);
  expect(area(infeasible)).toBeGreaterThan(3.8);
});

test("a history stays small, and spans the whole run", () => {
  const history = new History();
  for (let k = 0; k < 100_000; k++) history.record({ seconds: k / 10 });
  expect(history.entries.length).toBeLessThan(1000);
  expect([history.entries[0].seconds, history.entries.at(-1).seconds > 9900]).toEqual([0, true]);
});

test("the points that a picture adds stay out of the result", () => {
  const picture = new Picture(parse("var x in [0, pi]\nunknown y(x)\nsolve\nsubject to\n  y'(x) = 1\n  y(0) = 0"));
  const at = picture.at([{ x: 1 }]);
  expect(at.at(-1).x).toBeLessThanOrEqual(Math.PI);
  const values = at.map(({ x }) => ({ y: { approximate: x, lower: x - 1e-9, upper: x + 1e-9 } }));
  const result = { status: "enclosed", values, stats };
  expect(picture.asAsked(result).values).toEqual([values[0]]);
  expect(picture.figure("a", result).panels[1].layers[0]).toMatchObject({ kind: "band", label: "proved error band" });
});

test.each([
  ["var x\nminimize x", { status: "unbounded" }],
  ["var x in [1, 1]\nrange 1/(x - 1)", { status: "infeasible" }],
  ["var x in [-1e308, 1e308]\nminimize exp(x)", { status: "unknown", lower: -Infinity, upper: Infinity }],
  ["var x, y\nprove log(x*y) <= [1, 2]*abs(x)", { status: "refuted", point: { x: [0, 0], y: [0, 0] } }],
  ["var x, y, z in [0, 1]\nprove x + y + z < 4", { status: "proved" }],
  ["var x, y, z in [0, 1]\nminimize x*y*z", { status: "optimal", lower: 0, upper: 0 }],
])("%j is drawn with finite coordinates", (text, answer) => {
  const svg = svgOf(figureOf(text, answer));
  expect(svg).toMatch(/^<svg .*aria-label="frame".*<\/svg>\n$/s);
  expect(svg).not.toMatch(/NaN|Infinity/);
});

test("a user's text stays text", () => {
  const name = '</title><script>"&\u0001';
  const svg = svgOf(figureOf("var x in [0, 1]\nrange x", { status: "enclosed" }, name));
  const { document } = parseHTML(`<html>${svg}</html>`);
  expect(document.querySelector("script")).toBeNull();
  expect(document.querySelector("svg > text").textContent).toBe('</title><script>"&\ufffd: enclosed');
});

test.each([
  ["hurwitz(s^3 + a*s^2 + b*s + 1, s)", (a, b) => a > 0 && a * b > 1],
  ["hurwitz(-(s^4 + s^3 + a*s^2 + s + b), s)", (a, b) => b > 0 && a > b + 1],
  ["schur(z^2 + a*z + b, z)", (a, b) => Math.abs(b) < 1 && Math.abs(a) < 1 + b],
])("the stable region of %s is the one in the books", (property, isStable) => {
  const figure = figureOf(`var a in [-1.1, 3]\nvar b in [-1, 2.3]\nprove ${property}`, { status: "refuted" });
  const [{ x, y, layers }] = figure.panels;
  const truth = sampleGrid([x.span, y.span], layers[0].grid.side, (a, b) => Number(isStable(a, b)));
  expect(truth.values.filter((stable, k) => stable !== Number(layers[0].grid.values[k] > 0))).toEqual([]);
});
