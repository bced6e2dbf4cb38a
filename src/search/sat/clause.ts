// Clauses with their reasons, and the certificate that a refutation makes of them.
import type Fraction from "fraction.js";
import { type Literal, literalText } from "../../model/formula.ts";
import { rationalNumeral } from "../../model/numerals.ts";
import type { Proof } from "../../model/work.ts";

export interface Clause {
  /** In any order. The search watches the first two. */
  readonly literals: Literal[];
  /** Of a derived clause: those that unit propagation uses, in order. Kept only for a certificate. */
  readonly premises?: readonly Clause[];
  /** Of a fact of arithmetic: its certificate lines. */
  readonly proof?: () => Proof;
  /** It excludes a case that is not decided, or rests on a clause that does. */
  readonly assumed?: boolean;
  /** Of a learnt clause: how many decision levels it spanned. */
  readonly glue?: number;
}

/** The clause that excludes literals whose inequalities, with these weights, add up to a contradiction. */
export function sumClause(literals: readonly Literal[], weight: (k: number) => Fraction): Clause {
  const words = (): string[] => literals.map((literal, k) => `${literalText(literal)} ${rationalNumeral(weight(k))}`);
  return { literals: literals.map((literal) => literal ^ 1), proof: () => `sum ${words().join(" ")}\n` };
}

/** The lines that derive `empty` from the formula's own clauses, with nothing that it does not rest on. */
export function* refutationProof(given: readonly Clause[], empty: Clause): Generator<Proof> {
  const numbers = new Map(given.map((clause, k) => [clause, k]));
  const stack = [{ clause: empty, next: 0 }];
  while (stack.length > 0) {
    const top = stack[stack.length - 1];
    const { literals, premises = [], proof } = top.clause;
    if (top.next < premises.length) {
      const clause = premises[top.next++];
      if (!numbers.has(clause)) stack.push({ clause, next: 0 });
      continue;
    }
    stack.pop();
    numbers.set(top.clause, numbers.size);
    yield proof?.() ??
      `${["clause", ...literals.map(literalText), "by", ...premises.map((clause) => numbers.get(clause))].join(" ")}\n`;
  }
}
