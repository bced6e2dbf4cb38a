// The host's side of backends/kernels/search/replay.ts.
import type { Ranges } from "../model/contractor.ts";
import type { Question } from "../model/questions.ts";
import { Engine } from "./engine.ts";

interface ReplayKernel {
  prepareReplay(): void;
  reserveText(length: number): number;
  replaySteps(from: number): number;
  isAlive(): number;
}

/** Applies a step that the kernel does not know to `box`, and says whether a point is left; undefined if it cannot. */
export type OtherStep = (line: string, box: Ranges) => boolean | undefined;

export class KernelReplay {
  private readonly engine: Engine;
  private readonly kernel: Engine["kernel"] & ReplayKernel;
  private readonly encoder = new TextEncoder();

  constructor(question: Question) {
    this.engine = new Engine(question);
    this.kernel = this.engine.kernel as Engine["kernel"] & ReplayKernel;
    this.kernel.prepareReplay();
  }

  /** Hands the kernel back. This must not be used again. */
  release(): void {
    this.engine.release();
  }

  /** From now on first-order conditions may be used. */
  assumeAttained(): void {
    if (this.engine.attained) return;
    this.engine.assumeAttained();
    this.kernel.prepareReplay();
  }

  /**
   * Applies the steps of a node, whose lines are `text`, to `start`. Returns the node's last line and what is left
   * of the box, which is good until the next call; or undefined where the kernel cannot follow.
   */
  steps(
    text: string,
    start: Ranges,
    cutoff: number,
    other: OtherStep,
  ): { last: string; box: Ranges | undefined } | undefined {
    const { kernel } = this;
    const address = kernel.reserveText(text.length);
    const { buffer } = kernel.memory;
    // Only ASCII fits, so offsets in the bytes are offsets in the text.
    if (this.encoder.encodeInto(text, new Uint8Array(buffer, address, text.length)).read < text.length)
      return undefined;
    const box = new Float64Array(buffer, kernel.boxAddress(), start.length);
    box.set(start);
    box[box.length - 1] = cutoff;
    for (let at = kernel.replaySteps(0); at >= 0; ) {
      const end = text.indexOf("\n", at) + 1;
      const line = text.slice(at, end);
      const alive = kernel.isAlive() !== 0;
      if (end === text.length) return { last: line, box: alive ? box : undefined };
      const left = alive ? other(line, box) : undefined;
      if (left === undefined) break;
      if (!left) return text.slice(end) === "empty\n" ? { last: "empty\n", box: undefined } : undefined;
      at = kernel.replaySteps(end);
    }
    return undefined;
  }
}
