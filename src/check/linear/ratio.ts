import type Fraction from "fraction.js";
import { reducedFraction } from "../../../backends/fraction.ts";
import { gcd, rational } from "../../../backends/rational.ts";

/** `n / d`, not reduced, since a gcd of long numbers costs more than all the rest. d > 0, or d = 0 for an infinity. */
export interface Ratio {
  readonly n: bigint;
  readonly d: bigint;
}

/** The numbers `numerators[k] / denominator`. The denominator is positive. */
export interface Quotients {
  readonly numerators: readonly bigint[];
  readonly denominator: bigint;
}

export const ZERO: Ratio = { n: 0n, d: 1n };
export const INFINITY: Ratio = { n: 1n, d: 0n };
export const MINUS_INFINITY: Ratio = { n: -1n, d: 0n };

export const whole = (n: bigint): Ratio => ({ n, d: 1n });
export const ratioOf = ({ s, n, d }: Fraction): Ratio => ({ n: s < 0n ? -n : n, d });
export const less = (a: Ratio, b: Ratio): boolean => (a.d === b.d ? a.n < b.n : a.n * b.d < b.n * a.d);
export const least = (a: Ratio, b: Ratio): Ratio => (less(b, a) ? b : a);
export const greatest = (a: Ratio, b: Ratio): Ratio => (less(a, b) ? b : a);
export const opposite = ({ n, d }: Ratio): Ratio => ({ n: -n, d });

/** The sum. An infinite `a` wins over an infinite `b`. */
export function plus(a: Ratio, b: Ratio): Ratio {
  if (a.d === 0n || b.n === 0n) return a;
  if (b.d === 0n || a.n === 0n) return b;
  if (a.d === b.d) return { n: a.n + b.n, d: a.d };
  const shared = gcd(a.d, b.d);
  return { n: a.n * (b.d / shared) + b.n * (a.d / shared), d: a.d * (b.d / shared) };
}

/** `a / divisor`, for a positive divisor. */
export function over(a: Ratio, divisor: bigint): Ratio {
  return { n: a.n, d: a.d * divisor };
}

/** The least whole number that is at least the finite `a`. */
export function ceiling({ n, d }: Ratio): bigint {
  return n > 0n ? (n + d - 1n) / d : n / d;
}

/** The doubles on either side. */
export function boundsOf({ n, d }: Ratio): { lo: number; hi: number } {
  if (d !== 0n) return rational.bounds(reducedFraction(n, d));
  return n > 0n ? { lo: Infinity, hi: Infinity } : { lo: -Infinity, hi: -Infinity };
}
