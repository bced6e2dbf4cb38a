// Checking one certificate on several threads. Every thread reads all of it and checks what is outside the trees.
// The trees are cut into stretches of text, and each stretch is replayed by the thread that claims it first, together
// with the nodes on the way down to it. The certificate holds if every thread accepts it.
import type { Range } from "../check/domain.ts";
import { demandEnd, Reader } from "../check/reader.ts";
import type { State, Steps } from "../check/steps.ts";
import { demandDepth, type Leaves, replayNode, type Sharing } from "../check/tree.ts";
import { nodeText } from "../search/audit.ts";

export interface Share {
  /** The first stretch that no thread has claimed, which is this one's from then on. */
  claim(): number;
  /** This thread also replays every open leaf, so its answer has the bounds. */
  readonly primary: boolean;
  readonly stretchCharacters: number;
}

/** A node on the way down. It is replayed only when it, or a node below it, is this thread's. */
interface Pending {
  readonly text: string;
  readonly firstLine: number;
  /** Its place among its parent's parts. */
  readonly side: number;
  parts?: State<Range>[];
}

export class SharingReader extends Reader implements Sharing {
  private characters = 0;
  private mine = -1;

  constructor(
    pieces: Iterable<string>,
    private readonly share: Share,
  ) {
    super(pieces);
  }

  /** Whether the next node is this thread's. A thread claims a stretch only when it has passed its last one. */
  private owns(text: string): boolean {
    const stretch = Math.floor(this.characters / this.share.stretchCharacters);
    this.characters += text.length;
    while (this.mine < stretch) this.mine = this.share.claim();
    return this.mine === stretch;
  }

  replayShare(steps: Steps<Range>, root: State<Range>, leaves: Leaves): void {
    const path: Pending[] = [];
    for (let side = 0; ; ) {
      const firstLine = this.lineNumber;
      const { text, end } = nodeText(this);
      path.push({ text, firstLine, side });
      demandDepth(path.length / 4, steps.circuit.size);
      if (this.owns(text) || (end === "open" && this.share.primary)) this.replayPath(path, steps, root, leaves);
      side = 0;
      if (end === "split") continue;
      // Up to the nearest node whose second part is still to come.
      while (path.pop()?.side === 1);
      if (path.length === 0) return;
      side = 1;
    }
  }

  private replayPath(path: readonly Pending[], steps: Steps<Range>, root: State<Range>, leaves: Leaves): void {
    const line = this.lineNumber;
    for (let k = path.findLastIndex(({ parts }) => parts) + 1; k < path.length; k++) {
      const node = path[k];
      const reader = new Reader([node.text]);
      try {
        node.parts = replayNode(steps, path[k - 1]?.parts?.[node.side] ?? root, reader, leaves, k === 0);
        demandEnd(reader);
      } finally {
        this.lineNumber = node.firstLine + reader.lineNumber;
      }
    }
    this.lineNumber = line;
  }
}
