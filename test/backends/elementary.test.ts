import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { float } from "../../backends/float.ts";
import { interval as I } from "../../backends/interval.ts";
import { precise } from "../../backends/precise.ts";
import { doubles, intervals, lift, looseness, members, ordinal, UNARY } from "./support.ts";

const P = precise(128);
/** An extremum of gamma is bracketed by comparing values, which costs some ulps. */
const AT_EXTREMUM = 256;

/**
 * `actual` is within 4 ulps of the enclosure at 128 bits, and holds it. Where an end of the true image is within
 * 2^-128 of a double, as sinh(1e-300) is, that enclosure may overhang by as much, so it is trimmed first.
 */
function expectClose(actual, reference, ulps = 4) {
  expect(I.isDefined(actual)).toBe(P.isDefined(reference));
  expect(I.isEmpty(actual)).toBe(P.isEmpty(reference));
  if (P.isEmpty(reference)) return;
  const slack = P.add(P.one, P.hull(P.dyadic(-1n, -120), P.dyadic(1n, -120)));
  expect(P.isSubset(reference, P.mul(lift(actual), slack))).toBe(true);
  const tight = P.bounds(reference);
  expect(looseness(I.hull(actual, tight), tight)).toBeLessThanOrEqual(ulps);
}

describe("interval agrees with precise", () => {
  test.each([...UNARY, "erf"])("%s", (name) => {
    fc.assert(
      fc.property(intervals, (a) => expectClose(I[name](a), P[name](lift(a)))),
      { numRuns: 400 },
    );
  });

  test("gamma", () => {
    const moderate = intervals.filter((a) => [a.lo, a.hi].every((x) => Math.abs(x) < 1e3 || Math.abs(x) > 1e6));
    fc.assert(
      fc.property(moderate, (a) => expectClose(I.gamma(a), P.gamma(lift(a)), a.lo === a.hi ? 4 : AT_EXTREMUM)),
      { numRuns: 150 },
    );
  });

  test("pow", () => {
    fc.assert(
      fc.property(intervals, intervals, (a, b) => expectClose(I.pow(a, b), P.pow(lift(a), lift(b)))),
      { numRuns: 600 },
    );
  });

  test("pown", () => {
    const exponents = fc.oneof(
      fc.integer({ min: -9, max: 9 }),
      fc.integer({ min: -1200, max: 1200 }),
      fc.maxSafeInteger(),
    );
    fc.assert(
      fc.property(intervals, exponents, (a, n) => expectClose(I.pown(a, n), P.pown(lift(a), n))),
      { numRuns: 600 },
    );
  });
});

describe("an image holds the value at each point", () => {
  test.each([...UNARY, "erf", "gamma"])("%s", (name) => {
    fc.assert(
      fc.property(members, ({ range, point }) => {
        const [image, value] = [I[name](range), I[name](I.from(point))];
        if (I.isEmpty(value)) return !I.isDefined(image);
        return !I.isDisjoint(image, value);
      }),
      { numRuns: 300 },
    );
  });
});

test("float's gamma and erf are within 2 ulps", () => {
  fc.assert(
    fc.property(doubles, fc.constantFrom("gamma", "erf"), (x, name) => {
      fc.pre(Math.abs(x) < 170 && Math.abs(x) > 1e-300);
      const truth = P.approximate(P[name](P.from(x)));
      if (Number.isNaN(truth)) return Number.isNaN(float[name](x));
      return Math.abs(Number(ordinal(float[name](x)) - ordinal(truth))) <= 2;
    }),
  );
  expect([float.gamma(6), float.gamma(200), float.gamma(Number.NaN), float.erf(-Infinity)]).toEqual([
    120,
    Infinity,
    Number.NaN,
    -1,
  ]);
});

describe.each([I, P])("$name", (A) => {
  const range = (lo, hi) => A.hull(A.from(lo), A.from(hi));

  test("keeps exact results exact", () => {
    const cases = [
      ...["sin", "tan", "asin", "atan", "sinh", "tanh", "erf", "sqrt", "cbrt"].map((name) => [A[name](A.zero), 0]),
      ...["exp", "cos", "cosh"].map((name) => [A[name](A.zero), 1]),
      [A.log(A.one), 0],
      [A.acos(A.one), 0],
      [A.sqrt(A.from(2.25)), 1.5],
      [A.cbrt(A.from(-1e9)), -1000],
      [A.pown(A.from(-3), 21), -10460353203],
      [A.pown(A.from(2), -1074), Number.MIN_VALUE],
      [A.pow(A.from(4), A.from(1.5)), 8],
      [A.pow(A.one, A.pi), 1],
      [A.pow(A.zero, A.pi), 0],
      [A.gamma(A.from(11)), 3628800],
    ];
    for (const [value, x] of cases) expect(A.bounds(value)).toEqual({ lo: x, hi: x });
  });

  test("flags what is not defined on the whole argument, and the flag travels", () => {
    const partial = [
      A.sqrt(range(-1, 4)),
      A.log(range(0, 1)),
      A.div(A.one, range(0, 1)),
      A.div(A.zero, range(-1, 1)),
      A.pown(range(-1, 1), -2),
      A.pow(range(0, 1), range(0, 1)),
      A.tan(range(1, 2)),
      A.asin(range(0, 2)),
      A.acos(range(-2, 0)),
      A.gamma(range(0, 1)),
      A.gamma(range(-1.5, -0.5)),
    ];
    for (const value of partial) {
      expect(A.isEmpty(value)).toBe(false);
      for (const later of [value, A.mul(A.zero, value), A.pown(value, 0), A.sin(value), A.max(A.one, value)]) {
        expect(A.isDefined(later)).toBe(false);
      }
    }
    expect(A.bounds(partial[0])).toEqual({ lo: 0, hi: 2 });
    for (const value of [
      A.sqrt(range(0, 4)),
      A.pow(range(0, 1), range(1, 2)),
      A.exp(A.whole),
      A.hull(A.empty, A.one),
    ]) {
      expect(A.isDefined(value)).toBe(true);
    }
  });

  test("finds the extrema of gamma", () => {
    // The minimum is 0.88560319441088870027..., and the maximum between -1 and 0 is -3.54464361115500508912...
    expect(looseness(A.bounds(A.gamma(range(1, 4))), { lo: 0.8856031944108886, hi: 6 })).toBeLessThanOrEqual(
      AT_EXTREMUM,
    );
    expect(looseness(A.bounds(A.gamma(range(-1, 0))), { lo: -Infinity, hi: -3.544643611155005 })).toBeLessThanOrEqual(
      AT_EXTREMUM,
    );
  });
});
