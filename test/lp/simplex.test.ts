import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { float } from "../../backends/float.ts";
import { interval } from "../../backends/interval.ts";
import { pivotKernel } from "../../backends/kernels/pivot.ts";
import { rational as Q } from "../../backends/rational.ts";
import { solveLp } from "../../src/lp/index.ts";
import { FastSimplex } from "../../src/lp/simplex/fast.ts";
import { FloatTableau } from "../../src/lp/simplex/float.ts";
import { GenericSimplex } from "../../src/lp/simplex/generic.ts";
import { boundFromMultipliers, keepActive } from "../../src/lp/simplex/program.ts";
import { Tableau } from "../../src/lp/simplex/tableau.ts";
import { enumerated, programs, randomStream } from "./support.ts";

function over(A, { constraints, variables }) {
  const end = (x) => (x === undefined || x === Infinity || x === -Infinity ? undefined : A.from(x));
  const range = ({ lower, upper }) => ({ lower: end(lower), upper: end(upper) });
  const row = (c) => ({ columns: [...c.coefficients.keys()], coefficients: c.coefficients.map(A.from), ...range(c) });
  return { bounds: variables.map(range), rows: constraints.map(row) };
}

function started(simplex, A, { objective }) {
  simplex.setObjective(objective.map(A.from));
  return simplex;
}

const kernels = { simd: pivotKernel(), scalar: pivotKernel(false) };
const verified = {
  generic: (program) => new GenericSimplex(interval, over(interval, program)),
  "generic, from the equations": (program) => new GenericSimplex(interval, over(interval, program), "equations"),
  simd: (program) => new FastSimplex(over(interval, program), kernels.simd),
  scalar: (program) => new FastSimplex(over(interval, program), kernels.scalar),
};
const lowEnd = (bound) => (bound === undefined ? -Infinity : (bound.lo ?? bound));
const isBelow = (bound, truth) => lowEnd(bound) === -Infinity || Q.from(lowEnd(bound)).lte(truth);

describe("over rationals", () => {
  test.each(["vertex", "equations"])("the %s start reaches the optimum of vertex enumeration", (start) => {
    const agrees = (program) => {
      const simplex = started(new GenericSimplex(Q, over(Q, program), start), Q, program);
      const { status, value } = enumerated(program);
      expect(simplex.solve()).toBe(status);
      expect(simplex.provedInfeasible()).toBe(status === "infeasible");
      const costs = value && program.objective;
      const proved = boundFromMultipliers(Q, over(Q, program), simplex.multipliers(), costs);
      if (value) expect([simplex.bound(), proved]).toEqual([value, value]);
      if (status === "infeasible") expect(proved.gt(0)).toBe(true);
    };
    fc.assert(fc.property(programs(), agrees), { numRuns: 60 });
  });

  test("Beale's example does not cycle", () => {
    const program = {
      objective: ["-3/4", 150, "-1/50", 6],
      variables: Array(4).fill({ lower: 0 }),
      constraints: [
        { coefficients: ["1/4", -60, "-1/25", 9], upper: 0 },
        { coefficients: ["1/2", -90, "-1/50", 3], upper: 0 },
        { coefficients: [0, 0, 1, 0], upper: 1 },
      ],
    };
    const simplex = started(new GenericSimplex(Q, over(Q, program)), Q, program);
    expect(simplex.solve(100)).toBe("optimal");
    expect(simplex.bound().toFraction()).toBe("-1/20");
  });

  test("an inactive variable is replaced by its interval", () => {
    const program = over(Q, {
      variables: [{ lower: 0 }, { lower: 1, upper: 2 }],
      constraints: [{ coefficients: [1, 3], lower: 10, upper: 11 }],
    });
    const [row] = keepActive(Q, program, (j) => j === 0).rows;
    expect([row.columns, row.lower.toFraction(), row.upper.toFraction()]).toEqual([[0], "4", "8"]);
  });
});

test("Harris's test takes the least ratio, not the largest pivot", () => {
  const program = {
    objective: [1, 10],
    variables: [{ lower: 0 }, { lower: 0 }],
    constraints: [{ coefficients: [1, 2], lower: 2 }],
  };
  const simplex = started(new GenericSimplex(float, over(float, program)), float, program);
  expect([simplex.solve(), simplex.pivots, simplex.point()]).toEqual(["optimal", 1, [2, 0]]);
});

