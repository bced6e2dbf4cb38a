// The one branch and bound under every nonlinear goal.
import type { Ranges } from "../model/contractor.ts";
import { doubleNumeral } from "../model/numerals.ts";
import type { Context, Proof } from "../model/work.ts";
import { isWithin, splitPoint } from "./boxes.ts";
import { Backoff, Contraction, hasShrunk } from "./contraction.ts";
import type { Engine } from "./engine.ts";
import { Frontier, lowerOf, type Task } from "./frontier.ts";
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
  precedes(a: Task, b: Task): boolean;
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
  readonly parts?: readonly [Task, Task];
  readonly stuck?: boolean;
}

const [OPEN, EMPTY, INSIDE] = ["open\n", "empty\n", "inside\n"];
/** The work between two pauses: a few milliseconds. */
export const SLICE = 1e6;
/** On the engine's clock: what a box costs outside the kernel, and what one in higher precision does. */
const BOX_COST = 300;
const REFINEMENT_COST = 300_000;
/** Beyond this many bytes of open boxes and certificate nodes, subtrees are searched depth first, which adds none. */
const MAX_BYTES = 200e6;
const DIVE_BOXES = 20_000;
/** Certificate text beyond this many characters goes to the spool. */
const MAX_HELD_TEXT = 16e6;

export class Search {
  readonly frontier: Frontier;
  /** Boxes that were left open because splitting them leads nowhere. */
  readonly stuck: Task[] = [];
  /** Boxes in which nothing is left to find. */
  readonly regions: Ranges[] = [];
  /** The tree so far. It is a valid proof between any two calls of `advance`. */
  readonly proof: Proof[] = [];
  readonly contraction: Contraction;
  boxes = 0;
  private refiner: Refiner | undefined;
  private readonly refinements = new Backoff(2, 30);
  private overhead = 0;
  private heldText = 0;

  constructor(
    readonly engine: Engine,
    private readonly pursuit: Pursuit,
    private readonly context: Context,
  ) {
    this.contraction = new Contraction(engine, context);
    context.counts.boxes ??= 0;
    this.frontier = new Frontier((a, b) => pursuit.precedes(a, b));
  }

  /** Starts afresh from `box`, which the certificate lines `steps` lead to. */
  start(box: Ranges, steps: readonly string[] = []): void {
    this.frontier.tasks.length = 0;
    this.stuck.length = 0;
    this.proof.length = 0;
    this.proof.push(steps.map((line) => `${line}\n`).join(""));
    this.open({ box, depth: 0 }, this.proof);
  }

  get finished(): boolean {
    return this.pursuit.settled || this.frontier.tasks.length === 0;
  }

  /** The work done so far, on the engine's clock. */
  get work(): number {
    return this.engine.work + this.overhead;
  }

  /** The boxes that may still hold a point that is sought. */
  openTasks(): Task[] {
    return [...this.stuck, ...this.frontier.tasks].filter(({ box }) => !this.leafOf(box));
  }

  /** A lower bound on the objective at every point that is sought, short of the cutoff. */
  get lower(): number {
    return [...this.stuck, ...this.frontier.tasks.slice(0, 1)].reduce(
      (least, task) => Math.min(least, lowerOf(task)),
      Infinity,
    );
  }

  /** Searches boxes for about this much work. */
  advance(work: number): void {
    const { frontier, context } = this;
    const bytesEach = 16 * this.engine.size + 400;
    for (const limit = this.work + work; !this.finished && this.work < limit; ) {
      const task = frontier.pop() as Task;
      if (frontier.tasks.length * bytesEach + (context.certify ? 300 * this.boxes : 0) < MAX_BYTES) this.expand(task);
      else this.dive(task, limit);
    }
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

  /** Makes `task` an open leaf at the end of `parent`. */
  private open(task: Task, parent: Proof[] | undefined, stuck = false): void {
    if (this.context.certify) task.slot = [OPEN];
    if (task.slot) parent?.push(task.slot);
    if (stuck) this.stuck.push(task);
    else this.frontier.push(task);
  }

  private keep(text: string): Proof {
    this.heldText += text.length;
    return this.heldText > MAX_HELD_TEXT && this.context.spool ? this.context.spool(text) : text;
  }

  private expand(task: Task): void {
    const { slot } = task;
    const { text, parts, stuck } = this.step(task);
    if (slot) slot[0] = this.keep(text);
    if (stuck) this.open(task, slot, true);
    for (const part of parts ?? []) this.open(part, slot);
  }

  /** Searches below `task` in the order of the certificate, so that all its closed part is one piece of text. */
  private dive(task: Task, limit: number): void {
    const { slot } = task;
    const waiting = [task];
    let text = "";
    slot?.pop();
    for (let count = 0; waiting.length > 0 && count < DIVE_BOXES && !this.pursuit.settled; count++) {
      if (count > 0 && count % 64 === 0 && this.work > limit && this.context.stopped()) break;
      const next = waiting.pop() as Task;
      const step = this.step(next);
      text += step.text;
      if (step.parts) waiting.push(step.parts[1], step.parts[0]);
      if (!step.stuck) continue;
      slot?.push(this.keep(text));
      text = "";
      this.open(next, slot, true);
    }
    slot?.push(this.keep(text));
    for (const rest of waiting.toReversed()) this.open(rest, slot);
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
    if (leaf) return { text: ending(leaf) };
    engine.box.set(box);
    engine.kernel.scoreVariables();
    const i = engine.kernel.bestVariable();
    if (i < 0 || this.pursuit.abandons(box)) {
      const last = this.examine(box, log, true);
      return last ? { text: ending(last) } : { text: ending(""), stuck: true };
    }
    const { integer } = engine.extents[i];
    const point = splitPoint(box[2 * i], box[2 * i + 1], integer);
    const above = box.slice();
    box[2 * i + 1] = integer ? Math.floor(point) : point;
    above[2 * i] = integer ? Math.ceil(point) : point;
    const parts = [box, above].map((part) => ({ box: part, depth: depth + 1 })) as [Task, Task];
    return { text: ending(log ? `split ${i} ${doubleNumeral(point)}\n` : ""), parts };
  }

  /** Contracts a box and looks into it. Returns the leaf that closes it, if one does. */
  private settle(box: Ranges, log: string[] | undefined): string | undefined {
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
    return this.examine(box, log, noisy && this.refinements.isDue());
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
    this.refinements.report(leaf !== undefined || this.contraction.noisy || hasShrunk(before, box));
    return leaf;
  }

  /** Adds this search's counts to the result's, and hands the kernel back. */
  close(): void {
    const { counts } = this.context;
    counts.pivots = (counts.pivots ?? 0) + this.engine.kernel.pivots();
    if (globalThis.process?.env.WORK) counts.work = Math.round((counts.work ?? 0) + this.work);
    this.engine.release();
  }
}
