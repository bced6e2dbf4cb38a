import type Fraction from "fraction.js";
import { SureboundError } from "../../backends/error.ts";
import { interval } from "../../backends/interval.ts";
import { rational } from "../../backends/rational.ts";
import { didYouMean, quote } from "../formats/suggest.ts";
import type { Problem } from "../model/problem.ts";
import type { Answer, FunctionValue } from "../model/result.ts";
import type { Work } from "../model/work.ts";
import { type Span, shownInterval, spansOf } from "./analysis/domain.ts";
import { type Approximation, sample } from "./approximation.ts";
import type { EquationContext } from "./context.ts";
import { encloseUnknown } from "./enclosure.ts";
import { proveSolution } from "./proof/index.ts";

/** An answer, with the functions that its values and its `errorBound` refer to. */
export interface Solved {
  readonly answer: Answer;
  readonly approximation?: Approximation;
}

/** A coordinate as a double within its interval. One that is off an end by no more than rounding counts as that end. */
export function coordinateIn(span: Span, x: number): number {
  const slack = 2 ** -51 * Math.max(Math.abs(span.lower), Math.abs(span.upper));
  if (x >= span.lower - slack && x <= span.upper + slack) return Math.min(Math.max(x, span.lower), span.upper);
  throw new SureboundError("value", `${span.name} = ${x} is outside its interval ${shownInterval(span)}`);
}

/** Refuses a point to report unless it gives each variable of the unknowns a value in its interval, and nothing else. */
export function checkPoints(problem: Problem, points: EquationContext["at"] = []): void {
  const spans = spansOf(problem);
  const names = spans.map(({ name }) => name);
  for (const point of points) {
    const stray = [...point.keys()].find((name) => !names.includes(name));
    if (stray !== undefined) {
      const cause = `a point to report names ${quote(stray)}, which is not a variable of the unknown functions`;
      throw new SureboundError("usage", `${cause}${didYouMean(stray, names)}`);
    }
    for (const span of spans) {
      const value = point.get(span.name);
      if (value === undefined) throw new SureboundError("usage", `a point to report gives no value for ${span.name}`);
      coordinateIn(span, rational.approximate(value));
    }
  }
}

function valuesAt(
  problem: Problem,
  approximation: Approximation,
  point: ReadonlyMap<string, Fraction>,
  errorBound?: number,
): Record<string, FunctionValue> {
  const exact = approximation.axes.map(({ variable }) => point.get(problem.variables[variable].name) as Fraction);
  const near = approximation.axes.map(({ lower, upper }, k) =>
    Math.min(Math.max(rational.approximate(exact[k]), lower), upper),
  );
  const entries = (problem.unknowns ?? []).map(({ name }, unknown): [string, FunctionValue] => {
    const approximate = sample(approximation, unknown, near);
    if (errorBound === undefined) return [name, { approximate }];
    const { lo, hi } = encloseUnknown(problem, approximation, errorBound, unknown, interval.from(exact[0]));
    return [name, { approximate: Math.min(Math.max(approximate, lo), hi), lower: lo, upper: hi }];
  });
  return Object.fromEntries(entries);
}

/**
 * The answer for an approximate solution: `enclosed` if a true one is proved to lie near it, and otherwise
 * `approximate`, with `remark` added to the reason. `objective` is the computed value of the goal, if it has one.
 */
export function* conclude(
  problem: Problem,
  context: EquationContext,
  found: { readonly approximation: Approximation; readonly objective?: number; readonly remark: string },
): Work<Solved> {
  const verdict =
    context.backend === "float"
      ? { status: "unproved" as const, reason: "The float backend proves nothing." }
      : yield* proveSolution(problem, found.approximation, context);
  const valuesOf = (approximation: Approximation, errorBound?: number) =>
    context.at?.length ? context.at.map((point) => valuesAt(problem, approximation, point, errorBound)) : undefined;
  if (verdict.status === "enclosed") {
    const { approximation, ...proved } = verdict;
    return { answer: { ...proved, values: valuesOf(approximation, proved.errorBound) }, approximation };
  }
  const { approximation, objective, remark } = found;
  const reason = `${verdict.reason} ${remark}`;
  return {
    answer: { ...verdict, status: "approximate", reason, approximate: objective, values: valuesOf(approximation) },
    approximation,
  };
}
