import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluate } from "../../src/model/evaluate.ts";
import { systemOf, withObjective } from "../../src/model/questions.ts";
import { Engine } from "../../src/search/engine.ts";
import { holds, P, problemOf, RUNS } from "./support.ts";

function engineFor(expression, simd) {
  const problem = problemOf(`var x, y;minimize ${expression}`);
  const system = withObjective(systemOf(problem), problem.goal.objective, 1);
  const truth = (x, y) => evaluate(P, problem.nodes, [problem.goal.objective], [P.from(x), P.from(y)])[0];
  return { engine: new Engine({ system, inclusive: false }, { simd }), truth };
}

const awkward = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.double({ min: -10, max: 10, noNaN: true }),
  fc.integer({ min: -7000, max: 7000 }).map((k) => k / 10),
  fc.integer({ min: -700000, max: 700000 }).map((k) => (k * Math.PI) / 2),
  fc.constantFrom(
    0,
    1,
    -1,
    5e-324,
    1e-290,
    1e290,
    Number.MAX_VALUE,
    1 - 2 ** -53,
    1 + 2 ** -52,
    Math.SQRT2,
    1 / Math.E,
  ),
);
/** A range, perhaps unbounded, and a point of it. */
const member = fc
  .tuple(awkward, fc.oneof(awkward, fc.constantFrom(Infinity, -Infinity)), fc.oneof(awkward, fc.constant(undefined)))
  .map(([x, a, b]) => ({ x, lo: Math.min(x, a, b ?? x), hi: Math.max(x, a, b ?? x) }));
const point = awkward.map((x) => ({ x, lo: x, hi: x }));

const OPERATIONS = [
  "x*y",
  "x/y",
  "x/3 - 7*y + 0.1",
  "1e200*x + 1e-200*y",
  "x^2",
  "x^7",
  "x^-2",
  "x^-3",
  "sqrt(x)",
  "exp(x)",
  "log(x)",
  "sin(x)",
  "cos(x)",
  "x*log(x)",
  "x^0.3",
  "x^y",
  "abs(x)",
  "min(x, y)",
  "max(x, y)",
  "tan(x)",
];

describe.each([true, false])("with SIMD %s", (simd) => {
  test.each(OPERATIONS)("%s holds its true value at every point of any box", (expression) => {
    const { engine, truth } = engineFor(expression, simd);
    const operand = fc.oneof(member, point);
    fc.assert(
      fc.property(operand, operand, (a, b) => {
        engine.box.set([a.lo, a.hi, b.lo, b.hi]);
        const { lo, hi, regularity } = engine.enclose(0);
        const value = truth(a.x, b.x);
        if (P.isEmpty(value)) return regularity <= 0;
        return holds(lo, hi, value);
      }),
      { numRuns: 60 * RUNS },
    );
    engine.release();
  });
});

test.each(OPERATIONS)("%s is within 1e-13 at ordinary points", (expression) => {
  const { engine } = engineFor(expression, true);
  for (const [x, y] of [
    [0.7, 1.3],
    [3.25, 0.2],
    [41.5, 2],
  ]) {
    engine.box.set([x, x, y, y]);
    const { lo, hi } = engine.enclose(0);
    expect(hi - lo).toBeLessThanOrEqual(1e-13 * (1 + Math.abs(hi)));
  }
  engine.release();
});
