import { check } from "../check/index.ts";
import type { Problem } from "../model/problem.ts";
import { withCertificateFile } from "./certificate-text.ts";

/** Replays the certificate in a file, gzipped or not, under the guarantee of `check`. The file is streamed. */
export function checkFile(problem: Problem, path: string): Promise<ReturnType<typeof check>> {
  return withCertificateFile(path, (text) => check(problem, text));
}
