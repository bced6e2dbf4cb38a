// The semidefinite programs of quadratic stability, in floats. They only propose.
import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import { type Square, squareOf } from "../../model/control/terms.ts";
import { doubleNumeral, rationalNumeral } from "../../model/numerals.ts";
import type { Context, Work } from "../../model/work.ts";
import { type Dense, eigenpairs, product } from "../../sdp/dense.ts";
import { type Entry, type SdpSolution, solveSdp } from "../../sdp/solve.ts";

export const orderOf = (matrix: Dense): number => Math.round(Math.sqrt(matrix.length));
export const denseOf = (matrix: Square<Fraction>): Dense =>
  Float64Array.from(matrix.flat(), (x) => rational.approximate(x));
const powerOfTwoNear = (x: number): number => 2 ** Math.max(-300, Math.min(300, Math.round(Math.log2(x))));

/** A symmetric matrix of doubles, exactly. */
export function exactOf(matrix: Dense): Square<Fraction> {
  const n = orderOf(matrix);
  return squareOf(n, (i, j) => rational.from(matrix[Math.max(i, j) * n + Math.min(i, j)]));
}

/** The certificate line of a symmetric matrix. */
export function symmetricLine(rule: string, matrix: Square<Fraction>): string {
  const numeral = (x: Fraction): string => {
    const { lo, hi } = rational.bounds(x);
    return lo === hi ? doubleNumeral(lo) : rationalNumeral(x);
  };
  return `${rule} ${matrix.flatMap((row, i) => row.slice(0, i + 1).map(numeral)).join(" ")}\n`;
}

/** -(A^T P + P A) */
export function decay(A: Dense, P: Dense): Dense {
  const n = orderOf(A);
  const PA = product(P, A, n);
  return PA.map((x, at) => -x - PA[(at % n) * n + Math.floor(at / n)]);
}

export const lowest = (matrix: Dense): { value: number; vector: Float64Array } =>
  eigenpairs(matrix, orderOf(matrix))[0];

/** Units for the states and for time, all powers of two, in which the matrices are balanced and of size about 1. */
export class Units {
  readonly states: number[];
  readonly rate: number;

  constructor(matrices: readonly Dense[], states?: number[]) {
    const n = orderOf(matrices[0]);
    const sizes = matrices[0].map((_, at) => matrices.reduce((most, A) => Math.max(most, Math.abs(A[at])), 0));
    const units = states ?? new Array<number>(n).fill(1);
    const size = (i: number, j: number): number => (sizes[i * n + j] * units[j]) / units[i];
    for (let sweep = 0; sweep < (states ? 0 : 20); sweep++) {
      for (let i = 0; i < n; i++) {
        // Osborne's balancing. The diagonal counts on both sides, which stops it where a matrix is triangular.
        const [row, column] = [0, 1].map((side) =>
          units.reduce((sum, _, j) => sum + (side === 0 ? size(i, j) : size(j, i)), 0),
        );
        if (row > 0 && column > 0) units[i] *= powerOfTwoNear(Math.sqrt(row / column));
      }
    }
    this.states = units;
    this.rate = powerOfTwoNear(Math.max(...squareOf(n, size).flat()) || 1);
  }

  private weighted(matrix: Dense, weight: (row: number, column: number) => number): Dense {
    const { states } = this;
    return matrix.map((x, at) => x * weight(states[Math.floor(at / states.length)], states[at % states.length]));
  }

  /** A state matrix in these units. */
  matrix(A: Dense): Dense {
    return this.weighted(A, (row, column) => column / row / this.rate);
  }

  /** The matrix of a quadratic form, from these units back to the problem's. */
  form(P: Dense): Dense {
    return this.weighted(P, (row, column) => 1 / row / column);
  }

  /** A dual weight likewise. */
  weight(Z: Dense): Dense {
    return this.weighted(Z, (row, column) => row * column);
  }

  /** Units in which the form `P` has a diagonal near 1. */
  fitted(matrices: readonly Dense[], P: Dense): Units {
    const n = this.states.length;
    return new Units(
      matrices,
      this.states.map((unit, i) => unit / powerOfTwoNear(Math.sqrt(Math.max(P[i * n + i], 1e-8)))),
    );
  }
}

