import type { Form, Minor } from "../model/control/minor.ts";
import type { Expr } from "../model/expression.ts";
import type { System } from "../model/system.ts";
import type { Verdict, Way } from "./verdict.ts";

/** Asks whether `failing(value)` is empty, for `minor` in this form. A point of it refutes, by the line `rule`. */
export function positiveMinor(minor: Minor, form: Form, failing: (value: Expr) => System, rule: string): Way {
  return function* (inquiry) {
    const reason = inquiry.context.stopped();
    const value = reason === undefined ? minor.in(form) : undefined;
    if (value === undefined)
      return { status: "unknown", reason: reason ?? "a determinant is too large to multiply out" };
    const verdict: Verdict = yield* inquiry[form === "expanded" ? "excludesExpanded" : "excludes"](
      failing(value),
      rule,
    );
    return verdict.status === "proved" ? { ...verdict, proof: [`test ${form}\n`, verdict.proof] } : verdict;
  };
}
