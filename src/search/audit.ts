// Replays a tree that this search did not make: one from a file, or from a worker that is not trusted. It is as
// rigorous as the checker, whose steps it uses, but works in doubles where they are enough, which is much faster.
import { powerOfTwo } from "../../backends/double.ts";
import { type Interval, interval } from "../../backends/interval.ts";
import { precise } from "../../backends/precise.ts";
import { type Backend, DEFAULT_BITS, type Range } from "../check/domain.ts";
import { demand, demandEnd, Reader, Rejection } from "../check/reader.ts";
import { Steps } from "../check/steps.ts";
import { demandDepth, NODE_ENDS, replayNode } from "../check/tree.ts";
import type { Ranges } from "../model/contractor.ts";
import type { Leaf } from "../model/crew.ts";
import type { Question } from "../model/questions.ts";
import { rangeOf, toRanges } from "./exact-boxes.ts";

const doubles: Backend<Interval> = {
  ...interval,
  dyadic(m, e) {
    const whole = Number(m);
    demand(Number.isSafeInteger(whole) && e > -1022 && e < 970, "the number is not a double");
    return interval.from(whole * powerOfTwo(e));
  },
};

function inDoubles(bits: number): Backend<Interval> {
  demand(bits === DEFAULT_BITS, "the step needs more than doubles");
  return doubles;
}

/** The lines of the next node of a tree, unread. */
export function nodeText(reader: Reader): { text: string; end: string } {
  for (let text = ""; ; ) {
    const line = reader.next();
    line.skip();
    text += `${line.text}\n`;
    if (NODE_ENDS.has(line.rule)) return { text, end: line.rule };
  }
}

export class Auditor {
  private readonly fast: Steps<Interval>;
  private readonly exact: Steps<Range>;
  private cutoff = Infinity;
  private regions: readonly (readonly Range[])[] = [];

  constructor(question: Question) {
    this.fast = new Steps(inDoubles, question, undefined);
    this.exact = new Steps(precise, question, undefined);
  }

  /** A tree has shown that the minimum is attained, or the search has. */
  get attained(): boolean {
    return this.fast.attained || this.exact.attained;
  }

  /** Sets what the trees that follow may rely on. */
  assume(cutoff: number, regions: readonly (readonly Range[])[], attained: boolean): void {
    this.cutoff = cutoff;
    this.regions = regions;
    this.fast.cutoff = cutoff < Infinity ? interval.from(cutoff) : undefined;
    this.exact.cutoff = cutoff < Infinity ? rangeOf(cutoff, cutoff) : undefined;
    this.fast.attained = attained;
    this.exact.attained = attained;
  }

  /** The tree below `root`, node by node, with the boxes of its open leaves as they are derived here. */
  *replay(reader: Reader, root: Leaf, isRoot: boolean): Generator<string | Leaf> {
    const waiting: { box: Ranges | undefined; depth: number }[] = [root];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const { text, end } = nodeText(reader);
      const boxes = this.node(text, next.box, isRoot && next === root);
      const { depth } = next;
      if (end === "split") waiting.push({ box: boxes[1], depth: depth + 1 }, { box: boxes[0], depth: depth + 1 });
      demandDepth(waiting.length, this.fast.circuit.size);
      yield end === "open" ? text.slice(0, -"open\n".length) : text;
      if (end === "open") yield boxes[0] ? { box: boxes[0], depth } : "empty\n";
    }
  }

  /** The boxes of a node's parts, or its own if it is open. */
  private node(text: string, box: Ranges | undefined, isRoot: boolean): (Ranges | undefined)[] {
    const size = this.fast.circuit.size + 1;
    try {
      const start = box && Array.from({ length: size }, (_, i) => ({ lo: box[2 * i], hi: box[2 * i + 1] }));
      if (!text.endsWith("inside\n")) return this.inBackend(this.fast, text, start, [], isRoot);
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
    } finally {
      this.exact.attained ||= this.fast.attained;
    }
    const boxes = this.inBackend(this.exact, text, box && toRanges(box, size), this.regions, isRoot);
    this.fast.attained ||= this.exact.attained;
    return boxes;
  }

  private inBackend<T>(
    steps: Steps<T>,
    text: string,
    box: T[] | undefined,
    regions: readonly (readonly T[])[],
    isRoot: boolean,
  ): (Ranges | undefined)[] {
    const A = steps.backend(DEFAULT_BITS);
    const outward = (ranges: readonly T[] | undefined): Ranges | undefined =>
      ranges &&
      Float64Array.from(ranges.map((range) => A.bounds(range)).flatMap(({ lo, hi }) => [lo, hi])).fill(this.cutoff, -1);
    const state = box ? steps.start(box) : { ...steps.start(), box };
    const reader = new Reader([text]);
    let open: Ranges | undefined;
    const parts = replayNode(steps, state, reader, { regions, open: (ranges) => (open = outward(ranges)) }, isRoot);
    demandEnd(reader);
    return parts.length > 0 ? parts.map((part) => outward(part.box)) : [open];
  }
}
