import { convert, FRAME } from "./convert";
import { cornered, steps } from "./exclude";
import { above, at, axesOf, below, greatest, least, put, sizeOf, variableOf } from "./layout";
import { prune } from "./prune";

export { exclude } from "./exclude";
export { profile } from "./prune";
export { radiusAfterSplit, split } from "./split";
export { convert, least };

// What `contract` is given, and the bits of what it returns. src/bernstein/kernel.ts has the same numbers.
const EQUALITY = -2;
const NARROWED = 1;
const EMPTY = 2;
const NOISY = 4;
const UNDECIDED = 8;

let radius: f64 = 0;

export function allocate(bytes: i32): usize {
  return heap.alloc(bytes);
}
export function lastFrame(index: i32): f64 {
  return at(FRAME, index);
}
export function lastGreatest(): f64 {
  return greatest;
}
export function lastRadius(): f64 {
  return radius;
}
export function lastSteps(): i32 {
  return steps;
}
export function lastCornered(): bool {
  return cornered;
}

/** Adds `weight` times `source` to `target`, with two roundings for each entry. */
export function accumulate(target: usize, source: usize, weight: f64, count: i32): void {
  let i = 0;
  if (ASC_FEATURE_SIMD) {
    for (; i + 2 <= count; i += 2) {
      const term = f64x2.mul(f64x2.splat(weight), v128.load(source + (i << 3)));
      v128.store(target + (i << 3), f64x2.add(v128.load(target + (i << 3)), term));
    }
  }
  for (; i < count; i++) put(target, i, at(target, i) + weight * at(source, i));
}

/**
 * Narrows `box` by the polynomial of `plan`. `role` is -1 for p <= 0, -2 for p = 0, or the place in `box` of the
 * range of the objective p. Except for an equality, the patch is left in `patch`.
 */
export function contract(plan: usize, role: i32, box: usize, patch: usize, scratch: usize): i32 {
  radius = convert(plan, box, patch, scratch);
  if (radius === Infinity) return 0;
  const size = sizeOf(plan);
  const low = least(patch, size);
  const high = greatest;
  const limit = role < 0 ? 0 : at(box, role + 1);
  const level = limit === -Infinity ? limit : above(limit + radius);
  if (low > level || (role === EQUALITY && -high > level)) return EMPTY;
  let outcome = 0;
  if (role >= 0 && below(low - radius) > at(box, role)) {
    put(box, role, min(below(low - radius), limit));
    outcome = NARROWED;
  }
  if (high - low <= 4 * radius && (role >= 0 || high > -radius)) outcome |= NOISY;
  if (high > level) outcome |= prune(plan, patch, level, box, scratch) ? NARROWED | UNDECIDED : UNDECIDED;
  if (role === EQUALITY && -low > level) {
    for (let i = 0; i < size; i++) put(patch, i, -at(patch, i));
    if (prune(plan, patch, level, box, scratch)) outcome |= NARROWED;
    for (let axis = 0; axis < axesOf(plan); axis++) {
      const place = 2 * variableOf(plan, axis);
      if (at(box, place) > at(box, place + 1)) return EMPTY;
    }
  }
  return outcome;
}
