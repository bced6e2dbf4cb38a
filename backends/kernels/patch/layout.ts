// A patch is an array of doubles with the last axis running fastest. Each is within one shared radius of the true
// Bernstein coefficient. A plan describes one polynomial; src/bernstein/kernel.ts writes it:
//   i32 axes, i32 size, i32 scaled, i32 magnitudes, f64 mass, then for each axis: i32 variable, degree, stride.

/** The relative error of one rounding, 2^-53. */
export const UNIT: f64 = 1.1102230246251565e-16;
/** Above 2^-1000, so it covers 2^70 roundings that underflow, without the slow arithmetic of subnormals. */
export const TINY: f64 = 1e-301;
export const MAX_AXES = 24;
export const MAX_DEGREE = 255;

/** Room for one fibre (the coefficients along one axis), or for two side by side. */
export const FIBRE = memory.data(16 * (MAX_DEGREE + 1), 16);

export function axesOf(plan: usize): i32 {
  return load<i32>(plan);
}
export function sizeOf(plan: usize): i32 {
  return load<i32>(plan, 4);
}
/** Each coefficient in the power basis, divided by its binomial coefficients. */
export function scaledOf(plan: usize): usize {
  return load<i32>(plan, 8);
}
/** Each coefficient in the power basis, without its sign. */
export function magnitudesOf(plan: usize): usize {
  return load<i32>(plan, 12);
}
/** The sum of the magnitudes. */
export function massOf(plan: usize): f64 {
  return load<f64>(plan, 16);
}
export function variableOf(plan: usize, axis: i32): i32 {
  return load<i32>(plan + 12 * axis, 24);
}
export function degreeOf(plan: usize, axis: i32): i32 {
  return load<i32>(plan + 12 * axis, 28);
}
export function strideOf(plan: usize, axis: i32): i32 {
  return load<i32>(plan + 12 * axis, 32);
}

export function at(array: usize, index: i32): f64 {
  return load<f64>(array + (index << 3));
}
export function put(array: usize, index: i32, value: f64): void {
  store<f64>(array + (index << 3), value);
}

/** At or above the double after a finite `x`: the step is at least a whole unit in the last place. */
export function above(x: f64): f64 {
  return x + (2 * UNIT * abs(x) + TINY);
}
export function below(x: f64): f64 {
  return -above(-x);
}

/** The greatest entry that the last call of `least` saw. */
export let greatest: f64 = 0;

/** The least of `count` entries, none of them NaN. */
export function least(array: usize, count: i32): f64 {
  let low = at(array, count - 1);
  let high = low;
  let i = 0;
  if (ASC_FEATURE_SIMD) {
    let lows = f64x2.splat(low);
    let highs = lows;
    for (; i + 4 <= count; i += 4) {
      const a = v128.load(array + (i << 3));
      const b = v128.load(array + (i << 3), 16);
      lows = f64x2.pmin(lows, f64x2.pmin(a, b));
      highs = f64x2.pmax(highs, f64x2.pmax(a, b));
    }
    low = f64x2.extract_lane(f64x2.pmin(lows, v128.shuffle<f64>(lows, lows, 1, 0)), 0);
    high = f64x2.extract_lane(f64x2.pmax(highs, v128.shuffle<f64>(highs, highs, 1, 0)), 0);
  }
  for (; i < count - 1; i++) {
    const x = at(array, i);
    if (x < low) low = x;
    if (x > high) high = x;
  }
  greatest = high;
  return low;
}
