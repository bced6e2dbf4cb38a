import {
  at,
  axesOf,
  degreeOf,
  FIBRE,
  MAX_AXES,
  magnitudesOf,
  massOf,
  put,
  scaledOf,
  sizeOf,
  strideOf,
  TINY,
  UNIT,
  variableOf,
} from "./layout";

/** The ends of each axis of the patch that was converted last. */
export const FRAME = memory.data(16 * MAX_AXES, 16);

// Coefficient j of a fibre is the polynomial's blossom at d - j copies of one end, `anchor`, and j of the other,
// anchor + width. From the scaled power coefficients c, a triangle of steps c[k] += anchor * c[k + 1] fixes every
// argument at the anchor, and a second with `width` moves them one by one. Each pass reads fibres along the first
// axis and writes them along the last, so that after one pass for each axis the order is as it was.

function convertFibre(from: usize, gap: i32, to: usize, step: i32, d: i32, anchor: f64, width: f64): void {
  for (let k = 0; k <= d; k++) put(FIBRE, k, load<f64>(from + k * gap));
  for (let top = d; top > 0; top--) {
    for (let k = 0; k < top; k++) put(FIBRE, k, at(FIBRE, k) + anchor * at(FIBRE, k + 1));
  }
  for (let top = d; top >= 0; top--) {
    store<f64>(to + (d - top) * step, at(FIBRE, 0));
    for (let k = 0; k < top; k++) put(FIBRE, k, at(FIBRE, k) + width * at(FIBRE, k + 1));
  }
}

function advance(c: v128, x: v128, next: v128): v128 {
  return f64x2.add(c, f64x2.mul(x, next));
}

function emit(to: usize, apart: i32, value: v128): void {
  v128.store64_lane(to, value, 0);
  v128.store64_lane(to + apart, value, 1);
}

/** One row of a triangle on the two fibres in FIBRE. */
function advanceRow(top: i32, x: v128): void {
  let c = v128.load(FIBRE);
  for (let p = FIBRE, end = FIBRE + (top << 4); p < end; p += 16) {
    const next = v128.load(p, 16);
    v128.store(p, advance(c, x, next));
    c = next;
  }
}

/** `convertFibre` on two fibres at a time, with the same operations. An odd last fibre is paired with its neighbour. */
function convertPairs(source: usize, target: usize, fibres: i32, step: i32, d: i32, anchor: f64, width: f64): void {
  const a = f64x2.splat(anchor);
  const w = f64x2.splat(width);
  const gap = fibres << 3;
  const apart = (d + 1) << 3;
  for (let next = 0; next < fibres; next += 2) {
    const fibre = min(next, fibres - 2);
    const from = source + (fibre << 3);
    const to = target + fibre * apart;
    if (d === 1) {
      const c1 = v128.load(from + gap);
      const c0 = advance(v128.load(from), a, c1);
      emit(to, apart, c0);
      emit(to + step, apart, advance(c0, w, c1));
    } else if (d === 2) {
      const c2 = v128.load(from + 2 * gap);
      const middle = v128.load(from + gap);
      const c1 = advance(middle, a, c2);
      const c0 = advance(advance(v128.load(from), a, middle), a, c1);
      const b1 = advance(c0, w, c1);
      emit(to, apart, c0);
      emit(to + step, apart, b1);
      emit(to + 2 * step, apart, advance(b1, w, advance(c1, w, c2)));
    } else {
      for (let k = 0; k <= d; k++) v128.store(FIBRE + (k << 4), v128.load(from + k * gap));
      for (let top = d; top > 0; top--) advanceRow(top, a);
      for (let top = d; top >= 0; top--) {
        emit(to + (d - top) * step, apart, v128.load(FIBRE));
        advanceRow(top, w);
      }
    }
  }
}

/** Horner's scheme along the first axis. `target` may be `source`. */
function sumAxis(source: usize, target: usize, fibres: i32, d: i32, x: f64): void {
  for (let fibre = 0; fibre < fibres; fibre++) {
    let sum = at(source, fibre + d * fibres);
    for (let k = d - 1; k >= 0; k--) sum = sum * x + at(source, fibre + k * fibres);
    put(target, fibre, sum);
  }
}

/**
 * A bound on the error of every coefficient, or Infinity if something could overflow.
 *
 * Let m = |anchor| + |width| on each axis, and S the sum of |a_I| m^I over the terms. A result is a sum of products,
 * whose magnitudes add up to at most S. On an axis of degree d, a product with i powers of the width meets at most
 * 2d - i additions, d multiplications and i times the width's own rounding: 3d in all. Its coefficient was off by at
 * most 4 units. The factor 1.001 covers second-order terms and the roundings in S itself.
 * An intermediate value reaches a result multiplied by at most `growth`, the product of (4 max(1, m))^d. That
 * bounds the effect of underflow, and with the mass it bounds every intermediate value.
 */
function radiusOf(plan: usize, scratch: usize): f64 {
  let growth: f64 = 1;
  let roundings = 4;
  let sums = magnitudesOf(plan);
  for (let axis = 0; axis < axesOf(plan); axis++) {
    const lo = at(FRAME, 2 * axis);
    const hi = at(FRAME, 2 * axis + 1);
    const m = min(abs(lo), abs(hi)) + abs(hi - lo);
    const d = degreeOf(plan, axis);
    for (let k = 0; k < d; k++) growth *= 4 * max<f64>(1, m);
    roundings += 3 * d;
    sumAxis(sums, scratch, strideOf(plan, axis), d, m);
    sums = scratch;
  }
  if (!(growth * max<f64>(1, massOf(plan)) < 1e300)) return Infinity;
  return 1.001 * UNIT * <f64>roundings * at(sums, 0) + growth * TINY;
}

/** Writes the patch of `plan` on `box` to `target` and returns its radius. If that is infinite, it writes nothing. */
export function convert(plan: usize, box: usize, target: usize, scratch: usize): f64 {
  const axes = axesOf(plan);
  for (let axis = 0; axis < axes; axis++) {
    put(FRAME, 2 * axis, at(box, 2 * variableOf(plan, axis)));
    put(FRAME, 2 * axis + 1, at(box, 2 * variableOf(plan, axis) + 1));
  }
  const radius = radiusOf(plan, scratch);
  if (radius === Infinity) return radius;
  let source = scaledOf(plan);
  if (axes === 0) put(target, 0, at(source, 0));
  for (let axis = 0; axis < axes; axis++) {
    const lo = at(FRAME, 2 * axis);
    const hi = at(FRAME, 2 * axis + 1);
    const d = degreeOf(plan, axis);
    const fibres = sizeOf(plan) / (d + 1);
    const result = (axes - axis) & 1 ? target : scratch;
    // Starting from the end nearer to 0 keeps m at the largest magnitude in an interval of one sign.
    const reversed = abs(hi) < abs(lo);
    const anchor = reversed ? hi : lo;
    const width = reversed ? lo - hi : hi - lo;
    const first = reversed ? result + (d << 3) : result;
    const step = reversed ? -8 : 8;
    let done = 0;
    if (ASC_FEATURE_SIMD) {
      if (fibres > 1) {
        convertPairs(source, first, fibres, step, d, anchor, width);
        done = fibres;
      }
    }
    for (let fibre = done; fibre < fibres; fibre++) {
      convertFibre(source + (fibre << 3), fibres << 3, first + ((fibre * (d + 1)) << 3), step, d, anchor, width);
    }
    source = result;
  }
  return radius;
}
