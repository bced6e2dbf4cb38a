import * as D from "../dyadic.ts";
import { between, div, integer, mul, type PreciseInterval, round, sub } from "./field.ts";
import { checkpoint } from "./interrupt.ts";

/** The series 1 + t1 + t2 + ... in x, where t(k) = t(k - 1) x p(k) / q(k), for whole p and q with |p| < q. */
export interface Series {
  p(k: number): number;
  q(k: number): number;
}

/** atan(y) / y in x = y^2. */
export const ATAN: Series = { p: (k) => 1 - 2 * k, q: (k) => 2 * k + 1 };
/** atanh(y) / y in x = y^2. */
export const ATANH: Series = { p: (k) => 2 * k - 1, q: (k) => 2 * k + 1 };

/**
 * The sum of a series for every point of `x`, on which |x| must be below 0.7 and |x p(k) / q(k)| below 1/2. It works
 * in fixed point. To save long products, term k goes without its factor x^(k mod m) into sum number k mod m, and
 * those m sums are combined at the end (Smith's concurrent series).
 */
export function sum({ p, q }: Series, x: PreciseInterval, bits: number): PreciseInterval {
  const shift = D.big(bits);
  const one = 1n << shift;
  const argument = D.floor(x.lo, bits);
  const m = Math.max(3, halvings(bits));
  const sums = [one];
  let stride = argument;
  for (; sums.length < m; sums.push(0n)) stride = (stride * argument) >> shift;
  let k = 0;
  for (let term = one; term !== 0n; sums[k % m] += term) {
    checkpoint(bits);
    k++;
    if (k % m === 0) term = (term * stride) >> shift;
    if (p(k) !== 1) term *= D.big(p(k));
    term /= D.big(q(k));
  }
  const total = sums.reduceRight((higher, part) => part + ((higher * argument) >> shift));
  // In units of 2^-bits, `stride` errs by less than m. Each step adds 1 to the error of `term`, and each product with
  // `stride` halves it and adds m + 1, so it stays below 4m + 2. The last term came out as 0, so it is below that, and
  // so is the rest of the series. Combining adds less than m. The argument is off by at most `spread`, and the
  // derivative of the sum is at most the sum of j / 2^(j - 1), which is 4.
  const spread = D.floor(x.hi, bits) + 1n - argument;
  const error = D.big((4 * m + 2) * (k + 2)) + 4n * spread;
  // The terms at least halve, so t1 + t2 + ... has the sign of t1.
  const above = p(1) > 0 ? x.lo.sign >= 0 : x.hi.sign <= 0;
  const below = p(1) > 0 ? x.hi.sign <= 0 : x.lo.sign >= 0;
  const lo = above && total - error < one ? one : total - error;
  const hi = below && total + error > one ? one : total + error;
  return between(D.dyadic(lo, -bits), D.dyadic(hi, -bits));
}

/** How many times it pays to halve an argument before summing a series: about the cube root of the precision. Any count is sound. */
export function halvings(bits: number): number {
  return bits < 256 ? 0 : 1 << Math.floor((32 - Math.clz32(bits)) / 3 - 1);
}

/** atan(1 / n) or atanh(1 / n) for a whole n >= 2, by binary splitting. */
function ofReciprocal({ p, q }: Series, n: number, bits: number): PreciseInterval {
  // [P, Q, T]: the ratios of the terms `from` to `to` multiply to P / Q, and their partial products add up to T / Q.
  const split = (from: number, to: number): [bigint, bigint, bigint] => {
    if (from === to) return [BigInt(p(from)), BigInt(q(from) * n * n), BigInt(p(from))];
    const middle = (from + to) >> 1;
    const [p1, q1, t1] = split(from, middle);
    const [p2, q2, t2] = split(middle + 1, to);
    return [p1 * p2, q1 * q2, t1 * q2 + p1 * t2];
  };
  // Each term gains at least floor(log2(n^2)) bits, so what is left out is below 2^-bits. Truncation adds as much.
  const [, Q, T] = split(1, Math.ceil(bits / (31 - Math.clz32(n * n))));
  const total = ((Q + T) << BigInt(bits)) / Q;
  return div(between(D.dyadic(total - 2n, -bits), D.dyadic(total + 2n, -bits)), integer(n), bits);
}

/** A constant that is computed again only when more bits are asked for. */
function cached(compute: (bits: number) => PreciseInterval): (bits: number) => PreciseInterval {
  // One value for each size class, so that a result never depends on what was asked for before.
  const values = new Map<number, PreciseInterval>();
  return (bits) => {
    const step = Math.max(256, 1 << (29 - Math.clz32(bits | 4)));
    const size = step * Math.ceil((bits + 16) / step);
    let value = values.get(size);
    if (!value) {
      value = compute(size);
      values.set(size, value);
    }
    return round(value, bits);
  };
}

/** Machin: pi = 16 atan(1/5) - 4 atan(1/239). */
export const pi = cached((bits) =>
  sub(round(ofReciprocal(ATAN, 5, bits), bits, 4), round(ofReciprocal(ATAN, 239, bits), bits, 2), bits),
);

/** log 2 = 2 atanh(1/3). */
export const log2 = cached((bits) => mul(integer(2), ofReciprocal(ATANH, 3, bits), bits));
