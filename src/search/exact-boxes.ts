// Between boxes of doubles and the checker's boxes of BigInt intervals.
import { precise } from "../../backends/precise.ts";
import { DEFAULT_BITS, type Range } from "../check/domain.ts";
import type { Ranges } from "../model/contractor.ts";

/** A point of `precise` as a certificate writes it. */
export const pointNumeral = ({ lo }: Range): string => `${lo.sign < 0 ? "-" : ""}${lo.m}p${lo.e}`;

/** A range of doubles in `precise`, exactly. */
export function rangeOf(lo: number, hi: number): Range {
  const A = precise(DEFAULT_BITS);
  return A.intersect(lo > -Infinity ? A.atLeast(A.from(lo)) : A.whole, hi < Infinity ? A.atMost(A.from(hi)) : A.whole);
}

/** The first `size` ranges of `box`. */
export function toRanges(box: Ranges, size: number): Range[] {
  return Array.from({ length: size }, (_, i) => rangeOf(box[2 * i], box[2 * i + 1]));
}

/** The largest box of doubles inside `box`. */
export function innerDoubles(box: readonly Range[]): Ranges {
  const A = precise(DEFAULT_BITS);
  const inner = (range: Range): number[] => {
    const [lower, upper] = [A.lower(range), A.upper(range)];
    if (A.isEmpty(range)) return [Infinity, -Infinity];
    return [A.isEmpty(lower) ? -Infinity : A.bounds(lower).hi, A.isEmpty(upper) ? Infinity : A.bounds(upper).lo];
  };
  return Float64Array.from(box.flatMap(inner));
}
