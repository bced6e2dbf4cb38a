// Best-first branch and bound with dives, over the ranges of a model's columns.
import type Fraction from "fraction.js";
import { halves } from "../../check/linear/lower.ts";
import { boundsOf, INFINITY, least, less, MINUS_INFINITY, type Ratio } from "../../check/linear/ratio.ts";
import { objectiveBound, userBounds } from "../../check/linear/values.ts";
import type { ExactRange, LinearModel } from "../../model/linear-model.ts";
import { rationalNumeral } from "../../model/numerals.ts";
import type { Proof, Work } from "../../model/work.ts";
import { count, type LinearContext } from "../context.ts";
import { Stopped } from "../exact/pace.ts";
import { bareLeaf, type Leaf, leafProof } from "../proof.ts";
import { Heap } from "./heap.ts";

/** Open boxes take a few hundred bytes each, and more with a certificate. */
const MAX_OPEN = 1_000_000;
const MAX_PROOF_CHARACTERS = 400_000_000;
/** Integer variables without bounds can be split for ever, with few boxes open. */
const MAX_DEPTH = 200_000;
const BOXES_BETWEEN_PAUSES = 16;
/** A dive leaves a box whose estimate is further than this share of the way from the best one to the incumbent. */
const DIVE_REACH = 0.8;

export interface Split {
  readonly column: number;
  readonly at: Fraction;
  /** Whether to dive into the upper half. */
  readonly up: boolean;
}

/** What was proved of a box, and how to go on if that is not enough. */
export interface Visit {
  readonly leaf: Leaf;
  readonly bound: Ratio;
  readonly split?: Split;
  /** A guess at the box's minimum, by which its halves are queued. */
  readonly estimate?: number;
}

/** Where a box came from: the split of its parent, and its side of it. */
export interface Origin {
  readonly split: Split;
  readonly up: boolean;
  readonly estimate: number;
  readonly depth: number;
}

export interface Bounder {
  /** The least value that a point is known to attain. */
  readonly incumbent: Ratio;
  /** Whether a box with this lower bound needs no more work. */
  closes(bound: Ratio): boolean;
  visit(ranges: readonly ExactRange[], origin?: Origin): Work<Visit>;
}

export interface LowerBound {
  readonly value: Ratio;
  readonly proof: Proof;
  /** The leaf, if the tree is no more than that. */
  readonly leaf?: Leaf;
  /** The variables, by index among columns and rows, that some proof of emptiness uses. */
  readonly conflict: ReadonlySet<number>;
  /** Why the search did not finish. */
  readonly reason?: string;
}

/** The chain of ranges that leads from a box up to the root. The first for a column counts. */
interface Path {
  readonly column: number;
  readonly range: ExactRange;
  readonly above: Path | undefined;
  readonly length: number;
}

/** A bound, and its proof when one is wanted. */
interface Proved {
  readonly bound: Ratio;
  readonly leaf: Leaf | undefined;
}

/** An open box, with what was proved of a box that holds it. */
interface Box extends Proved {
  readonly path: Path | undefined;
  readonly origin: Origin | undefined;
  /** Its place in the certificate, which is filled when it is closed or split. */
  readonly slot: Proof[];
}

export function conflictOf(model: LinearModel, leaf: Leaf, conflict = new Set<number>()): Set<number> {
  if (leaf.rule === "crossed") conflict.add(leaf.variable);
  else if (leaf.rule === "farkas") {
    for (const [i, weight] of leaf.multipliers.numerators.entries())
      if (weight !== 0n) conflict.add(model.columnCount + i);
  }
  return conflict;
}

function rangesOf(model: LinearModel, path: Path | undefined): ExactRange[] {
  const ranges = [...model.ranges];
  for (let step = path; step; step = step.above) {
    if (ranges[step.column] === model.ranges[step.column]) ranges[step.column] = step.range;
  }
  return ranges;
}

function extended(above: Path | undefined, column: number, range: ExactRange): Path {
  return { column, range, above, length: (above?.length ?? 0) + 1 };
}

/** A path to `ranges` that names each column once at most. */
function shortPath(model: LinearModel, ranges: readonly ExactRange[]): Path | undefined {
  let path: Path | undefined;
  for (let j = 0; j < model.columnCount; j++) if (ranges[j] !== model.ranges[j]) path = extended(path, j, ranges[j]);
  return path;
}

const estimateOf = (box: Box | undefined): number => box?.origin?.estimate ?? -Infinity;

class Search {
  private readonly model: LinearModel;
  private readonly bounder: Bounder;
  private readonly context: LinearContext;
  private readonly queue = new Heap<Box>(
    (a, b) => estimateOf(a) - estimateOf(b) || (a.origin?.depth ?? 0) - (b.origin?.depth ?? 0),
  );
  /** The open boxes of the current dive, the next one last. Their bases are near the tableau's, so they come cheap. */
  private readonly dive: Box[] = [];
  private diveLength = 0;
  private readonly conflict = new Set<number>();
  /** The least bound of a closed box. */
  private value = INFINITY;
  private characters = 0;
  private deepest = 0;
  private proved = MINUS_INFINITY;
  private pausesToBound = 0;

