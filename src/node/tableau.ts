// Row updates of one large tableau on several threads. The rows of a pivot are independent, and each is updated by
// the same code whichever thread takes it, so the tableau is bit for bit that of one thread.
import { Worker, type WorkerOptions } from "node:worker_threads";
import type { PivotKernel } from "../../backends/kernels/pivot.ts";
import type { LentKernel } from "../lp/context.ts";
import { MAX_PAGES, sharedPivotModule } from "./tableau-module.ts";

/** Memory is the limit, and a few cores use all of its bandwidth. */
const MAX_THREADS = 8;
const CHUNKS_FOR_EACH_THREAD = 8;
/** A helper that holds a chunk this long is taken for dead. */
const PATIENCE_MILLISECONDS = 5000;

/** One word each, shared by all threads. */
interface Signals {
  /** The next chunk to take. It is at least `chunks` between pivots. */
  readonly next: Int32Array;
  readonly done: Int32Array;
  /** Counts the pivots, and is negative when the helpers are to end. */
  readonly round: Int32Array;
}

interface Assignment extends Signals {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly shape: Parameters<PivotKernel["layout"]>;
  readonly chunks: number;
}

// The next three functions are sent to the helpers as text, so they use nothing but their arguments and globals.

/** Waits until `word` is no longer `value`. The next pivot is usually microseconds away, less than a sleep costs. */
function awaitChange(word: Int32Array, value: number, milliseconds: number): boolean {
  for (let spins = 0; spins < 5000; spins++) if (Atomics.load(word, 0) !== value) return true;
  return Atomics.wait(word, 0, value, milliseconds) !== "timed-out";
}

function takeChunks(kernel: PivotKernel, { next, done, shape, chunks }: Assignment): void {
  const rows = shape[0] + 2;
  for (let chunk = Atomics.add(next, 0, 1); chunk < chunks; chunk = Atomics.add(next, 0, 1)) {
    kernel.updateRows(Math.floor((rows * chunk) / chunks), Math.floor((rows * (chunk + 1)) / chunks));
    if (Atomics.add(done, 0, 1) === chunks - 1) Atomics.notify(done, 0);
  }
}

function help(assignment: Assignment, wait: typeof awaitChange, take: typeof takeChunks): void {
  const { module, memory, shape, round } = assignment;
  const { exports } = new WebAssembly.Instance(module, { pivot: { memory, shareRows: Number } });
  const kernel = exports as unknown as PivotKernel;
  kernel.layout(...shape);
  for (let seen = Atomics.load(round, 0); seen >= 0; seen = Atomics.load(round, 0)) {
    take(kernel, assignment);
    wait(round, seen, Infinity);
  }
}

/** What the tests and the benchmark may change. */
export interface SharingOptions {
  /** The helpers start once the pivots have run this long, so that a short solve starts no thread. */
  readonly afterMilliseconds?: number;
  /** Sees each helper as it is started. */
  readonly onStart?: (helper: Worker) => void;
}

/**
 * A kernel for one tableau, whose dense pivots are shared among `threads` threads, this one included. A helper that
 * dies in the middle of a row spoils the tableau, so this kernel is only for guesses that are confirmed exactly.
 */
export function sharedKernel(threads: number, { afterMilliseconds = 50, onStart }: SharingOptions = {}): LentKernel {
  const count = Math.min(threads, MAX_THREADS);
  const chunks = CHUNKS_FOR_EACH_THREAD * count;
  const word = () => new Int32Array(new SharedArrayBuffer(64));
  const [next, done, round] = [word().fill(chunks), word(), word()];
  const memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  const assignment: Assignment = { module: sharedPivotModule(), memory, shape: [0, 0, 0], chunks, next, done, round };
  let startAt: number | undefined;

  const release = (): void => {
    startAt = Infinity;
    Atomics.store(round, 0, -1);
    Atomics.notify(round, 0);
  };

  const startHelpers = (): void => {
    startAt = Infinity;
    const source = `(${help})(require("node:worker_threads").workerData, ${awaitChange}, ${takeChunks})`;
    const options: WorkerOptions = { eval: true, workerData: assignment, execArgv: [] };
    try {
      for (let k = 1; k < count; k++) {
        const helper = new Worker(source, options).on("error", release);
        helper.unref();
        onStart?.(helper);
      }
    } catch {
      // The host allows no more threads. This one takes whatever chunks are left, as it always does.
    }
  };

  const shareRows = (): void => {
    startAt ??= performance.now() + afterMilliseconds;
    if (startAt < Infinity && performance.now() >= startAt) startHelpers();
    // `next` is reset last: a helper that is late from the pivot before can only take a chunk that is ready.
    Atomics.store(done, 0, 0);
    Atomics.store(next, 0, 0);
    if (Atomics.load(round, 0) >= 0) Atomics.add(round, 0, 1);
    Atomics.notify(round, 0);
    takeChunks(exports, assignment);
    for (let finished = Atomics.load(done, 0); finished < chunks; finished = Atomics.load(done, 0)) {
      if (awaitChange(done, finished, PATIENCE_MILLISECONDS)) continue;
      release();
      break;
    }
  };

  const instance = new WebAssembly.Instance(assignment.module, { pivot: { memory, shareRows } });
  const exports = instance.exports as unknown as PivotKernel;
  exports.startSharing();
  const layout: PivotKernel["layout"] = (...shape) => {
    Object.assign(assignment.shape, shape);
    return exports.layout(...shape);
  };
  return { kernel: { ...exports, layout }, release };
}
