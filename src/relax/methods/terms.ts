import { interval } from "../../../backends/interval.ts";
import { addDown, addUp, mulUp } from "../../../backends/rounding.ts";
import { checkDegrees } from "../../bernstein/arguments.ts";
import { patchKernel, writePlan } from "../../bernstein/kernel.ts";
import { patchSize } from "../../check/bernstein.ts";
import { invertTerm } from "../../check/bernstein-terms.ts";
import { degreesOf, withoutUnusedVariables } from "../../model/polynomial.ts";
import { checkStored, type MethodContractor, narrowTo, type Setting, sidesOf } from "./setting.ts";

/** What is allowed is widened by this share, so that a checker with other rounding errors cuts at least as far. */
const MARGIN = 2 ** -40;

/** The hull pruning of Patil and others on every term of every condition, with the other terms in the kernel. */
export function termContractor(setting: Setting): MethodContractor {
  const { members, locals } = setting;
  const kernel = patchKernel();
  let total = 0;
  let largest = 1;
  const steps = locals.slice(0, members.objective).flatMap(({ variables, polynomial }, member) => {
    const degrees = degreesOf(polynomial);
    checkDegrees(degrees, degrees);
    total += polynomial.terms.length * patchSize(degrees);
    largest = Math.max(largest, patchSize(degrees));
    checkStored(total);
    return polynomial.terms.map(({ exponents, coefficient }, k) => {
      const rest = withoutUnusedVariables(variables, polynomial.terms.toSpliced(k, 1));
      const term = { exponents, coefficient: interval.from(coefficient) };
      return { member, k, variables, term, plan: writePlan(kernel, rest), size: patchSize(degreesOf(rest.polynomial)) };
    });
  });
  const [patch, scratch, ends] = [largest, largest, 2 * members.variables.length + 2].map((n) =>
    kernel.allocate(8 * n),
  );
  const view = new Float64Array(kernel.memory.buffer, ends, 2 * members.variables.length + 2);
  return {
    contract(box, log) {
      for (const { member, k, variables, term, plan, size } of steps) {
        view.set(box);
        const radius = kernel.convert(plan, ends, patch, scratch);
        if (radius === Infinity) continue;
        const hi = addUp(-kernel.least(patch, size), radius);
        const lo = members.isEquality(member) ? addDown(-kernel.lastGreatest(), -radius) : -Infinity;
        const allowed = interval.of(
          lo === -Infinity ? lo : addDown(lo, -mulUp(Math.abs(lo), MARGIN)),
          addUp(hi, mulUp(Math.abs(hi), MARGIN)),
        );
        const sides = sidesOf(box);
        const outcome = invertTerm(interval, term, allowed, sides, variables)
          ? narrowTo(box, sides, setting.free)
          : "empty";
        if (outcome !== "same") log?.push(`bernstein-term ${member} ${k}`);
        if (outcome === "empty") return false;
      }
      return true;
    },
  };
}
