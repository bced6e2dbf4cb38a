import type { Problem } from "../../model/problem.ts";
import type { Work } from "../../model/work.ts";
import { type Approximation, sampleAtFractions } from "../approximation.ts";
import { enclosures } from "./existence.ts";
import { gridPoints, gridValues } from "./models/interpolate.ts";
import type { Model } from "./models/model.ts";
import { fitted, polished } from "./newton.ts";
import { prepare } from "./prepare.ts";
import { type Point, SystemAt } from "./system.ts";
import { Unprovable } from "./unprovable.ts";

/** Models of a true solution, in a variable z with x = a + (b - a) z^power. */
export interface Enclosure {
  readonly models: readonly Model[];
  readonly power: number;
}

/** The largest distance between the polynomials of `models` and the approximation on a grid, relative to its size. */
function mismatch(approximation: Approximation, { models, power }: Enclosure): number {
  const shares = gridPoints(48).map((z) => z ** power);
  let [largest, size] = [0, 1e-6];
  models.forEach((mine, k) => {
    gridValues(mine, shares.length).forEach((value, i) => {
      const given = sampleAtFractions(approximation, k, [shares[i]]);
      largest = Math.max(largest, Math.abs(value - given));
      size = Math.max(size, Math.abs(given));
    });
  });
  return largest / size;
}

/**
 * Encloses the solution of a problem in one variable that `approximation` is near. The second result says how near,
 * as an estimate relative to its size.
 */
export function* encloseSolution(
  problem: Problem,
  approximation: Approximation,
  findsZeros: boolean,
  stopped: () => string | undefined,
): Work<[Enclosure, number]> {
  const { reduction, space, grading } = prepare(problem, approximation, findsZeros, stopped);
  const [{ solutions }, { power }] = [reduction, space];
  yield {};
  const sample = (unknown: number, share: number): number => sampleAtFractions(approximation, unknown, [share]);
  let start: Point = [];
  for (let [width, best] = [12, Infinity]; width <= (power > 1 ? 48 : 192) && best > 1e-3; width *= 2) {
    const point = yield* fitted(reduction, space, sample, width);
    const { evaluator } = new SystemAt(reduction, space, point);
    const distance = mismatch(approximation, { models: solutions.map((solution) => evaluator.form(solution)), power });
    // A fit that has stopped gaining on a small mismatch has reached the approximation's own error.
    if (start.length > 0 && best < 0.1 && !(distance < best / 3)) break;
    [start, best] = [point, distance];
  }
  const iterate = yield* polished(reduction, space, start);
  if (!(iterate.size < 1e-5 * Math.max(...iterate.point.map(({ norm }) => norm), 1e-3))) {
    throw new Unprovable("Newton's method does not lead from the approximation to a smooth solution");
  }
  const enclosure = { models: yield* enclosures(reduction, space, iterate, grading), power };
  return [enclosure, mismatch(approximation, enclosure)];
}
