// The greatest optimum over all the data.
import { rational } from "../../../backends/rational.ts";
import { halves } from "../../check/linear/lower.ts";
import { greatest, INFINITY, less, MINUS_INFINITY, type Ratio } from "../../check/linear/ratio.ts";
import { isFixed, multiplied } from "../../check/linear/upper.ts";
import type { ExactRange, LinearModel, WholeForm } from "../../model/linear-model.ts";
import { rationalNumeral } from "../../model/numerals.ts";
import type { Proof, Work } from "../../model/work.ts";
import type { LinearContext } from "../context.ts";
import { fractionsOf } from "../exact/fractions.ts";
import { Stopped } from "../exact/pace.ts";
import { cutoffFor } from "../search/cutoff.ts";
import { best } from "../simplex/generic.ts";
import { halfWidth, midpoint } from "./builder.ts";
import { NO_BOUND, robustBound, stableBasisBound, type UpperBound } from "./policy.ts";
import { attained, dataOf } from "./scenario.ts";

/** The cases are enumerated if their number times the size of the model is below this. */
const MAX_ENUMERATION = 4e6;
const MAX_CASES = 1 << 14;
/** The same for the cells of the program that finds an affine policy. */
const MAX_POLICY_CELLS = 3e7;
const MAX_DIVISIONS = 200;

/** How the data are used, which decides how their worst case is found. */
interface Plan {
  /** Data that multiply nothing and pull different ways in different places: both their ends are tried. */
  readonly corners: readonly number[];
  /** Rows with two sides that hold other data: each side is tried alone. */
  readonly sides: readonly number[];
  /** Data for which that is still not tight, so that their range is divided. */
  readonly divided: readonly number[];
}

function planFor(model: LinearModel): Plan {
  const { variables, rows, ranges, columnCount, objective } = model;
  const varies = (k: number) => variables[k].kind === "data" && !isFixed(ranges[k]);
  const dataIn = ({ columns, products = [] }: WholeForm) =>
    new Set([...columns, ...products.map(({ datum }) => datum)].filter(varies));
  /** For each datum, one entry for each form that holds it: 1 or -1 for the way in which it harms, or 0 for both. */
  const harms = new Map(dataOf(model).map((k): [number, number[]] => [k, []]));
  for (const [i, form] of [...rows, objective].entries()) {
    const { lower, upper } = ranges[columnCount + i] ?? { upper: rational.zero };
    const side = Number(upper !== undefined) - Number(lower !== undefined);
    for (const k of dataIn(form)) harms.get(k)?.push(form.coefficients[form.columns.indexOf(k)] > 0n ? side : -side);
  }
  const inProducts = multiplied(model);
  const isMonotone = (k: number) =>
    !inProducts.has(k) && harms.get(k)?.every((harm, _, all) => harm !== 0 && harm === all[0]);
  const isShared = (k: number) => (harms.get(k)?.length ?? 0) > 1;
  const data = dataOf(model).filter(varies);
  const corners = data.filter((k) => !inProducts.has(k) && isShared(k) && !isMonotone(k));
  const sides = [...rows.keys()].filter((i) => {
    const { lower, upper } = ranges[columnCount + i];
    return upper && lower?.lte(upper) && [...dataIn(rows[i])].some((k) => !corners.includes(k));
  });
  const integer = variables.some(({ kind }) => kind === "integer");
  return { corners, sides, divided: data.filter((k) => (integer ? !isMonotone(k) : inProducts.has(k) && isShared(k))) };
}

const better = (a: UpperBound, b: UpperBound): UpperBound => (less(b.value, a.value) ? b : a);

class WorstCase {
  /** Whether the bound may be further from the truth than the tolerance. */
  loose = false;
  /** The best bound for the whole box so far. */
  sofar = NO_BOUND;
  private readonly model: LinearModel;
  private readonly context: LinearContext;
  private readonly plan: Plan;
  private readonly integers: readonly number[];
  /** How many more cases may be enumerated. */
  private budget: number;

  constructor(model: LinearModel, context: LinearContext) {
    this.model = model;
    this.context = context;
    this.plan = planFor(model);
    this.integers = [...model.variables.keys()].filter((j) => model.variables[j].kind === "integer");
    const size = model.rows.reduce(
      (sum, row) => sum + row.columns.length + (row.products?.length ?? 0),
      model.ranges.length,
    );
    this.budget = Math.min(MAX_CASES, MAX_ENUMERATION / size);
  }

