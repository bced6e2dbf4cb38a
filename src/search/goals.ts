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
import type { System } from "../model/system.ts";
import {
  type Context,
  type Outcome,
  type Progress,
  type Proof,
  proofText,
  reporting,
  type Solver,
  viewing,
  type Work,
} from "../model/work.ts";
import { decide } from "./decide.ts";
import { type Minimum, minimizeSystem } from "./minimize.ts";
import { CutShort, type Transcript } from "./resume.ts";
import { solveSystem } from "./solve.ts";
import { worstMinimum } from "./uncertain.ts";

export interface NonlinearContext extends Context {
  /** Gives, once, a partial certificate to go on from. Its header has been read. */
  takeEarlier?(): Transcript | undefined;
}

const withoutBounds = ({ open }: Progress): Progress => ({ open });
const negated = (x: number | undefined): number | undefined => (x === undefined ? x : 0 - x);

/** `work`, whose partial proofs become checkpoints when `frame` puts the rest of the certificate round them. */
function framing<T>(work: Work<T>, frame: (partial: Proof) => Proof): Work<T> {
  return viewing(work, ({ partial, ...pause }) => (partial ? { ...pause, checkpoint: () => frame(partial()) } : pause));
}

function* optimum(problem: Problem, objective: Expr, context: Context, earlier?: Transcript): Work<Outcome> {
  const { kind } = problem.goal;
  const base = systemOf(problem);
  const uncertain = kind !== "range" && problem.variables.some((variable) => variable.kind === "data");
  // The best point bounds an optimum on its other side, but not a range, and not the optimum for other data.
  const isOneSided = uncertain || kind === "range";
  const proofs: Proof[] = [];

  function* end(sign: 1 | -1, least?: number): Work<Minimum> {
    const system = withObjective(base, objective, sign);
    const view = ({ lower, upper, open }: Progress): Progress => {
      const other = isOneSided ? least : upper;
      if (sign === 1) return { lower, upper: other, open };
      return { lower: isOneSided ? other : negated(other), upper: negated(lower), open };
    };
    const rest = kind === "range" && sign === 1 ? "cutoff inf\nopen\n" : "";
    // One point does not bound the optimum for all the interval data, so a checkpoint leaves it out.
    const frame = (partial: Proof): Proof => ["optimum\n", proofs, uncertain ? [...partial][0] : partial, rest];
    const resumed = uncertain || earlier?.peek() === "end" ? undefined : earlier;
    const minimum = yield* framing(reporting(minimizeSystem(system, context, resumed), view), frame);
    const result = uncertain && minimum.status !== "infeasible" ? yield* overData(system, minimum, context) : minimum;
    proofs.push(result.proof ?? "");
    return result;
  }

  const least = kind === "maximize" ? undefined : yield* end(1);
  const greatest = kind === "minimize" || least?.lower === Infinity ? undefined : yield* end(-1, least?.lower);
  return {
    answer: optimumAnswer(problem, least, greatest),
    proof: proofs.includes("") ? undefined : ["optimum\n", proofs],
  };
}

/** From the least minimum over the interval data to an enclosure of all the minima. */
function* overData(system: System, least: Minimum, context: Context): Work<Minimum> {
  const { status, lower } = least;
  if (least.ray)
    return {
      status: "unknown",
      closed: false,
      lower,
      upper: Infinity,
      reason: "for some of the interval data there is no optimum",
    };
  const worst = yield* viewing(worstMinimum(system, context), ({ until }) => ({ until }));
  const reason = least.reason ?? worst.reason;
  const proof = least.proof && ([least.proof[0], worst.proof ?? ""] as const);
  return { status, closed: reason === undefined, lower, upper: worst.upper, reason, proof };
}

function* claim(problem: Problem, stated: Comparison, context: Context, earlier?: Transcript): Work<Outcome> {
  const systems = counterexamples(systemOf(problem), stated);
  const proofs: Proof[] = [];
  let reason: string | undefined;
  for (const [kind, system] of systems.entries()) {
    const frame = (partial: Proof): Proof => ["claim\n", proofs, partial, "open\n".repeat(systems.length - kind - 1)];
    const decision = yield* framing(reporting(decide(system, context, { earlier }), withoutBounds), frame);
    if (decision.status === "point") {
      const answer: Answer = { status: "refuted", ...witnessDetails(problem.variables, decision.witness) };
      return { answer, proof: [`counterexample\nkind ${kind}\n`, decision.proof ?? ""] };
    }
    if (decision.status === "unknown") reason ??= decision.reason;
    proofs.push(decision.proof ?? "");
  }
  const answer: Answer = reason === undefined ? { status: "proved" } : { status: "unknown", reason };
  return { answer, proof: ["claim\n", proofs] };
}

function* inIntervals(problem: Problem, context: NonlinearContext): Work<Outcome> {
  const { goal } = problem;
  const body = (rule: string): Transcript | undefined => {
    const earlier = context.takeEarlier?.();
    return earlier?.next().rule === rule ? earlier : undefined;
  };
  try {
    if ("objective" in goal) return yield* optimum(problem, goal.objective, context, body("optimum"));
    if (goal.kind === "prove") return yield* claim(problem, goal.claim, context, body("claim"));
    return yield* solveSystem(systemOf(problem), context, body("solutions"));
  } catch (error) {
    if (error instanceof CutShort) return { answer: { status: "unknown", reason: error.message } };
    throw error;
  }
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

export const solveNonlinear: Solver<NonlinearContext> = function* (problem, context) {
  if (context.backend === "rational")
    return replayed(problem, yield* inIntervals(problem, { ...context, certify: true }));
  const outcome = yield* inIntervals(problem, context);
  return context.backend === "float" ? estimated(problem, outcome.answer) : outcome;
};
