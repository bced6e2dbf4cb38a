import fc from "fast-check";
import Fraction from "fraction.js";
import { expect, test } from "vitest";
import { solveEquations } from "../../../src/equations/index.ts";
import { parse, run } from "../../../src/index.ts";
import { toJson } from "../../../src/run/json.ts";
import { errorsAt, exactly, problem, steps, unproved } from "./support.ts";

const single = (text, on = "[0, 1]") => problem("y(x)", text.split(";"), { on });
const growth = single("y'(x) = y(x); y(0) = 1");
const control = (text, goal) => problem("u(x), y(x)", text.split(";"), { goal });

const laneEmden = single("y''(x) + 2*y'(x)/(x - 1) + y(x)^5 = 0; y(1) = 1; y'(1) = 0", "[1, 2.5]");
const star = (x) => 1 / Math.sqrt(1 + (x - 1) ** 2 / 3);
const volterra = single("y(x) = exp(1) + integral(y(s), s, 1, x)", "[1, 2.5]");

test.each([
  ...["parand", "sriwastav", "shahni", "kumari", "saadatmandi", "saadatmandi:variant=2", "youssri", "jafari"].map(
    (method) => [method, laneEmden, star],
  ),
  ...["acar", "karim", "mirzaee"].map((method) => [method, volterra, Math.exp]),
])("%s works on another interval, and the bound is about its own function", (method, text, exact) => {
  const { status, errorBound, functions } = solveEquations(text, { method, degree: 7 });
  expect(status).toBe("enclosed");
  const error = Math.max(...errorsAt(steps(60, 1, 2.5), functions.y, exact));
  expect(error).toBeLessThanOrEqual(errorBound);
  expect(errorBound).toBeLessThan(Math.min(10 * error, 2e-3));
});

test.each([
  ["Abel's kernel", "karim", "4/3*x^1.5 = integral(y(s)/sqrt(x - s), s, 0, x)", (x) => x],
  ["a kernel with a kink", "acar", "y(x) = 1 - x + x^2/2 + integral(min(x, s)*y(s), s, 0, 1)", () => 1],
  ["an inverted term", "mohamadi", "integral((1 + x - s)*y(s)^3, s, 0, x) = x + x^2 + x^3/6", (x) => Math.cbrt(1 + x)],
  [
    "a flux at a singular end",
    "shahni",
    "diff(x^0.5*y'(x), x) = 0; x^0.5*y'(x) = 1 at x = 0; y(1) = 2",
    (x) => 2 * x ** 0.5,
  ],
  ["no flux there", "kumari", "y''(x) + y'(x)/(2*x) = 3 + y(x) - x^2; y'(0) = 0; y(1) = 1", (x) => x * x],
  ["a delay", "parand", "y'(x) = y(x/2) + 2*x - x^2/4; y(0) = 0", (x) => x * x],
  [
    "a differentiated integral",
    "parand",
    "diff(y(x) + integral(x*y(s), s, 0, x), x) = 1 + 1.5*x^2; y(0) = 0",
    (x) => x,
  ],
])("%s is exact where the solution lies in the method's span", (_, method, text, exact) => {
  const { y } = unproved(single(text), `${method}:bits=53`, 3).functions;
  expect(Math.max(...errorsAt([0, 0.01, 0.4, 1], y, exact))).toBeLessThan(1e-13);
});

test("Green's function is found at a left end that is no dyadic number", () => {
  const text = single(
    "diff((x - 0.3)^0.25*y'(x), x) = 0; (x - 0.3)^0.25*y'(x) = 0.75 at x = 0.3; y(1.3) = 2",
    "[0.3, 1.3]",
  );
  expect(unproved(text, "kumari:bits=53", 2).functions.y.at(0.8)).toBeCloseTo(1 + 0.5 ** 0.75, 13);
});

test("the exact operators agree with quadrature of the same operator on a power", () => {
  const twentieths = fc.integer({ min: 1, max: 20 });
  const property = fc.property(twentieths, twentieths, (a, r) => {
    const side = (y) => `diff(${y}, x, 2) + fractal_fractional(${y}, x, ${a}/20, ${r}/10) + caputo(${y}, x, ${a}/10)`;
    const text = single(`${side("y(x)")} = ${side("(x^3 + x)")}; y(0) = 0; y'(0) = 1`);
    expect(unproved(text, "youssri:bits=53", 3).functions.y.at(0.5)).toBeCloseTo(0.625, 13);
  });
  fc.assert(property, { numRuns: 2 });
});

