import type { ExactRange } from "../../model/linear-model.ts";
import { demand, type Line, type Reader } from "../reader.ts";

const MAX_DIGITS = 1_000_000;

/** New ranges for some variables. */
export type Change = readonly (readonly [variable: number, range: ExactRange])[];

/**
 * Reads a tree in preorder, without recursion. `visit` takes each line and returns its children, as changes to
 * `ranges`, which holds the ranges of the line's own node at each call.
 */
export function walk(reader: Reader, ranges: ExactRange[], visit: (line: Line) => readonly Change[]): void {
  const stack: { change: Change; enter: boolean }[] = [{ change: [], enter: true }];
  for (let step = stack.pop(); step; step = stack.pop()) {
    const undo = step.change.map(([variable]) => [variable, ranges[variable]] as const);
    for (const [variable, range] of step.change) ranges[variable] = range;
    if (!step.enter) continue;
    stack.push({ change: undo, enter: false });
    for (const change of visit(reader.next()).toReversed()) stack.push({ change, enter: true });
  }
}

/** The determinant of a large basis is longer than the numerals of other rules may be. */
function readWhole(line: Line): bigint {
  const word = line.word();
  demand(
    word.length <= MAX_DIGITS && /^-?\d+$/.test(word),
    `a whole number of at most ${MAX_DIGITS} digits is expected`,
  );
  return BigInt(word);
}

export function readDenominator(line: Line): bigint {
  const denominator = readWhole(line);
  demand(denominator > 0n, "a denominator is not positive");
  return denominator;
}

/** The rest of `first` and any `more` lines after it, as pairs of an index and a whole number. What is not listed is 0. */
export function readVector(reader: Reader, first: Line, length: number): bigint[] {
  const vector = new Array<bigint>(length).fill(0n);
  for (let line = first, last = -1; ; line = reader.next()) {
    while (line.more) {
      const index = line.index(length);
      demand(index > last, "the indices do not increase");
      vector[index] = readWhole(line);
      last = index;
    }
    if (reader.peek() !== "more") return vector;
  }
}
