import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { float } from "../../backends/float.ts";
import { interval } from "../../backends/interval.ts";
import { precise } from "../../backends/precise.ts";
import { rational } from "../../backends/rational.ts";
import { constantPolynomial, evaluatePolynomial, subtractPolynomials } from "../../src/model/polynomial.ts";
import * as B from "../../src/relax/index.ts";
import { atMost, boxes, boxIn, endsIn, polynomialIn, polynomials, q, stated, text } from "../bernstein/support.ts";

const R = rational;

function equations(A, expressions, domains) {
  const constraints = expressions.map((expression) => ({
    polynomial: stated(A, expression, domains)[0],
    relation: "=",
  }));
  return [constraints, boxIn(A, Object.values(domains))];
}

const inside = (A, box, point) =>
  box.every(([lo, hi], i) => atMost(endsIn(A, lo).hi, point[i]) && atMost(point[i], endsIn(A, hi).lo));

describe("the polytope paper's examples", () => {
  test("4x^2 + x - 3 on [0, 1] has the range [-3, 2], and one reduction gives [3/5, 7/9]", () => {
    const { lower, upper } = B.polytopeRange(R, ...stated(R, "4*x^2 + x - 3", { x: [0, 1] }));
    expect(text([lower, upper])).toEqual(["-3", "2"]);
    expect(text(B.polytopeReduce(R, ...equations(R, ["4*x^2 + x - 3"], { x: [0, 1] })))).toEqual([["3/5", "7/9"]]);
  });

  test.each([float, interval, precise(80)])("$name comes as close", (A) => {
    const [[lo, hi]] = B.polytopeReduce(A, ...equations(A, ["4*x^2 + x - 3"], { x: [0, 1] }));
    expect(Math.abs(A.approximate(lo) - 3 / 5) + Math.abs(A.approximate(hi) - 7 / 9)).toBeLessThan(1e-14);
  });

  test("the roots of x^2 - x on the ends of [0, 1] are kept", () => {
    expect(
      inside(interval, B.polytopeReduce(interval, ...equations(interval, ["(x^2 - x)/3"], { x: [0, 1] })), [q(1)]),
    ).toBe(true);
  });

  test("the square-root reduction keeps the root (3/4, 1/4), which the paper's shortcut loses", () => {
    const system = equations(R, ["8*x^2 + 4*y - 8*y^2 - 5", "4*x + 4*x^2 - 4*y^2 - 5"], { x: [0, 1], y: [0, 1] });
    expect(inside(R, B.polytopeReduce(R, ...system, { squareRoots: true }), [q("3/4"), q("1/4")])).toBe(true);
  });

  test.each([
    [[-3, 3], "-2,2"],
    [[-3, 1], "-2,-2"],
    [[-1, 3], "2,2"],
  ])("the square-root reduction minds the sign of x in %j", (x, expected) => {
    expect(text(B.polytopeReduce(R, ...equations(R, ["x^2 - 4"], { x }), { squareRoots: true })).join()).toBe(expected);
  });
});

test("a product has all four faces, and a cube its four", () => {
  const range = (expression) =>
    text(Object.values(B.polytopeRange(R, ...stated(R, expression, { x: [-1, 2], y: [1, 3] }))));
  expect([range("x*y"), range("x*y - 2*x - y/2")]).toEqual([
    ["-3", "6"],
    ["-5/2", "1/2"],
  ]);
  expect(range("(x + 1)^3 - 3*(x + 1)^2")).toEqual(["-9", "0"]);
});

test("a sparse polynomial in 20 variables needs no tensor", () => {
  const domains = Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`x${i}`, [0, 1]]));
  const chain = Array.from({ length: 19 }, (_, i) => `x${i}^2 - x${i}*x${i + 1}`).join(" + ");
  const { lower, upper } = B.polytopeRange(interval, ...stated(interval, chain, domains));
  expect([lower.lo > -10.001, lower.lo <= -1, upper.hi >= 10, upper.hi < 10.001]).toEqual([true, true, true, true]);
});