/** The entries of the lower triangle of `matrix`, times `sign`. */
export function entriesOf(matrix: Dense, block: number, sign: number): Entry[] {
  const n = orderOf(matrix);
  const entries: Entry[] = [];
  for (let row = 0; row < n; row++) {
    for (let column = 0; column <= row; column++) {
      const value = sign * matrix[row * n + column];
      if (value !== 0) entries.push({ block, row, column, value });
    }
  }
  return entries;
}

/** A set of inequalities that are linear in P and in further unknowns. */
export interface Inequalities {
  readonly sizes: readonly number[];
  /** The blocks, each as long as its size or cut off at its top left corner, for this P and no further unknown. */
  blocks(P: Dense): Entry[];
  /** The first this many blocks are to have room to spare in their top left corners, of the order of P. */
  readonly strict: number;
  /** What a unit of each further unknown adds. */
  readonly further?: readonly (readonly Entry[])[];
}

export interface Common {
  /** The room to spare in P and in the strict blocks. If it is negative, no P serves. */
  readonly room: number;
  /** Its trace is 1. */
  readonly P: Dense;
  readonly further: Float64Array;
  /** The dual weights of the blocks. */
  readonly weights: readonly Dense[];
}

/** The P of trace 1 with the most room. With `enough`, any P with half of the most will do. */
export function* mostRoom(
  n: number,
  { sizes, blocks, strict, further = [] }: Inequalities,
  context: Context,
  enough = true,
): Work<Common> {
  const unit = (...places: (readonly [number, number])[]): Dense => {
    const matrix = new Float64Array(n * n);
    for (const [at, value] of places) matrix[at] = value;
    return matrix;
  };
  const basis: Dense[] = [];
  for (let i = 1; i < n; i++) {
    basis.push(unit([0, -1], [i * n + i, 1]));
    for (let j = 0; j < i; j++) basis.push(unit([i * n + j, 1], [j * n + i, 1]));
  }
  const identity = unit(...Array.from({ length: n }, (_, i) => [i * n + i, 1] as const));
  const start = identity.map((x) => x / n);
  const all = (P: Dense): Entry[] => [...blocks(P), ...entriesOf(P, sizes.length, 1)];
  const negated = (entries: readonly Entry[]): Entry[] => entries.map((entry) => ({ ...entry, value: -entry.value }));
  const room = [...Array(strict).keys(), sizes.length].flatMap((block) => entriesOf(identity, block, 1));
  const A = [room, ...basis.map((P) => negated(all(P))), ...further.map(negated)];
  const isSettled = ({ primal, dual, error }: SdpSolution): boolean =>
    enough && error < 0.05 * Math.min(Math.abs(dual), Math.abs(primal));
  const sdp = { sizes: [...sizes, n], C: all(start), A, b: A.map((_, k) => Number(k === 0)) };
  const { y, X } = yield* solveSdp(sdp, context, { tolerance: 1e-14, enough: isSettled });
  context.counts.programs = (context.counts.programs ?? 0) + 1;
  const P = start.map((x, at) => basis.reduce((sum, matrix, k) => sum + y[k + 1] * matrix[at], x));
  return { room: y[0], P, further: y.subarray(1 + basis.length), weights: X };
}

/** The best P for these matrices, in the units that it returns. */
export function* commonTo(
  matrices: readonly Dense[],
  context: Context,
  enough = true,
): Work<Common & { units: Units }> {
  const n = orderOf(matrices[0]);
  let units = new Units(matrices);
  for (let round = 0; ; round++) {
    const scaled = matrices.map((A) => units.matrix(A));
    const blocks = (P: Dense): Entry[] => scaled.flatMap((A, k) => entriesOf(decay(A, P), k, 1));
    const common = yield* mostRoom(n, { sizes: scaled.map(() => n), blocks, strict: scaled.length }, context, enough);
    const least = Math.min(...units.states.map((_, i) => common.P[i * n + i]));
    if (round === 2 || Math.abs(common.room) > 1e-7 || !(least < 1e-4) || context.stopped())
      return { ...common, units };
    units = units.fitted(matrices, common.P);
  }
}
