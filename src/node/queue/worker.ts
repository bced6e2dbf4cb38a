// The workers' side of a queue.
import type { Job } from "../../model/crew.ts";
import { explore } from "../../search/explore.ts";
import { type Address, causeOf } from "./address.ts";
import { decodeJob, encodePiece, MAX_SLICE_MILLISECONDS } from "./codec.ts";
import { connect, QUEUE_NAME, unusable, within } from "./connection.ts";

/** BullMQ hands the job of a dead worker to another once its lock has run out and the next check has come. */
const LOCK_MILLISECONDS = 5 * MAX_SLICE_MILLISECONDS;
const STALLED_CHECK_MILLISECONDS = 2000;
const PARTING_SECONDS = 3;

/** Searches the jobs of a queue until `stop` settles, and returns how many it finished. */
export async function serve(address: Address, stop: Promise<unknown>, log: (line: string) => void): Promise<number> {
  const { bull, client } = await connect(address, { maxRetriesPerRequest: null });
  let [finished, failed] = [0, 0];
  const decoded = (data: unknown): Job => {
    try {
      return decodeJob(data);
    } catch (error) {
      throw new bull.UnrecoverableError(`the job is malformed: ${causeOf(error, address)}`);
    }
  };
  const search = async ({ data }: { data: unknown }): Promise<object> => {
    const job = decoded(data);
    // A search that has thrown is not used again.
    return encodePiece(explore({ ...job, key: `${job.key} ${failed}` }));
  };
  const worker = new bull.Worker(QUEUE_NAME, search, {
    connection: client,
    lockDuration: LOCK_MILLISECONDS,
    stalledInterval: STALLED_CHECK_MILLISECONDS,
    runRetryDelay: 500,
  });

  let last = "";
  const note = (line: string): void => {
    if (line !== last) log(line);
    last = line;
  };
  const waiting = (): void => note(`waiting for jobs from ${address.shown}`);
  client.on("ready", waiting).on("reconnecting", () => note(`${address.shown} does not answer; trying again`));
  worker.on("error", (error) => {
    if (client.status === "ready") note(causeOf(error, address));
  });
  worker.on("completed", () => finished++);
  worker.on("failed", (_, error) => {
    failed++;
    note(`a job failed: ${causeOf(error, address)}`);
  });

  try {
    await worker.waitUntilReady().catch((error) => Promise.reject(unusable(error, address)));
    waiting();
    await stop;
  } finally {
    // The job in hand is finished first, unless there is nowhere to hand it in.
    await within(PARTING_SECONDS, worker.close(client.status !== "ready")).catch(() => {});
    client.disconnect();
  }
  return finished;
}
