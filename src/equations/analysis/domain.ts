import { SureboundError } from "../../../backends/error.ts";
import { float } from "../../../backends/float.ts";
import { evaluate } from "../../model/evaluate.ts";
import type { Problem } from "../../model/problem.ts";

/** A variable of the unknowns, with doubles near its ends. */
export interface Span {
  readonly variable: number;
  readonly name: string;
  readonly lower: number;
  readonly upper: number;
  readonly length: number;
}

/** A number as a message shows it. */
export const shown = (x: number): string => String(Number(x.toPrecision(6)));

export const shownInterval = (span: Span): string => `[${shown(span.lower)}, ${shown(span.upper)}]`;

const MAX_AXES = 3;

/** The variables that the unknowns are functions of, in the order of the first one's arguments. */
export function spansOf(problem: Problem): Span[] {
  const { variables, unknowns = [], position } = problem;
  if (unknowns.length === 0) throw new SureboundError("goal", "this problem declares no unknown function", position);
  if (variables.some(({ kind }) => kind === "data")) {
    throw new SureboundError("unsupported", "a function equation cannot hold an interval literal", position);
  }
  const [first] = unknowns;
  const odd = unknowns.find((unknown) => `${unknown.variables.toSorted()}` !== `${first.variables.toSorted()}`);
  if (odd) {
    const cause = `the unknowns ${first.name} and ${odd.name} must be functions of the same variables`;
    throw new SureboundError("unsupported", cause, position);
  }
  if (first.variables.length > MAX_AXES) {
    throw new SureboundError("limit", `an unknown function may have at most ${MAX_AXES} variables`, position);
  }
  return first.variables.map((variable) => {
    const { name, kind, lower: from, upper: to } = variables[variable];
    const [lower, upper] = from === undefined || to === undefined ? [] : evaluate(float, problem.nodes, [from, to]);
    if (kind === "integer" || !(lower < upper && Number.isFinite(upper - lower))) {
      const cause = `${name} is a variable of ${first.name}, so it must be real, in a finite interval of positive length`;
      throw new SureboundError("value", cause, position);
    }
    return { variable, name, lower, upper, length: upper - lower };
  });
}
