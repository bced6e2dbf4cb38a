// What makes a new variable stand for an `ite`, a quotient, or another function that is not defined everywhere.
import { rational } from "../../../backends/rational.ts";
import { type Operation, PARTIAL_FUNCTIONS, type PartialFunction, type Term, type Terms } from "./terms.ts";

export function isPartial(op: Term["op"]): op is PartialFunction {
  return (PARTIAL_FUNCTIONS as readonly string[]).includes(op);
}

/** Where the arguments of `term` are in its function's domain, and the formula that then pins its value down. */
export function specificationOf(terms: Terms, term: Term): { inside: Term; pinned: Term } {
  const { and, atMost, equal, less, not } = terms;
  const [a, b] = term.args;
  const number = (n: number): Term => terms.number(rational.from(n));
  const of = (op: Operation, ...args: Term[]): Term => terms.apply(op, args);
  const between = (lo: Term, x: Term, hi: Term): Term => and(atMost(lo, x), atMost(x, hi));
  const quotient = (top: Term, bottom: Term) => ({
    inside: not(equal(bottom, number(0))),
    pinned: equal(of("mul", term, bottom), top),
  });
  const arc = (op: Operation, from: number, to: number) => {
    const [lo, hi] = [from, to].map((share) => of("mul", number(share), of("pi")));
    return { inside: between(number(-1), a, number(1)), pinned: and(between(lo, term, hi), equal(of(op, term), a)) };
  };
  switch (term.op as PartialFunction) {
    case "div":
      return quotient(a, b);
    case "tan":
      return quotient(of("sin", a), of("cos", a));
    case "sqrt":
      return { inside: atMost(number(0), a), pinned: and(atMost(number(0), term), equal(of("mul", term, term), a)) };
    case "log":
      return { inside: less(number(0), a), pinned: equal(of("exp", term), a) };
    case "asin":
      return arc("sin", -0.5, 0.5);
    case "acos":
      return arc("cos", 0, 1);
  }
}

/** The formulas that hold exactly when `term`, taken as a variable, has a value that SMT-LIB allows it. */
export function conditionsOn(terms: Terms, term: Term, earlier: readonly Term[]): Term[] {
  const { equal, not, or } = terms;
  const [a, b, c] = term.args;
  if (term.op === "ite") return [terms.choice(a, equal(term, b), equal(term, c))];
  const { inside, pinned } = specificationOf(terms, term);
  if (inside === terms.true) return [pinned];
  // Ackermann's reduction: outside the domain, equal first arguments give equal values.
  const agreements = earlier.map((other) =>
    or(inside, specificationOf(terms, other).inside, not(equal(other.args[0], a)), equal(other, term)),
  );
  return [or(not(inside), pinned), ...agreements];
}