test("RLT is exact on Ben Sassi's example, and multiplies constraints by bounds", () => {
  const domains = { x: [0, 1], y: [0, 1] };
  expect(text(B.rltBound(R, ...stated(R, "x^2 + y^2", domains)).lower)).toBe("0");
  const subjectTo = equations(R, ["x - y"], domains)[0];
  expect(text(B.rltBound(R, ...stated(R, "x^2 - x*y", domains), { subjectTo }).lower)).toBe("0");
  expect(text(B.polytopeRange(R, ...stated(R, "x^2 - x*y", domains), { subjectTo }).lower)).toBe("-1/2");
  const bounds = [2, 4].map((degree) => text(B.rltBound(R, ...stated(R, "x^2", { x: [-1, 1] }), { degree }).lower));
  expect(bounds).toEqual(["-1", "-1/3"]);
});

test("hull pruning gives Patil's example", () => {
  const [[a, b], [c, d]] = B.hullPrune(interval, ...equations(interval, ["x2 - x1^2"], { x1: [1, 2], x2: [0, 2.5] }));
  expect([a.lo, c.lo, d.hi]).toEqual([1, 1, 2.5]);
  expect([q(b.hi).pow(2).gte("5/2"), b.hi < 1.58113883008419 + 1e-15]).toEqual([true, true]);
});

const REDUCTIONS = [
  ["polytopeReduce", (A, ...system) => B.polytopeReduce(A, ...system, { squareRoots: true }), [R, interval]],
  ["mourrainPavoneReduce", B.mourrainPavoneReduce, [R, interval]],
  ["hullPrune", B.hullPrune, [interval, precise(40)]],
].flatMap(([name, reduce, backends]) => backends.map((A) => ({ name, reduce, A })));

/** An objective, and constraints that a point of the box meets with equality. */
const planted = (scales) =>
  fc.tuple(
    boxes(2, scales),
    polynomials(2, 2),
    fc.array(fc.tuple(polynomials(2, 2), fc.constantFrom("<=", "=", ">=")), { maxLength: 2 }),
  );

function through(A, point, members) {
  return members.map(([p, relation]) => {
    const level = constantPolynomial(R, 2, evaluatePolynomial(R, p, point.map(q)));
    return { polynomial: polynomialIn(A, subtractPolynomials(R, p, level)), relation };
  });
}

const runs = (A) => ({ numRuns: Number(process.env.RUNS ?? (A === R ? 6 : 25)) });
const scalesFor = (A) => (A === R ? [1] : [1, 1, 1, 1e-170, 1e60]);

test.each(REDUCTIONS)("$name in $A.name keeps a planted solution", ({ reduce, A }) => {
  fc.assert(
    fc.property(planted(scalesFor(A)), ([{ sides, point }, , members]) =>
      inside(A, reduce(A, through(A, point, members), boxIn(A, sides)), point.map(q)),
    ),
    runs(A),
  );
});

const BOUNDS = [
  [B.polytopeRange, {}],
  [B.rltBound, {}],
  [B.bernsteinBound, { relaxation: 0 }],
  [B.bernsteinBound, { relaxation: 2 }],
].flatMap(([bound, options]) => [R, interval].map((A) => ({ name: bound.name, bound, options, A })));

test.each(BOUNDS)("$name $options in $A.name holds at a planted point", ({ bound, options, A }) => {
  fc.assert(
    fc.property(planted(scalesFor(A)), ([{ sides, point }, p, members]) => {
      const subjectTo = through(A, point, members);
      const { lower, upper } = bound(A, polynomialIn(A, p), boxIn(A, sides), { ...options, subjectTo });
      const value = evaluatePolynomial(R, p, point.map(q));
      return atMost(endsIn(A, lower).lo ?? value, value) && (!upper || atMost(value, endsIn(A, upper).hi ?? value));
    }),
    runs(A),
  );
});

