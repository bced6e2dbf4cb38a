import { interval } from "../../../backends/interval.ts";
import { checkDegrees } from "../../bernstein/arguments.ts";
import { commonDegrees } from "../../check/bernstein-members.ts";
import { doubleNumeral } from "../../model/numerals.ts";
import { inVariables, mapCoefficients } from "../../model/polynomial.ts";
import { clipEquations } from "../curves.ts";
import { endsOf, type MethodContractor, type Setting } from "./setting.ts";

/** The reduction of Mourrain and Pavone by the equations of a system. */
export function curveContractor(setting: Setting, precondition: boolean): MethodContractor {
  const indices = [...setting.locals.keys()].filter((index) => setting.members.isEquality(index));
  const locals = indices.map((index) => setting.locals[index]);
  const { variables, degrees } = commonDegrees(locals);
  checkDegrees(degrees, degrees);
  const equations = locals.map((local) => mapCoefficients(inVariables(local, variables), (c) => interval.from(c)));
  const movable = variables.filter((i) => i < setting.free).length;
  return {
    contract(box, log) {
      const ends = endsOf(box);
      const sides = variables.map((i) => ends[i]);
      // Equations with the weight 0 are listed too, so that the checker works in the same degrees.
      const record = (weights: readonly number[], rounds: number) => {
        const parts = indices.map((index, k) => `${index} ${doubleNumeral(weights[k])}`);
        log?.push(`bernstein-clip ${rounds} ${parts.length} ${parts.join(" ")}`);
      };
      if (!clipEquations(interval, equations, degrees, sides, { precondition, movable, record })) return false;
      for (const [k, i] of variables.entries()) box.set([sides[k][0].lo, sides[k][1].hi], 2 * i);
      return true;
    },
  };
}
