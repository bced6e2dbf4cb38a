import fc from "fast-check";
import Fraction from "fraction.js";
import { expect, test } from "vitest";
import { isPositiveDefinite, isPositiveSemidefinite } from "../../src/check/definite.ts";

const small = fc.integer({ min: -4, max: 4 });
const vector = (item) => fc.array(item, { minLength: 4, maxLength: 4 });

test("L D L^T has the signs of D", () => {
  fc.assert(
    fc.property(vector(vector(small)), vector(fc.integer({ min: -1, max: 3 })), (entries, D) => {
      const L = entries.map((row, i) => row.map((value, j) => new Fraction(j < i ? value : +(i === j), i + j + 1)));
      const M = L.map((a) => L.map((b) => D.reduce((sum, d, k) => sum.add(a[k].mul(b[k]).mul(d)), new Fraction(0))));
      expect(isPositiveDefinite(M)).toBe(D.every((d) => d > 0));
      expect(isPositiveSemidefinite(M)).toBe(D.every((d) => d >= 0));
    }),
  );
});

test("a zero corner beside a tiny entry is indefinite", () => {
  expect(isPositiveSemidefinite([[new Fraction(0)], [new Fraction(1n, 10n ** 400n), new Fraction(1)]])).toBe(false);
});
