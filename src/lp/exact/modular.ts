// Sparse LU factors modulo a prime. Residues are doubles of size at most 2^22, so 256 products add up exactly.
import type { Work } from "../../model/work.ts";
import { type Clock, pause } from "./pace.ts";

export const SAFE_TERMS = 256;
const OPERATIONS_BETWEEN_PAUSES = 2e6;

/** Row i has the entries from `starts[i]` up to `starts[i + 1]`. */
export interface Packed {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

export interface ResidueRow {
  columns: number[];
  values: number[];
}

/** The residue of a whole `x` of size at most 2^52.5, between about -p/2 and p/2. */
export function reduce(x: number, prime: number): number {
  return x - prime * Math.floor(x / prime + 0.5);
}

/** The greatest prime below an odd `limit`. */
export function primeBelow(limit: number): number {
  for (let candidate = limit - 2; ; candidate -= 2) {
    let divisor = 3;
    while (divisor * divisor <= candidate && candidate % divisor !== 0) divisor += 2;
    if (divisor * divisor > candidate) return candidate;
  }
}

function invert(x: number, prime: number): number {
  let a = prime;
  let b = x < 0 ? x + prime : x;
  let before = 0;
  let inverse = 1;
  while (b > 1) {
    const quotient = Math.floor(a / b);
    const rest = a - quotient * b;
    const next = before - quotient * inverse;
    a = b;
    b = rest;
    before = inverse;
    inverse = next;
  }
  return reduce(inverse, prime);
}

/** The rows in `order`, with column c renamed `names[c]`. */
function pack(rows: readonly ResidueRow[], order: readonly number[], names?: Int32Array): Packed {
  const starts = new Int32Array(order.length + 1);
  for (let t = 0; t < order.length; t++) starts[t + 1] = starts[t] + rows[order[t]].columns.length;
  const columns = new Int32Array(starts[order.length]);
  const values = new Float64Array(columns.length);
  for (let t = 0, at = 0; t < order.length; t++) {
    const row = rows[order[t]];
    for (let k = 0; k < row.columns.length; k++, at++) {
      columns[at] = names ? names[row.columns[k]] : row.columns[k];
      values[at] = row.values[k];
    }
  }
  return { starts, columns, values };
}

function transposed(matrix: Packed): Packed {
  const size = matrix.starts.length - 1;
  const starts = new Int32Array(size + 1);
  for (let at = 0; at < matrix.columns.length; at++) starts[matrix.columns[at] + 1]++;
  for (let t = 0; t < size; t++) starts[t + 1] += starts[t];
  const next = starts.slice();
  const columns = new Int32Array(matrix.columns.length);
  const values = new Float64Array(columns.length);
  for (let t = 0; t < size; t++) {
    for (let at = matrix.starts[t]; at < matrix.starts[t + 1]; at++) {
      const to = next[matrix.columns[at]]++;
      columns[to] = t;
      values[to] = matrix.values[at];
    }
  }
  return { starts, columns, values };
}

/** Solves a triangular system with a diagonal of ones in place, from the first row if `step` is 1, else from the last. */
function substitute({ starts, columns, values }: Packed, x: Float64Array, step: number, prime: number): void {
  for (let t = step > 0 ? 0 : x.length - 1; t >= 0 && t < x.length; t += step) {
    for (let at = starts[t], end = starts[t + 1]; at < end; ) {
      let sum = x[t];
      for (const stop = Math.min(end, at + SAFE_TERMS); at < stop; at++) sum -= values[at] * x[columns[at]];
      x[t] = reduce(sum, prime);
    }
  }
}

/** A matrix as L D U, once its rows are put in `rowOrder` and its columns in `columnOrder`. */
export class Factors {
  readonly prime: number;
  readonly rowOrder: readonly number[];
  readonly columnOrder: readonly number[];
  private readonly lower: Packed;
  private readonly inversePivots: Float64Array;
  private readonly upper: Packed;
  private readonly work: Float64Array;

