// The arithmetic of the linear rules: a lower bound from multipliers, and the values of a form at a point.
import {
  type ExactRange,
  granularity,
  type LinearModel,
  type WholeForm,
  type WholeProgram,
} from "../../model/linear-model.ts";
import type { Bounds } from "../../model/result.ts";
import {
  boundsOf,
  ceiling,
  least,
  MINUS_INFINITY,
  opposite,
  over,
  plus,
  type Quotients,
  type Ratio,
  ratioOf,
  whole,
  ZERO,
} from "./ratio.ts";

/** The least value of `factor * x` for x in a nonempty range. */
export function leastMultiple(factor: Ratio, range: ExactRange): Ratio {
  if (factor.n === 0n) return ZERO;
  const end = factor.n > 0n ? range.lower : range.upper;
  return end ? { n: factor.n * end.s * end.n, d: factor.d * end.d } : MINUS_INFINITY;
}

/** The least and the greatest value of `constant` plus the sum of `slopes` times the data. */
function spread(constant: bigint, slopes: Map<number, bigint>, ranges: readonly ExactRange[]): [Ratio, Ratio] {
  let low = whole(constant);
  let high = low;
  for (const [datum, slope] of slopes) {
    low = plus(low, leastMultiple(whole(slope), ranges[datum]));
    high = plus(high, opposite(leastMultiple(whole(-slope), ranges[datum])));
  }
  return [low, high];
}

function addSlope(slopes: Map<number, bigint>, datum: number, amount: bigint): Map<number, bigint> {
  return slopes.set(datum, (slopes.get(datum) ?? 0n) + amount);
}

/**
 * A lower bound on `objective` (or on 0, without one) over the points within `ranges`. For any multipliers y, the
 * objective is the sum of y[i] times row i, plus a remainder d[j] x[j] for each column; each term is bounded alone.
 */
export function dualBound(
  program: WholeProgram,
  ranges: readonly ExactRange[],
  { numerators, denominator }: Quotients,
  objective?: WholeForm,
): Ratio {
  const { columnCount, rows } = program;
  const reduced = new Array<bigint>(columnCount).fill(0n);
  const slopes = new Map<number, Map<number, bigint>>();
  const take = ({ columns, coefficients, products }: WholeForm, weight: bigint): void => {
    for (let k = 0; k < columns.length; k++) reduced[columns[k]] += weight * coefficients[k];
    for (const { datum, column, coefficient } of products ?? []) {
      slopes.set(column, addSlope(slopes.get(column) ?? new Map(), datum, weight * coefficient));
    }
  };
  if (objective) take(objective, denominator);
  let sum = ZERO;
  for (let i = 0; i < rows.length; i++) {
    if (numerators[i] === 0n) continue;
    take(rows[i], -numerators[i]);
    sum = plus(sum, leastMultiple(whole(numerators[i]), ranges[columnCount + i]));
  }
  for (let j = 0; j < columnCount && sum.d !== 0n; j++) {
    const uncertain = slopes.get(j);
    if (uncertain) {
      const [low, high] = spread(reduced[j], uncertain, ranges);
      sum = plus(sum, least(leastMultiple(low, ranges[j]), leastMultiple(high, ranges[j])));
    } else if (reduced[j] !== 0n) sum = plus(sum, leastMultiple(whole(reduced[j]), ranges[j]));
  }
  return over(sum, denominator);
}

/** `bound`, raised to the next multiple of `step`, which is the `granularity` of the objective. */
export function roundedUp(bound: Ratio, step: bigint | undefined): Ratio {
  return step === undefined || bound.d === 0n ? bound : whole(step * ceiling(over(bound, step)));
}

/** The lower bound that multipliers prove for a model's objective. */
export function objectiveBound(model: LinearModel, ranges: readonly ExactRange[], multipliers: Quotients): Ratio {
  return roundedUp(dualBound(model, ranges, multipliers, model.objective), granularity(model, model.objective));
}

/**
 * A point that may follow the data: its j-th coordinate is `numerators[j]`, plus `slopes.get(k)[j]` times each datum
 * k, over the denominator. A datum follows itself. A variable that is multiplied by a datum must have no slopes.
 */
export interface Policy extends Quotients {
  readonly slopes: ReadonlyMap<number, readonly bigint[]>;
}

/** The least and the greatest value of `form` under `policy`, over the data. Along a ray the data do not move. */
export function formValues(
  model: LinearModel,
  ranges: readonly ExactRange[],
  { columns, coefficients, products }: WholeForm,
  policy: Policy,
  isRay = false,
): [Ratio, Ratio] {
  const slopes = new Map<number, bigint>();
  let constant = 0n;
  for (let k = 0; k < columns.length; k++) {
    const j = columns[k];
    if (model.variables[j].kind !== "data") {
      constant += coefficients[k] * policy.numerators[j];
      for (const [datum, slope] of policy.slopes) addSlope(slopes, datum, coefficients[k] * slope[j]);
    } else if (!isRay) addSlope(slopes, j, coefficients[k] * policy.denominator);
  }
  for (const { datum, column, coefficient } of products ?? []) {
    addSlope(slopes, datum, coefficient * policy.numerators[column]);
  }
  const [low, high] = spread(constant, slopes, ranges);
  return [over(low, policy.denominator), over(high, policy.denominator)];
}

/** The user's objective, where the model's has this value. */
export function userValue({ objective: { scale }, constant }: LinearModel, value: Ratio): Ratio {
  return plus(scale > 0n ? over(value, scale) : over(opposite(value), -scale), ratioOf(constant));
}

/** Bounds on the user's objective, from bounds on the model's. */
export function userBounds(model: LinearModel, lower: Ratio, upper: Ratio): Bounds {
  const [from, to] = model.objective.scale > 0n ? [lower, upper] : [upper, lower];
  return { lower: boundsOf(userValue(model, from)).lo, upper: boundsOf(userValue(model, to)).hi };
}
