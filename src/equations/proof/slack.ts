/** The two ends of a closed set of reals. */
export interface Ends {
  readonly lo: number;
  readonly hi: number;
}

/** A rounded operation whose result is r errs by at most UNIT |r|, short of underflow. */
export const UNIT = 1.1102230246251565e-16;

/** No model is larger than this, so an underflow that is multiplied by two norms stays far below `TINY`. */
export const HUGE = 1e90;
const TINY = 1e-130;

/**
 * An upper bound on a quantity whose float value `x` came from nonnegative numbers by sums, products and quotients,
 * at most 2^30 of them on any path: these lose a factor of at most (1 - UNIT)^(2^30) > 1 - 1.2e-7, and their
 * underflows less than `TINY`. NaN stays NaN, and every test of a bound is written so that NaN fails it.
 */
export function above(x: number): number {
  return x * 1.0000002 + TINY;
}

/** The largest absolute value in an interval. */
export function magnitude({ lo, hi }: Ends): number {
  return Math.max(Math.abs(lo), Math.abs(hi));
}

/** A double near the centre of an interval. */
export function centre({ lo, hi }: Ends): number {
  return lo / 2 + hi / 2;
}

/** An upper bound on the distance from `centre` to any point of the interval. NaN if it is empty or unbounded. */
export function spread(range: Ends): number {
  const middle = centre(range);
  return range.lo <= range.hi ? above(Math.max(range.hi - middle, middle - range.lo)) : Number.NaN;
}