  constructor(
    prime: number,
    orders: readonly (readonly number[])[],
    lower: Packed,
    inverses: Float64Array,
    upper: Packed,
  ) {
    this.prime = prime;
    [this.rowOrder, this.columnOrder] = orders;
    this.lower = lower;
    this.inversePivots = inverses;
    this.upper = upper;
    this.work = new Float64Array(inverses.length);
  }

  /** The number of products in one solve. */
  get cost(): number {
    return this.lower.columns.length + this.work.length + this.upper.columns.length;
  }

  transposed(): Factors {
    const orders = [this.columnOrder, this.rowOrder];
    return new Factors(this.prime, orders, transposed(this.upper), this.inversePivots, transposed(this.lower));
  }

  /** Writes the solution for the whole numbers in `right` to `solution`. */
  solve(right: Float64Array, solution: Float64Array): void {
    const { prime, work, rowOrder, columnOrder, inversePivots } = this;
    for (let t = 0; t < work.length; t++) work[t] = reduce(right[rowOrder[t]], prime);
    substitute(this.lower, work, 1, prime);
    for (let t = 0; t < work.length; t++) work[t] = reduce(work[t] * inversePivots[t], prime);
    substitute(this.upper, work, -1, prime);
    for (let t = 0; t < work.length; t++) solution[columnOrder[t]] = work[t];
  }
}

/** Gaussian elimination that takes singletons first, and then a shortest row of a shortest column. */
class Elimination {
  readonly rowOrder: number[] = [];
  readonly columnOrder: number[] = [];
  readonly inversePivots: number[] = [];
  /** By row: the multiples of earlier pivot rows that were taken from it. */
  readonly multipliers: ResidueRow[];
  operations = 0;
  private readonly rows: ResidueRow[];
  private readonly prime: number;
  /** By column: the rows that have had an entry in it, and how many unfinished rows have one now. */
  private readonly holders: number[][];
  private readonly counts: Int32Array;
  private readonly finished: Uint8Array;
  private readonly lonelyColumns: number[] = [];
  private readonly shortRows: number[] = [];
  private open: number[];
  /** By column: 1 plus its place in the pivot row, and the last row operation that met it. */
  private readonly places: Int32Array;
  private readonly met: Float64Array;

  constructor(rows: ResidueRow[], columnCount: number, prime: number) {
    this.rows = rows;
    this.prime = prime;
    this.multipliers = rows.map(() => ({ columns: [], values: [] }));
    this.open = Array.from({ length: columnCount }, (_, c) => c);
    this.holders = this.open.map(() => []);
    this.counts = new Int32Array(columnCount);
    this.places = new Int32Array(columnCount);
    this.met = new Float64Array(columnCount);
    this.finished = new Uint8Array(rows.length);
    for (let i = 0; i < rows.length; i++) {
      for (const c of rows[i].columns) this.counts[c] = this.holders[c].push(i);
      if (rows[i].columns.length === 1) this.shortRows.push(i);
    }
    for (const c of this.open) if (this.counts[c] === 1) this.lonelyColumns.push(c);
  }

  /** False when no entry is left. */
  step(): boolean {
    const column = this.chooseColumn();
    if (column < 0) return false;
    const { rows, prime, places } = this;
    const holders = this.holders[column].filter((i) => !this.finished[i]);
    let chosen = -1;
    for (const i of holders) {
      const shorter = chosen < 0 || rows[i].columns.length < rows[chosen].columns.length;
      if (shorter && rows[i].columns.includes(column)) chosen = i;
    }
    const source = rows[chosen];
    const inverse = invert(this.takeOut(source, column), prime);
    this.finished[chosen] = 1;
    for (let k = 0; k < source.columns.length; k++) {
      source.values[k] = reduce(source.values[k] * inverse, prime);
      places[source.columns[k]] = k + 1;
    }
    for (const i of holders) {
      const entry = this.takeOut(rows[i], column);
      if (entry === 0) continue;
      this.multipliers[i].columns.push(this.rowOrder.length);
      this.multipliers[i].values.push(reduce(entry * inverse, prime));
      if (source.columns.length > 0) this.subtract(i, entry, source);
      if (rows[i].columns.length === 1) this.shortRows.push(i);
    }
    for (const c of source.columns) {
      places[c] = 0;
      if (--this.counts[c] === 1) this.lonelyColumns.push(c);
    }
    this.counts[column] = 0;
    this.rowOrder.push(chosen);
    this.columnOrder.push(column);
    this.inversePivots.push(inverse);
    return true;
  }

