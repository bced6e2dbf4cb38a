// The boxes that a search has handed to its crew. Each stays an open leaf until its piece is back and accepted, so
// a worker that dies or lies costs time and never a box.
import { demand, Rejection } from "../check/reader.ts";
import type { Crew, Job, Piece } from "../model/crew.ts";
import { lowestFirst, type Task } from "./frontier.ts";
import type { Search } from "./search.ts";
import { type Accepted, Vetting } from "./vetting.ts";

/** A search that has done less work than this is not worth sharing. */
const SHORT = 3e6;
/** For an exclusive crew it is this much for each millisecond of its slice: a few percent of one job. */
const SHORT_PER_MILLISECOND = 4e3;
/** The search works alone for at most this many slices at a time. */
const MAX_SLICES_ALONE = 150;
const MAX_BOXES_PER_JOB = 512;
/** Replaying a piece pauses after this long, so that the crew is fed and the clock is looked at meanwhile. */
const REPLAY_MILLISECONDS = 10;

/** How a job ended, after so many milliseconds. */
interface Ending {
  readonly loan: Loan;
  readonly acceptance: Iterator<void, Accepted | undefined>;
  readonly milliseconds: number;
}

interface Loan {
  readonly tasks: readonly Task[];
  readonly arrival: Promise<void>;
}

export class Loans {
  private loans: Loan[] = [];
  /** The loans whose jobs have ended, in that order. */
  private endings: Ending[] = [];
  private vetting: Vetting | undefined;
  private readonly name = Math.random().toString(36).slice(2);
  /**
   * After a job that was of no use, an exclusive crew gets no other for as long as that one took, and the search
   * works alone. So it goes on whatever the workers do.
   */
  private aloneUntil = 0;
  private alone = false;

  constructor(
    private readonly search: Search,
    private readonly crew: Crew,
  ) {}

  get isExclusive(): boolean {
    return this.crew.exclusive && this.loans.length > 0 && !this.alone;
  }

  tasks(): Task[] {
    return this.loans.flatMap(({ tasks }) => tasks);
  }

  forget(): void {
    this.loans = [];
    this.endings = [];
  }

  /** Settles when the next piece is back. */
  arrival(): Promise<void> {
    return Promise.race(this.loans.map(({ arrival }) => arrival));
  }

  /** Takes in the pieces that are back, and hands out more boxes. */
  exchange(): void {
    const { search, crew } = this;
    const deadline = performance.now() + REPLAY_MILLISECONDS;
    while (this.endings.length > 0 && this.takeIn(this.endings[0], deadline)) this.endings.shift();
    this.alone = crew.exclusive && performance.now() < this.aloneUntil;
    const short = crew.exclusive ? SHORT_PER_MILLISECOND * crew.milliseconds : SHORT;
    if (this.alone || search.work <= short || search.pursuit.settled) return;
    const own = crew.exclusive ? 0 : 1;
    // Pieces that wait for their replay count as jobs, so that they cannot pile up.
    const vacancies = crew.vacancies() - this.endings.length;
    for (let left = vacancies; left > 0 && search.frontier.tasks.length > own; left--) {
      this.lend(Math.min(MAX_BOXES_PER_JOB, Math.ceil(search.frontier.tasks.length / (left + 1 + own))));
    }
  }

  /** Goes on accepting a loan's piece, and says whether that was finished by `deadline`. */
  private takeIn({ loan, acceptance, milliseconds }: Ending, deadline: number): boolean {
    const { search } = this;
    let step = acceptance.next();
    for (; !step.done; step = acceptance.next()) if (performance.now() > deadline) return false;
    const accepted = step.value;
    this.loans = this.loans.filter((other) => other !== loan);
    for (const [k, task] of loan.tasks.entries()) {
      if (accepted) search.graft(accepted.trees[k], task.slot);
      else search.frontier.push(task);
    }
    if (!accepted || accepted.blocked) this.aloneUntil = performance.now() + milliseconds;
    return true;
  }

  private lend(count: number): void {
    const { search, crew } = this;
    const { engine, frontier, pursuit, context } = search;
    // Going by bounds, the lowest boxes matter most. Going depth first, those that wait longest hold the most work.
    const depthFirst = search.divingFrom !== undefined;
    const take = (): Task | undefined => (pursuit.precedes === lowestFirst ? frontier.pop() : frontier.popLate());
    const tasks = Array.from({ length: depthFirst ? Math.min(count, 32) : count }, take) as Task[];
    const job: Job = {
      key: `${this.name} ${engine.attained}`,
      question: engine.question,
      method: context.method,
      attained: engine.attained,
      certify: context.certify || !crew.trusted,
      aim: pursuit.aim,
      regions: [...search.regions],
      leaves: tasks.map(({ box, depth }) => ({ box, depth })),
      depthFirst,
      milliseconds: crew.milliseconds,
    };
    const start = performance.now();
    const end = (piece?: Piece): void => {
      const milliseconds = Math.min(performance.now() - start, MAX_SLICES_ALONE * crew.milliseconds);
      if (this.loans.includes(loan)) this.endings.push({ loan, acceptance: this.accept(job, piece), milliseconds });
    };
    const loan: Loan = { tasks, arrival: crew.submit(job).then(end, () => end()) };
    this.loans.push(loan);
    if (crew.threads !== undefined) context.counts.threads = crew.threads;
  }

  /** A piece, once its findings are checked and, unless the crew is trusted, its trees too. */
  private *accept(job: Job, piece: Piece | undefined): Generator<void, Accepted | undefined> {
    if (!piece) return undefined;
    const { search, crew } = this;
    const { pursuit, context } = search;
    try {
      demand(piece.trees.length === job.leaves.length, "a tree is missing");
      let accepted: Accepted = piece;
      if (crew.trusted) {
        pursuit.absorb(piece.findings);
        demand(pursuit.cutoff <= piece.cutoff, "the piece relies on a point that was not handed back");
      } else {
        this.vetting ??= new Vetting(search);
        accepted = yield* this.vetting.vet(job, piece);
      }
      search.boxes += accepted.boxes;
      search.overhead += accepted.work;
      context.counts.boxes += accepted.boxes;
      context.counts.pieces = (context.counts.pieces ?? 0) + 1;
      return accepted;
    } catch (error) {
      // Text that is not trusted may also run into a limit of the arithmetic.
      if (crew.trusted && !(error instanceof Rejection)) throw error;
      context.counts.rejected = (context.counts.rejected ?? 0) + 1;
      crew.rejected?.(job, (error as Error).message);
      return undefined;
    }
  }
}
