// The one branch and bound under every nonlinear goal.
import type { Range } from "../check/domain.ts";
import type { Ranges } from "../model/contractor.ts";
import type { Aim, Findings, Leaf, Tree } from "../model/crew.ts";
import { doubleNumeral } from "../model/numerals.ts";
import type { Context, Proof } from "../model/work.ts";
import { isWithin, splitPoint } from "./boxes.ts";
import { Backoff, Contraction, hasShrunk } from "./contraction.ts";
import type { Engine } from "./engine.ts";
import { deepestFirst, Frontier, lowerOf, type Task } from "./frontier.ts";
import { Loans } from "./loans.ts";
import { TreeRecord } from "./record.ts";
import { Refiner } from "./refiner.ts";

/** What a goal wants from the search. */
export interface Pursuit {
  /** Points with a larger objective are not sought. It never rises. */
  readonly cutoff: number;
  /** The goal needs no more boxes searched. */
  readonly settled: boolean;
  /** Higher precision may still help. */
  readonly wantsPrecision: boolean;
  /** Whether one open box is searched before another. */
  readonly precedes: (a: Task, b: Task) => boolean;
  /** What another thread needs to know to pursue the same. */
  readonly aim: Aim;
  /** The regions that it has proved, as the checker has them. */
  exactRegions(): (readonly Range[])[];
  /** Takes up `aim`, and forgets all that was found before. */
  follow(aim: Aim): void;
  /** What was found since then. */
  findings(): Findings;
  /** Checks what was found elsewhere and takes it in. It throws a `Rejection` if a proof fails. */
  absorb(findings: Findings): void;
  /** Looks for points in a contracted box. `hard` says that doubles are near their limit there. */
  inspect(box: Ranges, candidate: Float64Array | undefined, hard: boolean): void;
  /** Whether a box that `refiner` has just contracted is accounted for. */
  accountsFor(refiner: Refiner, box: Ranges): boolean;
  /** Whether to leave a box open although it could be split. */
  abandons(box: Ranges): boolean;
}

/** What came of one box: its certificate lines, then either two parts, or nothing, or the box itself left open. */
interface Step {
  readonly text: string;
  readonly parts: readonly Leaf[];
}

const [EMPTY, INSIDE] = ["empty\n", "inside\n"];
/** The work between two pauses: a few milliseconds. */
export const SLICE = 1e6;
/** On the engine's clock: what a box costs outside the kernel, and what one in higher precision does. */
const BOX_COST = 300;
const REFINEMENT_COST = 300_000;
/** Once the open boxes and their places in the certificate take this many bytes, the search goes depth first. */
const MAX_BYTES = 100e6;

export class Search {
  frontier: Frontier;
  /** Boxes that were left open because splitting them leads nowhere. */
  readonly stuck: Task[] = [];
  /** Boxes in which nothing is left to find. */
  readonly regions: Ranges[] = [];
  /** The tree so far. It is a valid proof between any two calls of `advance`. */
  readonly record: TreeRecord | undefined;
  readonly contraction: Contraction;
  boxes = 0;
  /** Work done outside the engine. */
  overhead = 0;
  /** Set when the search turns depth first: a lower bound on every box that was open then. */
  divingFrom: number | undefined;
  private readonly loans: Loans | undefined;
  private refiner: Refiner | undefined;
  private readonly refinements = new Backoff(2, 30);

  constructor(
    readonly engine: Engine,
    readonly pursuit: Pursuit,
    readonly context: Context,
  ) {
    this.contraction = new Contraction(engine, context);
    context.counts.boxes ??= 0;
    this.frontier = new Frontier(pursuit.precedes);
    this.record = context.certify ? new TreeRecord(context.spool) : undefined;
    this.loans = context.crew && new Loans(this, context.crew);
  }

  /** Forgets the tree and its open boxes. */
  clear(): void {
    this.frontier = new Frontier(this.pursuit.precedes);
    this.divingFrom = undefined;
    this.stuck.length = 0;
    this.record?.clear();
    this.loans?.forget();
  }

  /** Starts afresh from `box`, which the certificate lines `steps` lead to. */
  start(box: Ranges, steps: readonly string[] = []): void {
    this.clear();
    // The contractors need ends in order, and an integer's range may hold no whole number.
    if (this.engine.extents.some((_, i) => box[2 * i] > box[2 * i + 1])) box[box.length - 2] = Infinity;
    this.graft([steps.map((line) => `${line}\n`).join(""), { box, depth: 0 }], this.record?.root);
  }

  /** Puts a partial tree in `slot`, and takes on its open leaves. */
  graft(tree: Tree, slot: Proof[] | undefined): void {
    if (slot) slot.length = 0;
    for (const part of tree) {
      if (typeof part === "string") {
        if (slot) this.record?.append(slot, part);
        continue;
      }
      const task = { box: part.box, depth: part.depth, slot: slot && this.record?.open(slot) };
      if (part.stuck) this.stuck.push(task);
      else this.frontier.push(task);
    }
  }

  get finished(): boolean {
    return this.pursuit.settled || (this.frontier.tasks.length === 0 && !this.loans?.tasks().length);
  }

  /** What to wait for, if every open box is with the crew. */
  get until(): Promise<unknown> | undefined {
    return this.finished || this.hasWork ? undefined : this.loans?.arrival();
  }

  private get hasWork(): boolean {
    return !this.pursuit.settled && this.frontier.tasks.length > 0 && !this.loans?.isExclusive;
  }

  /** The work done so far, on the engine's clock. */
  get work(): number {
    return this.engine.work + this.overhead;
  }

  /** Every open leaf of the tree. */
  tasks(): Task[] {
    return [...this.stuck, ...this.frontier.tasks, ...(this.loans?.tasks() ?? [])];
  }

