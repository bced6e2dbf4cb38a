import type { Position } from "../../backends/error.ts";

const STRIDE = 64;

/** Turns offsets in a text into positions, in any order, in constant time each once the text before them is indexed. */
export class LineIndex {
  /** For each multiple of `STRIDE`: the number of the line that holds it, and the offset at which that line starts. */
  private readonly lines = [1];
  private readonly starts = [0];

  constructor(private readonly text: string) {}

  position(offset: number): Position {
    const block = Math.floor(offset / STRIDE);
    for (let k = this.lines.length; k <= block; k++) {
      const { line, column } = this.walk(k - 1, k * STRIDE);
      this.lines.push(line);
      this.starts.push(k * STRIDE - column + 1);
    }
    return this.walk(block, offset);
  }

  private walk(block: number, offset: number): Position {
    let line = this.lines[block];
    let start = this.starts[block];
    for (let i = block * STRIDE; i < offset; i++) {
      if (this.text.charCodeAt(i) !== 10) continue;
      line++;
      start = i + 1;
    }
    return { line, column: offset - start + 1 };
  }
}

/** The offset of the line break that follows `offset`, or of the end of the text. */
export function lineEnd(text: string, offset: number): number {
  const end = text.indexOf("\n", offset);
  return end < 0 ? text.length : end;
}
