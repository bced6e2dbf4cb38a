import fc from "fast-check";
import Fraction from "fraction.js";
import { expect, test } from "vitest";
import { interval } from "../../../backends/interval.ts";
import { emptyEnvelope } from "../../../src/equations/proof/cells/envelope.ts";
import { Mesh } from "../../../src/equations/proof/cells/mesh.ts";
import { Operators, Program } from "../../../src/equations/proof/cells/program.ts";
import { model } from "../../../src/equations/proof/models/model.ts";
import { combination } from "../../../src/equations/proof/steps.ts";

/** Each cell is cut into this many parts, on which the test functions are constant. */
const PARTS = 4;
const SAMPLES = 60;
const F = (text) => new Fraction(text);
const source = { kind: "source", index: 0 };
const averageBy = (law, operand = source) => ({ kind: "average", law, operand });
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/** The average of a step function at t, for the distribution function `below` of s. */
const averaged = (below) => (steps, t) =>
  steps.reduce(
    (sum, { from, to, value }) => sum + value * (below(Math.min(to / t, 1)) - below(Math.min(from / t, 1))),
    0,
  );
const stepAt = (steps, t) => steps.find(({ to }) => t <= to).value;
const hardy = (g) => ({ kind: "hardy", index: F(g) });
const halfIntegral = { kind: "beta", index: F(2), order: F("1/2"), rho: F(1) };
/** The distribution of the product of a uniform variable and one of Beta(2, 1/2) is Beta(1, 3/2). */
const threeHalves = (s) => 1 - (1 - s) ** 1.5;

const CASES = [
  ["a plain average", averageBy(hardy(1)), averaged((s) => s)],
  ["an integral", { kind: "integral", operand: source }, (steps, t) => t * averaged((s) => s)(steps, t)],
  [
    "an integral to a point",
    { kind: "at", share: interval.from(0.6), operand: { kind: "integral", operand: source } },
    (steps) => 0.6 * averaged((s) => s)(steps, 0.6),
  ],
  ["a steep weight", averageBy(hardy("7/2")), averaged((s) => s ** 3.5)],
  ["a singular weight", averageBy(hardy("1/4")), averaged((s) => s ** 0.25)],
  [
    "a value inside",
    { kind: "at", share: interval.from(0.6), operand: averageBy(hardy(2)) },
    (steps) => averaged((s) => s * s)(steps, 0.6),
  ],
  [
    "a value at the end",
    { kind: "at", share: interval.one, operand: averageBy(hardy(3)) },
    (steps) => averaged((s) => s ** 3)(steps, 1),
  ],
  [
    "Abel's kernel",
    averageBy({ kind: "beta", index: F(1), order: F("3/10"), rho: F(1) }),
    averaged((s) => 1 - (1 - s) ** 0.3),
  ],
  [
    "a fractal kernel",
    averageBy({ kind: "beta", index: F("1/2"), order: F("1/2"), rho: F("3/5") }),
    averaged((s) => (2 / Math.PI) * Math.asin(s ** 0.3)),
  ],
  ["one average after another", averageBy(halfIntegral, averageBy(hardy(1))), averaged(threeHalves)],
  ["a dilation", averageBy({ kind: "dilation", ratio: F("1/3") }), (steps, t) => stepAt(steps, t / 3)],
  [
    "a product",
    combination([[averageBy(hardy(1)), model(Float64Array.of(0.5, 0, 0, 0, 0, 1))]]),
    (steps, t) => (0.5 + Math.cos(5 * Math.acos(2 * Math.sqrt(t) - 1))) * averaged((s) => s)(steps, t),
  ],
];

// The bounds here are rough by design, so float oracles, with means from a fine grid, test them well.
test.each(CASES)("the envelope of %s holds for any step function", (_, step, truth) => {
  const mesh = new Mesh(8, 2, 2);
  const program = new Program(new Operators(mesh), [step]);
  const level = fc.constantFrom(-1, -1, 0, 0.3, 1, 1);
  const cell = fc.oneof(
    fc.array(level, { minLength: PARTS, maxLength: PARTS }),
    level.map((value) => Array(PARTS).fill(value)),
  );
  fc.assert(
    fc.property(fc.array(cell, { minLength: mesh.size, maxLength: mesh.size }), (cells) => {
      const place = (i, share) => mesh.nodes[i].lo + share * mesh.widths[i].lo;
      const steps = cells.flatMap((values, i) =>
        values.map((value, k) => ({ from: place(i, k / PARTS), to: place(i, (k + 1) / PARTS), value })),
      );
      const means = Float64Array.from(cells, mean);
      const given = emptyEnvelope(mesh.size);
      cells.forEach((values, i) => {
        given.main[i] = Math.abs(means[i]);
        given.wobble[i] = Math.max(...values.map((value) => Math.abs(value - means[i])));
        given.size[i] = given.main[i] + given.wobble[i];
      });
      const [[predicted], [bound]] = [program.apply(() => means), program.bound(() => given)];
      for (let i = 0; i < mesh.size; i++) {
        const values = Array.from({ length: SAMPLES }, (_, k) => truth(steps, place(i, (k + 0.5) / SAMPLES)));
        const [centre, gridError] = [mean(values), (Math.max(...values) - Math.min(...values)) / SAMPLES + 1e-12];
        expect(Math.abs(centre - predicted[i])).toBeLessThanOrEqual(bound.error[i] + gridError);
        expect(Math.max(...values.map((value) => Math.abs(value - centre)))).toBeLessThanOrEqual(
          bound.wobble[i] + gridError,
        );
        expect(Math.max(...values.map(Math.abs))).toBeLessThanOrEqual(bound.size[i] + 1e-12);
      }
    }),
    { numRuns: 15 },
  );
});

test("the error of the means is of second order", () => {
  const errorOn = (count) => {
    const mesh = new Mesh(count, 1, 1);
    const given = emptyEnvelope(mesh.size);
    given.main.fill(1);
    given.wobble.fill(1 / count);
    given.size.fill(1 + 1 / count);
    const step = combination([[averageBy(hardy(1)), model(Float64Array.of(0, 0, 1))]]);
    return new Program(new Operators(mesh), [step]).bound(() => given)[0].error[mesh.size - 1];
  };
  expect(errorOn(32) / errorOn(64)).toBeGreaterThan(3.5);
});
