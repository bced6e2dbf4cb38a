import { SureboundError } from "../../../backends/error.ts";
import type { Work } from "../../model/work.ts";
import { shown } from "../analysis/domain.ts";
import type { Structure } from "../analysis/structure.ts";
import { substituted } from "../analysis/substitution.ts";
import { type Approximation, sampleAtFractions } from "../approximation.ts";
import type { EquationContext } from "../context.ts";
import { TooLarge } from "../quadrature/integrator.ts";
import { Points } from "../terms/points.ts";
import { Adaptation, type Adapted, type Estimated } from "./adapt.ts";
import { solveFrom } from "./discrete.ts";
import { unmetCondition } from "./limits.ts";

import { Session, Stopped } from "./session.ts";
import { approximationOf, Space } from "./space.ts";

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
  const { spans } = session.structure;
  const reference = approximationOf(accurate);
  const start = space.interpolate((unknown, lists) => {
    const grid = Points.grid(lists);
    const columns = spans.map((_, k) => grid.values(session.structure.terms.coordinate(k), session.structure.source));
    return columns[0].map((_, i) =>
      sampleAtFractions(
        reference,
        unknown,
        columns.map((ts, k) => ts[i] / spans[k].length),
      ),
    );
  });
  const found = yield* solveFrom(session, start, space, 40);
  if (typeof found === "string") return undefined;
  const computed = approximationOf(found);
  let estimate = accurate.estimate;
  for (let n = 0; n <= 200; n++) {
    // Points that crowd towards the ends, spread over the other axes by irrational steps.
    const fractions = spans.map((_, k) => Math.sin((Math.PI / 2) * (k === 0 ? n / 200 : n * Math.sqrt(k + 1))) ** 2);
    for (const unknown of session.structure.names.keys()) {
      const [near, far] = [reference, computed].map((functions) => sampleAtFractions(functions, unknown, fractions));
      estimate = Math.max(estimate, Math.abs(near - far) / Math.max(1, Math.abs(near)));
    }
  }
  return { ...found, estimate };
}

/** Polynomials in x come first, since a fractional equation may have a smooth solution; then a substitution; then grading. */
function* search(session: Session): Work<Adapted> {
  const inPower = substituted(session.structure);
  if (inPower === undefined) return yield* new Adaptation(session).run();
  const tried = [yield* new Adaptation(session).run(inPower.directions.findIndex(({ power }) => power > 1))];
  const settled = () => tried.some(({ best }) => best && best.estimate <= Math.max(session.context.tolerance, 1e-11));
  if (tried[0].shortfall) tried.push(yield* new Adaptation(session.over(inPower)).run());
  if (!settled() && session.structure.spans.length === 1) tried.push(yield* new Adaptation(session).run());
  return tried.reduce((a, b) => ((a.best?.estimate ?? Infinity) < (b.best?.estimate ?? Infinity) ? a : b));
}

function* converge(session: Session, degree: number | undefined): Work<Converged | string> {
  const { structure, context, integrator } = session;
  const fixed = degree === undefined ? undefined : spaceOfDegree(structure, degree);
  const { best, shortfall } = yield* search(session);
  if (best === undefined) return `No solution was found: ${shortfall}.`;
  const settled = Math.max(SETTLED[structure.illPosed ? "illPosed" : "wellPosed"], Math.min(context.tolerance, 0.1));
  if (!(best.estimate <= settled)) {
    return `The approximations do not settle: they still differ by ${best.estimate.toPrecision(1)}, and ${shortfall}.`;
  }
  if (integrator.doubt > settled) return "An integral in the equations does not converge numerically.";
  const unmet = unmetCondition(session, best);
  if (unmet) return `The approximations converge to a function that does not meet ${unmet}: there may be no solution.`;
  const found = fixed ? yield* solveIn(session, fixed, best) : best;
  if (found === undefined)
    return `Newton's method does not converge at degree ${degree}, though it does at a higher one.`;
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
