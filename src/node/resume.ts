import { SureboundError } from "../../backends/error.ts";
import { readHeader } from "../check/header.ts";
import { Rejection } from "../check/reader.ts";
import type { Problem } from "../model/problem.ts";
import { Transcript } from "../search/resume.ts";
import { withCertificateFile } from "./certificate-text.ts";

/** Runs `solve` with a way to take, once, the certificate at `path`. One that does not hold is refused. */
export function resuming<T>(
  problem: Problem,
  path: string,
  solve: (takeEarlier: () => Transcript | undefined) => Promise<T>,
): Promise<T> {
  return withCertificateFile(path, async (text) => {
    const reader = new Transcript(text);
    const untaken = [reader];
    try {
      readHeader(problem, reader);
      return await solve(() => untaken.pop());
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      throw new SureboundError(
        "file",
        `cannot resume from ${path}, at its line ${Math.max(1, reader.lineNumber)}: ${error.message}`,
      );
    }
  });
}
