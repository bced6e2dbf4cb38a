import type { End } from "../model/ends.ts";
import { doubleNumeral, rationalNumeral } from "../model/numerals.ts";
import type { System } from "../model/system.ts";
import type { Context, Proof, Work } from "../model/work.ts";
import { ABYSS, Descent } from "./descent.ts";
import { findRay } from "./ray.ts";

export interface Minimum extends End {
  readonly status: "optimal" | "infeasible" | "unbounded" | "unknown";
  /** The proofs of `lower` and of `upper`, one after the other. */
  readonly proof?: readonly [lower: Proof, upper: Proof];
}

/** Encloses the least objective over the points of `system`, to the tolerance. */
export function* minimizeSystem(system: System, context: Context): Work<Minimum> {
  const descent = new Descent({ system, inclusive: false }, context, context.tolerance);
  const { incumbent, engine } = descent;
  let ray: ReturnType<typeof findRay>;
  let tried = Infinity;
  const fallsForever = (): boolean => {
    const isFar = incumbent.best?.witness.box.some(([lo, hi]) => lo > 1e9 || hi < -1e9);
    if (isFar && incumbent.upper < Math.min(0, 1e6 * tried)) {
      tried = incumbent.upper;
      ray = findRay(engine, incumbent);
    }
    return (
      ray !== undefined ||
      (incumbent.upper < ABYSS && descent.search.lower === -Infinity && descent.search.boxes > 5000)
    );
  };
  const reason = yield* descent.run(Infinity, fallsForever);
  if (!ray) incumbent.simplify();
  const { lower } = descent;
  const { best, upper, cutoff } = incumbent;
  const tree = descent.close();
  if (ray) {
    const { start, direction } = ray;
    const proof = [`ray ${direction.map(rationalNumeral).join(" ")}\n`, start.proof] as const;
    return {
      status: "unbounded",
      closed: true,
      lower: -Infinity,
      upper: -Infinity,
      witness: start.witness,
      ray: direction,
      proof,
    };
  }
  const proof =
    tree && ([[`cutoff ${cutoff < Infinity ? doubleNumeral(cutoff) : "inf"}\n`, tree], best?.proof ?? ""] as const);
  const status = reason !== undefined ? "unknown" : best ? "optimal" : "infeasible";
  return {
    status,
    closed: reason === undefined,
    lower,
    upper,
    witness: best?.witness,
    reason,
    proof: proof || undefined,
  };
}
