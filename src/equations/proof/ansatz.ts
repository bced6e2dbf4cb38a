import Fraction from "fraction.js";
import { interval as I } from "../../../backends/interval.ts";
import type { Algebra } from "./forms/algebra.ts";
import { derivative } from "./forms/calculus.ts";
import {
  difference,
  type Form,
  isWhole,
  monomial,
  product,
  scaled,
  shifted,
  signOf,
  sum,
  UNITY,
  ZERO,
} from "./forms/form.ts";
import { average, fractionalIntegral } from "./forms/integrals.ts";
import type { Unknown } from "./forms/translate.ts";
import type { Law } from "./law.ts";
import { nearbyFraction, type Principal } from "./principal.ts";
import { Unprovable } from "./unprovable.ts";

/** The powers of X that the principal part takes to 0 and that are bounded. Each gets a parameter. */
export function freePowers(principal: Principal): Fraction[] {
  if (principal.kind !== "whole") {
    return Array.from({ length: Number(principal.order.ceil().n) }, (_, k) => new Fraction(k));
  }
  return principal.roots.filter((root, k, all) => signOf(root) >= 0 && all.findIndex((r) => r.equals(root)) === k);
}

/**
 * An unknown as y = the sum of `parameters[k]` X^`freePowers[k]`, plus X^`exponent` times an average of `source`.
 * The average inverts the principal part, so that this takes y to a power of X times the source. Any continuous source
 * gives a y with all the derivatives that the equation takes. For a whole order, `series` holds further terms of y.
 */
export function ansatz(
  algebra: Algebra,
  principal: Principal,
  source: Form,
  parameters: readonly Form[],
  exponent: Fraction,
  series: Form = ZERO,
): Unknown {
  const powers = freePowers(principal);
  if (signOf(exponent) < 0 || powers.some((power) => power.compare(exponent) >= 0)) {
    throw new Unprovable("the equation is too singular at the left end, where its solution may hold logarithms");
  }
  if (principal.kind === "fractal") return fractalAnsatz(algebra, principal, source, parameters[0], exponent);
  if (principal.kind === "fractional") return fractionalAnsatz(algebra, principal, source, parameters, exponent);
  // The roots 0, 1, ... come last and falling: then each derivative of y is a single average, with nothing to cancel.
  const rank = (root: Fraction): number => (isWhole(root) && signOf(root) >= 0 ? -root.valueOf() : -Infinity);
  const roots = principal.roots.toSorted((a, b) => Math.sign(rank(a) - rank(b)) || 0);
  const particular = roots.reduce((inside, root) => {
    const index = exponent.sub(root);
    return scaled(average(algebra, { kind: "hardy", index }, inside), index.inverse());
  }, source);
  const derivatives = [
    sum(series, shifted(particular, exponent), ...parameters.map((value, k) => shifted(value, powers[k]))),
  ];
  return {
    isFractional: false,
    derivative(order) {
      while (order.compare(derivatives.length) >= 0)
        derivatives.push(derivative(algebra, derivatives[derivatives.length - 1]));
      return derivatives[Number(order.n)];
    },
  };
}

/** y = a polynomial + I^order (X^e v), so that D^b y is the derivative of the polynomial + I^(order - b) (X^e v). */
function fractionalAnsatz(
  algebra: Algebra,
  { order, lower }: Principal & { kind: "fractional" },
  source: Form,
  parameters: readonly Form[],
  exponent: Fraction,
): Unknown {
  const e = exponent.sub(order);
  // Pairs of an order b and the part of D^b y that is not the polynomial's, rising.
  let known: [Fraction, Form][] = [[order, shifted(source, e)]];
  const gap = lower && order.sub(lower.order);
  if (lower && gap && gap.compare(2) < 0) {
    // I^gap (X^e v) = k X^(e + gap) B v for an average B. With R = (1 + c) B (1 + c B)^-1 and v = u - c R u / (1 + c),
    // B v = R u / (1 + c), whatever c is. The choice c = weight k makes the principal part X^e u.
    const index = e.add(1);
    const k = I.div(I.gamma(I.from(index)), I.gamma(I.from(index.add(gap))));
    const c = nearbyFraction(lower.weight * I.mid(k), 1e-9);
    if (c.compare(-1) <= 0) throw new Unprovable("the singular term has too large a negative weight");
    const law: Law = gap.equals(1)
      ? { kind: "hardy", index: index.mul(c.add(1)) }
      : { kind: "resolvent", index, order: gap, weight: c };
    const averaged = scaled(average(algebra, law, source), c.add(1).inverse());
    known = [
      [lower.order, shifted(product(algebra.gammaRatio(index, index.add(gap)), averaged), e.add(gap))],
      [order, shifted(difference(source, scaled(averaged, c)), e)],
    ];
  }
  const unknown: Unknown = {
    isFractional: true,
    fractal: (wanted, rho) => (rho.equals(1) ? unknown.derivative(wanted) : undefined),
    derivative(wanted) {
      const from = known.find(([have]) => have.compare(wanted) >= 0);
      if (!from) throw new Unprovable("a side condition takes a higher derivative than the equation does");
      const polynomial = parameters.flatMap((value, k) => {
        const power = new Fraction(k).sub(wanted);
        if (signOf(power) < 0) return [];
        const factor = isWhole(wanted)
          ? algebra.reciprocal(algebra.gammaRatio(power.add(1), UNITY.add(k)))
          : algebra.gammaRatio(UNITY.add(k), power.add(1));
        return [shifted(product(value, factor), power)];
      });
      return sum(fractionalIntegral(algebra, from[1], from[0].sub(wanted)), ...polynomial);
    },
  };
  return unknown;
}

/** In v = X^rho / rho the operator is Caputo's, so y = a constant + the fractional integral in v of X^e u. */
function fractalAnsatz(
  algebra: Algebra,
  { order, rho }: Principal & { kind: "fractal" },
  source: Form,
  start: Form,
  exponent: Fraction,
): Unknown {
  const rate = shifted(source, exponent.sub(order.mul(rho)));
  const integral = fractionalIntegral(algebra, shifted(rate, rho.sub(1)), order, rho);
  const values = sum(start, product(algebra.power(monomial(rho), UNITY.sub(order)), integral));
  return {
    isFractional: false,
    derivative(wanted) {
      if (wanted.n !== 0n) throw new Unprovable("an unknown is differentiated in two different senses");
      return values;
    },
    fractal: (wanted, wantedRho) => (wanted.equals(order) && wantedRho.equals(rho) ? rate : undefined),
  };
}
