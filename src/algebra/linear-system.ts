import type Fraction from "fraction.js";
import type { Arithmetic, Enclosing } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import { float } from "../../backends/float.ts";
import { type Interval, interval } from "../../backends/interval.ts";
import { type PreciseInterval, precise } from "../../backends/precise.ts";
import { rational } from "../../backends/rational.ts";
import { eliminate, eliminateDoubles } from "./elimination.ts";
import { encloseSolution } from "./enclose-solution.ts";
import { solveFractions } from "./fraction-free.ts";
import { intervalSteps } from "./interval-steps.ts";
import { columnCount, type Matrix, requireLength, requireValues, type Vector } from "./matrix.ts";

/**
 * `solved`: the matrix is proved regular, and `solution` is exact or encloses the solution for every choice of points
 * in the data. `singular` is proved too, and comes only from an exact backend. `approximate` promises nothing.
 */
export type LinearSystemResult<T> =
  | { readonly status: "solved" | "approximate"; readonly solution: T[] }
  | { readonly status: "singular" | "unknown"; readonly reason: string };

const UNPROVED = { status: "unknown", reason: "could not prove the matrix regular" } as const;

/** Systems up to this size that doubles cannot verify are tried again at these precisions. */
const MAX_RETRIED = 60;
const RETRY_BITS = [128, 512];

function solveIntervals(matrix: Matrix<Interval>, right: Vector<Interval>): Interval[] | undefined {
  const solution = encloseSolution(interval, matrix, right, intervalSteps);
  if (solution || matrix.length > MAX_RETRIED) return solution;
  for (const A of RETRY_BITS.map(precise)) {
    const lift = (row: Vector<Interval>): PreciseInterval[] => row.map((x) => A.hull(A.from(x.lo), A.from(x.hi)));
    const ends = encloseSolution(A, matrix.map(lift), lift(right))?.map(A.bounds);
    if (ends) return ends.map(({ lo, hi }) => interval.of(lo, hi));
  }
  return undefined;
}

function verify<T>(A: Enclosing<T>, matrix: Matrix<T>, right: Vector<T>): LinearSystemResult<T> {
  if (![...matrix, right].every((row) => row.every((x) => A.isBounded(x) && A.isDefined(x)))) {
    return { status: "unknown", reason: "an entry is empty, unbounded or not defined everywhere" };
  }
  const solution = Object.is(A, interval)
    ? (solveIntervals(matrix as Matrix<Interval>, right as Vector<Interval>) as T[] | undefined)
    : encloseSolution(A, matrix, right);
  return solution ? { status: "solved", solution } : UNPROVED;
}

function solveDirectly<T>(A: Arithmetic<T>, matrix: Matrix<T>, right: Vector<T>): T[] | undefined {
  if (Object.is(A, rational)) {
    return solveFractions(matrix as Matrix<Fraction>, right as Vector<Fraction>) as T[] | undefined;
  }
  const column = right.map((x) => [x]);
  const solved = Object.is(A, float)
    ? (eliminateDoubles(matrix as Matrix<number>, column as number[][]) as T[][] | undefined)
    : eliminate(A, matrix, column);
  return solved?.map(([x]) => x);
}

/** Solves the square system `matrix` x = `right`: exactly, with a proof, or approximately, as the backend allows. */
export function solveLinearSystem<T>(A: Arithmetic<T>, matrix: Matrix<T>, right: Vector<T>): LinearSystemResult<T> {
  const columns = columnCount(matrix);
  if (columns !== matrix.length) {
    throw new SureboundError(
      "value",
      `the matrix must be square, but has ${matrix.length} rows and ${columns} columns`,
    );
  }
  requireLength(right, columns, "the right side");
  for (const row of [...matrix, right]) requireValues(A, row);
  if ("midpoint" in A) return verify(A as Enclosing<T>, matrix, right);
  const solution = solveDirectly(A, matrix, right);
  if (solution) return { status: A.kind === "approximate" ? "approximate" : "solved", solution };
  return A.kind === "exact" ? { status: "singular", reason: "the matrix is singular" } : UNPROVED;
}
