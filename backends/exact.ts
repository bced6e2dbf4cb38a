import type Fraction from "fraction.js";
import { bitLength, integerRoot } from "./dyadic.ts";
import { reducedFraction } from "./fraction.ts";
import { rational } from "./rational.ts";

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
function exactPower(base: Fraction, exponent: Fraction, maxBits: number): Fraction | undefined {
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
function exactFunction(op: string, x: Fraction, maxBits: number): Fraction | undefined {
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

function operate(op: string, a: Fraction, b: Fraction, maxBits: number): Fraction | undefined {
  switch (op) {
    case "add":
    case "sub":
    case "mul":
    case "min":
    case "max":
      return rational[op](a, b);
    case "neg":
    case "abs":
      return rational[op](a);
    case "div":
      return b.n === 0n ? undefined : rational.div(a, b);
    case "pown":
      return exactPower(a, b, maxBits);
    case "pow":
      return (a.n === 0n ? b.s * b.n > 0n : a.s > 0n) ? exactPower(a, b, maxBits) : undefined;
    default:
      return exactFunction(op, a, maxBits);
  }
}

/**
 * The result of the operation of `Elementary` named `op`, if it is defined, known to be rational, and has no term of
 * more than `maxBits` bits. An operation of one argument ignores `b`.
 */
export function exactResult(op: string, a: Fraction, b: Fraction, maxBits: number): Fraction | undefined {
  const value = operate(op, a, b, maxBits);
  return value && (value.n | value.d) >> BigInt(maxBits) === 0n ? value : undefined;
}
