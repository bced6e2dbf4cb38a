import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { add, mul } from "../../backends/interval/field.ts";
import { interval as I } from "../../backends/interval.ts";
import { precise } from "../../backends/precise.ts";
import { nextDown, nextUp, sqrtDown, sqrtUp } from "../../backends/rounding.ts";
import { doubles, fromOrdinal, intervals, lift, looseness, members, ordinal, UNARY } from "./support.ts";

const P = precise(128);

test("nextUp and nextDown step to the neighbouring double", () => {
  const powers = Array.from({ length: 2098 }, (_, k) => [2 ** (k - 1074)]);
  fc.assert(
    fc.property(doubles, (x) =>
      [x, -x].every((y) => nextUp(y) === fromOrdinal(ordinal(y) + 1n) && nextDown(y) === fromOrdinal(ordinal(y) - 1n)),
    ),
    { numRuns: 4000, examples: powers },
  );
  expect([nextUp(-Infinity), nextUp(Infinity)]).toEqual([-Number.MAX_VALUE, Infinity]);
});

test("square roots are tightest", () => {
  fc.assert(
    fc.property(doubles.map(Math.abs), (x) => {
      expect({ lo: sqrtDown(x), hi: sqrtUp(x) }).toEqual(P.bounds(P.sqrt(P.from(x))));
    }),
    { numRuns: 500 },
  );
});

test("`of` rounds outwards and refuses what is no interval", () => {
  expect(I.of("0.1", Infinity)).toEqual({ lo: 0.09999999999999999, hi: Infinity, defined: true });
  expect(I.bounds(I.from("1e400"))).toEqual({ lo: Number.MAX_VALUE, hi: Infinity });
  expect(I.bounds(I.pi)).toEqual(P.bounds(P.pi));
  const bad = [
    [2, 1],
    [0.1, "0.1"],
    [Number.NaN, 1],
    [Infinity, Infinity],
    [-Infinity, -Infinity],
  ];
  for (const [lo, hi] of bad) expect(() => I.of(lo, hi)).toThrow(expect.objectContaining({ code: "value" }));
});

test("a bare pair of ends is a defined interval", () => {
  expect(I.mul({ lo: 1, hi: 2 }, { lo: -1, hi: 3 })).toEqual({ lo: -2, hi: 6, defined: true });
});

test("a NaN end or a plain number is refused, and never becomes a bound", () => {
  for (const bad of [{ lo: 0, hi: Number.NaN }, 2]) {
    for (const name of [
      ...UNARY,
      "gamma",
      "erf",
      "add",
      "sub",
      "mul",
      "div",
      "pow",
      "hull",
      "intersect",
      "possiblyLess",
    ]) {
      expect(() => I[name](bad, I.one)).toThrow("interval.from");
    }
    expect([I.isBounded(bad), I.isDefined(bad)]).toEqual([false, false]);
  }
});

test("the quick twins give what the general operations give", () => {
  const sets = fc.oneof(
    { arbitrary: intervals, weight: 9 },
    fc.constantFrom(I.empty, I.sqrt(I.of(-1, 2)), { lo: 2, hi: 1 }),
  );
  fc.assert(
    fc.property(sets, sets, (a, b) => {
      expect([I.add(a, b), I.sub(a, b), I.mul(a, b)]).toEqual([add(a, b), add(a, I.neg(b)), mul(a, b)]);
    }),
    { numRuns: 2000 },
  );
});

describe("inputs that the interval-arithmetic package gets wrong", () => {
  test("functions at points", () => {
    const cases = [
      ...Array.from({ length: 1000 }, (_, k) => ["cos", -1 - k]),
      ...Object.entries({ tan: -6, sin: -62, cos: -1e22, sinh: 0.23, cosh: 3.12, tanh: 0.46, exp: 710, cbrt: 1e9 }),
      ["sin", 1e-20],
      ["sin", 1e308],
    ];
    const loose = cases.filter(([name, x]) => looseness(I[name](I.from(x)), P.bounds(P[name](P.from(x)))) > 2);
    expect(loose).toEqual([]);
    expect(I.cos(I.from(-1e22)).lo).toBeCloseTo(0.523214785395139, 14);
  });

  test.each([
    [I.pown(I.of(-2, 1), 3), -8, 1],
    [I.pown(I.from(2), 2 ** 31), Number.MAX_VALUE, Infinity],
    [I.add(I.from(1e308), I.from(1e308)), Number.MAX_VALUE, Infinity],
    [I.abs(I.whole), 0, Infinity],
    [I.pow(I.from(4), I.from(0.5)), 2, 2],
    [I.pow(I.from(2), I.of(1, 2)), 2, 4],
    [I.sqrt(I.of(0, 4)), 0, 2],
    [I.recip(I.mul(I.of(0, 1), I.of(0, 1))), 1, Infinity],
  ])("ranges, case %#", (value, lo, hi) => {
    expect(I.bounds(value)).toEqual({ lo, hi });
  });
});

describe("a reverse operation loses no point", () => {
  const keeps = (narrowed, x, point) => I.isSubset(narrowed, x) && narrowed.lo <= point && point <= narrowed.hi;

  test.each(["sin", "cos", "tan", "abs"])("%s", (name) => {
    fc.assert(
      fc.property(members, ({ range, point }) => {
        return keeps(I[`${name}Rev`](I[name](I.from(point)), range), range, point);
      }),
      { numRuns: 400 },
    );
  });

  test("pown and mul", () => {
    fc.assert(
      fc.property(members, members, fc.integer({ min: -5, max: 5 }), ({ range, point }, factor, n) => {
        const product = I.mul(I.from(point), I.from(factor.point));
        if (!keeps(I.mulRev(factor.range, product, range), range, point)) return false;
        return (n < 0 && point === 0) || keeps(I.pownRev(I.pown(I.from(point), n), n, range), range, point);
      }),
      { numRuns: 400 },
    );
  });

  test("and narrows", () => {
    const sixths = (lo, hi) => P.bounds(P.mul(P.div(P.pi, P.from(6)), lift({ lo, hi })));
    expect(looseness(I.sinRev(I.from(0.5), I.of(1, 10)), sixths(5, 17))).toBeLessThanOrEqual(4);
    expect(looseness(I.cosRev(I.of(0.5, 2), I.of(-7, -2)), { ...sixths(-10, -10), lo: -7 })).toBeLessThanOrEqual(4);
    expect(I.isEmpty(I.tanRev(I.of(1, 2), I.of(2, 3)))).toBe(true);
    expect(I.isEmpty(I.sinRev(I.of(2, 3)))).toBe(true);
    expect(I.mulRev(I.of(-1, 1), I.of(2, 3), I.of(-1, 5))).toEqual({ lo: 2, hi: 5, defined: true });
  });
});
