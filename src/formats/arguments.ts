import { SureboundError } from "../../backends/error.ts";
import type { Goal, Problem } from "../model/problem.ts";
import { Condition, Expression, type Operand } from "./builder.ts";
import { Lowering } from "./lowering.ts";
import { ConstraintNames, readLabel } from "./sb/constraints.ts";
import { quote } from "./suggest.ts";

/**
 * The closed interval of each variable, as `[lo, hi]` or `{lo, hi}`. An end may be infinite. A `number` is exactly
 * the double that it is, and a string is an exact literal or a constant expression, such as `"0.1"` or `"2*pi"`.
 */
export type Domains = Readonly<Record<string, readonly Operand[] | { readonly lo: Operand; readonly hi: Operand }>>;

/** One constraint, a list, or an object that names each. In a list the names are `c1`, `c2`, ... */
export type Constraints =
  string | Condition | readonly (string | Condition)[] | Readonly<Record<string, string | Condition>>;

export interface ProblemOptions {
  /** Only points at which these are defined and true are feasible. */
  readonly subjectTo?: Constraints;
  /** The variables that take whole values only. */
  readonly integers?: readonly string[];
  /** A starting point. It changes the time taken, never the answer. */
  readonly guess?: Readonly<Record<string, Operand>>;
}

/** The problem that a library call states. For `solve` the subject is the constraints. */
export function problemFrom(
  kind: "minimize" | "maximize" | "range" | "prove" | "solve",
  subject: string | Expression | Constraints,
  domains: Domains,
  options: ProblemOptions = {},
): Problem {
  const lowering = new Lowering();
  const { draft } = lowering;
  const names = new ConstraintNames(draft);
  if (typeof options !== "object" || options === null)
    throw new SureboundError("usage", "the options must be an object");
  declareVariables(lowering, domains, options);
  let goal: Goal = { kind: "solve" };
  if (kind === "solve") addConstraints(lowering, names, "constraints", subject as Constraints);
  else if (kind === "prove") {
    const claim = lowering.within("the claim", () => draft.claim(lowering.comparisons(subject as Condition), 0));
    goal = { kind, claim };
  } else {
    const objective = lowering.within("the objective", () => {
      if (typeof subject === "function")
        throw new SureboundError(
          "usage",
          "a JavaScript function cannot be bounded; pass a string or build it with expr",
        );
      if (typeof subject !== "string" && !(subject instanceof Expression)) {
        throw new SureboundError("usage", "expected a string, or an expression built with expr");
      }
      const expr = draft.finite(lowering.term(subject), 0);
      draft.refuseCalculus(expr, 0);
      return expr;
    });
    goal = { kind, objective };
  }
  addConstraints(lowering, names, "subjectTo", options.subjectTo ?? []);
  if (kind === "solve" && draft.constraints.length === 0) throw new SureboundError("goal", "solve needs a constraint");
  return draft.finish(goal);
}

/** The members of a plain object. A Map or an array would look empty, so they are refused. */
export function entriesOf<T>(record: Readonly<Record<string, T>>, argument: string, example: string): [string, T][] {
  if (typeof record === "object" && record !== null && !(Symbol.iterator in record)) return Object.entries(record);
  throw new SureboundError("usage", `${argument} must be a plain object, such as ${example}`);
}

/** Declares the variables of `domains` in the draft of `lowering`. */
export function declareVariables(
  lowering: Lowering,
  domains: Domains,
  { integers = [], guess = {} }: ProblemOptions,
): void {
  const { draft, scope } = lowering;
  for (const [name, domain] of entriesOf(domains, "the domains", "{ x: [0, 1] }")) {
    lowering.within(`the domain of ${quote(name)}`, () => {
      const ends = typeof domain === "object" && domain !== null && "lo" in domain ? [domain.lo, domain.hi] : domain;
      if (!Array.isArray(ends) || ends.length !== 2) throw new SureboundError("usage", "expected a pair [lo, hi]");
      if (name === "") throw new SureboundError("name", "a variable needs a name");
      const bounds = draft.ends(lowering.term(ends[0]), lowering.term(ends[1]), 0);
      const index = draft.variables.length;
      scope.define(name, { kind: "variable", term: draft.declare({ name, kind: "real", ...bounds }, 0), index }, 0);
    });
  }
  lowering.within("integers", () => {
    if (!Array.isArray(integers)) throw new SureboundError("usage", "expected an array of names");
    for (const name of integers) draft.amend(lowering.variable(name), { kind: "integer" });
  });
  for (const [name, value] of entriesOf(guess, "the guess", "{ x: 0.5 }")) {
    lowering.within(`the guess for ${quote(name)}`, () =>
      draft.guess(lowering.variable(name), lowering.term(value), 0),
    );
  }
}

/** Adds the constraints that were given as `argument` to the draft of `lowering`. */
export function addConstraints(lowering: Lowering, names: ConstraintNames, argument: string, given: Constraints): void {
  const add = (place: string, condition: string | Condition, key?: string): void =>
    lowering.within(place, () => {
      const [label, comparisons] =
        typeof condition === "string" && key === undefined
          ? lowering.read(condition, (reader) => [readLabel(reader.scanner), reader.comparisons()] as const)
          : [key, lowering.comparisons(condition)];
      lowering.draft.constrain(names.next(label, 0), comparisons, 0);
    });
  if (Array.isArray(given)) for (const [k, condition] of given.entries()) add(`${argument}[${k}]`, condition);
  else if (typeof given !== "object" || given instanceof Condition || given instanceof Expression)
    add(argument, given as Condition);
  else {
    const named = entriesOf(
      given as Record<string, string | Condition>,
      argument,
      `{ budget: "x + y <= 1" }, or an array`,
    );
    for (const [key, condition] of named) add(`the constraint ${quote(key)}`, condition, key);
  }
}