  constructor(model: LinearModel, bounder: Bounder, context: LinearContext) {
    this.model = model;
    this.bounder = bounder;
    this.context = context;
  }

  *run(): Work<LowerBound> {
    const { model, conflict } = this;
    const leaf = bareLeaf(model.rows.length);
    const bound = objectiveBound(model, model.ranges, leaf.multipliers);
    const proof: Proof[] = [];
    let box: Box | undefined = { path: undefined, origin: undefined, bound, leaf, slot: proof };
    try {
      for (let visited = 1; box; visited++) {
        yield* this.process(box);
        box = this.next();
        if (box && visited % BOXES_BETWEEN_PAUSES === 0) yield* this.pause(box);
      }
      return { value: this.value, proof, conflict };
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
      const open = this.openBoxes(box);
      for (const { leaf, slot } of open) if (leaf) slot.push(leafProof(leaf, true));
      return { value: this.boundWith(open), proof, conflict, reason: error.message };
    }
  }

  private openBoxes(current: Box | undefined): Box[] {
    return [...(current ? [current] : []), ...this.dive, ...this.queue.items];
  }

  private boundWith(open: readonly Box[]): Ratio {
    return open.reduce((sofar, { bound }) => least(sofar, bound), this.value);
  }

  private *pause(current: Box): Work<void> {
    const { queue } = this;
    // The bound takes a pass over the open boxes, so it is renewed less often the more of them there are.
    if (--this.pausesToBound <= 0) {
      this.proved = this.boundWith(this.openBoxes(current));
      this.pausesToBound = queue.size / BOXES_BETWEEN_PAUSES;
    }
    yield { progress: { ...userBounds(this.model, this.proved, this.bounder.incumbent), open: queue.size } };
    if (queue.size > MAX_OPEN || this.characters > MAX_PROOF_CHARACTERS)
      throw new Stopped("the search outgrew its memory");
    if (this.deepest > MAX_DEPTH) throw new Stopped("the search may never end: give the integer variables bounds");
    const reason = this.context.stopped();
    if (reason !== undefined) throw new Stopped(reason);
  }

  /** Goes on with the dive while it is short and its boxes are among the better ones, and else takes the best box. */
  private next(): Box | undefined {
    const { dive, queue } = this;
    const best = estimateOf(queue.items[0]);
    const worthwhile = best + DIVE_REACH * (boundsOf(this.bounder.incumbent).lo - best);
    if (++this.diveLength < 20 + 4 * this.model.columnCount) {
      for (let box = dive.pop(); box; box = dive.pop()) {
        if (!(estimateOf(box) > worthwhile) || this.diveLength < 3) return box;
        queue.push(box);
      }
    }
    for (const box of dive.splice(0)) queue.push(box);
    this.diveLength = 0;
    return queue.pop();
  }

  private *process(box: Box): Work<void> {
    if (box.origin && this.bounder.closes(box.bound)) return this.close(box, box);
    const ranges = rangesOf(this.model, box.path);
    const visit = yield* this.bounder.visit(ranges, box.origin);
    count(this.context, "boxes");
    const proved = less(visit.bound, box.bound) ? box : visit;
    if (visit.split) this.divide(box, ranges, proved, visit.split, visit.estimate ?? boundsOf(proved.bound).lo);
    else this.close(box, proved);
  }

  private close(box: Box, { bound, leaf }: Proved): void {
    this.value = least(this.value, bound);
    if (leaf && !less(this.bounder.incumbent, INFINITY)) conflictOf(this.model, leaf, this.conflict);
    if (!leaf || !this.context.certify) return;
    const line = [...leafProof(leaf)].join("");
    this.characters += line.length;
    box.slot.push(line);
  }

  private divide(
    box: Box,
    ranges: readonly ExactRange[],
    { bound, leaf }: Proved,
    split: Split,
    estimate: number,
  ): void {
    const { model, context } = this;
    const { column, at } = split;
    const depth = (box.origin?.depth ?? 0) + 1;
    this.deepest = Math.max(this.deepest, depth);
    const above = (box.path?.length ?? 0) > 20 + 2 * model.columnCount ? shortPath(model, ranges) : box.path;
    const children = halves(ranges[column], at, model.variables[column].kind === "integer").map((half, side) => ({
      path: extended(above, column, half),
      origin: { split, up: side === 1, estimate, depth },
      bound,
      leaf: context.certify ? leaf : undefined,
      slot: [],
    }));
    if (context.certify) box.slot.push(`branch ${column} ${rationalNumeral(at)}\n`, children[0].slot, children[1].slot);
    this.dive.push(...(split.up ? children : children.reverse()));
  }
}

/** A proved lower bound on the model's objective, with its tree. It ends early, with a reason, if it is stopped. */
export function branchAndBound(model: LinearModel, bounder: Bounder, context: LinearContext): Work<LowerBound> {
  return new Search(model, bounder, context).run();
}
