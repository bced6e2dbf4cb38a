import type { Work } from "../../model/work.ts";
import { gmres, leastSquares } from "./linear.ts";
import { gridPoints, gridValues } from "./models/interpolate.ts";
import { add, basisFunction, exactly, MAX_WIDTH, type Model, model, scale, withRadius } from "./models/model.ts";
import type { Reduction } from "./reduce.ts";
import { UNIT } from "./slack.ts";
import type { Space } from "./space.ts";
import { applySteps } from "./steps.ts";
import { type Point, type Preconditioner, placeOf, SystemAt } from "./system.ts";
import { attempt } from "./unprovable.ts";

/** Brings a point near a zero of a reduction. Nothing here is trusted: the contraction judges what comes out. */

function pack(parts: readonly Model[], widths: readonly number[]): Float64Array {
  const vector = new Float64Array(widths.reduce((total, width) => total + width, 0));
  let at = 0;
  parts.forEach((part, k) => {
    vector.set(part.c.subarray(0, widths[k]), at);
    at += widths[k];
  });
  return vector;
}

function unpack(vector: Float64Array, widths: readonly number[]): Model[] {
  let at = 0;
  return widths.map((width) => {
    at += width;
    return withRadius(model(vector.slice(at - width, at)), 0);
  });
}

/** The point whose solutions lie nearest to `sample(unknown, X / L)`, with sources of at most `width` terms. */
export function* fitted(
  reduction: Reduction,
  space: Space,
  sample: (unknown: number, share: number) => number,
  width: number,
): Work<Point> {
  const { solutions, parameters } = reduction;
  const point = [...solutions, ...parameters].map(() => exactly(0));
  const origin = new SystemAt(reduction, space, point);
  const size = 2 * width;
  for (const [k, solution] of solutions.entries()) {
    const linear = origin.linearisation.form(solution);
    const column = (place: number, shape: Model): Float64Array =>
      gridValues(
        applySteps(space, [linear], (leaf) => (placeOf(reduction, leaf) === place ? shape : exactly(0)))[0],
        size,
      );
    const places = [...linear.terms.keys()].flatMap((step) =>
      step.kind === "parameter" ? [placeOf(reduction, step)] : [],
    );
    const columns = places.map((place) => column(place, exactly(1)));
    for (let j = 0; j < width; j++) {
      columns.push(column(k, basisFunction(j)));
      yield {};
    }
    const known = gridValues(origin.evaluator.form(solution), size);
    const weights = leastSquares(
      columns,
      gridPoints(size).map((z, i) => sample(k, z ** space.power) - known[i]),
    );
    places.forEach((place, j) => {
      point[place] = exactly(weights[j]);
    });
    point[k] = withRadius(model(weights.slice(places.length), width, 0, 1e-6), 0);
  }
  return point;
}

/** A point with what Newton's method has computed there. */
export interface Iterate {
  readonly point: Point;
  readonly system: SystemAt;
  readonly preconditioner: Preconditioner;
  readonly residuals: readonly Model[];
  /** The size of the polynomials of the residuals, and that of their radii. */
  readonly size: number;
  readonly noise: number;
}

export function iterateAt(reduction: Reduction, space: Space, point: Point): Iterate {
  const system = new SystemAt(reduction, space, point);
  const preconditioner = system.preconditioner();
  const residuals = system.residuals(preconditioner);
  const [size, noise] = [
    Math.max(...residuals.map(({ norm }) => norm)),
    Math.max(...residuals.map(({ radius }) => radius)),
  ];
  return { point, system, preconditioner, residuals, size, noise };
}

/** Newton's method with GMRES. The degree follows that of the residual, so it rises as far as rounding lets it matter. */
export function* polished(reduction: Reduction, space: Space, start: Point): Work<Iterate> {
  const count = reduction.equations.length;
  let current = iterateAt(reduction, space, start);
  for (let round = 0; round < 24 && current.size > current.noise / 2; round++) {
    const { point, system, preconditioner, residuals, size, noise } = current;
    const rows = system.derivative(preconditioner);
    const longest = Math.max(...residuals.map(({ width }) => width));
    const widths = point.map((_, k) => (k < count ? Math.min(MAX_WIDTH, longest + 4 + (longest >> 2)) : 1));
    const apply = (vector: Float64Array): Float64Array => {
      const change = unpack(vector, widths);
      const images = applySteps(space, rows, (leaf) => change[placeOf(reduction, leaf)]);
      return pack(
        images.map((image, k) => (k < count ? add(image, change[k]) : image)),
        widths,
      );
    };
    const step = unpack(yield* gmres(apply, pack(residuals, widths), Math.max(1e-10, noise / size / 64), 150), widths);
    let next: Iterate | undefined;
    // A step may add terms that raise the residual at first, so only a step that has no value at all is shortened.
    for (let share = 1; !next && share > 0.1; share /= 2) {
      const moved = point.map((part, k) => {
        const { c } = add(part, scale(step[k], -share));
        return withRadius(model(c, c.length, 0, UNIT), 0);
      });
      next = attempt(() => iterateAt(reduction, space, moved));
    }
    if (!next) break;
    const isStalled = !(next.size < size / 2) && (round >= 8 || size < 1e3 * noise);
    if (!isStalled || next.size < size) current = next;
    if (isStalled) break;
    yield {};
  }
  return current;
}
