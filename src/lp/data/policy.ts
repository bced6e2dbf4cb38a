// Points that are feasible for all the data in a box. Each is checked as a certificate's would be.
import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import { INFINITY, MINUS_INFINITY, type Quotients, type Ratio } from "../../check/linear/ratio.ts";
import { firstViolated, isFixed, multiplied } from "../../check/linear/upper.ts";
import { formValues, type Policy } from "../../check/linear/values.ts";
import type { ExactRange, LinearModel, WholeForm } from "../../model/linear-model.ts";
import { addTerm, CONSTANT, type Terms } from "../../model/linear-terms.ts";
import type { Proof, Work } from "../../model/work.ts";
import { BASIC } from "../basis.ts";
import type { LinearContext } from "../context.ts";
import { Engine } from "../engine.ts";
import { overOneDenominator, restingValue, Vertex } from "../exact/vertex.ts";
import { pointProof } from "../proof.ts";
import { signOf } from "./best-case.ts";
import { addTerms, halfWidth, ModelBuilder, midpoint } from "./builder.ts";
import { dataOf, scenario, solveAuxiliary } from "./scenario.ts";

/** For all the data in a box, the optimum is at most `value`. */
export interface UpperBound {
  readonly value: Ratio;
  readonly proof: Proof;
}

export const NO_BOUND: UpperBound = { value: INFINITY, proof: "none\n" };

function boundBy(model: LinearModel, ranges: readonly ExactRange[], policy: Policy, ray?: Quotients): UpperBound {
  if (firstViolated(model, ranges, policy) >= 0) return NO_BOUND;
  const way = ray && { numerators: ray.numerators.slice(0, model.columnCount), denominator: 1n, slopes: new Map() };
  if (
    way &&
    firstViolated(model, ranges, way, true) < 0 &&
    formValues(model, ranges, model.objective, way, true)[1].n < 0n
  ) {
    return { value: MINUS_INFINITY, proof: pointProof(policy, way) };
  }
  return { value: formValues(model, ranges, model.objective, policy)[1], proof: pointProof(policy) };
}

/** Terms that can be as small as the absolute value of `terms`, and no smaller. */
function absolute(builder: ModelBuilder, terms: Terms): Terms {
  const signs = new Set([...terms].map(([j, { s }]) => Number(s) * (j === CONSTANT ? 1 : signOf(builder.range(j)))));
  if (signs.size === 1 && !signs.has(0)) return addTerms(new Map(), rational.from([...signs][0]), terms);
  const size = builder.addVariable({ lower: rational.zero });
  for (const sign of [rational.one, rational.one.neg()]) {
    builder.addRow(addTerms(new Map([[size, rational.one]]), sign, terms), { lower: rational.zero });
  }
  return new Map([[size, rational.one]]);
}

