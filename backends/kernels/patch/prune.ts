import { FRAME } from "./convert";
import {
  above,
  at,
  axesOf,
  below,
  degreeOf,
  FIBRE,
  least,
  MAX_AXES,
  MAX_DEGREE,
  put,
  strideOf,
  UNIT,
  variableOf,
} from "./layout";

/** A smaller cut is not worth a line of a certificate. */
const SMALLEST_CUT: f64 = 1.0 / 64;
const LOWS = memory.data(8 * MAX_AXES * (MAX_DEGREE + 1), 16);

/**
 * The share of an axis, seen from one end, on which the lower convex hull of the points (k / d, heights[k]) is
 * certainly positive. Some height is not positive. The hull's first zero is on a chord from a point before the first
 * such height to one of them. Each height has one rounding and nothing below cancels, so 32 units cover all errors.
 */
function positiveShare(first: usize, step: i32, d: i32): f64 {
  let share: f64 = <f64>d;
  let i = 0;
  for (let high = load<f64>(first); high > 0; high = load<f64>(first + ++i * step)) {
    for (let j = i + 1; j <= d; j++) {
      const low = load<f64>(first + j * step);
      if (low <= 0) share = min(share, <f64>i + <f64>(j - i) * (high / (high - low)));
    }
  }
  return i === 0 ? 0 : (share / <f64>d) * (1 - 32 * UNIT);
}

/** The least entry of each fibre along the first axis. `target` may be `source`. */
function leastOfFibres(source: usize, target: usize, fibres: i32, d: i32): void {
  let fibre = 0;
  if (ASC_FEATURE_SIMD) {
    for (; fibre + 2 <= fibres; fibre += 2) {
      let lows = v128.load(source + (fibre << 3));
      for (let k = 1; k <= d; k++) lows = f64x2.pmin(lows, v128.load(source + ((fibre + k * fibres) << 3)));
      v128.store(target + (fibre << 3), lows);
    }
  }
  for (; fibre < fibres; fibre++) {
    let low = at(source, fibre);
    for (let k = 1; k <= d; k++) low = min(low, at(source, fibre + k * fibres));
    put(target, fibre, low);
  }
}

/** Writes to `lows`, for each axis in turn, the least coefficient at each of its indices. */
export function profile(plan: usize, patch: usize, lows: usize, scratch: usize): void {
  let source = patch;
  let written = 0;
  for (let axis = 0; axis < axesOf(plan); axis++) {
    const d = degreeOf(plan, axis);
    const fibres = strideOf(plan, axis);
    for (let k = 0; k <= d; k++) put(lows, written++, least(source + ((k * fibres) << 3), fibres));
    leastOfFibres(source, scratch, fibres, d);
    source = scratch;
  }
}

/**
 * Cuts from `box` the ends of each axis on which the convex hull of the patch's control points is above `level`, and
 * says whether it cut. Some coefficient must be at most `level`.
 */
export function prune(plan: usize, patch: usize, level: f64, box: usize, scratch: usize): bool {
  let cut = false;
  let read = 0;
  profile(plan, patch, LOWS, scratch);
  for (let axis = 0; axis < axesOf(plan); axis++) {
    const d = degreeOf(plan, axis);
    for (let k = 0; k <= d; k++) put(FIBRE, k, at(LOWS, read++) - level);
    const lo = at(FRAME, 2 * axis);
    const hi = at(FRAME, 2 * axis + 1);
    const place = 2 * variableOf(plan, axis);
    const fromLo = positiveShare(FIBRE, 8, d);
    const fromHi = positiveShare(FIBRE + (d << 3), -8, d);
    const newLo = below(lo + (hi - lo) * fromLo);
    const newHi = above(hi - (hi - lo) * fromHi);
    if (fromLo >= SMALLEST_CUT && newLo > at(box, place)) {
      put(box, place, newLo);
      cut = true;
    }
    if (fromHi >= SMALLEST_CUT && newHi < at(box, place + 1)) {
      put(box, place + 1, newHi);
      cut = true;
    }
  }
  return cut;
}
