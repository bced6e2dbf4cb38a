// The values of terms in a model. A value that is not known exactly is shown as an interval, never as a number.
import type Fraction from "fraction.js";
import { decimalDown, decimalUp } from "../../../backends/decimal.ts";
import { SureboundError } from "../../../backends/error.ts";
import { exactResult } from "../../../backends/exact.ts";
import { type PreciseInterval, precise } from "../../../backends/precise.ts";
import { rational } from "../../../backends/rational.ts";
import { MAX_EXACT_BITS } from "../../model/evaluate.ts";
import type { Details } from "../../model/result.ts";
import { decimalPlaces } from "../numeral.ts";
import { isPartial, specificationOf } from "./partial.ts";
import { type PartialFunction, type Term, type Terms, type TOTAL_FUNCTIONS, walk } from "./terms.ts";

interface Real {
  readonly range: PreciseInterval;
  readonly exact?: Fraction;
}

/** Undefined where the enclosures of an inexact model do not tell. */
type Value = Real | boolean | undefined;
type Arithmetical = "add" | "sub" | "mul" | "neg" | "pown" | (typeof TOTAL_FUNCTIONS)[number] | PartialFunction;

const BITS = 128;

const exactly = (exact: Fraction): Real => ({ exact, range: precise(BITS).from(exact) });

function operate(op: Arithmetical, a: Real, b = a): Real {
  const A = precise(BITS);
  const exact = a.exact && b.exact && exactResult(op, a.exact, b.exact, MAX_EXACT_BITS);
  if (exact) return exactly(exact);
  return { range: op === "pown" ? A.pown(a.range, Number(b.exact?.n)) : A[op](a.range, b.range) };
}

function atMost(a: Real, b: Real): boolean | undefined {
  const A = precise(BITS);
  if (a.exact && b.exact) return a.exact.lte(b.exact);
  return A.certainlyLessOrEqual(a.range, b.range) || (A.certainlyLess(b.range, a.range) ? false : undefined);
}

const signed = (x: Fraction, text: string): string => (x.s * x.n < 0n ? `(- ${text})` : text);

/** An end of an interval, rounded outwards to a decimal. */
function endText(end: number, round: (x: number) => string): string {
  if (!Number.isFinite(end)) return end > 0 ? "oo" : "(- oo)";
  const x = rational.from(round(end));
  const places = Math.max(1, decimalPlaces(x) ?? 1);
  const digits = `${(x.n * 10n ** BigInt(places)) / x.d}`.padStart(places + 1, "0");
  return signed(x, `${digits.slice(0, -places)}.${digits.slice(-places)}`);
}

export class Model {
  private readonly values = new Map<Term, Value>();
  /** Uses of partial functions outside their domains, or possibly so, whose values are chosen. */
  private chosen: Term[] | undefined;

  constructor(
    private readonly terms: Terms,
    private readonly names: ReadonlyMap<Term, string>,
    { point = {}, exactPoint }: Details,
  ) {
    const A = precise(BITS);
    for (const [term, name] of names) {
      const [lo, hi] = point[name];
      const from = lo > -Infinity ? A.atLeast(A.from(lo)) : A.whole;
      const range = A.intersect(from, hi < Infinity ? A.atMost(A.from(hi)) : A.whole);
      const exact = exactPoint?.[name] ?? (lo === hi ? rational.from(lo) : undefined);
      const real = exact ? exactly(exact) : { range };
      this.values.set(term, term.sort === "Bool" ? lo === 1 : real);
    }
  }

  /** The value of `term` as SMT-LIB writes it, or as `(interval LO HI)`. */
  text(term: Term): string {
    const value = this.valueOf(term);
    if (value === undefined) {
      throw new SureboundError("value", "the model is known only as intervals, which do not decide this term");
    }
    if (typeof value === "boolean") return `${value}`;
    const { exact, range } = value;
    if (exact) return signed(exact, exact.d === 1n ? `${exact.n}.0` : `(/ ${exact.n}.0 ${exact.d}.0)`);
    const { lo, hi } = precise(BITS).bounds(range);
    return `(interval ${endText(lo, decimalDown)} ${endText(hi, decimalUp)})`;
  }

  /** Takes formulas as true that the model is proved to satisfy, which its intervals may be too wide to show. */
  satisfies(formulas: readonly Term[]): void {
    const conjuncts = new Set(formulas);
    for (const formula of conjuncts) {
      this.values.set(formula, true);
      if (formula.op === "and") for (const part of formula.args) conjuncts.add(part);
    }
  }

  private valueOf(root: Term): Value {
    const { values } = this;
    walk(
      root,
      (term) => values.has(term),
      (term) => values.set(term, this.compute(term)),
    );
    return values.get(root);
  }

  private compute(term: Term): Value {
    const { op } = term;
    const args = term.args.map((arg) => this.values.get(arg));
    if (op === "number") return exactly(term.value as Fraction);
    // It was declared after the `check-sat`.
    if (op === "constant" || op === "parameter") return term.sort === "Real" && exactly(rational.zero);
    if (op === "pi") return { range: precise(BITS).pi };
    if (op === "ite") return args[0] === undefined ? undefined : args[args[0] ? 1 : 2];
    if (op === "and" || op === "or") {
      return args.includes(op === "or") ? op === "or" : args.includes(undefined) ? undefined : op === "and";
    }
    if (args.includes(undefined)) return undefined;
    if (op === "not") return !args[0];
    const reals = args as Real[];
    if (op === "<=") return atMost(reals[0], reals[1]);
    const inside = !isPartial(op) || this.isInside(term);
    if (!inside) return inside === undefined ? undefined : this.outside(term);
    return reals.length === 1 ? operate(op, reals[0]) : reals.reduce((a, b) => operate(op, a, b));
  }

  private isInside(term: Term): boolean | undefined {
    return this.valueOf(specificationOf(this.terms, term).inside) as boolean | undefined;
  }

  /** Outside its domain a function takes the value that the model chose for that argument, and is 0 elsewhere. */
  private outside(term: Term): Value {
    this.chosen ??= [...this.names.keys()].filter((other) => isPartial(other.op) && this.isInside(other) !== true);
    let value: Value = exactly(rational.zero);
    for (const other of this.chosen) {
      const same = other.op === term.op && this.valueOf(this.terms.equal(other.args[0], term.args[0]));
      if (same && this.isInside(other) === false) return this.values.get(other);
      if (same !== false) value = undefined;
    }
    return value;
  }
}
