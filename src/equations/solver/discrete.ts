import type { Work } from "../../model/work.ts";
import { integralsOf } from "../analysis/structure.ts";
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

/** The most coefficients: for a dense system, a block triangular one and a banded one. */
const MAX_SIZE = { dense: 4200, triangular: 8000, banded: 40_000 };

function refuseLarge({ structure, size, meshes }: Space): void {
  const local = meshes.length === 1 && integralsOf(structure.relations).length === 0;
  const slabs = structure.causal && meshes[0].sizes.length > 3;
  const most = structure.objective ? 0.7 * MAX_SIZE.dense : MAX_SIZE[local ? "banded" : slabs ? "triangular" : "dense"];
  if (size > most) throw new TooLarge();
}

function* minimumFrom(
  session: Session,
  system: Optimality,
  start: Float64Array,
  maxJacobians: number,
): Work<Discrete | Failure> {
  const { space } = system;
  const x = new Float64Array(system.size);
  x.set(start);
  const root = yield* newton(session, system, x, maxJacobians);
  if (typeof root === "string") return root;
  if (!system.curvesUpwards(root.inverse)) return "saddle";
  return { space, coefficients: root.x.subarray(0, space.size), noise: root.noise, cost: system.value(root.x) };
}

/** Solves the discrete problem in the space of `start`, by Newton's method from there. */
export function* solveFrom(session: Session, start: Functions, maxJacobians: number): Work<Discrete | Failure> {
  const { space } = start;
  const { objective } = session.structure;
  refuseLarge(space);
  if (objective)
    return yield* minimumFrom(
      session,
      new Optimality(session, space, objective.term),
      start.coefficients,
      maxJacobians,
    );
  const system = new Collocation(session, space);
  const root = yield* newton(session, system, start.coefficients, maxJacobians);
  if (typeof root === "string") return root;
  const found = { space, coefficients: root.x, noise: root.noise };
  const blame = () => {
    const [pieces, gauge] = [system.piecesOfRows(), gaugeOf(found)];
    return space.meshes[0].sizes.map((_, piece) => {
      session.check();
      return gauge(root.inverse(root.firstResidual.map((r, row) => (pieces[row] === piece ? r : 0))));
    });
  };
  return { ...found, blame: space.meshes.length === 1 && space.meshes[0].sizes.length < 200 ? blame : undefined };
}
