import type { Witness } from "../model/ends.ts";
import { emptiness } from "../model/questions.ts";
import type { System } from "../model/system.ts";
import { type Context, type Proof, viewing, type Work } from "../model/work.ts";
import { Descent } from "./descent.ts";
import type { Transcript } from "./resume.ts";

/** With `unknown` the proof is partial: some of its leaves are open. */
export type Decision = { readonly proof?: Proof } & (
  | { readonly status: "empty" }
  | { readonly status: "point"; readonly witness: Witness }
  | { readonly status: "unknown"; readonly reason: string }
);

/** Whether `system` has a point. Its last condition, if that is an inequality, is the one that is minimised. */
export function* decide(
  system: System,
  context: Context,
  { maxBoxes, earlier }: { maxBoxes?: number; earlier?: Transcript } = {},
): Work<Decision> {
  const descent = new Descent(emptiness(system), context, undefined);
  if (earlier) yield* descent.resume(earlier);
  const partial = (): Proof => descent.proof();
  const reason = yield* viewing(descent.run({ maxBoxes, resumed: !!earlier }), (pause) => ({ ...pause, partial }));
  descent.incumbent.simplify();
  const { best } = descent.incumbent;
  const proof = descent.close();
  if (best) return { status: "point", witness: best.witness, proof: best.proof };
  return reason === undefined ? { status: "empty", proof } : { status: "unknown", reason, proof };
}
