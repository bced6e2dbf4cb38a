import type { Form, Minor } from "../model/control/minor.ts";
import type { Expr } from "../model/expression.ts";
import type { System } from "../model/system.ts";
import type { Work } from "../model/work.ts";
import type { Inquiry, Verdict } from "./verdict.ts";

/** The boxes for each form in turn, until one settles it. Neither form is always the better. */
const ROUNDS = [2000, 30_000, Infinity];

/** Whether `failing(value)` is empty for the value of `minor`. A point of it refutes, by the line `rule(form)`. */
export function* positiveMinor(
  minor: Minor,
  forms: readonly Form[],
  inquiry: Inquiry,
  failing: (value: Expr) => System,
  rule: (form: Form) => string,
): Work<Verdict & { value?: Expr }> {
  const { counts, stopped } = inquiry.context;
  const hopeful = new Set(forms);
  let doubt: Verdict = { status: "unknown", reason: "a determinant is too large to multiply out" };
  for (const boxes of ROUNDS) {
    const limited = inquiry.within(boxes);
    for (const form of hopeful) {
      const reason = stopped();
      if (reason !== undefined) return { status: "unknown", reason };
      const value = minor.in(form);
      if (value === undefined) continue;
      const before = counts.boxes ?? 0;
      const verdict = yield* limited.excludes(failing(value), rule(form));
      if (verdict.status === "proved") return { ...verdict, proof: [`test ${form}\n`, verdict.proof] };
      if (verdict.status === "refuted") return { ...verdict, value };
      doubt = verdict;
      if (counts.boxes - before < limited.maxBoxes) hopeful.delete(form);
    }
    if (boxes >= inquiry.maxBoxes) break;
  }
  return doubt;
}
