import fc from "fast-check";
import Fraction from "fraction.js";
import { expect, test } from "vitest";
import { interval } from "../../../backends/interval.ts";
import { averaging } from "../../../src/equations/proof/models/average.ts";
import { call, reciprocal } from "../../../src/equations/proof/models/elementary.ts";
import { add, model, mul, rows, transpose, withRadius } from "../../../src/equations/proof/models/model.ts";
import { powerOfZ } from "../../../src/equations/proof/models/power.ts";
import { atZ, compose, diagonal, polynomialDerivative } from "../../../src/equations/proof/models/substitute.ts";
import { Unprovable } from "../../../src/equations/proof/unprovable.ts";
import { FUNCTIONS } from "../../../src/model/expression.ts";
import { constantOf, gap, P, seriesAt } from "./support.ts";

const unit = fc.oneof(fc.constantFrom(0, 1), fc.double({ min: 0, max: 1, noNaN: true }));
const coefficients = (size) =>
  fc
    .array(fc.integer({ min: -1e9, max: 1e9 }), { minLength: 2, maxLength: size })
    .map((all) => all.map((c, k) => c / 1e9 / 3 ** k));
const exact = (c) => ({
  c: Float64Array.from(c),
  width: c.length,
  height: 1,
  radius: 0,
  norm: 1.001 * c.reduce((s, x) => s + Math.abs(x), 0),
});
const holds = (a, z, truth) => expect(gap(seriesAt(a.c, P.from(z)), truth)).toBeLessThanOrEqual(a.radius);
const runs = { numRuns: 25 };

test("sums, products and compositions hold the exact values, to a few roundings", () => {
  fc.assert(
    fc.property(coefficients(12), coefficients(12), unit, (p, q, z) => {
      const [a, b] = [seriesAt(p, P.from(z)), seriesAt(q, P.from(z))];
      holds(add(exact(p), exact(q)), z, P.add(a, b));
      const product = mul(exact(p), exact(q));
      holds(product, z, P.mul(a, b));
      expect(product.radius).toBeLessThan(3e-15);
      holds(compose(exact(p), powerOfZ(interval.from(3))), z, seriesAt(p, P.pown(P.from(z), 3)));
      holds(atZ(exact(p), interval.from(z)), 0, a);
      holds(diagonal(mul(exact(p), transpose(exact(q)))), z, P.mul(a, b));
    }),
    runs,
  );
});

test("a product of functions of two variables holds the exact one", () => {
  fc.assert(
    fc.property(coefficients(5), coefficients(5), unit, unit, (p, q, z, w) => {
      const sum = add(exact(p), transpose(exact(q)));
      const square = mul(sum, sum);
      const [line] = rows(transpose(atZ(square, interval.from(z))));
      const truth = P.pown(P.add(seriesAt(p, P.from(z)), seriesAt(q, P.from(w))), 2);
      holds(withRadius(line, line.radius + atZ(square, interval.from(z)).radius), w, truth);
    }),
    runs,
  );
});

test.each(FUNCTIONS)("%s holds the exact value at the edge of its argument's radius, and is tight", (name) => {
  fc.assert(
    fc.property(coefficients(5), unit, fc.constantFrom(0, 1e-7, -1e-7), (swing, z, offset) => {
      const c = [0.5, ...swing.slice(1).map((value) => value / 2)];
      const result = call(name, withRadius(exact(c), Math.abs(offset)));
      holds(result, z, P[name](P.add(seriesAt(c, P.from(z)), P.from(offset))));
      if (offset === 0) expect(result.radius).toBeLessThan(name === "gamma" ? 1e-9 : 1e-13);
    }),
    { numRuns: 6 },
  );
});

test("a fast wave keeps its accuracy", () => {
  const wave = call("sin", exact([20, 20]));
  holds(wave, 0.3, P.sin(P.mul(P.from(40), P.from(0.3))));
  expect(wave.radius).toBeLessThan(1e-12);
});

test("a function that touches the edge of its domain is refused", () => {
  expect(() => reciprocal(exact([0.1, 1]))).toThrow(Unprovable);
  expect(() => call("log", exact([0.5, 0.5]))).toThrow(Unprovable);
  expect(() => call("sqrt", withRadius(exact([1, 0.5]), 0.6))).toThrow(Unprovable);
  // It dips below 0 only between the points that are sampled.
  expect(() => call("log", exact([0.499999, 0, 0.5]))).toThrow(Unprovable);
  expect(() => model(Float64Array.of(1, Number.NaN))).toThrow(Unprovable);
});

test("any power of z is held, next to 0 too", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 900 }), unit, (eighths, z) => {
      const power = powerOfZ(interval.from(eighths / 8));
      holds(power, z, P.pow(P.from(z), P.from(eighths / 8)));
      if (eighths >= 48) expect(power.radius).toBeLessThan(2e-14);
    }),
    { numRuns: 10 },
  );
});

test("the derivative of z^5 is 5 z^4", () => {
  const rate = polynomialDerivative(exact([126, 210, 120, 45, 10, 1].map((c) => c / 512)));
  holds(rate, 0.75, constantOf("5*0.75^4"));
  expect(rate.radius).toBeLessThan(1e-13);
});

const beta = (p, a, q) => `gamma(${p} + ${q})*gamma(${p} + ${a})/gamma(${p} + ${q} + ${a})/gamma(${p})`;
const resolved = (b, c) => `(1 + ${c})*${b}/(1 + ${c}*${b})`;
const F = (text) => new Fraction(text);

test.each([
  [{ kind: "hardy", index: F("1/3") }, (q) => `1/3/(1/3 + ${q})`],
  [{ kind: "beta", index: F("7/5"), order: F("1/20"), rho: F("4/5") }, (q) => beta("7/5", "1/20", `${q}/0.8`)],
  [{ kind: "resolvent", index: F("1"), order: F("3/4"), weight: F("5") }, (q) => resolved(beta(1, "3/4", q), 5)],
  [{ kind: "resolvent", index: F("1"), order: F("3/2"), weight: F("2") }, (q) => resolved(beta(1, "3/2", q), 2)],
  [{ kind: "dilation", ratio: F("1/2") }, (q) => `0.5^(${q})`],
])("an average multiplies each power as its closed form says: %#", (law, multiplier) => {
  for (const j of [1, 7, 60]) {
    const result = averaging(law, 3)(powerOfZ(interval.from(j)));
    for (const z of [0, 0.875, 1]) holds(result, z, constantOf(`${multiplier(`(${j}/3)`)}*${z}^${j}`));
    expect(result.radius).toBeLessThan(1e-12);
  }
});
