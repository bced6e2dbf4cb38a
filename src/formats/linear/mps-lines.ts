import { type ErrorCode, type Position, SureboundError } from "../../../backends/error.ts";
import { lineEnd } from "../line-index.ts";

/** The start and the end of each of the six fields of fixed MPS. */
const FIXED_FIELDS = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 36],
  [39, 47],
  [49, 61],
] as const;
const FIXED_LINE = /^ .. .{8} {2}.{8} {2}.{12} {3}.{8} {2}.{12}(\s|$)/;
/** More than any line may have, but for the words of a title or a comment. */
const MOST_FIELDS = 8;

/** The lines of an MPS file that are neither blank nor comments, each cut into its fields. */
export class MpsLines {
  /** The fields of the current line, without the empty ones. */
  fields: string[] = [];
  /** Whether it starts in the first column, as the name of a section does. */
  flush = false;
  private line = "";
  private lineNumber = 0;
  private nextStart = 0;

  /** With `fixed`, a line that keeps to the fixed columns is cut at them, so that its names may hold spaces. */
  constructor(
    private readonly text: string,
    private readonly fixed: boolean,
  ) {}

  /** False at the end of the file. */
  advance(): boolean {
    const { text } = this;
    while (this.nextStart <= text.length) {
      const end = lineEnd(text, this.nextStart);
      const line = text.slice(this.nextStart, end);
      const trimmed = line.trim();
      this.line = line;
      this.lineNumber++;
      this.nextStart = end + 1;
      if (trimmed === "" || line[0] === "*") continue;
      this.flush = line[0] === trimmed[0];
      this.fields =
        this.fixed && FIXED_LINE.test(line.padEnd(61))
          ? FIXED_FIELDS.map(([start, end]) => line.slice(start, end).trim()).filter((field) => field !== "")
          : trimmed.split(/\s+/, MOST_FIELDS);
      return true;
    }
    this.fields = [];
    return false;
  }

  /** Where field k starts, or where the line ends if it has no such field. */
  locate(k = 0): Position {
    const { line } = this;
    let column = 0;
    for (let before = 0; before < Math.min(k, this.fields.length); before++) {
      column = line.indexOf(this.fields[before], column) + this.fields[before].length;
    }
    return {
      line: this.lineNumber,
      column: (k < this.fields.length ? line.indexOf(this.fields[k], column) : column) + 1,
    };
  }

  fail(code: ErrorCode, message: string, k = 0): never {
    throw new SureboundError(code, message, this.locate(k));
  }
}
