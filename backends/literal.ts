import Fraction from "fraction.js";
import type { Real } from "./arithmetic.ts";
import { fromDouble } from "./double.ts";
import { type Position, SureboundError } from "./error.ts";
import { dyadicToFraction, reducedFraction } from "./fraction.ts";

/** The most characters of a literal, and the largest exponent in one. */
export const MAX_LITERAL = 20_000;

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const HEXADECIMAL = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?$/i;

function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text);
}

function parseNumeral(text: string, position?: Position): Fraction | undefined {
  const hexadecimal = HEXADECIMAL.exec(text);
  const parts = hexadecimal ?? DECIMAL.exec(text);
  if (!parts) return undefined;
  const [, sign, whole, places = "", exponent = "0"] = parts;
  if (Math.abs(Number(exponent)) > MAX_LITERAL) {
    throw new SureboundError(
      "limit",
      `the exponent of ${quoted(text)} is beyond the limit of ${MAX_LITERAL}`,
      position,
    );
  }
  const digits = BigInt(`${hexadecimal ? "0x" : ""}${whole}${places}`);
  const n = sign === "-" ? -digits : digits;
  const shift = Number(exponent) - places.length * (hexadecimal ? 4 : 1);
  const scale = (hexadecimal ? 2n : 10n) ** BigInt(Math.abs(shift));
  return shift >= 0 ? reducedFraction(n * scale, 1n) : new Fraction(n, scale);
}

/** The exact value of a decimal (`-1.5e-3`), a hexadecimal float (`0x1.8p1`) or a quotient of two such (`1/3`). */
export function parseLiteral(text: string, position?: Position): Fraction {
  if (text.length > MAX_LITERAL) {
    throw new SureboundError("limit", `a number is longer than the limit of ${MAX_LITERAL} characters`, position);
  }
  const parts = text.split("/");
  const [numerator, denominator] = parts.slice(0, 2).map((part) => parseNumeral(part.trim(), position));
  if (numerator && parts.length === 1) return numerator;
  if (!numerator || !denominator || parts.length > 2) {
    throw new SureboundError("value", `${quoted(text)} is not a decimal number or a fraction`, position);
  }
  if (denominator.n === 0n) throw new SureboundError("value", `${quoted(text)} divides by zero`, position);
  return numerator.div(denominator);
}

/** `x` itself, if it is a real number. */
export function finite(x: number): number {
  if (!Number.isFinite(x)) throw new SureboundError("value", `${x} is not a real number`);
  return x;
}

/** The exact value of `x`. Anything that is not a real number is refused. */
export function toFraction(x: Real): Fraction {
  if (typeof x === "number") return dyadicToFraction(fromDouble(finite(x)));
  if (typeof x === "bigint") return reducedFraction(x, 1n);
  if (typeof x === "string") return parseLiteral(x);
  if (x instanceof Fraction) return x;
  // A fraction from another copy of fraction.js, or one that lost its prototype on the way from another thread.
  const { s, n, d } = (x ?? {}) as Partial<Fraction>;
  if (typeof s === "bigint" && typeof n === "bigint" && typeof d === "bigint" && d > 0n) return new Fraction(s * n, d);
  throw new SureboundError("value", "a real number is expected: a number, a bigint, a string or a Fraction");
}

/** `n` itself, if `pown` can take it. */
export function wholeExponent(n: number): number {
  if (!Number.isInteger(n)) throw new SureboundError("value", `pown needs a whole exponent, not ${n}`);
  return n;
}
