import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { rational as Q } from "../../backends/rational.ts";
import { parse } from "../../src/formats/parse.ts";
import { longGcd, reconstruct } from "../../src/lp/exact/euclid.ts";
import { solveLinear } from "../../src/lp/goal.ts";
import { linearProblem } from "../../src/lp/index.ts";
import { isLinear } from "../../src/model/linear.ts";
import { finish } from "../../src/model/work.ts";
import { dot, enumerated, programs, randomStream, satisfies, solved } from "./support.ts";

const method = (name) => ({ method: { name, parameters: new Map() } });
const fractions = (values) => Object.fromEntries(Object.entries(values).map(([name, x]) => [name, x.toFraction()]));

describe("linear programs", () => {
  test.each([
    ["degenerate", programs(), {}],
    ["badly scaled", programs({ spread: 15 }), {}],
    ["by exact pivots alone", programs({ spread: 2 }), method("exact")],
    [
      "from a nonsense basis",
      programs(),
      { proposeBasis: ({ lower }) => ({ basis: Int32Array.from(lower, (_, v) => (v * 7 + 1) % 3), culprit: 1 }) },
    ],
  ])("agree with vertex enumeration: %s", (_, arbitrary, context) => {
    const agrees = (program) => {
      const result = solved(linearProblem(program), context);
      const { status, value } = enumerated(program);
      expect([result.status, result.exact]).toEqual([status, value]);
      if (status === "infeasible") {
        const constraints = program.constraints.filter((_, i) => result.conflict.includes(`c${i + 1}`));
        expect(enumerated({ ...program, constraints }).status).toBe("infeasible");
      } else expect(satisfies(program.constraints, Object.values(result.exactPoint))).toBe(true);
      if (value) expect(dot(program.objective, Object.values(result.exactPoint))).toEqual(value);
      if (status === "unbounded") expect(dot(program.objective, Object.values(result.ray)).lt(0)).toBe(true);
    };
    fc.assert(fc.property(arbitrary, agrees), { numRuns: 80 });
  });

  test("a dual is the change of the optimum for a unit of the right side", () => {
    const text =
      "var x, y in [0, inf]\nmaximize x/2 + y/3 + 1\nsubject to\n a: x/10 <= 1\n b: -6 <= -y/7 <= 5\n c: 20 >= x";
    const { exact, duals } = solved(text);
    expect([exact.toFraction(), fractions(duals)]).toEqual(["20", { a: "5", b: "-7/3", c: "0" }]);
  });

  test("infeasibility by 1e-30 is found, with its Farkas ray", () => {
    const text = "var x, y\nminimize x\nsubject to\n a: x + y/2 <= 1\n spare: x >= -5\n b: 2*x + y >= 2 + 1e-30";
    const { conflict, farkas } = solved(text);
    expect([conflict, fractions(farkas)]).toEqual([["a", "b"], { a: "-2", b: "1" }]);
  });

  test("a ray that gains 1e-25 is found", () => {
    const { status, ray } = solved("var x, y in [0, inf]\nmaximize (1 + 1e-25)*x - y\nsubject to\n -1 <= x - y <= 1");
    expect([status, fractions(ray)]).toEqual(["unbounded", { x: "1", y: "1" }]);
  });

  test("the Hilbert matrix of order 15 is solved exactly", () => {
    const indices = [...Array(15).keys()];
    const constraints = indices.map((i) => ({ coefficients: indices.map((j) => `1/${i + j + 1}`), equal: 1 }));
    const program = {
      objective: indices.map(() => 1),
      constraints,
      variables: indices.map(() => ({ lower: -Infinity })),
    };
    expect(solved(linearProblem(program)).exact.toFraction()).toBe("225");
  });

  test("numbers beyond the doubles, and a determinant that the first prime divides", () => {
    const huge = solved("var x in [0, inf]\nmaximize 1e400*x\nsubject to\n 1e-400*x <= 3");
    expect([huge.exact, huge.lower, huge.upper]).toEqual([Q.from("3e800"), Number.MAX_VALUE, Infinity]);
    expect(solved("var x\nmaximize x\nsubject to\n 8388593*x <= 1").exact.toFraction()).toBe("1/8388593");
  });

  test("a row of more long entries than add up exactly in a double", () => {
    const random = randomStream(5);
    const weights = Array.from({ length: 300 }, () => BigInt(Math.floor(random() * 1e15) + 1));
    const chain = weights
      .slice(1)
      .map((_, j) => ({ coefficients: { indices: [j, j + 1], values: [1, -1] }, equal: 0 }));
    const program = { objective: weights.map(() => 1), constraints: [{ coefficients: weights, equal: 1 }, ...chain] };
    expect(solved(linearProblem(program)).exact).toEqual(Q.from(`300/${weights.reduce((a, b) => a + b)}`));
  });

  test("a range has both ends, finite or not", () => {
    expect(solved("var x in [1, inf]\nvar y in [0, 2]\nrange 1 - x + y\nsubject to\n y <= x")).toMatchObject({
      lower: -Infinity,
      upper: 1,
    });
    expect(solved("var x\nrange x\nsubject to\n x <= 0\n x >= 1").status).toBe("infeasible");
  });

  test("a run that is stopped reports what is proved", () => {
    const text = "var x, y in [1, 5]\nminimize x + y\nsubject to\n x + 2*y >= 7";
    expect(solved(text, { stopped: () => "enough" })).toMatchObject({
      status: "unknown",
      reason: "enough",
      lower: 2,
      upper: Infinity,
    });
  });

  test("the float backend proves nothing, and an unknown method is refused", () => {
    const run = (more) =>
      finish(
        solveLinear(parse("var x in [0, 9]\nmaximize x/2 + 1\nsubject to\n x <= 3"), {
          counts: {},
          stopped: () => undefined,
          ...more,
        }),
      );
    expect(run({ backend: "float" }).answer).toEqual({
      status: "approximate",
      approximate: 2.5,
      reason: expect.any(String),
    });
    expect(() => run(method("newton"))).toThrow(/no method newton/);
    expect(() => run(method("highs"))).toThrow(/optional package "highs"/);
  });
});

