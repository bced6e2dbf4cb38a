import type { Work } from "../../model/work.ts";
import { TooLarge } from "../quadrature/integrator.ts";
import { type Discrete, isAffordable } from "./discrete.ts";
import { enriched, plainMeshes } from "./meshes.ts";
import { distance, profilesOf } from "./profile.ts";
import { Refiner } from "./refiner.ts";
import type { Session } from "./session.ts";
import { Space } from "./space.ts";
import { Starter } from "./starter.ts";
import { firstSpace } from "./starts.ts";

/** A solution, and how far it is from the one of a lower degree. */
export interface Estimated extends Discrete {
  readonly estimate: number;
}

/** The best solution found, if any, and why the search ended short of the tolerance, if it did. */
export interface Adapted {
  readonly best?: Estimated;
  readonly shortfall?: string;
  /** Marching got some way and no further, as it does where a solution blows up. */
  readonly brokeDown: boolean;
}

const MAX_ROUNDS = 40;
/** No solution in doubles is asked to be more accurate than this. */
const FINEST = 2e-14;
/** Below this estimate a solution has the right shape, and only digits are left to gain. */
const NEAR = 1e-4;
const TOO_LARGE = "a finer discretisation would be too large";
const STALLED = "refining further does not help";

/** How many rounds in a row may fail to halve the estimate, the `least` so far. Far from a solution, many do. */
function patienceFor({ structure, size, meshes }: Space, least: number): number {
  const costly = size > (structure.local && meshes.length === 1 ? 4000 : 1000);
  if (least < NEAR && costly) return 1;
  return least < 1e-12 ? 2 : least < 1e-6 || structure.illPosed || costly ? 4 : 10;
}

/** Raises degrees and cuts pieces until two solutions, one of higher degree in every piece, agree to the tolerance. */
export class Adaptation {
  private readonly session: Session;
  private readonly starter: Starter;
  private readonly goal: number;
  private best?: Estimated;

  constructor(session: Session) {
    this.session = session;
    this.goal = Math.max(session.context.tolerance / 2, FINEST);
    this.starter = new Starter(session, this.goal);
  }

  /** With `uncut`, it gives up rather than cut a piece of that axis. */
  *run(uncut?: number): Work<Adapted> {
    let shortfall: string | undefined;
    try {
      if (this.session.structure.illPosed) yield* this.ladder();
      if (!(this.best && this.best.estimate <= this.goal)) shortfall = yield* this.rounds(uncut);
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
      shortfall = TOO_LARGE;
    }
    return { best: this.best, shortfall, brokeDown: this.starter.brokeDown };
  }

  /** Whether a solution is the best so far. */
  private offer(found: Discrete, difference: number): boolean {
    const estimate = Math.max(difference, found.noise ?? 0);
    if (!(estimate < (this.best?.estimate ?? Infinity))) return false;
    this.best = { ...found, estimate, blame: undefined };
    return true;
  }

  /** Where rounding errors grow fast with the degree, the best one is where neighbouring degrees agree most. */
  private *ladder(): Work<void> {
    const { structure } = this.session;
    const several = structure.spans.length > 1;
    const [step, compared] = several ? [2, 1] : [1, 2];
    let rungs: Discrete[] = [];
    for (let size = 2 * step, idle = 0; size <= 24 && idle++ < 4; size += step) {
      const space = new Space(structure, plainMeshes(structure, size));
      const found = yield* rungs.length > 0 ? this.starter.from(rungs[0], space) : this.starter.fromStarts(space);
      rungs = found ? [found, ...rungs.slice(0, compared)] : [];
      if (found === undefined || rungs.length <= compared) continue;
      if (this.offer(found, Math.max(...rungs.slice(1).map((lower) => distance(found, lower))))) idle = 0;
      if (this.best && this.best.estimate <= Math.min(this.goal, 1e-12)) return;
    }
  }

