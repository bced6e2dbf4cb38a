import type Fraction from "fraction.js";
import { exponentOf, powerOfTwo } from "../../../../backends/double.ts";
import { UNIT } from "../slack.ts";
import { Unprovable } from "../unprovable.ts";
import { type Model, model } from "./model.ts";

/** Fixed-point multipliers have this many bits beyond those that are vouched for. */
const GUARD = 64;
/** Fixed-point coefficients have this many bits below the norm. */
const PLACES = 100;

/**
 * The sum over n of 2^-n (c)_n / (a)_n, times 2^bits, for c = top / unit in (0, 2) and a = bottom / unit >= 1.
 * A term is below the one before, from n = 2 on by a factor of 3/4, so each truncation loses fewer than 12 units in all.
 */
function halvedSeries(top: bigint, bottom: bigint, unit: bigint, bits: bigint): bigint {
  let sum = 0n;
  let [rising, falling] = [top, 2n * bottom];
  for (let term = 1n << bits; term > 0n; rising += unit, falling += 2n * unit) {
    sum += term;
    term = (term * rising) / falling;
  }
  return sum;
}

/**
 * B(x, alpha) times 2^(bits + alpha), for x in (0, 1] and alpha in (0, 1), both in multiples of 1 / unit. The integral
 * is cut at 1/2, where each part is 2^-(x + alpha) times a series, and 2^x is a third series.
 */
function scaledBeta(x: bigint, alpha: bigint, unit: bigint, bits: bigint): bigint {
  const left = (halvedSeries(x + alpha, x + unit, unit, bits) * unit) / x;
  const right = (halvedSeries(x + alpha, alpha + unit, unit, bits) * unit) / alpha;
  return ((left + right) << bits) / halvedSeries(x, unit, unit, bits);
}

/** The moments E[s^(j step)] of the distribution Beta(p, alpha), in fixed point. They lie in (0, 1]. */
export class BetaMoments {
  private bits = 0;
  private readonly known = new Map<bigint, bigint>();

  /** `alpha` lies in (0, 1). */
  constructor(
    private readonly p: Fraction,
    private readonly alpha: Fraction,
    private readonly step: Fraction,
  ) {}

  /**
   * The first `count` moments times 2^bits, each within 2 units. All terms are positive, B(x, alpha) is at least 1 / x,
   * and x stays below 2^20, so fewer than 2^25 lost units make a relative error of 2^45 units, which `GUARD` absorbs.
   */
  moments(count: number, bits: number): bigint[] {
    if (bits + GUARD > this.bits) {
      this.bits = bits + (bits >> 1) + GUARD;
      this.known.clear();
    }
    const { p, alpha, step } = this;
    if (!(p.add(step.mul(count)).compare(1 << 20) < 0)) throw new Unprovable("a fractional operator is out of range");
    const unit = p.d * alpha.d * step.d;
    const [start, order, stride] = [p, alpha, step].map((x) => x.n * (unit / x.d));
    const beta = (x: bigint): bigint => {
      let from = x;
      while (from > unit && !this.known.has(from)) from -= unit;
      let value = this.known.get(from) ?? scaledBeta(from, order, unit, BigInt(this.bits));
      this.known.set(from, value);
      // B(x + 1, alpha) = B(x, alpha) x / (x + alpha).
      for (; from < x; from += unit) value = (value * from) / (from + order);
      this.known.set(x, value);
      return value;
    };
    const first = beta(start);
    return Array.from({ length: count }, (_, j) => (beta(start + BigInt(j) * stride) << BigInt(bits)) / first);
  }
}

/** The coefficients of the powers of z in the sum of `c[k] T_k(2z - 1)`, exactly, by Clenshaw's recurrence. */
function toPowers(c: readonly bigint[]): bigint[] {
  let next = new Array<bigint>(c.length).fill(0n);
  let afterNext = [...next];
  for (let k = c.length - 1; k >= 0; k--) {
    const factor = k === 0 ? 1n : 2n;
    for (let j = c.length - 1 - k; j > 0; j--) afterNext[j] = factor * (2n * next[j - 1] - next[j]) - afterNext[j];
    afterNext[0] = c[k] - factor * next[0] - afterNext[0];
    [next, afterNext] = [afterNext, next];
  }
  return next;
}

/** The inverse of `toPowers`, by Horner's rule. Multiplying by z enlarges no error, so they sum to size^2 at most. */
function fromPowers(powers: readonly bigint[]): bigint[] {
  const size = powers.length;
  const c = new Array<bigint>(size + 1).fill(0n);
  for (let j = size - 1; j >= 0; j--) {
    // 4z T_k = T_(k+1) + 2 T_k + T_|k-1|.
    let below = 0n;
    for (let k = 0; k < size - j; k++) {
      const old = c[k];
      c[k] = (below + 2n * old + c[k + 1]) >> 2n;
      below = k === 0 ? 2n * old : old;
    }
    c[0] += powers[j];
  }
  return c.slice(0, size);
}

/**
 * The image of a function of z under an operator of norm at most 1 that multiplies z^j by a number in [-1, 1].
 * `multipliers(count, bits)` gives the first `count` of those, times 2^bits, each within `slip` units.
 * It goes through the powers of z in whole numbers, where their cancellation costs bits but no accuracy.
 */
export function applyMultipliers(a: Model, multipliers: (count: number, bits: number) => bigint[], slip = 2): Model {
  const size = a.width;
  const shift = PLACES - exponentOf(a.norm);
  const powers = toPowers(Array.from(a.c, (value) => BigInt(Math.round(value * powerOfTwo(shift)))));
  // The coefficients of T_k(2z - 1) sum to less than 2^(2.55 k) in absolute value.
  const bits = Math.ceil(2.55 * size) + 72;
  const factors = multipliers(size, bits);
  const images = fromPowers(powers.map((power, j) => (power * factors[j]) >> BigInt(bits)));
  const c = Float64Array.from(images, (image) => Number(image) * powerOfTwo(-shift));
  const rounded = UNIT * c.reduce((sum, value) => sum + Math.abs(value), 0);
  // The multipliers lose slip 2^-72 of the norm, and the fewer than 2^21 truncations less than 2^-78 of it.
  return model(c, size, a.radius + rounded + (slip + 1) * powerOfTwo(-72) * a.norm);
}
