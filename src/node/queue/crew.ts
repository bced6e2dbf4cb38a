// The coordinator's side of a queue. BullMQ hands out the jobs, retries them and recovers those of dead workers.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import type { Crew, Job, Piece } from "../../model/crew.ts";
import { type Address, causeOf } from "./address.ts";
import { decodePiece, encodeJob } from "./codec.ts";
import { connect, QUEUE_NAME, unusable, within } from "./connection.ts";

/** Each worker has a second job waiting, so that it is not idle while its last piece is checked. */
const JOBS_PER_WORKER = 2;
const CENSUS_MILLISECONDS = 500;
const POLL_MILLISECONDS = 20;
const COMMAND_SECONDS = 5;
/** A job is withdrawn after this long: a worker may hold on to one, or be connected and take none. */
const DEADLINE_SECONDS = 30;
/** How long the end of a run waits to remove the jobs that workers still hold. */
const CLOSING_SECONDS = 1;
/** The jobs that a killed coordinator leaves behind are removed when others finish. */
const LEFTOVERS = { age: 2 * DEADLINE_SECONDS };
const MAX_WARNINGS = 10;

export class QueueCrew implements Crew {
  readonly trusted = false;
  readonly exclusive = true;
  readonly milliseconds = 200;
  private workers = 0;
  /** Why the last census found no worker. */
  private absence = "";
  private census: Promise<void> | undefined;
  private counted = 0;
  private closed = false;
  private readonly running = new Set<Promise<unknown>>();
  private readonly warned = new Set<string>();

  private constructor(
    private readonly address: Address,
    private readonly client: Redis,
    private readonly queue: Queue,
    private readonly onWarning: (message: string) => void,
  ) {}

  static async open(address: Address, onWarning: (message: string) => void): Promise<QueueCrew> {
    // While Redis is away a command fails at once, and its boxes go back to the search.
    const impatient = { enableOfflineQueue: false, maxRetriesPerRequest: 0, commandTimeout: 1000 * COMMAND_SECONDS };
    const { bull, client } = await connect(address, impatient);
    const queue = new bull.Queue(QUEUE_NAME, {
      connection: client,
      defaultJobOptions: { attempts: 3, removeOnComplete: LEFTOVERS, removeOnFail: LEFTOVERS, stackTraceLimit: 0 },
      // The stream of events has a copy of every piece, and nothing here reads it.
      streams: { events: { maxLen: 1 } },
    }).on("error", () => {});
    const crew = new QueueCrew(address, client, queue, onWarning);
    try {
      await queue.waitUntilReady();
      await crew.countWorkers();
      return crew;
    } catch (error) {
      await crew.close();
      throw unusable(error, address);
    }
  }

  private async countWorkers(): Promise<void> {
    const { db, shown } = this.address;
    this.counted = performance.now();
    this.workers = (await this.queue.getWorkers()).filter((worker) => Number(worker.db ?? db) === db).length;
    this.absence = `no worker is on the queue at ${shown}; searching here until one joins`;
  }

  private refresh(): void {
    if (this.census || performance.now() - this.counted < CENSUS_MILLISECONDS) return;
    const lose = (): void => {
      this.workers = 0;
      this.absence = `the queue at ${this.address.shown} does not answer; searching here until it does`;
    };
    this.census = this.countWorkers()
      .catch(lose)
      .finally(() => {
        this.census = undefined;
      });
  }

  private warn(message: string): void {
    if (this.closed || this.warned.has(message) || this.warned.size >= MAX_WARNINGS) return;
    this.warned.add(message);
    this.onWarning(message);
  }

  vacancies(): number {
    this.refresh();
    if (this.workers === 0) this.warn(this.absence);
    return this.client.status === "ready" ? JOBS_PER_WORKER * this.workers - this.running.size : 0;
  }

  submit(job: Job): Promise<Piece> {
    const piece = this.fetch(job);
    const ended = piece
      .catch((error) => this.warn(`a job is searched again: ${causeOf(error, this.address)}`))
      .finally(() => this.running.delete(ended));
    this.running.add(ended);
    return piece;
  }

  rejected(_: Job, reason: string): void {
    this.warn(`a worker's piece failed its check, and is searched again: ${causeOf(reason, this.address)}`);
  }

  private async fetch(job: Job): Promise<Piece> {
    // BullMQ's own numbers would start again, and be taken twice, when Redis loses its data.
    const jobId = randomUUID();
    try {
      await this.queue.add("search", encodeJob(job), { jobId });
      return decodePiece(await this.outcome(jobId), job);
    } finally {
      await this.queue.remove(jobId).catch(() => {});
    }
  }

  /** Asking for the state finds a job that Redis has lost too, of which no event would tell. */
  private async outcome(id: string): Promise<unknown> {
    const { queue } = this;
    const deadline = performance.now() + 1000 * DEADLINE_SECONDS;
    for (;;) {
      await sleep(POLL_MILLISECONDS + 2 * this.running.size);
      const state = await queue.getJobState(id);
      if (state === "completed") return (await queue.getJob(id))?.returnvalue;
      if (state === "failed") throw new Error(`a worker failed with "${(await queue.getJob(id))?.failedReason}"`);
      if (state === "unknown") throw new Error("Redis has lost it");
      if (this.closed && state !== "active") throw new Error("the run has ended");
      if (this.workers === 0) throw new Error("no worker is left");
      if (performance.now() > deadline) throw new Error(`no worker finished it in ${DEADLINE_SECONDS} s`);
      this.refresh();
    }
  }

  /** Takes this run's jobs off the queue, and disconnects. */
  async close(): Promise<void> {
    this.closed = true;
    const tidy = async (): Promise<void> => {
      await Promise.all(this.running);
      await this.queue.close();
    };
    await within(CLOSING_SECONDS, tidy()).catch(() => {});
    this.client.disconnect();
  }
}
