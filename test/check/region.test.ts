import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import Fraction from "fraction.js";
import { describe, expect, test } from "vitest";
import { precise } from "../../backends/precise.ts";
import { rational } from "../../backends/rational.ts";
import { check } from "../../src/check/index.ts";
import { Reader, Rejection } from "../../src/check/reader.ts";
import { bySummands, respelled, sineOfAngle } from "../../src/check/region/identities.ts";
import { checkRegion } from "../../src/check/region/index.ts";
import { bernsteinSigns, signsRefute, termwiseRange } from "../../src/check/region/signs.ts";
import { parseSb } from "../../src/formats/sb/parse.ts";
import { evaluate } from "../../src/model/evaluate.ts";
import { Graph } from "../../src/model/expression.ts";
import { evaluatePolynomial, expandLocal, polynomialOf } from "../../src/model/polynomial.ts";
import { holds } from "../../src/positivity/numbers.ts";
import { regionOf, systemFrom } from "../positivity/support.ts";

/** Replays `steps` on the whole domain and all conditions. */
function replay(text, steps) {
  const system = systemFrom(text);
  const opening = `box${" -inf inf".repeat(system.variables.length)}\nusing ${[...system.conditions.keys()].join(" ")}\n`;
  return checkRegion(system, new Reader([`${opening}${steps.replaceAll("; ", "\n")}\n`]));
}

describe("one proof passes for a true claim and fails for a false one", () => {
  const square = "sum 2; product 1 0; squares 1 1; row 1 1 x0 -1 x1; terms 1";
  test.each([
    ["terms", "var x; prove x^2 # 0", ">=", ">", "terms 0"],
    ["signs", "var x in [0, 1]; prove x*(1 - x) # 0", ">=", ">", "signs 0"],
    ["signs on a half-line", "var x in [1, inf]; prove x^2 # x", ">=", ">", "signs 0"],
    ["squares", "var x, y; prove x^2 + y^2 # 2*x*y", ">=", ">", square],
    ["cut", "var x in [#, 1]; prove x^2*(x + 1) >= 0", "-1", "-2", "cut 0 0; signs 0; signs 0"],
    ["narrow", "var x; prove x^3 >= 0; where x # 0", ">=", "<=", "narrow 0 0; terms 1"],
    ["eliminate", "var x, y; prove x*y >= 0; where x # y", "=", ">=", "eliminate 0 0; terms 1"],
    ["change", "var x, y in [-1, 1]; prove (x - y)^2 <= #", "4", "3", "change 0 1 x0 -1 x1; terms 0"],
    ["multiple", "var x; prove x^3 <= 0; where x # 0", "=", ">=", "sum 2; product 1 1; multiple 0 1 x0^2; terms 2"],
    ["divide", "var x, y; prove x*(y^2 + 1) > 0; where x # 0", ">", ">=", "divide 1 0 -1 x1^2 -1 1; terms 2"],
    ["blowup", "var x in [#]; prove x^2 >= x^3", "-1, 1", "-1, 2", "blowup 1; terms 0; terms 0; terms 0"],
    ["the origin of a blowup", "var x in [0, 1]; prove x^2 # 0", ">=", ">", "blowup 1; terms 0; terms 0"],
    [
      "continuity",
      "var x in [0, #]; prove x*(x - 1)^2 >= 0",
      "2",
      "0",
      "sum 2; squares 1 1 0; row 1 1 x0; squares 1 1 lo0; row 1 1 x0^2 -1 x0; terms 1",
    ],
    ["an atom's side", "var x in [0, #]; prove sin(x) <= 1/2", "1/2", "1", "atom 0 1/2; terms 0"],
    ["taylor", "var x; prove exp(x) >= # + x", "1", "1.01", "taylor 1 2; atom 0 inf; terms 0"],
    [
      "inverse",
      "var x in [1, 2]; prove log(x) <= x - #",
      "1",
      "1.01",
      "inverse 3 2; atom 0 1; atom 1 3; eliminate 1 0; terms 2",
    ],
    ["smoothness", "var x in [0, #]; prove tan(x) >= 0", "1", "2", "taylor 1 1; atom 1 inf; terms 0"],
  ])("%s", (_, text, good, bad, steps) => {
    expect(replay(text.replace("#", good), steps)).toBeDefined();
    expect(() => replay(text.replace("#", bad), steps)).toThrow(Rejection);
  });
});

describe("a step is rejected", () => {
  const pair = "var x, y in [-1, 1]; solve; where x*y = 0; x >= 0";
  test.each([
    ["eliminate 0 0", "may be 0"],
    ["eliminate 0 1 1", "may be 0"],
    ["narrow 0 0", "not a bound"],
    ["cut 0 2", "outside the box"],
    ["change 0 1 x0*x1", "one to one"],
    ["change 0 1 x1", "one to one"],
    ["cases 1 x0; divide 0 2 1 x0", "quotient is wrong"],
    ["sum 1; product -1 1", "not positive"],
    ["sum 1; squares 1 2; row 1 1 x0; row 2 1 1 x1", "not positive definite"],
    ["sum 1; squares 1 2; row 1 1 1; row 1 1 -1 1", "not positive definite"],
    ["cut 0 -1/2; blowup 1 1", "misses 0"],
    ["terms 7", "no such fact"],
    ["cases 1 x2", "monomial"],
    ["cases 1 x0^513", "monomial"],
    ["cases 1 x0^400; sum 1; product 1 2 2", "degree"],
    ["believe 0", "no rule"],
    ["cut 0 0", "ends too early"],
    [`cases 1 x0^250*x1^250; cut 0 1/${"9".repeat(30_000)}; signs 2`, "too much work"],
    ["cut 0 0; ".repeat(5000), "too deeply"],
  ])("%#: $1", (steps, reason) => {
    expect(() => replay(pair, steps)).toThrow(reason);
  });

  test("before long rows of exponents fill the memory", () => {
    const wide = `var ${Array.from({ length: 256 }, (_, v) => `v${v}`)}; prove v0^2 >= 0`;
    const terms = Array.from({ length: 1500 }, (_, k) => `1 x${k % 100}^${1 + Math.floor(k / 100)}`).join(" ");
    expect(() => replay(wide, `halves ${terms}; sum 1; product 1 1 1`)).toThrow("too much work");
    expect(() => replay(wide, `halves ${terms}; `.repeat(45))).toThrow("too much room");
  });

  test("by continuity, where a factor that is not strict may leave no interior", () => {
    const steps = "sum 2; product 1 0; product 1 1; terms 2";
    expect(() => replay("var x; solve; where x >= 0; x <= 0", steps)).toThrow("may hold");
  });
});

