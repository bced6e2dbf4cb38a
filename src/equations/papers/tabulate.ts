import type { Work } from "../../model/work.ts";
import type { Approximation, Axis, Cell } from "../approximation.ts";
import { chebyshevInterpolant } from "../chebyshev.ts";
import { largest } from "../terms/points.ts";
import { Failed } from "./parts/failed.ts";
import { chebyshevNodes, gridOf } from "./parts/nodes.ts";
import { listOf } from "./parts/rounded.ts";
import type { Computed, Curve, Setting } from "./parts/setting.ts";

/** The numbers of samples tried on the whole interval. A piece takes the second. */
const SIZES = [16, 32, 64];
const MAX_PIECES = 64;
/** A series is resolved once its last coefficients are below this share of the sum of all, which is near their rounding. */
const RESOLVED = 2 ** -48;

/** The Chebyshev series through the values of a function on a grid of Chebyshev nodes. */
function cellOf<T>({ A }: Setting<T>, curve: Curve<T>, nodes: readonly (readonly T[])[]): Cell {
  const shape = nodes.map(({ length }) => length);
  let coefficients = Float64Array.from(gridOf(nodes), (z) => A.approximate(curve(z)));
  if (!coefficients.every(Number.isFinite)) throw new Failed("its result has no value on a part of the domain");
  // Each pass transforms the last axis and makes it the first.
  for (const size of shape.toReversed()) {
    const count = coefficients.length / size;
    const rows = listOf(count, (row) => chebyshevInterpolant(coefficients.subarray(row * size, (row + 1) * size)));
    coefficients = coefficients.map((_, i) => rows[i % count][Math.floor(i / count)]);
  }
  return { shape, coefficients };
}

/** Functions of one variable that are not polynomials: one series if that resolves them, or else halved pieces. */
function* piecewise<T>(
  setting: Setting<T>,
  { functions, root = 1 }: Computed<T>,
): Work<{ breaks: number[]; cells: Cell[][] }> {
  const { A } = setting;
  const nodes = SIZES.map((size) => chebyshevNodes(A, size));
  const pieceOf = (from: number, to: number, level: number) => {
    const z = nodes[level].map((s) => A.pown(A.add(A.from(from), A.mul(A.from(to - from), s)), root));
    return { from, to, cells: functions.map((curve) => cellOf(setting, curve, [z])) };
  };
  let whole = pieceOf(0, 1, 0);
  const sizes = whole.cells.map(({ coefficients }) => coefficients.reduce((sum, c) => sum + Math.abs(c), 0) || 1);
  const tailOf = ({ cells }: typeof whole) =>
    Math.max(...cells.map(({ coefficients }, k) => largest(coefficients.subarray(-3)) / sizes[k]));
  for (let level = 1; level < SIZES.length && tailOf(whole) > RESOLVED; level++) whole = pieceOf(0, 1, level);
  const pieces = [whole];
  while (pieces.length < MAX_PIECES) {
    yield {};
    const tails = pieces.map(tailOf);
    const worst = tails.indexOf(Math.max(...tails));
    const { from, to } = pieces[worst];
    if (tails[worst] <= RESOLVED || to - from < 2 ** -40) break;
    pieces.splice(worst, 1, pieceOf(from, (from + to) / 2, 1), pieceOf((from + to) / 2, to, 1));
  }
  return {
    breaks: [0, ...pieces.map(({ to }) => to)],
    cells: functions.map((_, k) => pieces.map(({ cells }) => cells[k])),
  };
}

/** A method's functions as Chebyshev series in doubles, which is what is returned and what a bound refers to. */
export function* tabulate<T>(setting: Setting<T>, computed: Computed<T>): Work<Approximation> {
  const { functions, degrees, root = 1 } = computed;
  const axesWith = (breaks: number[]): Axis[] =>
    setting.request.structure.spans.map(({ variable, lower, upper }) => ({
      variable,
      lower,
      upper,
      power: root,
      breaks,
    }));
  if (degrees === undefined) {
    const { breaks, cells } = yield* piecewise(setting, computed);
    setting.request.counts.pieces = breaks.length - 1;
    return { axes: axesWith(breaks), functions: cells };
  }
  const nodes = degrees.map((degree) => chebyshevNodes(setting.A, degree + 1));
  return { axes: axesWith([0, 1]), functions: functions.map((curve) => [cellOf(setting, curve, nodes)]) };
}
