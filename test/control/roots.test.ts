import fc from "fast-check";
import Fraction from "fraction.js";
import { describe, expect, test } from "vitest";
import { rational } from "../../backends/rational.ts";
import { isStableAt } from "../../src/check/control/roots.ts";
import { determinantByTransform } from "../../src/control/roots/transform.ts";
import { determinantByMinors } from "../../src/model/control/expansion.ts";
import { coefficientsOf, Family } from "../../src/model/control/roots.ts";
import { Terms } from "../../src/model/control/terms.ts";
import { polynomialOf } from "../../src/model/polynomial.ts";
import { run } from "../../src/run/run.ts";
import { certified, expectMargin, problemOf } from "./support.ts";

test("the transform and the minors give the same determinant", () => {
  const coefficient = fc
    .tuple(fc.bigInt(-(10n ** 20n), 10n ** 20n), fc.bigInt(1n, 6n))
    .map(([n, d]) => new Fraction(n, d));
  const term = fc.record({ exponents: fc.tuple(fc.nat(2), fc.nat(1)), coefficient });
  const entry = fc.array(term, { maxLength: 3 }).map((terms) => polynomialOf(rational, 2, terms));
  const list = (item, n) => fc.array(item, { minLength: n, maxLength: n });
  const shown = (p) => p.terms.map(({ exponents, coefficient }) => `${exponents} ${coefficient.toFraction()}`).sort();
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 4 }).chain((n) => list(list(entry, n), n)),
      (matrix) => {
        expect(shown(determinantByTransform(matrix))).toEqual(shown(determinantByMinors(matrix)));
      },
    ),
    { numRuns: 25 },
  );
});

describe("stability", () => {
  test("a polynomial built from its roots is stable exactly when they are", () => {
    const root = fc.tuple(fc.integer({ min: -5, max: 1 }), fc.nat(4));
    const isStable = { hurwitz: ([re]) => re < 0, schur: ([re, im]) => re * re + im * im < 25 };
    const kinds = fc.constantFrom("hurwitz", "schur");
    fc.assert(
      fc.property(
        fc.array(root, { minLength: 1, maxLength: 4 }),
        kinds,
        fc.constantFrom(2, -3),
        (roots, kind, lead) => {
          const factors = roots.map(([re, im]) => (im === 0 ? `(s - ${re}/5)` : `((s - ${re}/5)^2 + (${im}/5)^2)`));
          const { status } = certified(`prove ${kind}(${lead}*${factors.join("*")}, s)`);
          expect(status).toBe(roots.every(isStable[kind]) ? "proved" : "refuted");
        },
      ),
      { numRuns: 25 },
    );
  });

  test.each([
    ["a root passes through infinity", "var q in [-0.1, 1]; prove hurwitz(q*s^2 + s + 1, s)", "refuted"],
    ["the degree drops at an end", "var q in [0, 1]; prove hurwitz(q*s^3 + q*s^2 + s + 1/2, s)", "proved"],
    ["the polynomial is 0 at one point", "var q in [-1, 1]; prove hurwitz(q*(s + 1), s)", "refuted"],
    ["a sampled root comes in from infinity", "var q in [0, 1]; prove schur(q*z^2 + z + 0.1, z)", "refuted"],
    ["a whole parameter switches the degree", "int q in [0, 1]; prove schur(q*z^2 + z + 0.5, z)", "proved"],
    ["a root touches the axis", "var q in [0, 1]; prove hurwitz(s^2 + (3*q - 1)^2*s + 1, s)", "refuted"],
    ["a coefficient is undefined", "var q in [-1, 2]; prove hurwitz(s + q/q, s)", "refuted"],
    ["the domain has two parts", "var a in [-2, 2]; prove hurwitz(a*s + a^3, s); subject to; a^2 >= 1", "proved"],
    ["only one part is stable", "var a in [-2, 3]; prove hurwitz(s + a, s); subject to; a^2 >= 1", "refuted"],
    [
      "a constraint is the boundary",
      "var a, b in [0, 3]; prove hurwitz(s^3 + a*s^2 + b*s + 1, s); subject to; a*b > 1",
      "proved",
    ],
    ["a parameter is unbounded", "var k in [1, inf]; prove hurwitz(s^3 + k*s^2 + k*s + 1/2, s)", "proved"],
    ["some interval data are unstable", "prove hurwitz(s^3 + [1, 3]*s^2 + [1, 3]*s + 2, s)", "refuted"],
  ])("%s", (_, text, status) => expect(certified(text).status).toBe(status));

  test("Routh's table agrees with the roots", () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.integer({ min: -5, max: 1 }), fc.nat(4)), { maxLength: 6 }), (roots) => {
        const factors = roots.map(([re, im]) => (im === 0 ? `(s - ${re})` : `((s - ${re})^2 + ${im}^2)`));
        const { nodes, goal } = problemOf(`prove hurwitz(${[-2, ...factors].join("*")}, s)`);
        const terms = new Terms(nodes);
        const family = new Family(
          terms,
          0,
          "hurwitz",
          coefficientsOf(terms, goal.property.polynomial),
          determinantByMinors,
        );
        return isStableAt(family, -1, []) === roots.every(([re]) => re < 0);
      }),
    );
  });

  test("Ackermann's one unstable point is found", () => {
    const text =
      "var p in [0.3, 2.5]; var q in [0, 1.7]; prove hurwitz(s^3 + (p + q + 1)*s^2 + (p + q + 3)*s + 1 + 6*p + 6*q + 2*p*q, s)";
    expect(certified(text).point).toEqual({ p: [1, 1], q: [1, 1] });
  });

  test.each([
    ["var k in [1, 2]; prove hurwitz(exp(s) + k, s)", /not a polynomial.*exp/],
    ["prove schur(1/z, z)", /not a polynomial.*divisor/],
    ["prove hurwitz((s + 1)^31, s)", /limit of 30/],
    ["var k in [1, inf]; margin hurwitz(s + k, s)", /"k" needs two finite bounds/],
  ])("%s is refused", (text, message) => expect(() => run(problemOf(text))).toThrow(message));
});

