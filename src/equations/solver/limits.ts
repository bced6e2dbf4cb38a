import { pieceAt } from "../approximation.ts";
import { Points } from "../terms/points.ts";
import { Evaluator } from "./evaluator.ts";
import type { Session } from "./session.ts";
import type { Functions } from "./space.ts";

/**
 * The name of a condition on a derivative at a singular end that holds only within the last sliver of a graded mesh.
 * The functions then converge, but to a limit that does not meet it: for y'' + 2y'/x + y = 0 no solution has y'(0) = 1.
 */
export function unmetCondition(session: Session, functions: Functions): string | undefined {
  const { terms, spans, directions, conditions } = session.structure;
  if (spans.length > 1) return undefined;
  const [{ length }, { breaks }] = [spans[0], functions.space.meshes[0]];
  const evaluator = new Evaluator(session, functions);
  return conditions.find(({ uses, limit }) =>
    uses.some(({ sample, points }) => {
      const [end] = points.values(sample.args[0], evaluator);
      if (limit || points.size > 1 || sample.orders[0] === 0 || !directions[0].singular.includes(end)) return false;
      const piece = pieceAt(breaks, end);
      const tip = (breaks[piece + 1] - breaks[piece]) * (end === length ? -1 : 1);
      if (Math.abs(tip) > 1e-5 * length) return false;
      const derivative = terms.sample(sample.unknown, sample.orders, [terms.coordinate(0)]);
      const [there, near, far] = Points.grid([[end, end + 30 * tip, end + 3000 * tip]]).values(derivative, evaluator);
      return Math.abs(near - there) > Math.max(1e-5 * Math.max(1, Math.abs(there)), 0.97 * Math.abs(far - there));
    }),
  )?.name;
}
