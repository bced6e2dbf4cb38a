// The least objective over all the data, where data multiply variables.
import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import { INFINITY, least, less, type Ratio } from "../../check/linear/ratio.ts";
import { dualBound, objectiveBound } from "../../check/linear/values.ts";
import type { ExactRange, LinearModel, WholeForm } from "../../model/linear-model.ts";
import { addTerm, type Terms } from "../../model/linear-terms.ts";
import type { Work } from "../../model/work.ts";
import type { LinearContext } from "../context.ts";
import { solveExactly } from "../engine.ts";
import { fractionsOf } from "../exact/fractions.ts";
import { optimize } from "../optimize.ts";
import { bareLeaf } from "../proof.ts";
import { cutoffFor } from "../search/cutoff.ts";
import { fractionalSplit } from "../search/integer.ts";
import { type Bounder, branchAndBound, type LowerBound, type Split, type Visit } from "../search/tree.ts";
import { halfWidth, ModelBuilder, midpoint, plainTerms } from "./builder.ts";
import { attained } from "./scenario.ts";

/** Splits of signs and of integers are finitely many, but may be too many; splits of a datum need never end. */
const MAX_SPLITS = 20_000;
const MAX_DATUM_SPLITS = 400;

/** A datum times a column, which the relaxation holds in the variable `standIn`. */
interface Pair {
  readonly datum: number;
  readonly column: number;
  readonly standIn: number;
}

/** 1 if nothing in the range is negative, -1 if nothing is positive, else 0. */
export function signOf({ lower, upper }: ExactRange): number {
  return lower?.gte(0n) ? 1 : upper?.lte(0n) ? -1 : 0;
}

/** Ties w = p x to x: between the multiples of x by the ends of p where x has one sign, else within their hull. */
function addProduct(builder: ModelBuilder, column: number, datum: ExactRange): number {
  const range = builder.range(column);
  const ends = [datum.lower, datum.upper] as Fraction[];
  const sign = signOf(range);
  const { lower, upper } = range;
  const corners = sign === 0 && lower && upper ? ends.flatMap((end) => [end.mul(lower), end.mul(upper)]) : undefined;
  const standIn = builder.addVariable({
    lower: corners?.reduce((a, b) => rational.min(a, b)),
    upper: corners?.reduce((a, b) => rational.max(a, b)),
  });
  for (const [k, end] of sign === 0 ? [] : ends.entries()) {
    const terms = new Map([[standIn, rational.one]]).set(column, end.neg());
    builder.addRow(terms, (k === 0) === sign > 0 ? { lower: rational.zero } : { upper: rational.zero });
  }
  return standIn;
}

/** A linear relaxation whose last rows are the model's, with the same scales. */
function relax(model: LinearModel, ranges: readonly ExactRange[]): { relaxed: LinearModel; pairs: Pair[] } {
  const builder = new ModelBuilder();
  const pairs = new Map<number, Pair>();
  for (let j = 0; j < model.columnCount; j++) builder.addVariable(ranges[j]);
  const termsOf = (form: WholeForm): Terms => {
    const terms = plainTerms(form);
    for (const { datum, column, coefficient } of form.products ?? []) {
      const key = datum * model.columnCount + column;
      const pair = pairs.get(key) ?? { datum, column, standIn: addProduct(builder, column, ranges[datum]) };
      pairs.set(key, pair);
      addTerm(terms, pair.standIn, rational.from(coefficient));
    }
    return terms;
  };
  const [objective, ...rows] = [model.objective, ...model.rows].map(termsOf);
  for (const [i, terms] of rows.entries()) builder.addRow(terms, ranges[model.columnCount + i]);
  return { relaxed: builder.build(objective), pairs: [...pairs.values()] };
}

class ProductBounder implements Bounder {
  incumbent = INFINITY;
  /** Whether a box was left that more splits might have improved. */
  loose = false;
  private readonly model: LinearModel;
  private readonly context: LinearContext;
  private readonly standingAlone: ReadonlySet<number>;
  private splits = 0;
  private datumSplits = 0;

  constructor(model: LinearModel, context: LinearContext) {
    this.model = model;
    this.context = context;
    this.standingAlone = new Set([model.objective, ...model.rows].flatMap(({ columns }) => columns));
  }

  closes(bound: Ratio): boolean {
    return !less(bound, cutoffFor(this.model, this.incumbent, this.context.tolerance));
  }

