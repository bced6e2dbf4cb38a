// Best-first branch and bound with dives, over the ranges of a model's columns.
import type Fraction from "fraction.js";
import { halves } from "../../check/linear/lower.ts";
import { boundsOf, INFINITY, least, less, type Ratio } from "../../check/linear/ratio.ts";
import { objectiveBound, userBounds } from "../../check/linear/values.ts";
import type { ExactRange, LinearModel } from "../../model/linear-model.ts";
import { rationalNumeral } from "../../model/numerals.ts";
import type { Proof, Work } from "../../model/work.ts";
import { count, type LinearContext } from "../context.ts";
import { Stopped } from "../exact/pace.ts";
import { bareLeaf, type Leaf, leafLine, leafProof } from "../proof.ts";
import { Heap } from "./heap.ts";

/** Open boxes take a few hundred bytes each, and more with a certificate. */
const MAX_OPEN = 1_000_000;
const MAX_PROOF_CHARACTERS = 400_000_000;
const BOXES_BETWEEN_PAUSES = 16;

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

/** The chain of ranges that leads from a box up to the root. */
interface Path {
  readonly column: number;
  readonly range: ExactRange;
  readonly above: Path | undefined;
}

interface Box {
  readonly path: Path | undefined;
  readonly origin: Origin | undefined;
  /** A bound for a box that holds this one, and its proof, when one is wanted. */
  readonly bound: Ratio;
  readonly leaf: Leaf | undefined;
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

/** A proved lower bound on the model's objective, with its tree. It ends early, with a reason, if it is stopped. */
export function* branchAndBound(model: LinearModel, bounder: Bounder, context: LinearContext): Work<LowerBound> {
  const queue = new Heap<Box>(({ origin: a }, { origin: b }) =>
    a && b ? a.estimate - b.estimate || a.depth - b.depth : 0,
  );
  const longestDive = 20 + 2 * model.columnCount;
  const conflict = new Set<number>();
  const proof: Proof[] = [];
  let value = INFINITY;
  let characters = 0;
  let reason: string | undefined;

  const close = (box: Box, bound: Ratio, leaf: Leaf | undefined): void => {
    value = least(value, bound);
    if (leaf && !less(bounder.incumbent, INFINITY)) conflictOf(model, leaf, conflict);
    if (!leaf || !context.certify) return;
    const line = leafLine(leaf);
    characters += line.length;
    box.slot.push(line);
  };

  const divide = (box: Box, range: ExactRange, visit: Visit, split: Split): Box[] => {
    const { column, at } = split;
    const { bound, leaf } = less(visit.bound, box.bound) ? box : visit;
    const estimate = visit.estimate ?? boundsOf(bound).lo;
    const depth = (box.origin?.depth ?? 0) + 1;
    const children = halves(range, at, model.variables[column].kind === "integer").map((half, side) => ({
      path: { column, range: half, above: box.path },
      origin: { split, up: side === 1, estimate, depth },
      bound,
      leaf: context.certify ? leaf : undefined,
      slot: [],
    }));
    if (context.certify) box.slot.push(`branch ${column} ${rationalNumeral(at)}\n`, children[0].slot, children[1].slot);
    return split.up ? children.reverse() : children;
  };

  const bare = bareLeaf(model.rows.length);
  const rootBound = objectiveBound(model, model.ranges, bare.multipliers);
  let box: Box | undefined = { path: undefined, origin: undefined, bound: rootBound, leaf: bare, slot: proof };
  try {
    for (let visited = 1, dive = 0; box; visited++) {
      let next: Box | undefined;
      if (box.origin && bounder.closes(box.bound)) close(box, box.bound, box.leaf);
      else {
        const ranges = rangesOf(model, box.path);
        const visit: Visit = yield* bounder.visit(ranges, box.origin);
        count(context, "boxes");
        if (visit.split) {
          const [near, far] = divide(box, ranges[visit.split.column], visit, visit.split);
          queue.push(far);
          if (++dive < longestDive) next = near;
          else queue.push(near);
        } else if (less(visit.bound, box.bound)) close(box, box.bound, box.leaf);
        else close(box, visit.bound, visit.leaf);
      }
      if (!next) dive = 0;
      box = next ?? queue.pop();
      if (!box || visited % BOXES_BETWEEN_PAUSES !== 0) continue;
      const { lower, upper } = userBounds(model, rootBound, bounder.incumbent);
      yield { progress: { ...(model.objective.scale > 0n ? { upper } : { lower }), open: queue.size } };
      const full = queue.size > MAX_OPEN || characters > MAX_PROOF_CHARACTERS;
      const stop = full ? "the search tree outgrew its memory" : context.stopped();
      if (stop !== undefined) throw new Stopped(stop);
    }
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    reason = error.message;
    for (const open of box ? [box, ...queue.items] : queue.items) {
      value = least(value, open.bound);
      if (open.leaf) open.slot.push(leafProof(open.leaf, true));
    }
  }
  return { value, proof, conflict, reason };
}
