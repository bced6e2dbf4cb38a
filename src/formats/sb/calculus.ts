import type { Expr } from "../../model/expression.ts";
import { LIMITS, limitError } from "../../model/limits.ts";
import type { Draft, Term } from "../draft.ts";
import { List } from "../infix.ts";
import type { Scanner } from "../scanner.ts";
import { quote } from "../suggest.ts";
import type { ExpressionReader } from "./expression.ts";
import { describe } from "./scope.ts";

export const CALCULUS_FORMS: readonly string[] = [
  "diff",
  "integral",
  "caputo",
  "fractional_integral",
  "fractal_fractional",
];

/** After the name of an unknown function: its primes and its opening bracket. */
export function openUnknown(reader: ExpressionReader, unknown: number, at: number): List<Term> {
  const { scanner, draft } = reader;
  const { name, variables } = draft.unknowns[unknown];
  let primes = 0;
  for (; scanner.kind === "sign" && scanner.text[0] === "'"; scanner.advance()) primes += scanner.text.length;
  if (primes > LIMITS.derivativeOrder) throw limitError("derivativeOrder", draft.locate(at));
  const opening = scanner.start;
  const several = primes > 0 && variables.length > 1;
  if (several || !scanner.accept("(")) {
    const names = variables.map((index) => draft.variables[index].name);
    const call = `${name}${several ? "" : "'".repeat(primes)}(${names.join(", ")})`;
    const cause = several ? "has several variables, so a prime is ambiguous" : "is a function and needs its arguments";
    draft.fail("syntax", `${quote(name)} ${cause}: write ${quote(several ? `diff(${call}, ${names[0]})` : call)}`, at);
  }
  return new List(")", opening, (list) => {
    const args = reader.items(list, `${quote(name)} takes`, variables.length);
    return draft.node({ op: "apply", unknown, orders: args.map(() => primes), args }, at);
  });
}

/** After the opening bracket of one of `CALCULUS_FORMS`. */
export function openCalculus(reader: ExpressionReader, form: string, at: number, opening: number): List<Term> {
  const { draft } = reader;
  if (form === "integral") return openIntegral(reader, at, opening);
  return new List(")", opening, (list) => {
    if (form === "diff") return derivative(draft, reader.items(list, "diff takes", 2, 3), at);
    const [a, by, order, rho] = reader.items(list, `${form} takes`, form === "fractal_fractional" ? 4 : 3);
    const node = draft.nodes[draft.finite(by, at)];
    if (node.op !== "var" || draft.variables[node.index].kind === "data") {
      return draft.fail("value", `the second argument of ${form} must be a declared variable`, at);
    }
    const variable = node.index;
    if (form === "fractal_fractional") return draft.node({ op: form, a, variable, order, rho }, at);
    return draft.node({ op: form as "caputo" | "fractional_integral", a, variable, order }, at);
  });
}

function derivative(draft: Draft, [a, b, order]: readonly Term[], at: number): Expr {
  const by = draft.nodes[draft.finite(b, at)];
  if (by.op === "var" ? draft.variables[by.index].kind === "data" : by.op !== "symbol") {
    draft.fail("value", "the second argument of diff must be a variable", at);
  }
  const n = order === undefined ? 1n : draft.wholeValue(order, at);
  if (n === undefined || n < 0n) {
    const mend = "nest diff for a mixed derivative, and use caputo for a fractional one";
    return draft.fail("value", `the order of diff must be a whole number that is not negative; ${mend}`, at);
  }
  if (n > LIMITS.derivativeOrder) throw limitError("derivativeOrder", draft.locate(at));
  return n === 0n ? a : draft.node({ op: "diff", a, b, n: Number(n) }, at);
}

/** The name that the list being read has as its second item, read ahead. */
export function peekBoundName(scanner: Scanner): { readonly name: string; readonly at: number } | undefined {
  return scanner.peek(() => {
    scanner.skipItem();
    if (!scanner.accept(",") || scanner.kind !== "name") return undefined;
    const found = { name: scanner.text, at: scanner.start };
    scanner.advance();
    return scanner.is(",") || scanner.is(")") ? found : undefined;
  });
}

function openIntegral(reader: ExpressionReader, at: number, opening: number): List<Term> {
  const { scanner, draft, scope } = reader;
  if (++reader.integrals > LIMITS.nestedIntegrals) throw limitError("nestedIntegrals", draft.locate(at));
  const bound = peekBoundName(scanner);
  if (bound === undefined) {
    return draft.fail("syntax", "an integral reads integral(E, s, a, b), where s names its variable", at);
  }
  const taken = scope.get(bound.name);
  if (taken !== undefined) {
    const cause = `${quote(bound.name)} is already ${describe(taken)}`;
    draft.fail("name", `${cause}: give the integral a variable of its own, with a name that is not declared`, bound.at);
  }
  const symbol = scope.bind(bound.name, bound.at).index;
  const close = (list: List<Term>): Expr => {
    const [a, , from, to] = reader.items(list, "integral takes", 4);
    if (from < 0 || to < 0) draft.fail("unsupported", "the ends of an integral must be finite", at);
    reader.integrals--;
    return draft.node({ op: "integral", a, symbol, from, to }, at);
  };
  return new List(")", opening, close, (list) => {
    if (list.items.length === 2) scope.release(bound.name);
  });
}
