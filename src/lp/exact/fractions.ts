import type Fraction from "fraction.js";
import { bitLength } from "../../../backends/dyadic.ts";
import { reducedFraction } from "../../../backends/fraction.ts";
import type { Quotients, Ratio } from "../../check/linear/ratio.ts";
import type { Work } from "../../model/work.ts";
import { longGcd } from "./euclid.ts";
import type { Clock } from "./pace.ts";

/** A gcd takes about the square of its bits, and this much of that takes some milliseconds. */
const WORK_BETWEEN_PAUSES = 2e9;

export function lowestTerms({ n, d }: Ratio): Fraction {
  const common = longGcd(n, d);
  return reducedFraction(n / common, d / common);
}

/** Each quotient in its lowest terms. */
export function fractionsOf({ numerators, denominator }: Quotients): Fraction[] {
  return numerators.map((n) => (n === 0n ? reducedFraction(0n, 1n) : lowestTerms({ n, d: denominator })));
}

/** The same, with pauses; undefined if the run must stop first. */
export function* fractionsInTime({ numerators, denominator }: Quotients, clock: Clock): Work<Fraction[] | undefined> {
  const batch = Math.ceil(WORK_BETWEEN_PAUSES / bitLength(denominator) ** 2);
  const batches: Fraction[][] = [];
  for (let first = 0; first < numerators.length; first += batch) {
    if (first > 0) yield {};
    if (first > 0 && clock.stopped() !== undefined) return undefined;
    batches.push(fractionsOf({ numerators: numerators.slice(first, first + batch), denominator }));
  }
  return batches.flat();
}
