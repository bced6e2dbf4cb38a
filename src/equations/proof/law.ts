import type Fraction from "fraction.js";

/**
 * A probability distribution of a number s in [0, 1]. It defines the average of f(s X) as a function of X, an operator
 * that is positive, has norm 1 and keeps the value at 0. Every integral and every inverse of a singular differential
 * operator that the proofs meet is such an average times a power of X.
 */
export type Law =
  /** The density `index` s^(index - 1). */
  | { readonly kind: "hardy"; readonly index: Fraction }
  /** s^rho follows Beta(index, order), for an order in (0, 1). */
  | { readonly kind: "beta"; readonly index: Fraction; readonly order: Fraction; readonly rho: Fraction }
  /**
   * (1 + c) B (1 + c B)^-1, for the average B by Beta(index, order) and a weight c > -1. It is positive: by its
   * Neumann series if c <= 0, and otherwise since the kernel of B is completely monotone in -log s.
   */
  | { readonly kind: "resolvent"; readonly index: Fraction; readonly order: Fraction; readonly weight: Fraction }
  /** s is `ratio`. */
  | { readonly kind: "dilation"; readonly ratio: Fraction };

/** A text that two laws share exactly when they are written alike. */
export function lawKey(law: Law): string {
  return Object.values(law)
    .map((value) => (typeof value === "string" ? value : `${value.s * value.n}/${value.d}`))
    .join();
}

/**
 * Laws whose averages, one after another, make that in which s^rho follows Beta(index, order), for any positive order.
 * A variable of Beta(p, a) is the product of one of Beta(p, 1) and one of Beta(p + 1, a - 1).
 */
export function betaLaws(index: Fraction, order: Fraction, rho: Fraction): Law[] {
  if (order.compare(1) < 0) return order.n === 0n ? [] : [{ kind: "beta", index, order, rho }];
  return [{ kind: "hardy", index: index.mul(rho) }, ...betaLaws(index.add(1), order.sub(1), rho)];
}
