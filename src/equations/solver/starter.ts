import type { Work } from "../../model/work.ts";
import { type Discrete, type Failure, solveFrom } from "./discrete.ts";
import { march, NO_FIRST_STEP } from "./marching.ts";
import { plainMeshes } from "./meshes.ts";
import type { Session } from "./session.ts";
import { Space } from "./space.ts";
import { startsIn } from "./starts.ts";

const FAILURES: Record<Failure, string> = {
  undefined: "the equations are not defined at any starting function tried; a guess may help",
  singular: "the linearised equations are singular: there may be no solution, or many",
  diverged: "Newton's method did not converge: there may be no solution, or a guess may help",
  saddle: "only stationary points that are not minima were found: there may be no minimum, or a guess may help",
};

/** The Jacobians that Newton's method may take: from a near solution, and from a start. */
const JACOBIANS = { near: 12, far: 40 };

/** Finds the discrete solution in a space, from a near one or from nothing. */
export class Starter {
  /** Why the last search found nothing. */
  failure = FAILURES.undefined;
  /** Whether marching applies, and has not been tried. */
  mayMarch: boolean;
  brokeDown = false;
  private readonly session: Session;
  private readonly accuracy: number;
  private restarts = 0;

  constructor(session: Session, accuracy: number) {
    this.session = session;
    this.accuracy = accuracy;
    this.mayMarch = session.structure.causal && !session.structure.illPosed;
  }

  *from(near: Discrete, space: Space, maxJacobians = JACOBIANS.near): Work<Discrete | undefined> {
    const found = yield* solveFrom(this.session, near, space, maxJacobians);
    if (typeof found !== "string") return found;
    if (found !== "undefined") this.failure = FAILURES[found];
    return undefined;
  }

  *fromStarts(space: Space): Work<Discrete | undefined> {
    for (const start of startsIn(this.session, space)) {
      const found = yield* this.from(start, space, this.mayMarch ? JACOBIANS.near : JACOBIANS.far);
      if (found || this.mayMarch) return found;
    }
    return undefined;
  }

  /** Marches along the first axis, with the other axes meshed as in `space`. */
  *marched(space: Space): Work<Discrete | undefined> {
    this.mayMarch = false;
    const accuracy = space.meshes.length > 1 ? 1e-4 : Math.min(Math.max(this.accuracy, 1e-11), 1e-7);
    const found = yield* march(this.session, space.meshes.slice(1), accuracy);
    if (typeof found !== "string") return (yield* this.from(found, found.space, 4)) ?? found;
    this.failure = found;
    this.brokeDown = found !== NO_FIRST_STEP;
    return undefined;
  }

  /** One try, from the most promising start. */
  *briefly(space: Space): Work<Discrete | undefined> {
    const [start] = startsIn(this.session, space);
    this.mayMarch = false;
    this.restarts = Infinity;
    return yield* this.from(start, space);
  }

  /** Solves without an earlier solution to go on: from each start, and then by marching or in richer spaces. */
  *afresh(first: Space): Work<Discrete | undefined> {
    const { structure } = this.session;
    const local = structure.spans.length === 1 && structure.local;
    for (let space = first; this.restarts++ < (local ? 4 : 2); ) {
      const found = this.mayMarch && this.restarts > 1 ? undefined : yield* this.fromStarts(space);
      if (found) return found;
      if (this.mayMarch) return yield* this.marched(space);
      const pieces = Math.max(3 ** this.restarts, first.meshes[0].sizes.length);
      space = new Space(structure, plainMeshes(structure, 13, structure.spans.length > 1 ? 1 : pieces));
    }
    return undefined;
  }
}
