import type { Enclosing } from "../../backends/arithmetic.ts";
import { eliminate } from "./elimination.ts";
import {
  addVectors,
  dot,
  identityMatrix,
  type Matrix,
  multiplyMatrices,
  multiplyMatrixVector,
  subtractVectors,
  type Vector,
} from "./matrix.ts";

/** The steps of `encloseSolution` that take most of its time, so that a backend can have quick twins of them. */
export interface Steps<T> {
  /** Points near the solution X of `matrix` X = `right` at their centres. It is a hint. */
  guess(matrix: Matrix<T>, right: Matrix<T>): T[][] | undefined;
  /** Encloses I - `points` times `matrix`. */
  defect(points: Matrix<T>, matrix: Matrix<T>): T[][];
  /** Encloses `constant` - `row` . `points`. */
  residual(constant: T, row: Vector<T>, points: Vector<T>): T;
}

export function genericSteps<T>(A: Enclosing<T>): Steps<T> {
  const centres = (matrix: Matrix<T>): T[][] => matrix.map((row) => row.map((x) => A.midpoint(x)));
  const rounding: Enclosing<T> = {
    ...A,
    sub: (a, b) => A.midpoint(A.sub(a, b)),
    div: (a, b) => A.midpoint(A.div(a, b)),
  };
  return {
    guess: (matrix, right) => eliminate(rounding, centres(matrix), centres(right)),
    defect(points, matrix) {
      const product = multiplyMatrices(A, points, matrix);
      return identityMatrix(A, matrix.length).map((row, i) => subtractVectors(A, row, product[i]));
    },
    residual: (constant, row, points) => A.sub(constant, dot(A, row, points)),
  };
}

const REFINEMENTS = 3;
const ATTEMPTS = 3;
const NARROWINGS = 3;

/**
 * Bounds on |e| for every e with e = z + C e, z in `offset` and C in `defect`; undefined unless every I - C is proved
 * regular. If |C| v < v for some v > 0, the spectral radius of |C| is below 1, and |e| <= (I - |C|)^-1 |z| <= t v for
 * any t with |z| <= t (v - |C| v), since that inverse has no negative entry.
 */
function errorBounds<T>(A: Enclosing<T>, steps: Steps<T>, defect: Matrix<T>, offset: Vector<T>): T[] | undefined {
  if (!offset.every((x) => A.isBounded(x)) || !defect.every((row) => row.every((x) => A.isBounded(x))))
    return undefined;
  const size = (x: T): T => A.upper(A.abs(x));
  const largest = (v: Vector<T>): T => v.reduce((a, b) => A.max(a, b), A.zero);
  const comparison = identityMatrix(A, offset.length).map((row, i) => subtractVectors(A, row, defect[i].map(size)));
  const sizes = offset.map(size);
  const unit = largest(sizes);
  // The first v solves (I - |C|) v = |z|, scaled and kept positive, which makes t v as small as it can be. Each
  // further solve moves v towards the Perron vector, which serves whenever any does.
  let v = sizes.map((x) => (A.certainlyEqual(unit, A.zero) ? A.one : A.add(A.div(x, unit), A.from(1e-9))));
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const solved = steps.guess(
      comparison,
      v.map((x) => [x]),
    );
    if (!solved) return undefined;
    v = solved.map(([x]) => x);
    const margins = multiplyMatrixVector(A, comparison, v);
    if (v.every((x, i) => A.certainlyLess(A.zero, x) && A.certainlyLess(A.zero, margins[i]))) {
      const t = largest(sizes.map((x, i) => A.div(x, margins[i])));
      return v.map((x) => A.mul(t, x));
    }
  }
  return undefined;
}

/**
 * Encloses the solutions of all systems in `matrix` x = `right`, whose entries are bounded; undefined unless every such
 * matrix is proved regular. For any R and any guess g, the error e = x - g satisfies e = R (b - M g) + (I - R M) e.
 */
export function encloseSolution<T>(
  A: Enclosing<T>,
  matrix: Matrix<T>,
  right: Vector<T>,
  steps: Steps<T> = genericSteps(A),
): T[] | undefined {
  const inverse = steps.guess(matrix, identityMatrix(A, matrix.length));
  if (!inverse) return undefined;
  const correction = (guess: Vector<T>): T[] =>
    multiplyMatrixVector(
      A,
      inverse,
      matrix.map((row, i) => steps.residual(right[i], row, guess)),
    );
  let guess = right.map(() => A.zero);
  for (let k = 0; k < REFINEMENTS; k++) guess = addVectors(A, guess, correction(guess)).map((x) => A.midpoint(x));

  const offset = correction(guess);
  const defect = steps.defect(inverse, matrix);
  let error = errorBounds(A, steps, defect, offset)?.map((bound) => A.hull(A.neg(bound), bound));
  if (!error) return undefined;
  for (let k = 0; k < NARROWINGS; k++) {
    const image: T[] = addVectors(A, offset, multiplyMatrixVector(A, defect, error));
    error = error.map((x, i) => A.intersect(x, image[i]));
  }
  return addVectors(A, guess, error);
}
