import { reducedFraction } from "../../../backends/fraction.ts";
import { gcd } from "../../../backends/rational.ts";
import { isLinear } from "../../model/linear.ts";
import { type LinearModel, linearModel, negated, tightened } from "../../model/linear-model.ts";
import type { Problem } from "../../model/problem.ts";
import type { Answer } from "../../model/result.ts";
import { demand, type Reader } from "../reader.ts";
import { checkLowerBound } from "./lower.ts";
import { INFINITY, less, opposite } from "./ratio.ts";
import { checkUpperBound } from "./upper.ts";
import { userBounds, userValue } from "./values.ts";

/** A longer fraction would take many seconds to reduce. */
const MAX_EXACT_BITS = 1n << 17n;
const UNFINISHED = "the certificate is partial";

function checkRange(model: LinearModel, reader: Reader): Answer {
  const below = checkLowerBound(model, reader);
  if (!less(below.value, INFINITY)) return { status: "infeasible" };
  const above = checkLowerBound({ ...model, objective: negated(model.objective) }, reader);
  if (!less(above.value, INFINITY)) return { status: "infeasible" };
  const bounds = userBounds(model, below.value, opposite(above.value));
  return below.open || above.open
    ? { status: "unknown", reason: UNFINISHED, ...bounds }
    : { status: "enclosed", ...bounds };
}

function checkOptimum(model: LinearModel, reader: Reader): Answer {
  const upper = checkUpperBound(model, reader);
  if (upper.d === 0n && upper.n < 0n) return { status: "unbounded" };
  const { value: lower, open } = checkLowerBound(model, reader);
  if (!less(lower, INFINITY)) return { status: "infeasible" };
  const bounds = userBounds(model, lower, upper);
  if (open) return { status: "unknown", reason: UNFINISHED, ...bounds };
  if (model.variables.some(({ kind }) => kind === "data")) return { status: "enclosed", ...bounds };
  if (lower.d === 0n || upper.d === 0n) return { status: "unknown", reason: UNFINISHED, ...bounds };
  const { n, d } = userValue(model, upper);
  if (less(lower, upper) || d >> MAX_EXACT_BITS !== 0n) return { status: "optimal", ...bounds };
  const common = gcd(n < 0n ? -n : n, d);
  return { status: "optimal", ...bounds, exact: reducedFraction(n / common, d / common) };
}

/** Replays the body of a `linear` certificate, after that word, and returns what it establishes. */
export function checkLinear(problem: Problem, reader: Reader): Answer {
  demand(isLinear(problem), "the problem is not linear");
  const model = tightened(linearModel(problem));
  return problem.goal.kind === "range" ? checkRange(model, reader) : checkOptimum(model, reader);
}
