// The goals `minimize`, `maximize`, `range`, `prove` and `solve`, as questions to the search.
import { checkClaim, checkCounterexample } from "../check/claim.ts";
import { checkOptimum } from "../check/optimum.ts";
import { Reader } from "../check/reader.ts";
import { checkSolutions } from "../check/solutions.ts";
import { optimumAnswer, witnessDetails } from "../model/ends.ts";
import type { Expr } from "../model/expression.ts";
import type { Comparison, Problem } from "../model/problem.ts";
import { counterexamples, systemOf, withObjective } from "../model/questions.ts";
import type { Answer } from "../model/result.ts";
import {
  type Context,
  type Outcome,
  type Progress,
  type Proof,
  proofText,
  reporting,
  type Solver,
  type Work,
} from "../model/work.ts";
import { decide } from "./decide.ts";
import { type Minimum, minimizeSystem } from "./minimize.ts";
import { solveSystem } from "./solve.ts";
import { worstMinimum } from "./uncertain.ts";

const withoutBounds = ({ open }: Progress): Progress => ({ open });
const negated = (x: number | undefined): number | undefined => (x === undefined ? x : 0 - x);

function* optimum(problem: Problem, objective: Expr, context: Context): Work<Outcome> {
  const { kind } = problem.goal;
  const base = systemOf(problem);
  const uncertain = kind !== "range" && problem.variables.some((variable) => variable.kind === "data");
  // The best point bounds an optimum on its other side, but not a range, and not the optimum for other data.
  const isOneSided = uncertain || kind === "range";

  function* end(sign: 1 | -1, earlier?: number): Work<Minimum> {
    const system = withObjective(base, objective, sign);
    const minimum = yield* reporting(minimizeSystem(system, context), ({ lower, upper, open }) => {
      const other = isOneSided ? earlier : upper;
      return sign === 1
        ? { lower, upper: other, open }
        : { lower: isOneSided ? other : negated(other), upper: negated(lower), open };
    });
    if (!uncertain || minimum.status === "infeasible") return minimum;
    if (minimum.ray)
      return {
        status: "unknown",
        closed: false,
        lower: -Infinity,
        upper: Infinity,
        reason: "for some of the interval data there is no optimum",
      };
    const { upper, proof, reason } = yield* reporting(worstMinimum(system, context), withoutBounds);
    const open = minimum.reason ?? reason;
    return {
      status: minimum.status,
      closed: open === undefined,
      lower: minimum.lower,
      upper,
      reason: open,
      proof: minimum.proof && [minimum.proof[0], proof ?? ""],
    };
  }

  const least = kind === "maximize" ? undefined : yield* end(1);
  const greatest = kind === "minimize" || least?.lower === Infinity ? undefined : yield* end(-1, least?.lower);
  const proofs = [least, greatest].flatMap((one) => (one ? [one.proof] : []));
  const isWhole = proofs.every((proof) => proof !== undefined);
  return {
    answer: optimumAnswer(problem, least, greatest),
    proof: isWhole ? ["optimum\n", proofs as Proof] : undefined,
  };
}

function* claim(problem: Problem, stated: Comparison, context: Context): Work<Outcome> {
  const proofs: Proof[] = [];
  let reason: string | undefined;
  for (const [kind, system] of counterexamples(systemOf(problem), stated).entries()) {
    const decision = yield* reporting(decide(system, context), withoutBounds);
    if (decision.status === "point") {
      const answer: Answer = { status: "refuted", ...witnessDetails(problem.variables, decision.witness) };
      return { answer, proof: [`counterexample\nkind ${kind}\n`, decision.proof ?? ""] };
    }
    if (decision.status === "unknown") reason ??= decision.reason;
    proofs.push(decision.proof ?? "");
  }
  return {
    answer: reason === undefined ? { status: "proved" } : { status: "unknown", reason },
    proof: ["claim\n", proofs],
  };
}

function inIntervals(problem: Problem, context: Context): Work<Outcome> {
  const { goal } = problem;
  if ("objective" in goal) return optimum(problem, goal.objective, context);
  return goal.kind === "prove" ? claim(problem, goal.claim, context) : solveSystem(systemOf(problem), context);
}

/** The answer as the checker establishes it, with no floating-point number behind it. */
function replayed(problem: Problem, { answer, proof }: Outcome): Outcome {
  if (proof === undefined || answer.status === "unknown") return { answer, proof };
  const reader = new Reader(proofText(proof));
  const { rule } = reader.next();
  const body =
    { optimum: checkOptimum, claim: checkClaim, counterexample: checkCounterexample }[rule] ?? checkSolutions;
  return { answer: body(problem, reader), proof };
}

/** The answer as an estimate that claims nothing. */
export function estimated(problem: Problem, { status, upper, lower, point, solutions, reason }: Answer): Outcome {
  const approximate = problem.goal.kind === "minimize" ? upper : problem.goal.kind === "maximize" ? lower : undefined;
  const possible = solutions?.map(({ box }) => ({ status: "possible" as const, box }));
  const seems = status === "unknown" ? reason : `the answer seems to be "${status}"`;
  return {
    answer: {
      status: "approximate",
      approximate,
      point,
      solutions: possible,
      reason: `the float backend proves nothing; ${seems}`,
    },
  };
}

export const solveNonlinear: Solver = function* (problem, context) {
  if (context.backend === "rational")
    return replayed(problem, yield* inIntervals(problem, { ...context, certify: true }));
  const outcome = yield* inIntervals(problem, context);
  return context.backend === "float" ? estimated(problem, outcome.answer) : outcome;
};
