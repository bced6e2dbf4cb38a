// The reduction of Mourrain and Pavone. Along each variable, the least and the greatest coefficients of a patch are the
// control points of two curves between which the polynomial lies.
import type { Arithmetic } from "../../backends/arithmetic.ts";
import { float } from "../../backends/float.ts";
import { lowerEnd, outerBox, upperEnd } from "../bernstein/arguments.ts";
import { bernsteinForm, casteljauStep } from "../bernstein/form.ts";
import type { Box, Patch } from "../check/bernstein.ts";
import { leastAlong, positiveShare } from "../check/bernstein-hull.ts";
import { refuseUnknownOptions } from "../formats/option-names.ts";
import { differentiatePolynomial, evaluatePolynomial, mapCoefficients, type Polynomial } from "../model/polynomial.ts";
import { highestDegrees, type PolynomialConstraint, standardConstraints } from "./constraints.ts";

const MAX_CLIPS = 6;
const SMALLEST_CUT = 1 / 256;
/** Cuts stop this much short, so that a checker with other rounding errors cuts at least as far. */
const SHORTFALL = 1 - 2 ** -40;

/** The control points of a curve on the part [from, to] of [0, 1]: its blossom at copies of the two ends. */
function restricted<T>(A: Arithmetic<T>, curve: readonly T[], from: T, to: T): T[] {
  const points: T[] = [];
  for (let row = curve; row.length > 0; row = casteljauStep(A, row, to)) {
    let rest = row;
    while (rest.length > 1) rest = casteljauStep(A, rest, from);
    points.push(rest[0]);
  }
  return points;
}

const isPositive = <T>(A: Arithmetic<T>, points: readonly T[]) => points.every((c) => A.certainlyLess(A.zero, c));

/**
 * Narrows `box` to where some curves can all be at most 0. `below[axis]` has their control points on `frame`, which
 * holds the box. Each round cuts by their convex hulls on what is left, so the ends converge to their first and last
 * zeros. It returns how many rounds had an effect, and whether nothing is left.
 */
export function clip<T>(
  A: Arithmetic<T>,
  below: readonly (readonly (readonly T[])[])[],
  frame: Box<T>,
  box: (readonly [T, T])[],
): { rounds: number; empty: boolean } {
  const positive = (points: readonly T[]) => isPositive(A, points);
  let rounds = 0;
  for (const [axis, curves] of below.entries()) {
    const [lo, hi] = frame[axis];
    if (curves.some(positive)) return { rounds: Math.max(rounds, 1), empty: true };
    if (!A.certainlyLess(lo, hi)) continue;
    for (let round = 1; round <= MAX_CLIPS; round++) {
      const [a, b] = box[axis];
      const [from, to] = [a, b].map((end) => A.div(A.sub(end, lo), A.sub(hi, lo)));
      const parts = curves.map((curve) => restricted(A, curve, from, to));
      if (parts.some(positive)) return { rounds: Math.max(rounds, round), empty: true };
      const shareOf = (points: T[]) => Math.max(A.bounds(positiveShare(A, points)).lo * SHORTFALL || 0, 0);
      const left = Math.max(...parts.map(shareOf));
      const right = Math.max(...parts.map((points) => shareOf(points.toReversed())));
      if (left + right < SMALLEST_CUT) break;
      const width = A.sub(b, a);
      const newLo = lowerEnd(A, A.max(a, A.add(a, A.mul(width, A.from(left)))));
      const newHi = upperEnd(A, A.min(b, A.sub(b, A.mul(width, A.from(right)))));
      if (A.certainlyEqual(a, newLo) && A.certainlyEqual(b, newHi)) break;
      rounds = Math.max(rounds, round);
      if (A.certainlyLess(newHi, newLo)) return { rounds, empty: true };
      box[axis] = [newLo, newHi];
    }
  }
  return { rounds, empty: false };
}

