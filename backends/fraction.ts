import Fraction from "fraction.js";
import { big, bitLength, type Dyadic, dyadic } from "./dyadic.ts";

/** The fraction n / d, for d > 0 that has no factor in common with n. It skips the constructor's gcd. */
export function reducedFraction(n: bigint, d: bigint): Fraction {
  const result = new Fraction();
  if (n < 0n) result.s = -1n;
  result.n = n < 0n ? -n : n;
  result.d = d;
  return result;
}

/** The exact value of a finite dyadic. */
export function dyadicToFraction({ sign, m, e, top }: Dyadic): Fraction {
  const n = sign < 0 ? -m : m;
  if (e >= 0) return reducedFraction(n << big(e), 1n);
  const common = Math.min(bitLength(m & -m, top - e) - 1, -e);
  return reducedFraction(n >> big(common), 1n << big(-e - common));
}

/**
 * `x` rounded to odd, with more than `bits` + 1 bits: rounding that to `bits` bits or fewer, in any direction, gives
 * what rounding `x` would, because no candidate and no tie lies between the two.
 */
export function fractionToOdd(x: Fraction, bits: number): Dyadic {
  if (x.d === 1n) return dyadic(x.s * x.n);
  const shift = Math.max(0, bits + 2 + bitLength(x.d) - bitLength(x.n));
  const n = x.n << big(shift);
  const quotient = n / x.d;
  return dyadic(x.s * (quotient * x.d === n ? quotient : quotient | 1n), -shift);
}
