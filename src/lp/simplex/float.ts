import { allocate, type PivotArrays, type PivotKernel, pivotKernel } from "../../../backends/kernels/pivot.ts";
import { finish, type Work } from "../../model/work.ts";
import { BASIC, type Basis, type FloatProgram } from "../basis.ts";
import type { SimplexStatus } from "./program.ts";

const DONE = 0;
const PAUSED = 2;

/** A tableau that has drifted this far from the original rows is built again. */
const DRIFT = 3e-7;
const STEPS_BETWEEN_CHECKS = 100;
const CELLS_BETWEEN_PAUSES = 2e7;
const MAX_ROUNDS = 12;

/** The bounded dual and primal simplex on the pivot kernel. What it finds is a hint; only its radii are proved. */
export class FloatTableau {
  readonly kernel: PivotKernel;
  /** Bounds may be changed here between solves, and so may costs, if `kernel.priceOut` follows. */
  arrays!: PivotArrays;
  columnCount = 0;
  rowCount = 0;
  private installedAt = 0;

  constructor(kernel: PivotKernel = pivotKernel()) {
    this.kernel = kernel;
  }

  get pivots(): number {
    return this.kernel.steps.value;
  }

  /** `uncertainty` bounds the 2-norm of what each row, and then the objective, may differ by from the true one. */
  load(program: FloatProgram, basis?: Basis, uncertainty?: ArrayLike<number>): void {
    this.columnCount = program.columnCount;
    this.rowCount = program.starts.length - 1;
    const arrays = allocate(this.kernel, this.rowCount, this.columnCount, program.columns.length);
    this.arrays = arrays;
    arrays.cost.fill(0);
    for (const name of ["starts", "columns", "coefficients", "cost", "lower", "upper"] as const) {
      arrays[name].set(program[name]);
    }
    arrays.uncertainty.fill(0).set(uncertainty ?? []);
    arrays.status.fill(0).fill(BASIC, this.columnCount);
    if (basis) arrays.status.set(basis);
    finish(this.install());
  }

  /** Builds the tableau afresh for the current basis, or for a part of it if `proceed` says to stop. */
  *install(proceed: () => boolean = () => true): Work<void> {
    this.kernel.startInstall();
    while (this.kernel.continueInstall(this.slice) && proceed()) yield {};
    this.kernel.finishInstall();
    this.installedAt = this.pivots;
  }

  /** Minimises from the current basis, for as long as `proceed` allows. */
  *optimize(maxPivots: number, proceed: () => boolean = () => true): Work<SimplexStatus> {
    const { kernel } = this;
    const limit = this.pivots + maxPivots;
    let ending: SimplexStatus | undefined;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const before = this.pivots;
      yield* this.refresh(proceed);
      let result: number;
      // The dual simplex flips many variables in one step, where the primal would take a step for each.
      const primal = kernel.chooseRow() < 0 && (round > 0 || kernel.countFlippable() <= 8 + this.rowCount / 4);
      if (primal) {
        if (kernel.chooseImproving() < 0) return "optimal";
        result = yield* this.run("primal", limit, proceed);
      } else {
        if (kernel.flipToCheaperEnds() > 0 && round === 0) yield* this.seekDualFeasibility(limit, proceed);
        kernel.startDual();
        result = yield* this.run("dual", limit, proceed);
      }
      if (result === PAUSED) return "stalled";
      ending = result === DONE ? undefined : primal ? "unbounded" : "infeasible";
      // A verdict stands if it was reached on accurate values.
      if (ending && (this.pivots === before || kernel.refineValues() < 1e-13)) break;
    }
    return ending ?? "stalled";
  }

  /** The value of each variable at the current vertex. It is a view, which the next solve overwrites. */
  values(): Float64Array {
    this.kernel.gatherValues();
    return this.arrays.value;
  }

  /** Row i of the tableau; the objective's is row `rowCount`. */
  row(i: number): Float64Array {
    const start = i * this.kernel.stride.value;
    return this.arrays.cells.subarray(start, start + this.columnCount);
  }

  /** After `infeasible` or `unbounded`: the variable that cannot reach its range, or that can move for ever. */
  culprit(status: "infeasible" | "unbounded"): number {
    return this.arrays[status === "infeasible" ? "basic" : "nonbasic"][this.kernel.blockedAt.value];
  }

  /** A weight for each row: the duals, or with `farkas` the ray of the row at which the dual simplex was blocked. */
  multipliers(farkas: boolean): Float64Array {
    const { columnCount, kernel } = this;
    const weights = new Float64Array(this.rowCount);
    const entries = this.row(farkas ? kernel.blockedAt.value : this.rowCount);
    const sign = farkas ? -kernel.blockedDirection.value : 1;
    const { nonbasic } = this.arrays;
    for (let k = 0; k < columnCount; k++) {
      if (nonbasic[k] >= columnCount) weights[nonbasic[k] - columnCount] = sign * entries[k];
    }
    const blocked = farkas ? this.culprit("infeasible") : -1;
    if (blocked >= columnCount) weights[blocked - columnCount] = -sign;
    return weights;
  }

  /** The number of pivots between pauses. */
  private get slice(): number {
    return Math.min(STEPS_BETWEEN_CHECKS, Math.ceil(CELLS_BETWEEN_PAUSES / (this.arrays.cells.length + 1)));
  }

  private *refresh(proceed: () => boolean): Work<void> {
    const { kernel } = this;
    kernel.place();
    if (Math.max(kernel.refineValues(), kernel.refineCosts()) < DRIFT || this.installedAt === this.pivots) return;
    yield* this.install(proceed);
    yield* this.refresh(proceed);
  }

  /** On these bounds every basis is dual feasible, and the optimum is one for the true bounds if any is. */
  private *seekDualFeasibility(limit: number, proceed: () => boolean): Work<void> {
    const { lower, upper } = this.arrays;
    const saved = [lower.slice(), upper.slice()];
    for (let v = 0; v < lower.length; v++) {
      const reach = lower[v] === -Infinity && upper[v] === Infinity ? 1000 : 1;
      lower[v] = lower[v] === -Infinity ? -reach : 0;
      upper[v] = upper[v] === Infinity ? reach : 0;
    }
    yield* this.restartDual(proceed);
    yield* this.run("dual", limit, proceed);
    lower.set(saved[0]);
    upper.set(saved[1]);
    yield* this.restartDual(proceed);
  }

  private *restartDual(proceed: () => boolean): Work<void> {
    yield* this.refresh(proceed);
    this.kernel.flipToCheaperEnds();
    this.kernel.startDual();
  }

  private *run(method: "dual" | "primal", limit: number, proceed: () => boolean): Work<number> {
    const { kernel, slice } = this;
    for (let checkedAt = this.pivots; ; ) {
      const result = kernel[method](Math.min(slice, limit - this.pivots));
      if (result !== PAUSED || this.pivots >= limit || !proceed()) return result;
      yield {};
      if (this.pivots < checkedAt + STEPS_BETWEEN_CHECKS) continue;
      checkedAt = this.pivots;
      if (kernel.refineValues() < DRIFT) continue;
      yield* this.install(proceed);
      if (method === "primal") return DONE;
      yield* this.restartDual(proceed);
    }
  }
}