/**
 * Weights for combinations of `equations` whose Jacobian at the centre of `box` is as near the identity as it can be:
 * Gauss-Jordan elimination with complete pivoting, which serves any shape and any rank. They are only hints.
 */
export function preconditioner<T>(A: Arithmetic<T>, equations: readonly Polynomial<T>[], box: Box<T>): number[][] {
  const sides = box.map((side) => side.map((end) => A.approximate(end)));
  const centre = sides.map(([lo, hi]) => lo / 2 + hi / 2);
  const rows = equations.map((equation, j) => {
    const p = mapCoefficients(equation, (c) => A.approximate(c));
    const slopes = sides.map(
      ([lo, hi], i) => (hi - lo) * evaluatePolynomial(float, differentiatePolynomial(float, p, i), centre),
    );
    const length = Math.hypot(...slopes) || 1;
    return [...slopes, ...equations.map((_, k) => (k === j ? 1 : 0))].map((x) => x / length);
  });
  for (const waiting = new Set(rows); waiting.size > 0; ) {
    let [pivot, column, largest] = [rows[0], -1, 1e-14];
    for (const row of waiting) {
      for (let i = 0; i < box.length; i++)
        if (Math.abs(row[i]) > largest) [pivot, column, largest] = [row, i, Math.abs(row[i])];
    }
    if (column < 0) break;
    waiting.delete(pivot);
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[column] / pivot[column];
      for (let i = 0; i < row.length; i++) row[i] -= factor * pivot[i];
    }
  }
  return rows.map((row) => row.slice(box.length)).filter((weights) => weights.every(Number.isFinite));
}

/** Narrows `box` to where a patch on `frame` can be at most 0, or 0 if `equality`. False if nothing is left. */
function clipPatch<T>(
  A: Arithmetic<T>,
  { degrees, coefficients }: Patch<T>,
  equality: boolean,
  frame: Box<T>,
  box: [T, T][],
): boolean {
  const sides = equality ? [coefficients, coefficients.map((c) => A.neg(c))] : [coefficients];
  const below = degrees.map((_, axis) => sides.map((c) => leastAlong(c, degrees, axis, (a, b) => A.min(a, b))));
  return !sides.some((c) => isPositive(A, c)) && !clip(A, below, frame, box).empty;
}

/**
 * One reduction by the method of Mourrain and Pavone: a box within `box` that holds every point of it that meets
 * `constraints`, or undefined if it is proved that none does. Unless `precondition` is false, the equations are also
 * combined by the inverse of their Jacobian, which makes repeated reductions converge quadratically at a simple root.
 */
export function mourrainPavoneReduce<T>(
  A: Arithmetic<T>,
  constraints: readonly PolynomialConstraint<T>[],
  box: Box<T>,
  options: { readonly precondition?: boolean } = {},
): Box<T> | undefined {
  refuseUnknownOptions(options, ["precondition"]);
  const { precondition = true } = options;
  const frame = outerBox(A, box);
  const reduced = [...frame];
  const standard = standardConstraints(A, constraints, box.length);
  for (const { polynomial, relation } of standard) {
    if (!clipPatch(A, bernsteinForm(A, polynomial, frame), relation === "=", frame, reduced)) return undefined;
  }
  const equations = standard.filter((c) => c.relation === "=").map((c) => c.polynomial);
  if (!precondition || equations.length < 2) return reduced;
  const degrees = highestDegrees(equations, box.length);
  const patches = equations.map((p) => bernsteinForm(A, p, frame, degrees).coefficients);
  for (const hints of preconditioner(A, equations, frame)) {
    const weights = hints.map((w) => A.from(w));
    const combined = (_: T, at: number) => weights.reduce((sum, w, j) => A.add(sum, A.mul(w, patches[j][at])), A.zero);
    if (!clipPatch(A, { degrees, coefficients: patches[0].map(combined) }, true, frame, reduced)) return undefined;
  }
  return reduced;
}