describe("the subdivision solver", () => {
  const crossing = (A) => equations(A, ["x*y - 12", "x^2 + y^2 - 25"], { x: [-10, 10], y: [-10, 10] });
  const ROOTS = ["3 4", "4 3", "-3 -4", "-4 -3"].map((root) => root.split(" ").map(q));

  test.each(REDUCTIONS)("finds where a hyperbola meets a circle, by $name in $A.name", ({ reduce, A }) => {
    const [constraints, box] = crossing(A);
    const { status, boxes: found } = B.subdivisionSolve(A, box, (part) => reduce(A, constraints, part), {
      tolerance: 1e-4,
    });
    expect(status).toBe("enclosed");
    expect(ROOTS.map((root) => found.some((part) => inside(A, part, root)))).not.toContain(false);
    const near = (part, root) =>
      part.every((side, i) => side.every((end) => Math.abs(A.approximate(end) - root[i]) < 0.1));
    expect(found.every((part) => ROOTS.some((root) => near(part, root)))).toBe(true);
  });

  test("needs far fewer steps with the preconditioner", () => {
    const [constraints, box] = crossing(interval);
    const steps = (precondition) =>
      B.subdivisionSolve(interval, box, (part) => B.mourrainPavoneReduce(interval, constraints, part, { precondition }))
        .stats.reductions;
    expect(2 * steps(true)).toBeLessThan(steps(false));
  });

  test("loses nothing when it stops early", () => {
    const [, box] = crossing(interval);
    for (const options of [{ maxBoxes: 3 }, { timeLimit: 0 }]) {
      const { status, boxes: found } = B.subdivisionSolve(interval, box, (part) => part, options);
      expect([status, ...ROOTS.map((root) => found.some((part) => inside(interval, part, root)))]).toEqual([
        "unknown",
        true,
        true,
        true,
        true,
      ]);
    }
  });
});

test("what is infeasible is reported, and bad options are refused", () => {
  const [p, box] = stated(R, "x", { x: [0, 1], y: [0, 1] });
  const [subjectTo] = equations(R, ["x*y - 2"], { x: [0, 1], y: [0, 1] });
  for (const bound of [B.polytopeRange, B.rltBound, B.bernsteinBound]) {
    expect(bound(R, p, box, { subjectTo })).toBeUndefined();
    expect(text(bound(R, p, box, { timeLimit: 0 }).lower)).toBe("0");
    expect(() => bound(R, p, box, { subjectsTo: subjectTo })).toThrow(/no option "subjectsTo"/);
    expect(() => bound(R, p, box, { subjectTo: [{ polynomial: p, relation: "<" }] })).toThrow(
      /relation of constraint 0/,
    );
  }
  expect([B.polytopeReduce(R, subjectTo, box), B.mourrainPavoneReduce(R, subjectTo, box)]).toEqual([
    undefined,
    undefined,
  ]);
  expect(() => B.hullPrune(R, subjectTo, box)).toThrow(/enclosing backend/);
  expect(() => B.rltBound(R, p, box, { degree: 0 })).toThrow(/at least 1/);
});

test("a box on which the polynomials overflow loses nothing", () => {
  const domains = { x: [-1e200, 1e200], y: [-1e308, 1e308] };
  const [subjectTo, box] = equations(interval, ["x^2*y - 4", "x - 2*y"], domains);
  for (const { reduce, A } of REDUCTIONS) {
    if (A === interval) expect(inside(A, reduce(A, subjectTo, box), [q(2), q(1)])).toBe(true);
  }
  const [p] = stated(interval, "x^2 - y^3", domains);
  for (const { bound, options, A } of BOUNDS) {
    if (A === interval) expect(bound(A, p, box, { ...options, subjectTo }).lower.lo).toBeLessThanOrEqual(3);
  }
});
