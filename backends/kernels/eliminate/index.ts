// The inner loop of Gaussian elimination: one row less a combination of pivot rows. It only proposes, in floats.

/** Where the caller may put its arrays. */
export function freeMemory(): usize {
  return (__heap_base + 63) & ~63;
}

/**
 * row[j] -= multipliers[k] * pivots[k * length + j], for each k below `count` in turn.
 * The arrays are addresses of doubles, and `length` is a multiple of 8.
 */
export function subtract(row: usize, multipliers: usize, pivots: usize, count: i32, length: i32): void {
  const stride = (<usize>length) << 3;
  const last = multipliers + ((<usize>count) << 3);
  if (ASC_FEATURE_SIMD) {
    for (let at: usize = 0; at < stride; at += 64) {
      let a = v128.load(row + at);
      let b = v128.load(row + at, 16);
      let c = v128.load(row + at, 32);
      let d = v128.load(row + at, 48);
      for (let m = multipliers, p = pivots + at; m < last; m += 8, p += stride) {
        const factor = v128.load64_splat(m);
        a = f64x2.sub(a, f64x2.mul(factor, v128.load(p)));
        b = f64x2.sub(b, f64x2.mul(factor, v128.load(p, 16)));
        c = f64x2.sub(c, f64x2.mul(factor, v128.load(p, 32)));
        d = f64x2.sub(d, f64x2.mul(factor, v128.load(p, 48)));
      }
      v128.store(row + at, a);
      v128.store(row + at, b, 16);
      v128.store(row + at, c, 32);
      v128.store(row + at, d, 48);
    }
  } else {
    for (let m = multipliers, p = pivots; m < last; m += 8, p += stride) {
      const factor = load<f64>(m);
      for (let at: usize = 0; at < stride; at += 8)
        store<f64>(row + at, load<f64>(row + at) - factor * load<f64>(p + at));
    }
  }
}
