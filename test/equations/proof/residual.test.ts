import fc from "fast-check";
import { expect, test } from "vitest";
import { parseSb } from "../../../src/formats/sb/parse.ts";
import { constantOf, interpolated, P, problemOf, prove } from "./support.ts";

const approximately = (text) => P.approximate(constantOf(text));

/** The bound is at least the true maximum, and not far above it. The interpolants are exact but for rounding. */
function expectResidual(verdict, maximum, slack = 1.5, floor = 1e-9) {
  expect(verdict.status).toBe("unproved");
  expect(verdict.residualBound).toBeGreaterThanOrEqual(maximum * (1 - 1e-6));
  expect(verdict.residualBound).toBeLessThan(slack * maximum + floor);
}

const offsets = fc.constantFrom(0, 1e-6, 1e-3, 0.5);

test.each([[[0, 1]], [[0, 0.125, 0.5, 1]]])("a first-kind residual is bounded on the pieces %j", (breaks) => {
  fc.assert(
    fc.property(offsets, (offset) => {
      const problem = problemOf(["integral(exp(x - s)*y(s), s, 0, x) = x*exp(x)"]);
      expectResidual(prove(problem, interpolated([(x) => Math.exp(x) + offset], { breaks })), offset * (Math.E - 1));
    }),
    { numRuns: 3 },
  );
});

test.each([[[0, 1]], [[0, 0.2, 1]]])("Abel's equation of the first kind is bounded on the pieces %j", (breaks) => {
  const problem = problemOf(["integral(y(s)/sqrt(x - s), s, 0, x) = 4/3*x^1.5"]);
  expectResidual(prove(problem, interpolated([(x) => x + 1e-4], { size: 3, breaks })), 2e-4);
});

test.each([[[0, 1]], [[0, 0.01, 0.1, 0.4, 1]]])("a variable order is bounded on the pieces %j", (breaks) => {
  const problem = problemOf(["caputo(y(x), x, 0.25 + x/2) = 2*x^(1.75 - x/2)/gamma(2.75 - x/2)", "y(0) = 0"], {
    to: "1.25",
  });
  for (const offset of [0, 1e-4]) {
    const verdict = prove(problem, interpolated([(x) => (1 + offset) * x * x], { upper: 1.25, size: 4, breaks }));
    expectResidual(verdict, offset * approximately("2*1.25^1.125/gamma(2.125)"));
  }
});

test("a side condition counts", () => {
  const problem = problemOf(["caputo(y(x), x, 0.5 + x/4) = 0", "y(0) = 1"]);
  expectResidual(prove(problem, interpolated([() => 1.25], { size: 1 })), 0.25);
});

test("in two variables a singular equation is multiplied by its denominator, and the reason says so", () => {
  const problem = parseSb(`var x in [0, 2]
var t in [0, 1]
unknown u(x, t)
solve
subject to
  diff(u(x, t), x, 2) + 2/x*diff(u(x, t), x) = diff(u(x, t)^2, t)/(2*u(x, t))
  u(x, t) = 1 + x^2 + 6*t at x = 0
`);
  // 1 + x^2 + (6 + 1/64) t, whose residual times x is x / 64.
  const coefficients = Float64Array.of(5.5 + 1 / 128, 3 + 1 / 128, 2, 0, 0.5, 0);
  const axes = [0, 1].map((variable) => ({ variable, lower: 0, upper: 2 - variable, power: 1, breaks: [0, 1] }));
  const verdict = prove(problem, { axes, functions: [[{ shape: [3, 2], coefficients }]] });
  expectResidual(verdict, 2 / 64);
  expect(verdict.reason).toContain("to a power of up to 1.");
});

test("a fractional derivative in the second of two variables carries the history of its pieces", () => {
  const problem = parseSb(`var x, t in [0, 1]
unknown u(x, t)
solve
subject to
  caputo(u(x, t), t, 0.5 + x/16) = x*t^(0.5 - x/16)/gamma(1.5 - x/16)
`);
  // (1 + 1/64) x t, on the pieces [0, 1/4] and [1/4, 1] of t.
  const cell = (centre, half) => ({
    shape: [2, 2],
    coefficients: Float64Array.of(centre, half, centre, half).map((c) => (c * 65) / 128),
  });
  const axes = [
    [0, 1],
    [0, 0.25, 1],
  ].map((breaks, variable) => ({ variable, lower: 0, upper: 1, power: 1, breaks }));
  const verdict = prove(problem, { axes, functions: [[cell(0.125, 0.125), cell(0.625, 0.375)]] });
  expectResidual(verdict, approximately("1/64/gamma(1.4375)"));
});

