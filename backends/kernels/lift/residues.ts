// Arithmetic modulo a prime below 2^23. Residues are doubles of size at most 2^22, so 256 products add up exactly.

export const SAFE_TERMS = 256;

export let prime: f64 = 2;
let reciprocal: f64 = 0.5;

export function setPrime(value: f64): void {
  prime = value;
  reciprocal = 1 / value;
}

/** A whole number within a little over 1/2 of x / p. */
export function quotient(x: f64): f64 {
  return floor(x * reciprocal + 0.5);
}

/** The residue of a whole `x` of size at most 2^52.5. */
export function reduce(x: f64): f64 {
  return x - prime * quotient(x);
}

export function invert(x: f64): f64 {
  let a = prime as i32;
  let b = (x < 0 ? x + prime : x) as i32;
  let before = 0;
  let inverse = 1;
  while (b > 1) {
    const rest = a % b;
    const next = before - (a / b) * inverse;
    a = b;
    b = rest;
    before = inverse;
    inverse = next;
  }
  return reduce(inverse);
}

/** The entries of a sparse matrix, in any order. */
export class Entries {
  rows: i32[] = [];
  columns: i32[] = [];
  values: f64[] = [];

  add(row: i32, column: i32, value: f64): void {
    this.rows.push(row);
    this.columns.push(column);
    this.values.push(value);
  }
}

/** Row i has the entries from `starts[i]` up to `starts[i + 1]`. */
export class Packed {
  starts: StaticArray<i32>;
  columns: StaticArray<i32>;
  values: StaticArray<f64>;

  constructor(rowCount: i32, rows: i32[], columns: i32[], values: f64[]) {
    const starts = new StaticArray<i32>(rowCount + 2);
    this.starts = starts;
    this.columns = new StaticArray<i32>(rows.length);
    this.values = new StaticArray<f64>(rows.length);
    for (let k = 0; k < rows.length; k++) starts[rows[k] + 2] += 1;
    for (let i = 0; i < rowCount; i++) starts[i + 2] += starts[i + 1];
    for (let k = 0; k < rows.length; k++) {
      const at = starts[rows[k] + 1];
      starts[rows[k] + 1] = at + 1;
      this.columns[at] = columns[k];
      this.values[at] = values[k];
    }
  }

  /** The sum of the entries from `at` up to `end`, each times its place in `x`. */
  dot(at: i32, end: i32, x: StaticArray<f64>): f64 {
    const columns = this.columns;
    const values = this.values;
    let even = 0.0;
    let odd = 0.0;
    for (; at + 1 < end; at += 2) {
      even += values[at] * x[columns[at]];
      odd += values[at + 1] * x[columns[at + 1]];
    }
    return at < end ? even + odd + values[at] * x[columns[at]] : even + odd;
  }
}
