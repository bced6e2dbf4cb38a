import type { PivotKernel } from "../../../backends/kernels/pivot.ts";
import { addDown, addUp, mulDown, mulUp } from "../../../backends/rounding.ts";
import { finish } from "../../model/work.ts";
import { slackBasis } from "../basis.ts";
import { FloatTableau } from "./float.ts";
import type { Program, Range, Row, Simplex, SimplexStatus } from "./program.ts";

/** A double, or an interval that holds the true number. */
export type Datum = number | { readonly lo: number; readonly hi: number };

const low = (x: Datum | undefined): number => (typeof x === "number" ? x : (x?.lo ?? -Infinity));
const high = (x: Datum | undefined): number => (typeof x === "number" ? x : (x?.hi ?? Infinity));

/** At most the product of any point of [a, b] and any of [c, d]. */
function leastOfProduct(a: number, b: number, c: number, d: number): number {
  if (a >= 0) return mulDown(c >= 0 ? a : b, c);
  if (b <= 0) return mulDown(d >= 0 ? a : b, d);
  return Math.min(mulDown(a, d), mulDown(b, c));
}

/** A power of two that brings the largest of `data` near 1. */
function scaleOf(data: readonly Datum[]): number {
  let largest = 0;
  for (const x of data) largest = Math.max(largest, -low(x), high(x));
  let scale = 1;
  while (largest * scale > 2 && scale > 1e-100) scale /= 2;
  while (largest * scale < 0.5 && largest > 0 && scale < 1e100) scale *= 2;
  return scale;
}

/** Writes a centre of each of `scale * data` from `target[start]` on. Returns a bound on the sum of the radii. */
function centre(data: readonly Datum[], scale: number, target: Float64Array, start: number): number {
  let radii = 0;
  for (let k = 0; k < data.length; k++) {
    const lo = low(data[k]) * scale;
    const hi = high(data[k]) * scale;
    const middle = lo === hi ? lo : lo / 2 + hi / 2;
    target[start + k] = Number.isFinite(middle) ? middle : 0;
    if (lo !== hi || !Number.isFinite(middle)) radii = addUp(radii, addUp(hi, -lo));
  }
  // Scaling by a power of two is exact but for underflow, and the constant is above all such losses.
  return addUp(radii, 1e-290);
}

/**
 * The fast twin of `GenericSimplex` over intervals: doubles in the SIMD kernel, with one proved radius for each row.
 * Making one takes a WebAssembly instance, so keep it and `load` each new program into it.
 */
export class FastSimplex implements Simplex<Datum, number> {
  private readonly tableau: FloatTableau;
  private bounds: Range<Datum>[] = [];
  private rows: Row<Datum>[] = [];
  private costs: readonly Datum[] = [];
  /** The kernel's row i is `rowScales[i]` times the true one. */
  private rowScales: number[] = [];
  private costScale = 1;
  /** What has to happen before the kernel holds the program. */
  private pending: "cold" | "warm" | undefined;
  private status: SimplexStatus = "stalled";

  constructor(program: Program<Datum> = { bounds: [], rows: [] }, kernel?: PivotKernel) {
    this.tableau = new FloatTableau(kernel);
    this.load(program);
  }

  get pivots(): number {
    return this.tableau.pivots;
  }

  /** Replaces the program, and sets the objective to 0. With `warm` it starts from the last basis, if that fits. */
  load(program: Program<Datum>, warm = false): void {
    const fits = program.bounds.length === this.bounds.length && program.rows.length >= this.rows.length;
    this.pending = warm && fits && this.pending !== "cold" ? "warm" : "cold";
    this.bounds = [...program.bounds];
    this.rows = [...program.rows];
    this.costs = [];
    this.status = "stalled";
  }

  setObjective(costs: readonly Datum[]): void {
    this.costs = [...costs];
    this.status = "stalled";
    if (!this.pending) this.writeCosts();
  }

  setBounds(column: number, range: Range<Datum>): void {
    this.bounds[column] = range;
    if (!this.pending) this.writeRange(column, range, 1);
  }

  setRowBounds(row: number, { lower, upper }: Range<Datum>): void {
    this.rows[row] = { ...this.rows[row], lower, upper };
    if (!this.pending) this.writeRange(this.bounds.length + row, this.rows[row], this.rowScales[row]);
  }

  addRow(row: Row<Datum>): number {
    this.pending ??= "warm";
    this.status = "stalled";
    return this.rows.push(row) - 1;
  }

  solve(maxPivots = 100 + 20 * (this.bounds.length + this.rows.length)): SimplexStatus {
    this.prepare();
    if (this.hasEmptyRange()) {
      this.status = "stalled";
      return "infeasible";
    }
    this.status = finish(this.tableau.optimize(maxPivots));
    return this.status;
  }

  bound(): number | undefined {
    this.prepare();
    const bounds = [this.anchoredBound(this.weights(false), this.costs), this.carriedBound()].filter(Number.isFinite);
    return bounds.length > 0 ? Math.max(...bounds) : undefined;
  }

  provedInfeasible(): boolean {
    return this.hasEmptyRange() || (this.status === "infeasible" && this.anchoredBound(this.weights(true), []) > 0);
  }

  multipliers(): number[] {
    this.prepare();
    return this.weights(this.status === "infeasible");
  }

