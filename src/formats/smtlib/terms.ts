// The terms of a script. Equal terms are one object, and arithmetic on numbers alone is done at once.
import type Fraction from "fraction.js";
import { exactResult } from "../../../backends/exact.ts";
import { rational } from "../../../backends/rational.ts";
import { LIMITS, limitError } from "../../model/limits.ts";
import { bulkOf } from "../numeral.ts";

export type Sort = "Real" | "Bool";

export const TOTAL_FUNCTIONS = ["exp", "sin", "cos", "atan", "sinh", "cosh", "tanh"] as const;
/** Outside its domain each of these is some function of its first argument, which a model may choose. */
export const PARTIAL_FUNCTIONS = ["div", "sqrt", "log", "tan", "asin", "acos"] as const;
export type PartialFunction = (typeof PARTIAL_FUNCTIONS)[number];

/** `pown` has a whole number above 0 as its second argument. `ite` is of sort Real. */
export type Operation =
  | ("add" | "sub" | "mul" | "neg" | "pown" | "pi" | "ite" | "<=" | "not" | "and" | "or")
  | (typeof TOTAL_FUNCTIONS)[number]
  | PartialFunction;

export interface Term {
  readonly id: number;
  readonly op: Operation | "number" | "constant" | "parameter";
  readonly sort: Sort;
  readonly args: readonly Term[];
  /** Of a number. */
  readonly value?: Fraction;
  /** Of a constant or a parameter. */
  readonly name?: string;
  /** Whether it holds a parameter of a definition. */
  readonly open: boolean;
}

/** Room for the product of two literals of the greatest length. */
const MAX_BITS = 70_000;
const FOLDED = new Set<Operation>(["add", "sub", "mul", "neg", "pown", "div"]);
const BOOLEAN = new Set<Operation>(["<=", "not", "and", "or"]);

/** Calls `visit` once on each term under `root` that is not `done`, on arguments first. `visit` must make it done. */
export function walk(root: Term, done: (term: Term) => boolean, visit: (term: Term) => void): void {
  const stack = done(root) ? [] : [{ term: root, next: 0 }];
  while (stack.length > 0) {
    const top = stack[stack.length - 1];
    const term = top.term.args[top.next++];
    if (!term) {
      stack.pop();
      visit(top.term);
    } else if (!done(term)) stack.push({ term, next: 0 });
  }
}

/** Where a table stood. */
export interface Mark {
  readonly count: number;
  readonly operations: number;
}

/** Errors past a limit have no position: the command adds it. */
export class Terms {
  private readonly known = new Map<string, Term>();
  private readonly keys: string[] = [];
  private operations = 0;
  private made = 0;
  readonly true: Term = { id: -1, op: "and", sort: "Bool", args: [], open: false };
  readonly false: Term = { id: -2, op: "or", sort: "Bool", args: [], open: false };

  mark(): Mark {
    return { count: this.keys.length, operations: this.operations };
  }

  /** Stops sharing and counting the terms made since `mark`. Any that is still held stays valid. */
  forget(mark: Mark): void {
    for (const key of this.keys.splice(mark.count)) this.known.delete(key);
    this.operations = mark.operations;
  }

  symbol(op: "constant" | "parameter", name: string, sort: Sort): Term {
    return { id: this.made++, op, sort, args: [], name, open: op === "parameter" };
  }

  number(value: Fraction): Term {
    const key = `${(value.s * value.n).toString(16)}/${value.d.toString(16)}`;
    const term = this.known.get(key);
    return term ?? this.enter(key, { id: this.made++, op: "number", sort: "Real", args: [], value, open: false });
  }

  apply(op: Operation, args: readonly Term[]): Term {
    const simpler = this.simplified(op, args);
    if (simpler) return simpler;
    let key = op as string;
    for (const { id } of args) key += ` ${id}`;
    const known = this.known.get(key);
    if (known) return known;
    const sort = BOOLEAN.has(op) ? "Bool" : "Real";
    return this.enter(key, { id: this.made++, op, sort, args, open: args.some(({ open }) => open) });
  }

  not = (a: Term): Term => this.apply("not", [a]);
  and = (...args: Term[]): Term => this.apply("and", args);
  or = (...args: Term[]): Term => this.apply("or", args);
  atMost = (a: Term, b: Term): Term => this.apply("<=", [a, b]);
  less = (a: Term, b: Term): Term => this.not(this.atMost(b, a));

  equal = (a: Term, b: Term): Term =>
    a.sort === "Real" ? this.and(this.atMost(a, b), this.atMost(b, a)) : this.choice(a, b, this.not(b));

  choice = (test: Term, a: Term, b: Term): Term =>
    a.sort === "Real" ? this.apply("ite", [test, a, b]) : this.and(this.or(this.not(test), a), this.or(test, b));

  private simplified(op: Operation, args: readonly Term[]): Term | undefined {
    const [a, b, c] = args;
    if (op === "and" || op === "or") {
      const [neutral, decisive] = op === "and" ? [this.true, this.false] : [this.false, this.true];
      if (args.includes(decisive)) return decisive;
      if (args.length <= 1) return a ?? neutral;
      const others = args.filter((arg) => arg !== neutral);
      return others.length < args.length ? this.apply(op, others) : undefined;
    }
    if (op === "not")
      return a.op === "not" ? a.args[0] : a === this.true ? this.false : a === this.false ? this.true : undefined;
    if (op === "ite") return a === this.true || b === c ? b : a === this.false ? c : undefined;
    if (op === "<=" && a === b) return this.true;
    if (op === "<=") return a.value && b.value && (a.value.lte(b.value) ? this.true : this.false);
    if (!FOLDED.has(op) || (op === "div" && !b.value?.n)) return undefined;
    if (args.every(({ value }) => value)) return this.folded(op, args.map(({ value }) => value) as Fraction[]);
    return op === "div" ? this.apply("mul", [a, this.folded(op, [rational.one, b.value as Fraction])]) : undefined;
  }

  private folded(op: Operation, [first, ...rest]: readonly Fraction[]): Term {
    let value: Fraction | undefined = first;
    for (const next of op === "neg" ? [first] : rest) value &&= exactResult(op, value, next, MAX_BITS);
    if (!value) throw limitError("digits");
    return this.number(value);
  }

  private enter(key: string, term: Term): Term {
    this.operations += Math.max(1, term.args.length - 1) + (term.value ? bulkOf(term.value) : 0);
    if (this.operations > LIMITS.operations) throw limitError("operations");
    this.known.set(key, term);
    this.keys.push(key);
    return term;
  }
}
