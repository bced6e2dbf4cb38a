import { SureboundError } from "../../../backends/error.ts";
import type { Work } from "../../model/work.ts";
import type { Structure } from "../analysis/structure.ts";
import type { Approximation } from "../approximation.ts";
import type { EquationContext } from "../context.ts";
import { TooLarge } from "../quadrature/integrator.ts";
import { Points } from "../terms/points.ts";
import { Adaptation, type Estimated } from "./adapt.ts";
import { solveFrom } from "./discrete.ts";
import { Evaluator } from "./evaluator.ts";
import { distance } from "./profile.ts";
import { Session, Stopped } from "./session.ts";
import { approximationOf, Space } from "./space.ts";

/** What the solver converged to. Nothing in it is proved. */
export interface Converged {
  readonly approximation: Approximation;
  /** An estimate of the largest error, relative to the solution's size where that is over 1. */
  readonly estimate: number;
  /** The value of what is minimised. */
  readonly cost?: number;
  /** Why the estimate is above the tolerance, if it is. */
  readonly shortfall?: string;
}

/** An iteration that cannot reach the tolerance has still converged if it settles to this accuracy. */
const SETTLED = { wellPosed: 1e-6, illPosed: 1e-3 };
const MAX_DEGREE = 1000;

/** One piece, on which no unknown has a higher degree in any variable. */
function spaceOfDegree(structure: Structure, degree: number): Space {
  const spaceOf = (sizes: readonly number[]) =>
    new Space(
      structure,
      structure.spans.map(({ length }, k) => ({ breaks: [0, length], sizes: [sizes[k]] })),
    );
  const { blocks } = spaceOf(structure.spans.map(() => 0));
  const extras = structure.spans.map((_, k) => blocks.map(({ shape }) => shape[k]));
  const least = Math.max(...extras.map((extra) => Math.max(...extra) - Math.min(0, ...extra)));
  if (degree < least || degree > MAX_DEGREE) {
    throw new SureboundError(
      "usage",
      `the degree must be from ${least} to ${MAX_DEGREE} for these equations, not ${degree}`,
    );
  }
  return spaceOf(extras.map((extra) => degree + 1 - Math.max(...extra)));
}

/** The discrete solution in `space` that lies next to the accurate one, and its distance from that. */
function* solveIn(session: Session, space: Space, accurate: Estimated): Work<Estimated | undefined> {
  const { terms, spans } = session.structure;
  const here = spans.map((_, k) => terms.coordinate(k));
  const evaluator = new Evaluator(session, accurate);
  const start = space.interpolate((j, lists) =>
    Points.grid(lists).values(
      terms.sample(
        j,
        here.map(() => 0),
        here,
      ),
      evaluator,
    ),
  );
  const found = yield* solveFrom(session, start, 40);
  if (typeof found === "string") return undefined;
  const meshes = accurate.space.meshes.map(({ breaks, sizes }, k) => ({
    breaks,
    sizes: sizes.map((size) => Math.max(size, space.meshes[k].sizes[0])),
  }));
  return {
    ...found,
    estimate: accurate.estimate + distance(new Space(session.structure, meshes).adopt(accurate), found),
  };
}

function* converge(session: Session, degree: number | undefined): Work<Converged | string> {
  const { structure, context, integrator } = session;
  const fixed = degree === undefined ? undefined : spaceOfDegree(structure, degree);
  const { best, shortfall } = yield* new Adaptation(session).run();
  if (best === undefined) return `No solution was found: ${shortfall}.`;
  const settled = Math.max(SETTLED[structure.illPosed ? "illPosed" : "wellPosed"], Math.min(context.tolerance, 0.1));
  if (!(best.estimate <= settled)) {
    return `The approximations do not settle: they still differ by ${best.estimate.toPrecision(1)}, and ${shortfall}.`;
  }
  if (integrator.doubt > settled) return "An integral in the equations does not converge numerically.";
  const found = fixed ? yield* solveIn(session, fixed, best) : best;
  if (found === undefined)
    return `Newton's method does not converge at degree ${degree}, though it does at a higher one.`;
  const estimate = Math.max(found.estimate, integrator.doubt);
  context.counts.coefficients = found.space.size;
  context.counts.pieces = found.space.blocks.length / structure.names.length;
  const cause = fixed ? "the degree is fixed" : (shortfall ?? "rounding errors allow no less");
  return {
    approximation: approximationOf(found),
    estimate,
    cost: found.cost,
    shortfall: estimate > context.tolerance ? cause : undefined,
  };
}

/** Solves in floating point, or says in a sentence why that failed. */
export function* approximate(structure: Structure, context: EquationContext): Work<Converged | string> {
  try {
    return yield* converge(new Session(structure, context), context.degree);
  } catch (error) {
    if (error instanceof TooLarge) return "The discretisation would be too large.";
    if (error instanceof Stopped) return error.message;
    throw error;
  }
}
