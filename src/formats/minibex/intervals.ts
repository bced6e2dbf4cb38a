import { type Expr, reachable } from "../../model/expression.ts";
import { type Draft, HOLDS, INFINITY, MINUS_INFINITY, type Term } from "../draft.ts";

export type Ends = readonly [lower: Term, upper: Term];

/** `[a, b]` as a value: one unknown number, or `a` itself if the ends are one expression. */
export function intervalValue(draft: Draft, [lower, upper]: Ends, at: number): Term {
  return lower === upper && lower >= 0 && draft.holds(lower) === 0 ? lower : draft.data(lower, upper, at);
}

/**
 * The exact ends of the interval that a constant denotes where Minibex wants a set: a domain, or the right of `in`.
 * As in interval arithmetic, each occurrence of an interval ranges by itself.
 */
export function endsOf(draft: Draft, term: Term, at: number, charge: (amount: number) => void): Ends {
  if (draft.holds(term) === 0) return [term, term];
  if (draft.holds(term) !== HOLDS.data) draft.fail("value", "expected a constant or an interval", at);
  const ends = new Map<Expr, Ends>();
  const parts = reachable(draft.nodes, [term]);
  charge(parts.length);
  const known = (expr: Expr): Ends => ends.get(expr) ?? [expr, expr];
  for (const expr of parts) if (draft.holds(expr) !== 0) ends.set(expr, endsOfNode(draft, expr, known, at));
  return known(term);
}

function endsOfNode(draft: Draft, expr: Expr, known: (operand: Expr) => Ends, at: number): Ends {
  const node = draft.nodes[expr];
  if (node.op === "var") {
    const { lower = MINUS_INFINITY, upper = INFINITY } = draft.variables[node.index];
    return [lower, upper];
  }
  if (node.op === "neg") return [draft.negate(known(node.a)[1], at), draft.negate(known(node.a)[0], at)];
  if (node.op === "add" || node.op === "sub") {
    const [[a, b], [c, d]] = [known(node.a), known(node.b)];
    if (node.op === "add") return [draft.combine("+", a, c, at), draft.combine("+", b, d, at)];
    return [draft.combine("-", a, d, at), draft.combine("-", b, c, at)];
  }
  if (node.op === "mul" || (node.op === "div" && draft.holds(node.b) === 0)) {
    // The operation is linear in each interval, so its extremes are at the corners.
    const operator = node.op === "mul" ? "*" : "/";
    const corners = new Set(known(node.a).flatMap((a) => known(node.b).map((b) => draft.combine(operator, a, b, at))));
    const extreme = (op: "min" | "max"): Term => [...corners].reduce((a, b) => draft.node({ op, a, b }, at));
    return [extreme("min"), extreme("max")];
  }
  return draft.fail("unsupported", "here an interval can only be added, multiplied, or divided by a number", at);
}
