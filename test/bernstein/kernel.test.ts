import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { rational } from "../../backends/rational.ts";
import { subdivideForm } from "../../src/bernstein/form.ts";
import { patchKernel, writePlan } from "../../src/bernstein/kernel.ts";
import { bernsteinCoefficients, patchSize } from "../../src/check/bernstein.ts";
import * as P from "../../src/model/polynomial.ts";
import { atMost, instances, q } from "./support.ts";

/** The kernel's patch of p, or undefined where it declines, with the exact form and a way to halve the patch. */
function converted(kernel, p, sides) {
  const local = P.withoutUnusedVariables([...sides.keys()], p.terms);
  const plan = writePlan(kernel, local);
  const size = patchSize(P.degreesOf(local.polynomial));
  const [box, ...patches] = [2 * sides.length, size, size, size].map((count) => kernel.allocate(8 * count));
  new Float64Array(kernel.memory.buffer, box).set(sides.flat());
  const radius = kernel.convert(plan, box, patches[0], patches[1]);
  if (radius === Infinity) return undefined;
  const read = (k) => [...new Float64Array(kernel.memory.buffer, patches[k], size)];
  const frame = local.variables.map((i) => sides[i].map(q));
  const exact = { ...bernsteinCoefficients(rational, local.polynomial, frame), box: frame };
  const halves = (axis) => {
    kernel.split(plan, axis, ...patches);
    return [read(1), read(2)];
  };
  return { values: read(0), radius, exact, halves };
}

const within = (values, radius, { coefficients }) =>
  values.every((value, j) => atMost(rational.abs(rational.sub(q(value), coefficients[j])), q(radius)));

const ordinary = fc.oneof(instances(3, 4), instances(2, 7), instances(1, 12));
const extreme = fc
  .tuple(instances(2, 2, [1, 1e-160, 1e-320, 1e70, 1e150]), fc.constantFrom("1", "1e-320", "1e-400", "1e290", "1e400"))
  .map(([instance, factor]) => ({ ...instance, p: P.scalePolynomial(rational, instance.p, q(factor)) }));

describe.each([
  ["SIMD", true],
  ["JavaScript", false],
])("the kernel in %s", (_, simd) => {
  const kernel = patchKernel(simd);

  test("converts within its radius, also near underflow and overflow", () => {
    fc.assert(
      fc.property(fc.oneof(ordinary, extreme), ({ p, sides }) => {
        const patch = converted(kernel, p, sides);
        return !patch || within(patch.values, patch.radius, patch.exact);
      }),
      { numRuns: 80 },
    );
  });

  test("keeps its radius near the rounding error of the terms", () => {
    fc.assert(
      fc.property(instances(), ({ p, sides }) => {
        const reach = sides.map(([lo, hi]) => q(Math.min(Math.abs(lo), Math.abs(hi)) + hi - lo));
        const size = P.evaluatePolynomial(rational, P.mapCoefficients(p, rational.abs), reach);
        expect(converted(kernel, p, sides).radius).toBeLessThan(4e-15 * rational.approximate(size) + 1e-280);
      }),
      { numRuns: 30 },
    );
  });

  test("halves along every axis within the radius that it states", () => {
    fc.assert(
      fc.property(ordinary, ({ p, sides }) => {
        const { values, exact, halves } = converted(kernel, p, sides);
        // From the doubles as they are, so that the conversion's radius hides nothing.
        const start = { ...exact, coefficients: values.map(q) };
        return exact.degrees.every((degree, axis) => {
          const radius = kernel.radiusAfterSplit(0, Math.max(...values.map(Math.abs)), degree);
          const truth = subdivideForm(rational, start, axis);
          return halves(axis).every((half, k) => within(half, radius, truth[k]));
        });
      }),
      { numRuns: 60 },
    );
  });
});
