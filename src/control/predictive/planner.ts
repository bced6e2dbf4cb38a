// One search, built once and started again for each state.
import { subUp } from "../../../backends/rounding.ts";
import type { Contractor, Ranges } from "../../model/contractor.ts";
import type { System } from "../../model/system.ts";
import type { Context } from "../../model/work.ts";
import { centreOf, middle } from "../../search/boxes.ts";
import { Backoff } from "../../search/contraction.ts";
import { Engine, Part } from "../../search/engine.ts";
import { Existence, type Found } from "../../search/existence.ts";
import { lowerOf, lowestFirst } from "../../search/frontier.ts";
import { type Pursuit, Search } from "../../search/search.ts";
import { Convexity } from "./convexity.ts";

/** The work between two looks at the clock: a tenth of a millisecond, or one box. */
const SLICE = 2e4;
const LOCAL_ITERATIONS = 80;
/** Beyond this many moves, a Hessian takes longer than a step is worth. */
const MAX_HESSIAN_ORDER = 100;
const MAX_STUCK = 200;
const STUCK = "doubles cannot close the gap any further";

export interface Plan {
  /** The best moves found, if any are proved feasible. */
  readonly moves: Float64Array | undefined;
  readonly lower: number;
  readonly upper: number;
  readonly boxes: number;
  /** Why the gap is not within the tolerance. */
  readonly reason?: string;
}

/** A search without a crew never asks for what other threads would need. */
type Solitary = Omit<Pursuit, "aim" | "exactRegions" | "follow" | "findings" | "absorb">;

export class Planner implements Solitary {
  cutoff = Infinity;
  readonly settled = false;
  readonly wantsPrecision = false;
  readonly precedes = lowestFirst;
  private readonly engine: Engine;
  private readonly search: Search;
  private readonly propagation: Contractor;
  private readonly convexity: Convexity | undefined;
  /** The bounds of the moves, and the present values of what is given. */
  private readonly root: Ranges;
  private readonly existence: Existence;
  private best: Found | undefined;
  private tolerance = 0;
  private effort = new Backoff(0, 0);

  /** The first `count` variables are the moves. */
  constructor(
    system: System,
    private readonly count: number,
  ) {
    const context: Context = { tolerance: 0, certify: false, counts: {}, stopped: () => undefined };
    this.engine = new Engine({ system, inclusive: false }, { dataGiven: true });
    this.search = new Search(this.engine, this as Solitary as Pursuit, context);
    this.convexity = count <= MAX_HESSIAN_ORDER ? new Convexity(this.engine.circuit, count) : undefined;
    this.propagation = this.engine.contractor(Part.propagation);
    this.root = this.engine.outerBox();
    this.existence = new Existence(this.engine, this.root);
  }

  private get upper(): number {
    return this.best?.upper ?? Infinity;
  }

  /** A local search in `box`. It returns where it ends, and keeps that point if it is proved to be the best so far. */
  private descend(start: ArrayLike<number>, box: Ranges): Float64Array | undefined {
    const { engine, existence, tolerance } = this;
    const { kernel } = engine;
    existence.place(start, box);
    if (!kernel.descend(LOCAL_ITERATIONS) || (kernel.pointViolation() > 1e-9 && !kernel.restore(10, 0)))
      return undefined;
    const point = engine.point.slice();
    const { upper } = this;
    const isBetter =
      kernel.pointViolation() < 1e-6 &&
      kernel.pointObjective() < (this.best ? 0.95 * upper + 0.05 * this.cutoff : Infinity);
    const found = isBetter ? existence.nearby(point, (value) => value < upper) : undefined;
    if (found) {
      this.best = found;
      this.cutoff = Math.min(
        this.cutoff,
        subUp(found.upper, (0.9 * tolerance * Math.max(1, Math.abs(found.upper))) / (1 + tolerance)),
      );
    }
    return point;
  }

  /** Raises the lower bound of `box` by convexity round `point`. True if that closes the box. */
  private closes(box: Ranges, point: Float64Array | undefined): boolean {
    const at = box.length - 2;
    box[at] = Math.max(box[at], (point && this.convexity?.bound(box, point)) ?? -Infinity);
    return box[at] >= this.cutoff;
  }

  inspect(box: Ranges, candidate: Float64Array | undefined): void {
    if (!this.effort.isDue()) return;
    const { engine, best } = this;
    const point = this.descend(candidate ?? engine.relaxedPoint() ?? centreOf(box, engine.size), box);
    if (point && this.best !== best) this.descend(point, this.root);
    this.effort.report(this.closes(box, point) || this.best !== best);
  }

  accountsFor(): boolean {
    return false;
  }

  abandons(): boolean {
    return false;
  }

  plan(
    given: readonly number[],
    guess: ArrayLike<number> | undefined,
    tolerance: number,
    stopped: () => string | undefined,
  ): Plan {
    const { engine, search, root, count } = this;
    for (const [i, x] of given.entries()) root.set([x, x], 2 * (count + i));
    this.best = undefined;
    this.cutoff = Infinity;
    this.tolerance = tolerance;
    this.effort = new Backoff(3, 8);
    const centre = centreOf(root, engine.size);
    let point = guess && this.descend([...Array.from(guess), ...given], root);
    if (!this.best) point = this.descend(centre, root);
    const box = root.slice();
    // Only plans that cost no more than the one in hand are left, so the Hessian is enclosed on a smaller box.
    box[box.length - 1] = this.upper;
    if (!this.propagation.contract(box)) box[box.length - 2] = Infinity;
    if (box[box.length - 2] < this.cutoff && !stopped()) this.closes(box, point);
    const before = search.boxes;
    search.start(box);
    let reason: string | undefined;
    while (!search.finished && reason === undefined) {
      if (search.lower < this.cutoff) reason = search.stuck.length < MAX_STUCK ? stopped() : STUCK;
      if (reason === undefined) search.advance(SLICE);
    }
    const open = search.openTasks();
    const lower = open.reduce((least, task) => Math.min(least, lowerOf(task)), this.cutoff);
    const best = this.best as Found | undefined;
    const moves = best && Float64Array.from(best.witness.box.slice(0, count), ([lo, hi]) => middle(lo, hi));
    return {
      moves,
      lower,
      upper: this.upper,
      boxes: search.boxes - before,
      reason: open.length > 0 ? (reason ?? STUCK) : undefined,
    };
  }
}
