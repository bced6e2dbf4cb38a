import type { Work } from "../../../model/work.ts";
import { polynomialBasis } from "../parts/basis.ts";
import { conditionsOf } from "../parts/equations.ts";
import { interpolated, projectedIntegrals } from "../parts/kernels.ts";
import { hasVariableOrder, highestDerivative } from "../parts/kinds.ts";
import { crowded, equalNodes } from "../parts/nodes.ts";
import { fifthKind, jacobi } from "../parts/orthogonal.ts";
import { Reader } from "../parts/reader.ts";
import type { Computed, Setting } from "../parts/setting.ts";
import { curvesOf, solve, solveCollocation } from "../parts/solve.ts";
import { Tape } from "../parts/tape.ts";
import { basisTrial, exactRows, integratedTrial, projectedRows, tensorTrial } from "../parts/trials.ts";

/**
 * Each operator is the power rule followed by an L2 projection, so every orthonormal basis gives the same function.
 * Variant 1 expands the highest derivative and integrates; variant 2 expands the unknown and differentiates.
 */
export function* saadatmandi<T>(setting: Setting<T>): Work<Computed<T>> {
  if (hasVariableOrder(setting)) setting.refuse("an order varies");
  const { A, quadrature, request } = setting;
  const { degree, parameters, structure } = request;
  const size = degree + 1;
  const top = highestDerivative(setting);
  const basis = polynomialBasis(A, quadrature.legendre.matrix(size));
  const projected = projectedRows(setting, basis);
  const tape = new Tape(A);
  if (parameters.word("variant", ["1", "2"]) === "2") {
    const reader = new Reader(setting, tape, tensorTrial(setting, tape, [size], [projected]));
    return yield* solveCollocation(reader, [degree], (count) => crowded(A, equalNodes(A, count, degree, 1)));
  }
  const trialOf = integratedTrial(setting, tape, size, top);
  const [exact, reader] = [exactRows(setting, basis), projected].map(
    (rows) => new Reader(setting, tape, trialOf(rows)),
  );
  const residual = setting.residualOf(structure.equations[0]);
  const conditions = conditionsOf(exact);
  const count = tape.size - conditions.length;
  yield* solve(exact, [...equalNodes(A, count, count, 1).map((z) => reader.at(residual, [z])), ...conditions]);
  return { functions: curvesOf(reader), degrees: [Math.max(degree, top.whole - 1)] };
}

/** Collocation at the smallest zeros of a Jacobi polynomial, with every operator exact. */
export function youssri<T>(setting: Setting<T>): Work<Computed<T>> {
  const { A, request } = setting;
  const { degree, parameters } = request;
  const a = A.from(parameters.real("a", "above -1 and at most 100", (value) => value.gt(-1) && value.lte(100)) ?? 1);
  const family = jacobi(setting, a, A.add(a, A.one));
  const zeros = parameters.word("nodes", ["table", "text"]) === "table" ? degree : degree + 1;
  const tape = new Tape(A);
  const reader = new Reader(setting, tape, basisTrial(setting, tape, polynomialBasis(A, family.matrix(degree + 1))));
  return solveCollocation(reader, [degree], (count) => family.gauss(Math.max(zeros, count)).nodes.slice(0, count));
}

/** Collocation at r / (M + 2), with the derivative exact and the integrals projected in the weight of the fifth kind. */
export function jafari<T>(setting: Setting<T>): Work<Computed<T>> {
  const { A, request } = setting;
  const { degree, parameters } = request;
  const family = fifthKind(setting);
  const nodes = equalNodes(A, degree + 1, degree + 2, 1);
  const keepsLast = parameters.word("nodes", ["table", "text"]) === "table";
  const tape = new Tape(A);
  const trial = basisTrial(setting, tape, polynomialBasis(A, family.matrix(degree + 1)));
  const expand = interpolated(new Reader(setting, tape, trial), nodes);
  const reader = new Reader(
    setting,
    tape,
    trial,
    projectedIntegrals(setting, tape, { family, projectsProducts: true, expand }),
  );
  return solveCollocation(reader, [degree], (count) => (keepsLast ? nodes.slice(-count) : nodes.slice(0, count)));
}
