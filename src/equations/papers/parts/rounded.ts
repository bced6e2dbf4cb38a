import type { Arithmetic, Elementary } from "../../../../backends/arithmetic.ts";
import { derive } from "../../../../backends/derived.ts";
import { toDouble } from "../../../../backends/double.ts";
import * as D from "../../../../backends/dyadic.ts";
import { type PreciseInterval, precise } from "../../../../backends/precise.ts";

/** An arithmetic, and how far it is trusted. */
export interface Numbers<T> {
  readonly A: Elementary<T>;
  /** The bits wanted in a result. */
  readonly bits: number;
  /** The bits of the arithmetic. */
  readonly workingBits: number;
}

/** Stands for a value that is not defined, as NaN does among doubles. */
const UNDEFINED = D.INFINITY;
/** So many products take about a millisecond. */
const PRODUCTS_PER_CHECK = 4096;

/**
 * Floating point with `bits` bits: one end of each interval of `precise`, so nothing about a result is guaranteed.
 * It calls `check` now and then, which may end any long computation by throwing.
 */
export function rounded(bits: number, check: () => void = () => {}): Elementary<D.Dyadic> {
  const P = precise(bits);
  const point = (a: D.Dyadic): PreciseInterval => (D.isInfinite(a) ? P.empty : { lo: a, hi: a, defined: true });
  const end = (a: PreciseInterval): D.Dyadic => (P.isDefined(a) && P.isBounded(a) ? a.lo : UNDEFINED);
  const either = (a: D.Dyadic, b: D.Dyadic): boolean => D.isInfinite(a) || D.isInfinite(b);
  const approximate = (a: D.Dyadic): number => (D.isInfinite(a) ? Number.NaN : toDouble(a, "nearest"));
  const add = (a: D.Dyadic, b: D.Dyadic) => (either(a, b) ? UNDEFINED : D.add(a, b, bits, false));
  const gammas = new Map<string, D.Dyadic>();
  let products = 0;
  const general = derive<D.Dyadic>({
    name: `rounded(${bits})`,
    kind: "approximate",
    from: (x) => end(P.from(x)),
    pi: () => end(P.pi),
    pown: (a, n) => end(P.pown(point(a), n)),
    unary(name, a) {
      check();
      return end(P[name](point(a)));
    },
    binary: (name, a, b) => end(P[name](point(a), point(b))),
    compare(_, relation, a, b) {
      const sign = either(a, b) ? Number.NaN : D.compare(a, b);
      return relation === "Less" ? sign < 0 : relation === "Equal" ? sign === 0 : sign <= 0;
    },
    approximate,
    bounds: (a) => ({ lo: approximate(a), hi: approximate(a) }),
  });
  return {
    ...general,
    add,
    sub: (a, b) => add(a, D.neg(b)),
    neg: D.neg,
    abs: D.abs,
    mul(a, b) {
      if (++products % PRODUCTS_PER_CHECK === 0) check();
      return either(a, b) ? UNDEFINED : D.mul(a, b, bits, false);
    },
    div: (a, b) => (either(a, b) || b.sign === 0 ? UNDEFINED : D.div(a, b, bits, false)),
    gamma(a) {
      const key = `${a.sign} ${a.m} ${a.e} ${a.top}`;
      const value = gammas.get(key) ?? general.gamma(a);
      gammas.set(key, value);
      return value;
    },
  };
}

export const isZero = <T>(A: Arithmetic<T>, x: T): boolean => A.certainlyEqual(x, A.zero);

export const isFiniteIn = <T>(A: Arithmetic<T>, x: T): boolean => isZero(A, A.sub(x, x));

export const ratio = <T>(A: Arithmetic<T>, n: number, d: number): T => A.div(A.from(n), A.from(d));

export const twoTo = <T>(A: Arithmetic<T>, exponent: number): T => A.pown(A.from(2), Math.round(exponent));

export const largestOf = <T>(A: Arithmetic<T>, values: readonly T[]): T =>
  values.reduce((most, x) => A.max(most, A.abs(x)), A.zero);

export const listOf = <V>(length: number, entry: (k: number) => V): V[] => Array.from({ length }, (_, k) => entry(k));
