import type { Position } from "../../backends/error.ts";
import { printable } from "./suggest.ts";

/** How many characters of a long line are shown on each side of the caret. */
const REACH = 60;

/** Two lines for a terminal: the numbered line of decoded `text` at `position`, and a caret under its column. */
export function excerpt(text: string, { line, column }: Position): string {
  let start = 0;
  for (let k = 1; k < line && start < text.length; k++) start = text.indexOf("\n", start) + 1 || text.length;
  const next = text.indexOf("\n", start);
  const end = next < 0 ? text.length : next;
  const caret = Math.min(start + column - 1, end);
  const show = (from: number, to: number): string => printable(text.slice(from, to).replaceAll("\t", "    "));
  const before = caret - start > REACH + 20 ? `...${show(caret - REACH, caret)}` : show(start, caret);
  const after = end - caret > REACH + 20 ? `${show(caret, caret + REACH)}...` : show(caret, end);
  const margin = " ".repeat(String(line).length);
  return `${line} | ${before}${after}\n${margin} | ${" ".repeat(terminalWidth(before))}^`;
}

/** Combining and invisible marks take no cell, and East Asian characters take two. */
function terminalWidth(text: string): number {
  const visible = text.replace(/[\p{Mn}\p{Cf}]/gu, "");
  return [...visible.replace(/[\u2e80-\ud7a3\uff01-\uff60]/g, "  ")].length;
}
