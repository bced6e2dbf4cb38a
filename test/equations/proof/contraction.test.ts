import fc from "fast-check";
import { expect, test } from "vitest";
import { enclosures } from "../../../src/equations/proof/existence.ts";
import { add, basisFunction, scale, withRadius } from "../../../src/equations/proof/models/model.ts";
import { fitted, iterateAt, polished } from "../../../src/equations/proof/newton.ts";
import { prepare } from "../../../src/equations/proof/prepare.ts";
import { finish } from "../../../src/model/work.ts";
import { asFunction, FAMILIES } from "./families.ts";
import { errorAt, interpolated, problemOf } from "./support.ts";

/**
 * After Newton's method, rounding hides what the contraction contributes. So this moves off the zero on purpose and
 * runs the argument there. It returns the true error over the bound.
 */
function sharpness([constraints, truths, ends = {}], size, degree) {
  const [lower, upper] = [ends.from ?? "0", ends.to ?? "1"].map((end) => asFunction(end)(0));
  const start = interpolated(truths.map(asFunction), { lower, upper, size: 4 });
  const { reduction, space, grading } = prepare(problemOf(constraints, ends), start, false, () => undefined);
  const sample = (unknown, share) => asFunction(truths[unknown])(lower + (upper - lower) * share);
  const { point } = finish(polished(reduction, space, finish(fitted(reduction, space, sample, 8))));
  const moved = point.with(0, withRadius(add(point[0], scale(basisFunction(degree), size)), 0));
  const [{ c, radius }] = finish(enclosures(reduction, space, iterateAt(reduction, space, moved), grading, Infinity));
  const centre = { axes: [{ power: space.power }], functions: [[{ coefficients: c }]] };
  return Math.max(...[0, 0.25, 0.5, 0.75, 1].map((share) => errorAt(centre, truths[0], share, ends))) / radius;
}

test.each(Object.entries(FAMILIES))("away from the zero, the bound still holds: %s", (_, family) => {
  fc.assert(
    fc.property(family, fc.constantFrom(1e-9, -1e-6), fc.nat(2), (problem, size, degree) => {
      expect(sharpness(problem, size, degree)).toBeLessThanOrEqual(1);
    }),
    { numRuns: 1 },
  );
});

// Here the change is the worst one for its residual, so the bound has little to spare.
test.each([
  ["a nearly singular Fredholm equation", ["y(x) = 0.001 + 0.999*integral(y(s), s, 0, 1)"], "1"],
  ["a nonlinear one near its fold", ["y(x) = 0.51 + 0.49*integral(y(s)^2, s, 0, 1)"], "1"],
  ["a plain integral", ["y'(x) = 1", "y(0) = 0"], "x"],
  ["a very low order", ["caputo(y(x), x, 0.1) = y(x) + gamma(1.1) - x^0.1", "y(0) = 0"], "x^0.1"],
  ["a fractional integral", ["caputo(y(x), x, 0.5) = gamma(1.5)", "y(0) = 0"], "sqrt(x)"],
  [
    "a fractional Lane-Emden term",
    ["caputo(y(x), x, 1.5) + 2/x^0.75*caputo(y(x), x, 0.75) = gamma(2.5)*(1 + 2/gamma(1.75))", "y(0) = 0", "y'(0) = 0"],
    "x^1.5",
  ],
])("the bound is nearly attained for %s", (_, constraints, truth) => {
  const ratio = sharpness([constraints, [truth]], 1e-7, 0);
  expect(ratio).toBeLessThanOrEqual(1);
  expect(ratio).toBeGreaterThan(0.01);
});
