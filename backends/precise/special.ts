import type { Dyadic } from "../dyadic.ts";
import * as D from "../dyadic.ts";
import { exp, expAt, pow } from "./exponential.ts";
import {
  add,
  between,
  div,
  increasing,
  integer,
  intersect,
  mul,
  neg,
  ONE,
  type PreciseInterval,
  point,
  pown,
  round,
  sqrt,
  sub,
} from "./field.ts";
import { pi } from "./series.ts";
import { sin } from "./trigonometric.ts";

/** From 2^HUGE on, gamma is beyond 2^MAX_EXPONENT. */
const HUGE = 18;

/** 1 + z / (b + 1) + z^2 / ((b + 1) (b + 2)) + ..., for z >= 0 and b > 0. */
function kummer(z: PreciseInterval, b: PreciseInterval, bits: number): PreciseInterval {
  let term = ONE;
  let total = ONE;
  const halving = Number(D.floor(z.hi, 1)) + 1;
  // Past k = 2z each term is at most half the one before, so the rest of the series is at most the last term.
  for (let k = 1; k <= halving || term.hi.top > total.lo.top - bits; k++) {
    term = div(mul(term, z, bits), add(b, integer(k), bits), bits);
    total = add(total, term, bits);
  }
  return add(total, between(D.ZERO, term.hi), bits);
}

/** erf x = 2 x e^(-x^2) / sqrt(pi) * kummer(x^2, 1/2), and 0 < 1 - erf x <= e^(-x^2) for x >= 0. */
function erfAt(x: Dyadic, bits: number): PreciseInterval {
  if (x.sign < 0) return neg(erfAt(D.neg(x), bits));
  if (D.compare(D.mul(x, x, bits, false), D.dyadic(BigInt(bits))) >= 0) {
    return sub(ONE, between(D.ZERO, D.dyadic(1n, -bits)), bits);
  }
  const square = pown(point(x), 2, bits);
  const factor = div(mul(round(point(x), bits, 1), exp(neg(square), bits), bits), sqrt(pi(bits), bits), bits);
  return intersect(mul(factor, kummer(square, point(D.dyadic(1n, -1)), bits), bits), between(D.ZERO, D.ONE));
}

export function erf(a: PreciseInterval, bits: number): PreciseInterval {
  return increasing(erfAt, a, bits);
}

/**
 * gamma(y) for y in (0, 1]. Its integral up to n is n^y e^-n kummer(n, y) / y. The integrand beyond n >= 1 is at
 * most e^-t, so the rest is between 0 and e^-n.
 */
function smallGamma(y: PreciseInterval, bits: number): PreciseInterval {
  const n = integer(Math.ceil(0.7 * bits));
  const decay = expAt(D.neg(n.lo), bits);
  const head = div(mul(pow(n, y, bits), kummer(n, y, bits), bits), y, bits);
  return mul(decay, add(head, between(D.ZERO, D.ONE), bits), bits);
}

/** gamma at a finite point that is not a pole. */
export function gammaAt(x: Dyadic, bits: number): PreciseInterval {
  // Sums of x and whole numbers are exact at this many bits, unless x is so tiny that nothing cancels.
  const exact = bits + x.top - x.e + HUGE;
  if (x.sign < 0) {
    // Reflection: gamma(x) = -pi / (x sin(pi x) gamma(-x)). The sine is taken at the distance to the nearest pole.
    const pole = (D.floor(x, 1) + 1n) >> 1n;
    const sine = sin(mul(pi(bits), sub(point(x), integer(pole), exact), bits), bits);
    const value = div(div(div(pi(bits), sine, bits), gammaAt(D.neg(x), bits), bits), point(x), bits);
    return (pole & 1n) === 0n ? neg(value) : value;
  }
  if (x.top > HUGE) return round(ONE, bits, 2 * D.MAX_EXPONENT);
  const steps = -1 - Number(D.floor(D.neg(x)));
  let value = D.isInteger(x) ? ONE : smallGamma(sub(point(x), integer(steps), exact), bits);
  for (let k = 1; k <= steps; k++) value = mul(value, sub(point(x), integer(k), exact), bits);
  return value;
}