describe.each(Object.entries(verified))("verified: %s", (_, make) => {
  test("the bound holds after any number of pivots, on badly scaled and unbounded programs", () => {
    const holds = (program, pivots) => {
      const simplex = started(make(program), interval, program);
      const { status, value } = enumerated(program);
      simplex.solve(pivots);
      if (status !== "infeasible") expect(simplex.provedInfeasible()).toBe(false);
      if (status === "unbounded") expect(simplex.bound()).toBeUndefined();
      if (value) expect(isBelow(simplex.bound(), value)).toBe(true);
    };
    fc.assert(fc.property(programs({ spread: 9 }), fc.constantFrom(0, 1, 2, 100), holds), { numRuns: 40 });
  });

  test("it stays tight through new bounds, a new row and a new objective", () => {
    const tight = (first, [shift, extra]) => {
      const simplex = started(make(first), interval, first);
      simplex.solve();
      const variables = first.variables.with(0, { lower: shift - 5, upper: shift + 1 });
      const added = { coefficients: first.objective.map((_, j) => `${j + 1}/3`), upper: extra };
      const next = {
        objective: first.objective.map((c) => c.neg().add(1)),
        variables,
        constraints: [...first.constraints, added],
      };
      const { bounds, rows } = over(interval, next);
      simplex.setBounds(0, bounds[0]);
      simplex.addRow(rows.at(-1));
      started(simplex, interval, next);
      const { status, value } = enumerated(next);
      expect(simplex.solve()).toBe(status);
      expect(simplex.provedInfeasible()).toBe(!value);
      if (value)
        expect(isBelow(simplex.bound(), value) && lowEnd(simplex.bound()) > value.valueOf() - 1e-11).toBe(true);
    };
    const change = fc.tuple(fc.integer({ min: 0, max: 4 }), fc.integer({ min: -2, max: 4 }));
    fc.assert(fc.property(programs({ boxed: true }), change, tight), { numRuns: 25 });
    // Here rounding leaves the added row, which has one side, a reduced cost of the wrong sign.
    const variables = [
      { lower: 0, upper: 0 },
      { lower: -1, upper: 0 },
    ];
    tight({ objective: [1, 2].map(Q.from), variables, constraints: [{ coefficients: [2, -2], upper: 0 }] }, [0, 0]);
  });
});

test.each(Object.entries(kernels))("the %s pivot is within its radius of the exact one", (_, kernel) => {
  const entry = fc.oneof(
    fc.constant(0),
    fc.double({ min: -9, max: 9, noNaN: true }),
    fc.integer({ min: -99, max: 99 }).map((k) => k / 7),
  );
  const matrices = fc
    .integer({ min: 1, max: 13 })
    .chain((n) => fc.array(fc.array(entry, { minLength: n, maxLength: n }), { minLength: 1, maxLength: 4 }));
  const within = (matrix, choices) => {
    const n = matrix[0].length;
    const columns = [...matrix[0].keys()];
    const exact = new Tableau(
      Q,
      columns.map(() => ({})),
    );
    for (const row of matrix) exact.addRow({ columns, coefficients: row.map(Q.from) });
    const tableau = new FloatTableau(kernel);
    const starts = [0, ...matrix.map((_, i) => (i + 1) * n)];
    tableau.load({
      columnCount: n,
      starts,
      columns: matrix.flatMap(() => columns),
      coefficients: matrix.flat(),
      cost: [],
      lower: [],
      upper: [],
    });
    for (const [r, q] of choices.map(([a, b]) => [a % matrix.length, b % n])) {
      if (Math.abs(tableau.row(r)[q]) < 1e-3) continue;
      kernel.pivot(r, q);
      exact.pivot(r, q, []);
    }
    // At the point where only the k-th nonbasic variable is 1, a row errs by at most its radius times that point's length.
    for (const k of columns) {
      const squares = exact.rows.reduce((sum, { entries }) => sum.add(entries[k].pow(2)), Q.one);
      for (const [i, { entries }] of exact.rows.entries()) {
        const error = Q.sub(entries[k], Q.from(tableau.row(i)[k]));
        expect(Q.pown(error, 2).lte(Q.mul(Q.pown(Q.from(tableau.arrays.radius[i]), 2), squares))).toBe(true);
      }
    }
    if (choices.length === 1) expect(Math.max(...tableau.arrays.radius)).toBeLessThan(1e-8);
  };
  fc.assert(fc.property(matrices, fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: 1, maxLength: 3 }), within), {
    numRuns: 25,
  });
});

test.each([
  ["simd", 1],
  ["simd", 2],
  ["generic", 3],
])("%s: a dense program of 150 rows and 80 columns is bounded to 1e-8 (seed %i)", (name, seed) => {
  const random = randomStream(seed);
  const vector = () => Array.from({ length: 80 }, () => 2 * random() - 1);
  const program = {
    objective: vector(),
    variables: Array(80).fill({ lower: -10, upper: 10 }),
    constraints: Array.from({ length: 150 }, () => ({ coefficients: vector(), upper: 1 + random() })),
  };
  const simplex = started(verified[name](program), interval, program);
  expect(simplex.solve()).toBe("optimal");
  const { exact, lower } = solveLp(program);
  expect(isBelow(simplex.bound(), exact)).toBe(true);
  expect(lower - lowEnd(simplex.bound())).toBeLessThan(1e-8 * Math.abs(lower));
});
