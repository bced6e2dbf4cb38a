import { CERTIFICATE_VERSION, fingerprint } from "../model/fingerprint.ts";
import type { Problem } from "../model/problem.ts";
import { demand, type Reader } from "./reader.ts";

/** Reads the first two lines, which must name this format and this problem. */
export function readHeader(problem: Problem, reader: Reader): void {
  demand(reader.peek() === "surebound-certificate", "this is not a surebound certificate");
  demand(
    reader.next().word() === `${CERTIFICATE_VERSION}`,
    `this release reads format version ${CERTIFICATE_VERSION} only`,
  );
  demand(reader.next("problem").word() === fingerprint(problem), "the certificate is for another problem");
}
