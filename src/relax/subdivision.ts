import type { Arithmetic } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import { lowerEnd, outerBox } from "../bernstein/arguments.ts";
import type { Box } from "../check/bernstein.ts";
import { type EffortOptions, effortOf } from "../model/call.ts";
import { startWatch } from "./options.ts";

/** A box is done when each side is at most `tolerance * max(1, abs(end))` wide, or cannot be split. */
export interface SubdivisionOptions extends EffortOptions {
  /** It stops once this many boxes are done. The default is 100,000. */
  readonly maxBoxes?: number;
}

/** What the subdivision solver found. */
export interface Subdivision<T> {
  /** `unknown` if a limit was reached, so that some of the boxes are still wide. */
  readonly status: "enclosed" | "unknown";
  /** Every solution is in one of these. A box may hold none, and neighbours may hold the same one. */
  readonly boxes: readonly Box<T>[];
  readonly stats: { readonly reductions: number; readonly bisections: number };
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
  options: SubdivisionOptions = {},
): Subdivision<T> {
  const isOver = startWatch(options, ["tolerance", "maxBoxes"]);
  const { tolerance } = effortOf(options);
  const { maxBoxes = 100_000 } = options;
  if (!(maxBoxes >= 1)) throw new SureboundError("value", "maxBoxes must be at least 1");
  const widthsOf = (sides: Box<T>) => sides.map(([lo, hi]) => A.bounds(A.sub(hi, lo)).hi);
  const open: Box<T>[] = [outerBox(A, box)];
  const done: Box<T>[] = [];
  let [reductions, bisections] = [0, 0];
  while (open.length > 0 && done.length < maxBoxes && !isOver({ open: open.length })) {
    const before = open.pop() as Box<T>;
    const reduced = reduce(before);
    reductions++;
    if (!reduced) continue;
    const after = shortened(A, reduced, before);
    const middles = after.map(([lo, hi]) => lowerEnd(A, A.add(A.div(lo, A.from(2)), A.div(hi, A.from(2)))));
    // A side with no number of the backend inside it cannot be narrowed further.
    const inside = (i: number) => A.certainlyLess(after[i][0], middles[i]) && A.certainlyLess(middles[i], after[i][1]);
    const allowed = (i: number) =>
      tolerance * Math.max(1, Math.min(...after[i].map((end) => Math.abs(A.approximate(end)))));
    const widths = widthsOf(after).map((w, i) => (inside(i) && !(w <= allowed(i)) ? w : 0));
    const widest = widths.reduce((a, b) => Math.max(a, b), 0);
    const axis = widths.indexOf(widest);
    if (widest === 0) done.push(after);
    else if (2 * widest < widthsOf(before)[axis]) open.push(after);
    else {
      open.push(after.with(axis, [middles[axis], after[axis][1]]), after.with(axis, [after[axis][0], middles[axis]]));
      bisections++;
    }
  }
  const status = open.length === 0 ? "enclosed" : "unknown";
  return { status, boxes: [...done, ...open.toReversed()], stats: { reductions, bisections } };
}
