import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { precise } from "../../backends/precise.ts";
import { rational } from "../../backends/rational.ts";
import { doubles, holds, UNARY } from "./support.ts";

/** Values from mpmath, to 70 digits. */
const KNOWN = [
  ["sqrt", "2", "1.414213562373095048801688724209698078569671875376948073176679737990732"],
  ["cbrt", "-10", "-2.154434690031883721759293566519350495259344942192108582489235506346411"],
  ["exp", "-100.5", "2.256340135917036313202818282415343664175207859364640235679896599642886e-44"],
  ["log", "0.7", "-0.3566749439387323789126387112411844779640167590469117875739377510299927"],
  ["sin", "1e22", "-0.8522008497671888017727058937530293682617621504100436562565093260259103"],
  ["cos", "11", "0.004425697988050785748355024723941573225727359000102314086094543238189845"],
  ["tan", "-1.5", "-14.10141994717171938764608365198775644565954357723586186612326758608970"],
  ["asin", "0.99", "1.429256853470469400485532334664724427104601769147799717179321293102527"],
  ["acos", "-0.3", "1.875488980810294127203324652867280609053144731394329297880450244900381"],
  ["atan", "7", "1.428899272190732696418470074537198359090802940959088838109342266790467"],
  ["sinh", "-0.2", "-0.2013360025410939876255682430103173729744948426257439843976981684913487"],
  ["cosh", "3", "10.06766199577776584195393603511588983680980371537128667997328097865245"],
  ["tanh", "0.4", "0.3799489622552248852677481238968733105131843743714001034844763324335017"],
  ["gamma", "0.25", "3.625609908221908311930685155867672002995167682880065467433377999569919"],
  ["gamma", "-7.3", "0.0004183878730135476989817035273431441555468836808554839938145458807731681"],
  ["erf", "2.5", "0.9995930479825550410604357842600250872796513225962865798608792212309030"],
];

/** Whether the width of `a` is at most 2^-bits times its size. */
function isAccurate(A, a, bits) {
  return A.certainlyLessOrEqual(A.mul(A.sub(a, a), A.dyadic(1n, bits)), A.abs(a));
}

test.each(KNOWN)("%s(%s) is right and narrow at every precision", (name, x, digits) => {
  const fine = precise(400);
  const known = fine.mul(fine.from(digits), fine.add(fine.one, fine.hull(fine.from("-1e-68"), fine.from("1e-68"))));
  for (const bits of [2, 24, 96, 200, 300, 1100]) {
    const A = precise(bits);
    const value = A[name](precise(bits + 100).from(x));
    expect(bits <= 200 ? A.isSubset(known, value) : A.isSubset(value, known)).toBe(true);
    expect(bits < 24 || isAccurate(A, value, bits - 3)).toBe(true);
  }
});

test("a result at low precision holds the one at high precision, which other reductions give", () => {
  fc.assert(
    fc.property(doubles, fc.constantFrom(...UNARY, "erf"), fc.integer({ min: 2, max: 140 }), (x, name, bits) => {
      const [coarse, fine] = [precise(bits), precise(600)].map((A) => A[name](A.from(x)));
      return precise(bits).isSubset(fine, coarse);
    }),
    { numRuns: 600 },
  );
});

test("sums, products, quotients and roots of long numbers are correctly rounded", () => {
  const dyadics = fc.tuple(fc.bigInt(), fc.integer({ min: -400, max: 400 }));
  const operations = fc.constantFrom("add", "sub", "mul", "div");
  fc.assert(
    fc.property(dyadics, dyadics, operations, fc.integer({ min: 2, max: 300 }), (x, y, op, bits) => {
      fc.pre(y[0] !== 0n);
      const A = precise(bits);
      const [a, b] = [A.dyadic(...x), A.dyadic(...y)];
      const exact = rational[op](A.ends(a).lo, A.ends(b).lo);
      expect(A.ends(A[op](a, b))).toEqual(A.ends(A.add(A.from(exact), A.zero)));
      expect(holds(A, A[op](a, b), exact)).toBe(true);
      const root = A.ends(A.cbrt(a));
      expect(rational.pown(root.lo, 3).lte(A.ends(a).lo) && rational.pown(root.hi, 3).gte(A.ends(a).lo)).toBe(true);
      expect(isAccurate(A, A.sqrt(A.abs(a)), bits - 1)).toBe(true);
    }),
    { numRuns: 400 },
  );
});

test("identities hold at 3000 bits", () => {
  const A = precise(3000);
  const x = A.from("0.7");
  const pairs = [
    [A.log(A.exp(x)), x],
    [A.asin(A.sin(x)), x],
    [A.acos(A.cos(x)), x],
    [A.atan(A.tan(x)), x],
    [A.mul(A.from(6), A.asin(A.from(0.5))), A.pi],
    [A.add(A.sinh(x), A.cosh(x)), A.exp(x)],
    [A.pow(A.pow(x, x), A.div(A.one, x)), x],
  ];
  for (const [left, right] of pairs) expect(A.possiblyEqual(left, right) && isAccurate(A, left, 2990)).toBe(true);
});

test("the sine keeps its accuracy next to a multiple of pi", () => {
  const A = precise(64);
  expect(isAccurate(A, A.sin(A.lower(precise(900).pi)), 62)).toBe(true);
});

describe("huge exponents", () => {
  const A = precise(128);
  const overflow = { lo: Number.MAX_VALUE, hi: Infinity };
  const huge = A.dyadic(1n, 1e9);

  test("overflow to an infinite end", () => {
    const values = [huge, A.add(huge, A.one), A.exp(A.from(1e8)), A.pown(A.from(3), 2 ** 31), A.gamma(A.from(1e300))];
    for (const value of [...values, A.cosh(huge), A.pow(A.pi, huge)]) {
      expect(A.bounds(value)).toEqual(overflow);
      expect([A.isBounded(value), A.isDefined(value)]).toEqual([false, true]);
    }
  });

  test("underflow to an end at 0", () => {
    for (const value of [A.dyadic(1n, -1e9), A.exp(A.neg(huge)), A.div(A.one, huge), A.pown(A.from(3), -(2 ** 31))]) {
      expect(A.bounds(value)).toEqual({ lo: 0, hi: Number.MIN_VALUE });
      expect(A.isDefined(value)).toBe(true);
    }
  });

  test("cost no long integers", () => {
    const [large, small] = [A.dyadic(3n, 4e6), A.dyadic(3n, -4e6)];
    expect(A.certainlyLess(A.lower(A.add(large, small)), A.upper(A.add(large, small)))).toBe(true);
    expect(A.bounds(A.sin(large))).toEqual({ lo: -1, hi: 1 });
    expect(isAccurate(A, A.log(large), 126) && isAccurate(A, A.atan(small), 126)).toBe(true);
  });
});

test("a precision must be a whole number of bits within the limit", () => {
  for (const bits of [1, 64.5, Number.NaN, "64"]) expect(() => precise(bits)).toThrow("whole number of bits");
  expect(() => precise(1e9)).toThrow(expect.objectContaining({ code: "limit" }));
});
