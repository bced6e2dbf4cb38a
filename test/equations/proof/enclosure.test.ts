import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { asFunction, FAMILIES } from "./families.ts";
import { errorAt, interpolated, problemOf, prove } from "./support.ts";

const SHARES = [0, 0.001, 0.3125, 0.75, 1];

/** Proves from a rough start, and checks the bound against the exact solution. Returns the bound. */
function enclosedNear(constraints, truths, ends = {}) {
  const [lower, upper] = [ends.from ?? "0", ends.to ?? "1"].map((end) => asFunction(end)(0));
  const start = interpolated(truths.map(asFunction), { lower, upper, size: 14 });
  const verdict = prove(problemOf(constraints, ends), start, { tolerance: 0.1 });
  expect(verdict.reason).toBeUndefined();
  truths.forEach((truth, unknown) => {
    for (const share of SHARES) {
      expect(errorAt(verdict.approximation, truth, share, { ...ends, unknown })).toBeLessThanOrEqual(
        verdict.errorBound,
      );
    }
  });
  return verdict.errorBound;
}

describe.each(Object.entries(FAMILIES))("a manufactured solution: %s", (_, family) => {
  test("is enclosed, to 1e-9", () => {
    fc.assert(
      fc.property(family, ([constraints, truths, ends]) => {
        expect(enclosedNear(constraints, truths, ends)).toBeLessThan(1e-9);
      }),
      { numRuns: 2 },
    );
  });

  test("when spoilt has a bound that covers the damage, or none", () => {
    const damage = fc.tuple(fc.constantFrom(1e-8, 1e-5, 1e-2), fc.nat(19));
    fc.assert(
      fc.property(family, damage, ([constraints, truths, ends = {}], [size, degree]) => {
        const [lower, upper] = [ends.from ?? "0", ends.to ?? "1"].map((end) => asFunction(end)(0));
        const spoilt = interpolated(truths.map(asFunction), { lower, upper });
        spoilt.functions[0][0].coefficients[degree] += size;
        const verdict = prove(problemOf(constraints, ends), spoilt, { degree: 19 });
        if (size < 1e-3) expect(verdict.status).toBe("enclosed");
        if (verdict.status !== "enclosed") return;
        expect(verdict.approximation).toBe(spoilt);
        expect(verdict.errorBound).toBeGreaterThan(size / 2);

        for (const share of SHARES)
          expect(errorAt(spoilt, truths[0], share, ends)).toBeLessThanOrEqual(verdict.errorBound);
      }),
      { numRuns: 1 },
    );
  });
});

test.each([
  [
    "a condition that the equation implies",
    ["diff(x^2*y'(x), x) = x*(x*y'(x) + 2*y(x))", "y'(0) = y(0)", "y(1) = exp(1)"],
    "exp(x)",
  ],
  [
    "a vanishing flux",
    ["diff(x^2*y'(x), x) = x*(x*y'(x) + 2*y(x))", "x^2*y'(x) = 0 at x = 0", "y(1) = exp(1)"],
    "exp(x)",
  ],
  ["a zero hidden in a coefficient", ["y''(x) + cos(x)/sin(x)*y'(x) + 2*y(x) = 0", "y(0) = 1", "y'(0) = 0"], "cos(x)"],
  ["an implicit derivative", ["y'(x) + y'(x)^3 = exp(x) + exp(3*x)", "y(0) = 1"], "exp(x)"],
  ["a proportional delay", ["y'(x) = y(x)/2 + exp(x/2)*y(x/2)/2", "y(0) = 1"], "exp(x)"],
  ["an integral condition", ["y''(x) = y(x)", "y(0) = 1", "integral(y(s), s, 0, 1) = exp(1) - 1"], "exp(x)"],
  ["a kernel with a kink", ["y(x) = x + integral(min(x, s)*(1 - max(x, s))*y(s), s, 0, 1)"], "sin(x)/sin(1)"],
  ["Abel's kernel", ["y(x) = x + 4/3*x^1.5 - integral(y(s)/sqrt(x - s), s, 0, x)"], "x"],
  ["a kernel that is singular off the triangle", ["y(x) = 1 - log(1 + x) + integral(y(s)/(1 + x - s), s, 0, x)"], "1"],
  ["a root of an unknown that vanishes", ["y(x) = 0.8*x + integral(x*s*sqrt(y(s)), s, 0, 1)/2"], "x"],
  [
    "a power below a free one",
    ["diff(x^0.25*y'(x), x) = x^(-1.25)*(x*y'(x)/2 - y(x)/8)", "y(0) = 1", "y(1) = exp(1)"],
    "exp(sqrt(x))",
  ],
  ["a negative divisor", ["y''(x) - y'(x)/x/(-1/2) + y(x) = 6 + x^2", "y(0) = 0", "y'(0) = 0"], "x^2"],
  ["an irrational power", ["y'(x) = x^pi*y(x)", "y(0) = 1"], "exp(x^(pi + 1)/(pi + 1))"],
  ["a source that is a singular integral", ["y'(x) = integral(x*sqrt(1 - s), s, 0, 1)", "y(0) = 0"], "x^2/3"],
  ["an operator that does not contract", ["y''(x) + 25*y(x) = 0", "y(0) = 0", "y(1) = sin(5)"], "sin(5*x)"],
  [
    "a leading fractal-fractional derivative",
    ["fractal_fractional(y(x), x, 0.5, 0.8) = sqrt(0.8)*gamma(3.5)/2*x^1.6 + y(x) - x^2", "y(0) = 0"],
    "x^2",
  ],
])("%s is enclosed", (_, constraints, truth) => {
  expect(enclosedNear(constraints, [truth])).toBeLessThan(1e-10);
});

