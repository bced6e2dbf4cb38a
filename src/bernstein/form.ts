import type { Arithmetic } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import {
  type Box,
  bernsteinCoefficients,
  binomials,
  forEachFibre,
  indexAt,
  type Patch,
  patchSize,
  positionOf,
  stridesOf,
} from "../check/bernstein.ts";
import { degreesOf, type Polynomial } from "../model/polynomial.ts";
import { checkAxis, checkBox, checkDegrees, checkPolynomial, lowerEnd, upperEnd } from "./arguments.ts";

/**
 * A polynomial in the tensor Bernstein basis of `degrees` on `box`. The last variable's index runs fastest in
 * `coefficients`. In an enclosing backend, the ends and the coefficients each hold the true number.
 */
export interface BernsteinForm<T> extends Patch<T> {
  readonly box: Box<T>;
}

/** The Bernstein form of `polynomial` on `box`, in its own degrees or in any higher ones. */
export function bernsteinForm<T>(
  A: Arithmetic<T>,
  polynomial: Polynomial<T>,
  box: Box<T>,
  degrees?: readonly number[],
): BernsteinForm<T> {
  checkBox(A, box);
  checkPolynomial(A, polynomial, box.length);
  const own = degreesOf(polynomial);
  checkDegrees(degrees ?? own, own);
  return { ...bernsteinCoefficients(A, polynomial, box, degrees ?? own), box };
}

/** Replaces each fibre along `axis` by one of the given degree. */
function mapFibres<T>(
  form: BernsteinForm<T>,
  axis: number,
  degree: number,
  map: (fibre: T[]) => T[],
): BernsteinForm<T> {
  const degrees = form.degrees.with(axis, degree);
  const coefficients = new Array<T>(patchSize(degrees));
  const length = form.degrees[axis] + 1;
  forEachFibre(form.degrees, axis, (first, stride) => {
    const start = ((first - (first % stride)) / length) * (degree + 1) + (first % stride);
    const fibre = Array.from({ length }, (_, k) => form.coefficients[first + k * stride]);
    for (const [k, c] of map(fibre).entries()) coefficients[start + k * stride] = c;
  });
  return { box: form.box, degrees, coefficients };
}

/** One row of de Casteljau's triangle at `t`. */
export function casteljauStep<T>(A: Arithmetic<T>, row: readonly T[], t: T): T[] {
  const s = A.sub(A.one, t);
  return row.slice(1).map((next, k) => A.add(A.mul(s, row[k]), A.mul(t, next)));
}

/** The first entry of each row of de Casteljau's triangle: the coefficients on [0, t]. */
function firstPart<T>(A: Arithmetic<T>, fibre: readonly T[], t: T): T[] {
  const part: T[] = [];
  for (let row = fibre; row.length > 0; row = casteljauStep(A, row, t)) part.push(row[0]);
  return part;
}

/** The same polynomial on the two parts of the box, cut across variable `axis` at a `share` of its width. */
export function subdivideForm<T>(
  A: Arithmetic<T>,
  form: BernsteinForm<T>,
  axis: number,
  share: T = A.from(0.5),
): [BernsteinForm<T>, BernsteinForm<T>] {
  checkAxis(axis, form.box.length);
  if (!A.certainlyLessOrEqual(A.zero, share) || !A.certainlyLessOrEqual(share, A.one)) {
    throw new SureboundError("value", "the share at which to subdivide must lie in [0, 1]");
  }
  const [lo, hi] = form.box[axis];
  const [cut] = casteljauStep(A, [lo, hi], share);
  const rest = A.sub(A.one, share);
  const lower = mapFibres(form, axis, form.degrees[axis], (fibre) => firstPart(A, fibre, share));
  const upper = mapFibres(form, axis, form.degrees[axis], (fibre) => firstPart(A, fibre.reverse(), rest).reverse());
  return [
    { ...lower, box: form.box.with(axis, [lo, cut]) },
    { ...upper, box: form.box.with(axis, [cut, hi]) },
  ];
}

/** The same polynomial in higher `degrees`. In exact arithmetic its range enclosure is no wider. */
export function elevateForm<T>(A: Arithmetic<T>, form: BernsteinForm<T>, degrees: readonly number[]): BernsteinForm<T> {
  checkDegrees(degrees, form.degrees);
  let raised = form;
  for (const [axis, goal] of degrees.entries()) {
    for (let d = form.degrees[axis] + 1; d <= goal; d++) {
      const between = (b: T[], k: number) =>
        A.div(A.add(A.mul(A.from(k), b[k - 1]), A.mul(A.from(d - k), b[k])), A.from(d));
      raised = mapFibres(raised, axis, d, (b) => [...b.map((c, k) => (k === 0 ? c : between(b, k))), b[d - 1]]);
    }
  }
  return raised;
}

const differences = <T>(A: Arithmetic<T>, fibre: readonly T[]): T[] =>
  fibre.slice(1).map((next, k) => A.sub(next, fibre[k]));

function widthOf<T>(A: Arithmetic<T>, form: BernsteinForm<T>, axis: number): T {
  const width = A.sub(form.box[axis][1], form.box[axis][0]);
  if (A.certainlyLess(A.zero, width)) return width;
  throw new SureboundError(
    "value",
    `side ${axis} of the box may have no width, so the form holds only its values there`,
  );
}

