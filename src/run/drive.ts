import type { Work } from "../model/work.ts";

/** How long the event loop is kept waiting, give or take one step of the solver. */
const SLICE_MILLISECONDS = 10;

/** Runs `work` to its end. Every few milliseconds it awaits `breathe`, which lets timers, signals and messages in. */
export async function drive<T>(work: Work<T>, breathe: () => Promise<unknown>): Promise<T> {
  let resumed = performance.now();
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
    if (performance.now() - resumed >= SLICE_MILLISECONDS) {
      await breathe();
      resumed = performance.now();
    }
  }
}
