import { float } from "../../../../backends/float.ts";
import { eliminate, eliminateDoubles } from "../../../algebra/elimination.ts";
import {
  addVectors,
  identityMatrix,
  type Matrix,
  multiplyMatrixVector,
  scaleVector,
  subtractVectors,
  type Vector,
} from "../../../algebra/matrix.ts";
import { isZero, largestOf, type Numbers, twoTo } from "./rounded.ts";

/** Below this size, elimination costs no more than refinement. */
const SMALL = 24;

/** Iterative refinement on an inverse in doubles. It gives up as soon as a step gains less than three bits. */
function refine<T>({ A, workingBits }: Numbers<T>, matrix: Matrix<T>, right: Vector<T>, bits: number): T[] | undefined {
  const rough = matrix.map((row) => row.map(A.approximate));
  const inverse = eliminateDoubles(rough, identityMatrix(float, matrix.length));
  if (inverse === undefined) return undefined;
  let solution = right.map(() => A.zero);
  for (let residual = right, before: T | undefined; ; ) {
    const scale = largestOf(A, residual);
    if (isZero(A, scale)) return solution;
    const unit = residual.map((x) => A.approximate(A.div(x, scale)));
    const direction = multiplyMatrixVector(float, inverse, unit);
    if (!direction.every(Number.isFinite)) return undefined;
    const step = scaleVector(A, direction.map(A.from), scale);
    const size = largestOf(A, step);
    if (before !== undefined && !A.certainlyLess(A.mul(size, A.from(8)), before)) return undefined;
    solution = addVectors(A, solution, step);
    if (A.certainlyLess(A.mul(size, twoTo(A, Math.min(bits, workingBits))), largestOf(A, solution))) return solution;
    [residual, before] = [subtractVectors(A, right, multiplyMatrixVector(A, matrix, solution)), size];
  }
}

/** The x with `matrix` x = `right` to about `bits` bits, or undefined if the matrix is singular. */
export function solveLinear<T>(
  numbers: Numbers<T>,
  matrix: Matrix<T>,
  right: Vector<T>,
  bits: number,
): T[] | undefined {
  const isWorthRefining = matrix.length > SMALL && numbers.workingBits > 53;
  const column = right.map((x) => [x]);
  return (
    (isWorthRefining ? refine(numbers, matrix, right, bits) : undefined) ?? eliminate(numbers.A, matrix, column)?.flat()
  );
}
