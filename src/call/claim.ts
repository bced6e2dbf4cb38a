import type Fraction from "fraction.js";
import { rational } from "../../backends/rational.ts";
import type { Goal } from "../model/problem.ts";
import type { Answer } from "../model/result.ts";
import type { Extended } from "./options.ts";

export type Verdict = NonNullable<Answer["claim"]>;

/** Whether the goal asks for one number, which another solver could have an opinion on. */
export function hasValue(goal: Goal): boolean {
  return goal.kind === "minimize" || goal.kind === "maximize" || goal.kind === "margin";
}

export function worstVerdict(verdicts: readonly Verdict[]): Verdict {
  return verdicts.includes("wrong") ? "wrong" : verdicts.includes("undecided") ? "undecided" : "consistent";
}

function extended(x: number): Extended {
  if (Number.isFinite(x)) return rational.from(x);
  return x > 0 ? "inf" : "-inf";
}

function less(a: Extended, b: Extended): boolean {
  if (a === "inf" || b === "-inf") return false;
  return a === "-inf" || b === "inf" || a.lt(b);
}

/** The ends between which the value is proved to lie. The minimum of an empty set is inf, and its maximum -inf. */
function enclosure(answer: Answer, goal: Goal): [Extended, Extended] {
  const [best, worst]: Extended[] = goal.kind === "minimize" ? ["-inf", "inf"] : ["inf", "-inf"];
  if (answer.status === "unbounded") return [best, best];
  if (answer.status === "infeasible" || answer.status === "refuted") return [worst, worst];
  if (answer.exact && answer.status !== "approximate") return [answer.exact, answer.exact];
  return [extended(answer.lower ?? -Infinity), extended(answer.upper ?? Infinity)];
}

/** `tolerance * max(1, abs(value))`, exactly. */
export function allowance(value: Fraction, tolerance: number): Fraction {
  return rational.max(rational.one, value.abs()).mul(rational.from(tolerance));
}

/**
 * `consistent` if the true value is proved to be within the tolerance of the claim, `wrong` if it is proved not to
 * be. The claim lies between the two ends given, which differ where it is irrational.
 */
export function judgeClaim(
  answer: Answer,
  goal: Goal,
  claim: readonly [Extended, Extended],
  tolerance: number,
): Verdict {
  const [lower, upper] = enclosure(answer, goal);
  const below = claim.map((end) => (typeof end === "string" ? end : end.sub(allowance(end, tolerance))));
  const above = claim.map((end) => (typeof end === "string" ? end : end.add(allowance(end, tolerance))));
  if (below.every((end) => less(upper, end)) || above.every((end) => less(end, lower))) return "wrong";
  return below.some((end) => less(lower, end)) || above.some((end) => less(end, upper)) ? "undecided" : "consistent";
}
