// Replays a tree that this search did not make: one from a file, or from a worker that is not trusted. It is as
// rigorous as the checker, but each node is replayed by the fastest means that accepts it: the search's kernel, the
// checker's steps in doubles, and last those steps in the checker's own precision.
import { powerOfTwo } from "../../backends/double.ts";
import { type Interval, interval } from "../../backends/interval.ts";
import { precise } from "../../backends/precise.ts";
import { type Backend, DEFAULT_BITS, type Range, readPoint } from "../check/domain.ts";
import { demand, demandEnd, Line, Reader, Rejection } from "../check/reader.ts";
import { type State, Steps } from "../check/steps.ts";
import { demandDepth, NODE_ENDS, replayNode } from "../check/tree.ts";
import type { Ranges } from "../model/contractor.ts";
import type { Leaf } from "../model/crew.ts";
import type { Question } from "../model/questions.ts";
import { isWithin } from "./boxes.ts";
import { innerDoubles, rangeOf, toRanges } from "./exact-boxes.ts";
import { KernelReplay } from "./kernel-replay.ts";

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

/** What `replay` returns, or undefined if it is rejected. */
function attempt<T>(replay: () => T): T | undefined {
  try {
    return replay();
  } catch (error) {
    if (error instanceof Rejection) return undefined;
    throw error;
  }
}

function intervalsOf(box: Ranges): Interval[] {
  return Array.from({ length: box.length / 2 }, (_, i) => ({ lo: box[2 * i], hi: box[2 * i + 1], defined: true }));
}

/** The boxes of a node's two parts, or its own if it is open. Undefined stands for one without a point. */
type Parts = (Ranges | undefined)[];

/** A node that is still to be read, and the way to it. */
interface Place {
  readonly box: Ranges | undefined;
  readonly depth: number;
  readonly above?: { readonly place: Place; readonly text: string; readonly part: number };
}

export class Auditor {
  private readonly kernel: KernelReplay;
  private readonly fast: Steps<Interval>;
  private readonly exact: Steps<Range>;
  private cutoff = Infinity;
  private regions: readonly (readonly Range[])[] = [];
  private readonly innerRegions = new WeakMap<readonly Range[], Ranges>();

  constructor(private readonly question: Question) {
    this.kernel = new KernelReplay(question);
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
    const waiting: Place[] = [{ box: root.box, depth: root.depth }];
    for (let place = waiting.pop(); place; place = waiting.pop()) {
      const { text, end } = nodeText(reader);
      const boxes = this.node(text, place, isRoot);
      const { depth } = place;
      if (end === "split")
        for (const part of [1, 0]) waiting.push({ box: boxes[part], depth: depth + 1, above: { place, text, part } });
      demandDepth(waiting.length, this.fast.circuit.size);
      yield end === "open" ? text.slice(0, -"open\n".length) : text;
      if (end === "open") yield boxes[0] ? { box: boxes[0], depth } : "empty\n";
    }
  }

  private node(text: string, place: Place, fromRoot: boolean): Parts {
    const { box } = place;
    const { fast, exact } = this;
    const isRoot = fromRoot && !place.above;
    if (!box) return this.withoutPoint(text, isRoot);
    const quick = isRoot ? undefined : attempt(() => this.inKernel(text, box));
    if (quick) return quick;
    const parts =
      attempt(() => this.inBackend(fast, text, fast.start(intervalsOf(box)), [], isRoot)) ??
      attempt(() => this.inBackend(exact, text, this.exactStart(box), this.regions, isRoot)) ??
      this.inBackend(exact, text, this.exactState(place, fromRoot), this.regions, isRoot);
    fast.attained = exact.attained = this.attained;
    return parts;
  }

  /** Nothing is left to lose, so only the form of the text matters. */
  private withoutPoint(text: string, isRoot: boolean): Parts {
    return this.inBackend(this.exact, text, { box: undefined, bits: DEFAULT_BITS, free: new Set() }, [], isRoot);
  }

