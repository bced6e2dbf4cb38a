import type { Context, Work } from "../../model/work.ts";
import type { Structure } from "../analysis/structure.ts";
import { Integrator } from "../quadrature/integrator.ts";

/** The context asked to stop; the message says why. */
export class Stopped extends Error {}

/** What the stages of one solve share. */
export class Session {
  readonly structure: Structure;
  readonly context: Context;
  readonly integrator: Integrator;

  constructor(
    structure: Structure,
    context: Context,
    integrator = new Integrator(structure.terms, structure.objective !== undefined),
  ) {
    this.structure = structure;
    this.context = context;
    this.integrator = integrator;
  }

  /** The session for another form of the same problem. */
  over(structure: Structure): Session {
    return new Session(structure, this.context, this.integrator);
  }

  /** Throws `Stopped` once the context says so. */
  check(): void {
    const reason = this.context.stopped();
    if (reason !== undefined) throw new Stopped(reason);
  }

  /** Runs `work`, and checks at each of its pauses. */
  *watch<T>(work: Work<T>): Work<T> {
    for (let step = work.next(); ; step = work.next()) {
      if (step.done) return step.value;
      this.check();
      yield step.value;
    }
  }

  count(name: string): void {
    this.context.counts[name] = (this.context.counts[name] ?? 0) + 1;
  }
}
