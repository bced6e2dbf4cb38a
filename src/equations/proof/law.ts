import type Fraction from "fraction.js";
import { interval as I } from "../../../backends/interval.ts";
import { Unprovable } from "./unprovable.ts";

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
   * (1 + c) B (1 + c B)^-1, for the average B by Beta(index, order), an order in (0, 1) or (1, 2), and a weight c > -1.
   * It alone may fail to be positive: see `normOf`.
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

/**
 * A bound on the total variation of a resolvent. It is positive, so of norm 1, by its Neumann series if c <= 0, and for
 * an order below 1 since the kernel of B is completely monotone in -log s. Otherwise B = H B', where H is Hardy's
 * average of index p and B' that by Beta(p + 1, order - 1). With G Hardy's of index g = p (1 + c), the resolvent is
 * B' G (1 + k G (B' - 1))^-1 for k = c / (1 + c), and a dilation by s moves the law of G by 2 (1 - s^g).
 */
export function normOf({ index, order, weight }: Law & { kind: "resolvent" }): number {
  if (order.compare(1) < 0 || weight.compare(0) <= 0) return 1;
  const ratio = (x: Fraction) => I.div(I.gamma(I.from(x.add(1))), I.gamma(I.from(x.add(order))));
  const moment = I.div(ratio(index.add(index.mul(weight.add(1)))), ratio(index));
  const rest = I.sub(I.one, I.mul(I.from(weight.mul(2).div(weight.add(1))), I.sub(I.one, moment)));
  if (!(rest.lo > 0)) throw new Unprovable("the singular term is too strong for orders this far apart");
  return I.div(I.one, rest).hi;
}
