import type { Work } from "../../../model/work.ts";
import { bernsteinBasis } from "../parts/basis.ts";
import { conditionsOf, project } from "../parts/equations.ts";
import { highestDerivative } from "../parts/kinds.ts";
import { equalNodes } from "../parts/nodes.ts";
import { probeTrial, Reader } from "../parts/reader.ts";
import type { Computed, Setting } from "../parts/setting.ts";
import { curvesOf, solve, solveCollocation } from "../parts/solve.ts";
import { Tape } from "../parts/tape.ts";
import { basisTrial, exactRows, integratedTrial } from "../parts/trials.ts";

/** The least whole power of the distance from the left end that keeps the residual bounded there. */
function poleOrder<T>(setting: Setting<T>): number {
  const { A, request } = setting;
  const tape = new Tape(A);
  const reader = new Reader(setting, tape, probeTrial(tape));
  const residual = setting.residualOf(request.structure.equations[0]);
  const [near, nearer] = [2 ** -24, 2 ** -25].map((z) => reader.at(residual, [A.from(z)]).constant);
  const order = Math.log2(Math.abs(A.approximate(A.div(nearer, near))));
  return order > 0.01 && order < Infinity ? Math.ceil(order - 0.01) : 0;
}

/** The highest derivative is the polynomial, nothing is cut on the way, and the residual is projected once. */
export function* parand<T>(setting: Setting<T>): Work<Computed<T>> {
  const { A, bits, expressions, quadrature, request } = setting;
  const { degree, structure } = request;
  const top = highestDerivative(setting);
  const { whole } = top;
  const tape = new Tape(A);
  const rows = exactRows(setting, bernsteinBasis(A, degree));
  const reader = new Reader(setting, tape, integratedTrial(setting, tape, degree + 1, top)(rows));
  const residual = setting.residualOf(structure.equations[0]);
  const pole = poleOrder(setting);
  const count = quadrature.sizeFor(expressions.resolution(residual, degree + whole, bits) + pole + degree);
  const conditions = conditionsOf(reader);
  const weighted = (z: T) => tape.combine([A.pown(z, pole)], [reader.at(residual, [z])]);
  yield* solve(reader, [...(yield* project(reader, tape.size - conditions.length, count, weighted)), ...conditions]);
  return { functions: curvesOf(reader), degrees: [degree + whole] };
}

/** Collocation at i / (n + 1), where the first node and one more give way to the conditions. */
export function* sriwastav<T>(setting: Setting<T>): Work<Computed<T>> {
  const { A, request } = setting;
  const { degree, parameters } = request;
  const omitted = parameters.whole("omit", 2, degree + 1) ?? degree + 1;
  const all = equalNodes(A, degree + 1, degree + 1, 1);
  const byRank = [...all.slice(1).toSpliced(omitted - 2, 1), all[0], all[omitted - 1]];
  const tape = new Tape(A);
  const reader = new Reader(setting, tape, basisTrial(setting, tape, bernsteinBasis(A, degree)));
  return yield* solveCollocation(reader, [degree], (count) => byRank.slice(0, count));
}
