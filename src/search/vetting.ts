// What may be believed of a piece from a worker that is not trusted: its text, as far as that replays.
import type { Range } from "../check/domain.ts";
import { demand, demandEnd, Reader } from "../check/reader.ts";
import type { Job, Leaf, Piece, Tree } from "../model/crew.ts";
import { Auditor } from "./audit.ts";
import { toRanges } from "./exact-boxes.ts";
import type { Search } from "./search.ts";

export interface Accepted extends Pick<Piece, "trees" | "boxes" | "work"> {
  /** The worker says that some leaf is not worth splitting. The search has to see that for itself. */
  readonly blocked?: boolean;
}

/** A node is believed to have cost at most this many times what the search's own first boxes did. */
const MAX_WORK_RATIO = 10;

const isLeaf = (part: string | Leaf): part is Leaf => typeof part !== "string";

/** Whether each open leaf is narrower than the root in some variable. */
function advances(tree: Tree, root: Leaf): boolean {
  const ends = root.box.subarray(0, -2);
  return tree.filter(isLeaf).every(({ box }) => ends.some((end, k) => box[k] !== end));
}

export class Vetting {
  private readonly workPerBox: number;
  private readonly auditor: Auditor;
  /** The search's regions, which are only ever added to, as the checker has them. */
  private readonly converted: Range[][] = [];

  constructor(private readonly search: Search) {
    this.workPerBox = search.work / Math.max(1, search.boxes);
    this.auditor = new Auditor(search.engine.question);
  }

  /** Takes in the findings and replays the trees, whose open leaves get their boxes here. It pauses after each node. */
  *vet(job: Job, piece: Piece): Generator<void, Accepted> {
    const { engine, pursuit, regions } = this.search;
    for (const finding of piece.findings) yield pursuit.absorb([finding]);
    const { auditor, converted } = this;
    for (const box of regions.slice(converted.length)) converted.push(toRanges(box, engine.size));
    auditor.assume(pursuit.cutoff, [...pursuit.exactRegions(), ...converted], job.attained);
    const trees: Tree[] = [];
    let nodes = 0;
    for (const [k, tree] of piece.trees.entries()) {
      const reader = new Reader(tree.map((part) => (isLeaf(part) ? "open\n" : part)));
      const replayed: (string | Leaf)[] = [];
      for (const part of auditor.replay(reader, job.leaves[k], false)) {
        replayed.push(part);
        if (part && !isLeaf(part)) nodes++;
        yield;
      }
      demandEnd(reader);
      trees.push(replayed);
    }
    const blocked = piece.trees.some((tree) => tree.some((part) => isLeaf(part) && part.stuck));
    const advanced = trees.some((tree, k) => advances(tree, job.leaves[k]));
    demand(advanced || blocked || pursuit.settled, "the piece makes no progress");
    // The counts decide when a search gives up, so they are held to what the text bears out.
    const boxes = Math.min(piece.boxes, nodes);
    return { trees, boxes, work: Math.min(piece.work, MAX_WORK_RATIO * this.workPerBox * boxes), blocked };
  }
}
