import { SureboundError } from "../../../../backends/error.ts";
import { multiplyMatrices, scaleVector } from "../../../algebra/matrix.ts";
import { type Basis, basisAt, bernsteinBasis, type Operator, powerFactors } from "./basis.ts";
import type { Derivative } from "./kinds.ts";
import { powerMoments } from "./quadrature.ts";
import type { Trial } from "./reader.ts";
import { listOf } from "./rounded.ts";
import type { Setting } from "./setting.ts";
import type { Tape } from "./tape.ts";

/** Elimination on more coefficients than this takes minutes. */
const MAX_COEFFICIENTS = 1200;

/** The operator of each function of a basis at a unit coordinate: one row of an operator matrix. */
export type Rows<T> = (operator: Operator<T>, z: T) => T[];

/** The exact rows of a basis along an axis. */
export function exactRows<T>({ A, axes }: Setting<T>, basis: Basis<T>, axis = 0): Rows<T> {
  return (operator, z) => basisAt(A, basis, operator, z, axes[axis].length);
}

/** The rows of a polynomial basis, with each image projected in L2 on the basis's own degree. */
export function projectedRows<T>(setting: Setting<T>, basis: Basis<T>): Rows<T> {
  const { A, axes, quadrature } = setting;
  const [powers] = basis.powers;
  const matrices = new Map<number, Basis<T>>();
  const matrixOf = (operator: Operator<T>): Basis<T> => {
    const scale = A.pow(axes[0].length, A.neg(operator.order));
    const images = powerFactors(A, powers, operator).map((factor, j) => {
      if (j < operator.whole) return listOf(powers.count, () => A.zero);
      const p = A.sub(A.from(j), operator.order);
      return scaleVector(A, powerMoments(setting, p, powers.count), A.div(A.mul(factor, scale), A.add(p, A.one)));
    });
    const inPowers = multiplyMatrices(A, images, quadrature.legendre.matrix(powers.count));
    return { ...basis, matrix: multiplyMatrices(A, basis.matrix, inPowers) };
  };
  return (operator, z) => {
    const key = A.approximate(operator.order);
    const projected = matrices.get(key) ?? matrixOf(operator);
    matrices.set(key, projected);
    return basisAt(A, projected, { order: A.zero, whole: 0 }, z, A.one);
  };
}

/** Each unknown is a sum of products of one function along each axis, with coefficients that are new on the tape. */
export function tensorTrial<T>(
  setting: Setting<T>,
  tape: Tape<T>,
  sizes: readonly number[],
  rows: readonly Rows<T>[],
): Trial<T> {
  const { A, request } = setting;
  const { names } = request.structure;
  const size = sizes.reduce((product, count) => product * count);
  if (size * names.length > MAX_COEFFICIENTS) {
    const cause = `this degree needs ${size * names.length} coefficients, over the limit of ${MAX_COEFFICIENTS}`;
    throw new SureboundError("limit", cause);
  }
  const coefficients = names.map(() => tape.unknowns(size));
  return (unknown, operators, z) => {
    const factors = rows.map((rowOf, k) => rowOf(operators[k], z[k]));
    const weights = factors.reduce((outer, inner) => outer.flatMap((weight) => scaleVector(A, inner, weight)));
    return tape.combine(weights, coefficients[unknown]);
  };
}

/** Each unknown is a combination of the functions of one basis for each axis. */
export function basisTrial<T>(setting: Setting<T>, tape: Tape<T>, ...bases: readonly Basis<T>[]): Trial<T> {
  return tensorTrial(
    setting,
    tape,
    bases.map(({ matrix }) => matrix.length),
    bases.map((basis, axis) => exactRows(setting, basis, axis)),
  );
}

/**
 * One unknown, given by its highest derivative as a combination of `size` functions, and by a polynomial for its
 * initial values. Every lower derivative is an integral of the highest, which `rows` takes. The trials for different
 * `rows` share their coefficients.
 */
export function integratedTrial<T>(
  setting: Setting<T>,
  tape: Tape<T>,
  size: number,
  { whole, at }: Derivative<T>,
): (rows: Rows<T>) => Trial<T> {
  const { A } = setting;
  const initial = exactRows(setting, bernsteinBasis(A, whole - 1));
  const coefficients = tape.unknowns(size + whole);
  return (rows) =>
    (_, [operator], [z]) => {
      const integral = { order: A.sub(operator.order, at(z).order), whole: 0 };
      return tape.combine([...rows(integral, z), ...initial(operator, z)], coefficients);
    };
}
