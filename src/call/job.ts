import { SureboundError } from "../../backends/error.ts";
import { type Host, supervised } from "../model/call.ts";
import { certificateOf } from "../model/fingerprint.ts";
import type { Problem } from "../model/problem.ts";
import type { Answer, Details, Result } from "../model/result.ts";
import { type Context, type Outcome, type Proof, proofText, type Solver, type Work } from "../model/work.ts";
import { hasValue, judgeClaim, type Verdict, worstVerdict } from "./claim.ts";
import type { Settings } from "./options.ts";
import { inspectSolution } from "./solution.ts";

/** What the solvers of all families are given. */
export type RunContext = Context & Pick<Settings, "degree" | "at">;

/** A result, and its whole certificate when one was asked for and there is something to certify. */
export interface Finished {
  readonly result: Result;
  readonly certificate?: Proof;
}

/** By how much the tolerance is tightened when the first enclosure straddles the edge of what a claim allows. */
const REFINEMENT = 1 / 1024;

/** Every field of an answer, in the order in which it is shown. */
const FIELDS: Record<"status" | keyof Details, null> = {
  status: null,
  reason: null,
  claim: null,
  lower: null,
  upper: null,
  exact: null,
  approximate: null,
  point: null,
  exactPoint: null,
  ray: null,
  duals: null,
  conflict: null,
  farkas: null,
  violations: null,
  solutions: null,
  lyapunov: null,
  level: null,
  values: null,
  errorBound: null,
  residualBound: null,
};

/** The answer as plain data: its public fields alone, and none that is undefined. */
function publicFields(answer: Answer): Answer {
  const fields = (Object.keys(FIELDS) as (keyof Answer)[]).filter((field) => answer[field] !== undefined);
  return Object.fromEntries(fields.map((field) => [field, answer[field]])) as unknown as Answer;
}

function refuseMisfits(problem: Problem, settings: Settings): void {
  if (settings.claim !== undefined && !hasValue(problem.goal)) {
    throw new SureboundError(
      "usage",
      "a claim is a value for minimize, maximize or margin, and this goal is none of them",
    );
  }
  if (!problem.unknowns?.length && (settings.degree !== undefined || settings.at?.length)) {
    throw new SureboundError(
      "usage",
      "degree and at are for function equations, and this problem has no unknown function",
    );
  }
}

/** The solver's outcome, with the verdict on another solver's value and point where they are given. */
function* judged(problem: Problem, settings: Settings, solver: Solver<RunContext>, context: RunContext): Work<Outcome> {
  const { claim, solution, tolerance } = settings;
  const point = solution && inspectSolution(problem, solution, tolerance);
  let outcome = yield* solver(problem, context);
  if (claim === undefined && !point) return outcome;
  const verdictOn = ({ answer }: Outcome): Verdict =>
    worstVerdict([
      point?.verdict ?? "consistent",
      point?.objective ? judgeClaim(answer, problem.goal, point.objective, tolerance) : "consistent",
      claim === undefined ? "consistent" : judgeClaim(answer, problem.goal, [claim, claim], tolerance),
    ]);
  if (verdictOn(outcome) === "undecided" && outcome.answer.status === "optimal" && tolerance > 0) {
    const finer = yield* solver(problem, { ...context, tolerance: tolerance * REFINEMENT });
    if (finer.answer.status === "optimal") outcome = finer;
  }
  return { ...outcome, answer: { ...outcome.answer, claim: verdictOn(outcome), violations: point?.violations } };
}

/** One whole run, for any driver: it keeps the clock, reports progress, judges a claim and frames the certificate. */
export function* job(
  problem: Problem,
  settings: Settings,
  solver: Solver<RunContext>,
  host: Host = {},
): Work<Finished> {
  refuseMisfits(problem, settings);
  const { backend, method, certify, degree, at } = settings;
  const start = (context: Context): Work<Outcome> =>
    judged(problem, settings, solver, { ...context, backend, method, certify, degree, at });
  const { value, stats } = yield* supervised(settings, start, host);
  const { answer, proof } = value;
  return {
    result: { ...publicFields(answer), stats },
    certificate: certify && proof !== undefined ? certificateOf(problem, proof) : undefined,
  };
}

/** The result, with its certificate as one string. */
export function withCertificateText({ result, certificate }: Finished): Result {
  return certificate === undefined ? result : { ...result, certificate: [...proofText(certificate)].join("") };
}
