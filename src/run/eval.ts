import type Fraction from "fraction.js";
import { decimalDown, decimalUp } from "../../backends/decimal.ts";
import { MAX_EXPONENT } from "../../backends/dyadic.ts";
import { SureboundError } from "../../backends/error.ts";
import { float } from "../../backends/float.ts";
import { top } from "../../backends/precise/field.ts";
import { type PreciseInterval, precise } from "../../backends/precise.ts";
import type { Reference } from "../../backends/reference.ts";
import { parseExpression } from "../formats/sb/parse.ts";
import { evaluate } from "../model/evaluate.ts";
import type { Expr, Node } from "../model/expression.ts";
import { GUARD_BITS, MAX_WORKING_BITS, type Pass, type PassOptions, pass } from "./eval-pass.ts";

export interface EvaluationOptions extends PassOptions {
  /** How many significant digits are wanted. The ends are written with two more. */
  readonly digits?: number;
}

export interface Evaluation {
  /** `enclosed` once the ends agree to the digits asked for, or to as many places if the value may be 0. */
  readonly status: "enclosed" | "unknown";
  /** Decimals rounded outwards, or `-inf` and `inf`. */
  readonly lower: string;
  readonly upper: string;
  readonly exact?: Fraction;
  /** The value in plain doubles, which may be NaN or infinite. An expression with an integral has none. */
  readonly approximate?: number;
  /** The greatest k up to 17 for which the relative error of `approximate` is proved to be at most 10^-k; else 0. */
  readonly correctDigits?: number;
  readonly reason?: string;
  /** The last working precision. */
  readonly bits: number;
}

export const MAX_DIGITS = 100_000;
/** The series of gamma and erf cost far more than the others. */
export const MAX_SPECIAL_DIGITS = 5_000;
const MAX_SPECIAL_BITS = 20_000;
const DOUBLE_DIGITS = 17;

const hasIntegral = (nodes: readonly Node[]): boolean => nodes.some(({ op }) => op === "integral");
const hasSpecial = (nodes: readonly Node[]): boolean => nodes.some(({ op }) => op === "gamma" || op === "erf");

/** What `evaluateConstant` needs for this text beyond its own module. */
export async function loadEvaluation(text: string): Promise<EvaluationOptions> {
  if (!hasIntegral(parseExpression(text).nodes)) return {};
  return { integrate: (await import("../equations/proof/quadrature.ts")).encloseIntegral };
}

/** Whether the width of `range` is at most 2^-bits times every size in `scale`. */
function isNarrow(range: PreciseInterval, bits: number, scale: PreciseInterval): boolean {
  const A = precise(64);
  return A.isDefined(range) && A.certainlyLessOrEqual(A.mul(A.sub(range, range), A.dyadic(1n, bits)), A.abs(scale));
}

function mayBeZero(range: PreciseInterval): boolean {
  return range.lo.sign <= 0 && range.hi.sign >= 0;
}

function correctDigits(approximate: number, range: PreciseInterval): number {
  if (!Number.isFinite(approximate)) return 0;
  const A = precise(96);
  const error = A.abs(A.sub(A.from(approximate), range));
  const holds = (k: number): boolean => A.certainlyLessOrEqual(A.mul(error, A.from(10n ** BigInt(k))), A.abs(range));
  let count = 0;
  while (count < DOUBLE_DIGITS && holds(count + 1)) count++;
  return count;
}

function checkDigits(digits: number, limit: number, where = ""): void {
  if (digits > limit) throw new SureboundError("limit", `the number of digits is over the limit of ${limit}${where}`);
  if (!Number.isInteger(digits) || digits < 1) {
    throw new SureboundError("usage", `the number of digits must be a whole number from 1 to ${limit}`);
  }
}

function rangeError(): SureboundError {
  const limit = `2^${MAX_EXPONENT}, about 1e${Math.floor(MAX_EXPONENT * Math.log10(2))}`;
  return new SureboundError("limit", `the size of a number, or of its reciprocal, is over the limit of ${limit}`);
}

/** Raises the precision until `digits` digits are right. With a `reason`, they are not. */
function refine(
  nodes: readonly Node[],
  root: Expr,
  digits: number,
  options: PassOptions,
): { value: Reference; bits: number; reason?: string } {
  const A = precise(64);
  const integral = hasIntegral(nodes);
  // Judging the float takes its 17 digits, however few are asked for.
  const wanted = Math.ceil((Math.max(digits, integral ? 0 : DOUBLE_DIGITS) + 2) * Math.log2(10));
  const enough = wanted + GUARD_BITS + 4;
  let last: Pass | undefined;
  // A long evaluation starts with a short one, which finds most faults and leaves a result if time runs out.
  for (let bits = enough > 4096 ? 128 : enough; ; ) {
    last = pass(nodes, root, bits, options) ?? last;
    const value = last?.value ?? { range: A.whole };
    const { range } = value;
    if (value.exact || (A.isBounded(range) && isNarrow(range, wanted, range))) return { value, bits };
    const stop = options.stopped?.();
    if (!last || stop) return { value, bits, reason: stop ?? "stopped" };
    if (last.outOfRange && Math.abs(top(range)) >= MAX_EXPONENT - 1) throw rangeError();
    if (integral && !A.isBounded(range)) return { value, bits, reason: "no finite enclosure was found" };
    const room = (integral ? 64 : 4096) + 2 * last.spread;
    const most = Math.min(enough + room, hasSpecial(nodes) ? MAX_SPECIAL_BITS : MAX_WORKING_BITS);
    if (bits >= most) {
      // No precision gives a significant digit of a value such as sin(pi).
      if (mayBeZero(range) && isNarrow(range, wanted, A.one)) return { value, bits };
      const failure = last.doubt ? `cannot rule out ${last.doubt}` : `do not give ${digits} digits`;
      return { value, bits, reason: `${bits} bits ${failure}` };
    }
    bits = Math.min(bits < enough ? enough : 2 * bits, most);
  }
}

/** Encloses a constant expression to the digits that are asked for, and judges its value in plain doubles. */
export function evaluateConstant(text: string, options: EvaluationOptions = {}): Evaluation {
  const { digits = DOUBLE_DIGITS } = options;
  checkDigits(digits, MAX_DIGITS);
  const { nodes, root } = parseExpression(text);
  if (hasSpecial(nodes)) checkDigits(digits, MAX_SPECIAL_DIGITS, " for gamma and erf");
  const { value, bits, reason } = refine(nodes, root, digits, options);
  const { range, exact } = value;
  const { lo, hi } = exact ? { lo: exact, hi: exact } : precise(64).ends(range);
  // Ends on both sides of 0 share no digit, so two are enough.
  const shown = mayBeZero(range) ? 2 : (reason ? Math.min(digits, DOUBLE_DIGITS) : digits) + 2;
  const approximate = hasIntegral(nodes) ? undefined : evaluate(float, nodes, [root])[0];
  const judged = !reason && (approximate !== 0 || exact !== undefined || !mayBeZero(range));
  return {
    status: reason ? "unknown" : "enclosed",
    lower: decimalDown(lo ?? -Infinity, shown),
    upper: decimalUp(hi ?? Infinity, shown),
    ...(exact && { exact }),
    ...(approximate !== undefined && { approximate }),
    ...(approximate !== undefined && judged && { correctDigits: correctDigits(approximate, range) }),
    ...(reason && { reason }),
    bits,
  };
}
