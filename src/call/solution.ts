import type Fraction from "fraction.js";
import { SureboundError } from "../../backends/error.ts";
import { precise } from "../../backends/precise.ts";
import { rational } from "../../backends/rational.ts";
import { didYouMean, quote } from "../formats/suggest.ts";
import { evaluate, exactValue } from "../model/evaluate.ts";
import type { Expr } from "../model/expression.ts";
import type { Comparison, Problem } from "../model/problem.ts";
import type { ExactValues } from "../model/result.ts";
import { allowance, type Verdict, worstVerdict } from "./claim.ts";

const BITS = 256;

/** The ends between which a value lies, or what is known where there are none. */
type Value = readonly [Fraction, Fraction] | "wrong" | "undecided";

/** What can be said of another solver's point before the problem is solved. */
export interface Inspection {
  /** Whether it is feasible, to the tolerance. */
  readonly verdict: Verdict;
  /** By how much it breaks what it breaks: exactly, or from above where a function is not rational. */
  readonly violations: ExactValues;
  /** The ends between which its objective value lies. */
  readonly objective?: readonly [Fraction, Fraction];
}

function pointOf({ variables, goal, unknowns }: Problem, values: ReadonlyMap<string, Fraction>): Fraction[] {
  if (!["minimize", "maximize", "solve"].includes(goal.kind) || unknowns?.length) {
    throw new SureboundError(
      "usage",
      "a solution is a point for minimize, maximize or solve, without unknown functions",
    );
  }
  if (variables.some(({ kind }) => kind === "data")) {
    throw new SureboundError("usage", "a solution cannot be judged against interval data");
  }
  const names = new Set(variables.map(({ name }) => name));
  for (const name of values.keys()) {
    if (names.has(name)) continue;
    throw new SureboundError("name", `the problem has no variable ${quote(name)}${didYouMean(name, names)}`);
  }
  return variables.map(({ name }) => {
    const value = values.get(name);
    if (value === undefined) throw new SureboundError("name", `the solution has no value for ${quote(name)}`);
    return value;
  });
}

function valueAt({ nodes }: Problem, root: Expr, point: readonly Fraction[]): Value {
  const exact = exactValue(nodes, root, point);
  if (exact) return [exact, exact];
  const A = precise(BITS);
  const [value] = evaluate(A, nodes, [root], point.map(A.from));
  // A point where something is undefined is not feasible.
  if (A.isEmpty(value)) return "wrong";
  const { lo, hi } = A.ends(value);
  return lo && hi && A.isDefined(value) ? [lo, hi] : "undecided";
}

/** The ends of the amount by which `left` is on the wrong side of `right`. It is negative where there is room. */
function excess(left: Value, relation: Comparison["relation"], right: Value): Value {
  if (typeof left === "string") return left;
  if (typeof right === "string") return right;
  const [lo, hi] = [rational.sub(left[0], right[1]), rational.sub(left[1], right[0])];
  if (relation === "=") return [rational.max(lo, hi.neg()), rational.max(hi, lo.neg())];
  return relation[0] === "<" ? [lo, hi] : [hi.neg(), lo.neg()];
}

/** A condition is met to the tolerance if its excess is at most `tolerance * max(1, abs(right side))`. */
export function inspectSolution(
  problem: Problem,
  values: ReadonlyMap<string, Fraction>,
  tolerance: number,
): Inspection {
  const point = pointOf(problem, values);
  const at = (root: Expr): Value => valueAt(problem, root, point);
  const verdicts = new Set<Verdict>();
  const violations = new Map<string, Fraction>();
  const measure = (name: string, left: Value, relation: Comparison["relation"], right: Value, scale = right): void => {
    const amount = excess(left, relation, right);
    if (typeof amount === "string" || typeof scale === "string") {
      verdicts.add(typeof amount === "string" ? amount : "undecided");
      return;
    }
    const allowed = allowance(scale[0], tolerance);
    const strict = relation === "<" || relation === ">";
    const [surely, possibly] = amount.map((end) => (strict ? end.gte(allowed) : end.gt(allowed)));
    verdicts.add(surely ? "wrong" : possibly ? "undecided" : "consistent");
    if (possibly || amount[0].gt(rational.zero))
      violations.set(name, rational.max(amount[1], violations.get(name) ?? amount[1]));
  };
  for (const { name, left, relation, right } of problem.constraints) measure(name, at(left), relation, at(right));
  for (const [index, { name, kind, lower, upper }] of problem.variables.entries()) {
    const value = [point[index], point[index]] as const;
    const whole = point[index].round();
    if (lower !== undefined) measure(`bounds of ${name}`, value, ">=", at(lower));
    if (upper !== undefined) measure(`bounds of ${name}`, value, "<=", at(upper));
    if (kind === "integer") measure(`integrality of ${name}`, value, "=", [whole, whole], [rational.one, rational.one]);
  }
  const objective = "objective" in problem.goal ? at(problem.goal.objective) : undefined;
  if (typeof objective === "string") verdicts.add(objective);
  return {
    verdict: worstVerdict([...verdicts]),
    violations: Object.fromEntries(violations),
    objective: typeof objective === "string" ? undefined : objective,
  };
}
