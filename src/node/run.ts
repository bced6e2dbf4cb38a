import { SureboundError } from "../../backends/error.ts";
import { type Finished, job, withCertificateText } from "../call/job.ts";
import { type RunOptions, type Settings, settingsOf } from "../call/options.ts";
import { type Host, refuseOption } from "../model/call.ts";
import type { Crew } from "../model/crew.ts";
import type { Problem } from "../model/problem.ts";
import type { Result } from "../model/result.ts";
import { proofText } from "../model/work.ts";
import { drive } from "../run/drive.ts";
import type { NonlinearContext } from "../search/goals.ts";
import { checkpointsTo } from "./checkpoints.ts";
import { demandWritable, writeWhole } from "./output.ts";
import { addressOf } from "./queue/address.ts";
import { scratchBeside } from "./scratch.ts";
import { loadSolver } from "./solvers.ts";
import { spoolTo } from "./spool.ts";
import { refuseThreads, ThreadCrew } from "./threads.ts";

/** The options of the synchronous `run`, and those that need Node. */
export interface NodeRunOptions extends Omit<RunOptions, "certificate"> {
  /** `true` returns the certificate's text. A path streams it to that file, gzipped if the name ends in `.gz`. */
  readonly certificate?: boolean | string;
  /** Aborting ends the run as the time limit does: the promise resolves, with the bounds proved so far. */
  readonly signal?: AbortSignal;
  /** The most threads to use. The default is every core, once the work is large enough to gain. */
  readonly threads?: number;
  /** The URL of a Redis queue whose workers share the search. */
  readonly queue?: string;
  /** Told what goes wrong on the queue while the run goes on. By default it is written to stderr. */
  readonly onWarning?: (message: string) => void;
  /** The path of a partial certificate to go on from. Unless `certificate` is given, the new one replaces it. */
  readonly resume?: string;
}

const NODE_OPTIONS = ["signal", "threads", "queue", "onWarning", "resume"];

/** A result, and whether a certificate file was written for it. */
export interface Report {
  readonly result: Result;
  readonly written: boolean;
  /** Why the certificate could not be written at the end. The result holds all the same. */
  readonly failure?: unknown;
}

/** Throws on options that no problem could be run with. */
export function checkOptions(options: NodeRunOptions): Settings {
  const { threads, queue, onWarning } = options;
  const certificate = options.certificate ?? options.resume;
  const settings = settingsOf(
    { ...options, certificate: typeof certificate === "string" ? true : certificate },
    NODE_OPTIONS,
  );
  refuseThreads(threads);
  if (queue !== undefined) addressOf(queue);
  if (onWarning !== undefined && typeof onWarning !== "function") refuseOption("onWarning", "a function", onWarning);
  if (options.resume !== undefined && settings.backend === "float") {
    throw new SureboundError("usage", "the float backend has no certificate to resume");
  }
  return settings;
}

async function crewFor(options: NodeRunOptions): Promise<(Crew & { close(): Promise<void> }) | undefined> {
  const { threads, queue, onWarning = (message) => console.error(`warning: ${message}`) } = options;
  if (queue !== undefined) return (await import("./queue/crew.ts")).QueueCrew.open(addressOf(queue), onWarning);
  return threads === 1 ? undefined : new ThreadCrew(threads);
}

export async function runAndReport(
  problem: Problem,
  options: NodeRunOptions,
  observe?: Host["observe"],
): Promise<Report> {
  const settings = checkOptions(options);
  const { signal, threads, resume } = options;
  const certificate = options.certificate ?? resume;
  const path = typeof certificate === "string" ? certificate : undefined;
  if (path !== undefined) demandWritable(path);
  const solver = await loadSolver(problem, settings.method, threads);
  const checkpoint = path === undefined ? undefined : checkpointsTo(path, problem);
  const scratch = path === undefined ? undefined : await scratchBeside(path);
  let crew: Awaited<ReturnType<typeof crewFor>>;

  const solve = (takeEarlier?: NonlinearContext["takeEarlier"]): Promise<Finished> => {
    const interrupted = (): string | undefined => (signal?.aborted ? "the run was interrupted" : undefined);
    const host = { interrupted, observe, spool: scratch && spoolTo(scratch) };
    const added = { crew, takeEarlier };
    const work = job(problem, settings, (_, context) => solver(problem, { ...context, ...added }), host);
    return drive(work, async (pause) => {
      await checkpoint?.(pause);
      await new Promise((resolve) => setImmediate(resolve));
    });
  };

  try {
    crew = await crewFor(options);
    const finished = await (resume === undefined
      ? solve()
      : (await import("./resume.ts")).resuming(problem, resume, solve));
    if (path === undefined) return { result: withCertificateText(finished), written: false };
    const { result, certificate: proof } = finished;
    if (proof === undefined) return { result, written: false };
    return await writeWhole(path, proofText(proof)).then(
      () => ({ result, written: true }),
      (failure) => ({ result, written: false, failure }),
    );
  } finally {
    scratch?.close();
    await crew?.close();
  }
}

/** Solves `problem` under the guarantee of the synchronous `run`, and leaves the event loop free meanwhile. */
export async function run(problem: Problem, options: NodeRunOptions = {}): Promise<Result> {
  const { result, failure } = await runAndReport(problem, options);
  if (failure !== undefined) throw failure;
  return result;
}
