import { dot, multiplyMatrices, transpose } from "../../../algebra/matrix.ts";
import { finish, type Work } from "../../../model/work.ts";
import { collocate, type Nodes } from "./equations.ts";
import { Failed } from "./failed.ts";
import { solveLinear } from "./linear.ts";
import { newton } from "./newton.ts";
import { chebyshevNodes, gridOf } from "./nodes.ts";
import { Reader, type Trial } from "./reader.ts";
import { isFiniteIn, largestOf, listOf, twoTo } from "./rounded.ts";
import type { Computed, Curve, Setting } from "./setting.ts";
import { type Form, Tape } from "./tape.ts";

const START_BITS = 32;

/** A function to start from: an unknown at unit coordinates. */
type Start<T> = (unknown: number, z: readonly T[]) => T;

/** The problem's guesses, with 0 for an unknown that has none. */
export function guessOf<T>(setting: Setting<T>): Start<T> {
  const tape = new Tape(setting.A);
  const reader = new Reader(setting, tape, () => tape.forms.zero);
  return (unknown, z) => {
    const guess = setting.request.problem.unknowns?.[unknown].guess;
    return guess === undefined ? setting.A.zero : reader.at(guess, z).constant;
  };
}

/** The automatic solver's solution comes first: it follows the guess, and so the branch is the same with any method. */
function startsOf<T>(setting: Setting<T>): Start<T>[] {
  const { A, request } = setting;
  const { reference } = request;
  const plain = [guessOf(setting), () => A.one, () => A.neg(A.one)];
  if (!reference) return plain;
  const near: Start<T> = (unknown, z) => {
    const value = reference(unknown, z.map(A.approximate));
    return A.from(Number.isFinite(value) ? value : 0);
  };
  return [near, ...plain];
}

/** The coefficients that bring the trial near a start, by least squares. Those that it does not depend on are 0. */
function fit<T>(reader: Reader<T>, start: Start<T>, unknowns: readonly number[]): T[] | undefined {
  const { setting, tape } = reader;
  const { A, axes, workingBits } = setting;
  const zeros = listOf(tape.size, () => A.zero);
  const count =
    axes.length === 1 ? 2 * tape.size : Math.ceil((tape.size / unknowns.length) ** (1 / axes.length) - 0.01);
  const points = gridOf(axes.map(() => chebyshevNodes(A, count)));
  const gaps = unknowns.flatMap((unknown) =>
    points.map((z) => tape.forms.sub(tape.constant(start(unknown, z)), reader.unknownAt(unknown, z))),
  );
  tape.moveTo(zeros);
  const values = gaps.map((gap) => tape.value(gap));
  if (A.certainlyEqual(largestOf(A, values), A.zero)) return zeros;
  const rows = tape.jacobian(gaps);
  if (rows.length === tape.size) return solveLinear(setting, rows, values.map(A.neg), START_BITS);
  const columns = transpose(rows);
  const normal = multiplyMatrices(A, columns, rows);
  const ridge = A.mul(largestOf(A, normal.flat()), twoTo(A, 8 - Math.min(workingBits, 90)));
  for (const [k, row] of normal.entries()) row[k] = A.add(row[k], ridge);
  const right = columns.map((column) => A.neg(dot(A, column, values)));
  return solveLinear(setting, normal, right, START_BITS);
}

/** Solves a discrete system and leaves the tape at its solution. The reader's trial for `unknowns` is what is started. */
export function* solve<T>(
  reader: Reader<T>,
  equations: readonly Form<T>[],
  unknowns = reader.setting.request.structure.names.map((_, k) => k),
): Work<void> {
  const { setting, tape } = reader;
  const { counts } = setting.request;
  if (equations.length !== tape.size) {
    setting.refuse(`its side conditions give ${equations.length} equations for ${tape.size} coefficients`);
  }
  counts.coefficients = tape.size;
  let cause: string | undefined;
  for (const start of tape.isLinear ? [undefined] : startsOf(setting)) {
    const point = start ? fit(reader, start, unknowns) : listOf(tape.size, () => setting.A.zero);
    const outcome = point ? yield* newton(tape, equations, point, setting) : "the start has no value at a node";
    if (typeof outcome === "number") {
      counts.newtonSteps = (counts.newtonSteps ?? 0) + outcome;
      return;
    }
    cause ??= outcome;
  }
  throw new Failed(cause);
}

/** The unknowns, once the tape is at the solution. */
export function curvesOf<T>(reader: Reader<T>): Curve<T>[] {
  return reader.setting.request.structure.names.map(
    (_, unknown) => (z) => reader.tape.value(reader.unknownAt(unknown, z)),
  );
}

/** Collocation of a polynomial trial of the given degrees, from the rows to the result. */
export function* solveCollocation<T>(
  reader: Reader<T>,
  degrees: readonly number[],
  nodes: Nodes<T>,
): Work<Computed<T>> {
  const sizes = degrees.map((degree) => degree + 1);
  const { equations, conditions } = yield* collocate(reader, sizes, nodes);
  yield* solve(reader, [...equations, ...conditions]);
  return { functions: curvesOf(reader), degrees };
}

/** The value of the one unknown at `z` for which `residual`, given a trial with that value, is 0. */
export function solveAtPoint<T>(
  setting: Setting<T>,
  z: readonly T[],
  residual: (tape: Tape<T>, trial: Trial<T>) => Form<T>,
): T {
  const tape = new Tape(setting.A);
  const [value] = tape.unknowns(1);
  const equation = residual(tape, () => value);
  for (const start of startsOf(setting)) {
    const outcome = finish(newton(tape, [equation], [start(0, z)], setting));
    if (typeof outcome === "number" && isFiniteIn(setting.A, tape.value(value))) return tape.value(value);
  }
  const [{ name, lower, length }] = setting.request.structure.spans;
  const x = (lower + length * setting.A.approximate(z[0])).toPrecision(3);
  throw new Failed(`no value of the unknown gives the computed term at ${name} = ${x}`);
}
