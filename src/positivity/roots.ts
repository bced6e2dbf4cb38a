// Polynomials in one variable as whole coefficients, from the constant one up, that matter only up to a factor.
import { gcd } from "../../backends/rational.ts";
import type { Meter } from "../check/region/ring.ts";

export type Coefficients = readonly bigint[];

const size = (x: bigint): bigint => (x < 0n ? -x : x);
const length = (p: Coefficients): number => 1 + size(p.at(-1) ?? 0n).toString(16).length / 16;

function primitive(p: Coefficients): Coefficients {
  const content = p.reduce((common, x) => gcd(size(x), common), 0n);
  return p.slice(0, p.findLastIndex((x) => x !== 0n) + 1).map((x) => x / content);
}

/** `quotient` and `remainder` with `c p = quotient * q + remainder` for some whole c other than 0. */
function pseudoDivide(p: Coefficients, q: Coefficients, meter: Meter) {
  const lead = q[q.length - 1];
  let remainder = [...p];
  let quotient: bigint[] = [];
  while (remainder.length >= q.length) {
    meter(p.length * (0.3 + (length(remainder) * length(q)) / 100));
    const top = remainder.pop() as bigint;
    const offset = remainder.length + 1 - q.length;
    const [scale, factor] = top % lead === 0n ? [1n, top / lead] : [lead, top];
    remainder = remainder.map((x, i) => x * scale - (i < offset ? 0n : factor * q[i - offset]));
    quotient = [factor, ...quotient.map((x) => x * scale)];
  }
  meter(3 * length(remainder) ** 1.5);
  return { quotient, remainder };
}

function commonFactor(p: Coefficients, q: Coefficients, meter: Meter): Coefficients {
  let [a, b] = [p, primitive(q)];
  while (b.length > 0) [a, b] = [b, primitive(pseudoDivide(a, b, meter).remainder)];
  return a;
}

/** p / q, exactly, if the primitive q divides p. By Gauss's lemma the quotient is whole, so nothing is scaled. */
export function exactQuotient(p: Coefficients, q: Coefficients, meter: Meter): Coefficients | undefined {
  const { quotient, remainder } = pseudoDivide(p, q, meter);
  return remainder.every((x) => x === 0n) ? quotient : undefined;
}

/** Polynomials without repeated or shared roots such that each of `polynomials` is a product of their powers. */
export function coprimeBasis(polynomials: readonly Coefficients[], meter: Meter): Coefficients[] {
  const basis: Coefficients[] = [];
  const pending = polynomials.map(primitive);
  const split = (p: Coefficients, factor: Coefficients): Coefficients =>
    exactQuotient(p, factor, meter) as Coefficients;
  next: for (let p = pending.pop(); p; p = pending.pop()) {
    if (p.length <= 1) continue;
    for (const [k, q] of basis.entries()) {
      const shared = commonFactor(p, q, meter);
      if (shared.length === 1) continue;
      basis.splice(k, 1, ...[shared, split(q, shared)].filter((part) => part.length > 1));
      pending.push(split(p, shared));
      continue next;
    }
    const repeated = commonFactor(
      p,
      p.slice(1).map((x, i) => x * BigInt(i + 1)),
      meter,
    );
    if (repeated.length === 1) basis.push(p);
    else pending.push(repeated, split(p, repeated));
  }
  return basis;
}

/** Descartes' bound on the simple roots in a closed interval, from the Bernstein signs there. 0 and 1 are exact. */
export function rootBound(signs: readonly bigint[]): number {
  const nonzero = signs.filter((x) => x !== 0n);
  const changes = nonzero.filter((x, i) => i > 0 && x < 0n !== nonzero[i - 1] < 0n).length;
  return changes + Number(signs[0] === 0n) + Number(signs.at(-1) === 0n);
}
