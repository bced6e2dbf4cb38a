import type Fraction from "fraction.js";
import { reducedFraction } from "../../../backends/fraction.ts";
import type { Quotients, Ratio } from "../../check/linear/ratio.ts";
import { longGcd } from "./euclid.ts";

export function lowestTerms({ n, d }: Ratio): Fraction {
  const common = longGcd(n, d);
  return reducedFraction(n / common, d / common);
}

/** Each quotient in its lowest terms. */
export function fractionsOf({ numerators, denominator }: Quotients): Fraction[] {
  return numerators.map((n) => (n === 0n ? reducedFraction(0n, 1n) : lowestTerms({ n, d: denominator })));
}
