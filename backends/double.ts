import { big, type Dyadic, dyadic, INFINITY, isInfinite, MINUS_INFINITY } from "./dyadic.ts";

const view = new DataView(new ArrayBuffer(8));

const powers = new Float64Array(2098);

/** 2^k exactly, for a whole k from -1074 to 1023. */
export function powerOfTwo(k: number): number {
  if (powers[k + 1074] === 0) powers[k + 1074] = computePower(k);
  return powers[k + 1074];
}

function computePower(k: number): number {
  if (k < -1022) return computePower(k + 52) * Number.EPSILON;
  view.setUint32(0, (k + 1023) << 20);
  view.setUint32(4, 0);
  return view.getFloat64(0);
}

/** The k with 2^k <= |x| < 2^(k + 1), for a finite x other than 0. */
export function exponentOf(x: number): number {
  view.setFloat64(0, x);
  const biased = (view.getUint32(0) >>> 20) & 0x7ff;
  return biased > 0 || x === 0 ? biased - 1023 : exponentOf(x / Number.EPSILON) - 52;
}

/** The exact value of a double other than NaN. A mantissa is odd unless the value is a safe integer. */
export function fromDouble(x: number): Dyadic {
  if (Number.isSafeInteger(x)) return dyadic(BigInt(x));
  if (!Number.isFinite(x)) return x > 0 ? INFINITY : MINUS_INFINITY;
  const top = exponentOf(x) + 1;
  let e = Math.max(top - 53, -1074);
  let m = Math.abs(x) / powerOfTwo(e);
  for (; (m & 0xff) === 0; e += 8) m /= 256;
  for (; (m & 1) === 0; e++) m /= 2;
  return { sign: x < 0 ? -1 : 1, m: BigInt(m), e, top };
}

/** `a` rounded to a double: down, to nearest (ties to even) or up. */
export function toDouble(a: Dyadic, direction: "down" | "nearest" | "up"): number {
  if (a.sign === 0) return 0;
  const inwards = direction === (a.sign > 0 ? "down" : "up");
  if (a.top > 1024) return a.sign * (inwards && !isInfinite(a) ? Number.MAX_VALUE : Infinity);
  const e = Math.max(a.top - 53, -1074, a.e);
  let m = a.m;
  if (e > a.e) {
    const halves = m >> big(e - a.e - 1);
    const sticky = halves << big(e - a.e - 1) !== m;
    const half = (halves & 1n) === 1n;
    m = halves >> 1n;
    if (direction === "nearest" ? half && (sticky || (m & 1n) === 1n) : !inwards && (half || sticky)) m++;
  }
  // m is at most 2^53, so the product is exact, or it is 2^1024 and overflows as it should. Adding 0 turns -0 into 0.
  return a.sign * Number(m) * powerOfTwo(e) + 0;
}
