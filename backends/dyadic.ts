/** The number `sign * m * 2^e`, or an infinity. The form is not unique. */
export interface Dyadic {
  /** -1, 0 or 1. */
  readonly sign: number;
  readonly m: bigint;
  readonly e: number;
  /** 2^(top - 1) <= m * 2^e < 2^top. It is far beyond MAX_EXPONENT for an infinity, and far below its negative for 0. */
  readonly top: number;
}

/** Magnitudes beyond 2^MAX_EXPONENT overflow and those below its reciprocal underflow, which bounds all work. */
export const MAX_EXPONENT = 1 << 22;

/** The `top` of an infinity. It is a small integer like every other, which keeps the field unboxed. */
const BEYOND = 1 << 28;

export const ZERO: Dyadic = { sign: 0, m: 0n, e: 0, top: -BEYOND };
export const ONE: Dyadic = { sign: 1, m: 1n, e: 0, top: 1 };
export const INFINITY: Dyadic = { sign: 1, m: 1n, e: 0, top: BEYOND };
export const MINUS_INFINITY: Dyadic = { sign: -1, m: 1n, e: 0, top: BEYOND };

const CACHED = 1024;
const integers: bigint[] = new Array(CACHED);
const powers: bigint[] = new Array(CACHED);

/** `BigInt(k)`, without its cost for small k. */
export function big(k: number): bigint {
  if (k < 0 || k >= CACHED) return BigInt(k);
  integers[k] ??= BigInt(k);
  return integers[k];
}

function power(k: number): bigint {
  if (k >= CACHED) return 1n << BigInt(k);
  powers[k] ??= 1n << BigInt(k);
  return powers[k];
}

/** The number of bits of m > 0. It is quickest when `atMost`, an upper bound on that number, is close. */
export function bitLength(m: bigint, atMost = m < 0x10000000000000000n ? 64 : 4 * m.toString(16).length): number {
  if (m >= power(atMost - 1)) return atMost;
  if (m >= power(atMost - 2)) return atMost - 1;
  for (let dropped = atMost - 32; ; dropped -= 30) {
    const leading = Number(dropped > 0 ? m >> big(dropped) : m);
    if (leading !== 0 || dropped <= 0) return Math.max(dropped, 0) + 32 - Math.clz32(leading);
  }
}

/** `sign * m * 2^e`, for m > 0 of `size` bits, rounded up or down to `bits` bits and to the range of exponents. */
function rounded(sign: number, m: bigint, e: number, size: number, bits: number, up: boolean): Dyadic {
  const away = up === sign > 0;
  let top = e + size;
  if (size > bits) {
    const dropped = big(size - bits);
    m = away ? ((m - 1n) >> dropped) + 1n : m >> dropped;
    e = top - bits;
    if (away && m === power(bits)) top++;
  }
  if (top > MAX_EXPONENT) return away ? infinity(sign) : { sign, m: 1n, e: MAX_EXPONENT - 1, top: MAX_EXPONENT };
  if (top <= -MAX_EXPONENT) return away ? { sign, m: 1n, e: -MAX_EXPONENT, top: 1 - MAX_EXPONENT } : ZERO;
  return { sign, m, e, top };
}

function infinity(sign: number): Dyadic {
  return sign > 0 ? INFINITY : MINUS_INFINITY;
}

export function isInfinite(a: Dyadic): boolean {
  return a.top === BEYOND;
}

/** `n * 2^e` exactly, for an exponent within a few times MAX_EXPONENT. */
export function dyadic(n: bigint, e = 0): Dyadic {
  if (n === 0n) return ZERO;
  const negative = n < 0n;
  const m = negative ? -n : n;
  return { sign: negative ? -1 : 1, m, e, top: e + bitLength(m) };
}

/** `a * 2^k`, rounded up or down to `bits` bits. */
export function round(a: Dyadic, bits: number, up: boolean, k = 0): Dyadic {
  return a.sign === 0 || isInfinite(a) ? a : rounded(a.sign, a.m, a.e + k, a.top - a.e, bits, up);
}

export function neg(a: Dyadic): Dyadic {
  return a.sign === 0 ? a : { sign: -a.sign, m: a.m, e: a.e, top: a.top };
}

export function abs(a: Dyadic): Dyadic {
  return a.sign < 0 ? neg(a) : a;
}

/** The sign of a - b; equal infinities are equal. */
export function compare(a: Dyadic, b: Dyadic): number {
  if (a.sign !== b.sign) return a.sign < b.sign ? -1 : 1;
  if (a.top !== b.top) return a.top < b.top ? -a.sign : a.sign;
  const x = a.e > b.e ? a.m << big(a.e - b.e) : a.m;
  const y = b.e > a.e ? b.m << big(b.e - a.e) : b.m;
  return x === y ? 0 : x < y ? -a.sign : a.sign;
}

export function min(a: Dyadic, b: Dyadic): Dyadic {
  return compare(a, b) <= 0 ? a : b;
}

export function max(a: Dyadic, b: Dyadic): Dyadic {
  return compare(a, b) >= 0 ? a : b;
}