  point(): number[] {
    this.prepare();
    return Array.from(this.tableau.values().subarray(0, this.bounds.length));
  }

  private hasEmptyRange(): boolean {
    const isEmpty = ({ lower, upper }: Range<Datum>) => low(lower) > high(upper);
    return this.bounds.some(isEmpty) || this.rows.some(isEmpty);
  }

  private prepare(): void {
    if (!this.pending) return;
    const { bounds, rows, tableau } = this;
    const starts = new Int32Array(rows.length + 1);
    for (const [i, row] of rows.entries()) starts[i + 1] = starts[i] + row.columns.length;
    const columns = new Int32Array(starts[rows.length]);
    const coefficients = new Float64Array(columns.length);
    this.rowScales = rows.map((row) => scaleOf(row.coefficients));
    const lastRow = new Int32Array(bounds.length);
    const uncertainty = rows.map((row, i) => {
      for (const j of row.columns) {
        if (!(lastRow[j] <= i)) throw new Error(`row ${i} has the column ${j} twice, or there is no such column`);
        lastRow[j] = i + 1;
      }
      columns.set(row.columns, starts[i]);
      return centre(row.coefficients, this.rowScales[i], coefficients, starts[i]);
    });
    const basis = slackBasis(bounds.length, rows.length);
    if (this.pending === "warm") basis.set(tableau.arrays.status);
    const unset = new Float64Array(0);
    const program = { columnCount: bounds.length, starts, columns, coefficients };
    tableau.load({ ...program, cost: unset, lower: unset, upper: unset }, basis, uncertainty);
    for (const [j, range] of bounds.entries()) this.writeRange(j, range, 1);
    for (const [i, row] of rows.entries()) this.writeRange(bounds.length + i, row, this.rowScales[i]);
    this.writeCosts();
    this.pending = undefined;
  }

  private writeRange(variable: number, range: Range<Datum>, scale: number): void {
    const { lower, upper } = this.tableau.arrays;
    lower[variable] = mulDown(scale, low(range.lower));
    upper[variable] = mulUp(scale, high(range.upper));
  }

  private writeCosts(): void {
    const { cost, uncertainty } = this.tableau.arrays;
    this.costScale = scaleOf(this.costs);
    uncertainty[this.rows.length] = centre(this.costs, this.costScale, cost.fill(0), 0);
    this.tableau.kernel.priceOut();
  }

  /** Multipliers for the true rows. One that is not finite, or whose side the row lacks, is 0. */
  private weights(farkas: boolean): number[] {
    const scaled = this.tableau.multipliers(farkas);
    return this.rows.map((row, i) => {
      const weight = (scaled[i] * this.rowScales[i]) / (farkas ? 1 : this.costScale);
      return Number.isFinite(weight * (weight > 0 ? low(row.lower) : high(row.upper))) ? weight : 0;
    });
  }

  /** `boundFromMultipliers` in outward-rounded doubles. */
  private anchoredBound(weights: readonly number[], costs: readonly Datum[]): number {
    const lows = this.bounds.map((_, j) => low(costs[j] ?? 0));
    const highs = this.bounds.map((_, j) => high(costs[j] ?? 0));
    let sum = 0;
    for (let i = 0; i < weights.length; i++) {
      const weight = weights[i];
      if (weight === 0) continue;
      const { columns, coefficients, lower, upper } = this.rows[i];
      sum = addDown(sum, mulDown(weight, weight > 0 ? low(lower) : high(upper)));
      for (let k = 0; k < columns.length; k++) {
        const j = columns[k];
        const entry = coefficients[k];
        lows[j] = addDown(lows[j], mulDown(-weight, weight > 0 ? high(entry) : low(entry)));
        highs[j] = addUp(highs[j], mulUp(-weight, weight > 0 ? low(entry) : high(entry)));
      }
    }
    for (let j = 0; j < lows.length; j++) {
      const { lower, upper } = this.bounds[j];
      sum = addDown(sum, leastOfProduct(lows[j], highs[j], low(lower), high(upper)));
    }
    return sum;
  }

  /** The bound from the objective's row and its interval right-hand side: the radius times the length of all variables. */
  private carriedBound(): number {
    const { lower, upper, nonbasic, radius, starts, columns, coefficients, uncertainty } = this.tableau.arrays;
    const columnCount = this.bounds.length;
    if (!(radius[this.rows.length] < Infinity)) return -Infinity;
    let reach = 0;
    for (let j = 0; j < columnCount; j++) reach = Math.max(reach, -lower[j], upper[j]);
    // An activity is at most its row's 1-norm times `reach`, and the 1-norm of all variables is above their 2-norm.
    let norms = columnCount;
    for (let at = 0; at < columns.length; at++) norms += Math.abs(coefficients[at]);
    for (let i = 0; i < starts.length - 1; i++) norms += uncertainty[i];
    // Fewer than 2^30 positive terms were added, so the sum is short by less than this factor.
    let sum = -mulUp(radius[this.rows.length], mulUp(norms * 1.001, reach));
    const entries = this.tableau.row(this.rows.length);
    for (let k = 0; k < columnCount; k++) {
      sum = addDown(sum, leastOfProduct(entries[k], entries[k], lower[nonbasic[k]], upper[nonbasic[k]]));
    }
    return mulDown(sum, 1 / this.costScale);
  }
}
