import type { Dyadic } from "../dyadic.ts";
import * as D from "../dyadic.ts";
import {
  abs,
  add,
  between,
  div,
  GUARD,
  increasing,
  integer,
  intersect,
  isEmpty,
  isPoint,
  mul,
  NOWHERE,
  neg,
  ONE,
  type PreciseInterval,
  point,
  pown,
  round,
  sqrt,
  sub,
  top,
  WHOLE,
} from "./field.ts";
import { ATANH, halvings, log2, type Series, sum } from "./series.ts";

/** (e^x - 1) / x. */
const EXPM1: Series = { p: () => 1, q: (k) => k + 1 };
const TWO = point(D.scale(D.ONE, 1));
const NONNEGATIVE = between(D.ZERO, D.INFINITY);
/** From 2^HUGE on, e^x is beyond 2^MAX_EXPONENT. */
const HUGE = 22;

/** e^x - 1 for |x| < 1, accurate relative to its own size. */
function smallExpm1(x: PreciseInterval, bits: number): PreciseInterval {
  const steps = Math.max(0, top(x) + halvings(bits));
  const y = round(x, bits, -steps);
  let value = mul(y, sum(EXPM1, y, bits), bits);
  for (let k = 0; k < steps; k++) value = mul(value, add(value, TWO, bits), bits);
  return value;
}

export function expAt(x: Dyadic, bits: number): PreciseInterval {
  if (x.top > HUGE) return round(ONE, bits, 2 * x.sign * D.MAX_EXPONENT);
  // e^x = 2^k e^r with r = x - k log 2, for any k. This k is x / log 2 to within 0.6, so |r| < 1/2.
  const k = x.top < 0 ? 0n : (D.floor(x, 4) * 1549082005n + (1n << 33n)) >> 34n;
  const r = k === 0n ? point(x) : sub(point(x), mul(integer(k), log2(bits + HUGE), bits + HUGE), bits);
  return round(add(ONE, smallExpm1(r, bits), bits), bits, Number(k));
}

function logAt(x: Dyadic, bits: number): PreciseInterval {
  if (x.sign === 0 || D.isInfinite(x)) return WHOLE;
  // x = 2^k y with y in [3/4, 3/2), and log y = 2 atanh((y - 1) / (y + 1)). A square root halves the logarithm.
  const k = D.floor(x, 2 - x.top) === 3n ? x.top : x.top - 1;
  let y = point(D.scale(x, -k));
  const steps = Math.max(0, top(sub(y, ONE, 8)) + (halvings(bits) >> 2));
  const inner = bits + halvings(bits);
  for (let j = 0; j < steps; j++) y = sqrt(y, inner);
  const z = div(sub(y, ONE, inner), add(y, ONE, inner), bits);
  const rest = round(mul(z, sum(ATANH, pown(z, 2, bits), bits), bits), bits, steps + 1);
  return k === 0 ? rest : add(mul(integer(k), log2(bits), bits), rest, bits);
}

/** 1 - e^(-2|x|), accurate relative to its own size. */
function decay(x: Dyadic, bits: number): PreciseInterval {
  const y = D.neg(D.scale(D.abs(x), 1));
  return y.top < 0 ? neg(smallExpm1(point(y), bits)) : sub(ONE, expAt(y, bits), bits);
}

function sinhAt(x: Dyadic, bits: number): PreciseInterval {
  const size = round(mul(expAt(D.abs(x), bits), decay(x, bits), bits), bits, -1);
  return x.sign < 0 ? neg(size) : size;
}

function tanhAt(x: Dyadic, bits: number): PreciseInterval {
  const d = decay(x, bits);
  const size = div(d, sub(TWO, d, bits), bits);
  return x.sign < 0 ? neg(size) : size;
}

export function exp(a: PreciseInterval, bits: number): PreciseInterval {
  if (isEmpty(a) || top(a) >= HUGE || isPoint(a)) return increasing(expAt, a, bits);
  const inner = bits + GUARD;
  const width = D.add(a.hi, D.neg(a.lo), inner, true);
  if (2 * width.top > -inner) return increasing(expAt, a, bits);
  // One evaluation serves a narrow interval: e^w <= 1 + w + w^2 for 0 <= w <= 1, and w^2 is below 2^-inner.
  const growth = D.add(D.ONE, D.add(width, D.mul(width, width, 8, true), inner, true), inner, true);
  return mul(expAt(a.lo, inner), between(D.ONE, growth, a.defined), bits);
}

export function log(a: PreciseInterval, bits: number): PreciseInterval {
  if (a.hi.sign <= 0) return NOWHERE;
  return increasing(logAt, between(D.max(a.lo, D.ZERO), a.hi, a.defined && a.lo.sign > 0), bits);
}

export function pow(a: PreciseInterval, b: PreciseInterval, bits: number): PreciseInterval {
  const base = intersect(a, NONNEGATIVE);
  if (isEmpty(base) || isEmpty(b) || (base.hi.sign === 0 && b.hi.sign <= 0)) return NOWHERE;
  const defined = a.defined && b.defined && (a.lo.sign > 0 || (a.lo.sign === 0 && b.lo.sign > 0));
  if (base.hi.sign === 0) return between(D.ZERO, D.ZERO, defined);
  const inner = bits + GUARD + HUGE;
  let value: PreciseInterval;
  if (isPoint(b) && b.lo.top <= HUGE && D.isInteger(D.scale(b.lo, 1))) {
    // Whole and half exponents go without the logarithm, so that exact results stay exact.
    const twice = Number(D.floor(b.lo, 1));
    value = twice % 2 === 0 ? pown(base, twice / 2, bits) : pown(sqrt(base, inner), twice, bits);
  } else value = exp(mul(b, log(base, inner), inner), bits);
  return between(value.lo, value.hi, defined);
}

export function sinh(a: PreciseInterval, bits: number): PreciseInterval {
  return increasing(sinhAt, a, bits);
}

/** cosh x = 1 + 2 sinh(x / 2)^2. */
export function cosh(a: PreciseInterval, bits: number): PreciseInterval {
  const inner = bits + GUARD;
  return add(ONE, mul(TWO, pown(sinh(round(abs(a), inner + HUGE, -1), inner), 2, inner), inner), bits);
}

export function tanh(a: PreciseInterval, bits: number): PreciseInterval {
  return increasing(tanhAt, a, bits);
}
