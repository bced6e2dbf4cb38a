import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import { INFINITY, type Quotients, type Ratio } from "../../check/linear/ratio.ts";
import { userValue } from "../../check/linear/values.ts";
import { type ExactRange, type LinearModel, tightened, type WholeForm } from "../../model/linear-model.ts";
import { addTerm, type Terms } from "../../model/linear-terms.ts";
import type { Work } from "../../model/work.ts";
import type { LinearContext } from "../context.ts";
import { Stopped } from "../exact/pace.ts";
import { type Optimum, optimize } from "../optimize.ts";
import { ModelBuilder, midpoint, plainTerms } from "./builder.ts";

export function dataOf({ variables }: LinearModel): number[] {
  return [...variables.keys()].filter((j) => variables[j].kind === "data");
}

/** Solves an auxiliary model to the end, or throws `Stopped`. */
export function* solveAuxiliary(model: LinearModel, context: LinearContext): Work<Optimum> {
  const optimum = yield* optimize(tightened(model), {
    ...context,
    certify: false,
    tolerance: 0,
  });
  if (optimum.lower.reason !== undefined) throw new Stopped(optimum.lower.reason);
  return optimum;
}

/** The model with each datum fixed: at its value in `chosen`, or at the centre of its range. */
export function scenario(
  model: LinearModel,
  ranges: readonly ExactRange[],
  chosen?: ReadonlyMap<number, Fraction>,
): LinearModel {
  const values = new Map(dataOf(model).map((k) => [k, chosen?.get(k) ?? midpoint(ranges[k])]));
  const termsOf = (form: WholeForm): Terms => {
    const terms = plainTerms(form);
    for (const { datum, column, coefficient } of form.products ?? []) {
      addTerm(terms, column, rational.mul(rational.from(coefficient), values.get(datum) as Fraction));
    }
    return terms;
  };
  const builder = new ModelBuilder();
  for (const [j, { kind }] of model.variables.entries()) {
    const value = values.get(j);
    builder.addVariable(value ? { lower: value, upper: value } : ranges[j], value ? "real" : kind);
  }
  for (const [i, row] of model.rows.entries()) builder.addRow(termsOf(row), ranges[model.columnCount + i]);
  return builder.build(termsOf(model.objective));
}

/** The optimum for one choice of the data. It only steers a search. */
export function* attained(
  model: LinearModel,
  ranges: readonly ExactRange[],
  context: LinearContext,
  chosen?: ReadonlyMap<number, Fraction>,
): Work<{ value: Ratio; point?: Quotients }> {
  const fixed = scenario(model, ranges, chosen);
  const { upper, point } = yield* solveAuxiliary(fixed, context);
  return { value: point ? userValue(fixed, upper) : INFINITY, point };
}
