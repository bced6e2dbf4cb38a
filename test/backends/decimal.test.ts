import Big from "big.js";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decimalDown, decimalExact, decimalUp } from "../../backends/decimal.ts";
import { float } from "../../backends/float.ts";
import { parseLiteral } from "../../backends/literal.ts";
import { rational } from "../../backends/rational.ts";
import { doubles } from "./support.ts";

test("decimals are the exact value, rounded in the direction of their name", () => {
  fc.assert(
    fc.property(doubles, fc.integer({ min: 1, max: 25 }), (x, digits) => {
      expect(parseLiteral(decimalExact(x))).toEqual(rational.from(x));
      const exact = new Big(decimalExact(x));
      expect(exact.prec(digits, x > 0 ? Big.roundDown : Big.roundUp).eq(decimalDown(x, digits))).toBe(true);
      expect(exact.prec(digits, x > 0 ? Big.roundUp : Big.roundDown).eq(decimalUp(x, digits))).toBe(true);
    }),
    { numRuns: 300 },
  );
});

test("decimals are laid out as JavaScript lays out numbers", () => {
  const values = [0, -0, 1e20, 1e21, 0.5, -1234.5, 2 ** -10, Infinity, -Infinity];
  expect(values.map((x) => decimalUp(x)).join(" ")).toBe(
    "0 0 100000000000000000000 1e+21 0.5 -1234.5 0.0009765625 inf -inf",
  );
  expect([decimalDown(0.1), decimalUp(0.1), decimalUp(0.9999, 2)]).toEqual(["0.1", "0.10000000000000001", "1"]);
  expect(decimalDown(rational.from("-1e-7/3"), 3)).toBe("-3.34e-8");
  expect(() => decimalDown(Number.NaN)).toThrow("not a real number");
  expect(() => decimalDown(1, 0)).toThrow("digits");
});

test("literals are exact", () => {
  const texts = ["0.1", "-1e-3", "+.5E1", "5.", "0x1.8p1", "-0X.4", " 2 / -6 ", "-0"];
  expect(texts.map((text) => parseLiteral(text).toFraction()).join(" ")).toBe("1/10 -1/1000 5 5 3 -1/4 -1/3 0");
  expect(rational.from(0.1).toFraction()).toBe("3602879701896397/36028797018963968");
  expect(rational.from(structuredClone(parseLiteral("-2/3"))).toFraction()).toBe("-2/3");
});

test("a decimal becomes the double that JavaScript reads it as", () => {
  fc.assert(
    fc.property(fc.bigInt(1n, 10n ** 20n - 1n), fc.integer({ min: -345, max: 310 }), (digits, exponent) => {
      expect(float.from(`${digits}e${exponent}`)).toBe(Number(`${digits}e${exponent}`));
    }),
    { numRuns: 500 },
  );
  expect([float.from(2n ** 53n + 1n), float.from(2n ** 53n + 3n)]).toEqual([2 ** 53, 2 ** 53 + 4]);
});
