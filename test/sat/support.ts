import { expect } from "vitest";
import { check } from "../../src/check/index.ts";
import { parseSmtlib } from "../../src/formats/smtlib/parse.ts";
import { certificateOf } from "../../src/model/fingerprint.ts";
import { finish, proofText } from "../../src/model/work.ts";
import { solveFormula } from "../../src/search/sat/goal.ts";

const DECLARATIONS = "(declare-const x Real)(declare-const y Real)(declare-const z Real)(declare-const p Bool)";

/** A script that asserts these formulas about the reals x, y and z and the Boolean p. */
export const asserting = (...formulas) =>
  `${DECLARATIONS}${formulas.map((f) => `(assert ${f})`).join("\n")}(check-sat)`;

/** Solves a script, and replays its certificate. It gives up after `looks` looks at the clock. */
export function solved(script, looks = 20_000) {
  const problem = parseSmtlib(script);
  let left = looks;
  const context = { tolerance: 1e-8, certify: true, counts: {}, stopped: () => (left-- > 0 ? undefined : "stopped") };
  const { answer, proof } = finish(solveFormula(problem, context));
  const certificate = proof && [...proofText(certificateOf(problem, proof))].join("");
  if (answer.status !== "unknown") expect(check(problem, certificate)).toMatchObject({ proves: answer.status });
  return { ...answer, problem, certificate, counts: context.counts };
}