/** The partial derivative by variable `axis`, whose side of the box must be wider than a point. */
export function differentiateForm<T>(A: Arithmetic<T>, form: BernsteinForm<T>, axis: number): BernsteinForm<T> {
  checkAxis(axis, form.box.length);
  const d = form.degrees[axis];
  if (d === 0) return mapFibres(form, axis, 0, () => [A.zero]);
  const factor = A.div(A.from(d), widthOf(A, form, axis));
  return mapFibres(form, axis, d - 1, (fibre) => differences(A, fibre).map((step) => A.mul(factor, step)));
}

/** For each variable, whether the coefficients prove that the polynomial never falls, or never rises, along it. */
export function monotonicity<T>(
  A: Arithmetic<T>,
  form: BernsteinForm<T>,
): ("constant" | "increasing" | "decreasing" | "unknown")[] {
  return form.degrees.map((d, axis) => {
    const steps = d === 0 ? [] : mapFibres(form, axis, d - 1, (fibre) => differences(A, fibre)).coefficients;
    const rises = steps.every((step) => A.certainlyLessOrEqual(A.zero, step));
    const falls = steps.every((step) => A.certainlyLessOrEqual(step, A.zero));
    return rises ? (falls ? "constant" : "increasing") : falls ? "decreasing" : "unknown";
  });
}

/** The least and the greatest coefficient. Every value of the polynomial on the box lies between them. */
export function rangeEnclosure<T>(A: Arithmetic<T>, { coefficients }: BernsteinForm<T>): { lower: T; upper: T } {
  const [least, greatest] = [coefficients.reduce((a, b) => A.min(a, b)), coefficients.reduce((a, b) => A.max(a, b))];
  return { lower: lowerEnd(A, least), upper: upperEnd(A, greatest) };
}

/** Whether the coefficient at `position` belongs to a corner of the box. */
function isCorner(position: number, degrees: readonly number[]): boolean {
  return indexAt(position, degrees).every((k, axis) => k === 0 || k === degrees[axis]);
}

/**
 * The vertex condition: a corner at which the polynomial is proved to take its least value on the box, and one for
 * its greatest. In exact arithmetic a corner is left out just when that end of `rangeEnclosure` is not attained.
 */
export function vertexCondition<T>(A: Arithmetic<T>, form: BernsteinForm<T>): { minimum?: T[]; maximum?: T[] } {
  const corners = [...form.coefficients.keys()].filter((position) => isCorner(position, form.degrees));
  const extreme = (c: readonly T[]) => {
    const best = corners.reduce((a, b) => (A.certainlyLess(c[b], c[a]) ? b : a));
    if (!c.every((other, position) => position === best || A.certainlyLessOrEqual(c[best], other))) return undefined;
    return indexAt(best, form.degrees).map((k, axis) => form.box[axis][k === 0 ? 0 : 1]);
  };
  return { minimum: extreme(form.coefficients), maximum: extreme(form.coefficients.map((c) => A.neg(c))) };
}

/** The value of the polynomial at `point`, by de Casteljau's algorithm. */
export function evaluateForm<T>(A: Arithmetic<T>, form: BernsteinForm<T>, point: readonly T[]): T {
  if (point.length !== form.box.length)
    throw new SureboundError("value", `the point needs ${form.box.length} coordinates`);
  const fixed = form.degrees.reduce((rest, d, axis) => {
    const [lo, hi] = form.box[axis];
    const atEnd = d === 0 || (A.certainlyEqual(point[axis], lo) && A.certainlyEqual(lo, hi));
    const t = atEnd ? A.zero : A.div(A.sub(point[axis], lo), widthOf(A, form, axis));
    return mapFibres(rest, axis, 0, (fibre) => firstPart(A, fibre, t).slice(-1));
  }, form);
  return fixed.coefficients[0];
}

/** The integral of the polynomial over the box: the mean of the coefficients times the volume. */
export function integrateForm<T>(A: Arithmetic<T>, { box, coefficients }: BernsteinForm<T>): T {
  const sum = coefficients.reduce((a, b) => A.add(a, b));
  return box.reduce((value, [lo, hi]) => A.mul(value, A.sub(hi, lo)), A.div(sum, A.from(coefficients.length)));
}

/** The product of two forms on the same box. Its degrees are the sums of theirs. */
export function multiplyForms<T>(A: Arithmetic<T>, p: BernsteinForm<T>, q: BernsteinForm<T>): BernsteinForm<T> {
  const same = (a: T, b: T) => a === b || A.certainlyEqual(a, b);
  if (p.box.length !== q.box.length || !p.box.every((side, i) => side.every((end, k) => same(end, q.box[i][k])))) {
    throw new SureboundError("value", "the factors must be on the same box");
  }
  const degrees = p.degrees.map((d, i) => d + q.degrees[i]);
  checkDegrees(degrees, degrees);
  const strides = stridesOf(degrees);
  // Without their binomial coefficients, basis polynomials multiply like monomials.
  const weightsOf = (own: readonly number[]) =>
    own.reduce((weights, d) => weights.flatMap((w) => binomials(d).map((b) => w * b)), [1n]).map((w) => A.from(w));
  const spread = (form: BernsteinForm<T>) =>
    weightsOf(form.degrees).map(
      (w, j) => [positionOf(indexAt(j, form.degrees), strides), A.mul(w, form.coefficients[j])] as const,
    );
  const sums = new Array<T>(patchSize(degrees)).fill(A.zero);
  const right = spread(q);
  for (const [i, a] of spread(p)) for (const [j, b] of right) sums[i + j] = A.add(sums[i + j], A.mul(a, b));
  return { box: p.box, degrees, coefficients: weightsOf(degrees).map((w, j) => A.div(sums[j], w)) };
}
