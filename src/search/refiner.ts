// The search in higher precision, for boxes that doubles cannot decide. It writes certificate steps and lets the
// checker's own code apply them.
import { precise } from "../../backends/precise.ts";
import { DEFAULT_BITS, type Range } from "../check/domain.ts";
import { MeanValue } from "../check/mean-value.ts";
import { Reader, Rejection } from "../check/reader.ts";
import { type State, Steps } from "../check/steps.ts";
import type { Contractor, Ranges } from "../model/contractor.ts";
import { degreesOf, expandLocal } from "../model/polynomial.ts";
import type { Question } from "../model/questions.ts";
import { pointNumeral, toRanges } from "./exact-boxes.ts";

const FIRST_BITS = 192;
const LAST_BITS = 3072;
const MAX_ROUNDS = 16;
/** Polynomials with more Bernstein coefficients, and systems with more equations, are too slow in BigInt. */
const MAX_COEFFICIENTS = 400;
const MAX_EQUATIONS = 40;

export class Refiner implements Contractor {
  readonly steps: Steps<Range>;
  bits = FIRST_BITS;
  /** The last contracted box, before it was rounded to doubles. */
  exactBox: readonly Range[] = [];
  private readonly sweep: string;
  private readonly polynomials: string;

  constructor(private readonly question: Question) {
    this.steps = new Steps(precise, question, undefined);
    const { nodes, conditions, objective } = question.system;
    const expressions = [
      ...conditions.map(({ expression }) => expression),
      ...(objective === undefined ? [] : [objective]),
    ];
    const polynomials = expressions.flatMap((expression, j) => {
      const local = expandLocal(nodes, expression, MAX_COEFFICIENTS);
      const degrees = local ? degreesOf(local.polynomial) : [];
      return degrees.length > 0 && degrees.reduce((size, degree) => size * (degree + 1), 1) <= MAX_COEFFICIENTS
        ? [`bernstein ${j}\n`]
        : [];
    });
    this.sweep = `revise ${[...this.steps.circuit.rows.keys()].join(" ")}\n`;
    this.polynomials = polynomials.join("");
  }

  contract(box: Ranges, log?: string[]): boolean {
    const cutoff = box[box.length - 1];
    const ranges = toRanges(box, box.length / 2);
    this.steps.cutoff = cutoff < Infinity ? precise(this.bits).from(cutoff) : undefined;
    const state = this.steps.start(ranges);
    let text = "";
    for (let round = 0; state.box && round < MAX_ROUNDS; round++) {
      state.bits = this.bits;
      const before = [...state.box];
      text += this.apply(state, this.sweep);
      if (state.box?.slice(0, -1).every((range) => precise(this.bits).isBounded(range))) {
        text += this.apply(state, this.polynomials);
        if (state.box) text += this.apply(state, this.meanValueLines(state.box));
      }
      if (!state.box || this.halved(before, state.box)) continue;
      if (this.bits >= LAST_BITS || !this.isNoisy(state.box)) break;
      this.bits *= 2;
    }
    // The checker gets some bits more, so that no last bit can make it less tight.
    log?.push(`precision ${this.bits + 32}\n${text}precision ${DEFAULT_BITS}`);
    if (!state.box) return false;
    this.exactBox = state.box;
    for (const [i, range] of state.box.entries()) {
      const { lo, hi } = precise(this.bits).bounds(range);
      box[2 * i] = Math.max(box[2 * i], lo);
      if (i < this.steps.circuit.size) box[2 * i + 1] = Math.min(box[2 * i + 1], hi);
    }
    return true;
  }

  /** Applies lines and returns them, or nothing if the checker would not take them. */
  private apply(state: State<Range>, text: string): string {
    const trial = { ...state, box: state.box && [...state.box] };
    const reader = new Reader([text]);
    try {
      while (reader.peek() !== undefined) this.steps.apply(trial, reader.next(), reader);
    } catch (error) {
      if (error instanceof Rejection) return "";
      throw error;
    }
    state.box = trial.box;
    return text;
  }

