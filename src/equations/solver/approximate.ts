import type { Work } from "../../model/work.ts";
import { shown } from "../analysis/domain.ts";
import type { Structure } from "../analysis/structure.ts";
import { substituted } from "../analysis/substitution.ts";
import type { Approximation } from "../approximation.ts";
import type { EquationContext } from "../context.ts";
import { TooLarge } from "../quadrature/integrator.ts";
import { Adaptation, type Adapted } from "./adapt.ts";
import { solveNear, spaceOfDegree } from "./fixed-degree.ts";
import { unmetCondition } from "./limits.ts";
import { Session, Stopped } from "./session.ts";
import { approximationOf } from "./space.ts";

/** What the solver converged to. Nothing in it is proved. */
export interface Converged {
  readonly approximation: Approximation;
  /** An estimate of the largest error, relative to the solution's size where that is over 1. */
  readonly estimate: number;
  /** The value of what is minimised. */
  readonly cost?: number;
  /** Where an unknown seems to be unbounded. The estimate does not hold next to there. */
  readonly unbounded: readonly string[];
  /** Why the estimate is above the tolerance, if it is. */
  readonly shortfall?: string;
}

/** An iteration that cannot reach the tolerance has still converged if it settles to this accuracy. */
const SETTLED = { wellPosed: 1e-4, illPosed: 1e-3 };
/** An estimate below this is not worth a second search in another variable. */
const CLOSE = 1e-10;

/**
 * Polynomials in x come first, since a fractional equation may have a smooth solution. Then come polynomials in a
 * root of x, where those apply, and last a graded mesh in x.
 */
function* search(session: Session): Work<Adapted> {
  const { structure, context } = session;
  const inRoot = substituted(structure);
  const uncut = inRoot?.directions.findIndex(({ power }) => power > 1);
  const tried = [yield* new Adaptation(session).run(uncut)];
  if (inRoot === undefined || tried[0].shortfall === undefined) return tried[0];
  tried.push(yield* new Adaptation(session.over(inRoot)).run());
  const estimateOf = ({ best }: Adapted) => best?.estimate ?? Infinity;
  const { brokeDown } = tried[1];
  const close = Math.min(...tried.map(estimateOf)) <= Math.max(context.tolerance, CLOSE);
  if (!close && !brokeDown && structure.spans.length === 1) tried.push(yield* new Adaptation(session).run());
  if (brokeDown && !close) return { ...tried[1], best: undefined };
  return tried.reduce((a, b) => (estimateOf(a) < estimateOf(b) ? a : b));
}

function* converge(session: Session, degree: number | undefined): Work<Converged | string> {
  const { structure, context, integrator } = session;
  const fixed = degree === undefined ? undefined : spaceOfDegree(structure, degree);
  const { best, shortfall } = yield* search(session);
  if (best === undefined) return `No solution was found: ${shortfall}.`;
  const settled = Math.max(SETTLED[structure.illPosed ? "illPosed" : "wellPosed"], Math.min(context.tolerance, 0.01));
  if (!(best.estimate <= settled)) {
    const gap = best.estimate.toExponential(0);
    return `The approximations do not settle, so there may be no solution: they differ by ${gap}, and ${shortfall}.`;
  }
  if (integrator.doubt > settled) return "An integral in the equations does not converge numerically.";
  const unmet = unmetCondition(session, best);
  if (unmet) return `The approximations converge to a function that does not meet ${unmet}: there may be no solution.`;
  const found = fixed ? yield* solveNear(session, fixed, best) : best;
  if (found === undefined) return `Newton's method converges, but not at degree ${degree}.`;

  const estimate = Math.max(found.estimate, integrator.doubt);
  context.counts.coefficients = found.space.size;
  context.counts.pieces = found.space.blocks.length / structure.names.length;
  const [{ name, lower }] = structure.spans;
  const cause = fixed ? "the degree is fixed" : (shortfall ?? "rounding errors allow no less");
  return {
    approximation: approximationOf(found),
    estimate,
    cost: found.cost,
    unbounded: (found.space.meshes[0].unbounded ?? []).map((t) => `${name} = ${shown(lower + t)}`),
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
