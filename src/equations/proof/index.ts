import { interruptible } from "../../../backends/precise/interrupt.ts";
import type { Problem } from "../../model/problem.ts";
import type { Work } from "../../model/work.ts";
import type { Approximation } from "../approximation.ts";
import type { EquationContext } from "../context.ts";
import { Stopped } from "../solver/session.ts";
import { distance } from "./distance.ts";
import { type Enclosure, encloseSolution } from "./enclose.ts";
import { residualOf } from "./residual/index.ts";
import { attempt, Unprovable } from "./unprovable.ts";

/**
 * What is proved about an approximate solution. `enclosed`: a true solution lies within `errorBound` of
 * `approximation`, in the maximum norm. `residualBound` bounds the difference of the two sides of every constraint.
 */
export type Verdict =
  | { status: "enclosed"; approximation: Approximation; errorBound: number; residualBound?: number }
  | { status: "unproved"; reason: string; residualBound?: number };

/** The result of `work`, or the cause for which it is `Unprovable` or was stopped. */
function* guarded<T>(work: Work<T>, context: EquationContext): Work<T | Unprovable> {
  const check = (): void => {
    const reason = context.stopped();
    if (reason !== undefined) throw new Stopped(reason);
  };
  try {
    for (;;) {
      check();
      const step = interruptible(check, () => work.next());
      if (step.done) return step.value;
      yield step.value;
    }
  } catch (error) {
    if (error instanceof Unprovable || error instanceof Stopped) return new Unprovable(error.message);
    throw error;
  }
}

/** The enclosure as an approximation with a bound: the given one if that is asked for or as good, else its own centre. */
function verdictOf(given: Approximation, { models, power }: Enclosure, mustKeep: boolean, tolerance: number): Verdict {
  const errorBound = Math.max(...models.map(({ radius }) => radius));
  const [axis] = given.axes;
  // A plain polynomial is the handier result, and the given one may meet a tolerance that the centre is not known to.
  if (mustKeep || errorBound > tolerance || (power > 1 && axis.breaks.length === 2)) {
    const measure = (): number => distance(given, models, power);
    const bound = mustKeep ? measure() : (attempt(measure) ?? Infinity);
    if (mustKeep || bound < 3 * errorBound) return { status: "enclosed", approximation: given, errorBound: bound };
  }
  const functions = models.map(({ c }) => [{ shape: [c.length], coefficients: c }]);
  return { status: "enclosed", approximation: { axes: [{ ...axis, power, breaks: [0, 1] }], functions }, errorBound };
}

function* existence(
  problem: Problem,
  approximation: Approximation,
  findsZeros: boolean,
  context: EquationContext,
): Work<Verdict> {
  if (problem.goal.kind !== "solve") throw new Unprovable("a small residual does not show that a control is optimal");
  if (approximation.axes.length > 1)
    throw new Unprovable("in several variables, a small residual need not bound the error");
  const [enclosure, mismatch] = yield* encloseSolution(problem, approximation, findsZeros, () => context.stopped());
  const mustKeep = context.degree !== undefined || context.method !== undefined;
  if (!mustKeep && !(mismatch < Math.max(1e-2, 10 * context.tolerance))) {
    throw new Unprovable("the solution that could be enclosed is not the one that was found");
  }
  return verdictOf(approximation, enclosure, mustKeep, context.tolerance);
}

/**
 * Proves that a solution lies near `approximation`, or says why it cannot. With a `degree` or a `method` the bound is about
 * `approximation` itself; otherwise a closer function may take its place.
 */
export function* proveSolution(
  problem: Problem,
  approximation: Approximation,
  context: EquationContext,
): Work<Verdict> {
  const plain = yield* guarded(existence(problem, approximation, false, context), context);
  if (!(plain instanceof Unprovable)) return plain;
  const second = yield* guarded(existence(problem, approximation, true, context), context);
  if (!(second instanceof Unprovable)) return second;
  const reason = `No error bound is proved: ${plain.message}.`;
  const residual = yield* guarded(
    residualOf(problem, approximation, () => context.stopped()),
    context,
  );
  if (residual instanceof Unprovable)
    return { status: "unproved", reason: `${reason} Nor is the residual bounded: ${residual.message}.` };
  const power = Number(residual.weight.toPrecision(4));
  const remark = ` The residual of a singular equation is weighted by the distance from the left end, to a power of up to ${power}.`;
  return { status: "unproved", reason: power > 0 ? reason + remark : reason, residualBound: residual.bound };
}