  private inKernel(text: string, box: Ranges): Parts | undefined {
    const { kernel, question, cutoff } = this;
    const size = question.system.variables.length;
    if (this.attained) kernel.assumeAttained();
    else if (text.includes("stationary")) return undefined;
    const lower = box[2 * size];
    const isOvertaken = lower === Infinity || (question.inclusive ? lower > cutoff : lower >= cutoff);
    if (isOvertaken) return this.withoutPoint(text, false);
    const { last, box: left } = kernel.steps(text, box, cutoff, this.polynomialStep) ?? {};
    if (last === "open\n") return [left?.slice()];
    if (last === "empty\n") return left ? undefined : [];
    if (last === "inside\n")
      return !left || this.regions.some((region) => isWithin(left, this.inner(region), size)) ? [] : undefined;
    if (last === undefined) return undefined;
    const line = new Line(last.slice(0, -1));
    const [i, point] = [line.index(size), readPoint(doubles, line).lo];
    if (line.rule !== "split" || line.more) return undefined;
    const whole = question.system.variables[i].kind === "integer";
    const below = left?.with(2 * i + 1, Math.min(left[2 * i + 1], whole ? Math.floor(point) : point));
    const above = left?.with(2 * i, Math.max(left[2 * i], whole ? Math.ceil(point) : point));
    return [below, above].map((part) => (part && part[2 * i] <= part[2 * i + 1] ? part : undefined));
  }

  private inner(region: readonly Range[]): Ranges {
    const inner = this.innerRegions.get(region) ?? innerDoubles(region);
    this.innerRegions.set(region, inner);
    return inner;
  }

  /** The steps on polynomials, each of one line, are the checker's own. */
  private readonly polynomialStep = (text: string, box: Ranges): boolean | undefined => {
    const reader = new Reader([text]);
    const line = reader.next();
    if (line.rule === "precision" || line.rule === "compact") return undefined;
    const state = this.fast.start(intervalsOf(box));
    this.fast.apply(state, line, reader);
    demandEnd(reader);
    if (state.box) box.set(this.outward(doubles, state.box));
    return state.box !== undefined;
  };

  private exactStart(box: Ranges): State<Range> {
    return this.exact.start(toRanges(box, box.length / 2));
  }

  /** The state at `place` as the checker derives it. Boxes in doubles may have grown too wide for a hint on the way. */
  private exactState(place: Place, fromRoot: boolean): State<Range> {
    const path: NonNullable<Place["above"]>[] = [];
    let top = place;
    for (; top.above; top = top.above.place) path.push(top.above);
    let state = this.exactStart(top.box as Ranges);
    for (const { place, text, part } of path.reverse()) {
      const leaves = { regions: [], open: () => {} };
      state = replayNode(this.exact, state, new Reader([text]), leaves, fromRoot && place === top)[part];
    }
    return state;
  }

  private outward<T>(A: Backend<T>, ranges: readonly T[]): Ranges {
    const box = new Float64Array(2 * ranges.length);
    for (const [i, range] of ranges.entries()) ({ lo: box[2 * i], hi: box[2 * i + 1] } = A.bounds(range));
    return box.fill(this.cutoff, -1);
  }

  private inBackend<T>(
    steps: Steps<T>,
    text: string,
    state: State<T>,
    regions: readonly (readonly T[])[],
    isRoot: boolean,
  ): Parts {
    const outward = (ranges?: readonly T[]): Ranges | undefined =>
      ranges && this.outward(steps.backend(DEFAULT_BITS), ranges);
    const reader = new Reader([text]);
    let open: Ranges | undefined;
    const parts = replayNode(steps, state, reader, { regions, open: (ranges) => (open = outward(ranges)) }, isRoot);
    demandEnd(reader);
    return parts.length > 0 ? parts.map((part) => outward(part.box)) : [open];
  }
}
