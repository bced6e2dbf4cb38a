import { SureboundError } from "../../backends/error.ts";
import { precise } from "../../backends/precise.ts";
import { DEFAULT_BITS, readPoint } from "../check/domain.ts";
import { checkWitness } from "../check/witness.ts";
import type { End } from "../model/ends.ts";
import { doubleNumeral, rationalNumeral } from "../model/numerals.ts";
import type { System } from "../model/system.ts";
import { type Context, type Proof, viewing, type Work } from "../model/work.ts";
import { ABYSS, Descent } from "./descent.ts";
import { foundOf } from "./existence.ts";
import { findRay } from "./ray.ts";
import type { Transcript } from "./resume.ts";

export interface Minimum extends End {
  readonly status: "optimal" | "infeasible" | "unbounded" | "unknown";
  /** The proofs of `lower` and of `upper`, one after the other. */
  readonly proof?: readonly [lower: Proof, upper: Proof];
}

/** Goes on from one end of a partial certificate. */
function* resume(descent: Descent, reader: Transcript, tolerance: number): Work<void> {
  const { incumbent, engine } = descent;
  const { system } = engine.question;
  const A = precise(DEFAULT_BITS);
  const line = reader.next("cutoff");
  const cutoff = line.takes("inf") ? Infinity : A.bounds(readPoint(A, line)).lo;
  incumbent.cutoff = cutoff;
  yield* descent.resume(reader);
  if (reader.peek() === "point" || reader.peek() === "exists") {
    incumbent.offer(foundOf(...reader.recording(() => checkWitness(system, reader))));
  }
  // A tree that was cut off further below the best point than this tolerance allows cannot be finished to it.
  const { upper } = incumbent;
  if (cutoff === Infinity || upper - cutoff <= tolerance * Math.max(1, Math.abs(upper))) return;
  throw new SureboundError("usage", "the certificate to resume was made with a larger tolerance; give that one again");
}

/** A ray is found again at once, so nothing of it is kept. */
function skipRay(reader: Transcript): void {
  reader.next("ray").skip();
  reader.next("point").skip();
}

/** Encloses the least objective over the points of `system`, to the tolerance. */
export function* minimizeSystem(system: System, context: Context, earlier?: Transcript): Work<Minimum> {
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
  const resumed = earlier?.peek() === "cutoff";
  if (earlier && resumed) yield* resume(descent, earlier, context.tolerance);
  else if (earlier) skipRay(earlier);
  const proofs = (): [Proof, Proof] => [
    [`cutoff ${incumbent.cutoff < Infinity ? doubleNumeral(incumbent.cutoff) : "inf"}\n`, descent.proof()],
    incumbent.best?.proof ?? "",
  ];
  const reason = yield* viewing(descent.run({ interrupts: fallsForever, resumed }), (pause) => ({
    ...pause,
    partial: proofs,
  }));
  if (!ray) incumbent.simplify();
  const { lower } = descent;
  const { best, upper } = incumbent;
  descent.close();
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
  const proof = context.certify ? proofs() : undefined;
  const status = reason !== undefined ? "unknown" : best ? "optimal" : "infeasible";
  return {
    status,
    closed: reason === undefined,
    lower,
    upper,
    witness: best?.witness,
    reason,
    proof,
  };
}
