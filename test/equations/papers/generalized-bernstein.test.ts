import fc from "fast-check";
import { expect, test } from "vitest";
import { float, interval, precise, rational } from "../../../backends/index.ts";
import { evaluateForm, integrateForm } from "../../../src/bernstein/form.ts";
import {
  equispacedIntegral,
  equispacedWeights,
  generalizedBernstein,
  generalizedBezier,
} from "../../../src/equations/index.ts";
import { expectPrinted, steps } from "./support.ts";

test("Occorsio: the errors of the quadrature rule", () => {
  const errorsOf = (f, truth, cases) => cases.map(([m, k]) => equispacedIntegral(float, steps(m).map(f), k) - truth);
  const arctangent = (x) => Math.atan(x) / (1 + x * x) ** 3;
  const truth = (3 * Math.PI ** 2) / 256 + Math.PI / 16 - 9 / 64;
  expectPrinted(
    errorsOf(arctangent, truth, [
      [16, 5],
      [32, 8],
      [64, 8],
    ]),
    "1.99e-6 -1.37e-8 -6.0e-12",
  );
  const power = (x) => (1 - x) ** (5 * Math.PI) / (1 + x ** 3);
  expectPrinted(
    errorsOf(power, 0.05979732231769191, [
      [32, 7],
      [64, 16],
      [64, 32],
    ]),
    "7.19e-6 5.80e-10 7.97e-12",
  );
});

test("the error on x^2 is x (1 - x) / m^k, for whole and for real k", () => {
  const squares = steps(9).map((x) => x * x);
  for (const k of [1, 3, 0.5, 2.75]) {
    expect(evaluateForm(float, generalizedBernstein(float, squares, k), [0.3])).toBeCloseTo(0.09 + 0.21 / 9 ** k, 14);
  }
});

test("intervals hold the exact coefficients tightly, and the weights integrate the polynomial", () => {
  const samples = fc.array(fc.integer({ min: -99, max: 99 }), { minLength: 2, maxLength: 9 });
  const property = fc.property(samples, fc.integer({ min: 1, max: 6 }), (values, k) => {
    const [exact, side] = [values, [-1, 2]].map((list) => list.map(rational.from));
    const form = generalizedBernstein(rational, exact, k, side);
    generalizedBernstein(interval, values.map(interval.from), k).coefficients.forEach(({ lo, hi }, i) => {
      expect(rational.from(lo).lte(form.coefficients[i]) && rational.from(hi).gte(form.coefficients[i])).toBe(true);
      expect(hi - lo).toBeLessThan(1e-9);
    });
    expect(equispacedIntegral(rational, exact, k, side).equals(integrateForm(rational, form))).toBe(true);
  });
  fc.assert(property, { numRuns: 40 });
});

test("a real k is enclosed to the backend's precision, and meets the whole ones", () => {
  const P = precise(200);
  const cubes = steps(6).map((_, i) => P.from(i ** 5));
  const near = generalizedBernstein(P, cubes, `${3n * 10n ** 50n + 1n}/${10n ** 50n}`).coefficients;
  generalizedBernstein(P, cubes, 3).coefficients.forEach((c, i) => {
    expect(P.bounds(P.abs(P.sub(c, near[i]))).hi).toBeLessThan(1e-45);
  });
  // For 0, 1/4, 1 the middle coefficient is 2^-k / 2.
  const [, middle] = generalizedBernstein(P, ["0", "1/4", "1"].map(P.from), "1/2").coefficients;
  const gap = P.bounds(P.sub(P.mul(middle, middle), P.from("1/8")));
  expect(gap.lo <= 0 && gap.hi >= 0 && gap.hi - gap.lo < 1e-58).toBe(true);
});

test("a curve is Bézier's at order 1 and passes through its points at a high order", () => {
  const points = [
    [0, 0],
    [1, 3],
    [4, 3],
    [5, -1],
  ];
  expect(generalizedBezier(float, points, 1).map(({ coefficients }) => coefficients)).toEqual([
    [0, 1, 4, 5],
    [0, 3, 3, -1],
  ]);
  const [x, y] = generalizedBezier(float, points, 1e6).map((form) => evaluateForm(float, form, [1 / 3]));
  expect(Math.hypot(x - 1, y - 3)).toBeLessThan(1e-14);
});

test("bad input is refused with the cause", () => {
  expect(() => generalizedBernstein(float, [1], 2)).toThrow(/two equally spaced/);
  expect(() => generalizedBernstein(float, [1, 2], 0)).toThrow(/positive/);
  expect(() => generalizedBernstein(interval, [1, 2], 1)).toThrow(/value of the interval backend/);
  expect(() => equispacedWeights(rational, 5, 1.5)).toThrow(/whole k/);
  expect(() => equispacedWeights(float, 5000, 2)).toThrow(/at most 1025/);
  expect(() => generalizedBezier(float, [[0, 1], [1]], 2)).toThrow(/row 2/);
});
