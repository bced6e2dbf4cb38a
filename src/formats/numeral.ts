import Fraction from "fraction.js";
import { type Position, SureboundError } from "../../backends/error.ts";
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
  const magnitude = BigInt(decimal ? digits : `0x${digits}`);
  const numerator = parts[1] === "-" ? -magnitude : magnitude;
  const shift = exponent - fraction.length * (decimal ? 1 : 4);
  const scale = (decimal ? 10n : 2n) ** BigInt(Math.abs(shift));
  return shift < 0 ? new Fraction(numerator, scale) : new Fraction(numerator * scale, 1n);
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
