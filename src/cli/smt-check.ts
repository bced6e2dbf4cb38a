import { type CheckResult, check } from "../check/index.ts";
import { parseSmtlib, problemsIn } from "../formats/smtlib/parse.ts";
import { fingerprint } from "../model/fingerprint.ts";
import type { Problem } from "../model/problem.ts";
import { withCertificateFile } from "../node/certificate-text.ts";
import { stderr } from "./terminal.ts";

/** The first `check-sat` that has this fingerprint, or else the first of all. */
function problemWith(script: string, wanted: string | undefined): Problem {
  let count = 0;
  for (const problem of wanted === undefined ? [] : problemsIn(script)) {
    count++;
    if (fingerprint(problem) !== wanted) continue;
    if (count > 1) stderr(`the certificate is for check-sat number ${count}, on line ${problem.position?.line}\n`);
    return problem;
  }
  return parseSmtlib(script);
}

/** Replays a certificate against the `check-sat` of a script that it was written for. */
export function checkScript(script: string, certificate: string): Promise<CheckResult> {
  return withCertificateFile(certificate, (text) => {
    const rest = text[Symbol.iterator]();
    let head = "";
    try {
      for (let next = rest.next(); !next.done; next = rest.next()) {
        head += next.value;
        if (head.length > 100) break;
      }
    } catch (error) {
      // `check` is what turns damaged data into a rejection.
      const fail = (): never => {
        throw error;
      };
      return check(parseSmtlib(script), { [Symbol.iterator]: () => ({ next: fail }) });
    }
    const pieces = (function* () {
      yield head;
      yield* { [Symbol.iterator]: () => rest };
    })();
    return check(problemWith(script, /^problem (\w+)/m.exec(head)?.[1]), pieces);
  });
}