/** The best point that is feasible for all data, where its coordinates may follow the `adaptive` data affinely. */
export function* robustBound(
  model: LinearModel,
  ranges: readonly ExactRange[],
  context: LinearContext,
  adaptive: readonly number[] = [],
): Work<UpperBound> {
  const { variables, columnCount } = model;
  const inProducts = multiplied(model);
  const builder = new ModelBuilder();
  const follows = (j: number) => adaptive.length > 0 && variables[j].kind === "real" && !inProducts.has(j);
  for (const [j, { kind }] of variables.entries()) {
    if (kind === "data") builder.addVariable({ lower: rational.zero, upper: rational.zero });
    else builder.addVariable(follows(j) ? {} : ranges[j], kind);
  }
  const slopeOf = new Map(
    adaptive.map((k) => [k, variables.map((_, j) => (follows(j) ? builder.addVariable({}) : -1))]),
  );

  /** The value of a form at the centre of the data, and the most that it strays from that. */
  const split = (form: WholeForm): [Terms, Terms] => {
    const [centre, stray]: Terms[] = [new Map(), new Map()];
    const slopes = new Map<number, Terms>();
    const addSlope = (datum: number, key: number, coefficient: bigint): void => {
      if (!slopes.has(datum)) slopes.set(datum, new Map());
      addTerm(slopes.get(datum) as Terms, key, rational.from(coefficient));
    };
    for (const [at, j] of form.columns.entries()) {
      if (variables[j].kind === "data") addSlope(j, CONSTANT, form.coefficients[at]);
      else centre.set(j, rational.from(form.coefficients[at]));
      if (follows(j)) for (const [k, places] of slopeOf) addSlope(k, places[j], form.coefficients[at]);
    }
    for (const { datum, column, coefficient } of form.products ?? []) addSlope(datum, column, coefficient);
    for (const [k, slope] of slopes) {
      addTerms(centre, midpoint(ranges[k]), slope);
      if (!isFixed(ranges[k])) addTerms(stray, halfWidth(ranges[k]), absolute(builder, slope));
    }
    return [centre, stray];
  };

  for (const [v, { lower, upper }] of ranges.entries()) {
    if ((v < columnCount && !follows(v)) || (!lower && !upper)) continue;
    const [centre, stray] = split(model.rows[v - columnCount] ?? { columns: [v], coefficients: [1n] });
    if (stray.size === 0) builder.addRow(centre, { lower, upper });
    if (stray.size > 0 && lower) builder.addRow(addTerms(new Map(centre), rational.one.neg(), stray), { lower });
    if (stray.size > 0 && upper) builder.addRow(addTerms(new Map(centre), rational.one, stray), { upper });
  }
  const [centre, stray] = split(model.objective);
  const { point, ray } = yield* solveAuxiliary(builder.build(addTerms(centre, rational.one, stray)), context);
  if (!point) return NO_BOUND;
  const slopes = new Map([...slopeOf].map(([k, places]) => [k, places.map((at) => point.numerators[at] ?? 0n)]));
  return boundBy(model, ranges, { ...point, numerators: point.numerators.slice(0, columnCount), slopes }, ray);
}

/**
 * For a model without products or free integers: the vertex of the basis that is optimal at the centre of the data.
 * If it stays feasible it stays optimal, and the bound is the worst optimum itself.
 */
export function* stableBasisBound(
  model: LinearModel,
  ranges: readonly ExactRange[],
  context: LinearContext,
): Work<UpperBound> {
  const data = dataOf(model).filter((k) => !isFixed(ranges[k]));
  const centre = scenario(model, ranges);
  const engine = new Engine(centre, context);
  const { status } = yield* engine.solve();
  engine.release();
  const { basis } = engine;
  if (status !== "optimal" || data.some((k) => basis[k] === BASIC)) return NO_BOUND;
  const vertex = yield* Vertex.at(centre, basis, context);
  const resting = centre.ranges.map((range, v): Fraction | undefined =>
    basis[v] === BASIC || data.includes(v) ? undefined : restingValue(range, basis[v]),
  );
  const parts = [yield* vertex.complete(overOneDenominator(resting))];
  for (const k of data) {
    parts.push(yield* vertex.complete({ numerators: ranges.map((_, v) => (v === k ? 1n : 0n)), denominator: 1n }));
  }
  vertex.release();
  const shares = overOneDenominator(
    parts.map(({ denominator }) => rational.div(rational.one, rational.from(denominator))),
  );
  const [numerators, ...slopes] = parts.map((part, at) =>
    model.variables.map(({ kind }, j) => (kind === "data" ? 0n : part.numerators[j] * shares.numerators[at])),
  );
  // The checker refuses an integer variable with a slope, and a fixed one that is basic could have one.
  if (slopes.some((slope) => slope.some((entry, j) => entry !== 0n && model.variables[j].kind !== "real")))
    return NO_BOUND;
  const policy = { numerators, denominator: shares.denominator, slopes: new Map(data.map((k, at) => [k, slopes[at]])) };
  return boundBy(model, ranges, policy);
}
