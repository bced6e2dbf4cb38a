// Cuts a script into commands as its text arrives, so that each can be answered before the next is written.
import type { Position } from "../../../backends/error.ts";
import { LIMITS, limitError } from "../../model/limits.ts";

/** The text of one command, or of something else that stands between commands, and where it starts. */
export interface CommandText extends Position {
  readonly text: string;
}

/** Spaces of every kind, and invisible marks. */
export const BLANKS = "\\s\\u00ad\\u200b\\u200e\\u200f\\u2060\\u2061";
const BLANK = new RegExp(`[${BLANKS}]`);

/** `pieces` is decoded text. A command is given as soon as its last bracket is, and an unfinished one at the end. */
export function* commandsIn(pieces: Iterable<string>): Generator<CommandText> {
  let [line, column, depth, held] = [1, 0, 0, ""];
  let start: Position | undefined;
  /** What ends the comment, string or quoted name that is open. */
  let closer = "";
  for (const piece of pieces) {
    let from = 0;
    const cut = (end: number): CommandText => {
      const command = { ...(start as Position), text: held + piece.slice(from, end) };
      [start, held] = [undefined, ""];
      return command;
    };
    for (let i = 0; i < piece.length; i++) {
      const sign = piece[i];
      column++;
      if (closer !== "") closer = sign === closer ? "" : closer;
      else {
        if (depth === 0) {
          if (start && (sign === "(" || sign === "\n" || sign === ";")) yield cut(i);
          if (!start && sign !== ";" && !BLANK.test(sign)) [start, from] = [{ line, column }, i];
        }
        if (sign === ";") closer = "\n";
        else if (sign === '"' || sign === "|") closer = sign;
        else if (sign === "(") depth++;
        else if (sign === ")" && depth > 0 && --depth === 0) yield cut(i + 1);
      }
      if (sign === "\n") [line, column] = [line + 1, 0];
    }
    if (start) held += piece.slice(from);
    if (held.length > LIMITS.fileBytes) throw limitError("fileBytes", start);
  }
  if (start) yield { ...start, text: held };
}
