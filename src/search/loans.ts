// The boxes that a search has handed to its crew. Each stays an open leaf until its piece is back and accepted, so
// a worker that dies or lies costs time and never a box.
import { demand, demandEnd, Reader, Rejection } from "../check/reader.ts";
import type { Crew, Job, Piece, Tree } from "../model/crew.ts";
import { Auditor } from "./audit.ts";
import { toRanges } from "./exact-boxes.ts";
import { lowestFirst, type Task } from "./frontier.ts";
import type { Search } from "./search.ts";

/** A search that has done less work than this is not worth sharing. */
const SHORT = 3e6;
const MAX_BOXES_PER_JOB = 512;

interface Loan {
  readonly job: Job;
  readonly tasks: readonly Task[];
  readonly arrival: Promise<void>;
  /** Null if the job failed. */
  piece?: Piece | null;
}

export class Loans {
  private loans: Loan[] = [];
  private auditor: Auditor | undefined;
  private readonly name = Math.random().toString(36).slice(2);

  constructor(
    private readonly search: Search,
    private readonly crew: Crew,
  ) {}

  get isExclusive(): boolean {
    return this.crew.exclusive && this.loans.length > 0;
  }

  tasks(): Task[] {
    return this.loans.flatMap(({ tasks }) => tasks);
  }

  forget(): void {
    this.loans = [];
  }

  /** Settles when the next piece is back. */
  arrival(): Promise<void> {
    return Promise.race(this.loans.map(({ arrival }) => arrival));
  }

  /** Takes in the pieces that are back, and hands out more boxes. */
  exchange(): void {
    const { search, crew } = this;
    for (const loan of this.loans.filter(({ piece }) => piece !== undefined)) {
      const trees = loan.piece && this.accept(loan, loan.piece);
      this.loans.splice(this.loans.indexOf(loan), 1);
      for (const [k, task] of loan.tasks.entries()) {
        if (trees) search.graft(trees[k], task.slot);
        else search.frontier.push(task);
      }
    }
    if ((crew.exclusive ? search.work === 0 : search.work < SHORT) || search.pursuit.settled) return;
    const own = crew.exclusive ? 0 : 1;
    for (let left = crew.vacancies(); left > 0 && search.frontier.tasks.length > own; left--) {
      this.lend(Math.min(MAX_BOXES_PER_JOB, Math.ceil(search.frontier.tasks.length / (left + 1 + own))));
    }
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
    const note = (piece: Piece | null): void => {
      loan.piece = piece;
    };
    const loan: Loan = { job, tasks, arrival: crew.submit(job).then(note, () => note(null)) };
    this.loans.push(loan);
  }

  /** The trees of a piece, once its findings are checked and, unless the crew is trusted, its trees too. */
  private accept({ job }: Loan, piece: Piece): readonly Tree[] | undefined {
    const { search, crew } = this;
    const { pursuit, context } = search;
    try {
      demand(piece.trees.length === job.leaves.length, "a tree is missing");
      pursuit.absorb(piece.findings);
      const trees = crew.trusted ? piece.trees : this.audited(job, piece);
      demand(!crew.trusted || pursuit.cutoff <= piece.cutoff, "the piece relies on a point that was not handed back");
      search.boxes += piece.boxes;
      search.overhead += piece.work;
      context.counts.boxes += piece.boxes;
      context.counts.pieces = (context.counts.pieces ?? 0) + 1;
      return trees;
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      crew.rejected?.(job, error.message);
      return undefined;
    }
  }

  /** Only the text of the trees is believed, as far as it replays. The boxes of their open leaves are derived anew. */
  private audited(job: Job, piece: Piece): Tree[] {
    const { engine, pursuit, regions } = this.search;
    this.auditor ??= new Auditor(engine.question);
    const { auditor } = this;
    auditor.assume(
      pursuit.cutoff,
      [...pursuit.exactRegions(), ...regions.map((box) => toRanges(box, engine.size))],
      job.attained,
    );
    return piece.trees.map((tree, k) => {
      const reader = new Reader(tree.map((part) => (typeof part === "string" ? part : "open\n")));
      const replayed = [...auditor.replay(reader, job.leaves[k], false)];
      demandEnd(reader);
      return replayed;
    });
  }
}
