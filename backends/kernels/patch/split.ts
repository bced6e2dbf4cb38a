import { at, degreeOf, FIBRE, put, sizeOf, strideOf, TINY, UNIT } from "./layout";

// De Casteljau's algorithm at 1/2. A fibre starts at `from`, its entries are `gap` bytes apart, and its two halves
// go to the same places `left` and `right` bytes further on.

function splitFibre(from: usize, gap: i32, left: isize, right: isize, d: i32): void {
  for (let k = 0; k <= d; k++) put(FIBRE, k, load<f64>(from + k * gap));
  for (let top = d; top >= 0; top--) {
    store<f64>(from + left + (d - top) * gap, at(FIBRE, 0));
    store<f64>(from + right + top * gap, at(FIBRE, top));
    for (let k = 0; k < top; k++) put(FIBRE, k, (at(FIBRE, k) + at(FIBRE, k + 1)) * 0.5);
  }
}

// Two fibres, `apart` bytes from each other, share a vector. `Unit` is v128 where they are neighbours in memory.

function read<Unit>(from: usize, apart: i32): v128 {
  if (isVector<Unit>()) return v128.load(from);
  return v128.load64_lane(from + apart, v128.load64_zero(from), 1);
}

function write<Unit>(to: usize, apart: i32, value: v128): void {
  if (isVector<Unit>()) v128.store(to, value);
  else {
    v128.store64_lane(to, value, 0);
    v128.store64_lane(to + apart, value, 1);
  }
}

function mean(a: v128, b: v128, half: v128): v128 {
  return f64x2.mul(f64x2.add(a, b), half);
}

/** Splits `count` fibres that start `apart` bytes from each other, in each of `blocks` blocks. */
function splitPairs<Unit>(
  source: usize,
  blocks: i32,
  count: i32,
  apart: i32,
  gap: i32,
  left: isize,
  right: isize,
  d: i32,
): void {
  const half = f64x2.splat(0.5);
  for (let block = 0; block < blocks; block++) {
    for (let next = 0; next < count; next += 2) {
      // An odd last fibre is paired with its neighbour, which is then written twice.
      const from = source + block * gap * (d + 1) + min(next, count - 2) * apart;
      const l = from + left;
      const r = from + right;
      // The last five rows of the triangle stay in registers, so a low degree touches no scratch memory.
      let row = from;
      let rowGap = gap;
      let rowApart = apart;
      let top = d;
      if (d > 4) {
        for (let k = 0; k <= d; k++) v128.store(FIBRE + (k << 4), read<Unit>(from + k * gap, apart));
        for (; top > 4; top--) {
          let c = v128.load(FIBRE);
          write<Unit>(l + (d - top) * gap, apart, c);
          for (let p = FIBRE, end = FIBRE + (top << 4); p < end; p += 16) {
            const following = v128.load(p, 16);
            v128.store(p, mean(c, following, half));
            c = following;
          }
          write<Unit>(r + top * gap, apart, c);
        }
        row = FIBRE;
        rowGap = 16;
        rowApart = 8;
      }
      const last = l + d * gap;
      let c0 = read<Unit>(row, rowApart);
      let c1 = read<Unit>(row + rowGap, rowApart);
      if (top > 1) {
        let c2 = read<Unit>(row + 2 * rowGap, rowApart);
        if (top > 2) {
          let c3 = read<Unit>(row + 3 * rowGap, rowApart);
          if (top > 3) {
            const c4 = read<Unit>(row + 4 * rowGap, rowApart);
            write<Unit>(last - 4 * gap, apart, c0);
            write<Unit>(r + 4 * gap, apart, c4);
            c0 = mean(c0, c1, half);
            c1 = mean(c1, c2, half);
            c2 = mean(c2, c3, half);
            c3 = mean(c3, c4, half);
          }
          write<Unit>(last - 3 * gap, apart, c0);
          write<Unit>(r + 3 * gap, apart, c3);
          c0 = mean(c0, c1, half);
          c1 = mean(c1, c2, half);
          c2 = mean(c2, c3, half);
        }
        write<Unit>(last - 2 * gap, apart, c0);
        write<Unit>(r + 2 * gap, apart, c2);
        c0 = mean(c0, c1, half);
        c1 = mean(c1, c2, half);
      }
      write<Unit>(last - gap, apart, c0);
      write<Unit>(r + gap, apart, c1);
      c0 = mean(c0, c1, half);
      write<Unit>(last, apart, c0);
      write<Unit>(r, apart, c0);
    }
  }
}

/** Writes the patches on the two halves of `axis`. The three arrays must not overlap. */
export function split(plan: usize, axis: i32, source: usize, lower: usize, upper: usize): void {
  const d = degreeOf(plan, axis);
  const stride = strideOf(plan, axis);
  const blocks = sizeOf(plan) / (stride * (d + 1));
  const left: isize = lower - source;
  const right: isize = upper - source;
  if (ASC_FEATURE_SIMD) {
    if (stride > 1) {
      splitPairs<v128>(source, blocks, stride, 8, stride << 3, left, right, d);
      return;
    }
    if (blocks > 1) {
      splitPairs<f64>(source, 1, blocks, (d + 1) << 3, 8, left, right, d);
      return;
    }
  }
  for (let block = 0; block < blocks; block++) {
    for (let fibre = 0; fibre < stride; fibre++) {
      splitFibre(source + ((block * stride * (d + 1) + fibre) << 3), stride << 3, left, right, d);
    }
  }
}

/**
 * The radius of both halves, for a patch whose entries are at most `magnitude` < 2^1000. A mean does not enlarge
 * earlier errors or the magnitude, and each of the d rows adds one rounding of at most UNIT * magnitude and one
 * halving that may underflow. The last factor covers the roundings of this formula.
 */
export function radiusAfterSplit(radius: f64, magnitude: f64, d: i32): f64 {
  return (radius + <f64>d * (UNIT * magnitude + TINY)) * (1 + 16 * UNIT);
}