describe("margins", () => {
  const PAPER =
    "var p1 in [1.15, 1.65]; var p2 in [1.3, 1.7]; var p3 in [0.6, 1]; margin hurwitz(s^4 + p1^3*p2*s^3 + p1^2*p2^2*p3*s^2 + p1*p2^3*p3^2*s + p3^3, s)";

  test("the paper's margin, and the corner at which it is lost", () => {
    const result = certified(PAPER);
    expectMargin(result, 1.0898639714189393);
    expect(result.point.p3[0]).toBeCloseTo(0.8 + 0.2 * 1.08986397, 7);
  });

  test.each(["natural", "baumann"])("shells with the %s form", (form) => {
    const text = "var a, b in [-1, 1]; margin hurwitz(s^3 + (2 + a)*s^2 + (2 - b)*s + 2, s)";
    expectMargin(certified(text, { method: `shells:form=${form}`, tolerance: 1e-6 }), 2 - Math.SQRT2, 1e-6);
  });

  test("a cubic with interval coefficients loses stability where a b = c", () => {
    const size = fc.integer({ min: 2, max: 9 });
    fc.assert(
      fc.property(size, size, fc.integer({ min: 1, max: 3 }), (a, b, c) => {
        const text = `var u, v in [-1, 1]; margin hurwitz(s^3 + (${a} + u)*s^2 + (${b} + v)*s + ${c}, s)`;
        const { status, lower, upper } = certified(text);
        const excess = (r) =>
          rational
            .from(a)
            .sub(rational.from(r))
            .mul(rational.from(b).sub(rational.from(r)))
            .sub(c);
        expect([status, excess(lower).gt(0), excess(upper).lte(0)]).toEqual(["enclosed", true, true]);
        expect(upper - lower).toBeLessThan(1e-8 * Math.max(1, upper));
      }),
      { numRuns: 8 },
    );
  });

  test.each([
    [
      "inside an edge",
      "var a, b in [-1, 1]; margin hurwitz(s^3 + (2 + sin(2*a) + a^2/4)*s^2 + exp(-b)*s + 1/2, s)",
      0.8215745743607017,
    ],
    [
      "at an irrational point, for a simple factor",
      "var t in [0, pi/2]; margin hurwitz(s^2 + (cos(t) + 0.5)*s + 1, s)",
      5 / 3,
    ],
    ["by touching", "var a, b in [-1, 1]; margin hurwitz(s^2 + (a + b - 3)^2*s + 1, s)", 1.5],
    ["through infinity", "var a in [1, 3]; margin hurwitz(a*s^2 + s + 1, s)", 2],
    ["at the centre's own degree", "var a in [-1, 1]; margin hurwitz(a*s^2 + s + 1, s)", 0],
    ["at a pole", "var m in [1, 3]; margin hurwitz(s + 1/m^2, s)", 2],
    ["far away", "var a in [-1, 1]; margin hurwitz(s + 1e9 + a, s)", 1e9],
    ["on the unit circle", "var a, b in [-0.1, 0.1]; margin schur(z^2 + (1 + a)*z + 0.5 + b, z)", 2.5],
    ["on a constraint", "var a, b in [1, 3]; margin hurwitz(s + a - 1, s); subject to; b = 2*a - 2", 2],
  ])("stability is lost %s", (_, text, truth) => expectMargin(certified(text), truth));

  test("an interval polynomial goes by a sweep of the axis, and has the least margin of its Kharitonov polynomials", () => {
    const sum = (term) =>
      [1, 6, 15, 20, 15, 6].map((binomial, j) => `${binomial}*(1 + ${term(j)}/10)*s^${j}`).join(" + ");
    const result = certified(`var a0, a1, a2, a3, a4, a5 in [-1, 1]; margin hurwitz(s^6 + ${sum((j) => `a${j}`)}, s)`);
    const corners = [0, 1].map((shift) =>
      certified(`var r in [-1, 1]; margin hurwitz(s^6 + ${sum((j) => ((j + shift) & 2 ? "r" : "-r"))}, s)`),
    );
    const [lower, upper] = ["lower", "upper"].map((end) => Math.min(...corners.map((corner) => corner[end])));
    expect([result.status, result.lower <= upper, lower <= result.upper]).toEqual(["enclosed", true, true]);
    expect(result.certificate).toContain("\nsweep ");
  });

  test("an unstable centre refutes, and an infinite margin is unbounded", () => {
    expect(certified("var k in [5, 7]; margin hurwitz(s^3 + 2*s^2 + 3*s + k, s)")).toMatchObject({
      status: "refuted",
      point: { k: [6, 6] },
    });
    const free = "var a, b in [-1, 1]; margin hurwitz(s^2 + (1 + a^2)*s + 2 + sin(b), s)";
    expect(certified(free)).toMatchObject({ status: "unbounded", lower: Infinity });
  });

  test("the ends cover the margin for every value of interval data", () => {
    const { status, lower, upper } = certified("var k in [3, 5]; margin hurwitz(s^3 + [1.9, 2.1]*s^2 + 3*s + k, s)");
    expect([status, lower <= 1.7, upper >= 2.3]).toEqual(["enclosed", true, true]);
    expect(upper - lower).toBeCloseTo(0.6, 6);
  });

  test("with no time, the ends are still true", () => {
    expect(certified(PAPER, { timeLimit: 0 })).toMatchObject({ status: "unknown", lower: 0, upper: Infinity });
  });

  test("the other backends replay, or claim nothing", () => {
    expectMargin(run(problemOf(PAPER), { backend: "rational" }), 1.0898639714189393);
    const estimate = run(problemOf(PAPER), { backend: "float" });
    expect([estimate.status, estimate.lower]).toEqual(["approximate", undefined]);
  });
});
