import { expect, test } from "vitest";
import { certified, expectMargin } from "./support.ts";

const PAPER = `var a, b, c, d, e, f, g, h, i in [-1, 1]
margin quadratically_stable([[-2 + 0.6510*a, -2 + 0.9394*b, 0.5691*c], [1 + 0.2451*d, 0.4727*e, 0.1457*f],
  [1 + 0.7004*g, 0.4014*h, -2 + 0.3141*i]])`;

test("the paper's margin is above the value that it prints as exact", () => {
  const result = certified(PAPER);
  expectMargin(result, 0.687439970925825);
  expect(result.lower).toBeGreaterThan(0.68743994643239);
});

test("the relaxation reaches 0.60253, and its failure beyond that refutes nothing", () => {
  const { status, lower, upper } = certified(PAPER, { method: "relaxation", tolerance: 1e-6 });
  expect([status, lower.toFixed(5), upper > 0.6874]).toEqual(["unknown", "0.60253", true]);
  const between = PAPER.replace("[-1, 1]", "[-0.65, 0.65]").replace("margin", "prove");
  expect([certified(between, { method: "relaxation" }).status, certified(between).status]).toEqual([
    "unknown",
    "proved",
  ]);
});

test("the relaxation proves a 6 x 6 interval matrix stable", () => {
  const places = [0, 1, 2, 3, 4, 5];
  const names = places.flatMap((i) => places.map((j) => `a${i}${j}`));
  const rows = places.map(
    (i) => `[${places.map((j) => `${i === j ? -3 : ((3 * i + 5 * j) % 7) / 4 - 0.75} + a${i}${j}`)}]`,
  );
  const { status, certificate } = certified(`var ${names} in [-0.2, 0.2]; prove quadratically_stable([${rows}])`);
  expect([status, certificate.match(/^bound /gm).length]).toEqual(["proved", 36]);
});

test("the relaxation takes deviations of any rank", () => {
  const text = "var a, b in [-0.4, 0.4]; prove quadratically_stable([[-1 + a, b], [b, -1 - a]])";
  expect(certified(text, { method: "relaxation" }).status).toBe("proved");
});

// x'' + x' + k x has one quadratic function for k from 2 - r to 2 + r while sqrt(2 + r) - sqrt(2 - r) < 1.
test.each([
  ["an oscillator", "var k in [1, 3]; margin quadratically_stable([[0, 1], [-k, -1]])", Math.sqrt(7) / 2],
  ["a stiff one", "var k in [1e6, 3e6]; margin quadratically_stable([[0, 1], [-k, -1000]])", Math.sqrt(7) / 2],
  [
    "a triangular matrix",
    "var k in [1, 3]; margin quadratically_stable([[0, 1, 1], [-k, -1, 1], [0, 0, -1]])",
    Math.sqrt(7) / 2,
  ],
  ["a member that goes unstable", "var a in [-3, -1]; margin quadratically_stable([[a]])", 2],
  ["a nonlinear entry", "var p in [-1, 1]; margin quadratically_stable([[-2 + p^2, 1], [-1, -2 + p^2]])", Math.SQRT2],
])("the margin of %s", (_, text, truth) => expectMargin(certified(text), truth));

test.each([
  [
    "stable members without a common function",
    "var k in [0.5, 4]; prove quadratically_stable([[0, 1], [-k, -1]])",
    "refuted",
  ],
  ["a member on the boundary", "var a in [-1, 0]; prove quadratically_stable([[a, 1], [0, -1]])", "refuted"],
  ["an undefined entry", "var a in [-1, 1]; prove quadratically_stable([[-1 - sqrt(a)]])", "refuted"],
  [
    "entries whose ranges alone are too wide",
    "var t in [0, 7]; prove quadratically_stable([[-1 + 0.9*cos(t), 0.9*sin(t)], [0.9*sin(t), -1 - 0.9*cos(t)]])",
    "proved",
  ],
  [
    "the turning matrix of Markus and Yamabe",
    "var t in [0, pi]; prove quadratically_stable([[-1 + 1.5*cos(t)^2, 1 - 1.5*sin(t)*cos(t)], [-1 - 1.5*sin(t)*cos(t), -1 + 1.5*sin(t)^2]])",
    "refuted",
  ],
  [
    "constraints that cut off the corners",
    "var a, b in [-2, 2]; prove quadratically_stable([[-1, a], [b, -1]]); subject to; a^2 + b^2 <= 1.9",
    "proved",
  ],
  [
    "interval data, each with a function of its own",
    "prove quadratically_stable([[0, 1], [-[0.5, 4], -1]])",
    "unknown",
  ],
  ["an infinite margin", "var w in [-1, 1]; margin quadratically_stable([[-1, w], [-w, -1]])", "unbounded"],
  ["an unstable centre", "var w in [0, 1]; margin quadratically_stable([[w, 1], [0, -1]])", "refuted"],
])("%s", (_, text, status) => expect(certified(text).status).toBe(status));
