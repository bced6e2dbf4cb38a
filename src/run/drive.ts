import type { Pause, Work } from "../model/work.ts";

/** How long the event loop is kept waiting, give or take one step of the solver. */
const SLICE_MILLISECONDS = 10;
/** A solver that waits for others is still resumed this often, to look at its clock. */
const WAIT_MILLISECONDS = 50;

async function awaitBriefly(until: Promise<unknown>): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  await Promise.race([until, new Promise((resolve) => (timer = setTimeout(resolve, WAIT_MILLISECONDS)))]);
  clearTimeout(timer);
}

/** Runs `work` to its end. Every few milliseconds it awaits `breathe`, which lets timers, signals and messages in. */
export async function drive<T>(work: Work<T>, breathe: (pause: Pause) => Promise<unknown>): Promise<T> {
  let resumed = performance.now();
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
    if (step.value.until) await awaitBriefly(step.value.until);
    if (step.value.until || performance.now() - resumed >= SLICE_MILLISECONDS) {
      await breathe(step.value);
      resumed = performance.now();
    }
  }
}