test("no damage makes a proof pass for a claim that fails at its zero", () => {
  const claims = [
    "var x; prove (x^2 - 2)^2 # 0",
    "var x, y in [-2, 2]; prove x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1 # 0",
    "var x, y in [0, 4]; prove x + y # 2*sqrt(x*y)",
    "var x, y in [1, 3]; prove x/y + y/x # 2",
    "var x; prove exp(x) # 1 + x",
  ].map((text) => ({
    proof: regionOf(systemFrom(text.replace("#", ">="))).proof,
    strict: systemFrom(text.replace("#", ">")),
  }));
  fc.assert(
    fc.property(fc.constantFrom(...claims), fc.nat(), fc.nat(), ({ proof, strict }, at, from) => {
      const words = proof.split(/( |\n)/);
      const first = words.indexOf("using");
      const damaged = words.with(first + (at % (words.length - first)), words[from % words.length]).join("");
      expect(() => checkRegion(strict, new Reader([damaged]))).toThrow(Rejection);
    }),
    { numRuns: 300 },
  );
});

test("termwise ranges and Bernstein signs agree with exact values", () => {
  const small = fc.integer({ min: -4, max: 4 }).map((n) => new Fraction(n, 2));
  const reach = fc.option(
    small.map((x) => x.abs()),
    { nil: undefined },
  );
  const side = fc
    .tuple(small, reach, reach)
    .map(([x, left, right]) => ({ x, lo: left && x.sub(left), hi: right && x.add(right) }));
  const term = fc.record({ coefficient: small, exponents: fc.tuple(fc.nat(3), fc.nat(3)) });
  fc.assert(
    fc.property(fc.array(term, { maxLength: 3 }), fc.tuple(side, side), (terms, box) => {
      const p = polynomialOf(rational, 2, terms);
      const value = evaluatePolynomial(
        rational,
        p,
        box.map(({ x }) => x),
      );
      expect(
        holds(
          termwiseRange(p, box, () => {}),
          value,
        ),
      ).toBe(true);
      if (box.some(({ lo, hi }) => !lo && !hi)) return;
      const signs = bernsteinSigns(p, box, () => {});
      const met = { ">": value.gt(0), ">=": value.gte(0), "=": value.equals(0) };
      for (const relation of Object.keys(met)) expect(met[relation] && signsRefute(signs, relation)).toBe(false);
    }),
    { numRuns: 1500 },
  );
});

test("another spelling of a constant has its value", () => {
  const A = precise(100);
  for (let n = -30; n <= 30; n++) {
    for (const d of [1, 4, 6, 68]) {
      const [g, x] = [new Graph(), new Fraction(n, d)];
      const angle = g.mul(g.constant(x), g.node({ op: "pi" }));
      const pairs = ["exp", "log", "sqrt"].map((op) => [respelled(g, op, x), g.call(op, g.constant(x))]);
      for (const pair of [...pairs, [sineOfAngle(g, x), g.call("sin", angle)]].filter(
        ([other]) => other !== undefined,
      )) {
        const [a, b] = evaluate(A, g.nodes, pair);
        expect(A.possiblyEqual(a, b)).toBe(true);
      }
    }
  }
});

test("an addition theorem keeps the value", () => {
  const A = precise(100);
  const coefficient = fc.integer({ min: -4, max: 4 }).map((n) => new Fraction(n, 2));
  const op = fc.constantFrom("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh");
  fc.assert(
    fc.property(op, coefficient, coefficient, coefficient, (name, p, q, r) => {
      const g = new Graph();
      const a = g.add(g.mul(g.variable(1), g.add(g.constant(p), g.mul(g.constant(q), g.variable(0)))), g.constant(r));
      const other = bySummands(g, name, a, expandLocal(g.nodes, a, 10));
      fc.pre(other !== undefined);
      const [left, right] = evaluate(A, g.nodes, [other, g.call(name, a)], [A.from("0.3"), A.from("0.7")]);
      return A.possiblyEqual(left, right);
    }),
  );
});

const fixtures = new URL("fixtures/v1/", import.meta.url);
test.each(readdirSync(fixtures).filter((name) => /^region-.*\.sb$/.test(name)))(
  "the stored proof of %s holds",
  (name) => {
    const [text, certificate] = [name, name.replace(".sb", ".cert")].map((file) =>
      readFileSync(new URL(file, fixtures), "utf8"),
    );
    expect(check(parseSb(text), certificate)).toMatchObject({ status: "valid", proves: "proved" });
  },
);
