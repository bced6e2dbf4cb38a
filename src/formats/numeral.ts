import type Fraction from "fraction.js";
import { bitLength } from "../../backends/dyadic.ts";
import { type Position, SureboundError } from "../../backends/error.ts";
import { reducedFraction } from "../../backends/fraction.ts";
import { LIMITS, limitError } from "../model/limits.ts";
import { quote } from "./suggest.ts";

const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:[ed]([+-]?\d+))?$/i;
const HEXADECIMAL = /^([+-]?)0x([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?$/i;

/** The exact value of a literal such as `-0.1`, `1e-3`, `1D3` or `0x1.8p1`. Undefined if `text` is not one. */
export function readNumeral(text: string, position?: Position): Fraction | undefined {
  const decimal = DECIMAL.exec(text);
  const parts = decimal ?? HEXADECIMAL.exec(text);
  if (parts === null) return undefined;
  const fraction = parts[3] ?? "";
  const digits = parts[2] + fraction;
  if (digits === "") return undefined;
  if (digits.length > LIMITS.digits) throw limitError("digits", position);
  const exponent = Number(parts[4] ?? 0);
  if (Math.abs(exponent) > LIMITS.decimalExponent) throw limitError("decimalExponent", position);
  if (decimal && exponent === 0 && digits.length <= 15) return shortDecimal(parts[1] === "-", digits, fraction.length);
  const magnitude = BigInt(decimal ? digits : `0x${digits}`);
  const numerator = parts[1] === "-" ? -magnitude : magnitude;
  const shift = exponent - fraction.length * (decimal ? 1 : 4);
  return decimal ? scaled(numerator, shift, shift) : scaled(numerator, shift, 0);
}

/** The usual case. Every number here is a whole number of at most 10^15, so doubles hold it exactly. */
function shortDecimal(negative: boolean, digits: string, places: number): Fraction {
  let n = Number(digits);
  let d = 1;
  for (let k = 0; k < places; k++) {
    if (n % 2 === 0) n /= 2;
    else d *= 2;
    if (n % 5 === 0) n /= 5;
    else d *= 5;
  }
  return reducedFraction(BigInt(negative ? -n : n), BigInt(d));
}

/** What a long literal adds to a count that is meant to bound memory. */
export function bulkOf({ n, d }: Fraction): number {
  return (n | d) >> 256n === 0n ? 0 : (bitLength(n) + bitLength(d)) >> 8;
}

/** n * 2^twos * 5^fives in lowest terms. No other factor can cancel, so it takes no gcd. */
function scaled(n: bigint, twos: number, fives: number): Fraction {
  if (n === 0n || (twos === 0 && fives === 0)) return reducedFraction(n, 1n);
  for (; fives < 0 && n % 5n === 0n; fives++) n /= 5n;
  const cancelled = twos < 0 ? Math.min(bitLength(n & -n) - 1, -twos) : 0;
  const side = (a: number, b: number): bigint => (5n ** BigInt(Math.max(b, 0))) << BigInt(Math.max(a, 0));
  return reducedFraction((n >> BigInt(cancelled)) * side(twos, fives), side(-twos - cancelled, -fives));
}

/** How many places the decimal of `value` has. Undefined if it never ends. */
export function decimalPlaces({ d }: Fraction): number | undefined {
  const twos = bitLength(d & -d) - 1;
  const odd = d >> BigInt(twos);
  // 5^k has floor(k log2(5)) + 1 bits, which leaves one candidate for k.
  const fives = Math.round((bitLength(odd) - 0.5) / Math.log2(5));
  return 5n ** BigInt(fives) === odd ? Math.max(twos, fives) : undefined;
}

/** The error for `text` where a number belongs. It names the mend for the usual slips. */
export function notANumber(text: string, position?: Position): SureboundError {
  if (/^[+-]?nan$/i.test(text)) return new SureboundError("value", "NaN is not a number that can be bounded", position);
  if (/^[+-]?[\d.]*,[\d,.]+(e[+-]?\d+)?$/i.test(text.slice(0, 100))) {
    const mend = "write the decimal mark as a point, and no separator between thousands";
    return new SureboundError("syntax", `the number ${quote(text)} has a comma: ${mend}`, position);
  }
  return new SureboundError("syntax", `expected a number, found ${quote(text)}`, position);
}
