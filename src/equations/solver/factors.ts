import { eliminator, type RowUpdate, SHORTEST_KERNEL_ROW } from "../../../backends/kernels/eliminate.ts";
import type { Work } from "../../model/work.ts";
import { largest } from "../terms/points.ts";
import type { Rows } from "./rows.ts";

export interface Pivoting {
  /** The size that each unknown is expected to have. */
  readonly scales?: Float64Array;
  /** The ends of the diagonal blocks, if the rows can be ordered into a block lower triangular matrix. */
  readonly blockEnds?: readonly number[];
}

const PANEL = 16;

let kernel: ReturnType<typeof eliminator> | undefined;

/** The update by the first `count` pivot rows. */
function updateBy(pivots: readonly Float64Array[], count: number): RowUpdate {
  return (row, at, rest) => {
    for (let k = 0; k < count; k++) {
      const multiplier = row[at + k];
      const pivot = pivots[k];
      for (let j = 0; multiplier !== 0 && j < pivot.length; j++) row[rest + j] -= multiplier * pivot[j];
    }
  };
}

/** The sum of `row[j - origin] x[j]` for j from `from` up to `to`, in two chains so that the additions overlap. */
function dot(row: Float64Array, origin: number, x: Float64Array, from: number, to: number): number {
  let even = 0;
  let odd = 0;
  let j = from;
  for (; j + 1 < to; j += 2) {
    even += row[j - origin] * x[j];
    odd += row[j + 1 - origin] * x[j + 1];
  }
  return even + odd + (j < to ? row[j - origin] * x[j] : 0);
}

/** The LU factors of a square matrix, with partial pivoting after scaling. They overwrite it. */
export class Factors {
  /** 0 for a singular matrix, NaN for one with an entry that is not finite. The rows were scaled to size 1. */
  smallestPivot = Infinity;
  private readonly rows: Rows;
  private readonly blockEnds: readonly number[];
  private readonly scales?: Float64Array;
  private readonly rowScales: Float64Array;
  private readonly order: number[] = [];

  private constructor(rows: Rows, blockEnds: readonly number[], scales?: Float64Array) {
    this.blockEnds = blockEnds;
    this.rows = rows;
    this.scales = scales;
    this.rowScales = new Float64Array(rows.count);
    for (let i = 0; i < rows.count; i++) {
      const run = rows.run(i);
      for (let j = 0, first = rows.first[i]; scales && j < run.length; j++) run[j] *= scales[first + j];
      const size = largest(run);
      if (!(size < Infinity)) this.smallestPivot = Number.NaN;
      const scale = size > 0 ? 1 / size : 1;
      for (let j = 0; j < run.length; j++) run[j] *= scale;
      this.rowScales[i] = scale;
    }
  }

  static *of(rows: Rows, { scales, blockEnds = [rows.count] }: Pivoting = {}): Work<Factors> {
    const factors = new Factors(rows, blockEnds, scales);
    const byEnd = Array.from(rows.end.keys()).sort((a, b) => rows.end[a] - rows.end[b]);
    let [from, effort] = [0, 0];
    for (const blockEnd of blockEnds) {
      const waiting = byEnd.slice(from, blockEnd).sort((a, b) => rows.first[b] - rows.first[a]);
      const active: number[] = [];
      while (from < blockEnd && factors.smallestPivot > 0) {
        const to = Math.min(from + PANEL, blockEnd);
        while (waiting.length > 0 && rows.first[waiting[waiting.length - 1]] < to) active.push(waiting.pop() as number);
        effort += factors.eliminate(active, from, to);
        from = to;
        if (effort > 2e7) {
          effort = 0;
          yield {};
        }
      }
    }
    return factors;
  }

  /** Eliminates the columns from `from` up to `to`, takes their pivot rows out of `active`, and returns its effort. */
  private eliminate(active: number[], from: number, to: number): number {
    const { rows } = this;
    const { data, origin, end } = rows;
    for (const i of active) rows.reserve(i, from, to);
    const chosen: number[] = [];
    for (let k = from; k < to; k++) {
      let best = -1;
      let size = 0;
      for (let n = 0; n < active.length; n++) {
        const i = active[n];
        const candidate = Math.abs(data[i][k - origin[i]]);
        if (candidate > size) {
          best = n;
          size = candidate;
        }
      }
      this.smallestPivot = Math.min(this.smallestPivot, size);
      if (best < 0) return 0;
      const [p] = active.splice(best, 1);
      chosen.push(p);
      const [pivotRow, at] = [data[p], k - origin[p]];
      for (const i of active) {
        const row = data[i];
        const here = k - origin[i];
        if (row[here] === 0) continue;
        const multiplier = row[here] / pivotRow[at];
        row[here] = multiplier;
        for (let j = 1; j < to - k; j++) row[here + j] -= multiplier * pivotRow[at + j];
      }
    }
    this.order.push(...chosen);
    const reach = Math.max(...chosen.map((p) => end[p]));
    const pivots = chosen.map((p) => rows.reserve(p, from, reach).subarray(to - origin[p], reach - origin[p]));
    chosen.forEach((p, n) => {
      updateBy(pivots, n)(data[p], from - origin[p], to - origin[p]);
    });
    const long = reach - to >= SHORTEST_KERNEL_ROW;
    if (long) kernel ??= eliminator();
    const update = long && kernel ? kernel(pivots) : updateBy(pivots, pivots.length);
    for (let n = 0; n < active.length && reach > to; n++) {
      const i = active[n];
      update(rows.reserve(i, from, reach), from - origin[i], to - origin[i]);
    }
    return active.length * (reach - from) * PANEL;
  }

  /** The solution for a right side. The matrix must be regular. */
  solve(right: Float64Array): Float64Array {
    const { order, rowScales, scales } = this;
    const { data, origin, first, end, count } = this.rows;
    const x = new Float64Array(count);
    let from = 0;
    // To the left of its diagonal block a row is as it was, and meets the finished part of the solution.
    for (const to of this.blockEnds) {
      for (let k = from; k < to; k++) {
        const p = order[k];
        x[k] = right[p] * rowScales[p] - dot(data[p], origin[p], x, first[p], k);
      }
      for (let k = to - 1; k >= from; k--) {
        const p = order[k];
        x[k] = (x[k] - dot(data[p], origin[p], x, k + 1, end[p])) / data[p][k - origin[p]];
      }
      from = to;
    }
    for (let k = 0; scales && k < count; k++) x[k] *= scales[k];
    return x;
  }
}