test.each([
  ["no solution exists", ["y(x) = 1 + integral(y(s), s, 0, 1)"], () => 1e3],
  ["the solution blows up", ["y'(x) = y(x)^2", "y(0) = 1.001"], (x) => 1 / (1.2 - x)],
  [
    "a condition contradicts the equation",
    ["y''(x) + 2/x*y'(x) + y(x) = 0", "y(0) = 1", "y'(0) = 1e-30"],
    (x) => Math.sin(x) / x,
  ],
  [
    "a condition misses the implied one",
    ["diff(x^2*y'(x), x) = x*(x*y'(x) + 2*y(x))", "y'(0) = y(0) + 1e-30", "y(1) = exp(1)"],
    Math.exp,
  ],
  ["a term that cancels is undefined", ["y'(x) = 1 + 0*log(y(x) - 2)", "y(0) = 0"], (x) => x],
  ["a divisor that cancels vanishes", ["y'(x) = (y(x) - 1/2)/(y(x) - 1/2)", "y(0) = 0"], (x) => x],
  ["an integral starts outside the interval", ["y(x) = integral(abs(s), s, -1, x)"], (x) => (x * x - 1) / 2],
  ["an integral diverges", ["y(x) = 1 + 1e-30*integral(y(s)/s, s, 0, x)"], () => 1],
  ["a constant diverges", ["y'(x) = 1 + integral(0*integral(1/t, t, 0, 1), s, 0, 1)", "y(0) = 0"], (x) => x],
  ["a singular source is tiny", ["y'(x) = 1e-30/x", "y(0) = 0"], () => 0],
  ["the equation is of the first kind", ["integral(y(s), s, 0, x) = x"], () => 1],
])("nothing is claimed where %s", (_, constraints, near) => {
  const verdict = prove(problemOf(constraints), interpolated([near]));
  expect(verdict.status).toBe("unproved");
  expect(verdict.reason).toMatch(/^No error bound is proved: \w.*\.$/);
});

test("a ruined approximation loses the proof", () => {
  const problem = problemOf(["y'(x) = log(y(x))", "y(1) = 2"]);
  expect(prove(problem, interpolated([(x) => 1.5 + x / 2]), { degree: 19 }).status).toBe("enclosed");
  expect(prove(problem, interpolated([(x) => 4 * x - 2]), { degree: 19 }).status).toBe("unproved");
});

test("a stop ends the proof with its reason", () => {
  let calls = 0;
  const stopped = () => (++calls > 3 ? "the time limit was reached" : undefined);
  const verdict = prove(problemOf(["y'(x) = y(x)", "y(0) = 1"]), interpolated([Math.exp]), { stopped });
  expect(verdict).toMatchObject({ status: "unproved", reason: expect.stringContaining("time limit") });
});