/** `a * 2^k` exactly, for a small k. */
export function scale(a: Dyadic, k: number): Dyadic {
  return a.sign === 0 || isInfinite(a) ? a : { sign: a.sign, m: a.m, e: a.e + k, top: a.top + k };
}

/** The greatest integer that is at most `a * 2^k`, for a finite `a`. */
export function floor(a: Dyadic, k = 0): bigint {
  return (a.sign < 0 ? -a.m : a.m) << big(a.e + k);
}

export function isInteger(a: Dyadic): boolean {
  return !isInfinite(a) && (a.e >= 0 || (a.top > 0 && BigInt.asUintN(-a.e, a.m) === 0n));
}

/** a + b, correctly rounded up or down. They are not opposite infinities. */
export function add(a: Dyadic, b: Dyadic, bits: number, up: boolean): Dyadic {
  if (a.top < b.top) return add(b, a, bits, up);
  if (b.sign === 0 || isInfinite(a)) return round(a, bits, up);
  // Both a and the candidates for the result are multiples of 2^grid. So all b of one sign that are smaller than
  // 2^grid give the same result, and half of that stands in for them: no shift depends on the gap in magnitude.
  const grid = Math.min(a.e, a.top - bits - 2);
  if (b.top <= grid) b = { sign: b.sign, m: 1n, e: grid - 1, top: grid };
  const e = Math.min(a.e, b.e);
  const x = a.e > e ? a.m << big(a.e - e) : a.m;
  const y = b.e > e ? b.m << big(b.e - e) : b.m;
  if (a.sign === b.sign) {
    const sum = x + y;
    return rounded(a.sign, sum, e, bitLength(sum, a.top - e + 1), bits, up);
  }
  if (a.top === b.top && x === y) return ZERO;
  const first = a.top > b.top || x > y;
  const difference = first ? x - y : y - x;
  return rounded(first ? a.sign : b.sign, difference, e, bitLength(difference, a.top - e), bits, up);
}

/** a * b, correctly rounded up or down. Zero times an infinity is zero, as the ends of intervals need. */
export function mul(a: Dyadic, b: Dyadic, bits: number, up: boolean): Dyadic {
  if (a.sign === 0 || b.sign === 0) return ZERO;
  if (isInfinite(a) || isInfinite(b)) return infinity(a.sign * b.sign);
  const m = a.m * b.m;
  const e = a.e + b.e;
  return rounded(a.sign * b.sign, m, e, bitLength(m, a.top + b.top - e), bits, up);
}

/** a / b, correctly rounded up or down. A zero `b` counts as positive. They are not both zero or both infinite. */
export function div(a: Dyadic, b: Dyadic, bits: number, up: boolean): Dyadic {
  if (a.sign === 0 || isInfinite(b)) return ZERO;
  const sign = b.sign < 0 ? -a.sign : a.sign;
  if (b.sign === 0 || isInfinite(a)) return infinity(sign);
  const gap = a.top - a.e - (b.top - b.e);
  const shift = Math.max(0, bits - gap);
  const n = a.m << big(shift);
  const m = up === sign > 0 ? (n - 1n) / b.m + 1n : n / b.m;
  return rounded(sign, m, a.e - b.e - shift, bitLength(m, gap + shift + 2), bits, up);
}

/** a^n for a >= 0 and a whole n >= 1, rounded up or down. Every product rounds the same way, so the result does. */
export function pown(a: Dyadic, n: number, bits: number, up: boolean): Dyadic {
  if (n === 1) return round(a, bits, up);
  // Squaring doubles a relative error, so each level below keeps more bits.
  const half = n < 4 ? a : pown(a, Math.floor(n / 2), bits + 3, up);
  return n % 2 === 0 ? mul(half, half, bits, up) : mul(mul(half, half, bits + 3, up), a, bits, up);
}

/** The whole part of the k-th root of n > 0, which has `size` bits. */
export function integerRoot(n: bigint, size: number, k: number): bigint {
  const half = Math.floor(size / k / 2);
  let r = half < 2 ? 16n : (integerRoot(n >> big(half * k), size - half * k, k) + 1n) << big(half);
  // Newton's steps fall strictly from any start above the root, and never below its whole part (AM-GM).
  for (;;) {
    const next = (big(k - 1) * r + n / (k === 2 ? r : r ** big(k - 1))) / big(k);
    if (next >= r) return r;
    r = next;
  }
}

/** The square or cube root of `a`, with the sign of `a`, correctly rounded up or down. */
export function root(a: Dyadic, k: 2 | 3, bits: number, up: boolean): Dyadic {
  if (a.sign === 0 || isInfinite(a)) return a;
  const e = Math.floor(Math.min(a.e, a.top - k * bits) / k) | 0;
  const n = a.m << big(a.e - k * e);
  let m = integerRoot(n, a.top - k * e, k);
  if (up === a.sign > 0 && (k === 2 ? m * m : m * m * m) !== n) m++;
  return rounded(a.sign, m, e, bitLength(m, Math.ceil(a.top / k) - e + 1), bits, up);
}
