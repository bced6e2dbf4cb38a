import type { Work } from "../../model/work.ts";
import { TooLarge } from "../quadrature/integrator.ts";
import { Collocation } from "./collocation.ts";
import { type NewtonFailure, newton } from "./newton.ts";
import { Optimality } from "./optimality.ts";
import { gaugeOf } from "./profile.ts";
import type { Session } from "./session.ts";
import type { Functions, Space } from "./space.ts";

/** The solution of the discrete problem in one space. */
export interface Discrete extends Functions {
  /** How far rounding errors leave it in doubt. */
  readonly noise?: number;
  /** The value of what is minimised. */
  readonly cost?: number;
  /** In one variable: how much of the way from the start to here is due to the start's residual in each piece. */
  readonly blame?: () => number[];
}

export type Failure = NewtonFailure | "saddle";

/** The most coefficients of a dense system, of one with a dense lower triangle, and of a banded one. */
const MAX_SIZE = { dense: 3600, triangular: 7000, banded: 40_000 };
/** An objective adds multipliers, and many more quadrature nodes. */
const OBJECTIVE_COST = 2.2;
const MAX_BLAMED_PIECES = 200;

export function isAffordable({ structure, size, meshes, blocks }: Space): boolean {
  const { local, causal, objective } = structure;
  const cost = size * (objective ? OBJECTIVE_COST : 1);
  const slabs = meshes[0].sizes.map(() => 0);
  for (const { pieces, start, end } of blocks) slabs[pieces[0]] += end - start;
  if (slabs.reduce((sum, slab) => sum + (slab / MAX_SIZE.dense) ** 3, 0) > 1) return false;
  return cost <= MAX_SIZE[local && (causal || meshes.length === 1) ? "banded" : causal ? "triangular" : "dense"];
}

/** Solves the discrete problem in `space` by Newton's method, from functions whose pieces hold those of `space`. */
export function* solveFrom(
  session: Session,
  near: Functions,
  space: Space,
  maxJacobians: number,
): Work<Discrete | Failure> {
  if (!isAffordable(space)) throw new TooLarge();
  const { objective } = session.structure;
  const system = objective ? new Optimality(session, space, objective.term) : new Collocation(session, space);
  const start = system instanceof Optimality ? system.startFrom(near) : space.adopt(near).coefficients;
  const root = yield* newton(session, system, start, maxJacobians);
  if (typeof root === "string") return root;
  const found = { space, coefficients: root.x, noise: root.noise };
  const { sizes } = space.meshes[0];
  const blame = () => {
    const [pieces, gauge] = [system.piecesOfRows(), gaugeOf(found)];
    return sizes.map((_, piece) => {
      session.check();
      return gauge(root.inverse(root.firstResidual.map((r, row) => (pieces[row] === piece ? r : 0))));
    });
  };
  const blamed = space.meshes.length === 1 && sizes.length > 1 && sizes.length < MAX_BLAMED_PIECES;
  if (system instanceof Optimality && !system.curvesUpwards(root.inverse)) return "saddle";
  return {
    ...found,
    blame: blamed ? blame : undefined,
    cost: system instanceof Optimality ? system.value(root.x) : undefined,
  };
}
