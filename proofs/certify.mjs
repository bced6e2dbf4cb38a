import assert from "node:assert/strict";
import { parse, run } from "surebound";
import { check } from "surebound/check";

/**
 * Solves a problem, replays its certificate, and throws unless the replay establishes `status`.
 * It returns the checker's result, so that what a script goes on to assert does not rest on the search.
 */
export function certify(title, status, text) {
  const problem = parse(text, { format: "sb" });
  const found = run(problem, { certificate: true, timeLimit: 120 });
  assert.equal(found.status, status, `${title}: ${found.reason ?? found.status}`);
  const checked = check(problem, found.certificate);
  assert.equal(checked.proves, status, `${title}: ${checked.reason ?? checked.proves}`);
  const bounds = checked.lower === undefined ? "" : ` in [${checked.lower}, ${checked.upper}]`;
  console.log(`${title}: ${status}${bounds}, by a certificate of ${found.certificate.length} bytes`);
  return checked;
}
