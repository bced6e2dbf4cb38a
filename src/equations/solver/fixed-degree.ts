import { SureboundError } from "../../../backends/error.ts";
import type { Work } from "../../model/work.ts";
import type { Structure } from "../analysis/structure.ts";
import { sampleAtFractions } from "../approximation.ts";
import { Points } from "../terms/points.ts";
import type { Estimated } from "./adapt.ts";
import { isAffordable, solveFrom } from "./discrete.ts";
import type { Session } from "./session.ts";
import { approximationOf, Space } from "./space.ts";

const MAX_DEGREE = 1000;
const COMPARED_POINTS = 200;

/** One piece, on which no unknown has a higher degree in any variable. */
export function spaceOfDegree(structure: Structure, degree: number): Space {
  const spaceOf = (sizes: readonly number[]) => {
    const meshes = structure.spans.map(({ length }, k) => ({ breaks: [0, length], sizes: [sizes[k]] }));
    return new Space(structure, meshes);
  };
  const { blocks } = spaceOf(structure.spans.map(() => 0));
  const extras = structure.spans.map((_, k) => blocks.map(({ shape }) => shape[k]));
  const least = Math.max(...extras.map((extra) => Math.max(...extra) - Math.min(0, ...extra)));
  if (degree < least || degree > MAX_DEGREE) {
    const range = `from ${least} to ${MAX_DEGREE}`;
    throw new SureboundError("usage", `the degree must be ${range} for these equations, not ${degree}`);
  }
  const space = spaceOf(extras.map((extra) => degree + 1 - Math.max(...extra)));
  if (!isAffordable(space)) throw new SureboundError("limit", `degree ${degree} gives too large a system to solve`);
  return space;
}

/** The discrete solution in `space` that lies next to the accurate one, and its distance from that. */
export function* solveNear(session: Session, space: Space, accurate: Estimated): Work<Estimated | undefined> {
  const { spans, terms, source, names } = session.structure;
  const reference = approximationOf(accurate);
  const start = space.interpolate((unknown, lists) => {
    session.check();
    const grid = Points.grid(lists.map((list, k) => list.map((t) => t / spans[k].length)));
    const columns = spans.map((_, k) => grid.values(terms.coordinate(k), source));
    const pointAt = (i: number) => columns.map((column) => column[i]);
    return columns[0].map((_, i) => sampleAtFractions(reference, unknown, pointAt(i)));
  });
  const found = yield* solveFrom(session, start, space, 40);
  if (typeof found === "string") return undefined;
  const computed = approximationOf(found);
  let estimate = accurate.estimate;
  for (let n = 0; n <= COMPARED_POINTS; n++) {
    // Points that crowd towards the ends, spread over the other axes by irrational steps.
    const turns = spans.map((_, k) => (k === 0 ? n / COMPARED_POINTS : n * Math.sqrt(k + 1)));
    const fractions = turns.map((turn) => Math.sin((Math.PI / 2) * turn) ** 2);
    for (const unknown of names.keys()) {
      const [near, far] = [reference, computed].map((functions) => sampleAtFractions(functions, unknown, fractions));
      estimate = Math.max(estimate, Math.abs(near - far) / Math.max(1, Math.abs(near)));
    }
  }
  return { ...found, estimate };
}
