import { statSync } from "node:fs";
import { certificateOf } from "../model/fingerprint.ts";
import type { Problem } from "../model/problem.ts";
import { type Pause, proofText } from "../model/work.ts";
import { writeWhole } from "./output.ts";

const LEAST_MILLISECONDS = 2000;
/** Each checkpoint rewrites the file, so the next waits this many times as long as the last one took. */
const SPACING = 20;

/** Keeps a partial certificate in a file while a run goes on. */
export function checkpointsTo(path: string, problem: Problem): (pause: Pause) => Promise<void> {
  let due = performance.now() + LEAST_MILLISECONDS;
  return async ({ checkpoint }) => {
    const start = performance.now();
    if (!checkpoint || start < due) return;
    // A pipe or a device cannot take back what it was given.
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) return;
    // On a full disk the last checkpoint stays, and the final write reports the cause if it is still full.
    await writeWhole(path, proofText(certificateOf(problem, checkpoint()))).catch(() => {});
    const end = performance.now();
    due = end + Math.max(LEAST_MILLISECONDS, SPACING * (end - start));
  };
}
