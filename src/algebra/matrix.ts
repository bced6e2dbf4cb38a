import type { Arithmetic, Real } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";

/** A vector of values of one backend. */
export type Vector<T> = readonly T[];
/** A matrix as a list of rows of equal length. */
export type Matrix<T> = readonly Vector<T>[];

export function requireLength(vector: Vector<unknown>, length: number, what: string): void {
  if (!Array.isArray(vector)) throw new SureboundError("value", `${what} must be an array`);
  if (vector.length !== length) {
    throw new SureboundError("value", `${what} has ${vector.length} entries where ${length} are needed`);
  }
}

/** Catches the usual slip: plain numbers or strings where values of the backend belong. */
export function requireValues<T>(A: Arithmetic<T>, values: Vector<T>): void {
  if (values.some((x) => typeof x !== typeof A.zero)) {
    throw new SureboundError(
      "value",
      `a value of the ${A.name} backend is needed: see from, vectorFrom and matrixFrom`,
    );
  }
}

/** The number of columns, which must be the same in every row. */
export function columnCount(matrix: Matrix<unknown>): number {
  if (!Array.isArray(matrix)) throw new SureboundError("value", "a matrix must be an array of rows");
  const count = matrix[0]?.length ?? 0;
  for (let i = 0; i < matrix.length; i++) requireLength(matrix[i], count, `row ${i + 1} of the matrix`);
  return count;
}

/** The vector of these exact numbers on the backend `A`. */
export function vectorFrom<T>(A: Arithmetic<T>, entries: Vector<Real>): T[] {
  requireLength(entries, entries?.length, "a vector");
  return Array.from(entries, (x) => A.from(x));
}

/** The matrix of these exact numbers on the backend `A`. */
export function matrixFrom<T>(A: Arithmetic<T>, rows: Matrix<Real>): T[][] {
  columnCount(rows);
  return rows.map((row) => vectorFrom(A, row));
}

/** The identity matrix with `size` rows. */
export function identityMatrix<T>(A: Arithmetic<T>, size: number): T[][] {
  if (!Number.isInteger(size) || size < 0) throw new SureboundError("value", `a matrix cannot have ${size} rows`);
  return Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => (i === j ? A.one : A.zero)));
}

/** The matrix whose rows are the columns of `matrix`. */
export function transpose<T>(matrix: Matrix<T>): T[][] {
  return Array.from({ length: columnCount(matrix) }, (_, j) => matrix.map((row) => row[j]));
}

/** u + v. Like every operation here, it is exact, enclosing or approximate as `A` is. */
export function addVectors<T>(A: Arithmetic<T>, u: Vector<T>, v: Vector<T>): T[] {
  requireLength(v, u.length, "the second vector");
  return u.map((x, i) => A.add(x, v[i]));
}

/** u - v. */
export function subtractVectors<T>(A: Arithmetic<T>, u: Vector<T>, v: Vector<T>): T[] {
  requireLength(v, u.length, "the second vector");
  return u.map((x, i) => A.sub(x, v[i]));
}

/** `factor` times v. */
export function scaleVector<T>(A: Arithmetic<T>, v: Vector<T>, factor: T): T[] {
  return v.map((x) => A.mul(factor, x));
}

/** The sum of u[i] v[i]. */
export function dot<T>(A: Arithmetic<T>, u: Vector<T>, v: Vector<T>): T {
  requireLength(v, u.length, "the second vector");
  let sum = A.zero;
  for (let i = 0; i < u.length; i++) sum = A.add(sum, A.mul(u[i], v[i]));
  return sum;
}

/** `matrix` times the column v. */
export function multiplyMatrixVector<T>(A: Arithmetic<T>, matrix: Matrix<T>, v: Vector<T>): T[] {
  if (matrix.length > 0) requireLength(v, columnCount(matrix), "the vector");
  return matrix.map((row) => dot(A, row, v));
}

/** The matrix product of `left` and `right`. */
export function multiplyMatrices<T>(A: Arithmetic<T>, left: Matrix<T>, right: Matrix<T>): T[][] {
  const inner = columnCount(left);
  if (left.length > 0 && inner !== right.length) {
    throw new SureboundError("value", `the first matrix has ${inner} columns, but the second has ${right.length} rows`);
  }
  const columns = transpose(right);
  return left.map((row) => columns.map((column) => dot(A, row, column)));
}