  /** The boxes that may still hold a point that is sought. */
  openTasks(): Task[] {
    return this.tasks().filter(({ box }) => !this.leafOf(box));
  }

  /** A quick lower bound on the objective in the open boxes, for a search that takes the lowest first. */
  get lower(): number {
    const some = [...this.stuck, ...this.frontier.tasks.slice(0, 1), ...(this.loans?.tasks() ?? [])];
    return some.reduce((least, task) => Math.min(least, lowerOf(task)), this.divingFrom ?? Infinity);
  }

  /** Searches boxes for about this much work. */
  advance(work: number): void {
    const { record, loans } = this;
    loans?.exchange();
    for (const limit = this.work + work; this.hasWork && this.work < limit; ) {
      const task = this.frontier.pop() as Task;
      const { text, parts } = this.step(task);
      this.graft([text, ...parts], task.slot);
    }
    if (record?.isCluttered) record.compact(this.tasks());
    if (this.frontier.tasks.length * (16 * this.engine.size + 400) + 100 * (record?.pieces ?? 0) > MAX_BYTES)
      this.dive();
  }

  /** From now on the deepest box is taken first, so the number of open boxes stops growing. */
  dive(): void {
    if (this.divingFrom !== undefined) return;
    const { tasks } = this.frontier;
    this.divingFrom = this.lower;
    this.frontier = new Frontier(deepestFirst);
    for (const task of tasks) this.frontier.push(task);
  }

  /** Closes the open leaves that a lower cutoff or a new region has overtaken. */
  dropOvertaken(): void {
    const stays = ({ box, slot }: Task): boolean => {
      const leaf = this.leafOf(box);
      if (leaf && slot) slot[0] = leaf;
      return !leaf;
    };
    for (const task of this.stuck.splice(0)) if (stays(task)) this.stuck.push(task);
    for (const task of this.frontier.tasks.splice(0)) if (stays(task)) this.frontier.push(task);
  }

  /** Takes back the boxes that are with the crew, and closes the leaves that need no search. */
  conclude(): void {
    for (const task of this.loans?.tasks() ?? []) this.frontier.push(task);
    this.loans?.forget();
    this.dropOvertaken();
  }

  /** The leaf that closes a box as it stands, if there is one. */
  private leafOf(box: Ranges): string | undefined {
    const lower = box[box.length - 2];
    const { cutoff } = this.pursuit;
    if (lower === Infinity || (this.engine.question.inclusive ? lower > cutoff : lower >= cutoff)) return EMPTY;
    return this.regions.some((region) => isWithin(box, region, this.engine.size)) ? INSIDE : undefined;
  }

  private step(task: Task): Step {
    const { box, depth } = task;
    const { engine } = this;
    const log = this.context.certify ? [] : undefined;
    const ending = (last: string): string => (log ? [...log, last].join("\n") : "");
    const leaf = this.settle(box, log);
    if (leaf) return { text: ending(leaf), parts: [] };
    engine.box.set(box);
    engine.kernel.scoreVariables();
    const i = engine.kernel.bestVariable();
    if (i < 0 || this.pursuit.abandons(box)) {
      const last = this.examine(box, log, true);
      return { text: ending(last ?? ""), parts: last ? [] : [{ box, depth, stuck: true }] };
    }
    const { integer } = engine.extents[i];
    const point = splitPoint(box[2 * i], box[2 * i + 1], integer);
    const above = box.slice();
    box[2 * i + 1] = integer ? Math.floor(point) : point;
    above[2 * i] = integer ? Math.ceil(point) : point;
    const parts = [box, above].map((part) => ({ box: part, depth: depth + 1 }));
    return { text: ending(log ? `split ${i} ${doubleNumeral(point)}\n` : ""), parts };
  }

  /** Contracts a box and looks into it. Returns the leaf that closes it, if one does. */
  private settle(box: Ranges, log: string[] | undefined, retries = 2): string | undefined {
    const { engine, contraction } = this;
    const known = this.leafOf(box);
    if (known) return known;
    this.boxes++;
    this.context.counts.boxes++;
    this.overhead += BOX_COST;
    box[box.length - 1] = this.pursuit.cutoff;
    if (!contraction.contract(box, log)) return EMPTY;
    engine.box.set(box);
    const noisy = contraction.noisy || engine.kernel.isNoisy() !== 0;
    const { cutoff } = this.pursuit;
    const leaf = this.examine(box, log, noisy && this.refinements.isDue());
    // A better point was found in the box, and with its cutoff there is more to cut off.
    return leaf ?? (this.pursuit.cutoff < cutoff && retries > 0 ? this.settle(box, log, retries - 1) : undefined);
  }

  private examine(box: Ranges, log: string[] | undefined, hard: boolean): string | undefined {
    const { pursuit } = this;
    pursuit.inspect(box, this.contraction.candidate, hard);
    const known = this.leafOf(box);
    if (known || !hard || pursuit.settled || !pursuit.wantsPrecision) return known;
    this.refiner ??= new Refiner(this.engine.question);
    this.overhead += REFINEMENT_COST;
    this.context.counts.refined = (this.context.counts.refined ?? 0) + 1;
    box[box.length - 1] = pursuit.cutoff;
    const before = box.slice();
    const alive = this.refiner.contract(box, log);
    const leaf = !alive ? EMPTY : pursuit.accountsFor(this.refiner, box) ? INSIDE : this.leafOf(box);
    this.refinements.report(leaf !== undefined || hasShrunk(before, box));
    return leaf;
  }

  /** Adds this search's counts to the result's, and hands the kernel back. */
  close(): void {
    this.conclude();
    const { counts } = this.context;
    counts.pivots = (counts.pivots ?? 0) + this.engine.kernel.pivots();
    this.engine.release();
  }
}
