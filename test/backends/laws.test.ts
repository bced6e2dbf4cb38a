import fc from "fast-check";
import Fraction from "fraction.js";
import { describe, expect, test } from "vitest";
import { float, interval, precise, rational } from "../../backends/index.ts";
import { doubles, holds, intervals, lift, members } from "./support.ts";

const BINARY = ["add", "sub", "mul", "div", "min", "max"];

/** The operations of fraction.js itself, which share no code with any backend. */
const ORACLE = {
  add: (a, b) => a.add(b),
  sub: (a, b) => a.sub(b),
  mul: (a, b) => a.mul(b),
  div: (a, b) => a.div(b),
  min: (a, b) => (a.lt(b) ? a : b),
  max: (a, b) => (a.lt(b) ? b : a),
};

describe.each([float, interval, rational, precise(2), precise(53), precise(200)])("$name", (A) => {
  // Eighths of small whole numbers: floats are exact on them, so the laws bind every backend.
  const numbers = fc.integer({ min: -99, max: 99 }).map((k) => k / 8);
  const values = numbers.map((x) => A.from(x));
  const law = (holdsFor) => () => fc.assert(fc.property(values, values, values, holdsFor));
  const same = A.possiblyEqual;

  test(
    "sums and products commute and associate",
    law((a, b, c) =>
      [A.add, A.mul, A.min, A.max].every((op) => same(op(a, b), op(b, a)) && same(op(op(a, b), c), op(a, op(b, c)))),
    ),
  );
  test(
    "products distribute",
    law((a, b, c) => same(A.mul(a, A.add(b, c)), A.add(A.mul(a, b), A.mul(a, c)))),
  );
  test(
    "zero and one are neutral, and operations have inverses",
    law(
      (a, b) =>
        same(A.add(a, A.zero), a) &&
        same(A.mul(a, A.one), a) &&
        same(A.sub(a, b), A.add(a, A.neg(b))) &&
        (same(b, A.zero) || same(A.div(A.mul(a, b), b), a)),
    ),
  );
  test(
    "powers are repeated products",
    law((a) => same(A.pown(a, 3), A.mul(a, A.mul(a, a))) && A.certainlyEqual(A.pown(a, 0), A.one)),
  );
  test("comparisons of points are decided, and rightly", () => {
    fc.assert(
      fc.property(numbers, numbers, fc.constantFrom("certainly", "possibly"), (x, y, mode) => {
        const answers = ["Less", "LessOrEqual", "Equal"].map((name) => A[mode + name](A.from(x), A.from(y)));
        expect(answers).toEqual([x < y, x <= y, x === y]);
        expect(A.bounds(A.abs(A.from(x)))).toEqual({ lo: Math.abs(x), hi: Math.abs(x) });
      }),
    );
  });
  test("what is not a real number is refused", () => {
    for (const x of [Number.NaN, Infinity, "", "-", "1/0", "1e", "0x", "1,5", null, {}, "1e99999999"]) {
      expect(() => A.from(x)).toThrow(expect.objectContaining({ name: "SureboundError" }));
    }
    expect(() => A.pown(A.one, 0.5)).toThrow("whole exponent");
  });
});

test("rational agrees with fraction.js, in lowest terms", () => {
  const terms = fc.oneof(fc.bigInt(-12n, 12n), fc.bigInt());
  const fractions = fc.tuple(terms, terms).map(([n, d]) => new Fraction(n, d || 1n));
  fc.assert(
    fc.property(fractions, fractions, fc.constantFrom(...BINARY), (a, b, op) => {
      if (op === "div" && b.n === 0n) expect(() => rational.div(a, b)).toThrow("division by zero");
      else expect(rational[op](a, b)).toEqual(ORACLE[op](a, b));
    }),
    { numRuns: 500 },
  );
  expect(() => rational.pown(rational.from(3), 2 ** 31)).toThrow("limit");
  expect(rational.pown(rational.from(-1), 2 ** 31 + 1)).toEqual(rational.from(-1));
});

describe.each([
  [interval, (a) => a],
  [precise(5), lift],
  [precise(96), lift],
])("enclosures on $0.name", (A, convert) => {
  test("hold the exact result for points of their arguments", () => {
    fc.assert(
      fc.property(members, members, fc.constantFrom(...BINARY), (a, b, op) => {
        const result = A[op](convert(a.range), convert(b.range));
        if (op === "div" && b.point === 0) return !A.isDefined(result);
        return holds(A, result, rational[op](rational.from(a.point), rational.from(b.point)));
      }),
      { numRuns: 1000 },
    );
  });

  test("hold exact powers", () => {
    fc.assert(
      fc.property(members, fc.integer({ min: -7, max: 7 }), ({ range, point }, n) => {
        const result = A.pown(convert(range), n);
        return n < 0 && point === 0 ? !A.isDefined(result) : holds(A, result, rational.pown(rational.from(point), n));
      }),
      { numRuns: 300 },
    );
  });

  test("compare as their points may", () => {
    fc.assert(
      fc.property(members, members, (a, b) => {
        const truths = { Less: a.point < b.point, LessOrEqual: a.point <= b.point, Equal: a.point === b.point };
        const [x, y] = [convert(a.range), convert(b.range)];
        return Object.entries(truths).every(([name, truth]) =>
          truth ? A[`possibly${name}`](x, y) : !A[`certainly${name}`](x, y),
        );
      }),
    );
  });

  test("have the set operations of their ends", () => {
    fc.assert(
      fc.property(intervals, intervals, (a, b) => {
        const [x, y] = [convert(a), convert(b)];
        const [lo, hi] = [Math.max(a.lo, b.lo), Math.min(a.hi, b.hi)];
        expect(A.bounds(A.intersect(x, y))).toEqual(lo <= hi ? { lo, hi } : { lo: Infinity, hi: -Infinity });
        expect(A.bounds(A.hull(x, y))).toEqual({ lo: Math.min(a.lo, b.lo), hi: Math.max(a.hi, b.hi) });
        expect(A.isSubset(x, y)).toBe(b.lo <= a.lo && a.hi <= b.hi);
        expect(A.isInterior(x, y)).toBe(interval.isInterior(a, b));
        const centre = A.midpoint(x);
        expect(A.isSubset(centre, x) && A.certainlyEqual(centre, centre)).toBe(true);
        expect(A.isEmpty(A.lower(x))).toBe(a.lo === -Infinity);
        expect(A.bounds(A.atMost(x))).toEqual({ lo: -Infinity, hi: a.hi });
      }),
    );
  });

  test("claim nothing of the empty set", () => {
    for (const op of [...BINARY, "pow"]) {
      expect([A[op](A.empty, A.whole), A[op](A.whole, A.empty)].map(A.isEmpty)).toEqual([true, true]);
    }
    expect([A.isDefined(A.empty), A.isBounded(A.empty), A.certainlyLess(A.empty, A.one)]).toEqual([
      false,
      false,
      false,
    ]);
    expect([A.isSubset(A.empty, A.one), A.isInterior(A.empty, A.one)]).toEqual([true, true]);
  });
});

test("interval's field operations are tightest", () => {
  fc.assert(
    fc.property(doubles, doubles, fc.constantFrom(...BINARY), (x, y, op) => {
      fc.pre(op !== "div" || y !== 0);
      const exact = rational[op](rational.from(x), rational.from(y));
      expect(interval.bounds(interval[op](interval.from(x), interval.from(y)))).toEqual(rational.bounds(exact));
      expect(rational.approximate(exact)).toBe(float[op](x, y) + 0);
    }),
    { numRuns: 2000 },
  );
});
