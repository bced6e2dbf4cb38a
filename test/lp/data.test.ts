import fc from "fast-check";
import { expect, test } from "vitest";
import { rational as Q } from "../../backends/rational.ts";
import { linearProblem, solveLp } from "../../src/lp/index.ts";
import { programs, solved } from "./support.ts";

const ends = (text) => {
  const { status, lower, upper } = solved(text);
  expect(status).toBe("enclosed");
  return [lower, upper];
};
const near = (lower, upper) => [expect.closeTo(lower, 7), expect.closeTo(upper, 7)];

test("right sides: the least optimum may lie inside the data, and the greatest at a corner", () => {
  const text =
    "var p, q in [0, inf]\nminimize 2*p + 3*q\nsubject to\n p + q >= [4, 6]\n p - q = [-1, 2]\n p + 3*q >= [8, 13]";
  expect(ends(text)).toEqual([10, 17.75]);
});

test("costs: the greatest optimum may lie inside the data", () => {
  expect(ends("const c = [0, 4]\nvar x in [0, 1]\nminimize c*x + (4 - c)*(1 - x)")).toEqual(near(0, 2));
  expect(ends("var x in [-1, 2]\nmaximize [-3, 1]*x")).toEqual([0, 3]);
});

test("coefficients: the hull of the system of Barth and Nuding", () => {
  const rows = "subject to\n [2, 4]*x + [-2, 1]*y = [-2, 2]\n [-1, 2]*x + [2, 4]*y = [-2, 2]";
  expect(ends(`var x, y\nminimize x\n${rows}`)).toEqual([-4, 4]);
  expect(ends(`var x, y\nrange y\n${rows}`)).toEqual([-4, 4]);
});

test("a named datum is the same number at every use", () => {
  expect(ends("const d = [1, 3]\nvar x, y\nminimize y - x\nsubject to\n x <= d\n y >= d + 1")).toEqual([1, 1]);
  // The optimum is 1/a + a, which rises from 5/2 to 10/3.
  expect(ends("const a = [2, 3]\nvar x in [0, 9]\nminimize x + a\nsubject to\n a*x >= 1")).toEqual(near(2.5, 10 / 3));
});

test("some data infeasible, all data infeasible, and all unbounded", () => {
  expect(ends("var x in [0, 1]\nminimize x\nsubject to\n x >= [0.5, 2]")).toEqual([0.5, Infinity]);
  expect(solved("var x in [0, 1]\nminimize x\nsubject to\n need: [1, 2]*x >= [3, 4]")).toMatchObject({
    status: "infeasible",
    conflict: ["need"],
  });
  expect(solved("var x, y in [0, inf]\nmaximize [1, 2]*x\nsubject to\n x - y = [0, 1]").status).toBe("unbounded");
  expect(ends("var x in [0, inf]\nminimize [-1, 1]*x")).toEqual([-Infinity, 0]);
});

test("integer variables", () => {
  expect(ends("int n in [0, 9]\nminimize n\nsubject to\n 2*n >= [3, 7]")).toEqual([2, 4]);
  expect(ends("int n in [0, 9]\nvar x in [0, 2]\nminimize 3*n + x\nsubject to\n n + x = [2.5, 4.5]")).toEqual([
    4.5, 10.5,
  ]);
});

test("forty uncertain equations: tight while one basis serves, and still finite when none does", () => {
  const program = (lo) => ({
    objective: Array.from({ length: 80 }, (_, j) => 1 + (j % 2)),
    constraints: Array.from({ length: 40 }, (_, i) => ({
      coefficients: { indices: [2 * i, 2 * i + 1], values: [1, -1] },
      equal: { lo, hi: 2 },
    })),
  });
  expect(ends(linearProblem(program(1)))).toEqual([40, 80]);
  const { objective, constraints } = program(-1);
  expect(ends(linearProblem({ objective: objective.slice(0, 30), constraints: constraints.slice(0, 15) }))).toEqual([
    0, 30,
  ]);
});

test("every optimum over the data is enclosed, with no search cut short", () => {
  const holds = (base, picks, shares) => {
    const build = (choose) => {
      let place = 0;
      const vary = (x) => (typeof x !== "number" && picks.includes(place++) ? choose(x, picks.indexOf(place - 1)) : x);
      const constraints = base.constraints.map(({ coefficients, lower, upper }) => {
        const isBoth = typeof lower === typeof upper;
        const sides =
          lower === upper
            ? { equal: vary(lower) }
            : isBoth
              ? { lower, upper }
              : { lower: vary(lower), upper: vary(upper) };
        return { coefficients: coefficients.map(vary), ...sides };
      });
      return { ...base, objective: base.objective.map(vary), constraints };
    };
    const result = solved(linearProblem(build((x) => ({ lo: x, hi: x.add(1) }))));
    for (const share of shares) {
      const one = solveLp(build((x, k) => x.add(Q.from(`${share[k]}/4`))));
      const value = { infeasible: Infinity, unbounded: -Infinity }[one.status];
      if (result.status === "infeasible" || result.status === "unbounded") expect(one.status).toBe(result.status);
      else expect(result.lower <= (value ?? one.lower) && (value ?? one.upper) <= result.upper).toBe(true);
    }
    if (result.lower > -Infinity) expect(result.reason ?? "").not.toMatch(/further out/);
  };
  const picks = fc.uniqueArray(fc.nat(9), { minLength: 1, maxLength: 3 });
  const shares = fc.array(fc.array(fc.nat(4), { minLength: 3, maxLength: 3 }), { minLength: 6, maxLength: 6 });
  fc.assert(fc.property(programs(), picks, shares, holds), { numRuns: 50 });
});

test("for right sides, shared or not, the upper end is the worst optimum at a corner of the data", () => {
  const row = fc.tuple(
    fc.array(fc.integer({ min: -2, max: 2 }), { minLength: 5, maxLength: 5 }),
    fc.constantFrom("<=", ">=", "="),
  );
  const tight = (rows) => {
    const lines = rows.map(
      ([[a, b, c, d, e], relation], i) => ` ${a}*x + ${b}*y + ${c}*z + s${i} ${relation} ${d}*p + ${e}*q`,
    );
    const slacks = rows.map((_, i) => `var s${i} in [-9, 9]\n`).join("");
    const text = (p, q) =>
      `const p = ${p}\nconst q = ${q}\nvar x, y, z in [-1, 2]\n${slacks}minimize x - y + z/2 + s0 - p\nsubject to\n${lines.join("\n")}`;
    const corners = [-1, 2].flatMap((p) => [0, 3].map((q) => solved(text(p, q)).upper ?? Infinity));
    expect(solved(text("[-1, 2]", "[0, 3]")).upper ?? Infinity).toBe(Math.max(...corners));
  };
  fc.assert(fc.property(fc.array(row, { minLength: 1, maxLength: 3 }), tight), { numRuns: 20 });
});
