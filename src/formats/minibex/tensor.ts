import { LIMITS, limitError } from "../../model/limits.ts";
import type { Draft, Term } from "../draft.ts";
import type { Operator } from "../infix.ts";

/** A scalar is 1 by 1, and only an array of matrices has several layers. */
export interface Shape {
  readonly layers: number;
  readonly rows: number;
  readonly columns: number;
}

/** The value of a Minibex expression: its entries, row by row. */
export interface Tensor extends Shape {
  readonly cells: readonly Term[];
}

export function scalar(term: Term): Tensor {
  return { layers: 1, rows: 1, columns: 1, cells: [term] };
}

export function sizeOf({ layers, rows, columns }: Shape): number {
  return layers * rows * columns;
}

export function sameShape(a: Shape, b: Shape): boolean {
  return a.layers === b.layers && a.rows === b.rows && a.columns === b.columns;
}

export function describeShape({ layers, rows, columns }: Shape): string {
  if (layers > 1) return `an array of ${layers} matrices, each ${rows} by ${columns}`;
  if (columns === 1) return rows === 1 ? "a scalar" : `a column of ${rows}`;
  return rows === 1 ? `a row of ${columns}` : `a ${rows} by ${columns} matrix`;
}

/** The name of entry `k`, as a file writes it: `x`, `x(3)` or `M(1,2)`. */
export function entryName(name: string, { layers, rows, columns }: Shape, k: number): string {
  const place = [Math.floor(k / (rows * columns)) + 1, (Math.floor(k / columns) % rows) + 1, (k % columns) + 1];
  if (layers > 1) return `${name}(${place})`;
  return rows > 1 && columns > 1 ? `${name}(${place.slice(1)})` : `${name}(${k + 1})`;
}

/** The operations of vectors and matrices, written out entry by entry. Each is charged to one budget. */
export class TensorAlgebra {
  private work = 0;

  constructor(
    private readonly draft: Draft,
    private readonly tokensRead: () => number,
  ) {}

  /** A short file can ask for any amount of work, through loops, calls or large products. */
  charge(amount: number, at: number): void {
    this.work += amount;
    if (this.work + this.tokensRead() > LIMITS.unrolled) throw limitError("unrolled", this.draft.locate(at));
  }

  build(shape: Shape, at: number, entry: (k: number) => Term): Tensor {
    const { layers, rows, columns } = shape;
    const size = sizeOf(shape);
    this.charge(size - 1, at);
    const cells: Term[] = [];
    for (let k = 0; k < size; k++) cells.push(entry(k));
    return { layers, rows, columns, cells };
  }

  only(value: Tensor, at: number): Term {
    if (value.cells.length > 1) this.draft.fail("value", `expected a scalar, found ${describeShape(value)}`, at);
    return value.cells[0];
  }

  combine(operator: Operator, a: Tensor, b: Tensor, at: number): Tensor {
    const { draft } = this;
    const entry = (i: number, j: number): Term => draft.combine(operator, a.cells[i], b.cells[j], at);
    if (a.cells.length === 1 && b.cells.length === 1) return scalar(entry(0, 0));
    if ((operator === "+" || operator === "-") && sameShape(a, b)) return this.build(a, at, (k) => entry(k, k));
    if (operator === "*" && a.cells.length === 1) return this.build(b, at, (k) => entry(0, k));
    if ((operator === "*" || operator === "/") && b.cells.length === 1) return this.build(a, at, (k) => entry(k, 0));
    if (operator !== "*" || a.columns !== b.rows || a.layers > 1 || b.layers > 1) {
      const advice = operator === "*" && sameShape(a, b) && a.columns === 1 ? "; write u'*v for the dot product" : "";
      draft.fail("value", `"${operator}" cannot join ${describeShape(a)} and ${describeShape(b)}${advice}`, at);
    }
    this.charge(2 * a.rows * a.columns * b.columns, at);
    return this.build({ layers: 1, rows: a.rows, columns: b.columns }, at, (k) => {
      const [first, column] = [Math.floor(k / b.columns) * a.columns, k % b.columns];
      let sum = entry(first, column);
      for (let j = 1; j < a.columns; j++) sum = draft.combine("+", sum, entry(first + j, j * b.columns + column), at);
      return sum;
    });
  }

  transpose(value: Tensor, at: number): Tensor {
    const { layers, rows, columns, cells } = value;
    if (layers > 1) this.draft.fail("value", `${describeShape(value)} has no transpose`, at);
    const entry = (k: number): Term => cells[(k % rows) * columns + Math.floor(k / rows)];
    return this.build({ layers, rows: columns, columns: rows }, at, entry);
  }

  /** `(a; b)`: the parts one above the other. */
  stack(parts: readonly Tensor[], at: number): Tensor {
    const { columns } = parts[0];
    if (parts.some((part) => part.columns !== columns || part.layers > 1)) {
      this.draft.fail("value", "the parts of this vector or matrix do not have matching sizes", at);
    }
    const rows = parts.reduce((sum, part) => sum + part.rows, 0);
    this.charge(rows * columns, at);
    return { layers: 1, rows, columns, cells: parts.flatMap((part) => part.cells) };
  }

  /** `(a, b)`: the parts side by side. */
  adjoin(parts: readonly Tensor[], at: number): Tensor {
    const transposed = parts.map((part) => this.transpose(part, at));
    return this.transpose(this.stack(transposed, at), at);
  }

  /** The entries in these ranges, which count from `base` and hold both ends. A missing range is the whole axis. */
  select(value: Tensor, ranges: readonly (readonly [number, number] | undefined)[], base: number, at: number): Tensor {
    const extents = [value.layers, value.rows, value.columns];
    const firstAxis = value.layers > 1 ? 0 : value.rows === 1 && ranges.length === 1 ? 2 : 1;
    if (firstAxis + ranges.length > 3) this.draft.fail("value", `too many indices for ${describeShape(value)}`, at);
    const [layer, row, column] = extents.map((extent, axis) => {
      const [first, last] = ranges[axis - firstAxis] ?? [base, extent - 1 + base];
      if (first < base || last >= extent + base || first > last) {
        const index = first === last ? first : `${first}:${last}`;
        const range = `${base} to ${extent - 1 + base}`;
        this.draft.fail("value", `the index ${index} is outside ${describeShape(value)}: it runs from ${range}`, at);
      }
      return { start: first - base, count: last - first + 1 };
    });
    return this.build({ layers: layer.count, rows: row.count, columns: column.count }, at, (k) => {
      const l = layer.start + Math.floor(k / (row.count * column.count));
      const r = row.start + (Math.floor(k / column.count) % row.count);
      return value.cells[(l * value.rows + r) * value.columns + column.start + (k % column.count)];
    });
  }
}
