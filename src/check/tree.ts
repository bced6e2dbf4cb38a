import type Fraction from "fraction.js";
import { precise } from "../../backends/precise.ts";
import { farSystems } from "../model/far.ts";
import { belowLevel, emptiness, type Question } from "../model/questions.ts";
import type { System } from "../model/system.ts";
import { DEFAULT_BITS, type Limits, type Range, readPoint } from "./domain.ts";
import { demand, type Line, type Reader } from "./reader.ts";
import { checkRegion, type ExactBox } from "./region/index.ts";
import { type State, Steps } from "./steps.ts";

/** The most ranges that the boxes waiting on the way down a tree may hold together, and the most such boxes. */
const MAX_WAITING_RANGES = 8_000_000;
const MAX_DEPTH = 100_000;

export interface Leaves {
  /** Boxes that hold no point still to be accounted for. */
  readonly regions: readonly (readonly Range[])[];
  /** Told of each open leaf, with undefined where it holds no point after all. */
  open(box: readonly Range[] | undefined): void;
}

/** Replays one tree in preorder. Every box is derived here, so the leaves cover `root`. */
export function replayTree(steps: Steps, root: State, reader: Reader, leaves: Leaves, atRoot = true): void {
  const waiting = [root];
  const size = steps.circuit.size;
  for (let state = waiting.pop(); state; state = waiting.pop()) {
    let line = reader.next();
    for (; !["split", "empty", "inside", "open"].includes(line.rule); line = reader.next()) {
      demand(line.rule !== "compact" || atRoot, "compactness is shown at the root or not at all");
      steps.apply(state, line, reader);
    }
    atRoot = false;
    const { box } = state;
    const A = precise(state.bits);
    if (line.rule === "split") {
      const i = line.index(size);
      const point = readPoint(A, line);
      demand(waiting.length < MAX_DEPTH && waiting.length * size < MAX_WAITING_RANGES, "the tree is too deep");
      waiting.push(steps.part(state, i, A.atLeast(point)), steps.part(state, i, A.atMost(point)));
    } else if (line.rule === "open") leaves.open(box);
    else if (box) {
      demand(line.rule === "inside", "the box is not shown to be empty");
      demand(
        leaves.regions.some((region) => region.every((range, i) => A.isSubset(box[i], range))),
        "the box is in no region",
      );
    }
  }
}

/** Ranges whose points are in `box` or outside the declared bounds. */
function innerRanges(box: ExactBox, limits: readonly Limits[]): Range[] {
  const A = precise(4 * DEFAULT_BITS);
  return limits.map(({ lower, upper }, i) => {
    const { lo, hi } = box[i];
    const from = !lo || lower?.exact?.gte(lo) ? A.whole : A.atLeast(A.upper(A.from(lo)));
    return A.intersect(from, !hi || upper?.exact?.lte(hi) ? A.whole : A.atMost(A.lower(A.from(hi))));
  });
}

/** Shows that no point is far out, and returns the box that is left. */
function checkFar(system: System, line: Line, reader: Reader): Range[] {
  const A = precise(DEFAULT_BITS);
  const scale = line.index(64);
  const weights = system.variables.map(({ lower, upper }) => {
    const weight = line.index(64);
    demand(
      weight > 0 === (lower === undefined || upper === undefined),
      "exactly the unbounded variables have a weight",
    );
    return weight;
  });
  demand(
    weights.some((weight) => weight > 0),
    "no variable is unbounded",
  );
  for (const face of farSystems(system, scale, weights)) checkEmpty(face, reader);
  return weights.map((weight) =>
    weight === 0 ? A.whole : A.hull(A.dyadic(-1n, scale * weight), A.dyadic(1n, scale * weight)),
  );
}

/** Replays the lemmas before a tree; returns the tree's root and its regions. */
export function replayLemmas(question: Question, steps: Steps, reader: Reader): { root: State; regions: Range[][] } {
  const A = precise(DEFAULT_BITS);
  const cutoff: Fraction | undefined = steps.cutoff && A.ends(steps.cutoff).hi;
  const regions: Range[][] = [];
  let near: Range[] | undefined;
  while (reader.peek() === "region" || reader.peek() === "far") {
    const line = reader.next();
    const level = line.takes("inf") ? undefined : line.rational();
    demand(!level || cutoff?.lte(level), "a lemma is about a level below the cutoff");
    const system = belowLevel(question.system, level, question.inclusive);
    if (line.rule === "far") near = checkFar(system, line, reader);
    else regions.push(innerRanges(checkRegion(system, reader), steps.limits));
  }
  return { root: steps.start(near), regions };
}

/** Replays lemmas and a tree, and tells `open` of the leaves that stay open. */
export function replaySearch(
  question: Question,
  cutoff: Range | undefined,
  reader: Reader,
  open: Leaves["open"],
): void {
  const steps = new Steps(question, cutoff);
  const { root, regions } = replayLemmas(question, steps, reader);
  replayTree(steps, root, reader, { regions, open });
}

/** Replays a search for the points of `system`, and says whether it shows that there is none. */
export function showsEmpty(system: System, reader: Reader): boolean {
  let closed = true;
  replaySearch(emptiness(system), precise(DEFAULT_BITS).zero, reader, (box) => {
    if (box) closed = false;
  });
  return closed;
}

/** Replays a proof that `system` has no point. */
export function checkEmpty(system: System, reader: Reader): void {
  demand(showsEmpty(system, reader), "a leaf is still open");
}
