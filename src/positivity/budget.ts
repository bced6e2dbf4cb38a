import { SureboundError } from "../../backends/error.ts";
import { Rejection } from "../check/reader.ts";
import type { Context, Work } from "../model/work.ts";

/** The work allowed for an attempt is spent. */
class Exhausted extends Error {}

/** The run was told to stop. */
export class Stopped extends Error {}

/** A goal has a point, so no tactic can refute it. */
export class Satisfied extends Error {}

const PAUSE_EVERY = 2000;

/** Counts work, in about microseconds, so that what is tried does not depend on the machine. */
export class Budget {
  private spent = 0;
  private nextPause = PAUSE_EVERY;
  private nextLook = 0;

  constructor(
    private limit: number,
    readonly context: Pick<Context, "stopped">,
  ) {}

  get left(): number {
    return this.limit - this.spent;
  }

  /** Ends the innermost attempt instead, if `cost` is more than it has left. */
  readonly spend = (cost: number): void => {
    if (!(cost <= this.left)) this.giveUp();
    this.spent += cost;
    if (this.spent < this.nextLook) return;
    this.nextLook = this.spent + PAUSE_EVERY;
    if (this.context.stopped()) throw new Stopped();
  };

  giveUp(): never {
    throw new Exhausted();
  }

  *pause(): Work<void> {
    if (this.spent < this.nextPause) return;
    this.nextPause = this.spent + PAUSE_EVERY;
    yield {};
  }

  /** Runs `work` on a share of what is left; undefined if that runs out, or a step is beyond the checker's limits. */
  *attempt<T>(share: number, work: () => Work<T | undefined>): Work<T | undefined> {
    const { limit } = this;
    this.limit = this.spent + share * this.left;
    try {
      yield* this.pause();
      return yield* work();
    } catch (error) {
      if (
        error instanceof Exhausted ||
        error instanceof Rejection ||
        (error instanceof SureboundError && error.code === "limit")
      )
        return undefined;
      throw error;
    } finally {
      this.limit = limit;
    }
  }

  /** `attempt`, for work that forgets something: a point of its goals says nothing of the caller's. */
  *relaxed<T>(share: number, work: () => Work<T | undefined>): Work<T | undefined> {
    try {
      return yield* this.attempt(share, work);
    } catch (error) {
      if (error instanceof Satisfied) return undefined;
      throw error;
    }
  }
}
