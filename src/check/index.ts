import type { Problem } from "../model/problem.ts";
import { type CheckResult, checkWith } from "./certificate.ts";
import { Reader } from "./reader.ts";

export type { CheckResult };

/**
 * Replays a certificate, whole or in pieces, against `problem`, with rationals and BigInt intervals only. Whatever
 * the certificate holds, a `valid` result states only what is true of the problem.
 */
export function check(problem: Problem, certificate: string | Iterable<string>): CheckResult {
  return checkWith(problem, new Reader(typeof certificate === "string" ? [certificate] : certificate));
}
