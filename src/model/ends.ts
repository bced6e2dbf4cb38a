// From what is proved about one or two minima to the answer of a goal, for the search and the checker alike.
import type Fraction from "fraction.js";
import { rational } from "../../backends/rational.ts";
import type { Problem, Variable } from "./problem.ts";
import type { Answer, Details } from "./result.ts";

/** A box that is proved to hold a point of a system, and the point itself where it is known. */
export interface Witness {
  readonly box: readonly (readonly [lo: number, hi: number])[];
  readonly exact?: readonly Fraction[];
}

/** What is proved about the minimum of one system. With no point at all it is +infinity. */
export interface End {
  /** No part of the search was left open. */
  readonly closed: boolean;
  readonly lower: number;
  readonly upper: number;
  readonly witness?: Witness;
  readonly ray?: readonly Fraction[];
  readonly reason?: string;
}

/** One value for each declared variable, by name. */
export function byName<T>(variables: readonly Variable[], values: readonly T[]): Record<string, T> {
  return Object.fromEntries(variables.flatMap(({ name, kind }, i) => (kind === "data" ? [] : [[name, values[i]]])));
}

/** The fields of an answer that show a witness. */
export function witnessDetails(variables: readonly Variable[], witness: Witness | undefined): Details {
  if (!witness) return {};
  const point = byName(
    variables,
    witness.box.map(([lo, hi]): [number, number] => [lo, hi]),
  );
  return witness.exact ? { point, exactPoint: byName(variables, witness.exact) } : { point };
}

/** `least` is about the objective and `greatest` about its negative; `range` has both. */
export function optimumAnswer({ goal, variables }: Problem, least: End | undefined, greatest: End | undefined): Answer {
  const ends = [least, greatest].filter((end) => end !== undefined);
  if (ends.some((end) => end.lower === Infinity)) return { status: "infeasible" };
  const lower = least ? least.lower : 0 - ends[0].upper;
  const upper = greatest ? 0 - greatest.lower : ends[0].upper;
  const [end] = ends;
  const shown = { lower, upper, ...(goal.kind !== "range" && witnessDetails(variables, end.witness)) };
  const unfinished = ends.find(({ closed, upper }) => !closed || upper === Infinity);
  if (unfinished)
    return {
      status: "unknown",
      ...shown,
      reason: unfinished.reason ?? "the certificate leaves part of the search open",
    };
  if (goal.kind === "range" || variables.some(({ kind }) => kind === "data")) return { status: "enclosed", ...shown };
  if (end.ray) return { status: "unbounded", ...shown, ray: byName(variables, end.ray) };
  return { status: "optimal", ...shown, ...(lower === upper && { exact: rational.from(lower) }) };
}
