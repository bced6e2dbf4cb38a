import { SureboundError } from "../../backends/error.ts";
import { pivotKernel } from "../../backends/kernels/pivot.ts";
import type { Quotients } from "../check/linear/ratio.ts";
import type { ExactRange, WholeProgram } from "../model/linear-model.ts";
import type { Work } from "../model/work.ts";
import { type Basis, type Proposal, slackBasis } from "./basis.ts";
import { count, type LentKernel, type LinearContext } from "./context.ts";
import { pause } from "./exact/pace.ts";
import { type ExactSolution, repair } from "./exact/simplex.ts";
import { KernelPool } from "./pool.ts";
import { ScaledProgram } from "./scaling.ts";
import { FloatTableau } from "./simplex/float.ts";
import type { SimplexStatus } from "./simplex/program.ts";

/** The largest tableau, of 8 bytes a cell. */
export const MAX_CELLS = 80_000_000;
/** Up to this size a program without an optimum goes to the tableau, whose rays need fewer exact pivots. */
export const MODERATE_CELLS = 30_000_000;

const kernels = /* @__PURE__ */ new KernelPool(pivotKernel);

function takeKernel(cells: number, context: LinearContext): LentKernel {
  if (cells > MAX_CELLS) {
    const mend = 'a program without integer variables can use the optional package "highs" in its place';
    throw new SureboundError(
      "dependency",
      `this model needs a tableau of ${cells} cells, and the limit is ${MAX_CELLS}; ${mend}: install it, and run from the command line or surebound/node`,
    );
  }
  const lent = context.lendKernel?.(cells);
  if (lent) return lent;
  const kernel = kernels.take();
  return { kernel, release: () => kernels.give(kernel) };
}

/** One program, whose ranges may change: floats guess its basis, and exact arithmetic confirms or repairs it. */
export class Engine {
  readonly ranges: ExactRange[];
  readonly scaled: ScaledProgram;
  private readonly program: WholeProgram;
  private readonly context: LinearContext;
  private tableau: FloatTableau | undefined;
  private lent: LentKernel | undefined;
  private proposal: Proposal;
  private status: SimplexStatus = "stalled";

  constructor(program: WholeProgram, context: LinearContext, start?: Basis) {
    this.ranges = [...program.ranges];
    this.program = { ...program, ranges: this.ranges };
    this.scaled = new ScaledProgram(program);
    this.context = context;
    this.proposal = { basis: start ?? slackBasis(program.columnCount, program.rows.length) };
  }

  /** The basis of the last solve. */
  get basis(): Basis {
    return this.proposal.basis;
  }

  setRange(v: number, range: ExactRange): void {
    if (this.ranges[v] === range) return;
    this.ranges[v] = range;
    this.scaled.setRange(v, range);
    if (!this.tableau) return;
    this.tableau.arrays.lower[v] = this.scaled.lower[v];
    this.tableau.arrays.upper[v] = this.scaled.upper[v];
  }

  /** Solves in floats from the last basis. It ends `stalled` when the run must stop. */
  *guess(): Work<SimplexStatus> {
    const { context, scaled } = this;
    const stopped = () => context.stopped() !== undefined;
    const cells = scaled.columnCount * this.program.rows.length;
    if (!this.tableau) {
      const optimalOnly = cells <= MODERATE_CELLS && context.method?.name !== "highs";
      const proposed = context.proposeBasis?.(scaled, stopped, optimalOnly);
      if (proposed) this.proposal = proposed;
      if (proposed || stopped()) return "stalled";
      this.lent = takeKernel(cells, context);
      this.tableau = new FloatTableau(this.lent.kernel);
      this.tableau.load(scaled, this.basis);
    }
    const { tableau } = this;
    const before = tableau.pivots;
    const status = yield* tableau.optimize(1000 + 30 * this.ranges.length, () => !stopped());
    count(context, "pivots", tableau.pivots - before);
    const culprit = status === "infeasible" || status === "unbounded" ? tableau.culprit(status) : undefined;
    this.proposal = { basis: tableau.arrays.status.slice(), culprit };
    this.status = status;
    return status;
  }

  /** The scaled vertex of the last guess, if the tableau made it. */
  guessedValues(): Float64Array | undefined {
    return this.tableau?.values();
  }

  /** The duals of the last guess, or its Farkas ray, if the tableau made it. */
  guessedMultipliers(farkas = this.status === "infeasible"): Quotients | undefined {
    return this.tableau && this.scaled.exactMultipliers(this.tableau.multipliers(farkas));
  }

  /** The exact answer, from the last guess. It throws `Stopped`. */
  *confirm(): Work<ExactSolution> {
    yield* pause(this.context);
    return yield* repair(this.program, this.proposal, this.context);
  }

  *solve(): Work<ExactSolution> {
    if (this.context.method?.name !== "exact") yield* this.guess();
    return yield* this.confirm();
  }

  /** Hands the kernel on to the next program. */
  release(): void {
    this.lent?.release();
    this.lent = undefined;
    this.tableau = undefined;
  }
}

/** The exact answer to one program. It throws `Stopped` when the context says to stop. */
export function* solveExactly(program: WholeProgram, context: LinearContext): Work<ExactSolution> {
  const engine = new Engine(program, context);
  try {
    return yield* engine.solve();
  } finally {
    engine.release();
  }
}
