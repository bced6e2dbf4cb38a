/** What kind of input was refused. */
export type ErrorCode =
  "syntax" | "name" | "value" | "goal" | "limit" | "unsupported" | "usage" | "file" | "dependency";

/** A place in the user's text. Both counts start at 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** Bad input: `message` gives the cause, and `line` and `column` the place where there is one. */
export class SureboundError extends Error {
  override readonly name = "SureboundError";
  readonly code: ErrorCode;
  readonly line?: number;
  readonly column?: number;

  constructor(code: ErrorCode, message: string, position?: Position) {
    super(message);
    this.code = code;
    this.line = position?.line;
    this.column = position?.column;
  }
}
