import type { ParseOptions } from "../formats/detect.ts";
import type { Problem } from "../model/problem.ts";
import { parseSource, readSource } from "./input.ts";

/** `parse` for a file, gzipped or not. Without `format`, the file's name and then its content decide. */
export async function readProblem(path: string, options: Pick<ParseOptions, "format"> = {}): Promise<Problem> {
  return parseSource(await readSource(path, options.format));
}
