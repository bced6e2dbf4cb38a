import type { Work } from "../model/work.ts";

/** How long the event loop is kept waiting, give or take one step of the solver. */
const SLICE_MILLISECONDS = 10;

/** Runs `work` to its end, and lets timers, signals and I/O in between its steps. */
export async function drive<T>(work: Work<T>): Promise<T> {
  let resumed = performance.now();
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
    if (performance.now() - resumed >= SLICE_MILLISECONDS) {
      await new Promise((resolve) => setImmediate(resolve));
      resumed = performance.now();
    }
  }
}
