import type { Work } from "../../../model/work.ts";
import { MAX_DEGREE } from "../parameters.ts";
import { bernsteinBasis } from "../parts/basis.ts";
import { collocate } from "../parts/equations.ts";
import { chebyshevNodes, equalNodes, gridOf } from "../parts/nodes.ts";
import { Reader, type Trial } from "../parts/reader.ts";
import { largestOf } from "../parts/rounded.ts";
import type { Computed, Setting } from "../parts/setting.ts";
import { curvesOf, solve, solveCollocation } from "../parts/solve.ts";
import { Tape } from "../parts/tape.ts";
import { basisTrial } from "../parts/trials.ts";

function tensorReader<T>(setting: Setting<T>, degrees: readonly number[]): Reader<T> {
  const tape = new Tape(setting.A);
  const bases = degrees.map((degree) => bernsteinBasis(setting.A, degree));
  return new Reader(setting, tape, basisTrial(setting, tape, ...bases));
}

/** Tensor collocation. The paper gives no nodes; these are Chebyshev's. */
export function kashif<T>(setting: Setting<T>): Work<Computed<T>> {
  const degrees = setting.axes.map(() => setting.request.degree);
  return solveCollocation(tensorReader(setting, degrees), degrees, (count) => chebyshevNodes(setting.A, count));
}

/** Tensor collocation at the midpoints of equal parts, and then the same for the error at higher degrees. */
export function* bataineh<T>(setting: Setting<T>): Work<Computed<T>> {
  const { A, axes, request } = setting;
  const { degree, parameters, structure } = request;
  const space = structure.conditions[0]?.axis ?? 0;
  const stray = structure.conditions.find((side) => side.axis !== space || !setting.isInitial(side, space));
  if (stray) setting.refuse(`${stray.name} is not imposed at the left end of ${structure.spans[space].name}`, stray);
  const byAxis = (inSpace: number, inTime: number) => axes.map((_, axis) => (axis === space ? inSpace : inTime));
  const nodesFor = (degrees: number[]) => (count: number, axis: number) => equalNodes(A, count, degrees[axis] + 1, 0.5);
  const n = parameters.whole("n", 1, MAX_DEGREE) ?? degree;
  const [s, p] = [parameters.whole("s", degree, MAX_DEGREE), parameters.whole("p", n, MAX_DEGREE)];
  const keepsSides = parameters.word("sides", ["corrected", "kept"]) === "kept";
  const lower = byAxis(degree, n);
  const first = tensorReader(setting, lower);
  const uncorrected = yield* solveCollocation(first, lower, nodesFor(lower));
  if (s === undefined && p === undefined) return uncorrected;

  const degrees = byAxis(s ?? Math.max(p ?? 0, degree), p ?? Math.max(s ?? 0, n));
  const sizes = degrees.map((each) => each + 1);
  const error = tensorReader(setting, degrees);
  const { tape } = error;
  const frozen: Trial<T> = (...sample) => tape.constant(first.tape.value(first.trial(...sample)));
  const corrected = new Reader(setting, tape, (...sample) => tape.forms.add(frozen(...sample), error.trial(...sample)));
  const { equations, conditions } = yield* collocate(corrected, sizes, nodesFor(degrees));
  const before = keepsSides
    ? (yield* collocate(new Reader(setting, tape, frozen), sizes, nodesFor(degrees))).conditions
    : [];
  yield* solve(corrected, [
    ...equations,
    ...conditions.map((row, i) => tape.forms.sub(row, before[i] ?? tape.forms.zero)),
  ]);
  const [correction] = curvesOf(error);
  const size = A.approximate(largestOf(A, gridOf(axes.map(() => equalNodes(A, 11, 10))).map(correction)));
  const remark = `The correction, which estimates the error before it, reaches ${size.toExponential(1)}.`;
  return { functions: curvesOf(corrected), degrees, remark };
}
