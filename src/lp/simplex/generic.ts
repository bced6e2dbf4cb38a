import type { Arithmetic } from "../../../backends/arithmetic.ts";
import { leastProduct, type Program, type Range, type Row, type Simplex, type SimplexStatus } from "./program.ts";
import { Tableau, type TableauRow, type Term } from "./tableau.ts";

/**
 * The first basis. Both eliminate the equations. `vertex` keeps the objective's variables out of the basis and puts
 * each at its cheaper end, so dual steps follow. `equations` solves the equations for them, so primal steps follow.
 */
export type StartBasis = "vertex" | "equations";

/** After this many pivots without progress, Bland's rule chooses until there is some: it cannot cycle. */
const PATIENCE = 20;
const TOLERANCE = 2 ** -30;

/** A variable that blocks a step once the step reaches `room / rate`. */
interface Blocker<T> {
  readonly position: number;
  readonly variable: number;
  readonly room: T;
  readonly rate: T;
}

/** The tableau simplex over any backend: exact over `rational`, and with a proved bound over an enclosing one. */
export class GenericSimplex<T> implements Simplex<T, T> {
  pivots = 0;
  private readonly A: Arithmetic<T>;
  private readonly tableau: Tableau<T>;
  private readonly tolerance: T;
  private readonly atUpper = new Set<number>();
  private start: StartBasis | undefined;
  private costs: Term<T>[] = [];
  private objective: TableauRow<T>;
  /** The objective with some costs moved, so that the basis is dual feasible. It only steers. */
  private shifted: TableauRow<T> | undefined;
  /** After `infeasible`: a basic variable, signed so that it cannot rise to its range. */
  private conflict: Term<T> | undefined;
  private stale = false;
  private idlePivots = 0;

  constructor(A: Arithmetic<T>, program: Program<T>, start: StartBasis = "vertex") {
    this.A = A;
    this.start = start;
    this.tolerance = A.kind === "exact" ? A.zero : A.from(TOLERANCE);
    this.tableau = new Tableau(A, program.bounds);
    for (const row of program.rows) this.tableau.addRow(row);
    this.objective = this.tableau.express([]);
  }

  setObjective(costs: readonly T[]): void {
    this.costs = [...costs.entries()];
    this.objective = this.tableau.express(this.costs);
    this.changed();
  }

  setBounds(column: number, range: Range<T>): void {
    this.tableau.setRange(column, range);
    this.stale = true;
    this.changed();
  }

  setRowBounds(row: number, range: Range<T>): void {
    this.setBounds(this.tableau.nonbasic.length + row, range);
  }

  addRow(row: Row<T>): number {
    this.tableau.addRow(row);
    this.changed();
    return this.tableau.rows.length - 1;
  }

  solve(maxPivots = this.A.kind === "exact" ? Infinity : 100 + 20 * this.tableau.ranges.length): SimplexStatus {
    if (this.hasEmptyRange()) return "infeasible";
    this.reanchor();
    const flip = this.start !== "equations";
    if (this.start) this.eliminateEquations(this.start);
    this.start = undefined;
    if (!this.shifted && this.violations().length > 0) this.shifted = this.dualFeasibleCosts(flip);
    for (const limit = this.pivots + maxPivots; this.pivots < limit; ) {
      const status = this.shifted ? this.dualStep(this.shifted) : this.primalStep();
      if (status) return status;
    }
    return "stalled";
  }

  bound(): T | undefined {
    this.reanchor();
    const carried = this.least(this.objective);
    const anchored = { ...this.objective };
    this.tableau.anchor(anchored, this.costs);
    const fresh = this.least(anchored);
    return carried === undefined || fresh === undefined ? (carried ?? fresh) : this.A.max(carried, fresh);
  }

  provedInfeasible(): boolean {
    if (this.hasEmptyRange()) return true;
    if (!this.conflict) return false;
    const { A, tableau } = this;
    // The signed variable is at least `needed` in its range, and at most `-opposite` by its row.
    const [variable, sign] = this.conflict;
    const needed = leastProduct(A, sign, tableau.ranges[variable]);
    const form: Term<T>[] = [[variable, A.neg(sign)]];
    const row = tableau.express(form);
    tableau.anchor(row, form);
    const opposite = this.least(row);
    return needed !== undefined && opposite !== undefined && A.certainlyLess(A.neg(opposite), needed);
  }