test("digits go past double precision, in the library and in JSON", () => {
  const result = run(parse(growth), { method: "parand:digits=40", degree: 26, at: [{ x: 1 }] });
  expect(toJson(result).values[0].y.decimal).toBe("2.718281828459045235360287471352662497757");
  expect(result.status).toBe("enclosed");
  const { values } = unproved(single("y(x) = 1 + integral(y(s)^2/exp(s), s, 0, x)"), "acar:bits=100", 14, {
    at: [{ x: 1 }],
  });
  expect(exactly(values[0].y.decimal).sub(new Fraction("2.71828182845904523536")).abs().valueOf()).toBeLessThan(1e-18);
});

test("the float backend runs the same parts in doubles", () => {
  const { status, functions } = solveEquations(laneEmden, { method: "kumari", degree: 10, backend: "float" });
  expect(status).toBe("approximate");
  expect(Math.max(...errorsAt([1, 2, 2.5], functions.y, star))).toBeLessThan(1e-7);
});

test("Ritz's method meets a final condition, maximizes, and does not pass off another stationary point", () => {
  const steered = unproved(
    control("y'(x) = u(x); y(0) = 0; y(1) = 3", "minimize integral(u(s)^2, s, 0, 1)"),
    "ansari:nodes=4",
    2,
  );
  expect(steered.approximate).toBeCloseTo(9, 13);
  expect(steered.reason).not.toContain("different problem");
  const gain = (sign) => control("y'(x) = u(x); y(0) = 0", `maximize y(1) ${sign} integral(u(s)^2, s, 0, 1)`);
  expect(unproved(gain("-"), "ansari:nodes=4", 2).approximate).toBeCloseTo(0.25, 14);
  expect(solveEquations(gain("+"), { method: "ansari:nodes=4", degree: 2 }).status).toBe("unknown");
});

test("a discrete solution of an equation that has none is not returned", () => {
  const text = single("y''(x) + 2*y'(x)/x = 1; y'(0) = 1; y(1) = 0");
  expect(solveEquations(text, { method: "sriwastav", degree: 4 }).status).toBe("unknown");
});

test("the time limit ends a long computation", () => {
  const text = single("y(x) = 1 + integral(sin(x*s*y(s)), s, 0, x)");
  const { status, reason } = solveEquations(text, { method: "acar:digits=300", degree: 64, timeLimit: 0.1 });
  expect([status, reason]).toEqual(["unknown", expect.stringContaining("time limit")]);
});

test.each([
  ["parnd", growth, /did you mean "parand"/],
  ["parand:eps=1", growth, /no parameter "eps"/],
  ["parand:digits=x", growth, /whole number from 1 to 300/],
  ["karim:eps=1", volterra, /eps of karim must be at least 0 and below/],
  ["acar", growth, /has a derivative/],
  ["kumari", growth, /has order 1/],
  ["kashif", growth, /have 1 variable/],
  ["ansari", growth, /no objective/],
  ["mohamadi", volterra, /outside the integral/],
  ["parand", single("y'(x) = y(x); y(1) = 1"), /not an initial condition/],
  ["karim", single("y(x) = x + integral(x*y(s), s, 0, 1)"), /beyond the present x/],
  ["mirzaee", single("y(x) = x + integral(sin(x*y(s)), s, 0, x)"), /not a kernel times/],
  ["mirzaee", single("y(x) = x - integral(y(s)/sqrt(x - s), s, 0, x)"), /kernel has no value/],
  [
    "ansari",
    control("y'(x) = u(x); y(0) = 1", "minimize integral(u'(s)^2 + y(s)^2, s, 0, 1)"),
    /acts on the control u/,
  ],
  ["saadatmandi", single("caputo(y(x), x, 0.5 + x/4) = x; y(0) = 0"), /order varies/],
  ["ansari", control("y'(x) = u(x)^3; y(0) = 1", "minimize integral(u(s)^2 + y(s)^2, s, 0, 1)"), /not linear/],
])("%s refuses with the cause", (method, text, cause) => {
  expect(() => solveEquations(text, { method, degree: 3 })).toThrow(cause);
});
