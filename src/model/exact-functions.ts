import type Fraction from "fraction.js";
import { bitLength, integerRoot } from "../../backends/dyadic.ts";
import { reducedFraction } from "../../backends/fraction.ts";
import { rational } from "../../backends/rational.ts";

/** The k-th root of n >= 1, if it is whole. */
function wholeRoot(n: bigint, k: bigint): bigint | undefined {
  if (n === 1n || k === 1n) return n;
  const size = bitLength(n);
  if (k >= size) return undefined;
  const root = integerRoot(n, size, Number(k));
  return root ** k === n ? root : undefined;
}

/**
 * `base` to the power `exponent`, if that is defined, rational and not far beyond `maxBits` bits long.
 * A negative base needs an exponent with an odd denominator.
 */
export function exactPower(base: Fraction, exponent: Fraction, maxBits: number): Fraction | undefined {
  if (exponent.n === 0n) return rational.one;
  if (base.n === 0n) return exponent.s > 0n ? base : undefined;
  if (base.s < 0n && exponent.d % 2n === 0n) return undefined;
  const n = wholeRoot(base.n, exponent.d);
  const d = wholeRoot(base.d, exponent.d);
  if (n === undefined || d === undefined) return undefined;
  const sign = exponent.n % 2n === 0n ? 1n : base.s;
  if (n === d) return reducedFraction(sign, 1n);
  if (BigInt(bitLength(n | d) - 1) * exponent.n > maxBits) return undefined;
  const [top, bottom] = exponent.s > 0n ? [n, d] : [d, n];
  return reducedFraction(sign * top ** exponent.n, bottom ** exponent.n);
}

function factorial(n: bigint): Fraction {
  let product = 1n;
  for (let k = 2n; k <= n; k++) product *= k;
  return reducedFraction(product, 1n);
}

/** The value of the function named `op` at `x`, at the points where it is known to be rational. */
export function exactFunction(op: string, x: Fraction, maxBits: number): Fraction | undefined {
  switch (op) {
    case "sqrt":
    case "cbrt":
      return exactPower(x, reducedFraction(1n, op === "sqrt" ? 2n : 3n), maxBits);
    case "exp":
    case "cos":
    case "cosh":
      return x.n === 0n ? rational.one : undefined;
    case "sin":
    case "tan":
    case "asin":
    case "atan":
    case "sinh":
    case "tanh":
    case "erf":
      return x.n === 0n ? rational.zero : undefined;
    case "log":
    case "acos":
      return rational.certainlyEqual(x, rational.one) ? rational.zero : undefined;
    case "gamma":
      return x.d === 1n && x.s * x.n > 0n && x.n * 16n <= maxBits ? factorial(x.n - 1n) : undefined;
    default:
      return undefined;
  }
}
