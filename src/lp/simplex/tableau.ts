import type { Arithmetic, Enclosing } from "../../../backends/arithmetic.ts";
import { leastProduct, type Range, type Row } from "./program.ts";

/** A linear form that equals the sum of `entries[k]` times the k-th nonbasic variable, plus a number in `remainder`. */
export interface TableauRow<T> {
  readonly entries: T[];
  remainder: T;
}

/** A variable's index and its coefficient. */
export type Term<T> = readonly [variable: number, coefficient: T];

/**
 * The tableau of Fuenfzig, Michelucci and Foufou. Variables are numbered with the columns first and then the rows'
 * activities. In an enclosing backend each entry is one point, and what that leaves out, times the variable's domain,
 * goes to the row's interval right-hand side. So every row holds at every feasible point.
 */
export class Tableau<T> {
  /** `rows[i]` expresses the variable `basic[i]`. */
  readonly rows: TableauRow<T>[] = [];
  readonly basic: number[] = [];
  readonly nonbasic: number[];
  readonly constraints: Row<T>[] = [];
  /** The range of each variable, rounded outwards to points. */
  readonly ranges: Range<T>[];
  private readonly A: Arithmetic<T>;
  private readonly sets: Enclosing<T> | undefined;
  private domains: T[] = [];

  constructor(A: Arithmetic<T>, bounds: readonly Range<T>[]) {
    this.A = A;
    this.sets = A.kind === "enclosing" ? (A as Enclosing<T>) : undefined;
    this.nonbasic = bounds.map((_, j) => j);
    this.ranges = bounds.map((range) => this.outwards(range));
  }

  /** One point of `value`. */
  representative(value: T): T {
    return this.sets ? this.sets.midpoint(value) : value;
  }

  /** One point that is at most every point of `value`, if there is one. */
  lowerEnd(value: T | undefined): T | undefined {
    if (value === undefined || !this.sets) return value;
    const end = this.sets.lower(value);
    return this.sets.isEmpty(end) ? undefined : end;
  }

  /** A value whose lower end is at most `factor` times the variable, at every feasible point. */
  leastMultiple(factor: T, variable: number): T | undefined {
    const { A, sets } = this;
    return sets ? A.mul(factor, this.domain(sets, variable)) : leastProduct(A, factor, this.ranges[variable]);
  }

  /** Remainders that were collected on the old range are void until their rows are anchored again. */
  setRange(variable: number, range: Range<T>): void {
    this.ranges[variable] = this.outwards(range);
    this.domains = [];
  }

  addRow(row: Row<T>): void {
    const expressed = this.express(row.columns.map((j, k) => [j, row.coefficients[k]]));
    this.constraints.push(row);
    this.basic.push(this.ranges.push(this.outwards(row)) - 1);
    this.rows.push(expressed);
  }

  /** A linear form in terms of the nonbasic variables. */
  express(form: readonly Term<T>[]): TableauRow<T> {
    const { A } = this;
    const row = { entries: this.nonbasic.map(() => A.zero), remainder: A.zero };
    for (const [variable, coefficient] of form) {
      if (A.certainlyEqual(coefficient, A.zero)) continue;
      const k = this.nonbasic.indexOf(variable);
      if (k >= 0) this.store(row, k, A.add(row.entries[k], coefficient));
      else this.addMultiple(row, coefficient, this.rows[this.basic.indexOf(variable)]);
    }
    return row;
  }

  /** Exchanges `basic[r]` with `nonbasic[q]` in every row, and in `others`. The entry there must not be 0. */
  pivot(r: number, q: number, others: readonly TableauRow<T>[]): void {
    const { A, basic, nonbasic } = this;
    const source = this.rows[r];
    const pivot = source.entries[q];
    [basic[r], nonbasic[q]] = [nonbasic[q], basic[r]];
    source.remainder = A.neg(A.div(source.remainder, pivot));
    for (const [k, entry] of source.entries.entries()) {
      this.store(source, k, A.div(k === q ? A.one : A.neg(entry), pivot));
    }
    for (const row of [...this.rows, ...others]) {
      const factor = row.entries[q];
      if (row === source || A.certainlyEqual(factor, A.zero)) continue;
      row.entries[q] = A.zero;
      this.addMultiple(row, factor, source);
    }
  }

  /**
   * Replaces the remainder of `row`, which expresses `form`, by a fresh one. The difference between the form and the
   * entries is written out in the original columns, where it all but cancels, and is then bounded on their domains.
   */
  anchor(row: TableauRow<T>, form: readonly Term<T>[]): void {
    const { A } = this;
    if (!this.sets) return;
    const columnCount = this.nonbasic.length;
    const residual = this.nonbasic.map(() => A.zero);
    const entries = this.nonbasic.map((variable, k): Term<T> => [variable, A.neg(row.entries[k])]);
    for (const [variable, weight] of [...form, ...entries]) {
      if (variable < columnCount) residual[variable] = A.add(residual[variable], weight);
      else {
        const { columns, coefficients } = this.constraints[variable - columnCount];
        for (const [k, j] of columns.entries()) residual[j] = A.add(residual[j], A.mul(weight, coefficients[k]));
      }
    }
    row.remainder = A.zero;
    for (const [j, error] of residual.entries()) this.charge(row, error, j);
  }

  private addMultiple(row: TableauRow<T>, factor: T, source: TableauRow<T>): void {
    const { A } = this;
    row.remainder = A.add(row.remainder, A.mul(factor, source.remainder));
    for (const [k, entry] of source.entries.entries()) {
      if (!A.certainlyEqual(entry, A.zero)) this.store(row, k, A.add(row.entries[k], A.mul(factor, entry)));
    }
  }

  private store(row: TableauRow<T>, k: number, value: T): void {
    row.entries[k] = this.representative(value);
    if (this.sets) this.charge(row, this.A.sub(value, row.entries[k]), this.nonbasic[k]);
  }

  private charge(row: TableauRow<T>, error: T, variable: number): void {
    const { A, sets } = this;
    if (!sets || A.certainlyEqual(error, A.zero)) return;
    row.remainder = A.add(row.remainder, A.mul(error, this.domain(sets, variable)));
  }

  /** A set that holds the variable at every feasible point. An activity is bounded by its columns too. */
  private domain(sets: Enclosing<T>, variable: number): T {
    if (this.domains[variable] !== undefined) return this.domains[variable];
    const { lower, upper } = this.ranges[variable];
    let domain = lower === undefined ? sets.whole : sets.atLeast(lower);
    if (upper !== undefined) domain = sets.intersect(domain, sets.atMost(upper));
    const row = this.constraints[variable - this.nonbasic.length];
    if (row) {
      const terms = row.columns.map((j, k) => sets.mul(row.coefficients[k], this.domain(sets, j)));
      const reach = terms.reduce((sum, term) => sets.add(sum, term), sets.zero);
      if (sets.possiblyEqual(domain, reach)) domain = sets.intersect(domain, reach);
    }
    // If it is empty nothing is feasible, and any set will do.
    this.domains[variable] = sets.isEmpty(domain) ? sets.zero : domain;
    return this.domains[variable];
  }

  private outwards({ lower, upper }: Range<T>): Range<T> {
    const opposite = upper === undefined ? undefined : this.lowerEnd(this.A.neg(upper));
    return { lower: this.lowerEnd(lower), upper: opposite === undefined ? undefined : this.A.neg(opposite) };
  }
}