  *visit(ranges: readonly ExactRange[]): Work<Visit> {
    const { model } = this;
    const { relaxed, pairs } = relax(model, ranges);
    const solution = yield* solveExactly(relaxed, this.context);
    const added = relaxed.rows.length - model.rows.length;
    if (solution.status === "crossed") {
      const { variable } = solution;
      const own = variable < model.columnCount ? variable : variable - added - relaxed.columnCount + model.columnCount;
      return { leaf: { rule: "crossed", variable: own }, bound: INFINITY };
    }
    const multipliers =
      solution.status === "unbounded"
        ? bareLeaf(model.rows.length).multipliers
        : { ...solution.multipliers, numerators: solution.multipliers.numerators.slice(added) };
    if (solution.status === "infeasible") {
      if (dualBound(model, ranges, multipliers).n <= 0n) throw new Error("a relaxation is tighter than its rule");
      return { leaf: { rule: "farkas", multipliers }, bound: INFINITY };
    }
    const visit = { leaf: { rule: "bound", multipliers }, bound: objectiveBound(model, ranges, multipliers) } as const;
    if (this.closes(visit.bound)) return visit;
    const unbounded = solution.status === "unbounded";
    const values = fractionsOf(unbounded ? solution.ray : solution.point);
    let split =
      this.signSplit(ranges, pairs, values) ?? (unbounded ? undefined : fractionalSplit(model, solution.point));
    if (!split) {
      const implied = this.impliedData(pairs, values, unbounded);
      split = this.datumSplit(ranges, implied);
      const value = split || unbounded ? yield* this.sample(ranges, implied) : visit.bound;
      this.incumbent = least(this.incumbent, value);
      if (!split && unbounded && value.n >= 0n && value.d === 0n) this.loose = true;
      if (!split || this.closes(visit.bound)) return visit;
      this.datumSplits++;
    }
    const spent = model.variables[split.column].kind === "data" && this.datumSplits > MAX_DATUM_SPLITS;
    if (++this.splits <= MAX_SPLITS && !spent) return { ...visit, split };
    this.loose = true;
    return visit;
  }

  /** A split at 0 of a column whose stand-in is no multiple of it by any value of the datum. */
  private signSplit(ranges: readonly ExactRange[], pairs: readonly Pair[], values: Fraction[]): Split | undefined {
    const astray = pairs.find(({ datum, column, standIn }) => {
      const miss = values[standIn].sub(midpoint(ranges[datum]).mul(values[column])).abs();
      return signOf(ranges[column]) === 0 && miss.gt(halfWidth(ranges[datum]).mul(values[column].abs()));
    });
    return astray && { column: astray.column, at: rational.zero, up: true };
  }

  /** For each datum, the values that its uses give it. */
  private impliedData(pairs: readonly Pair[], values: Fraction[], isRay: boolean): Map<number, Fraction[]> {
    const implied = new Map<number, Fraction[]>();
    for (const { datum, column, standIn } of pairs) {
      const found = implied.get(datum) ?? (this.standingAlone.has(datum) && !isRay ? [values[datum]] : []);
      if (values[column].n !== 0n) found.push(rational.div(values[standIn], values[column]));
      if (found.length > 0) implied.set(datum, found);
    }
    for (const [k, { kind }] of isRay ? [] : this.model.variables.entries()) {
      if (kind === "data" && !implied.has(k)) implied.set(k, [values[k]]);
    }
    return implied;
  }

  /** A split of the datum whose uses disagree most, against its whole width. */
  private datumSplit(ranges: readonly ExactRange[], implied: Map<number, Fraction[]>): Split | undefined {
    let split: Split | undefined;
    let record = rational.zero;
    for (const [datum, found] of implied) {
      const spread = found.reduce((a, b) => rational.max(a, b)).sub(found.reduce((a, b) => rational.min(a, b)));
      if (spread.n === 0n) continue;
      const share = spread.div(halfWidth(this.model.ranges[datum]));
      if (share.gt(record)) [split, record] = [{ column: datum, at: midpoint(ranges[datum]), up: false }, share];
    }
    return split;
  }

  private *sample(ranges: readonly ExactRange[], implied: Map<number, Fraction[]>): Work<Ratio> {
    const chosen = new Map([...implied].map(([datum, found]) => [datum, found[this.datumSplits % found.length]]));
    return (yield* attained(this.model, ranges, this.context, chosen)).value;
  }
}

/** A proved lower bound on the objective for all data. `loose` says that it may be further off than the tolerance. */
export function* bestCase(model: LinearModel, context: LinearContext): Work<LowerBound & { loose: boolean }> {
  if ([model.objective, ...model.rows].every((form) => !form.products)) {
    return { ...(yield* optimize(model, context)).lower, loose: false };
  }
  const bounder = new ProductBounder(model, context);
  return { ...(yield* branchAndBound(model, bounder, context)), loose: bounder.loose };
}
