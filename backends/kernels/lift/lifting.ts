import { Elimination } from "./elimination";
import { Entries, Packed, prime, quotient, reduce, SAFE_TERMS } from "./residues";

/** Solves a triangular system with a diagonal of ones in place, from the first row if `step` is 1, else from the last. */
function substitute(matrix: Packed, x: StaticArray<f64>, step: i32): void {
  const starts = matrix.starts;
  const size = x.length;
  for (let t = step > 0 ? 0 : size - 1; t >= 0 && t < size; t += step) {
    for (let at = starts[t], end = starts[t + 1]; at < end; at += SAFE_TERMS) {
      x[t] = reduce(x[t] - matrix.dot(at, min(end, at + SAFE_TERMS), x));
    }
  }
}

/** Each of `indices` replaced by its place in `order`. */
function renamed(indices: i32[], order: i32[]): i32[] {
  const places = new StaticArray<i32>(order.length);
  for (let t = 0; t < order.length; t++) places[order[t]] = t;
  const result = new Array<i32>(indices.length);
  for (let k = 0; k < indices.length; k++) result[k] = places[indices[k]];
  return result;
}

/** Dixon's lifting for a regular matrix or for its transpose: each step gives the next base-p digit of the solution. */
export class Lifting {
  /** The digits that the last step found. */
  digits: StaticArray<f64>;
  private equationOrder: i32[];
  private unknownOrder: i32[];
  private inversePivots: f64[];
  private lower: Packed;
  private upper: Packed;
  /** The digits of the matrix: those of row i at the k-th power of the prime are its row `k * size + i`. */
  private matrix: Packed;
  private work: StaticArray<f64>;
  /** The residual in the same layout, but that the powers go round: the lowest is at `lowest`. */
  private residual: StaticArray<f64>;
  private lowest: i32 = 0;

  constructor(factors: Elimination, entries: Entries, powers: i32[], transposed: bool) {
    const size = factors.rowOrder.length;
    const low = factors.lower;
    const high = factors.upper;
    const lowRows = renamed(low.rows, factors.rowOrder);
    const highColumns = renamed(high.columns, factors.columnOrder);
    const equations = transposed ? entries.columns : entries.rows;
    const keys = new Array<i32>(powers.length);
    let width = 1;
    for (let k = 0; k < powers.length; k++) {
      keys[k] = powers[k] * size + equations[k];
      width = max(width, powers[k] + 1);
    }
    this.equationOrder = transposed ? factors.columnOrder : factors.rowOrder;
    this.unknownOrder = transposed ? factors.rowOrder : factors.columnOrder;
    this.inversePivots = factors.inversePivots;
    this.lower = transposed
      ? new Packed(size, highColumns, high.rows, high.values)
      : new Packed(size, lowRows, low.columns, low.values);
    this.upper = transposed
      ? new Packed(size, low.columns, lowRows, low.values)
      : new Packed(size, high.rows, highColumns, high.values);
    this.matrix = new Packed(width * size, keys, transposed ? entries.rows : entries.columns, entries.values);
    this.digits = new StaticArray<f64>(size);
    this.work = new StaticArray<f64>(size);
    this.residual = new StaticArray<f64>((width + 1) * size);
  }

  /** About the number of operations in a step. */
  cost(): i32 {
    return this.lower.values.length + this.upper.values.length + this.matrix.values.length + this.residual.length;
  }

  restart(): void {
    this.residual.fill(0);
  }

  /** Adds the digit of the right side of equation i that the next step solves for. */
  addRight(i: i32, digit: f64): void {
    this.residual[this.lowest + i] += digit;
  }

  /** Returns a weighted sum of the new digits. */
  step(): f64 {
    const digits = this.digits;
    const work = this.work;
    const residual = this.residual;
    const size = work.length;
    const lowest = this.lowest;
    for (let t = 0; t < size; t++) work[t] = reduce(residual[lowest + this.equationOrder[t]]);
    substitute(this.lower, work, 1);
    for (let t = 0; t < size; t++) work[t] = reduce(work[t] * this.inversePivots[t]);
    substitute(this.upper, work, -1);
    let sum = 0.0;
    for (let t = 0; t < size; t++) {
      digits[this.unknownOrder[t]] = work[t];
      sum += (1 + ((t * 37) & 255)) * work[t];
    }
    this.subtractProduct();
    // The lowest place is now divisible by the prime, and is carried to the next.
    this.lowest = (lowest + size) % residual.length;
    for (let i = 0; i < size; i++) {
      residual[this.lowest + i] += quotient(residual[lowest + i]);
      residual[lowest + i] = 0;
    }
    return sum;
  }

  private subtractProduct(): void {
    const matrix = this.matrix;
    const residual = this.residual;
    const size = this.work.length;
    for (let first = 0; first + size < residual.length; first += size) {
      const place = (this.lowest + first) % residual.length;
      const next = (place + size) % residual.length;
      for (let i = 0; i < size; i++) {
        for (let at = matrix.starts[first + i], end = matrix.starts[first + i + 1]; at < end; at += SAFE_TERMS) {
          const sum = matrix.dot(at, min(end, at + SAFE_TERMS), this.digits);
          const carry = quotient(sum);
          residual[place + i] -= sum - carry * prime;
          residual[next + i] -= carry;
        }
      }
    }
  }
}