  private *rounds(uncut?: number): Work<string | undefined> {
    const { starter } = this;
    const { structure } = this.session;
    const first = firstSpace(structure);
    let coarse = yield* uncut === undefined ? starter.afresh(first) : starter.briefly(first);
    for (let round = 0, idle = 0, least = Infinity, unsolved = false; round < MAX_ROUNDS; round++) {
      if (coarse === undefined) return this.isNear() ? STALLED : starter.failure;
      const { meshes } = coarse.space;
      const richer = new Space(structure, enriched(meshes));
      const fine = yield* starter.from(coarse, richer);
      if (fine === undefined) {
        coarse = yield* this.again(richer);
        continue;
      }
      const estimate = Math.max(distance(fine, unsolved ? coarse.space.adopt(fine) : coarse), fine.noise ?? 0);
      this.offer(fine, estimate);
      // At a tip errors fall slowly with the degree, so the difference shows less of them.
      const graded = structure.directions.some(({ singular }, k) => singular.length > 0 && meshes[k].sizes.length > 1);
      if (estimate <= this.goal / (graded ? 2 : 1)) return undefined;
      idle = estimate < least / 2 ? 0 : idle + 1;
      least = Math.min(least, estimate);
      const stalled = idle >= patienceFor(richer, least) || (least < NEAR && estimate > 1e3 * least);
      const next = stalled ? STALLED : this.refined(coarse.space, fine, estimate, this.goal / (graded ? 12 : 4));
      if (
        uncut !== undefined &&
        typeof next !== "string" &&
        next.meshes[uncut].sizes.length > meshes[uncut].sizes.length
      )
        return STALLED;
      // A large system that already converges is solved once a round, and judged by the coefficients added to it.
      unsolved =
        typeof next !== "string" && meshes.length > 1 && !structure.illPosed && estimate < NEAR && next.size > 800;
      if (estimate > 1e-2 && (idle >= 2 || next === STALLED) && starter.mayMarch)
        coarse = yield* starter.marched(coarse.space);
      else if (typeof next === "string") return estimate <= this.goal ? undefined : next;
      else if (unsolved) coarse = next.adopt(fine);
      else coarse = (yield* starter.from(fine, next)) ?? (yield* this.again(next));
    }
    return `${MAX_ROUNDS} rounds of refinement did not suffice`;
  }

  private isNear(): boolean {
    return this.best !== undefined && this.best.estimate < NEAR;
  }

  /** Where Newton's method fails from a near solution, rounding is the cause, and no other start would do better. */
  private *again(space: Space): Work<Discrete | undefined> {
    return this.isNear() ? undefined : yield* this.starter.afresh(space);
  }

  /** The space to try next, with a looser target if the one for `target` would be too large; or why there is none. */
  private refined({ structure, meshes }: Space, fine: Discrete, estimate: number, target: number): Space | string {
    const profiles = meshes.map((_, axis) => profilesOf(fine, axis));
    const errors = fine.blame
      ? [fine.blame()]
      : meshes.map(({ sizes }, axis) => sizes.map((size, k) => profiles[axis][k].envelope[size]));
    const worst = Math.max(...errors.flat());
    const boost = worst > 0 ? Math.max(estimate / worst, 1) : 1;
    for (let aim = target; aim === target || aim < estimate / 2; aim *= 4) {
      const next = meshes.map((mesh, k) =>
        new Refiner(structure, k, mesh, aim).refine(
          errors[k].map((e) => e * boost),
          profiles[k],
        ),
      );
      const finer = next.some(
        ({ sizes }, k) => sizes.length > meshes[k].sizes.length || sizes.some((size, n) => size > meshes[k].sizes[n]),
      );
      if (!finer) return aim === target ? STALLED : TOO_LARGE;
      if (isAffordable(new Space(structure, enriched(next)))) return new Space(structure, next);
    }
    return TOO_LARGE;
  }
}
