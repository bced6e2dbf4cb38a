import { chebyshevBasis } from "./chebyshev.ts";

/**
 * One variable x, with exact ends a and b, written as x = a + (b - a) z^power for z in [0, 1] and cut into pieces.
 * On the piece [z0, z1] the local variable is u = (2z - z0 - z1) / (z1 - z0).
 */
export interface Axis {
  /** The index of x among the problem's variables. */
  readonly variable: number;
  /** Doubles near a and b, for sampling only. */
  readonly lower: number;
  readonly upper: number;
  /** A whole number, at least 1. */
  readonly power: number;
  /** Values of z that rise from 0 to 1. A break belongs to the piece on its right. */
  readonly breaks: readonly number[];
}

/** The sum of `coefficients[i, j, ...] T_i(u_0) T_j(u_1) ...`, with the last index running fastest. */
export interface Cell {
  /** The number of coefficients along each axis. */
  readonly shape: readonly number[];
  readonly coefficients: Float64Array;
}

/**
 * Piecewise Chebyshev series for the unknown functions. Breaks and coefficients mean exactly the doubles that they
 * are, so this defines exact functions, to which error bounds refer. They may jump a little at a break.
 */
export interface Approximation {
  /** One for each argument of the unknowns, in any order. */
  readonly axes: readonly Axis[];
  /** For each unknown, a cell for each choice of pieces, with the piece of the last axis running fastest. */
  readonly functions: readonly (readonly Cell[])[];
}

/** The piece that holds `z`; beyond an end, the piece at that end. */
export function pieceAt(breaks: ArrayLike<number>, z: number): number {
  let [low, high] = [0, breaks.length - 2];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (z >= breaks[middle]) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The derivatives by x of the given order of the first `size` basis functions of a piece. */
function basisAt(axis: Axis, piece: number, z: number, size: number, order: number): Float64Array {
  const [from, to] = [axis.breaks[piece], axis.breaks[piece + 1]];
  const { power } = axis;
  // d^m/dx^m is the sum over k of weights[k] z^(k - m power) d^k/dz^k, over (power (b - a))^m.
  let weights = [1];
  for (let m = 0; m < order; m++) {
    weights = [...weights, 0].map((weight, k, old) => weight * (k - m * power) + (k > 0 ? old[k - 1] : 0));
  }
  const sum = new Float64Array(size);
  const term = new Float64Array(size);
  weights.forEach((weight, k) => {
    if (weight === 0) return;
    const scale =
      (weight * z ** (k - order * power) * (2 / (to - from)) ** k) / (power * (axis.upper - axis.lower)) ** order;
    chebyshevBasis(term, size, (z - from - (to - z)) / (to - from), k, scale);
    for (let i = 0; i < size; i++) sum[i] += term[i];
  });
  return sum;
}

/**
 * An unknown at the point whose k-th coordinate has (x - a) / (b - a) = `fractions[k]`, differentiated `orders[k]`
 * times by x. It is computed in floats. Fractions keep their accuracy next to a singular left end, where x does not.
 */
export function sampleAtFractions(
  { axes, functions }: Approximation,
  unknown: number,
  fractions: readonly number[],
  orders: readonly number[] = [],
): number {
  const zs = axes.map((axis, k) => (axis.power === 1 ? fractions[k] : Math.max(fractions[k], 0) ** (1 / axis.power)));
  const pieces = axes.map((axis, k) => pieceAt(axis.breaks, zs[k]));
  const cell = functions[unknown][axes.reduce((index, axis, k) => index * (axis.breaks.length - 1) + pieces[k], 0)];
  let values = cell.coefficients;
  for (let k = axes.length - 1; k >= 0; k--) {
    const size = cell.shape[k];
    const basis = basisAt(axes[k], pieces[k], zs[k], size, orders[k] ?? 0);
    const sums = new Float64Array(values.length / size);
    for (let row = 0; row < sums.length; row++) {
      for (let i = size - 1; i >= 0; i--) sums[row] += values[row * size + i] * basis[i];
    }
    values = sums;
  }
  return values[0];
}

/** An unknown at `point`, which has a coordinate for each axis, differentiated `orders[k]` times along axis k. */
export function sample(
  approximation: Approximation,
  unknown: number,
  point: readonly number[],
  orders?: readonly number[],
): number {
  const fractions = approximation.axes.map((axis, k) => (point[k] - axis.lower) / (axis.upper - axis.lower));
  return sampleAtFractions(approximation, unknown, fractions, orders);
}
