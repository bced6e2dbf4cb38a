import { FRAME } from "./convert";
import { above, at, axesOf, degreeOf, greatest, least, MAX_AXES, put, sizeOf, strideOf, variableOf } from "./layout";
import { radiusAfterSplit, split } from "./split";

export const MAX_DEPTH = 160;

// The pieces that wait: their patches, their radii, and their ends (which serve only as hints).
const PATCHES = memory.data(4 * (MAX_DEPTH + 1), 16);
const RADII = memory.data(8 * MAX_DEPTH, 16);
const DEPTHS = memory.data(4 * MAX_DEPTH, 16);
const ENDS = memory.data(16 * MAX_AXES * MAX_DEPTH, 16);

/** How many steps the last call of `exclude` wrote. */
export let steps = 0;
/** Whether it ended at a corner at which the polynomial seems to be below the level. */
export let cornered = false;

/** Where `value` is, which must occur. */
function find(patch: usize, value: f64): i32 {
  let position = 0;
  if (ASC_FEATURE_SIMD) {
    const wanted = f64x2.splat(value);
    while (!v128.any_true(f64x2.eq(v128.load(patch + (position << 3)), wanted))) position += 2;
  }
  while (at(patch, position) !== value) position++;
  return position;
}

/** The axis along which a split lifts the coefficient at `position` most, by its second difference; -1 at a corner. */
function steepestBend(plan: usize, patch: usize, position: i32): i32 {
  let best = -1;
  let bestBend: f64 = -1;
  for (let axis = 0; axis < axesOf(plan); axis++) {
    const d = degreeOf(plan, axis);
    const stride = strideOf(plan, axis);
    const k = (position / stride) % (d + 1);
    if (k === 0 || k === d) continue;
    const difference = at(patch, position - stride) + at(patch, position + stride) - 2 * at(patch, position);
    const bend = (difference * <f64>(k * (d - k))) / <f64>(d - 1);
    if (bend > bestBend) {
      best = axis;
      bestBend = bend;
    }
  }
  return best;
}

function patchAt(slot: i32): usize {
  return load<usize>(PATCHES + (slot << 2));
}

/**
 * Tries to show that the polynomial is above `level` on the whole frame, by halving its patch, depth first, until
 * every piece's coefficients are. `arena` starts with the patch and has room for `slots` of them, `pitch` bytes apart.
 * It writes the tree to `tree` in preorder, in about `budget` bytes at most: 0 for a leaf, 2 * axis + 1 for a split
 * with the lower half first, 2 * axis + 2 with the upper half first. A corner that stops it goes to `corner`.
 */
export function exclude(
  plan: usize,
  arena: usize,
  pitch: i32,
  slots: i32,
  radius: f64,
  level: f64,
  budget: i32,
  tree: usize,
  corner: usize,
): bool {
  const axes = axesOf(plan);
  const room = min(slots - 1, MAX_DEPTH);
  for (let slot = 0; slot <= room; slot++) store<usize>(PATCHES + (slot << 2), arena + slot * pitch);
  for (let k = 0; k < 2 * axes; k++) put(ENDS, k, at(FRAME, k));
  put(RADII, 0, radius);
  store<i32>(DEPTHS, 0);
  steps = 0;
  cornered = false;
  for (let top = 0; top >= 0; ) {
    const patch = patchAt(top);
    const error = at(RADII, top);
    const low = least(patch, sizeOf(plan));
    if (low > above(level + error)) {
      store<u8>(tree + steps++, 0);
      top--;
      continue;
    }
    const ends = ENDS + top * (axes << 4);
    const position = find(patch, low);
    const axis = steepestBend(plan, patch, position);
    if (axis < 0) {
      for (let i = 0; i < axes; i++) {
        const side = (position / strideOf(plan, i)) % (degreeOf(plan, i) + 1) === 0 ? 0 : 1;
        put(corner, variableOf(plan, i), at(ends, 2 * i + side));
      }
      cornered = low < level;
      return false;
    }
    const depth = load<i32>(DEPTHS + (top << 2)) + 1;
    if (steps >= budget || top + 2 > room || depth >= MAX_DEPTH || greatest - low <= error) return false;
    const d = degreeOf(plan, axis);
    // The half that holds the least coefficient goes first: if there is a corner to stop at, it is likely there.
    const upperFirst = 2 * ((position / strideOf(plan, axis)) % (d + 1)) > d;
    const first = patchAt(top + 1);
    const second = patchAt(room);
    split(plan, axis, patch, upperFirst ? second : first, upperFirst ? first : second);
    store<usize>(PATCHES + (top << 2), second);
    store<usize>(PATCHES + (room << 2), patch);
    store<u8>(tree + steps++, 2 * axis + (upperFirst ? 2 : 1));
    const widened = radiusAfterSplit(error, max(abs(low), abs(greatest)), d);
    const firstEnds = ends + (axes << 4);
    for (let k = 0; k < 2 * axes; k++) put(firstEnds, k, at(ends, k));
    const middle = (at(ends, 2 * axis) + at(ends, 2 * axis + 1)) * 0.5;
    put(upperFirst ? firstEnds : ends, 2 * axis, middle);
    put(upperFirst ? ends : firstEnds, 2 * axis + 1, middle);
    for (let slot = top; slot <= top + 1; slot++) {
      put(RADII, slot, widened);
      store<i32>(DEPTHS + (slot << 2), depth);
    }
    top++;
  }
  return true;
}