  multipliers(): T[] {
    const { A, tableau, conflict } = this;
    const { entries } = conflict ? tableau.express([[conflict[0], A.neg(conflict[1])]]) : this.objective;
    const weights = tableau.ranges.map(() => A.zero);
    for (const [k, variable] of tableau.nonbasic.entries()) weights[variable] = entries[k];
    if (conflict) weights[conflict[0]] = conflict[1];
    return weights.slice(tableau.nonbasic.length);
  }

  point(): T[] {
    const { basic, nonbasic, ranges } = this.tableau;
    const point = ranges.map((_, variable) => this.restingValue(variable));
    for (const [i, value] of this.basicValues().entries()) point[basic[i]] = value;
    return point.slice(0, nonbasic.length);
  }

  private changed(): void {
    this.shifted = undefined;
    this.conflict = undefined;
  }

  private reanchor(): void {
    if (!this.stale) return;
    const { tableau } = this;
    for (const [i, row] of tableau.rows.entries()) tableau.anchor(row, [[tableau.basic[i], this.A.one]]);
    tableau.anchor(this.objective, this.costs);
    this.stale = false;
  }

  private hasEmptyRange(): boolean {
    return this.tableau.ranges.some(
      ({ lower, upper }) => lower !== undefined && upper !== undefined && this.A.certainlyLess(upper, lower),
    );
  }

  /** A proved lower bound on a row. A reduced cost of the wrong sign is charged at the far end of its range. */
  private least(row: TableauRow<T>): T | undefined {
    const { A, tableau } = this;
    let sum = row.remainder;
    for (const [k, variable] of tableau.nonbasic.entries()) {
      const term = tableau.leastMultiple(row.entries[k], variable);
      if (term === undefined) return undefined;
      sum = A.add(sum, term);
    }
    return tableau.lowerEnd(sum);
  }

  private restingValue(variable: number): T {
    const { lower, upper } = this.tableau.ranges[variable];
    return (this.atUpper.has(variable) ? (upper ?? lower) : (lower ?? upper)) ?? this.A.zero;
  }

  private basicValues(): T[] {
    const { A, tableau } = this;
    const resting = tableau.nonbasic.map((variable) => this.restingValue(variable));
    return tableau.rows.map(({ entries }) =>
      tableau.representative(entries.reduce((sum, entry, k) => A.add(sum, A.mul(entry, resting[k])), A.zero)),
    );
  }

  /** -1, 0 or 1, where whatever is within the tolerance counts as 0. */
  private sign(value: T): number {
    const { A, tolerance } = this;
    return A.certainlyLess(tolerance, value) ? 1 : A.certainlyLess(value, A.neg(tolerance)) ? -1 : 0;
  }

  private canMove(variable: number, direction: number): boolean {
    const end = this.tableau.ranges[variable][direction > 0 ? "upper" : "lower"];
    return direction !== 0 && (end === undefined || !this.A.certainlyEqual(end, this.restingValue(variable)));
  }

  private rest(variable: number, direction: number): void {
    if (direction > 0) this.atUpper.add(variable);
    else this.atUpper.delete(variable);
  }

  private pivot(r: number, q: number): void {
    this.tableau.pivot(r, q, this.shifted ? [this.objective, this.shifted] : [this.objective]);
    this.pivots++;
  }

  private eliminateEquations(start: StartBasis): void {
    const { A, tableau } = this;
    const isFixed = (variable: number) => !this.canMove(variable, 1) && !this.canMove(variable, -1);
    const priced = new Set(this.costs.filter(([, cost]) => this.sign(cost) !== 0).map(([j]) => j));
    for (const [r, { entries }] of tableau.rows.entries()) {
      if (!isFixed(tableau.basic[r])) continue;
      const usable = [...entries.keys()].filter((k) => this.sign(entries[k]) !== 0 && !isFixed(tableau.nonbasic[k]));
      const preferred = usable.filter((k) => priced.has(tableau.nonbasic[k]) === (start === "equations"));
      const choices = preferred.length > 0 || start === "vertex" ? preferred : usable;
      const q = best(choices, (k) => Math.abs(A.approximate(entries[k])));
      if (q !== undefined) this.pivot(r, q);
    }
  }

  private dualFeasibleCosts(flip: boolean): TableauRow<T> {
    const { A, tableau } = this;
    const entries = this.objective.entries.map((cost, k) => {
      const variable = tableau.nonbasic[k];
      const downhill = -this.sign(cost);
      if (flip && this.canMove(variable, downhill)) this.rest(variable, downhill);
      return this.canMove(variable, downhill) ? A.zero : cost;
    });
    return { entries, remainder: A.zero };
  }

