// The certificate of a tree while it grows. Boxes are not searched in the order in which they are written, so each
// open box has a slot, an array that reads `open` until its own lines and its parts' slots take that place.
import type { Proof } from "../model/work.ts";
import type { Task } from "./frontier.ts";

const OPEN = "open\n";
/** After this many new characters, with each slot counted as 100, the closed parts are joined and spooled. */
const MAX_CLUTTER = 8e6;

/** The pieces of `proof` in order. The slots that `open` has are given as they are, and so is spooled text. */
export function* piecesOf(proof: Proof[], open: { has(slot: Proof): boolean }): Generator<Proof> {
  const stack: Proof[] = [proof];
  for (let top = stack.pop(); top !== undefined; top = stack.pop()) {
    if (!Array.isArray(top) || open.has(top)) yield top;
    else for (let k = top.length - 1; k >= 0; k--) stack.push(top[k]);
  }
}

export class TreeRecord {
  readonly root: Proof[] = [];
  /** How many pieces the tree had when it was last compacted. */
  pieces = 0;
  private clutter = 0;
  /** The characters that the spool left in memory then. */
  private resident = 0;

  constructor(private readonly spool: (text: string) => Proof = (text) => text) {}

  clear(): void {
    this.root.length = 0;
    this.pieces = 0;
    this.clutter = 0;
    this.resident = 0;
  }

  append(slot: Proof[], text: string): void {
    this.clutter += text.length;
    slot.push(text);
  }

  /** A new open leaf at the end of `parent`. */
  open(parent: Proof[]): Proof[] {
    const slot = [OPEN];
    this.clutter += 100;
    parent.push(slot);
    return slot;
  }

  /** Compacting takes time in proportion to what is in memory, so it waits for more clutter when that is much. */
  get isCluttered(): boolean {
    return this.clutter > MAX_CLUTTER + 20 * this.pieces + this.resident;
  }

  /** Makes the tree one flat list of spooled text and the slots of `tasks`, which are all its open leaves. */
  compact(tasks: readonly Task[]): void {
    const open = new Set<Proof | undefined>(tasks.map(({ slot }) => slot));
    const flat: Proof[] = [];
    let run: string[] = [];
    const endRun = (): void => {
      if (run.length > 0) flat.push(this.spool(run.join("")));
      run = [];
    };
    for (const piece of piecesOf(this.root, open)) {
      if (typeof piece === "string") run.push(piece);
      else {
        endRun();
        flat.push(piece);
      }
    }
    endRun();
    this.clear();
    this.root.push(flat);
    this.pieces = flat.length;
    for (const piece of flat) if (typeof piece === "string") this.resident += piece.length;
  }
}
