import { interval as I } from "../../../backends/interval.ts";
import type { Problem } from "../../model/problem.ts";
import type { Work } from "../../model/work.ts";
import { type Approximation, sampleAtFractions } from "../approximation.ts";
import { constantValue, dataModel } from "./data.ts";
import { enclosures } from "./existence.ts";
import { Algebra } from "./forms/algebra.ts";
import { Dependencies } from "./forms/dependencies.ts";
import { type Form, productOf } from "./forms/form.ts";
import type { Setting } from "./forms/translate.ts";
import { definedConstant } from "./models/elementary.ts";
import { gridPoints, gridValues } from "./models/interpolate.ts";
import { exactly, type Model } from "./models/model.ts";
import { fitted, polished } from "./newton.ts";
import { type Reduction, reduce } from "./reduce.ts";
import { Evaluator, Space } from "./space.ts";
import { substitutionFor } from "./substitution.ts";
import { type Point, SystemAt } from "./system.ts";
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

/** Models of a true solution, in a variable z with x = a + (b - a) z^power. */
export interface Enclosure {
  readonly models: readonly Model[];
  readonly power: number;
}

/** The largest distance between the polynomials of `models` and the approximation on a grid, relative to its size. */
function mismatch(approximation: Approximation, { models, power }: Enclosure): number {
  const shares = gridPoints(48).map((z) => z ** power);
  let [largest, size] = [0, 1e-6];
  models.forEach((mine, k) => {
    gridValues(mine, shares.length).forEach((value, i) => {
      const given = sampleAtFractions(approximation, k, [shares[i]]);
      largest = Math.max(largest, Math.abs(value - given));
      size = Math.max(size, Math.abs(given));
    });
  });
  return largest / size;
}

/**
 * Encloses the solution of a problem in one variable that `approximation` is near. The second result says how near,
 * as an estimate relative to its size.
 */
export function* encloseSolution(
  problem: Problem,
  approximation: Approximation,
  findsZeros: boolean,
  stopped: () => string | undefined,
): Work<[Enclosure, number]> {
  const { setting, spaceOf } = settingOf(problem, approximation.axes[0].variable, findsZeros, stopped);
  const atStart = (form: Form, length: Form): number =>
    new Evaluator(spaceOf(length, 1), (jet) => {
      const order = jet.kind === "jet" && jet.order.d === 1n ? Number(jet.order.n) : undefined;
      return exactly(order === undefined ? 0 : sampleAtFractions(approximation, jet.index, [0], [order]));
    }).form(form).c[0];
  const reduction: Reduction = reduce(setting, problem.constraints, approximation.functions.length, atStart);
  yield {};
  if (findsZeros && !reduction.hasHiddenZero) throw new Unprovable("no term hides a zero");
  const { equations, conditions, solutions, obligations, length } = reduction;
  const forms = [
    ...equations,
    ...conditions,
    ...solutions,
    ...Array.from(obligations.keys(), (factor) => productOf([factor])),
  ];
  const { power, grading } = substitutionFor(forms, (form) => I.mid(spaceOf(length, 1).constant(form)));
  const space = spaceOf(length, power);
  const sample = (unknown: number, share: number): number => sampleAtFractions(approximation, unknown, [share]);
  let start: Point = [];
  for (let [width, best] = [12, Infinity]; width <= (power > 1 ? 48 : 192) && best > 1e-3; width *= 2) {
    const point = yield* fitted(reduction, space, sample, width);
    const { evaluator } = new SystemAt(reduction, space, point);
    const distance = mismatch(approximation, { models: solutions.map((solution) => evaluator.form(solution)), power });
    // A fit that has stopped gaining on a small mismatch has reached the approximation's own error.
    if (start.length > 0 && best < 0.1 && !(distance < best / 3)) break;
    [start, best] = [point, distance];
  }
  const iterate = yield* polished(reduction, space, start);
  if (!(iterate.size < 1e-5 * Math.max(...iterate.point.map(({ norm }) => norm), 1e-3))) {
    throw new Unprovable("Newton's method does not lead from the approximation to a smooth solution");
  }
  const enclosure = { models: yield* enclosures(reduction, space, iterate, grading), power };
  return [enclosure, mismatch(approximation, enclosure)];
}
