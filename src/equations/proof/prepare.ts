import { interval as I } from "../../../backends/interval.ts";
import type { Problem } from "../../model/problem.ts";
import { type Approximation, sampleAtFractions } from "../approximation.ts";
import { constantValue, dataModel } from "./data.ts";
import { Algebra } from "./forms/algebra.ts";
import { Dependencies } from "./forms/dependencies.ts";
import { type Form, productOf } from "./forms/form.ts";
import type { Setting } from "./forms/translate.ts";
import { definedConstant } from "./models/elementary.ts";
import { exactly } from "./models/model.ts";
import { type Reduction, reduce } from "./reduce.ts";
import { Evaluator, Space } from "./space.ts";
import { substitutionFor } from "./substitution.ts";
import { Unprovable } from "./unprovable.ts";

/** A problem in one variable, ready to be turned into forms, and a maker of spaces for those. */
export function settingOf(problem: Problem, variable: number, findsZeros: boolean, stopped: () => string | undefined) {
  const { nodes } = problem;
  const { lower, upper } = problem.variables[variable];
  if (lower === undefined || upper === undefined) throw new Unprovable("the interval is not finite");
  const dependencies = new Dependencies(nodes);
  const algebra = new Algebra();
  const setting: Setting = {
    algebra,
    nodes,
    dependencies,
    variable: dependencies.variable(variable),
    lower,
    upper,
    findsZeros,
  };
  const data: Space["data"] = (expr, power) =>
    dependencies.free(expr).length === 0
      ? definedConstant(constantValue(nodes, expr, stopped))
      : dataModel(
          nodes,
          expr,
          [constantValue(nodes, lower, stopped), constantValue(nodes, upper, stopped)],
          power,
          stopped,
        );
  return { setting, spaceOf: (length: Form, power: number): Space => new Space(algebra, power, length, data) };
}

/** The reduction of a problem in one variable, the space in which to evaluate it, and the grading of its cells. */
export function prepare(
  problem: Problem,
  approximation: Approximation,
  findsZeros: boolean,
  stopped: () => string | undefined,
): { reduction: Reduction; space: Space; grading: number } {
  const { setting, spaceOf } = settingOf(problem, approximation.axes[0].variable, findsZeros, stopped);
  const atStart = (form: Form, length: Form): number =>
    new Evaluator(spaceOf(length, 1), (jet) => {
      const order = jet.kind === "jet" && jet.order.d === 1n ? Number(jet.order.n) : undefined;
      return exactly(order === undefined ? 0 : sampleAtFractions(approximation, jet.index, [0], [order]));
    }).form(form).c[0];
  const reduction = reduce(setting, problem.constraints, approximation.functions.length, atStart);
  if (findsZeros && !reduction.hasHiddenZero) throw new Unprovable("no term hides a zero");
  const { equations, conditions, solutions, obligations, length } = reduction;
  const forms = [
    ...equations,
    ...conditions,
    ...solutions,
    ...Array.from(obligations.keys(), (factor) => productOf([factor])),
  ];
  const { power, grading } = substitutionFor(forms, (form) => I.mid(spaceOf(length, 1).constant(form)));
  return { reduction, space: spaceOf(length, power), grading };
}
