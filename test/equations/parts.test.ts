import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { float } from "../../backends/float.ts";
import { eliminator } from "../../backends/kernels/eliminate.ts";
import { bestAssignment } from "../../src/equations/analysis/assignment.ts";
import { spansOf } from "../../src/equations/analysis/domain.ts";
import { dataSource } from "../../src/equations/analysis/probes.ts";
import { Translator } from "../../src/equations/analysis/translate.ts";
import { Factors } from "../../src/equations/solver/factors.ts";
import { Rows } from "../../src/equations/solver/rows.ts";
import { Calculus } from "../../src/equations/terms/calculus.ts";
import { Points } from "../../src/equations/terms/points.ts";
import { erf, gamma } from "../../src/equations/terms/special.ts";
import { parseSb } from "../../src/formats/sb/parse.ts";
import { finish } from "../../src/model/work.ts";
import { on } from "./support.ts";

/** An expression in x at the distance `t` from the left end of its interval. */
function computed(expression, t, interval = "[0, 2]") {
  const parsed = parseSb(on(interval, `y(x) = ${expression}`));
  const terms = new Calculus();
  const term = new Translator(parsed, spansOf(parsed), terms).term(parsed.constraints[0].right);
  return Points.grid([[t]]).values(term, dataSource(terms))[0];
}

const hundredths = (min, max) => fc.integer({ min, max }).map((n) => n / 100);
const expectClose = (found, truth) =>
  expect(Math.abs(found - truth)).toBeLessThan(1e-11 * Math.max(1, Math.abs(truth)));
const G = float.gamma;
const check = (...parts) => fc.assert(fc.property(...parts), { numRuns: 25 });

describe("the operators on powers", () => {
  test("fractional_integral", () => {
    check(hundredths(1, 350), hundredths(-80, 500), hundredths(1, 200), (a, p, t) => {
      const found = computed(`fractional_integral((x - 1)^(${p}), x, ${a})`, t, "[1, 3]");
      expectClose(found, (G(p + 1) / G(p + 1 + a)) * t ** (p + a));
    });
  });

  test("caputo", () => {
    check(hundredths(1, 300), hundredths(20, 400), hundredths(1, 200), (a, excess, t) => {
      const p = Math.ceil(a) - 1 + excess;
      fc.pre(p - a > -1);
      expectClose(computed(`caputo(7 + x^${p}, x, ${a})`, t), (G(p + 1) / G(p + 1 - a)) * t ** (p - a));
    });
    expect(computed("caputo(3*x + 1, x, 1.5)", 1)).toBe(0);
  });

  test("caputo of a variable order, which is read at the outer point", () => {
    check(hundredths(20, 400), hundredths(1, 200), (p, t) => {
      expectClose(computed(`caputo(x^${p}, x, x/2)`, t), (G(p + 1) / G(p + 1 - t / 2)) * t ** (p - t / 2));
    });
    expectClose(computed("caputo(x^3, x, x/2)", 2), 12);
  });

  test("fractal_fractional", () => {
    check(hundredths(1, 100), hundredths(30, 300), hundredths(30, 400), hundredths(1, 200), (a, r, p, t) => {
      const truth = ((r ** a * G(p / r + 1)) / G(p / r + 1 - a)) * t ** (p - r * a);
      expectClose(computed(`fractal_fractional(x^${p}, x, ${a}, ${r})`, t), truth);
    });
  });
});

test("the derivative of each function matches a difference quotient", () => {
  const names = "abs sqrt cbrt exp log sin cos tan asin acos atan sinh cosh tanh gamma erf".split(" ");
  const others = ["x^x", "min(x^2, 1)", "max(x^2, 1 - x)", "diff(gamma(x), x)", "integral(sin(x*s), s, x^2, 1 + x)"];
  for (const f of [...names.map((name) => `${name}(x/2)`), ...others, "fractional_integral(exp(x), x, 0.3)"]) {
    expect(computed(`diff(${f}, x)`, 0.7), f).toBeCloseTo((computed(f, 0.70001) - computed(f, 0.69999)) / 2e-5, 7);
  }
});

test("the fast special functions agree with the enclosed ones", () => {
  check(hundredths(-900, 3000), (x) => {
    fc.pre(x > 0 || !Number.isInteger(x));
    expect(Math.abs(gamma(x) / G(x) - 1)).toBeLessThan(1e-14);
    expect(Math.abs(erf(x / 4) - float.erf(x / 4))).toBeLessThan(1e-14);
  });
  expect(gamma(-2)).toBeNaN();
});

test("an assignment is the best of all permutations", () => {
  const best = (rows, used = []) =>
    rows.length === 0
      ? 0
      : Math.max(...rows[0].map((w, j) => (used.includes(j) ? -Infinity : w + best(rows.slice(1), [...used, j]))));
  const five = (item) => fc.array(item, { minLength: 5, maxLength: 5 });
  check(five(five(fc.integer({ min: -3, max: 9 }))), (weights) => {
    const columns = bestAssignment(weights);
    expect(new Set(columns).size).toBe(5);
    expect(columns.reduce((sum, j, i) => sum + weights[i][j], 0)).toBe(best(weights));
  });
});

test.each([
  ["dense", () => [0, 150], undefined],
  ["banded", (i) => [Math.max(0, i - 9), Math.min(150, i + 9)], undefined],
  ["block triangular", (i) => [0, i < 40 ? 40 : 150], [40, 150]],
])("a %s system is solved with its rows in any order", (_, extent, blockEnds) => {
  const rows = new Rows(150);
  const right = new Float64Array(150);
  for (let i = 0; i < 150; i++) {
    const row = (7 * i) % 150;
    for (let [j, end] = extent(i); j < end; j++) {
      const entry = Math.sin(i * i + 3 * j * j * (i + 1));
      rows.add(row, j, entry);
      right[row] += entry * j;
    }
  }
  const x = finish(Factors.of(rows, { blockEnds })).solve(right);
  expect(Math.max(...x.map((value, j) => Math.abs(value - j)))).toBeLessThan(1e-8);
});

test.each([true, false])("the row update, with SIMD %s, rounds as the plain loop does", (simd) => {
  const pivots = [1, 2, 3].map((k) => Float64Array.from({ length: 21 }, (_, j) => Math.sin(k + j * j)));
  const row = Float64Array.from({ length: 25 }, (_, j) => Math.cos(j));
  const expected = row.map((entry, j) =>
    j < 3 || j > 23 ? entry : pivots.reduce((sum, p, k) => sum - row[k] * p[j - 3], entry),
  );
  eliminator(simd)(pivots)(row, 0, 3);
  expect(row).toEqual(expected);
});
