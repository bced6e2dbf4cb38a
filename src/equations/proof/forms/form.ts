import Fraction from "fraction.js";
import type { Expr, FunctionName } from "../../../model/expression.ts";
import type { Law } from "../law.ts";
import { Unprovable } from "../unprovable.ts";

/**
 * Exact expressions in X = x - a and, under an integral, S = s - a, where a is the left end of the interval.
 * A form is a sum of terms `coefficient X^x S^s` times factors. Every factor is a bounded function, so the exponents
 * show how a form behaves at the left end, and singular terms that cancel do so exactly.
 */
export interface Form {
  /** In the order of their keys. */
  readonly terms: readonly Term[];
  readonly scope: number;
}

export interface Term {
  readonly coefficient: Fraction;
  readonly x: Fraction;
  readonly s: Fraction;
  /** In the order of their ids, with repeats. */
  readonly factors: readonly Factor[];
  /** The same for terms that differ only in their coefficients. */
  readonly key: string;
}

/** The bits of a scope: it varies with X, with S, or with what the proof solves for. */
export const OUTER = 1;
export const INNER = 2;
export const UNKNOWN = 4;

/** An `operand` has no negative exponent. */
export type FactorShape =
  | { readonly kind: "pi" }
  /** One of the functions u, or of the numbers, that the proof solves for. */
  | { readonly kind: "source" | "parameter"; readonly index: number }
  /** A derivative of an unknown function, before it is written in terms of those. With `rho` it is a fractal one, and with `root` it is taken by X^root. */
  | {
      readonly kind: "jet";
      readonly index: number;
      readonly order: Fraction;
      readonly rho?: Fraction;
      readonly root?: Fraction;
    }
  | { readonly kind: "power"; readonly operand: Form; readonly exponent: Fraction }
  | { readonly kind: "call"; readonly operand: Form; readonly name: FunctionName }
  /** X to a positive power that is not a known rational number. */
  | { readonly kind: "irrational"; readonly operand: Form }
  | { readonly kind: "average"; readonly operand: Form; readonly law: Law }
  /** `varyingIntegral` of the operand. Only residuals have one. */
  | { readonly kind: "varying"; readonly operand: Form; readonly order: Form; readonly index: Fraction }
  /** The value at X = `point`. */
  | { readonly kind: "at"; readonly operand: Form; readonly point: Form }
  /** A function of X, taken at S. */
  | { readonly kind: "inner"; readonly factor: Factor }
  /** The averages by `laws` in S, taken at S = `point`, or at S = X without one. */
  | { readonly kind: "kernel"; readonly operand: Form; readonly laws: readonly Law[]; readonly point?: Form }
  /** (X^rho - S^rho)^exponent. It is not bounded and has no model: the integral around it absorbs it. */
  | { readonly kind: "gap"; readonly rho: Fraction; readonly exponent: Fraction }
  /** An integral of known functions between constant ends, as the problem writes it. */
  | { readonly kind: "data"; readonly expr: Expr };

/** Equal factors of one `Algebra` are one object. */
export type Factor = FactorShape & { readonly id: number; readonly scope: number };

export const NOUGHT: Fraction = new Fraction(0n);
export const UNITY: Fraction = new Fraction(1n);

const MAX_TERMS = 4000;
const MAX_NUMERAL = 1n << 4096n;

export const fractionKey = (x: Fraction): string => (x.d === 1n ? `${x.s * x.n}` : `${x.s * x.n}/${x.d}`);
export const signOf = (x: Fraction): number => (x.n === 0n ? 0 : Number(x.s));
export const isWhole = (x: Fraction): boolean => x.d === 1n;
const plus = (a: Fraction, b: Fraction): Fraction => (a.n === 0n ? b : b.n === 0n ? a : a.add(b));