  private chooseColumn(): number {
    const { counts } = this;
    for (let c = this.lonelyColumns.pop(); c !== undefined; c = this.lonelyColumns.pop()) if (counts[c] === 1) return c;
    for (let i = this.shortRows.pop(); i !== undefined; i = this.shortRows.pop()) {
      if (!this.finished[i] && this.rows[i].columns.length === 1) return this.rows[i].columns[0];
    }
    this.open = this.open.filter((c) => counts[c] > 0);
    this.operations += this.open.length;
    let chosen = -1;
    for (const c of this.open) if (chosen < 0 || counts[c] < counts[chosen]) chosen = c;
    return chosen;
  }

  /** Removes the row's entry in `column`, and returns it. */
  private takeOut({ columns, values }: ResidueRow, column: number): number {
    const k = columns.indexOf(column);
    if (k < 0) return 0;
    const entry = values[k];
    columns[k] = columns[columns.length - 1];
    values[k] = values[values.length - 1];
    columns.pop();
    values.pop();
    return entry;
  }

  private subtract(i: number, factor: number, source: ResidueRow): void {
    const { prime, places, met, counts } = this;
    const { columns, values } = this.rows[i];
    this.operations += columns.length + source.columns.length;
    const stamp = this.operations;
    let kept = 0;
    for (let k = 0; k < columns.length; k++) {
      const c = columns[k];
      const value = places[c] === 0 ? values[k] : reduce(values[k] - factor * source.values[places[c] - 1], prime);
      met[c] = stamp;
      if (value === 0) counts[c]--;
      else {
        columns[kept] = c;
        values[kept++] = value;
      }
    }
    if (kept < columns.length) columns.length = values.length = kept;
    for (let k = 0; k < source.columns.length; k++) {
      const c = source.columns[k];
      if (met[c] === stamp) continue;
      columns.push(c);
      values.push(reduce(-factor * source.values[k], prime));
      this.holders[c].push(i);
      counts[c]++;
    }
  }
}

/** The rows and columns of a largest regular part of a matrix, and its factors if that is the whole of it. */
export interface Factored {
  readonly rowOrder: readonly number[];
  readonly columnOrder: readonly number[];
  readonly factors?: Factors;
}

/** Factors a matrix of nonzero residues, which it overwrites. */
export function* factor(rows: ResidueRow[], columnCount: number, prime: number, clock: Clock): Work<Factored> {
  const elimination = new Elimination(rows, columnCount, prime);
  for (let pausedAt = 0; elimination.step(); ) {
    if (elimination.operations < pausedAt + OPERATIONS_BETWEEN_PAUSES) continue;
    pausedAt = elimination.operations;
    yield* pause(clock);
  }
  const { rowOrder, columnOrder, multipliers, inversePivots } = elimination;
  if (rowOrder.length < Math.max(rows.length, columnCount)) return { rowOrder, columnOrder };
  const steps = new Int32Array(columnCount);
  for (let t = 0; t < columnCount; t++) steps[columnOrder[t]] = t;
  const [lower, upper] = [pack(multipliers, rowOrder), pack(rows, rowOrder, steps)];
  const factors = new Factors(prime, [rowOrder, columnOrder], lower, Float64Array.from(inversePivots), upper);
  return { rowOrder, columnOrder, factors };
}
