import { availableParallelism } from "node:os";
import type { Piscina as Pool } from "piscina";

/** Where the build puts thread-entry.ts, seen from the folder of the library's chunks. */
const THREAD_ENTRY = "../thread.js";

/** How many threads to use in all. Far more than there are cores would only use up memory. */
export function threadCount(asked: number | undefined): number {
  return Math.min(asked ?? availableParallelism(), 4 * availableParallelism());
}

export async function startPool(threads: number): Promise<Pool> {
  const { Piscina } = (await import("piscina")).default as unknown as { Piscina: typeof Pool };
  const pool = new Piscina({
    filename: new URL(THREAD_ENTRY, import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: 2,
    execArgv: [],
  });
  // A thread that dies between tasks loses nothing; the pool starts another.
  return pool.on("error", () => {});
}
