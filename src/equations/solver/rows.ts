import { TooLarge } from "../quadrature/integrator.ts";

/** The most entries of one matrix: 320 MB. */
const MAX_ENTRIES = 40_000_000;
const EMPTY = new Float64Array(0);

/** A matrix that keeps of each row one run of columns, so that banded and triangular ones cost no more than they hold. */
export class Rows {
  readonly count: number;
  /** Row i is zero outside the columns from `first[i]` up to, but not including, `end[i]`. */
  readonly first: Int32Array;
  readonly end: Int32Array;
  /** Column j of row i is `data[i][j - origin[i]]`. */
  readonly origin: Int32Array;
  readonly data: Float64Array[];
  private entries = 0;

  constructor(count: number) {
    this.count = count;
    this.first = new Int32Array(count);
    this.end = new Int32Array(count);
    this.origin = new Int32Array(count);
    this.data = new Array(count).fill(EMPTY);
  }

  /** Makes room in a row for the columns from `from` up to `to`, and returns its entries. */
  reserve(row: number, from: number, to: number): Float64Array {
    const old = this.data[row];
    const empty = this.first[row] === this.end[row];
    const first = empty ? from : Math.min(from, this.first[row]);
    const end = empty ? to : Math.max(to, this.end[row]);
    if (first < this.origin[row] || end > this.origin[row] + old.length) {
      const spare = empty || end === this.end[row] ? 0 : Math.min(old.length >> 1, 256);
      const grown = new Float64Array(end - first + spare);
      this.entries += grown.length - old.length;
      if (this.entries > MAX_ENTRIES) throw new TooLarge();
      if (!empty) grown.set(this.run(row), this.first[row] - first);
      this.data[row] = grown;
      this.origin[row] = first;
    }
    this.first[row] = first;
    this.end[row] = end;
    return this.data[row];
  }

  /** The entries of a row from its `first` column to its `end`. */
  run(row: number): Float64Array {
    return this.data[row].subarray(this.first[row] - this.origin[row], this.end[row] - this.origin[row]);
  }

  add(row: number, column: number, value: number): void {
    this.reserve(row, column, column + 1)[column - this.origin[row]] += value;
  }

  /** The sum of the rows, each times its weight, as `width` entries. */
  combination(weights: Float64Array, width: number): Float64Array {
    const sum = new Rows(1);
    const entries = sum.reserve(0, 0, width);
    for (let row = 0; row < this.count; row++) sum.addRow(0, weights[row], this, row);
    return entries;
  }

  times(right: Rows): Rows {
    const product = new Rows(this.count);
    for (let row = 0; row < this.count; row++) {
      const run = this.run(row);
      const [from, to] = [this.first[row], this.end[row]];
      product.reserve(row, Math.min(...right.first.subarray(from, to)), Math.max(...right.end.subarray(from, to)));
      for (let k = 0; k < run.length; k++) product.addRow(row, run[k], right, this.first[row] + k);
    }
    return product;
  }

  /** Adds `factor` times a row of `other` to a row. */
  addRow(row: number, factor: number, other: Rows, source: number): void {
    const [first, end] = [other.first[source], other.end[source]];
    if (factor === 0 || first === end) return;
    const target = this.reserve(row, first, end);
    const values = other.data[source];
    const shift = other.origin[source] - this.origin[row];
    for (let j = first - other.origin[source], last = end - other.origin[source]; j < last; j++) {
      target[j + shift] += factor * values[j];
    }
  }
}
