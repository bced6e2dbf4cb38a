import { rational } from "../../../backends/rational.ts";
import { isCrossed } from "../../check/linear/lower.ts";
import { boundsOf, ceiling, INFINITY, less, opposite, type Quotients, type Ratio } from "../../check/linear/ratio.ts";
import { dualBound, roundedUp } from "../../check/linear/values.ts";
import { type ExactRange, granularity, type LinearModel } from "../../model/linear-model.ts";
import type { Work } from "../../model/work.ts";
import type { Engine } from "../engine.ts";
import { cutoffFor } from "./cutoff.ts";
import type { Bounder, Origin, Split, Visit } from "./tree.ts";

/** A guess that is nearer than this to a whole number is left for exact arithmetic to judge. */
const NEARLY_WHOLE = 1e-6;
/** Down to this depth every box gets a finite bound, so that a run that is stopped has a good one to report. */
const ALWAYS_BOUNDED = 6;

/** The first integer variable that is not whole at an exact point, as a split. */
export function fractionalSplit(model: LinearModel, { numerators, denominator }: Quotients): Split | undefined {
  const column = model.variables.findIndex(({ kind }, j) => kind === "integer" && numerators[j] % denominator !== 0n);
  if (column < 0) return undefined;
  return { column, at: rational.from(-ceiling(opposite({ n: numerators[column], d: denominator }))), up: false };
}

/** The mean gain of the objective for each unit by which a variable was forced down (even places) or up (odd places). */
class Pseudocosts {
  private readonly sums: Float64Array;
  private readonly counts: Float64Array;
  private total = 0;
  private observations = 0;

  constructor(columnCount: number) {
    this.sums = new Float64Array(2 * columnCount);
    this.counts = new Float64Array(2 * columnCount);
  }

  record(place: number, gain: number): void {
    if (!(gain >= 0 && gain < Infinity)) return;
    this.sums[place] += gain;
    this.counts[place]++;
    this.total += gain;
    this.observations++;
  }

  /** The product rule. A side that was never tried is taken to be better than most, so that it gets tried. */
  score(column: number, part: number): number {
    const usual = this.total > 0 ? this.total / this.observations : 1;
    const gain = (place: number) =>
      this.counts[place] > 0 ? Math.max(this.sums[place] / this.counts[place], 1e-4 * usual) : 2 * usual;
    return gain(2 * column) * part * gain(2 * column + 1) * (1 - part);
  }
}

/** Bounds the boxes of a bounded model with integer variables. Floats branch; only exact arithmetic closes a box. */
export class IntegerBounder implements Bounder {
  incumbent = INFINITY;
  point: Quotients | undefined;
  private cutoff = INFINITY;
  private nearCutoff = Infinity;
  private readonly model: LinearModel;
  private readonly engine: Engine;
  private readonly tolerance: number;
  private readonly step: bigint | undefined;
  private readonly pseudocosts: Pseudocosts;
  /** The fractional part of the variable at each split. */
  private readonly parts = new WeakMap<Split, number>();

  constructor(model: LinearModel, engine: Engine, tolerance: number) {
    this.model = model;
    this.engine = engine;
    this.tolerance = tolerance;
    this.step = granularity(model, model.objective);
    this.pseudocosts = new Pseudocosts(model.columnCount);
  }

  closes(bound: Ratio): boolean {
    return !less(bound, this.cutoff);
  }

  *visit(ranges: readonly ExactRange[], origin?: Origin): Work<Visit> {
    const { model, engine } = this;
    if (origin && isCrossed(ranges[origin.split.column])) {
      return { leaf: { rule: "crossed", variable: origin.split.column }, bound: INFINITY };
    }
    for (let j = 0; j < model.columnCount; j++) engine.setRange(j, ranges[j]);
    const status = yield* engine.guess();
    const [multipliers, values] = [engine.guessedMultipliers(), engine.guessedValues()];
    if (status === "infeasible" && multipliers && dualBound(model, ranges, multipliers).n > 0n) {
      return { leaf: { rule: "farkas", multipliers }, bound: INFINITY };
    }
    if (status !== "optimal" || !multipliers || !values) return yield* this.visitExactly();
    const estimate = engine.scaled.objectiveAt(values);
    this.learn(origin, estimate);
    const bound = roundedUp(dualBound(model, ranges, multipliers, model.objective), this.step);
    const leaf = { rule: "bound", multipliers } as const;
    if (this.closes(bound)) return { leaf, bound };
    const split = this.chooseSplit(values, ranges);
    const unbounded = bound.d === 0n && (origin?.depth ?? 0) < ALWAYS_BOUNDED;
    if (!split || unbounded || estimate >= this.nearCutoff) return yield* this.visitExactly(split);
    return { leaf, bound, split, estimate };
  }

  private *visitExactly(suggested?: Split): Work<Visit> {
    const solution = yield* this.engine.confirm();
    switch (solution.status) {
      case "crossed":
        return { leaf: { rule: "crossed", variable: solution.variable }, bound: INFINITY };
      case "infeasible":
        return { leaf: { rule: "farkas", multipliers: solution.multipliers }, bound: INFINITY };
      case "unbounded":
        throw new Error("a part of a bounded program is unbounded");
    }
    const split = fractionalSplit(this.model, solution.point);
    if (!split && less(solution.value, this.incumbent)) this.improve(solution.value, solution.point);
    const bound = roundedUp(solution.value, this.step);
    const leaf = { rule: "bound", multipliers: solution.multipliers } as const;
    if (!split || this.closes(bound)) return { leaf, bound };
    return { leaf, bound, split: suggested ?? split, estimate: boundsOf(solution.value).lo };
  }

  private improve(value: Ratio, point: Quotients): void {
    this.incumbent = value;
    this.point = point;
    // A fine tolerance saves little, and closing the gap gives the exact optimum.
    this.cutoff = cutoffFor(this.model, value, this.tolerance < 1e-7 ? 0 : this.tolerance);
    const cutoff = boundsOf(this.cutoff).lo;
    const margin = 1e-9 * (1 + Math.abs(cutoff));
    this.nearCutoff = this.step === undefined ? cutoff - margin : cutoff - Number(this.step) + margin;
  }

  private learn(origin: Origin | undefined, estimate: number): void {
    const part = origin && this.parts.get(origin.split);
    if (!origin || part === undefined) return;
    const gain = Math.max(estimate - origin.estimate, 0) / (origin.up ? 1 - part : part);
    this.pseudocosts.record(2 * origin.split.column + Number(origin.up), gain);
  }

  private chooseSplit(values: Float64Array, ranges: readonly ExactRange[]): Split | undefined {
    let column = -1;
    let chosen = 0;
    let record = -1;
    for (let j = 0; j < this.model.columnCount; j++) {
      if (this.model.variables[j].kind !== "integer") continue;
      const value = this.engine.scaled.unscaled(j, values[j]);
      const part = value - Math.floor(value);
      if (!(Math.min(part, 1 - part) > NEARLY_WHOLE * Math.max(1, 1e-4 * Math.abs(value)))) continue;
      const score = this.pseudocosts.score(j, part);
      if (score > record) [column, chosen, record] = [j, value, score];
    }
    if (column < 0) return undefined;
    const at = rational.from(Math.floor(chosen));
    const { lower, upper } = ranges[column];
    // A guess outside the range would give a half that is the whole box again.
    if (lower?.gt(at) || upper?.lte(at)) return undefined;
    const part = chosen - Math.floor(chosen);
    const split = { column, at, up: part > 0.3 };
    this.parts.set(split, part);
    return split;
  }
}
