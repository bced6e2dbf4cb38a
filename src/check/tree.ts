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

/** The rules that end a node. */
export const NODE_ENDS: ReadonlySet<string> = new Set(["split", "empty", "inside", "open"]);

export interface Leaves<T = Range> {
  /** Boxes that hold no point still to be accounted for. */
  readonly regions: readonly (readonly T[])[];
  /** Told of each open leaf, with undefined where it holds no point after all. */
  open(box: readonly T[] | undefined): void;
}

/** Replays one node, and returns the states of its two parts if it is split. */
export function replayNode<T>(
  steps: Steps<T>,
  state: State<T>,
  reader: Reader,
  leaves: Leaves<T>,
  isRoot: boolean,
): State<T>[] {
  let line = reader.next();
  for (; !NODE_ENDS.has(line.rule); line = reader.next()) {
    demand(line.rule !== "compact" || isRoot, "compactness is shown at the root or not at all");
    steps.apply(state, line, reader);
  }
  const { box } = state;
  const A = steps.backend(state.bits);
  if (line.rule === "split") {
    const i = line.index(steps.circuit.size);
    const point = readPoint(A, line);
    return [steps.part(state, i, A.atMost(point)), steps.part(state, i, A.atLeast(point))];
  }
  if (line.rule === "open") leaves.open(box);
  else if (box) {
    demand(line.rule === "inside", "the box is not shown to be empty");
    const holdsBox = (region: readonly T[]): boolean => region.every((range, i) => A.isSubset(box[i], range));
    demand(leaves.regions.some(holdsBox), "the box is in no region");
  }
  return [];
}

export function demandDepth(depth: number, size: number): void {
  demand(depth < MAX_DEPTH && depth * size < MAX_WAITING_RANGES, "the tree is too deep");
}

/** Replays one tree in preorder. Every box is derived here, so the leaves cover `root`. */
export function replayTree(steps: Steps<Range>, root: State<Range>, reader: Reader, leaves: Leaves): void {
  if (isSharing(reader)) {
    reader.replayShare(steps, root, leaves);
    return;
  }
  const waiting = [root];
  for (let state = waiting.pop(); state; state = waiting.pop()) {
    waiting.push(...replayNode(steps, state, reader, leaves, state === root).reverse());
    demandDepth(waiting.length, steps.circuit.size);
  }
}

/** The reader of one of several threads, which between them replay each node of each tree. */
export interface Sharing extends Reader {
  replayShare(steps: Steps<Range>, root: State<Range>, leaves: Leaves): void;
}

const isSharing = (reader: Reader): reader is Sharing => "replayShare" in reader;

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
export function replayLemmas(
  question: Question,
  steps: Steps<Range>,
  reader: Reader,
): { root: State<Range>; regions: Range[][] } {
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
  const steps = new Steps(precise, question, cutoff);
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
