import Fraction from "fraction.js";
import { gcd, rational } from "../../backends/rational.ts";
import type { Side } from "../check/region/signs.ts";

const MAX_MAGNITUDE = 200;

/** The rational of a side with the least denominator, and of those the nearest to 0; `lo` if the side is empty. */
export function simplestIn({ lo, hi }: Side): Fraction {
  if (hi && lo?.gte(hi)) return lo;
  if (hi?.lt(0)) return simplestIn({ lo: hi.neg(), hi: lo?.neg() }).neg();
  if (!lo?.gt(0)) return rational.zero;
  // Follow the continued fractions of a/b and c/d for as long as they agree.
  let [a, b, c, d] = [lo.n, lo.d, hi?.n ?? 1n, hi?.d ?? 0n];
  let [n, m, previousN, previousM] = [1n, 0n, 0n, 1n];
  for (;;) {
    const ceiling = (a + b - 1n) / b;
    if (ceiling * d <= c) return new Fraction(ceiling * n + previousN, ceiling * m + previousM);
    const floor = ceiling - 1n;
    [n, m, previousN, previousM] = [floor * n + previousN, floor * m + previousM, n, m];
    [a, b, c, d] = [d, c - floor * d, b, a - floor * b];
  }
}

export function simplestNear(x: number, tolerance: number): Fraction {
  return simplestIn({ lo: rational.from(x - tolerance), hi: rational.from(x + tolerance) });
}

/** The least common denominator of `values`, and a function that multiplies one of them by it. */
export function overCommonDenominator(values: readonly Fraction[]) {
  const scale = values.reduce((lcm, { d }) => (lcm / gcd(lcm, d)) * d, 1n);
  return { scale, whole: ({ s, n, d }: Fraction): bigint => s * n * (scale / d) };
}

export function powerOfTwo(e: number): Fraction {
  return e < 0 ? new Fraction(1n, 1n << BigInt(-e)) : new Fraction(1n << BigInt(e));
}

/** The base-2 logarithm of |x|, give or take 1. */
export function magnitude(x: Fraction): number {
  return x.n.toString(2).length - x.d.toString(2).length;
}

export function holds({ lo, hi }: Side, x: Fraction): boolean {
  return !lo?.gt(x) && !hi?.lt(x);
}

/** Whether a side is an enclosure of a constant, too narrow for floats. */
export function isNarrow({ lo, hi }: Side): boolean {
  return !!lo && !!hi && hi.sub(lo).mul(powerOfTwo(40)).lt(hi.abs());
}

/** A simple rational near the middle of a side; on a half-line, about twice as far out as its end. */
export function cutPoint({ lo, hi }: Side): Fraction {
  if (lo && hi) {
    const margin = hi.sub(lo).div(4);
    return simplestIn({ lo: lo.add(margin), hi: hi.sub(margin) });
  }
  if (hi) return cutPoint({ lo: hi.neg() }).neg();
  return lo?.gte(0) ? lo.mul(2).floor().add(1) : rational.zero;
}

/** A slightly wider side with simple ends, which keeps an end that is simple already and the sign of each end. */
export function widened({ lo, hi }: Side): Side {
  const down = (end: Fraction, other: Fraction | undefined): Fraction | undefined => {
    if (end.n < 1024n && end.d < 1024n) return end;
    if (magnitude(end) > MAX_MAGNITUDE) return end.s > 0n ? powerOfTwo(MAX_MAGNITUDE) : undefined;
    if (magnitude(end) < -MAX_MAGNITUDE) return end.s > 0n ? rational.zero : powerOfTwo(-MAX_MAGNITUDE).neg();
    const size = end.abs();
    const slack = rational
      .max(other ? rational.min(size, other.sub(end).abs()) : size, size.mul(powerOfTwo(-56)))
      .div(256);
    return simplestIn({ lo: end.sub(slack), hi: end });
  };
  return { lo: lo && down(lo, hi), hi: hi && down(hi.neg(), lo?.neg())?.neg() };
}