export function term(coefficient: Fraction, x = NOUGHT, s = NOUGHT, factors: readonly Factor[] = []): Term {
  const sorted = factors.length > 1 ? factors.toSorted((a, b) => a.id - b.id) : factors;
  const key = `${fractionKey(x)} ${fractionKey(s)} ${sorted.map((factor) => factor.id).join()}`;
  return { coefficient, x, s, factors: sorted, key };
}

/** The sum of `terms`, with like ones collected. */
export function formOf(terms: readonly Term[]): Form {
  const collected = new Map<string, Term>();
  for (const next of terms) {
    const like = collected.get(next.key);
    collected.set(next.key, like ? { ...like, coefficient: like.coefficient.add(next.coefficient) } : next);
  }
  const kept = [...collected.values()].filter(({ coefficient }) => coefficient.n !== 0n);
  let scope = 0;
  for (const { coefficient, x, s, factors } of kept) {
    if (kept.length > MAX_TERMS || coefficient.n > MAX_NUMERAL || coefficient.d > MAX_NUMERAL || factors.length > 200) {
      throw new Unprovable("the equation is too large");
    }
    scope |= (x.n === 0n ? 0 : OUTER) | (s.n === 0n ? 0 : INNER);
    for (const factor of factors) scope |= factor.scope;
  }
  return { terms: kept.sort((a, b) => (a.key < b.key ? -1 : 1)), scope };
}

export const ZERO: Form = { terms: [], scope: 0 };
export const ONE: Form = { terms: [{ coefficient: UNITY, x: NOUGHT, s: NOUGHT, factors: [], key: "0 0 " }], scope: 0 };

/** `coefficient X^x S^s`. */
export const monomial = (coefficient: Fraction, x = NOUGHT, s = NOUGHT): Form => formOf([term(coefficient, x, s)]);
export const productOf = (factors: readonly Factor[]): Form => formOf([term(UNITY, NOUGHT, NOUGHT, factors)]);
export const sum = (...forms: readonly Form[]): Form => formOf(forms.flatMap((form) => form.terms));
export const difference = (a: Form, b: Form): Form => sum(a, scaled(b, UNITY.neg()));

export function scaled(form: Form, by: Fraction): Form {
  return formOf(form.terms.map((next) => ({ ...next, coefficient: next.coefficient.mul(by) })));
}

export function product(a: Form, b: Form): Form {
  if (a === ONE || b === ONE) return a === ONE ? b : a;
  if (a.terms.length * b.terms.length > 4 * MAX_TERMS) throw new Unprovable("the equation is too large");
  return formOf(
    a.terms.flatMap((p) =>
      b.terms.map((q) =>
        term(p.coefficient.mul(q.coefficient), plus(p.x, q.x), plus(p.s, q.s), [...p.factors, ...q.factors]),
      ),
    ),
  );
}

/** The form times X^x S^s. */
export function shifted(form: Form, x: Fraction, s = NOUGHT): Form {
  return x.n === 0n && s.n === 0n ? form : product(form, monomial(UNITY, x, s));
}

/** The least exponent of X, or of S. It is 0 for the form 0. */
export function orderOf(form: Form, of: "x" | "s" = "x"): Fraction {
  return form.terms.reduce(
    (least, next) => (next[of].compare(least) < 0 ? next[of] : least),
    form.terms[0]?.[of] ?? NOUGHT,
  );
}

/** The value of a form that is a rational number as it stands. */
export function rationalValue(form: Form): Fraction | undefined {
  if (form.terms.length === 0) return NOUGHT;
  return form.terms.length === 1 && form.terms[0].key === ONE.terms[0].key ? form.terms[0].coefficient : undefined;
}

/** A text that two forms of one `Algebra` share exactly when they are equal term by term. */
export function formKey(form: Form): string {
  return form.terms.map((next) => `${fractionKey(next.coefficient)} ${next.key}`).join(";");
}

/** The forms and factors that `factor` is made from. */
export function partsOf(factor: Factor): Form[] {
  if (factor.kind === "inner") return [productOf([factor.factor])];
  return "operand" in factor ? [factor.operand] : [];
}
