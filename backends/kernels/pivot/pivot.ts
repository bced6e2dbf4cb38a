import {
  basic,
  clear,
  columnCount,
  list,
  nonbasic,
  pair,
  pivotData,
  radius,
  row,
  rowCount,
  stride,
  weight,
} from "./state";

/** 2^-53 (1 + 2^-20): the unit roundoff, with room for the error of a sum of up to 2^27 squares and of its root. */
const ROUNDOFF: f64 = 1.1102240834163406e-16;
/** 1 + 2^-48 covers the dozen roundings in a formula for a radius, all of whose terms are positive. */
const INFLATE: f64 = 1.0000000000000036;
/** Above the 2-norm of all that a row can lose to underflow, in its entries or in their squares. */
const UNDERFLOW: f64 = 1e-150;
/** Smaller entries of the pivot's row and column are taken for noise: they are set to 0 and charged to the radius. */
const NEGLIGIBLE: f64 = 1e-14;

// The slots of pivotData.
const ROW = 0;
const COLUMN = 1;
const LISTED = 2;
const DRAG = 3;

/** `addMultiple` on the eight entries at these addresses. Returns two partial sums of their squares. */
function addEight(to: usize, factors: v128, from: usize): v128 {
  const a = f64x2.add(v128.load(to), f64x2.mul(factors, v128.load(from)));
  const b = f64x2.add(v128.load(to, 16), f64x2.mul(factors, v128.load(from, 16)));
  const c = f64x2.add(v128.load(to, 32), f64x2.mul(factors, v128.load(from, 32)));
  const d = f64x2.add(v128.load(to, 48), f64x2.mul(factors, v128.load(from, 48)));
  v128.store(to, a);
  v128.store(to, b, 16);
  v128.store(to, c, 32);
  v128.store(to, d, 48);
  return f64x2.add(f64x2.add(f64x2.mul(a, a), f64x2.mul(b, b)), f64x2.add(f64x2.mul(c, c), f64x2.mul(d, d)));
}

/** Adds `factor * source` to `target`, and returns the sum of the squares of the result. */
export function addMultiple(target: StaticArray<f64>, factor: f64, source: StaticArray<f64>): f64 {
  if (ASC_FEATURE_SIMD) {
    const factors = f64x2.splat(factor);
    let even = f64x2.splat(0);
    let odd = even;
    let from = changetype<usize>(source);
    let to = changetype<usize>(target);
    const end = to + ((stride as usize) << 3);
    for (; to + 128 <= end; to += 128, from += 128) {
      even = f64x2.add(even, inline.always(addEight(to, factors, from)));
      odd = f64x2.add(odd, inline.always(addEight(to + 64, factors, from + 64)));
    }
    if (to < end) even = f64x2.add(even, inline.always(addEight(to, factors, from)));
    const sums = f64x2.add(even, odd);
    return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
  }
  let squares = 0.0;
  for (let k = 0, length = stride; k < length; k++) {
    const entry = target[k] + factor * source[k];
    target[k] = entry;
    squares += entry * entry;
  }
  return squares;
}

export function dot(a: StaticArray<f64>, b: StaticArray<f64>): f64 {
  const length = stride;
  if (ASC_FEATURE_SIMD) {
    let even = f64x2.splat(0);
    let odd = even;
    for (let k = 0; k < length; k += 4) {
      even = f64x2.add(even, f64x2.mul(pair(a, k), pair(b, k)));
      odd = f64x2.add(odd, f64x2.mul(pair(a, k + 2), pair(b, k + 2)));
    }
    const sums = f64x2.add(even, odd);
    return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
  }
  let sum = 0.0;
  for (let k = 0; k < length; k++) sum += a[k] * b[k];
  return sum;
}

/** What a row passes on for each unit of it that is added to another: its radius, and the rounding of the products. */
function drag(i: i32, squares: f64): f64 {
  return radius[i] + ROUNDOFF * sqrt(squares) + UNDERFLOW;
}

