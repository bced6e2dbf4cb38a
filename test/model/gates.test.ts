import fc from "fast-check";
import { expect, test } from "vitest";
import { interval } from "../../backends/interval.ts";
import { GateRanges } from "../../src/check/ranges.ts";
import { parseSb } from "../../src/formats/sb/parse.ts";
import { Circuit } from "../../src/model/circuit.ts";
import { evaluate } from "../../src/model/evaluate.ts";

const SHAPES = [
  "A*B",
  "A*B",
  "A*B",
  "A + B",
  "A - B",
  "A/B",
  "-A",
  "A^0",
  "A^2",
  "A^3",
  "A^-1",
  "log(A)",
  "A*log(A)",
  "2^(A + x)",
  "A^(B + x)",
  "abs(A)",
  "sqrt(A)",
  "min(A, B)",
];

/** Each step builds on recent ones, so that factors and sums recur, which is what the normal form rewrites. */
const recurring = fc
  .array(fc.tuple(fc.constantFrom(...SHAPES), fc.nat(3), fc.nat(12)), { minLength: 3, maxLength: 8, size: "max" })
  .map((steps) => {
    const pool = ["pi", "(1/2)", "(-1)", "0", "2", "x", "y", "x"];
    for (const [shape, a, b] of steps)
      pool.push(`(${shape.replaceAll("A", pool.at(-1 - a)).replaceAll("B", pool.at(-1 - (b % pool.length)))})`);
    return pool.at(-1);
  });

test("a gate has the value of its expression, and is undefined where that is", () => {
  const coordinate = fc.constantFrom(3.25, 4.5, 3.25, 4.5, 0, 1, -1, 0.5);
  let defined = 0;
  fc.assert(
    fc.property(recurring, coordinate, coordinate, (text, x, y) => {
      const { nodes, variables, goal } = parseSb(`var x, y\nminimize ${text}`);
      const circuit = new Circuit({ nodes, variables, conditions: [], objective: goal.objective });
      const [row] = circuit.rows;
      const point = [interval.from(x), interval.from(y)];
      const [written] = evaluate(interval, nodes, [goal.objective], point);
      const ranges = new GateRanges(interval, circuit);
      ranges.forward(row, point);
      if (interval.isEmpty(written)) return !ranges.isRegular(row, false);
      if (!interval.isDefined(written)) return true;
      defined++;
      return interval.possiblyEqual(written, ranges.values[row.root]);
    }),
    { numRuns: 2000 },
  );
  expect(defined).toBeGreaterThan(1000);
});
