import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { float, interval, precise, rational } from "../../backends/index.ts";
import { encloseSolution, genericSteps } from "../../src/algebra/enclose-solution.ts";
import {
  dot,
  identityMatrix,
  matrixFrom,
  multiplyMatrices,
  multiplyMatrixVector,
  solveLinearSystem,
  transpose,
  vectorFrom,
} from "../../src/algebra/index.ts";
import { intervalSteps } from "../../src/algebra/interval-steps.ts";
import { doubles, holds, ordinal } from "../backends/support.ts";

const solve = (A, rows, right) => solveLinearSystem(A, matrixFrom(A, rows), vectorFrom(A, right));
const square = (n, entry) => Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)));
const vectors = (entry, n) => fc.array(entry, { minLength: n, maxLength: n });
const systems = (entry, most) =>
  fc.integer({ min: 1, max: most }).chain((n) => fc.tuple(vectors(vectors(entry, n), n), vectors(entry, n)));
const small = fc.integer({ min: -3, max: 3 });

test.each([float, interval, rational, precise(64)])("products on $name", (A) => {
  const matrix = matrixFrom(A, [
    [1, 2, 3],
    [4, 5, "0.5"],
  ]);
  const product = multiplyMatrices(A, matrix, transpose(matrix));
  expect(product.flat().map(A.approximate)).toEqual([14, 15.5, 15.5, 41.25]);
  expect(multiplyMatrices(A, identityMatrix(A, 2), matrix).flat().map(A.approximate)).toEqual([1, 2, 3, 4, 5, 0.5]);
  expect(multiplyMatrixVector(A, matrix, matrix[0]).map(A.approximate)).toEqual([14, 15.5]);
  expect(() => multiplyMatrices(A, matrix, matrix)).toThrow("3 columns, but the second has 2 rows");
  expect(() => dot(A, matrix[0], product[0])).toThrow("2 entries where 3 are needed");
});

test("an exact solution satisfies its system, and small regular systems are always verified", () => {
  fc.assert(
    fc.property(systems(small, 4), ([rows, right]) => {
      const exact = solve(rational, rows, right);
      if (exact.status === "solved") {
        expect(multiplyMatrixVector(rational, matrixFrom(rational, rows), exact.solution).map(Number)).toEqual(right);
      }
      for (const A of [interval, precise(80)]) {
        const { status, solution } = solve(A, rows, right);
        expect(status).toBe(exact.status === "singular" ? "unknown" : "solved");
        expect(solution?.every((x, i) => holds(A, x, exact.solution[i]))).not.toBe(false);
      }
    }),
  );
});

test("the quick eliminations agree with the generic one, which any other backend gets", () => {
  const thirds = fc.tuple(small, fc.integer({ min: 1, max: 3 })).map(([n, d]) => `${n}/${d}`);
  fc.assert(
    fc.property(systems(thirds, 4), ([rows, right]) => {
      for (const A of [rational, float]) {
        const [quick, generic] = [A, { ...A }].map((B) => solve(B, rows, right));
        expect(quick.status).toBe(generic.status);
        expect(quick.solution?.every((x, i) => A.certainlyEqual(x, generic.solution[i]))).not.toBe(false);
      }
    }),
  );
});

test("enclosures hold the exact solution at every scale", () => {
  let verified = 0;
  fc.assert(
    fc.property(systems(doubles, 3), ([rows, right]) => {
      const { solution } = solve(interval, rows, right);
      if (!solution) return true;
      verified++;
      return solve(rational, rows, right).solution.every((x, i) => holds(interval, solution[i], x));
    }),
  );
  expect(verified).toBeGreaterThan(50);
});

test("the quick defect holds the exact one", () => {
  const pairs = fc.tuple(vectors(vectors(doubles, 3), 3), vectors(vectors(doubles, 3), 3));
  fc.assert(
    fc.property(pairs, ([points, rows]) => {
      const quick = intervalSteps.defect(matrixFrom(interval, points), matrixFrom(interval, rows));
      const product = multiplyMatrices(rational, matrixFrom(rational, points), matrixFrom(rational, rows));
      return quick.every((row, i) =>
        row.every((x, j) => holds(interval, x, rational.sub(rational.from(i === j ? 1 : 0), product[i][j]))),
      );
    }),
  );
});

test("a bad guess costs the proof or its tightness, never its truth", () => {
  const rows = [
    [4, 1],
    [1, 3],
  ];
  const truth = solve(rational, rows, [1, 2]).solution;
  const steps = genericSteps(interval);
  const outcomes = [0.4, 1.7, 2.5, -1].map((factor) => {
    const spoil = (row) => row.map((x) => interval.midpoint(interval.mul(x, interval.from(factor))));
    const guess = (matrix, right) => steps.guess(matrix, right)?.map(right[0].length > 1 ? spoil : (row) => row);
    const solution = encloseSolution(interval, matrixFrom(interval, rows), vectorFrom(interval, [1, 2]), {
      ...steps,
      guess,
    });
    return solution?.every((x, i) => holds(interval, x, truth[i]));
  });
  expect(outcomes).toEqual([true, true, undefined, undefined]);
});

test.each([8, 16])("the Hilbert matrix of order %i is solved to the last bit", (n) => {
  const rows = square(n, (i, j) => 1 / (i + j + 1));
  const right = rows.map(() => 1);
  const exact = solve(rational, rows, right).solution;
  solve(interval, rows, right).solution.forEach((x, i) => {
    expect(holds(interval, x, exact[i])).toBe(true);
    expect(ordinal(x.hi) - ordinal(x.lo)).toBeLessThanOrEqual(2n);
  });
});

describe("uncertain data", () => {
  const uncertain = (radius) => square(2, (i, j) => (i === j ? interval.one : interval.of(-radius, radius)));

  test("every corner's solution is enclosed, up to the edge of regularity", () => {
    const { solution } = solveLinearSystem(interval, uncertain(0.99), vectorFrom(interval, [1, 1]));
    for (const a of [-0.99, 0.99]) {
      for (const b of [-0.99, 0.99]) {
        const corner = solve(
          rational,
          square(2, (i, j) => (i === j ? 1 : [a, b][i])),
          [1, 1],
        );
        expect(corner.solution.every((x, i) => holds(interval, solution[i], x))).toBe(true);
      }
    }
    expect(solution[0].hi).toBeLessThan(100.001);
  });

  test("a family with a singular member is not verified, even for a zero right side", () => {
    expect(solveLinearSystem(interval, uncertain(1), [interval.zero, interval.zero])).toEqual({
      status: "unknown",
      reason: "could not prove the matrix regular",
    });
    expect(solveLinearSystem(interval, [[interval.whole]], [interval.one]).status).toBe("unknown");
  });
});

test("floats are only approximate", () => {
  expect(solve(float, [[4]], [1])).toEqual({ status: "approximate", solution: [0.25] });
  expect(solve(float, [[0]], [1]).status).toBe("unknown");
});

test("shapes and entries are checked", () => {
  expect(() => solve(interval, [[1, 2]], [1])).toThrow("must be square");
  expect(() => solve(interval, [[1, 2], [3]], [1, 1])).toThrow("row 2");
  expect(() => solve(interval, [[1]], [1, 2])).toThrow("the right side");
  expect(() => solveLinearSystem(interval, [[1]], [1])).toThrow("matrixFrom");
  expect(solve(interval, [], [])).toEqual({ status: "solved", solution: [] });
});
