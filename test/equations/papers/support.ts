import Fraction from "fraction.js";
import { expect } from "vitest";
import { solveEquations } from "../../../src/equations/index.ts";

/** The text of a problem in one variable. */
export function problem(unknowns, constraints, { on = "[0, 1]", head = "", goal = "solve" } = {}) {
  return `var x in ${on}\nunknown ${unknowns}\n${head}\n${goal}\nsubject to\n${constraints.join("\n")}\n`;
}

/** A method's result without the proof, which the float backend leaves out. It is in doubles unless `bits` is given. */
export function unproved(text, method, degree, options = {}) {
  const result = solveEquations(text, { method, degree, backend: "float", ...options });
  expect(result.status, result.reason).toBe("approximate");
  return result;
}

export const steps = (count, from = 0, to = 1) =>
  Array.from({ length: count + 1 }, (_, i) => from + ((to - from) * i) / count);

export const errorsAt = (points, y, exact) => points.map((x) => Math.abs(y.at(x) - exact(x)));

/** Each number agrees with a printed one to within one unit of its last digit. */
export function expectPrinted(found, printed) {
  printed.split(" ").forEach((text, i) => {
    const [mantissa, exponent = "0"] = text.split("e");
    const unit = 10 ** (Number(exponent) - (mantissa.split(".")[1] ?? "").length);
    expect(Math.abs(found[i] - Number(text)), `${found[i]} against ${text}`).toBeLessThanOrEqual(unit);
  });
}

/** A `decimal` as an exact number. */
export function exactly(decimal) {
  const [mantissa, exponent = "0"] = decimal.split("e");
  return new Fraction(mantissa).mul(new Fraction(10).pow(Number(exponent)));
}
