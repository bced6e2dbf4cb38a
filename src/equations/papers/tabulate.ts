import { type Matrix, multiplyMatrixVector, scaleVector, transpose } from "../../algebra/matrix.ts";
import type { Work } from "../../model/work.ts";
import type { Approximation, Axis, Cell } from "../approximation.ts";
import { largest } from "../terms/points.ts";
import { Failed } from "./parts/failed.ts";
import { chebyshevNodes, gridOf } from "./parts/nodes.ts";
import { chebyshev } from "./parts/orthogonal.ts";
import { listOf } from "./parts/rounded.ts";
import type { Computed, Curve, Setting } from "./parts/setting.ts";

/** The numbers of samples tried on the whole interval. A piece takes the second. */
const SIZES = [16, 32, 64];
const MAX_PIECES = 64;

/** Chebyshev's nodes, and the matrix that takes values at them to the coefficients of the series. */
interface Grid<T> {
  readonly nodes: readonly T[];
  readonly transform: Matrix<T>;
}

function chebyshevGrid<T>(setting: Setting<T>, size: number): Grid<T> {
  const { A } = setting;
  const family = chebyshev(setting);
  const nodes = chebyshevNodes(A, size);
  // But for the first, the orthonormal polynomials are sqrt(2) T_k.
  const scales = [A.one, A.sqrt(A.from(2))].map((scale) => A.div(scale, A.from(size)));
  const rows = transpose(nodes.map((z) => family.values(size, z)));
  return { nodes, transform: rows.map((row, k) => scaleVector(A, row, scales[Math.min(k, 1)])) };
}

/** The Chebyshev series through the values of a function on a grid. It is rounded to doubles only at the end. */
function cellOf<T>({ A }: Setting<T>, curve: Curve<T>, grids: readonly Grid<T>[]): Cell {
  let values = gridOf(grids.map(({ nodes }) => nodes)).map(curve);
  // Each pass transforms the last axis and makes it the first.
  for (const { nodes, transform } of grids.toReversed()) {
    const size = nodes.length;
    const rows = listOf(values.length / size, (row) => values.slice(row * size, (row + 1) * size));
    values = transform.flatMap((weights) => multiplyMatrixVector(A, rows, weights));
  }
  const coefficients = Float64Array.from(values, (value) => A.approximate(value));
  if (!coefficients.every(Number.isFinite)) throw new Failed("its result has no value on a part of the domain");
  return { shape: grids.map(({ nodes }) => nodes.length), coefficients };
}

/** Functions of one variable that are not polynomials: one series if that resolves them, or else halved pieces. */
function* piecewise<T>(
  setting: Setting<T>,
  { functions, root = 1 }: Computed<T>,
): Work<{ breaks: number[]; cells: Cell[][] }> {
  const { A } = setting;
  // A series is resolved once its last coefficients are below this share of the sum of all.
  const resolved = 2 ** -Math.min(51, setting.workingBits - 6);
  const grids: Grid<T>[] = [];
  const pieceOf = (from: number, to: number, level: number) => {
    grids[level] ??= chebyshevGrid(setting, SIZES[level]);
    const nodes = grids[level].nodes.map((s) => A.pown(A.add(A.from(from), A.mul(A.from(to - from), s)), root));
    return { from, to, cells: functions.map((curve) => cellOf(setting, curve, [{ ...grids[level], nodes }])) };
  };
  let whole = pieceOf(0, 1, 0);
  const sizes = whole.cells.map(({ coefficients }) => coefficients.reduce((sum, c) => sum + Math.abs(c), 0) || 1);
  const tailOf = ({ cells }: typeof whole) =>
    Math.max(...cells.map(({ coefficients }, k) => largest(coefficients.subarray(-3)) / sizes[k]));
  for (let level = 1; level < SIZES.length && tailOf(whole) > resolved; level++) whole = pieceOf(0, 1, level);
  const pieces = [whole];
  while (pieces.length < MAX_PIECES) {
    yield {};
    const tails = pieces.map(tailOf);
    const worst = tails.indexOf(Math.max(...tails));
    const { from, to } = pieces[worst];
    if (tails[worst] <= resolved || to - from < 2 ** -40) break;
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
  const grids = degrees.map((degree) => chebyshevGrid(setting, degree + 1));
  return { axes: axesWith([0, 1]), functions: functions.map((curve) => [cellOf(setting, curve, grids)]) };
}
