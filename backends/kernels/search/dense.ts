// Dense rows of floats. Nothing here is rigorous: these loops only make hints.
import { Floats, model } from "./circuit.ts";

/** The address of entry k. */
export function at(x: Floats, k: i32): usize {
  return changetype<usize>(x) + ((<usize>k) << 3);
}

/** Rows are padded to an even length, so that the loops below take two entries at a time. */
export function padded(length: i32): i32 {
  return (length + 1) & ~1;
}

/** y += factor x, over an even `length`. */
export function addMultiple(y: usize, x: usize, factor: f64, length: i32): void {
  const bytes = (<usize>length) << 3;
  model.work += 1 + (length >> 4);
  if (ASC_FEATURE_SIMD) {
    const both = f64x2.splat(factor);
    for (let k: usize = 0; k < bytes; k += 16)
      v128.store(y + k, f64x2.add(v128.load(y + k), f64x2.mul(both, v128.load(x + k))));
  } else {
    for (let k: usize = 0; k < bytes; k += 8) store<f64>(y + k, load<f64>(y + k) + factor * load<f64>(x + k));
  }
}

/** Both builds add the even and the odd entries apart, so they give the same result. */
export function dot(x: usize, y: usize, length: i32): f64 {
  const bytes = (<usize>length) << 3;
  model.work += 1 + (length >> 4);
  if (ASC_FEATURE_SIMD) {
    let sums = f64x2.splat(0);
    for (let k: usize = 0; k < bytes; k += 16) sums = f64x2.add(sums, f64x2.mul(v128.load(x + k), v128.load(y + k)));
    return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
  } else {
    let even: f64 = 0;
    let odd: f64 = 0;
    for (let k: usize = 0; k < bytes; k += 16) {
      even += load<f64>(x + k) * load<f64>(y + k);
      odd += load<f64>(x + k, 8) * load<f64>(y + k, 8);
    }
    return even + odd;
  }
}

export function scaleRow(x: usize, factor: f64, length: i32): void {
  for (let k: usize = 0; k < (<usize>length) << 3; k += 8) store<f64>(x + k, factor * load<f64>(x + k));
}

export function clear(x: usize, length: i32): void {
  memory.fill(x, 0, (<usize>length) << 3);
}