test("a polynomial in the root of one of two variables is differentiated in both", () => {
  const problem = parseSb(`var x in [1, 3]
var t in [0, 4]
unknown u(x, t)
solve
subject to
  caputo(u(x, t), t, 0.5) + diff(u(x, t)^2, x) = gamma(1.5)*x + 2*x*t
  u(1, t) = sqrt(t)
  u(x, t) = 0 at t = 0
`);
  // (1 + e) x sqrt(t), where x = 2 + T_1 and sqrt(t) = 1 + T_1.
  const e = 1 / 1024;
  const cell = { shape: [2, 2], coefficients: Float64Array.of(2, 2, 1, 1).map((c) => c * (1 + e)) };
  const axes = [
    { variable: 0, lower: 1, upper: 3, power: 1, breaks: [0, 1] },
    { variable: 1, lower: 0, upper: 4, power: 2, breaks: [0, 1] },
  ];
  expectResidual(
    prove(problem, { axes, functions: [[cell]] }),
    e * approximately("3*gamma(1.5)") + 24 * (2 * e + e * e),
    1.001,
  );
});

test("a variable order acts on a polynomial in a root of the variable", () => {
  const order = "(0.5 + x/8)";
  const problem = problemOf([`caputo(y(x), x, ${order}) = gamma(1.125)/gamma(1.125 - ${order})*x^(0.125 - ${order})`], {
    to: "2",
  });
  for (const e of [0, 1e-3]) {
    // (1 + e) x^(1/8). Its weighted residual is largest at the right end.
    const coefficients = Float64Array.of(0.5, 0.5).map((c) => c * (1 + e) * 2 ** 0.125);
    const axes = [{ variable: 0, lower: 0, upper: 2, power: 8, breaks: [0, 1] }];
    const verdict = prove(problem, { axes, functions: [[{ shape: [2], coefficients }]] });
    const weight = /up to ([\d.]+)\./.exec(verdict.reason)[1];
    expectResidual(verdict, e * approximately(`gamma(1.125)/gamma(0.375)*2^(${weight} - 0.625)`), 2, 1e-7);
  }
});

test("an unbounded residual gets no bound", () => {
  const verdict = prove(problemOf(["integral(y(s), s, 0, x) = 1/(1 - x)"]), interpolated([() => 1], { size: 1 }));
  expect(verdict.residualBound).toBeUndefined();
  expect(verdict.reason).toContain("Nor is the residual bounded");
});

test.each([
  ["the operand of a derivative is undefined", "diff(log(y(x) - 3), x) = 1/(x - 3)"],
  ["the operand of Caputo's derivative is undefined", "caputo(log(y(x) - 3), x, 0.5 + x/4) = 0"],
  ["an order just crosses 1", "caputo(y(x), x, 0.5 + x/2 + 1e-20) = 1"],
  ["an order is just negative", "fractional_integral(y(x), x, x/2 - 1e-20) = 1"],
])("no residual is bounded where %s", (_, equation) => {
  const verdict = prove(problemOf([equation]), interpolated([(x) => x], { size: 2 }));
  expect(verdict.residualBound).toBeUndefined();
  expect(verdict.reason).toContain("Nor is the residual bounded");
});

test("an order that touches 1 is not taken to cross it", () => {
  const problem = problemOf(["caputo(y(x), x, 0.9 + 0.1*x) = 2*x^(1.1 - 0.1*x)/gamma(2.1 - 0.1*x)"]);
  expectResidual(prove(problem, interpolated([(x) => 1.01 * x * x], { size: 3 })), 0.02);
});

test("an order just above 1 takes the second derivative", () => {
  // That of x is 0, so the residual is 1 + x.
  const problem = problemOf(["caputo(y(x), x, 1 + 1e-30*pi) = 1 + x"]);
  expectResidual(prove(problem, interpolated([(x) => x], { size: 2 })), 2);
});

test("an unknown of two variables at a scaled argument has no residual bound", () => {
  const problem = parseSb(
    "var x, t in [0, 1]\nunknown u(x, t)\nsolve\nsubject to\ncaputo(u(x, t), t, 0.5) = u(x/2, t)\n",
  );
  const axes = [1, 2].map((power, variable) => ({ variable, lower: 0, upper: 1, power, breaks: [0, 1] }));
  const verdict = prove(problem, { axes, functions: [[{ shape: [1, 1], coefficients: Float64Array.of(1) }]] });
  expect(verdict.reason).toContain("Nor is the residual bounded: an argument is neither");
});
