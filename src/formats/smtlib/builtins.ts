// The functions of the theories Core and Reals, and those that dReal and cvc5 add.
import { SureboundError } from "../../../backends/error.ts";
import { rational } from "../../../backends/rational.ts";
import { LIMITS, limitError } from "../../model/limits.ts";
import { type Operation, PARTIAL_FUNCTIONS, type Sort, type Term, type Terms, TOTAL_FUNCTIONS } from "./terms.ts";

export interface Builtin {
  readonly least: number;
  readonly most: number;
  /** The sort of argument k, given them all. */
  sortOf(k: number, args: readonly Term[]): Sort;
  make(terms: Terms, args: readonly Term[]): Term;
}

type Pairing = (terms: Terms, a: Term, b: Term) => Term;

const over = (sort: Sort | "alike", least: number, most: number, make: Builtin["make"]): Builtin => ({
  least,
  most,
  sortOf: (_, args) => (sort === "alike" ? args[0].sort : sort),
  make,
});
const unary = (op: Operation): Builtin => over("Real", 1, 1, (terms, args) => terms.apply(op, args));
const gathering = (sort: Sort, op: Operation, least: number): Builtin =>
  over(sort, least, Infinity, (terms, args) => (args.length === 1 ? args[0] : terms.apply(op, args)));
const fromLeft = (sort: Sort, pair: Pairing): Builtin =>
  over(sort, 2, Infinity, (terms, args) => args.reduce((a, b) => pair(terms, a, b)));
const chain = (sort: Sort | "alike", link: Pairing): Builtin =>
  over(sort, 2, Infinity, (terms, args) =>
    terms.apply(
      "and",
      args.slice(1).map((b, k) => link(terms, args[k], b)),
    ),
  );

function distinct(terms: Terms, args: readonly Term[]): Term {
  if (args.length * args.length > LIMITS.operations) throw limitError("operations");
  const pairs = args.flatMap((a, k) => args.slice(k + 1).map((b) => terms.not(terms.equal(a, b))));
  return terms.apply("and", pairs);
}

function power(terms: Terms, [base, { value }]: readonly Term[]): Term {
  if (value?.d !== 1n || value.n === 0n) {
    throw new SureboundError(
      "unsupported",
      "an exponent must be a whole number other than 0; use exp and log, or sqrt",
    );
  }
  if (value.n > LIMITS.power) throw limitError("power");
  const raised = terms.apply("pown", [base, terms.number(rational.abs(value))]);
  return value.s > 0n ? raised : terms.apply("div", [terms.number(rational.one), raised]);
}

function table(): Map<string, Builtin> {
  const functions = [...TOTAL_FUNCTIONS, ...PARTIAL_FUNCTIONS.filter((op) => op !== "div")];
  const pi = over("Real", 0, 0, (terms) => terms.apply("pi", []));
  return new Map(
    Object.entries<Builtin>({
      true: over("Bool", 0, 0, (terms) => terms.true),
      false: over("Bool", 0, 0, (terms) => terms.false),
      not: over("Bool", 1, 1, (terms, [a]) => terms.not(a)),
      and: gathering("Bool", "and", 0),
      or: gathering("Bool", "or", 0),
      xor: fromLeft("Bool", (terms, a, b) => terms.not(terms.equal(a, b))),
      "=>": over("Bool", 2, Infinity, (terms, args) =>
        terms.apply("or", [...args.slice(0, -1).map(terms.not), args[args.length - 1]]),
      ),
      "=": chain("alike", (terms, a, b) => terms.equal(a, b)),
      distinct: over("alike", 2, Infinity, distinct),
      ite: {
        ...over("alike", 3, 3, (terms, [test, a, b]) => terms.choice(test, a, b)),
        sortOf: (k, args) => (k === 0 ? "Bool" : args[1].sort),
      },
      "+": gathering("Real", "add", 1),
      "*": gathering("Real", "mul", 1),
      "-": over("Real", 1, Infinity, (terms, args) => terms.apply(args.length === 1 ? "neg" : "sub", args)),
      "/": fromLeft("Real", (terms, a, b) => terms.apply("div", [a, b])),
      "<=": chain("Real", (terms, a, b) => terms.atMost(a, b)),
      "<": chain("Real", (terms, a, b) => terms.less(a, b)),
      ">=": chain("Real", (terms, a, b) => terms.atMost(b, a)),
      ">": chain("Real", (terms, a, b) => terms.less(b, a)),
      ...Object.fromEntries(functions.map((op) => [op, unary(op)])),
      arcsin: unary("asin"),
      arccos: unary("acos"),
      arctan: unary("atan"),
      "^": over("Real", 2, 2, power),
      pow: over("Real", 2, 2, power),
      abs: over("Real", 1, 1, (terms, [a]) =>
        terms.choice(terms.atMost(terms.number(rational.zero), a), a, terms.apply("neg", [a])),
      ),
      min: fromLeft("Real", (terms, a, b) => terms.choice(terms.atMost(a, b), a, b)),
      max: fromLeft("Real", (terms, a, b) => terms.choice(terms.atMost(a, b), b, a)),
      to_real: over("Real", 1, 1, (_, [a]) => a),
      "real.pi": pi,
      π: pi,
    }),
  );
}

let known: Map<string, Builtin> | undefined;

export function builtins(): ReadonlyMap<string, Builtin> {
  known ??= table();
  return known;
}

/** Names that the standard keeps for itself. A declared name shadows any other built-in. */
export const RESERVED = /^(true|false|not|and|or|xor|=>|=|distinct|ite|[-+*/]|[<>]=?|let|forall|exists|match|as|[!_])$/;
/** Words of SMT-LIB that belong to quantifiers and to other theories. */
export const FOREIGN = /^(forall|exists|lambda|match|_|div|mod|to_int|is_int|select|store|(bv|fp|str\.|seq\.|re\.).*)$/;
