import { SureboundError } from "../../backends/error.ts";
import type { Problem } from "../model/problem.ts";
import type { Answer, Details, Stats } from "../model/result.ts";
import { checkClaim, checkCounterexample } from "./claim.ts";
import { checkControl } from "./control/index.ts";
import { readHeader } from "./header.ts";
import { checkLinear } from "./linear/index.ts";
import { checkOptimum } from "./optimum.ts";
import { demand, demandEnd, type Reader, Rejection, unknownRule } from "./reader.ts";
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
  readHeader(problem, reader);
  demand(!problem.unknowns?.length, "function equations have no certificates");
  const line = reader.next();
  const body = BODIES.get(line.rule);
  if (!body) throw unknownRule(line);
  const answer = body(problem, reader);
  reader.next("end");
  demandEnd(reader);
  return answer;
}

/** `check`, on the lines of `reader`. */
export function checkWith(problem: Problem, reader: Reader): CheckResult {
  const start = performance.now();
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
