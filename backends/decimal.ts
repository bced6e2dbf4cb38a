import type Fraction from "fraction.js";
import { bitLength } from "./dyadic.ts";
import { SureboundError } from "./error.ts";
import { toFraction } from "./literal.ts";

const MAX_DIGITS = 1_000_000;

/** `digits * 10^exponent`, laid out as JavaScript lays out its numbers: plainly unless it is very large or small. */
function layOut(digits: string, exponent: number): string {
  let end = digits.length;
  while (end > 1 && digits[end - 1] === "0") end--;
  const kept = digits.slice(0, end);
  const whole = digits.length + exponent;
  if (whole > Math.max(21, end) || whole < -5) {
    return `${kept[0]}${end > 1 ? "." : ""}${kept.slice(1)}e${whole > 0 ? "+" : ""}${whole - 1}`;
  }
  if (whole <= 0) return `0.${"0".repeat(-whole)}${kept}`;
  return whole >= end ? kept.padEnd(whole, "0") : `${kept.slice(0, whole)}.${kept.slice(whole)}`;
}

function decimal(x: number | Fraction, digits: number, up: boolean): string {
  if (!Number.isInteger(digits) || digits < 1 || digits > MAX_DIGITS) {
    throw new SureboundError(
      "value",
      `the number of digits must be a whole number from 1 to ${MAX_DIGITS}, not ${digits}`,
    );
  }
  if (x === Infinity) return "inf";
  if (x === -Infinity) return "-inf";
  const { s, n, d } = toFraction(x);
  if (n === 0n) return "0";
  // The estimate of the exponent is on the low side, so the quotient has at least `digits` digits. It only picks the
  // place at which to round: the direction comes from integer division.
  const exponent = Math.floor((bitLength(n) - bitLength(d) - 1) * Math.LOG10E * Math.LN2) - digits;
  const scale = 10n ** BigInt(Math.abs(exponent));
  const [top, bottom] = exponent < 0 ? [n * scale, d] : [n, d * scale];
  const quotient = top / bottom;
  const text = quotient.toString();
  const kept = text.slice(0, digits);
  const away = up === s > 0n && (quotient * bottom !== top || /[1-9]/.test(text.slice(digits)));
  const size = layOut(away ? (BigInt(kept) + 1n).toString() : kept, exponent + text.length - kept.length);
  return s < 0n ? `-${size}` : size;
}

/** The greatest decimal of at most `digits` significant digits that is not above `x`; `inf` or `-inf` for an infinity. */
export function decimalDown(x: number | Fraction, digits = 17): string {
  return decimal(x, digits, false);
}

/** The least decimal of at most `digits` significant digits that is not below `x`; `inf` or `-inf` for an infinity. */
export function decimalUp(x: number | Fraction, digits = 17): string {
  return decimal(x, digits, true);
}

/** The exact value of a double as a decimal, which never takes more than 767 significant digits. */
export function decimalExact(x: number): string {
  return decimal(x, 767, false);
}