  /** The rows whose variable is out of its range, with the way that it must go and how far. */
  private violations(): { r: number; direction: number; distance: number }[] {
    const { A, tableau } = this;
    return this.basicValues().flatMap((value, r) => {
      const { lower, upper } = tableau.ranges[tableau.basic[r]];
      const below = lower !== undefined && this.sign(A.sub(lower, value)) > 0;
      const above = upper !== undefined && this.sign(A.sub(value, upper)) > 0;
      const end = below ? lower : above ? upper : undefined;
      return end === undefined ? [] : [{ r, direction: below ? 1 : -1, distance: A.approximate(A.sub(end, value)) }];
    });
  }

  /** Harris's test: of the blockers within the longest step that the tolerance allows, the one with the largest rate. */
  private ratioTest(blockers: readonly Blocker<T>[]): Blocker<T> | undefined {
    const { A, tolerance } = this;
    if (blockers.length === 0) return undefined;
    const longest = blockers.map(({ room, rate }) => A.div(A.add(room, tolerance), rate)).reduce((a, b) => A.min(a, b));
    const admitted = blockers.filter(({ room, rate }) => A.possiblyLessOrEqual(A.div(room, rate), longest));
    const chosen = best(admitted, ({ variable, rate }) => this.merit(variable, A.approximate(rate)));
    this.idlePivots = chosen && this.sign(chosen.room) > 0 ? 0 : this.idlePivots + 1;
    return chosen;
  }

  private merit(variable: number, score: number): number {
    return this.idlePivots > PATIENCE ? -variable : score;
  }

  private dualStep(costs: TableauRow<T>): SimplexStatus | undefined {
    const { A, tableau } = this;
    // Steepest edge: the violation against the length of the row.
    const leaving = best(this.violations(), ({ r, distance }) => {
      const squares = tableau.rows[r].entries.reduce((sum, entry) => sum + A.approximate(entry) ** 2, 1);
      return this.merit(tableau.basic[r], distance ** 2 / squares);
    });
    if (!leaving) {
      this.shifted = undefined;
      this.idlePivots = 0;
      return undefined;
    }
    const { r, direction } = leaving;
    const blockers = tableau.rows[r].entries.flatMap((entry, position) => {
      const variable = tableau.nonbasic[position];
      const move = direction * this.sign(entry);
      const room = move > 0 ? costs.entries[position] : A.neg(costs.entries[position]);
      return this.canMove(variable, move)
        ? [{ position, variable, room: A.max(room, A.zero), rate: A.abs(entry) }]
        : [];
    });
    const entering = this.ratioTest(blockers);
    if (!entering) {
      this.conflict = [tableau.basic[r], direction > 0 ? A.one : A.neg(A.one)];
      return "infeasible";
    }
    this.rest(tableau.basic[r], -direction);
    this.pivot(r, entering.position);
    return undefined;
  }

  private primalStep(): SimplexStatus | undefined {
    const { A, tableau } = this;
    const costs = this.objective.entries;
    const improving = [...costs.keys()].filter((k) => this.canMove(tableau.nonbasic[k], -this.sign(costs[k])));
    const q = best(improving, (k) => this.merit(tableau.nonbasic[k], Math.abs(A.approximate(costs[k]))));
    if (q === undefined) return "optimal";
    const direction = -this.sign(costs[q]);
    const blocker = (position: number, variable: number, value: T, entry: T): Blocker<T>[] => {
      const move = direction * this.sign(entry);
      const end = tableau.ranges[variable][move > 0 ? "upper" : "lower"];
      if (move === 0 || end === undefined) return [];
      const room = A.max(move > 0 ? A.sub(end, value) : A.sub(value, end), A.zero);
      return [{ position, variable, room, rate: A.abs(entry) }];
    };
    const entering = tableau.nonbasic[q];
    const leaving = this.ratioTest([
      ...blocker(-1, entering, this.restingValue(entering), A.one),
      ...this.basicValues().flatMap((value, r) => blocker(r, tableau.basic[r], value, tableau.rows[r].entries[q])),
    ]);
    if (!leaving) return "unbounded";
    const r = leaving.position;
    this.rest(leaving.variable, r < 0 ? direction : direction * this.sign(tableau.rows[r].entries[q]));
    if (r >= 0) this.pivot(r, q);
    else this.pivots++;
    return undefined;
  }
}

/** The first item with the greatest score. */
export function best<Item>(items: readonly Item[], score: (item: Item) => number): Item | undefined {
  let chosen: Item | undefined;
  let record = -Infinity;
  for (const item of items) {
    const value = score(item);
    if (chosen === undefined || value > record) [chosen, record] = [item, value];
  }
  return chosen;
}
