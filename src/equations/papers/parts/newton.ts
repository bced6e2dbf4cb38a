import { addVectors, scaleVector } from "../../../algebra/matrix.ts";
import type { Work } from "../../../model/work.ts";
import { solveLinear } from "./linear.ts";
import { isFiniteIn, isZero, largestOf, type Numbers, twoTo } from "./rounded.ts";
import type { Form, Tape } from "./tape.ts";

const MAX_STEPS = 60;
const MAX_HALVINGS = 20;
/** A step that later steps correct needs no more bits than these. */
const STEP_BITS = 32;

/**
 * Damped Newton on `equations` = 0, which leaves the tape at the zero. With `steps` it takes that many full steps
 * instead. It returns the number of steps taken, or the cause of a failure.
 */
export function* newton<T>(
  tape: Tape<T>,
  equations: readonly Form<T>[],
  start: readonly T[],
  numbers: Numbers<T>,
  steps?: number,
): Work<number | string> {
  const { A, bits, workingBits } = numbers;
  const residualAt = (point: readonly T[]) => {
    tape.moveTo(point);
    return equations.map((equation) => tape.value(equation));
  };
  let [point, residual] = [start, residualAt(start)];
  for (let taken = 0; taken < (steps ?? MAX_STEPS); taken++) {
    yield {};
    const rows = tape.jacobian(equations);
    // Rows near a singular end differ in size by any factor, so each is measured against its largest entry.
    const sizes = rows.map((row) => largestOf(A, row));
    if (![...residual, ...sizes].every((x) => isFiniteIn(A, x))) return "an equation has no value at a node";
    const scales = sizes.map((size) => (isZero(A, size) ? A.one : A.div(A.one, size)));
    const scaled = (values: readonly T[]) => values.map((value, i) => A.mul(value, scales[i]));
    const isBelow = (values: readonly T[], exponent: number) =>
      A.certainlyLessOrEqual(largestOf(A, values), A.mul(twoTo(A, -exponent), largestOf(A, point)));
    if (!tape.isLinear && isBelow(scaled(residual), workingBits - 4)) return taken;
    const matrix = rows.map((row, i) => scaleVector(A, row, scales[i]));
    const isCorrected = !tape.isLinear && steps === undefined;
    const step = solveLinear(numbers, matrix, scaled(residual).map(A.neg), isCorrected ? STEP_BITS : bits + 32);
    if (step === undefined) return "the discrete system is singular";
    const isLast = tape.isLinear || (isCorrected && isBelow(step, bits + 8));
    const [from, before] = [point, scaled(residual)];
    for (let halvings = 0; ; halvings++) {
      point = addVectors(A, from, scaleVector(A, step, twoTo(A, -halvings)));
      residual = residualAt(point);
      if (isLast) return taken + 1;
      if (steps !== undefined || A.certainlyLess(largestOf(A, scaled(residual)), largestOf(A, before))) break;
      if (isBelow(before, 0.8 * workingBits)) return taken + 1;
      if (halvings === MAX_HALVINGS) return "Newton's method stalls";
    }
  }
  return steps ?? "Newton's method does not converge";
}