test.each([
  ["minimize (x + y)/3 - 2^3*sqrt(4)*x^1", true],
  ["minimize [1, 2]*(x - y + 1) + [0, 1]", true],
  ["minimize x*y", false],
  ["minimize [1, 2]*[1, 2]*x", false],
  ["minimize pi*x", false],
  ["minimize x + 0/y", false],
  ["minimize x/[1, 2]", false],
  ["minimize x\nsubject to\n x > 0", false],
  ["prove x >= y", false],
])("isLinear of %j is %s", (goal, linear) => {
  expect(isLinear(parse(`var x, y in [0, 1]\n${goal}`))).toBe(linear);
});

test("shared parts are expanded once", () => {
  const lets = Array.from({ length: 200 }, (_, k) => `let a${k + 1} = a${k} + a${k}`).join("\n");
  expect(solved(`var a0 in [1, 2]\n${lets}\nminimize a200`).exact).toEqual(Q.from(2n ** 200n));
});

test("Lehmer's algorithm finds the gcd, and a fraction from its residue", () => {
  const sparse = fc
    .tuple(fc.nat(399), fc.nat(399), fc.nat(2))
    .map(([a, b, c]) => (1n << BigInt(a)) + (1n << BigInt(b)) - BigInt(c % 2));
  const long = fc.oneof(fc.bigInt({ min: 1n, max: 2n ** 400n }), sparse);
  const modulus = 8388593n ** 40n;
  const agrees = (a, b, c) => {
    const { n, d } = Q.from(`${a}/${b}`);
    expect(longGcd(-a * c, b * c)).toBe((a / n) * c);
    const inverse = modularInverse(d, modulus);
    if (d % 8388593n !== 0n) expect(reconstruct(-n * inverse, modulus)).toEqual({ n: -n, d });
  };
  fc.assert(fc.property(long, long, long, agrees), { numRuns: 200 });
});

function modularInverse(x, modulus) {
  let [a, b, before, inverse] = [modulus, x, 0n, 1n];
  while (b > 1n) [a, b, before, inverse] = [b, a % b, inverse, before - (a / b) * inverse];
  return inverse;
}

