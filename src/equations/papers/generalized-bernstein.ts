import type Fraction from "fraction.js";
import type { Arithmetic, Real } from "../../../backends/arithmetic.ts";
import { SureboundError } from "../../../backends/error.ts";
import {
  addVectors,
  columnCount,
  dot,
  type Matrix,
  multiplyMatrixVector,
  requireLength,
  requireValues,
  scaleVector,
  subtractVectors,
  transpose,
  type Vector,
} from "../../algebra/matrix.ts";
import { checkBox } from "../../bernstein/arguments.ts";
import type { BernsteinForm } from "../../bernstein/form.ts";
import { binomials } from "../../check/bernstein.ts";
import { exactOption, refuseOption } from "../../model/call.ts";
import { realPowerMatrix } from "./real-power.ts";

const MAX_DEGREE = 1024;
/** Up to this, a whole k is a count of products with a vector. */
const MAX_STEPS = 1024;

/** Row i has the Bernstein polynomials of degree m at i / m. */
function samplingMatrix<T>(A: Arithmetic<T>, m: number): T[][] {
  const choose = binomials(m).map((c) => A.from(c));
  const powers = choose.map((_, i) => {
    const x = A.div(A.from(i), A.from(m));
    return choose.map((_, j) => A.pown(x, j));
  });
  return choose.map((_, i) => choose.map((c, j) => A.mul(A.mul(c, powers[i][j]), powers[m - i][m - j])));
}

/** The map v -> C v, or with `transposed` v -> C^T v, where C = M^-1 (I - (I - M)^k) and M is the sampling matrix. */
function coefficientMap<T>(A: Arithmetic<T>, m: number, order: Real, transposed = false): (v: Vector<T>) => T[] {
  if (m < 1) throw new SureboundError("value", "at least two equally spaced points are needed");
  if (m > MAX_DEGREE) throw new SureboundError("limit", `there may be at most ${MAX_DEGREE + 1} points, not ${m + 1}`);
  const k: Fraction = exactOption("k", order);
  if (k.lte(0)) refuseOption("k", "a positive number", order);
  const turned = (matrix: T[][]) => (transposed ? transpose(matrix) : matrix);
  if (k.d !== 1n || k.gt(MAX_STEPS)) {
    const matrix = turned(realPowerMatrix(A, m, k));
    return (v) => multiplyMatrixVector(A, matrix, v);
  }
  // C = I + (I - M) + ... + (I - M)^(k - 1), by Horner's rule. I - M is formed first, which keeps enclosures narrower.
  const rest = turned(samplingMatrix(A, m)).map((row, i) =>
    subtractVectors(
      A,
      row.map((_, j) => (i === j ? A.one : A.zero)),
      row,
    ),
  );
  return (v) => {
    let sum = [...v];
    for (let step = 1; step < k.n; step++) sum = addVectors(A, v, multiplyMatrixVector(A, rest, sum));
    return sum;
  };
}

function requireSamples<T>(A: Arithmetic<T>, samples: Vector<T>): void {
  requireLength(samples, samples?.length, "the samples");
  requireValues(A, samples);
}

/**
 * The generalized Bernstein polynomial of order k > 0 for samples at equal steps over `side`, ends included. Order 1
 * is Bernstein's own polynomial, and a high order nears the interpolant. The coefficients are exact, enclosed or
 * approximate as `A` is; nothing is claimed about the function that was sampled.
 */
export function generalizedBernstein<T>(
  A: Arithmetic<T>,
  samples: Vector<T>,
  k: Real,
  side: readonly [T, T] = [A.zero, A.one],
): BernsteinForm<T> {
  requireSamples(A, samples);
  checkBox(A, [side]);
  const m = samples.length - 1;
  return { box: [side], degrees: [m], coefficients: coefficientMap(A, m, k)(samples) };
}

/**
 * The generalized Bézier curve of order k > 0 for a control polygon, as a Bernstein form on [0, 1] for each coordinate.
 * Order 1 is Bézier's curve, and a higher order draws it towards the points. It is as rigorous as `A`.
 */
export function generalizedBezier<T>(A: Arithmetic<T>, points: Matrix<T>, k: Real): BernsteinForm<T>[] {
  columnCount(points);
  const m = points.length - 1;
  const map = coefficientMap(A, m, k);
  return transpose(points).map((coordinate) => {
    requireValues(A, coordinate);
    return { box: [[A.zero, A.one]], degrees: [m], coefficients: map(coordinate) };
  });
}

/**
 * The weights of the rule of order k > 0 on `count` equally spaced points of [0, 1], ends included: the rule
 * integrates the generalized Bernstein polynomial. They are as rigorous as `A`.
 */
export function equispacedWeights<T>(A: Arithmetic<T>, count: number, k: Real): T[] {
  if (!Number.isInteger(count)) refuseOption("the number of points", "a whole number", count);
  const map = coefficientMap(A, count - 1, k, true);
  return scaleVector(A, map(new Array<T>(count).fill(A.one)), A.div(A.one, A.from(count)));
}

/**
 * That rule for samples at equal steps over `side`. An enclosing backend holds the value of the rule, which is an
 * estimate of the integral and no bound on it.
 */
export function equispacedIntegral<T>(
  A: Arithmetic<T>,
  samples: Vector<T>,
  k: Real,
  side: readonly [T, T] = [A.zero, A.one],
): T {
  requireSamples(A, samples);
  checkBox(A, [side]);
  return A.mul(A.sub(side[1], side[0]), dot(A, equispacedWeights(A, samples.length, k), samples));
}
