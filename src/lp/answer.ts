// From what was proved of a model to the answer, in the user's names and units.
import type Fraction from "fraction.js";
import { rational } from "../../backends/rational.ts";
import { boundsOf, INFINITY, less, type Quotients } from "../check/linear/ratio.ts";
import { userBounds, userValue } from "../check/linear/values.ts";
import type { LinearModel } from "../model/linear-model.ts";
import type { Answer, Box, Details, ExactValues } from "../model/result.ts";
import type { Work } from "../model/work.ts";
import { longGcd, magnitude } from "./exact/euclid.ts";
import { fractionsInTime, lowestTerms } from "./exact/fractions.ts";
import type { Clock } from "./exact/pace.ts";
import type { Optimum } from "./optimize.ts";
import type { LowerBound } from "./search/tree.ts";

function byVariable<T>(model: LinearModel, values: readonly T[]): Record<string, T> {
  return Object.fromEntries(model.variables.map(({ name }, j) => [name, values[j]]));
}

/** The same direction in the smallest whole numbers. */
function direction(numerators: readonly bigint[]): Fraction[] {
  const common = numerators.reduce((sofar, n) => (sofar === 0n ? magnitude(n) : longGcd(n, sofar)), 0n) || 1n;
  return numerators.map((n) => rational.from(n / common));
}

function byConstraint(model: LinearModel, weights: readonly Fraction[]): ExactValues {
  const values = new Map<string, Fraction>();
  for (const [i, value] of weights.entries()) {
    const { name } = model.rows[i];
    const before = values.get(name);
    values.set(name, before ? rational.add(before, value) : value);
  }
  return Object.fromEntries(values);
}

/** Multipliers of the model's rows as multipliers of the constraints as they were written. */
function unscaled(model: LinearModel, numerators: readonly bigint[], sign: bigint): bigint[] {
  return numerators.map((n, i) => (n === 0n ? n : sign * n * model.rows[i].scale));
}

function* pointDetails(model: LinearModel, point: Quotients | undefined, clock: Clock): Work<Details> {
  if (!point) return {};
  const ends = point.numerators.map((n): Box[string] => {
    if (n === 0n) return [0, 0];
    const { lo, hi } = boundsOf({ n, d: point.denominator });
    return [lo, hi];
  });
  const values = yield* fractionsInTime(point, clock);
  return { point: byVariable(model, ends), exactPoint: values && byVariable(model, values) };
}

export function infeasibleAnswer(model: LinearModel, { conflict, leaf }: LowerBound): Answer {
  const { columnCount, rows, variables } = model;
  const used = [...conflict].sort((a, b) => a - b);
  const names = new Set(used.filter((v) => v >= columnCount).map((v) => rows[v - columnCount].name));
  const answer: Answer = { status: "infeasible", conflict: [...names] };
  if (leaf?.rule === "crossed" && leaf.variable < columnCount) {
    answer.reason = `no value of ${variables[leaf.variable].name} is within its bounds`;
  }
  if (leaf?.rule === "farkas" && variables.every(({ kind }) => kind !== "integer")) {
    const weights = byConstraint(model, direction(unscaled(model, leaf.multipliers.numerators, 1n)));
    answer.farkas = Object.fromEntries([...names].map((name) => [name, weights[name]]));
  }
  return answer;
}

/** The answer for a model without data. Long exact values are left out if the time ends while they are reduced. */
export function* answerOf(model: LinearModel, { lower, upper, point, ray }: Optimum, clock: Clock): Work<Answer> {
  if (!less(lower.value, INFINITY)) return infeasibleAnswer(model, lower);
  const details = yield* pointDetails(model, point, clock);
  if (ray) return { status: "unbounded", ...details, ray: byVariable(model, direction(ray.numerators)) };
  const bounds = userBounds(model, lower.value, upper);
  const closed = !less(lower.value, upper);
  if (lower.reason !== undefined) return { status: "unknown", reason: lower.reason, ...bounds, ...details };
  if (closed) details.exact = lowestTerms(userValue(model, upper));
  if (lower.leaf?.rule === "bound" && model.variables.every(({ kind }) => kind === "real")) {
    const { numerators, denominator } = lower.leaf.multipliers;
    const { scale } = model.objective;
    const weights = unscaled(model, numerators, scale < 0n ? -1n : 1n);
    const duals = yield* fractionsInTime({ numerators: weights, denominator: denominator * magnitude(scale) }, clock);
    details.duals = duals && byConstraint(model, duals);
  }
  return { status: "optimal", ...bounds, ...details };
}
