import type { Work } from "../../model/work.ts";
import { type Mesh, TooLarge } from "../quadrature/integrator.ts";
import { type Discrete, type Failure, solveFrom } from "./discrete.ts";
import { march } from "./marching.ts";
import { distance, profilesOf } from "./profile.ts";
import { Refiner } from "./refiner.ts";
import type { Session } from "./session.ts";
import { type Functions, Space } from "./space.ts";
import { firstSpace, plainMeshes, startsIn } from "./starts.ts";

/** A solution, and how far it is from the one of a lower degree. */
export interface Estimated extends Discrete {
  readonly estimate: number;
}

/** The best solution found, if any, and why the search ended short of the tolerance, if it did. */
export interface Adapted {
  readonly best?: Estimated;
  readonly shortfall?: string;
}

const FAILURES: Record<Failure, string> = {
  undefined: "the equations are not defined at any starting function tried; a guess may help",
  singular: "the linearised equations are singular: there may be no solution, or many",
  diverged: "Newton's method did not converge: there may be no solution, or a guess may help",
  saddle: "only stationary points that are not minima were found: there may be no minimum, or a guess may help",
};

const MAX_ROUNDS = 40;
/** No solution in doubles is asked to be more accurate than this. */
const FINEST = 2e-14;

const enriched = (mesh: Mesh, axes: number): Mesh => ({
  breaks: mesh.breaks,
  sizes: mesh.sizes.map((size) => size + (axes > 1 ? 3 : Math.max(3, Math.min(size >> 1, 6)))),
});

/** Raises degrees and cuts pieces until two solutions, one of higher degree in every piece, agree to the tolerance. */
export class Adaptation {
  private readonly session: Session;
  private readonly goal: number;
  private best?: Estimated;
  private failure: string = FAILURES.diverged;
  private marched = false;
  private restarts = 0;

  constructor(session: Session) {
    this.session = session;
    this.goal = Math.max(session.context.tolerance / 2, FINEST);
  }

  *run(): Work<Adapted> {
    let shortfall: string | undefined;
    try {
      if (this.session.structure.illPosed) yield* this.ladder();
      if (!(this.best && this.best.estimate <= this.goal)) shortfall = yield* this.rounds();
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
      shortfall = "a finer discretisation would be too large";
    }
    return { best: this.best, shortfall };
  }

  /** Where rounding errors grow fast with the degree, the best one is where neighbouring degrees agree most. */
  private *ladder(): Work<void> {
    const { session } = this;
    const { structure } = session;
    const [step, most] = [
      [1, 24],
      [2, 24],
      [2, 8],
    ][structure.spans.length - 1];
    let rungs: Discrete[] = [];
    for (let size = 2 * step, idle = 0; size <= most && idle < 4; size += step) {
      const space = new Space(structure, plainMeshes(structure, size));
      let found: Discrete | undefined;
      for (const start of rungs.length > 0 ? [space.adopt(rungs[0])] : startsIn(session, space)) {
        found = yield* this.attempt(start, 30);
        if (found) break;
      }
      rungs = found ? [found, ...rungs.slice(0, step > 1 ? 1 : 2)] : [];
      idle++;
      if (rungs.length < (step > 1 ? 2 : 3)) continue;
      const estimate = Math.max(...rungs.slice(1).map((lower) => distance(rungs[0], lower)), rungs[0].noise ?? 0);
      if (this.best && this.best.estimate <= estimate) continue;
      [this.best, idle] = [{ ...rungs[0], estimate }, 0];
      if (estimate <= Math.min(this.goal, 1e-12)) return;
    }
  }

  private *rounds(): Work<string | undefined> {
    const { structure } = this.session;
    const refiners = structure.spans.map((_, axis) => new Refiner(structure, axis));
    let coarse = yield* this.afresh(firstSpace(structure));
    for (let round = 0, idle = 0; round < MAX_ROUNDS; round++) {
      if (coarse === undefined) return this.failure;
      const { meshes } = coarse.space;
      const start = new Space(
        structure,
        meshes.map((mesh) => enriched(mesh, meshes.length)),
      ).adopt(coarse);
      const fine = yield* this.attempt(start, 12);
      if (fine === undefined) {
        coarse = yield* this.afresh(start.space);
        continue;
      }
      const estimate = Math.max(distance(fine, coarse), fine.noise ?? 0);
      idle = estimate < (this.best?.estimate ?? Infinity) / 2 ? 0 : idle + 1;
      if (!(this.best && this.best.estimate <= estimate)) this.best = { ...fine, estimate, blame: undefined };
      const graded = structure.directions.some(({ singular }, k) => singular.length > 0 && meshes[k].sizes.length > 1);
      if (estimate <= this.goal / (graded ? 2 : 1)) return undefined;

      const profiles = meshes.map((_, axis) => profilesOf(fine, axis));
      const errors =
        meshes[0].sizes.length > 1 && fine.blame
          ? [fine.blame()]
          : meshes.map(({ sizes }, axis) => sizes.map((size, k) => profiles[axis][k].envelope[size]));
      const worst = Math.max(...errors.flat());
      const boost = worst > 0 && worst < estimate ? estimate / worst : 1;
      const target = this.goal / (graded ? 12 : 4);
      const next = refiners.map((refiner, k) =>
        refiner.refine(
          meshes[k],
          errors[k].map((e) => e * boost),
          profiles[k],
          target,
        ),
      );
      const same = next.every(({ sizes }, k) => `${sizes}` === `${meshes[k].sizes}`);
      if (
        same ||
        idle >= ((this.best?.estimate ?? 1) < (structure.illPosed ? 1e-2 : 1e-9) ? 2 : structure.illPosed ? 4 : 10)
      ) {
        return estimate <= this.goal ? undefined : "refining further does not help";
      }
      const space = new Space(structure, next);
      coarse = (yield* this.attempt(space.adopt(fine), 12)) ?? (yield* this.afresh(space));
    }
    return `${MAX_ROUNDS} rounds of refinement did not suffice`;
  }

  private *attempt(start: Functions, maxJacobians: number): Work<Discrete | undefined> {
    const found = yield* solveFrom(this.session, start, maxJacobians);
    if (typeof found !== "string") return found;
    if (found !== "undefined" || this.failure === FAILURES.undefined) this.failure = FAILURES[found];
    return undefined;
  }

  /** Solves without an earlier solution to go on: from each start, by marching, and then in richer spaces. */
  private *afresh(first: Space): Work<Discrete | undefined> {
    const { session } = this;
    const { structure } = session;
    if (this.restarts === 0) this.failure = FAILURES.undefined;
    for (let space = first; this.restarts++ < (structure.spans.length > 1 ? 2 : 4); ) {
      for (const start of startsIn(session, space)) {
        const marches = structure.causal && !structure.linear && !this.marched;
        const found = marches && this.restarts > 1 ? undefined : yield* this.attempt(start, marches ? 12 : 40);
        if (found) return found;
        if (!marches) continue;
        this.marched = true;
        const marched = yield* march(session, space.meshes.slice(1), Math.min(Math.max(this.goal, 1e-11), 1e-7));
        if (typeof marched !== "string") return (yield* this.attempt(marched, 4)) ?? marched;
        this.failure = marched;
        return undefined;
      }
      const parts = structure.spans.length > 1 ? 1 : 3 ** this.restarts;
      space = new Space(structure, plainMeshes(structure, 13, Math.max(parts, first.meshes[0].sizes.length)));
    }
    return undefined;
  }
}
