import type { Crew } from "./crew.ts";
import type { Problem } from "./problem.ts";
import type { Answer } from "./result.ts";

/** Certificate text: whole lines, each ending in a newline, or pieces of such text in order. */
export type Proof = string | Iterable<Proof>;

/** What is proved so far. */
export interface Progress {
  readonly lower?: number;
  readonly upper?: number;
  /** Boxes still to be searched. */
  readonly open?: number;
}

/** Where a solver hands control to whoever drives it. */
export interface Pause {
  readonly progress?: Progress;
  /** There is nothing to do until this settles. */
  readonly until?: Promise<unknown>;
  /** The proof so far of the innermost search that gives one. Only its direct caller knows where that belongs. */
  readonly partial?: () => Proof;
  /** The body of a partial certificate for the whole problem. It must be read before the work goes on. */
  readonly checkpoint?: () => Proof;
}

/** A computation that pauses every few milliseconds, so that one code serves synchronous and asynchronous callers. */
export type Work<T> = Generator<Pause, T, void>;

/** `--method NAME:key=value,...` */
export interface Method {
  readonly name: string;
  readonly parameters: ReadonlyMap<string, string>;
}

/** What every solver is given beside its problem. */
export interface Context {
  readonly tolerance: number;
  readonly backend?: "float" | "interval" | "rational";
  readonly method?: Method;
  /** Whether to return a `proof`. */
  readonly certify: boolean;
  /** Counts for the result's `stats`. Solvers add to them. */
  readonly counts: Record<string, number>;
  /** Why to stop now (the time limit, an interruption), or undefined to go on. It costs a look at the clock. */
  stopped(): string | undefined;
  /** Moves finished certificate text out of memory, where there is somewhere to put it. */
  readonly spool?: (text: string) => Proof;
  /** Other threads or machines that take parts of a search. The driver must then honour `Pause.until`. */
  readonly crew?: Crew;
  /** Someone waits to replay this search's tree, so steps that cost far more to replay than to find are left out. */
  readonly audited?: boolean;
}

/** A solver's answer, with the body of its certificate when `certify` is set and there is something to certify. */
export interface Outcome {
  readonly answer: Answer;
  readonly proof?: Proof;
}

export type Solver<C extends Context = Context> = (problem: Problem, context: C) => Work<Outcome>;

/** Runs `work` to its end. */
export function finish<T>(work: Work<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** `work`, with each pause passed through `view`. */
export function* viewing<T>(work: Work<T>, view: (pause: Pause) => Pause): Work<T> {
  for (let step = work.next(); ; step = work.next()) {
    if (step.done) return step.value;
    yield view(step.value);
  }
}

/** `work`, with its progress put into the goal's own terms. */
export function reporting<T>(work: Work<T>, view: (progress: Progress) => Progress): Work<T> {
  return viewing(work, (pause) => (pause.progress ? { ...pause, progress: view(pause.progress) } : pause));
}

/** The text of a proof, piece by piece. It does not recurse, since a proof may be nested as deep as a search went. */
export function* proofText(proof: Proof): Generator<string> {
  const stack: Iterator<Proof>[] = [[proof].values()];
  while (stack.length > 0) {
    const next = stack[stack.length - 1].next();
    if (next.done) stack.pop();
    else if (typeof next.value === "string") yield next.value;
    else stack.push(next.value[Symbol.iterator]());
  }
}
