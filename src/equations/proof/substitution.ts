import type Fraction from "fraction.js";
import { gcd } from "../../../backends/rational.ts";
import { type Factor, type Form, partsOf } from "./forms/form.ts";
import { Unprovable } from "./unprovable.ts";

/** The Chebyshev series of z^e reaches rounding level within about 50 terms once e is this large. */
export const SMOOTH_ENOUGH = 6;
const MAX_POWER = 128;

/** How to resolve the left end. It affects only the cost and the width of a bound. */
export interface Substitution {
  /** The d of X = L z^d. */
  readonly power: number;
  /** The reciprocal of the least positive power of X, or 1: how much the cells crowd towards 0. */
  readonly grading: number;
}

/** Chooses the substitution from the powers of X in `forms`. `estimate` gives a float near a constant form. */
export function substitutionFor(forms: readonly Form[], estimate: (form: Form) => number): Substitution {
  const exponents: Fraction[] = [];
  const irrational: number[] = [];
  const seen = new Set<Factor>();
  const waiting = [...forms];
  for (let form = waiting.pop(); form; form = waiting.pop()) {
    for (const { x, s, factors } of form.terms) {
      exponents.push(...[x, s].filter(({ d }) => d !== 1n));
      for (const factor of factors) {
        if (!seen.has(factor)) waiting.push(...partsOf(factor));
        if (!seen.has(factor) && factor.kind === "irrational") irrational.push(estimate(factor.operand));
        seen.add(factor);
      }
    }
  }
  const least = Math.min(...exponents.map((exponent) => exponent.abs().valueOf()), ...irrational.map(Math.abs));
  const common = exponents.reduce((multiple, { d }) => (multiple * d) / gcd(multiple, d), 1n);
  const enough = Math.min(Math.max(Math.ceil(SMOOTH_ENOUGH / least), 1), MAX_POWER);
  const isExact = irrational.length === 0 && common <= BigInt(enough + 2);
  if (!isExact && least * enough < 4) throw new Unprovable("a power of the variable is too close to 0");
  return {
    power: isExact ? Number(common) : enough,
    grading: Math.min(Math.max(1 / least, 1), 10),
  };
}