describe("integer variables", () => {
  test("agree with trying every whole point", () => {
    const agrees = (program, count) => {
      const whole = Math.min(count, program.objective.length);
      const variables = program.variables.map((v, j) => (j < whole ? { lower: "-2.5", upper: 2, integer: true } : v));
      let choices = [[]];
      for (let j = 0; j < whole; j++) choices = choices.flatMap((c) => [-2, -1, 0, 1, 2].map((v) => [...c, v]));
      const parts = choices.map((choice) => {
        const rest = (vector) => vector.slice(whole);
        const shifted = (row, side) => (typeof side === "number" ? side : side.sub(dot(choice, row.coefficients)));
        const constraints = program.constraints.map((row) => ({
          coefficients: rest(row.coefficients),
          lower: shifted(row, row.lower),
          upper: shifted(row, row.upper),
        }));
        const part = enumerated({ objective: rest(program.objective), constraints, variables: rest(variables) });
        return { ...part, value: part.value?.add(dot(choice, program.objective)) };
      });
      const values = parts.flatMap(({ value }) => value ?? []);
      const status = parts.some((part) => part.status === "unbounded")
        ? "unbounded"
        : values.length > 0
          ? "optimal"
          : "infeasible";
      const result = solved(linearProblem({ ...program, variables }));
      expect([result.status, result.exact]).toEqual([status, status === "optimal" ? values.reduce(Q.min) : undefined]);
    };
    fc.assert(fc.property(programs({ spread: 1 }), fc.integer({ min: 1, max: 3 }), agrees), { numRuns: 80 });
  });

  const knapsack = (() => {
    const random = randomStream(11);
    const weights = Array.from({ length: 25 }, () => 20 + Math.floor(80 * random()));
    const gains = weights.map((weight) => weight + Math.floor(15 * random()));
    const table = new Array(601).fill(0);
    for (const [j, weight] of weights.entries()) {
      for (let room = 600; room >= weight; room--) table[room] = Math.max(table[room], table[room - weight] + gains[j]);
    }
    const variables = weights.map(() => ({ upper: 1, integer: true }));
    const program = {
      sense: "maximize",
      objective: gains,
      constraints: [{ coefficients: weights, upper: 600 }],
      variables,
    };
    return { problem: linearProblem(program), best: table[600] };
  })();

  test("a knapsack agrees with dynamic programming, whenever the search is stopped", () => {
    expect(solved(knapsack.problem).exact).toEqual(Q.from(knapsack.best));
    for (const calls of [1, 3, 6, 10]) {
      let left = calls;
      const { status, lower, upper } = solved(knapsack.problem, { stopped: () => (left-- > 0 ? undefined : "enough") });
      expect([status, lower <= knapsack.best, upper >= knapsack.best]).toEqual(["unknown", true, true]);
    }
  });

  test("a loose tolerance ends the search sooner", () => {
    const { status, lower, upper, counts } = solved(knapsack.problem, { tolerance: 0.1 });
    expect([status, lower <= knapsack.best, upper >= knapsack.best, upper - lower <= 0.1 * lower]).toEqual([
      "optimal",
      true,
      true,
      true,
    ]);
    expect(counts.boxes).toBeLessThan(solved(knapsack.problem).counts.boxes);
  });

  test("an odd sum of even terms is infeasible without bounds", () => {
    expect(solved("int x, y\nminimize x\nsubject to\n odd: 2*x - 2*y = 1")).toMatchObject({
      status: "infeasible",
      conflict: ["odd"],
    });
  });

  test("an unbounded relaxation needs a whole point too", () => {
    expect(solved("int x, y\nmaximize x\nsubject to\n 3*x - 5*y = 1").status).toBe("unbounded");
    expect(
      solved("int x in [0, 9]\nvar y, z in [1/4, inf]\nmaximize z\nsubject to\n x + y = 1/2\n y <= 1/3").status,
    ).toBe("infeasible");
  });

  test("a value within 1e-12 of a whole number is not whole", () => {
    expect(solved("int x in [0, 9]\nvar y in [1e-12, 1]\nmaximize x\nsubject to\n x + y <= 3").exact).toEqual(
      Q.from(2),
    );
  });
});
