import type { Problem } from "../../model/problem.ts";
import type { Work } from "../../model/work.ts";
import type { Approximation } from "../approximation.ts";
import type { EquationContext } from "../context.ts";

/** What is proved about an approximate solution. */
export type Verdict =
  | { status: "enclosed"; approximation: Approximation; errorBound: number; residualBound?: number }
  | { status: "unproved"; reason: string; residualBound?: number };

/** Proves that a solution lies near `approximation`, or says why it cannot. */
export function* proveSolution(
  _problem: Problem,
  _approximation: Approximation,
  _context: EquationContext,
): Work<Verdict> {
  yield {};
  return { status: "unproved", reason: "No existence argument applies to this equation." };
}
