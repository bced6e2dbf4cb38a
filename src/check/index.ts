import { SureboundError } from "../../backends/error.ts";
import { CERTIFICATE_VERSION, fingerprint } from "../model/fingerprint.ts";
import type { Problem } from "../model/problem.ts";
import type { Answer, Details, Stats } from "../model/result.ts";
import { checkClaim, checkCounterexample } from "./claim.ts";
import { checkControl } from "./control/index.ts";
import { checkLinear } from "./linear/index.ts";
import { checkOptimum } from "./optimum.ts";
import { demand, Reader, Rejection, unknownRule } from "./reader.ts";
import { checkFormula } from "./satisfy/index.ts";
import { checkSolutions } from "./solutions.ts";

/** A valid certificate `proves` a status, with the bounds, point or solutions that the replay itself established. */
export type CheckResult = { stats: Stats } & (
  | ({ status: "valid"; proves: Answer["status"] } & Details)
  | { status: "rejected"; reason: string }
);

const BODIES = new Map<string, (problem: Problem, reader: Reader) => Answer>([
  ["optimum", checkOptimum],
  ["claim", checkClaim],
  ["counterexample", checkCounterexample],
  ["solutions", checkSolutions],
  ["linear", checkLinear],
  ["control", checkControl],
  ["satisfy", checkFormula],
]);

function replay(problem: Problem, reader: Reader): Answer {
  demand(reader.peek() === "surebound-certificate", "this is not a surebound certificate");
  demand(
    reader.next().word() === `${CERTIFICATE_VERSION}`,
    `this release reads format version ${CERTIFICATE_VERSION} only`,
  );
  demand(reader.next("problem").word() === fingerprint(problem), "the certificate is for another problem");
  demand(!problem.unknowns?.length, "function equations have no certificates");
  const line = reader.next();
  const body = BODIES.get(line.rule);
  if (!body) throw unknownRule(line);
  const answer = body(problem, reader);
  demand(!reader.next("end").more && reader.peek() === undefined, "text follows the end");
  return answer;
}

/**
 * Replays a certificate, whole or in pieces, against `problem`, with rationals and BigInt intervals only. Whatever
 * the certificate holds, a `valid` result states only what is true of the problem.
 */
export function check(problem: Problem, certificate: string | Iterable<string>): CheckResult {
  const start = performance.now();
  const reader = new Reader(typeof certificate === "string" ? [certificate] : certificate);
  const stats = (): Stats => ({
    seconds: Math.round(1000 * (performance.now() - start)) / 1e6,
    lines: reader.lineNumber,
  });
  try {
    const { status, ...details } = replay(problem, reader);
    return { status: "valid", proves: status, ...details, stats: stats() };
  } catch (error) {
    const refused = error instanceof Rejection || (error instanceof SureboundError && error.code !== "file");
    if (!refused) throw error;
    return { status: "rejected", reason: `line ${Math.max(1, reader.lineNumber)}: ${error.message}`, stats: stats() };
  }
}