  /** Divides the box with the greatest bound, until some data come within the tolerance of that bound. */
  *search(): Work<void> {
    const { model, context, plan } = this;
    const part = (ranges: readonly ExactRange[], { value, proof }: UpperBound) => ({ ranges, value, slot: [proof] });
    this.sofar = yield* this.onBox(model.ranges);
    const parts = [part(model.ranges, this.sofar)];
    const proof: Proof = parts[0].slot;
    const width = (ranges: readonly ExactRange[], k: number) => rational.approximate(halfWidth(ranges[k]));
    let reached = MINUS_INFINITY;
    for (let divisions = 0; plan.divided.length > 0; divisions++) {
      const worst = parts.reduce((a, b) => (less(a.value, b.value) ? b : a));
      const { ranges } = worst;
      this.sofar = { value: worst.value, proof };
      for (const end of [undefined, "lower", "upper"] as const) {
        const chosen = end && new Map(dataOf(model).map((k) => [k, ranges[k][end] ?? rational.zero]));
        reached = greatest(reached, (yield* attained(model, ranges, context, chosen)).value);
      }
      if (!less(reached, cutoffFor(model, worst.value, context.tolerance))) return;
      this.loose ||= divisions === MAX_DIVISIONS;
      if (this.loose) return;
      const k = best(plan.divided, (datum) => width(ranges, datum) / width(model.ranges, datum)) as number;
      const at = midpoint(ranges[k]);
      const children = [];
      for (const half of halves(ranges[k], at, false)) {
        const narrower = ranges.with(k, half);
        children.push(
          part(narrower, better({ value: worst.value, proof: worst.slot[0] }, yield* this.onBox(narrower))),
        );
      }
      worst.slot[0] = [`divide ${k} ${rationalNumeral(at)}\n`, children[0].slot, children[1].slot];
      parts.splice(parts.indexOf(worst), 1, ...children);
    }
  }

  private *onBox(ranges: readonly ExactRange[]): Work<UpperBound> {
    const { model, context, plan, integers } = this;
    if (plan.corners.length + plan.sides.length === 0) return yield* robustBound(model, ranges, context);
    if (integers.length === 0) return yield* this.byCases(ranges);
    const robust = yield* robustBound(model, ranges, context);
    const { point } = yield* attained(model, ranges, context);
    if (!point) return robust;
    const values = fractionsOf(point);
    const fixed = ranges.map((range, j) => (integers.includes(j) ? { lower: values[j], upper: values[j] } : range));
    const { value, proof } = yield* this.byCases(fixed);
    return better(robust, {
      value,
      proof: [`fix ${integers.map((j) => rationalNumeral(values[j])).join(" ")}\n`, proof],
    });
  }

  private *byCases(ranges: readonly ExactRange[]): Work<UpperBound> {
    const { model, context, plan } = this;
    const inProducts = multiplied(model);
    const stable = inProducts.size === 0 ? yield* stableBasisBound(model, ranges, context) : NO_BOUND;
    if (stable !== NO_BOUND) return stable;
    const cases = 2 ** (plan.corners.length + plan.sides.length);
    if (cases <= this.budget) {
      this.budget -= cases;
      return yield* this.enumerate(ranges, 0);
    }
    this.loose = true;
    const adaptive = dataOf(model).filter((k) => !inProducts.has(k) && !isFixed(ranges[k]));
    const fits = 4 * (ranges.length * adaptive.length) ** 2 <= MAX_POLICY_CELLS;
    return yield* robustBound(model, ranges, context, fits ? adaptive : []);
  }

  private *enumerate(ranges: readonly ExactRange[], depth: number): Work<UpperBound> {
    const { corners, sides } = this.plan;
    if (depth === corners.length + sides.length) return yield* robustBound(this.model, ranges, this.context);
    const isCorner = depth < corners.length;
    const index = isCorner ? corners[depth] : sides[depth - corners.length];
    const variable = isCorner ? index : this.model.columnCount + index;
    const { lower, upper } = ranges[variable];
    const cases = isCorner ? [lower, upper].map((end) => ({ lower: end, upper: end })) : [{ lower }, { upper }];
    const proof: Proof[] = [`${isCorner ? "corners" : "sides"} ${index}\n`];
    let value: Ratio = MINUS_INFINITY;
    for (const range of cases) {
      const bound = yield* this.enumerate(ranges.with(variable, range), depth + 1);
      if (!less(bound.value, INFINITY)) return NO_BOUND;
      value = greatest(value, bound.value);
      if (this.context.certify) proof.push(bound.proof);
    }
    return { value, proof };
  }
}

/** A proved upper bound on the optimum for all data. It is infinite if some data leave nothing feasible. */
export function* worstCase(
  model: LinearModel,
  context: LinearContext,
): Work<UpperBound & { loose: boolean; reason?: string }> {
  const search = new WorstCase(model, context);
  try {
    yield* search.search();
    return { ...search.sofar, loose: search.loose };
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    return { ...search.sofar, loose: true, reason: error.message };
  }
}
