import Fraction from "fraction.js";
import type { Algebra } from "./forms/algebra.ts";
import { variation } from "./forms/calculus.ts";
import { type Form, isWhole, NOUGHT, orderOf, shifted } from "./forms/form.ts";
import { limit } from "./forms/points.ts";
import { attempt, Unprovable } from "./unprovable.ts";

/**
 * The terms of an equation that are as strong at the left end as the highest derivative of an unknown. They only
 * choose how the unknown is written. Floats may decide that: a wrong choice loses the proof, and no claim rests on it.
 */
export type Principal =
  /** Euler's operator, which takes X^r to 0 for each root r. */
  | { readonly kind: "whole"; readonly order: Fraction; readonly roots: readonly Fraction[] }
  /** The fractal-fractional derivative. */
  | { readonly kind: "fractal"; readonly order: Fraction; readonly rho: Fraction }
  /** D^order, with `weight` X^(lower.order - order) D^(lower.order) beside it in the Lane-Emden kind. */
  | { readonly kind: "fractional"; readonly order: Fraction; readonly lower?: { order: Fraction; weight: number } };

/** The first convergent of the continued fraction of `x` that is within `accuracy` of it. */
export function nearbyFraction(x: number, accuracy: number): Fraction {
  if (!(Math.abs(x) < 1e6)) throw new Unprovable("a coefficient at the left end is too large");
  let [n, d, previousN, previousD] = [Math.floor(x), 1, 1, 0];
  for (let rest = x - n; Math.abs(x - n / d) > accuracy; ) {
    const whole = Math.floor(1 / rest);
    rest = 1 / rest - whole;
    [n, d, previousN, previousD] = [whole * n + previousN, whole * d + previousD, n, d];
  }
  return new Fraction(BigInt(n), BigInt(d));
}

/** The roots of the sum of `weights[k]` r (r - 1) ... (r - k + 1), whose last weight is 1, if they are all real. */
function indicialRoots(weights: readonly number[]): Fraction[] {
  const lowest = weights.findIndex((weight) => weight !== 0);
  const roots = Array.from({ length: lowest }, (_, k) => new Fraction(k));
  // Coefficients from the highest power down.
  let polynomial = [1];
  for (let k = weights.length - 2; k >= lowest; k--) {
    polynomial = [...polynomial, weights[k]].map((value, i, all) => value - (i > 0 ? k * all[i - 1] : 0));
  }
  const divided = (r: number): number[] => {
    let value = 0;
    return polynomial.map((coefficient) => {
      value = value * r + coefficient;
      return value;
    });
  };
  while (polynomial.length > 1) {
    // From the right of all roots, Newton's method falls to the largest one.
    let root = 1 + Math.max(...polynomial.map(Math.abs));
    for (let round = 0; round < 300; round++) {
      const quotient = divided(root);
      const step = quotient[quotient.length - 1] / quotient.slice(0, -1).reduce((sum, next) => sum * root + next);
      if (!(step > 1e-15 * Math.abs(root))) break;
      root -= step;
    }
    const isRoot = (r: Fraction, within: number): boolean => Math.abs(divided(r.valueOf()).at(-1) ?? 0) < within;
    const candidates = [1e-3, 1e-5, 1e-7, 1e-10].map((accuracy) => nearbyFraction(root, accuracy));
    const found = candidates.find((r) => isRoot(r, 1e-11)) ?? candidates[3];
    if (!isRoot(found, 1e-4)) throw new Unprovable("the solutions oscillate without end near the singular point");
    roots.push(found);
    polynomial = divided(found.valueOf()).slice(0, -1);
  }
  return roots;
}

/**
 * The principal part of unknown `index`, whose highest derivative has the given `order`, in `equations` that are
 * written in jets. `estimate` gives a float near a constant form.
 */
export function principalPart(
  algebra: Algebra,
  equations: readonly Form[],
  index: number,
  order: Fraction,
  estimate: (form: Form) => number,
): Principal {
  const top = algebra.factor({ kind: "jet", index, order });
  const linear = [equations[index], ...equations]
    .map((form) => variation(algebra, form))
    .find((found) => found.has(top));
  const leading = linear?.get(top);
  if (!linear || !leading) {
    throw new Unprovable("the equation is of the first kind, so a small residual does not bound the error");
  }
  const strength = orderOf(leading).sub(order);
  const value = (form: Form): number =>
    attempt(() => estimate(limit(algebra, shifted(form, orderOf(form).neg())))) ?? 0;
  const peers: { order: Fraction; weight: number }[] = [];
  for (const [jet, coefficient] of linear) {
    if (jet.kind !== "jet" || jet.index !== index || jet === top || jet.rho) continue;
    if (!orderOf(coefficient).sub(jet.order).equals(strength)) continue;
    const weight = value(coefficient) / value(leading);
    if (Number.isFinite(weight) && Math.abs(weight) > 1e-9) peers.push({ order: jet.order, weight });
  }
  if (isWhole(order) && peers.every((peer) => isWhole(peer.order))) {
    const weights = Array.from(
      { length: Number(order.n) },
      (_, k) => peers.find((peer) => peer.order.equals(k))?.weight ?? 0,
    );
    return { kind: "whole", order, roots: indicialRoots([...weights, 1]) };
  }
  const [lower] = peers.filter((peer) => peer.order.compare(NOUGHT) > 0).sort((a, b) => b.order.compare(a.order));
  return { kind: "fractional", order, lower };
}
