import { addressOf } from "../node/queue/address.ts";
import { serve } from "../node/queue/worker.ts";
import { EXIT, type ExitCode } from "./exit.ts";
import type { Flags } from "./flags.ts";
import { stderr } from "./terminal.ts";

/** `surebound worker --queue URL`. The first Ctrl-C or SIGTERM ends it after the job in hand, and the second at once. */
export async function workerCommand({ queue }: Flags): Promise<ExitCode> {
  const address = addressOf(queue);
  const log = (line: string): void => stderr(`surebound worker: ${line}\n`);
  const stop = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
  const jobs = await serve(address, stop, log);
  const { user, system } = process.cpuUsage();
  log(`stopped after ${jobs} job${jobs === 1 ? "" : "s"} and ${((user + system) / 1e6).toFixed(2)} s of CPU`);
  return EXIT.proved;
}