// An entry t + f p is off by at most u |f p| for the product and u |result| for the sum. So the vector of errors has
// a 2-norm of at most u |f| |source| + u |result|. An overflow makes the radius infinite or NaN, which bounds nothing.
function widen(i: i32, factor: f64, sourceDrag: f64, squares: f64): void {
  radius[i] = (radius[i] + abs(factor) * sourceDrag + ROUNDOFF * sqrt(squares) + UNDERFLOW) * INFLATE;
}

/** Sets row i to the form with these coefficients by variable, which is uncertain by `doubt`. */
export function express(i: i32, form: StaticArray<f64>, doubt: f64): void {
  const target = row(i);
  clear(target, stride);
  for (let k = 0; k < columnCount; k++) target[k] = form[nonbasic[k]];
  radius[i] = doubt;
  for (let r = 0; r < rowCount; r++) {
    const factor = form[basic[r]];
    if (factor === 0) continue;
    const source = row(r);
    widen(i, factor, drag(r, dot(source, source)), addMultiple(target, factor, source));
  }
}

/** Solves row r for the variable of column q, and lists its nonzero entries if they are few. */
export function preparePivot(r: i32, q: i32): void {
  const source = row(r);
  const pivot = source[q];
  const nonzeros = list;
  source[q] = -1;
  let count = 0;
  let squares = 0.0;
  let dropped = 0.0;
  for (let k = 0, length = columnCount; k < length; k++) {
    if (source[k] === 0) continue;
    const entry = -source[k] / pivot;
    if (abs(entry) < NEGLIGIBLE && abs(source[k]) < NEGLIGIBLE) {
      dropped += entry * entry;
      source[k] = 0;
    } else {
      source[k] = entry;
      squares += entry * entry;
      nonzeros[count++] = k;
    }
  }
  // Each quotient is off by at most u times itself. Twice the norm of those dropped covers their rounding too.
  radius[r] = (radius[r] / abs(pivot) + ROUNDOFF * sqrt(squares) + 2 * sqrt(dropped) + UNDERFLOW) * INFLATE;
  weight[r] = 1 + squares;
  pivotData[ROW] = r;
  pivotData[COLUMN] = q;
  pivotData[LISTED] = 5 * count < columnCount ? count : -1;
  pivotData[DRAG] = drag(r, squares);
  const leaving = basic[r];
  basic[r] = nonbasic[q];
  nonbasic[q] = leaving;
}

/** Substitutes the prepared row into the rows from `first` up to `end`. Rows are independent of each other. */
export function updateRows(first: i32, end: i32): void {
  const r = pivotData[ROW] as i32;
  const q = pivotData[COLUMN] as i32;
  const listed = pivotData[LISTED] as i32;
  const sourceDrag = pivotData[DRAG];
  const source = row(r);
  const nonzeros = list;
  for (let i = first; i < end; i++) {
    const target = row(i);
    const factor = target[q];
    if (factor === 0 || i === r) continue;
    target[q] = 0;
    if (abs(factor) < NEGLIGIBLE) {
      radius[i] = (radius[i] + abs(factor) + UNDERFLOW) * INFLATE;
    } else if (listed < 0) {
      const squares = inline.always(addMultiple(target, factor, source));
      weight[i] = 1 + squares;
      widen(i, factor, sourceDrag, squares);
    } else {
      let before = factor * factor;
      let squares = 0.0;
      for (let at = 0; at < listed; at++) {
        const k = nonzeros[at];
        const old = target[k];
        const entry = old + factor * source[k];
        target[k] = entry;
        before += old * old;
        squares += entry * entry;
      }
      const updated = weight[i] - before + squares;
      weight[i] = updated > 1e-6 * before ? max(updated, 1) : 1 + dot(target, target);
      widen(i, factor, sourceDrag, squares);
    }
  }
}

/** The host's way to do `updateRows` on every row, with the help of other threads. */
declare function shareRows(): void;

let sharing = false;

export function startSharing(): void {
  sharing = true;
}

/** Exchanges the variables of row r and column q. The entry there must not be 0. */
export function pivot(r: i32, q: i32): void {
  preparePivot(r, q);
  if (sharing && pivotData[LISTED] < 0) shareRows();
  else updateRows(0, rowCount + 2);
}
