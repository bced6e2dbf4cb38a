import type { Context, Work } from "../../model/work.ts";

/** Thrown from deep inside exact arithmetic when the run must stop. Its message is the reason. */
export class Stopped extends Error {}

export type Clock = Pick<Context, "stopped">;

/** Hands control back, and then throws `Stopped` if it is time to stop. */
export function* pause(clock: Clock): Work<void> {
  yield {};
  const reason = clock.stopped();
  if (reason !== undefined) throw new Stopped(reason);
}
