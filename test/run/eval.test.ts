import { expect, test } from "vitest";
import { evaluateConstant } from "../../src/run/eval.ts";

const RUMP =
  "333.75*33096^6 + 77617^2*(11*77617^2*33096^2 - 33096^6 - 121*33096^4 - 2) + 5.5*33096^8 + 77617/(2*33096)";

test("Rump's expression is exact, and its float has no right digit", () => {
  const result = evaluateConstant(RUMP);
  expect(result).toMatchObject({ lower: "-0.8273960599468213682", upper: "-0.8273960599468213681", correctDigits: 0 });
  expect(result.exact.toFraction()).toBe("-54767/66192");
});

test("gives the digits that are asked for, and two more", () => {
  expect(evaluateConstant("exp(pi*sqrt(163))", { digits: 35 })).toMatchObject({
    status: "enclosed",
    lower: "262537412640768743.9999999999992500725",
    upper: "262537412640768743.9999999999992500726",
  });
  // Decimals 762 to 767 of pi are all 9.
  expect(evaluateConstant("pi", { digits: 2000 }).lower.slice(760, 772)).toBe("134999999837");
});

test("counts the right digits of the float", () => {
  const counts = ["0.5", "0.1 + 0.2", "(1 + 1/10^6)^(10^6)", "0.1 + 0.2 - 0.3", "exp(1000)/exp(999)", "sin(pi)"];
  expect(counts.map((text) => evaluateConstant(text).correctDigits)).toEqual([17, 15, 10, 0, 0, 0]);
});

test("raises the precision through cancellation", () => {
  expect(evaluateConstant("exp(2000) + 1/3 - exp(2000)", { digits: 3 })).toMatchObject({
    lower: "0.33333",
    upper: "0.33334",
  });
  expect(evaluateConstant("1 - erf(10)", { digits: 3 }).lower).toBe("2.0884e-45");
});

test("a value that may be zero is enclosed to many places", () => {
  const { status, lower, upper } = evaluateConstant("sin(pi)");
  expect(status).toBe("enclosed");
  expect([lower, upper].join(" ")).toMatch(/^-[\d.]+e-\d{4} [\d.]+e-\d{4}$/);
  expect(evaluateConstant("sqrt(1/3 - 1/3) * pi")).toMatchObject({ lower: "0", upper: "0" });
});

test.each([
  ["1/(0.1 - 1/10)", /division by zero/],
  ["sqrt(3 - pi)", /square root of a negative/],
  ["0 * log(0)", /logarithm/],
  ["gamma(-2)", /poles/],
  ["(-8)^(1/3)", /positive base/],
  ["10^10^10", /limit of/],
  ["exp(1e8)", /limit of 2\^4194304/],
  ["exp(-1e8)", /limit of 2\^4194304/],
])("%s is refused", (text, message) => {
  expect(() => evaluateConstant(text)).toThrow(message);
});

test("what may be undefined is never enclosed", () => {
  for (const text of ["1/sin(pi)", "0 * tan(pi/2)", "sqrt(sin(pi))"]) {
    expect(evaluateConstant(text)).toMatchObject({ status: "unknown", reason: expect.stringMatching(/rule out/) });
  }
});

test("a part out of range does not spoil a value that is in range", () => {
  expect(evaluateConstant("1 + exp(-1e8) + 1/exp(1e8)", { digits: 1 })).toMatchObject({ lower: "1", upper: "1.01" });
});

test("the digits have limits", () => {
  expect(() => evaluateConstant("pi", { digits: 1e9 })).toThrow("limit of 100000");
  expect(() => evaluateConstant("gamma(1/3)", { digits: 6000 })).toThrow("limit of 5000");
  for (const digits of [0, 1.5, Number.NaN]) expect(() => evaluateConstant("pi", { digits })).toThrow("whole number");
});

test("it stops inside one long operation, and keeps the enclosure that it has", () => {
  let looks = 0;
  const stopped = () => (++looks > 8 ? "time is up" : undefined);
  expect(evaluateConstant("log(1.25)", { digits: 100_000, stopped })).toMatchObject({
    status: "unknown",
    reason: "time is up",
    lower: "0.2231435513142097557",
  });
});
