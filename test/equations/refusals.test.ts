import { expect, test } from "vitest";
import { on, problem, refusal } from "./support.ts";

const unit = (constraints) => on("[0, 1]", constraints);
const square = (constraints) => problem("var x, t in [0, 1];unknown u(x, t)", constraints);
const pair = (constraints, goal) => problem("var x in [0, 1];unknown y(x), u(x)", constraints, goal);
const COST = "minimize integral(y(s)^2 + u(s)^2, s, 0, 1)";

test.each([
  [unit("y''(x) = 1; y(0) = 0"), /too few side conditions: the equations need 2, and 1 is given/, 3],
  [unit("y'(x) = 1; y(0) = 0; y(1) = 1"), /too many side conditions: the equations need 1, and 2 are given/, 7],
  [unit("y(x) = integral(y(t), t, 0, x); y(0) = 0"), /too many side conditions: the equations need 0/, 6],
  [unit("caputo(y(x), x, 1.5) = 1; y(0) = 0"), /too few side conditions: the equations need 2/, 3],
  [unit("caputo(y(x), x, 3*0.1 + 0.7) = 1; y(0) = 0; y'(0) = 1"), /too many side conditions/, 7],
  [square("diff(u(x, t), t) = diff(u(x, t), x, 2); u(x, 0) = x"), /too few side conditions in x/, 3],
  [square("diff(u(x, t), t) = diff(u(x, t), x, 2); u(0, t) = 0; u(1, t) = 0"), /too few side conditions in t/, 3],
  [square("diff(u(x, t), t) = 1; u(0, 0) = 0"), /fixes several variables/, 6],
  [pair("y'(x) = u(x); y(0) = 0"), /too few equations on the whole domain: 1 equation for 2 unknown functions/, 3],
  [unit("y'(x) = 1; y(x) = x"), /too many equations/, 6],
  [pair("y'(x) = 1; y(x) = x"), /no equation determines u/, 3],
  [unit("y'(x) = 1; 1 = 1"), /c2 does not depend on any unknown/, 6],
  [unit("y'(x) = 1; y(2) = 0"), /uses y at x = 2, outside its interval \[0, 1\]/, 6],
  [unit("y'(x) = y(x - 1/4); y(0) = 1"), /uses y at x = -0.25, outside/, 5],
  [unit("y(x) = 1 + integral(y(t), t, 0, 1.001*x)"), /uses y at x = 1.001, outside/, 5],
  [unit("y'(x) = 1; y(x) = 0 at x = -1"), /imposed at x = -1, outside/, 6],
  [unit("caputo(y(x), x, -1/2) = 1"), /order of caputo is negative/, 5],
  [unit("caputo(y(x), x, x - 0.1) = 1; y(0) = 0"), /is negative: it reaches -0.1/, 5],
  [unit("fractional_integral(y(x), x, 0) = 1"), /identically zero/, 5],
  [unit("caputo(y(x), x, x - x) = 1; y(0) = 0"), /identically zero/, 5],
  [unit("caputo(y(x), x, 1/2 + x) = 1; y(0) = 0"), /crosses the whole number 1: it runs from 0.5 to 1.5/, 5],
  [unit("caputo(y(x), x, 1.000000001 - (x - 1/pi)^2) = 1; y(0) = 0"), /crosses the whole number 1/, 5],
  [unit("caputo(y(x), x, sqrt(x - 1/2)) = 1; y(0) = 0"), /not defined on the whole interval/, 5],
  [unit("caputo(y(x), x, y(x)) = 1; y(0) = 0"), /order of a fractional operator cannot hold an unknown/, 5],
  [unit("fractal_fractional(y(x), x, 1.5, 1) = 1; y(0) = 0"), /constant order in \(0, 1\]/, 5],
  [on("[1, 2]", "fractal_fractional(y(x), x, 0.5, 2) = 1; y(1) = 0"), /starts at 0, not at 1/, 5],
  [unit("y'(x) = y(y(x)); y(0) = 0"), /argument of an unknown function cannot hold/, 5],
  [unit("diff(y(x), x, 17) = 0"), /over the limit of 16/, 5],
  [unit("y'(x) <= 1; y(0) = 0"), /inequality/, 5],
  [on("[0, inf]", "y'(x) = 1; y(0) = 0"), /finite interval/, 3],
  [problem("var x, k in [0, 1];unknown y(x)", "y'(x) = k; y(0) = 0"), /k is not a variable of the unknown/, 5],
  [pair("y'(x) = u(x); y(0) = 1; u(1) = 0", COST), /fixes u at one point/, 7],
  [pair("y'(x) = u(x); y(0) = 1; y(0) = 2", COST), /too many side conditions at x = 0/, 7],
  [pair("y'(x) = u(x); y(0) = 1", "minimize y(x)"), /must be one number, but it varies with x/, 3],
])("refusal %#: %s", (text, message, line) => {
  expect(refusal(text)).toMatchObject({ message: expect.stringMatching(message), line });
});

test.each([
  [{ at: [{ x: 2 }] }, /x = 2 is outside its interval/],
  [{ at: [{ t: 0 }] }, /names "t"/],
  [{ at: [{}] }, /no value for x/],
  [{ degree: 1 }, /degree must be from 2 to 1000/],
  [{ backend: "rational" }, /not the rational one/],
  [{ certificate: true, backend: "interval" }, /no option "certificate"/],
])("the option %j is refused", (options, message) => {
  expect(refusal(unit("y''(x) = 1; y(0) = 0; y(1) = 0"), options).message).toMatch(message);
});