  private width(range: Range): number {
    const A = precise(this.bits);
    return A.isBounded(range) ? A.approximate(A.sub(A.upper(range), A.lower(range))) : Infinity;
  }

  /** Whether some variable's range halved, short of the width where only rounding is left to cut. */
  private halved(before: readonly Range[], after: readonly Range[]): boolean {
    return after
      .slice(0, -1)
      .some(
        (range, i) => this.width(range) < this.width(before[i]) / 2 && this.width(before[i]) > 2 ** (-this.bits / 2),
      );
  }

  /** Whether rounding alone makes some row wider than 2^-64 at the centre, or hides the objective's side of the cutoff. */
  private isNoisy(box: readonly Range[]): boolean {
    const A = precise(this.bits);
    const ranges = this.steps.rangesAt(this.bits);
    const { circuit, cutoff } = this.steps;
    ranges.forward(
      circuit.whole,
      box.map((range) => A.midpoint(range)),
    );
    return circuit.rows.some(({ root }, j) => {
      const value = ranges.values[root];
      if (!A.isBounded(value)) return false;
      const hidden =
        j === circuit.objectiveRow && cutoff && A.possiblyLess(value, cutoff) && A.possiblyLess(cutoff, value);
      return this.width(value) > 2 ** -64 || (hidden && this.bits < LAST_BITS / 4);
    });
  }

  private meanValueLines(box: readonly Range[]): string {
    const { centre, combinations, forms } = this.linearise(box);
    const { size, objectiveRow } = this.steps.circuit;
    const objective = this.question.system.objective !== undefined && forms.form(objectiveRow) ? [`${size}`] : [];
    return centre + [...objective, ...combinations].map((line) => `combine ${line}\n`).join("");
  }

  /** A `centre` line for `box`, and for each variable that can be solved for, its index and its multipliers. */
  linearise(box: readonly Range[]): { centre: string; combinations: string[]; forms: MeanValue<Range> } {
    const A = precise(this.bits);
    const { circuit, limits } = this.steps;
    const { conditions, variables } = this.question.system;
    const centre = limits.map((_, i) => A.midpoint(box[i]));
    const forms = new MeanValue(this.steps.rangesAt(this.bits), box, centre);
    const equations = [...conditions.keys()]
      .filter((j) => conditions[j].relation === "=" && forms.form(j))
      .slice(0, MAX_EQUATIONS);
    const solvable = [...limits.keys()].filter((i) => variables[i].kind === "real" && !limits[i].fixed);
    // Gauss-Jordan elimination on the midpoints of the slopes, followed by the multipliers.
    let rows = equations.map((j) => [
      ...solvable.map((i) => A.midpoint(forms.form(j)?.slopes.get(i) ?? A.zero)),
      ...equations.map((k) => (k === j ? A.one : A.zero)),
    ]);
    const pivots = new Map<number, number>();
    for (const r of rows.keys()) {
      const sizes = solvable.map((i, k) => (pivots.has(i) ? 0 : Math.abs(A.approximate(rows[r][k]))));
      const k = sizes.indexOf(Math.max(...sizes));
      if (!(sizes[k] > 0)) continue;
      pivots.set(solvable[k], r);
      const pivot = rows[r].map((x) => A.midpoint(A.div(x, rows[r][k])));
      rows = rows.map((row, l) => (l === r ? pivot : row.map((x, c) => A.midpoint(A.sub(x, A.mul(row[k], pivot[c]))))));
    }
    const combinations = [...pivots].map(([i, r]) => {
      const multipliers = equations
        .map((j, e) => ({ j, y: rows[r][solvable.length + e] }))
        .filter(({ y }) => !A.certainlyEqual(y, A.zero));
      return `${i}${multipliers.map(({ j, y }) => ` ${j} ${pointNumeral(y)}`).join("")}`;
    });
    return {
      centre: `${["centre", ...centre.slice(0, circuit.size).map(pointNumeral)].join(" ")}\n`,
      combinations,
      forms,
    };
  }
}
