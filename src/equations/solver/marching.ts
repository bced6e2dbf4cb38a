import type { Work } from "../../model/work.ts";
import { shown } from "../analysis/domain.ts";
import { chebyshevRestriction } from "../chebyshev.ts";
import type { Mesh } from "../quadrature/integrator.ts";
import { Collocation } from "./collocation.ts";
import { isAffordable } from "./discrete.ts";
import { newton } from "./newton.ts";
import { profilesOf } from "./profile.ts";
import type { Session } from "./session.ts";
import { type Functions, mapLines, Space } from "./space.ts";
import { startsIn } from "./starts.ts";

export const NO_FIRST_STEP = "the equations are undefined or have no solution even on a short first step";

const SIZE = 14;
const MAX_STEPS = 1500;

/** The functions continued into the last slab of `space`, by a Taylor polynomial of the order of the equations. */
function continued({ space: before, coefficients: old }: Functions, space: Space): Functions {
  const coefficients = new Float64Array(space.size);
  coefficients.set(old);
  const [from, joint, to] = space.meshes[0].breaks.slice(-3);
  for (const { unknown, pieces, shape, start } of space.blocks.filter((block) => block.start >= before.size)) {
    const parent = before.blockAt(unknown, pieces.with(0, pieces[0] - 1));
    const kept = space.structure.directions[0].smoothness[unknown] + 1;
    const extend = (line: Float64Array) => {
      // A sliver at the joint has the Taylor polynomial for its first terms.
      const taylor = chebyshevRestriction(line, 1 - 2 ** -20, 1, kept);
      return chebyshevRestriction(taylor, 1, 1 + (2 ** 20 * (to - joint)) / (joint - from), shape[0]);
    };
    coefficients.set(mapLines(old.subarray(parent.start, parent.end), parent.shape, 0, shape[0], extend), start);
  }
  return { space, coefficients };
}

/**
 * Solves a causal problem one piece of the first axis after another, with the step chosen as it goes. This finds a
 * start where Newton's method on the whole domain would not. It returns why it failed, if it did.
 */
export function* march(session: Session, others: readonly Mesh[], wanted: number): Work<Functions | string> {
  const { structure } = session;
  const { name, lower, length } = structure.spans[0];
  const place = (z: number) => `${name} = ${shown(lower + length * (z / length) ** structure.directions[0].power)}`;
  const stops = [...structure.directions[0].kinks, length].sort((a, b) => a - b);
  let done: Functions | undefined;
  let mesh: Mesh = { breaks: [0], sizes: [] };
  for (let step = length / 8, t = 0; t < length; ) {
    const stop = stops.find((kink) => kink > t) ?? length;
    const to = t + 1.2 * step >= stop ? stop : t + step;
    const piece = mesh.sizes.length;
    if (piece >= MAX_STEPS) return `${MAX_STEPS} pieces reach only to ${place(t)}`;
    if (step < (t === 0 ? 1e-60 ** (1 / structure.directions[0].power) * length : 1e-11 * t)) {
      return t === 0 ? NO_FIRST_STEP : `the solution cannot be continued beyond ${place(t)}`;
    }
    const longer = { breaks: [...mesh.breaks, to], sizes: [...mesh.sizes, others.length > 0 ? SIZE / 2 : SIZE] };
    const space = new Space(structure, [longer, ...others]);
    if (!isAffordable(space) && piece > 3) return `the steps that can be afforded reach only to ${place(t)}`;
    const system = new Collocation(session, space, piece);
    let found: Functions | undefined;
    for (const start of done ? [continued(done, space)] : startsIn(session, space)) {
      const root = yield* newton(session, system, start.coefficients, 8);
      if (typeof root === "string") continue;
      found = { space, coefficients: root.x };
      break;
    }
    const error = found ? profilesOf(found, 0, piece)[piece].envelope[longer.sizes[piece] - 2] : Infinity;
    // What the other axes leave unresolved would never die out along the first, however short the step.
    const tails = others.map((_, k) =>
      found ? Math.max(...profilesOf(found, k + 1).map(({ envelope }) => envelope[envelope.length - 2])) : 0,
    );
    const accuracy = Math.max(wanted, ...tails);
    const factor = 0.85 * (accuracy / error) ** (1 / longer.sizes[piece]);
    step =
      (to - t) *
      (error <= accuracy
        ? Math.min(Math.max(factor, 1), 4)
        : t === 0
          ? found
            ? 0.1
            : 0.01
          : Math.max(Math.min(factor, 0.7), 0.25));
    if (error <= accuracy) [done, mesh, t] = [found, longer, to];
  }
  return done as Functions;
}
