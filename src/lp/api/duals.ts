// Another solver's duals and basis, looked at exactly.
import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import { allowance } from "../../call/claim.ts";
import type { Inspection } from "../../call/solution.ts";
import type { ExactRange, LinearModel } from "../../model/linear-model.ts";
import { finish } from "../../model/work.ts";
import { BASIC, type Basis } from "../basis.ts";
import { fractionsOf } from "../exact/fractions.ts";
import { costVector } from "../exact/simplex.ts";
import { overOneDenominator, restingValue, Vertex } from "../exact/vertex.ts";

/**
 * Judges one dual for each row. A dual or a reduced cost whose sign asks for an infinite end is a violation, and adds
 * nothing to the dual objective, which is the claim.
 */
export function inspectDuals(model: LinearModel, duals: readonly Fraction[], tolerance: number): Inspection {
  const { rows, ranges, columnCount, objective } = model;
  const costs = costVector(model).map((cost) => rational.div(rational.from(cost), rational.from(objective.scale)));
  const reduced = [...costs];
  const violations = new Map<string, Fraction>();
  let value = model.constant;
  let wrong = false;
  const charge = (name: string, weight: Fraction, range: ExactRange, unit: Fraction, size: Fraction): void => {
    const end = weight.s < 0n === objective.scale < 0n ? range.lower : range.upper;
    if (end) value = rational.add(value, rational.div(rational.mul(weight, end), unit));
    else if (weight.n !== 0n) {
      violations.set(name, rational.abs(weight));
      wrong ||= rational.abs(weight).gt(allowance(size, tolerance));
    }
  };
  for (const [i, { name, columns, coefficients, scale }] of rows.entries()) {
    charge(`dual of ${name}`, duals[i], ranges[columnCount + i], rational.from(scale), rational.one);
    const weight = rational.div(duals[i], rational.from(scale));
    for (const [k, j] of weight.n === 0n ? [] : columns.entries()) {
      reduced[j] = rational.sub(reduced[j], rational.mul(weight, rational.from(coefficients[k])));
    }
  }
  for (const [j, { name }] of model.variables.entries()) {
    charge(`reduced cost of ${name}`, reduced[j], ranges[j], rational.one, costs[j]);
  }
  return {
    verdict: wrong ? "wrong" : "consistent",
    violations: Object.fromEntries(violations),
    objective: [value, value],
  };
}

/** The exact point and duals of a basis; undefined if its columns are not a regular square matrix. */
export function vertexOf(model: LinearModel, basis: Basis): { point: Fraction[]; duals: Fraction[] } | undefined {
  const clock = { stopped: () => undefined };
  const vertex = finish(Vertex.ifRegular(model, basis, clock));
  if (!vertex) return undefined;
  const resting = model.ranges.map((range, v) => (basis[v] === BASIC ? undefined : restingValue(range, basis[v])));
  const point = fractionsOf(finish(vertex.complete(overOneDenominator(resting)))).slice(0, model.columnCount);
  const reduced = fractionsOf(finish(vertex.express(costVector(model)))).slice(model.columnCount);
  return { point, duals: reduced.map((dual, i) => dual.mul(model.rows[i].scale).div(model.objective.scale)) };
}
