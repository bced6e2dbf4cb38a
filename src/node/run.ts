import { SureboundError } from "../../backends/error.ts";
import { job, withCertificateText } from "../call/job.ts";
import { type RunOptions, type Settings, settingsOf } from "../call/options.ts";
import type { Host } from "../model/call.ts";
import type { Problem } from "../model/problem.ts";
import type { Result } from "../model/result.ts";
import { proofText } from "../model/work.ts";
import { drive } from "../run/drive.ts";
import { demandWritable, writeWhole } from "./output.ts";
import { scratchBeside } from "./scratch.ts";
import { loadSolver } from "./solvers.ts";
import { spoolTo } from "./spool.ts";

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
  /** The path of a partial certificate to go on from. */
  readonly resume?: string;
}

const NODE_OPTIONS = ["signal", "threads", "queue", "resume"];

/** A result, and whether a certificate file was written for it. */
export interface Report {
  readonly result: Result;
  readonly written: boolean;
}

/** Throws on options that no problem could be run with. */
export function checkOptions(options: NodeRunOptions): Settings {
  const { certificate, threads } = options;
  if (threads !== undefined && !(Number.isSafeInteger(threads) && threads >= 1)) {
    throw new SureboundError("usage", `the number of threads must be a whole number, 1 or more, not ${threads}`);
  }
  if (options.queue !== undefined || options.resume !== undefined) {
    throw new SureboundError("unsupported", "this build has no queue and cannot resume");
  }
  return settingsOf({ ...options, certificate: typeof certificate === "string" ? true : certificate }, NODE_OPTIONS);
}

export async function runAndReport(
  problem: Problem,
  options: NodeRunOptions,
  observe?: Host["observe"],
): Promise<Report> {
  const settings = checkOptions(options);
  const { certificate, signal } = options;
  const path = typeof certificate === "string" ? certificate : undefined;
  if (path !== undefined) demandWritable(path);
  const solver = await loadSolver(problem, settings.method, options.threads);
  const scratch = path === undefined ? undefined : await scratchBeside(path);
  try {
    const interrupted = (): string | undefined => (signal?.aborted ? "the run was interrupted" : undefined);
    const work = job(problem, settings, solver, { interrupted, observe, spool: scratch && spoolTo(scratch) });
    const finished = await drive(work, () => new Promise((resolve) => setImmediate(resolve)));
    if (path === undefined) return { result: withCertificateText(finished), written: false };
    if (finished.certificate !== undefined) await writeWhole(path, proofText(finished.certificate));
    return { result: finished.result, written: finished.certificate !== undefined };
  } finally {
    scratch?.close();
  }
}

/** Solves `problem` under the guarantee of the synchronous `run`, and leaves the event loop free meanwhile. */
export async function run(problem: Problem, options: NodeRunOptions = {}): Promise<Result> {
  return (await runAndReport(problem, options)).result;
}
