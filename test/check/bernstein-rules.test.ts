import { expect, test } from "vitest";
import { Rejection } from "../../src/check/reader.ts";
import { CHECKER, replay, setUp } from "../relax/support.ts";

// Members: 0 is an inequality, 1 an equation, 2 is no polynomial, and 3 is the objective.
const PROBLEM = "var x, y in [0, 1]\nminimize x^2 - x\nsubject to\nx + y >= 1\n4*y^2 + y = 3\nsin(x) <= y";
const FRAME = "0 1 0 1";

function after(line, cutoff = Infinity) {
  const { system, box } = setUp(PROBLEM, cutoff);
  const rounded = (end) => Number(end.toFixed(9));
  return replay(system, box, [line])
    ?.flatMap((side) => Object.values(CHECKER.bounds(side)).map(rounded))
    .join(" ");
}

test.each([
  ["bernstein 3", "0 1 0 1 -0.5 Infinity"],
  ["bernstein 1", "0 1 0.6 0.777777778 -Infinity Infinity"],
  ["bernstein-clip 6 1 1 -3", "0 1 0.75 0.75 -Infinity Infinity"],
  ["bernstein-term 1 2", "0 1 0.707106781 0.866025404 -Infinity Infinity"],
  [`bernstein-caps ${FRAME} 2 0 0 1 3 1`, "0 1 0 1 -0.25 Infinity"],
  [`bernstein-caps ${FRAME} 2 0 -1p-2 1 3 1 1p-1 2 0 1 0`, "0 1 0 1 -0.25 Infinity"],
  [`bernstein-products ${FRAME} 0 2 c3 1 u0*u0 1p-1`, "0 1 0 1 -0.5 Infinity"],
  [`bernstein-products ${FRAME} x1 2 c1 -1p-2 t1*u1 1`, "0 1 0.5 1 -Infinity Infinity"],
])("%s narrows the box", (line, expected) => {
  expect(after(line)).toBe(expected);
});

test("halving discards a box only when the cutoff is below every leaf", () => {
  expect(after("bernstein-halve 3 0 1 1 0 0", -0.26)).toBeUndefined();
  expect(() => after("bernstein-halve 3 0 1 1 0 0", -0.25)).toThrow(/too small/);
  expect(() => after("bernstein-halve 3 0 1 1 0 0")).toThrow(/no cutoff/);
});

test("without a cutoff the objective narrows no variable", () => {
  expect(after(`bernstein-products ${FRAME} x0 1 c3 1000`)).toBe("0 1 0 1 -Infinity Infinity");
  expect(after("bernstein-term 3 0")).toBe("0 1 0 1 -Infinity Infinity");
});

test.each([
  ["bernstein 4", /below 4/],
  ["bernstein 2", /not a polynomial/],
  ["bernstein-clip 17 1 1 1", /below 17/],
  ["bernstein-clip 1 1 0 -1", /negative/],
  ["bernstein-clip 1 1 3 -1", /negative/],
  ["bernstein-clip 1 2 1 1 1 1", /twice/],
  ["bernstein-clip 1 1 1 1/3", /short binary/],
  ["bernstein-clip 1 1 1 1p5000", /short binary/],
  ["bernstein-halve 3 0 1 0", /too small/],
  ["bernstein-halve 3 0 1 1 0", /missing/],
  ["bernstein-halve 3 0 1 3 0 0", /below 3/],
  ["bernstein-halve 3 0 1p-4 0", /does not enclose/],
  ["bernstein-halve 3 1 0 0", /does not enclose/],
  [`bernstein-halve 3 0 1${" 1".repeat(200)}`, /more than 160/],
  ["bernstein-term 1 3", /below 3/],
  [`bernstein-caps ${FRAME} 1 0 0 1 3 1`, /degree is too low/],
  [`bernstein-caps ${FRAME} 256 0 0 1 3 1`, /below 256/],
  [`bernstein-caps ${FRAME} 2 1 0 1 0 -1`, /negative/],
  [`bernstein-caps ${FRAME} 2 0 0 1 3 1 -1 2 0 1 0`, /negative/],
  [`bernstein-caps ${FRAME} 2 0 0 1 3 1 1 3 0 1 0`, /below 3/],
  [`bernstein-caps ${FRAME} 2 0 0 1 3 1 1 1 0 2 0`, /below 2/],
  ["bernstein-caps 0 1 1p-1 1 2 0 0 1 3 1", /does not enclose/],
  [`bernstein-products ${FRAME} x2 0`, /target/],
  [`bernstein-products ${FRAME} x0 1 t0 -1`, /negative/],
  [`bernstein-products ${FRAME} x0 1 c0 -1`, /negative/],
  [`bernstein-products ${FRAME} x0 1 t0*c1 -1`, /factor/],
  [`bernstein-products ${FRAME} x0 1 c3*t0 1`, /slack has a factor/],
  [`bernstein-products ${FRAME} x0 1 c4 1`, /not a polynomial/],
  [`bernstein-products ${FRAME} x0 1 t2 1`, /factor/],
  [`bernstein-products ${FRAME} x0 1 t1.0 1`, /factor/],
  [`bernstein-products ${FRAME} x0 1 t00 1`, /factor/],
  [`bernstein-products ${FRAME} x0 1 u 1`, /factor/],
  [
    `bernstein-products ${FRAME} x0 1 ${Array.from({ length: 20 }, (_, k) => `u0${".1".repeat(k)}`).join("*")} 1`,
    /too large/,
  ],
  [
    `bernstein-products ${FRAME} x0 1 ${"u0*".repeat(100)}${"u1*".repeat(100)}${"t0*".repeat(400)}t0 1`,
    /too much work/,
  ],
])("line %# is rejected", (line, reason) => {
  expect(() => after(line, -0.3)).toThrow(Rejection);
  expect(() => after(line, -0.3)).toThrow(reason);
});
