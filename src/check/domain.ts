// The declared bounds of a system's variables, and numbers and boxes as a certificate writes them.
import type Fraction from "fraction.js";
import type { Enclosing } from "../../backends/arithmetic.ts";
import type { Precise, PreciseInterval } from "../../backends/precise.ts";
import { evaluate, exactValue } from "../model/evaluate.ts";
import type { System } from "../model/system.ts";
import { demand, type Line } from "./reader.ts";

export type Range = PreciseInterval;

/** What steps are replayed in. The checker only ever uses `precise`. */
export interface Backend<T> extends Enclosing<T> {
  dyadic(m: bigint, e: number): T;
}

/** Steps are replayed with this many bits unless the certificate asks for more. */
export const DEFAULT_BITS = 96;
const MAX_BITS = 4096;

export function readBits(line: Line): number {
  const bits = line.index(MAX_BITS + 1);
  demand(bits >= DEFAULT_BITS, `the precision is below ${DEFAULT_BITS} bits`);
  return bits;
}

/** The next number of `line`, which must be a single point at this precision. */
export function readPoint<T>(A: Backend<T>, line: Line): T {
  const { n, e, d } = line.numeral();
  const point = A.dyadic(n, e);
  demand(d === 1n && A.certainlyEqual(point, point), "a dyadic number within the precision is expected");
  return point;
}

/** Two ends for each of `size` variables. */
export function readBox(A: Precise, line: Line, size: number): Range[] {
  return Array.from({ length: size }, () => {
    const lo = line.takes("-inf") ? A.whole : A.atLeast(readPoint(A, line));
    const range = A.intersect(lo, line.takes("inf") ? A.whole : A.atMost(readPoint(A, line)));
    demand(!A.isEmpty(range), "a box is empty");
    return range;
  });
}

export interface Bound<T> {
  readonly range: T;
  readonly exact?: Fraction;
}

/** The declared bounds of a variable. A missing one is infinite. */
export interface Limits<T = Range> {
  readonly lower?: Bound<T>;
  readonly upper?: Bound<T>;
  /** Holds every value that the variable may take. */
  readonly outer: T;
  /** It may take one value only. */
  readonly fixed: boolean;
}

export function limitsOf<T>(A: Enclosing<T>, { nodes, variables }: System): Limits<T>[] {
  const known = new Map<number, Bound<T>>();
  const bound = (at: number | undefined): Bound<T> | undefined => {
    if (at !== undefined && !known.has(at)) {
      const exact = exactValue(nodes, at);
      const range = exact ? A.from(exact) : evaluate(A, nodes, [at], [])[0];
      demand(A.isDefined(range) && !A.isEmpty(range), "a bound of a variable is not shown to be defined");
      known.set(at, { range, exact });
    }
    return at === undefined ? at : known.get(at);
  };
  return variables.map((variable) => {
    const [lower, upper] = [bound(variable.lower), bound(variable.upper)];
    const outer = A.intersect(lower ? A.atLeast(lower.range) : A.whole, upper ? A.atMost(upper.range) : A.whole);
    const fixed = lower !== undefined && (lower === upper || (!!lower.exact && !!upper?.exact?.equals(lower.exact)));
    return { lower, upper, outer, fixed };
  });
}

/** Whether every point of `range` is within `limits`. */
export function isWithin(A: Precise, range: Range, { lower, upper }: Limits): boolean {
  return (
    (!lower || A.certainlyLessOrEqual(lower.range, range)) && (!upper || A.certainlyLessOrEqual(range, upper.range))
  );
}

/** The hull of the whole numbers in `range`. */
export function wholePart<T>(A: Enclosing<T>, range: T): T {
  if (A.isEmpty(range)) return range;
  const { lo, hi } = A.ends(range);
  return A.intersect(lo ? A.atLeast(A.from(lo.ceil())) : range, hi ? A.atMost(A.from(hi.floor())) : range);
}
