import type { Piscina } from "piscina";
import { SureboundError } from "../../backends/error.ts";
import type { Crew, Job, Piece } from "../model/crew.ts";

/** Threads start once a run has gone on this long, since starting one takes about as long. */
const START_AFTER_MILLISECONDS = 120;
/** After this many lost jobs the threads are given up, and the search goes on alone. */
const MAX_FAILURES = 20;

export function refuseThreads(threads: number | undefined): void {
  if (threads === undefined || (Number.isSafeInteger(threads) && threads >= 1)) return;
  throw new SureboundError("usage", `the number of threads must be a whole number, 1 or more, not ${threads}`);
}

/** The other threads of this process. The calling thread is one of `threads`, and searches too. */
export class ThreadCrew implements Crew {
  readonly trusted = true;
  readonly exclusive = false;
  readonly milliseconds = 40;
  private readonly created = performance.now();
  private starting: Promise<Piscina | undefined> | undefined;
  private pool: Piscina | undefined;
  private helpers = 0;
  private running = 0;
  private failures = 0;

  constructor(private readonly asked: number | undefined) {}

  get threads(): number {
    return this.helpers + 1;
  }

  vacancies(): number {
    if (!this.starting && performance.now() - this.created > START_AFTER_MILLISECONDS) {
      this.starting = this.start().catch(() => undefined);
    }
    // Each thread has a second job waiting, so that it is not idle while this one is busy.
    return this.pool && this.failures < MAX_FAILURES ? 2 * this.helpers - this.running : 0;
  }

  private async start(): Promise<Piscina | undefined> {
    const { startPool, threadCount } = await import("./pool.ts");
    this.helpers = threadCount(this.asked) - 1;
    if (this.helpers === 0) return undefined;
    const pool = await startPool(this.helpers);
    const open = (): void => {
      this.pool = pool;
    };
    pool.run(undefined, { name: "ready" }).then(open, () => {});
    return pool;
  }

  async submit(job: Job): Promise<Piece> {
    this.running++;
    try {
      return await (this.pool as Piscina).run(job, { name: "search" });
    } catch (error) {
      this.failures++;
      throw error;
    } finally {
      this.running--;
    }
  }

  async close(): Promise<void> {
    await (await this.starting)?.destroy();
  }
}
