import fc from "fast-check";
import { expect, test } from "vitest";
import { finish } from "../../src/model/work.ts";
import { eigenpairs } from "../../src/sdp/dense.ts";
import { solveSdp } from "../../src/sdp/solve.ts";

const running = { stopped: () => undefined };
const entry = (row, column, value, block = 0) => ({ block, row, column, value });
const unit = (n) => Array.from({ length: n }, (_, i) => entry(i, i, 1));

test("the Lovász number of the pentagon is the root of 5", () => {
  const C = unit(5).flatMap((_, i) => unit(i + 1).map((_, j) => entry(i, j, -1)));
  const edges = unit(5).map((_, i) => [entry(i, (i + 1) % 5, 1)]);
  const solution = finish(solveSdp({ sizes: [5], C, A: [unit(5), ...edges], b: [1, 0, 0, 0, 0, 0] }, running));
  expect(solution.error).toBeLessThan(1e-9);
  expect(solution.dual).toBeCloseTo(-Math.sqrt(5), 7);
});

test("the largest t with M - t I semidefinite is the least eigenvalue", () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 16, maxLength: 16 }), (values) => {
      const M = Float64Array.from(values, (value, k) => value + values[(k % 4) * 4 + (k >> 2)]);
      const C = [...M].map((value, k) => entry(k >> 2, k % 4, value)).filter(({ row, column }) => row >= column);
      const { y } = finish(solveSdp({ sizes: [4], C, A: [unit(4)], b: [1] }, running));
      expect(y[0]).toBeCloseTo(eigenpairs(M, 4)[0].value, 6);
    }),
    { numRuns: 30 },
  );
});

test("a repeated constraint does no harm, and an infeasible program keeps a large error", () => {
  const repeated = { sizes: [2], C: [entry(0, 1, 1)], A: [unit(2), unit(2)], b: [1, 1] };
  expect(finish(solveSdp(repeated, running)).primal).toBeCloseTo(-1, 7);
  expect(finish(solveSdp({ sizes: [2], C: [], A: [unit(2)], b: [-1] }, running)).error).toBeGreaterThan(0.1);
});
