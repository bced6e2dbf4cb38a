import type { Arithmetic } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import { lowerEnd, outerBox } from "../bernstein/arguments.ts";
import type { Box } from "../check/bernstein.ts";
import { deadline, type Patience } from "./constraints.ts";

/** `onProgress` gets the number of boxes that are done and of those that wait. */
export interface SubdivisionOptions extends Patience<{ readonly found: number; readonly open: number }> {
  /** A box is done when no side is wider than this. The default is 1e-6. */
  readonly width?: number;
  /** It stops once this many boxes are done. The default is 100,000. */
  readonly maxBoxes?: number;
}

export interface Subdivision<T> {
  /** Every solution is in one of these. A box may hold none, and neighbours may hold the same one. */
  readonly boxes: readonly Box<T>[];
  /** False if a limit was reached, so that some of the boxes are still wide. */
  readonly complete: boolean;
  readonly reductions: number;
  readonly bisections: number;
}

/** Exact ends grow longer with every reduction, so they move outwards to doubles, but never out of the box before. */
function shortened<T>(A: Arithmetic<T>, box: Box<T>, before: Box<T>): Box<T> {
  if (A.kind !== "exact") return box;
  return box.map(([lo, hi], i) => {
    const [down, up] = [A.bounds(lo).lo, A.bounds(hi).hi];
    return Number.isFinite(up - down) ? [A.max(A.from(down), before[i][0]), A.min(A.from(up), before[i][1])] : [lo, hi];
  });
}

/**
 * The subdivision solver of Fuenfzig, Michelucci and Foufou. It applies `reduce` to a box for as long as that halves
 * its widest side, and bisects that side otherwise. `reduce` must keep every solution, and return undefined only for
 * a box that has none, as `polytopeReduce`, `mourrainPavoneReduce` and `hullPrune` do.
 */
export function subdivisionSolve<T>(
  A: Arithmetic<T>,
  box: Box<T>,
  reduce: (box: Box<T>) => Box<T> | undefined,
  { width = 1e-6, maxBoxes = 100_000, timeLimit, onProgress }: SubdivisionOptions = {},
): Subdivision<T> {
  if (!(width > 0)) throw new SureboundError("value", "the width must be a positive number");
  if (!(maxBoxes >= 1)) throw new SureboundError("value", "maxBoxes must be at least 1");
  const late = deadline(timeLimit);
  const widthsOf = (sides: Box<T>) => sides.map(([lo, hi]) => A.bounds(A.sub(hi, lo)).hi);
  const open: Box<T>[] = [outerBox(A, box)];
  const done: Box<T>[] = [];
  let [reductions, bisections] = [0, 0];
  while (open.length > 0 && done.length < maxBoxes && !late()) {
    onProgress?.({ found: done.length, open: open.length });
    const before = open.pop() as Box<T>;
    const reduced = reduce(before);
    reductions++;
    if (!reduced) continue;
    const after = shortened(A, reduced, before);
    const middles = after.map(([lo, hi]) => lowerEnd(A, A.add(A.div(lo, A.from(2)), A.div(hi, A.from(2)))));
    // A side with no number of the backend inside it cannot be narrowed further.
    const inside = (i: number) => A.certainlyLess(after[i][0], middles[i]) && A.certainlyLess(middles[i], after[i][1]);
    const widths = widthsOf(after).map((w, i) => (inside(i) ? w : 0));
    const widest = widths.reduce((a, b) => Math.max(a, b), 0);
    const axis = widths.indexOf(widest);
    if (widest <= width) done.push(after);
    else if (2 * widest < widthsOf(before)[axis]) open.push(after);
    else {
      open.push(after.with(axis, [middles[axis], after[axis][1]]), after.with(axis, [after[axis][0], middles[axis]]));
      bisections++;
    }
  }
  return { boxes: [...done, ...open.toReversed()], complete: open.length === 0, reductions, bisections };
}
