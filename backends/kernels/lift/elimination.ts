import { Entries, invert, reduce } from "./residues";

class Row {
  columns: i32[] = [];
  values: f64[] = [];
  finished: bool = false;

  /** Removes the entry in `column`, and returns it. */
  takeOut(column: i32): f64 {
    const k = this.columns.indexOf(column);
    if (k < 0) return 0;
    const entry = this.values[k];
    this.columns[k] = this.columns[this.columns.length - 1];
    this.values[k] = this.values[this.values.length - 1];
    this.columns.pop();
    this.values.pop();
    return entry;
  }
}

/** Gaussian elimination to L D U that takes singletons first, and then a shortest row of a shortest column. */
export class Elimination {
  rowOrder: i32[] = [];
  columnOrder: i32[] = [];
  inversePivots: f64[] = [];
  /** L by original row and by step, and U by step and by original column, both without their diagonals of ones. */
  lower: Entries = new Entries();
  upper: Entries = new Entries();
  operations: f64 = 0;
  private rows: Row[] = [];
  /** By column: the rows that have had an entry in it. */
  private holders: i32[][] = [];
  private lonelyColumns: i32[] = [];
  private shortRows: i32[] = [];
  private open: i32[] = [];
  /** By column: how many unfinished rows have an entry, the entry of the pivot row, and the last operation that met it. */
  private counts: StaticArray<i32>;
  private pivotRow: StaticArray<f64>;
  private met: StaticArray<f64>;

  constructor(rowCount: i32, columnCount: i32) {
    this.counts = new StaticArray<i32>(columnCount);
    this.pivotRow = new StaticArray<f64>(columnCount);
    this.met = new StaticArray<f64>(columnCount);
    for (let i = 0; i < rowCount; i++) {
      this.rows.push(new Row());
      this.shortRows.push(i);
    }
    for (let c = 0; c < columnCount; c++) {
      this.holders.push([]);
      this.open.push(c);
      this.lonelyColumns.push(c);
    }
  }

  add(i: i32, column: i32, residue: f64): void {
    this.rows[i].columns.push(column);
    this.rows[i].values.push(residue);
    this.holders[column].push(i);
    this.counts[column] += 1;
  }

  /** False when no entry is left. */
  step(): bool {
    const column = this.chooseColumn();
    if (column < 0) return false;
    const holders = this.holders[column];
    const chosen = this.chooseRow(column);
    const source = this.rows[chosen];
    const inverse = invert(source.takeOut(column));
    const step = this.rowOrder.length;
    source.finished = true;
    for (let k = 0; k < source.columns.length; k++) {
      const entry = reduce(source.values[k] * inverse);
      this.pivotRow[source.columns[k]] = entry;
      this.upper.add(step, source.columns[k], entry);
    }
    for (let at = 0; at < holders.length; at++) {
      const row = this.rows[holders[at]];
      const entry = row.finished ? 0 : row.takeOut(column);
      if (entry === 0) continue;
      this.lower.add(holders[at], step, reduce(entry * inverse));
      if (source.columns.length > 0) this.subtract(holders[at], entry, source.columns);
      if (row.columns.length === 1) this.shortRows.push(holders[at]);
    }
    for (let k = 0; k < source.columns.length; k++) {
      const c = source.columns[k];
      this.pivotRow[c] = 0;
      this.counts[c] -= 1;
      if (this.counts[c] === 1) this.lonelyColumns.push(c);
    }
    this.counts[column] = 0;
    this.rowOrder.push(chosen);
    this.columnOrder.push(column);
    this.inversePivots.push(inverse);
    return true;
  }

  private chooseColumn(): i32 {
    const counts = this.counts;
    while (this.lonelyColumns.length > 0) {
      const c = this.lonelyColumns.pop();
      if (counts[c] === 1) return c;
    }
    while (this.shortRows.length > 0) {
      const row = this.rows[this.shortRows.pop()];
      if (!row.finished && row.columns.length === 1) return row.columns[0];
    }
    const open = this.open;
    let chosen = -1;
    let kept = 0;
    for (let k = 0; k < open.length; k++) {
      const c = open[k];
      if (counts[c] === 0) continue;
      open[kept++] = c;
      if (chosen < 0 || counts[c] < counts[chosen]) chosen = c;
    }
    open.length = kept;
    this.operations += kept;
    return chosen;
  }

  private chooseRow(column: i32): i32 {
    const holders = this.holders[column];
    let chosen = -1;
    let shortest = i32.MAX_VALUE;
    for (let at = 0; at < holders.length; at++) {
      const row = this.rows[holders[at]];
      if (row.finished || row.columns.length >= shortest || !row.columns.includes(column)) continue;
      chosen = holders[at];
      shortest = row.columns.length;
    }
    return chosen;
  }

  /** Takes `factor` times the pivot row, which has entries in `touched`, from row i. */
  private subtract(i: i32, factor: f64, touched: i32[]): void {
    const columns = this.rows[i].columns;
    const values = this.rows[i].values;
    const pivotRow = this.pivotRow;
    const met = this.met;
    this.operations += columns.length + touched.length;
    const stamp = this.operations;
    let kept = 0;
    for (let k = 0, length = columns.length; k < length; k++) {
      const c = columns[k];
      const value = reduce(values[k] - factor * pivotRow[c]);
      met[c] = stamp;
      if (value === 0) this.counts[c] -= 1;
      else {
        columns[kept] = c;
        values[kept++] = value;
      }
    }
    columns.length = kept;
    values.length = kept;
    for (let k = 0; k < touched.length; k++) {
      if (met[touched[k]] !== stamp) this.add(i, touched[k], reduce(-factor * pivotRow[touched[k]]));
    }
  }
}
