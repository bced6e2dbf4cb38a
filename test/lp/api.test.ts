import loadHighs from "highs";
import solver from "javascript-lp-solver";
import { describe, expect, test } from "vitest";
import { solveLp, verifyLp, verifyLpSolver } from "../../src/lp/index.ts";

// The optimum is 14/5 at (8/5, 6/5), with the duals 2/5 and 1/5.
const program = {
  sense: "maximize",
  objective: new Float64Array([1, 1]),
  constraints: [
    { name: "wood", coefficients: [1, 2], upper: 4 },
    { coefficients: { indices: [1, 0], values: ["1", 3n] }, upper: 6 },
  ],
};

describe("solveLp", () => {
  test("takes dense and sparse rows, and a number is the double that it is", () => {
    const { exact, exactPoint, duals } = solveLp(program);
    expect([exact, exactPoint.x1, duals.wood, duals.c2].map((x) => x.toFraction())).toEqual([
      "14/5",
      "8/5",
      "2/5",
      "1/5",
    ]);
    const fixed = (at) => solveLp({ objective: [1], variables: [{ lower: at }] }).exact.toFraction();
    expect([fixed("0.1"), fixed(0.1)]).toEqual(["1/10", "3602879701896397/36028797018963968"]);
    expect(solveLp({ objective: [], constant: 2 })).toMatchObject({ status: "optimal", lower: 2, upper: 2 });
  });

  test.each([
    [{ objective: [1, Number.NaN] }, /objective\[1\]: NaN/],
    [{ objective: [1], constraints: [{ coefficients: [1, 2], upper: 1 }] }, /constraints\[0\].coefficients: 1 entries/],
    [{ objective: [1], constraints: [{ coefficients: [1], uper: 1 }] }, /did you mean "upper"/],
    [{ objective: [1], constraints: [{ coefficients: [1] }] }, /give lower, upper or both/],
    [{ objective: [1], constraints: [{ coefficients: { indices: [1], values: [1] }, equal: 1 }] }, /no index/],
    [{ objective: [{ lo: 2, hi: 1 }] }, /empty/],
    [{ objective: [1], variables: [{ lower: Infinity }] }, /cannot be inf/],
    [{ objective: [1, 1], variables: [{ name: "x2" }, {}] }, /used twice/],
    [null, /an object is expected/],
  ])("refuses %j", (bad, message) => {
    expect(() => solveLp(bad)).toThrow(message);
  });

  test("a basis from HiGHS is confirmed, or repaired where HiGHS is wrong", async () => {
    const options = { highs: await loadHighs(), method: "highs" };
    const { exact, stats } = solveLp(program, options);
    expect([exact.toFraction(), stats.pivots, stats.exactPivots]).toEqual(["14/5", undefined, undefined]);
    const squeezed = [...program.constraints, { coefficients: [1, 1], lower: "2.80000000000000001" }];
    expect(solveLp({ ...program, constraints: squeezed }, options).conflict).toEqual(["wood", "c2", "c3"]);
    expect(solveLp({ objective: [-1, 0], constraints: [{ coefficients: [1, -1], upper: 1 }] }, options).status).toBe(
      "unbounded",
    );
  });
});

describe("verifyLp", () => {
  const basis = (variables, constraints) => ({ basis: { variables, constraints } });
  test.each([
    [{ status: "optimal", value: 2.8, point: [1.6, 1.2], duals: [0.4, 0.2] }, "consistent"],
    [{ value: 2.8001 }, "wrong"],
    [{ status: "infeasible" }, "wrong"],
    [{ point: [2, 0] }, "wrong"],
    [{ point: [2.8, 0] }, "wrong"],
    [{ duals: [1, 0] }, "wrong"],
    [{ duals: [0.7, 0] }, "wrong"],
    [basis(["basic", "basic"], ["upper", "upper"]), "consistent"],
    [basis(["basic", "lower"], ["basic", "upper"]), "wrong"],
    [basis(["basic", "basic"], ["basic", "upper"]), "wrong"],
  ])("%j is %s", (answer, claim) => {
    expect(verifyLp(program, answer)).toMatchObject({ claim, status: "optimal", lower: expect.closeTo(2.8, 14) });
  });

  test("violations are exact", () => {
    const { violations } = verifyLp(program, { point: ["2.8", 0], duals: ["0.7", 0] });
    expect(Object.entries(violations).map(([name, x]) => `${name}: ${x.toFraction()}`)).toEqual([
      "c2: 12/5",
      "reduced cost of x1: 3/10",
    ]);
  });

  test("without time, a claim is undecided", () => {
    expect(verifyLp(program, { value: 2.8 }, { timeLimit: 0 }).claim).toBe("undecided");
  });
});

describe("verifyLpSolver", () => {
  const judged = (model) => verifyLpSolver(model, solver.Solve(structuredClone(model)));
  const most = (constraints, variables, more) => ({ optimize: "gain", opType: "max", constraints, variables, ...more });

  test("does not hold its rounding against it", () => {
    const verdict = judged(most({ c: { max: 200 } }, { x: { gain: 1000, c: 300 } }));
    expect([verdict.claim, verdict.violations.c.valueOf()]).toEqual(["consistent", expect.closeTo(1e-6, 9)]);
    expect(judged(most({ c: { max: 7 } }, { x: { gain: 1, c: 2 } }, { ints: { x: 1 } })).claim).toBe("consistent");
    expect(judged(most({ c: { min: 7 } }, { x: { gain: 1, c: 2 } })).claim).toBe("consistent");
  });

  test("catches it out", () => {
    const free = judged(most({ c: { min: 3 } }, { x: { gain: 1, c: -1 }, y: { c: -1 } }, { unrestricted: { x: 1 } }));
    expect([free.claim, free.exact.toFraction()]).toEqual(["wrong", "-3"]);
    const scaled = judged(most({ c: { max: 1 }, d: { max: 5 } }, { x: { gain: 1, c: 1e9, d: 1 } }));
    expect([scaled.claim, scaled.violations.c.toFraction()]).toEqual(["wrong", "4999999999"]);
  });
});

test("a model that is too large for the tableau asks for HiGHS", () => {
  const size = 9000;
  const constraints = Array.from({ length: size }, (_, j) => ({
    coefficients: { indices: [j], values: [1] },
    lower: 1,
  }));
  expect(() => solveLp({ objective: Array(size).fill(1), constraints })).toThrow(/optional package "highs"/);
});
