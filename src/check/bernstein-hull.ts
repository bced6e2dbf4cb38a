// The rules that rest on exact Bernstein coefficients: pruning by their convex hull, and halving.
import type Fraction from "fraction.js";
import type { Arithmetic, Enclosing } from "../../backends/arithmetic.ts";
import { forEachFibre } from "./bernstein.ts";
import { heightsAbove, type WholePatch, wholeHalves } from "./bernstein-exact.ts";
import { demand, type Line } from "./reader.ts";

/** How many splits may lie between a patch and a leaf. */
const MAX_HALVINGS = 160;

/** For each index along `axis`, the least coefficient that has it. */
export function leastAlong<T>(c: readonly T[], degrees: readonly number[], axis: number, min: (a: T, b: T) => T): T[] {
  const lows: T[] = [];
  forEachFibre(degrees, axis, (first, stride) => {
    for (let k = 0; k <= degrees[axis]; k++)
      lows[k] = first === 0 ? c[k * stride] : min(lows[k], c[first + k * stride]);
  });
  return lows;
}

/**
 * A share of [0, 1], from 0, on which the lower convex hull of the points (k / d, heights[k]) is positive. Some
 * height must not be certainly positive. The hull's first zero lies on a chord from a point before the first such
 * height to one of them. Over intervals, the lower end of the result is such a share.
 */
export function positiveShare<T>(A: Arithmetic<T>, heights: readonly T[]): T {
  const isPositive = (height: T) => A.certainlyLess(A.zero, height);
  if (!isPositive(heights[0])) return A.zero;
  const d = heights.length - 1;
  let share = A.from(d);
  for (let i = 0; isPositive(heights[i]); i++) {
    for (let j = i + 1; j <= d; j++) {
      if (isPositive(heights[j])) continue;
      const part = A.div(heights[i], A.sub(heights[i], A.min(heights[j], A.zero)));
      share = A.min(share, A.add(A.from(i), A.mul(A.from(j - i), part)));
    }
  }
  return A.div(share, A.from(d));
}

export const lesser = (a: bigint, b: bigint): bigint => (a < b ? a : b);

/**
 * What is left of each side of `frame` once the ends are cut on which the hull of the control points is above 0.
 * Undefined if all of them are. The graph of the polynomial lies in that hull.
 */
export function belowZero<T>(
  A: Enclosing<T>,
  heights: readonly bigint[],
  degrees: readonly number[],
  frame: readonly (readonly [Fraction, Fraction])[],
): T[] | undefined {
  if (heights.every((height) => height > 0n)) return undefined;
  return degrees.map((_, axis) => {
    const lows = leastAlong(heights, degrees, axis, lesser).map((low) => A.from(low));
    const [lo, hi] = frame[axis].map((end) => A.from(end));
    const width = A.sub(hi, lo);
    const from = A.add(lo, A.mul(width, positiveShare(A, lows)));
    const to = A.sub(hi, A.mul(width, positiveShare(A, lows.reverse())));
    return A.intersect(A.atLeast(from), A.atMost(to));
  });
}

/** Reads a tree of halvings, and rejects it unless every coefficient of every leaf is above `level`. */
export function demandAbove(patch: WholePatch, level: Fraction, line: Line): void {
  const waiting: [bigint[], number][] = [[heightsAbove(patch, level), 0]];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const [heights, depth] = next;
    const step = line.index(2 * patch.degrees.length + 1);
    if (step === 0) {
      const above = heights.every((height) => height > 0n);
      demand(above, "a coefficient of a leaf is too small");
    } else {
      demand(depth < MAX_HALVINGS, `a patch is halved more than ${MAX_HALVINGS} times`);
      const [lower, upper] = wholeHalves(heights, patch.degrees, (step - 1) >> 1);
      for (const half of step % 2 === 1 ? [upper, lower] : [lower, upper]) waiting.push([half, depth + 1]);
    }
  }
}
