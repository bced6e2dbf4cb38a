import { exponentOf, powerOfTwo } from "../double.ts";
import { productError, sqrtDown, sqrtUp, UNIT_ROUNDOFF } from "../rounding.ts";
import { type Ball, ball, div, enclose, exact, mul } from "./ball.ts";
import { expOf, OVERFLOW, UNDERFLOW } from "./exponential.ts";
import * as I from "./field.ts";
import { between, defined, type Interval, isEmpty, NOWHERE, ONE, ZERO } from "./field.ts";
import { EXP_RANGE, logBall } from "./kernels.ts";
import { clamp, increasing, odd } from "./monotone.ts";

/** Up to this exponent a power is a chain of products, so one that is a double comes out exact. */
const MAX_CHAIN = 1100;
const SHORT_CHAIN = 16;
/** A limit at a corner of the domain. Only its upper end survives a hull with the other corners. */
const INFINITE = between(Infinity, Infinity, true);

/** m^n by one product after another. A product of heads is split exactly, so only the tail is ever rounded. */
function shortChain(m: number, n: number): Ball {
  let head = m;
  let tail = 0;
  let error = 0;
  for (let k = 1; k < n; k++) {
    const product = head * m;
    const carried = tail * m;
    tail = productError(head, m, product) + carried;
    head = product;
    error = error * m + UNIT_ROUNDOFF * (Math.abs(carried) + Math.abs(tail));
  }
  return ball(head, tail, error);
}

function chain(m: number, n: number): Ball {
  if (n <= SHORT_CHAIN) return shortChain(m, n);
  const half = chain(m, n >> 1);
  const square = mul(half, half);
  return n & 1 ? mul(square, exact(m)) : square;
}

/** x^n for a finite x > 0 and a whole n other than 0, up to MAX_CHAIN in size. */
function chainAt(x: number, n: number): Interval {
  if (n > 0 && n <= SHORT_CHAIN && x > 1e-12 && x < 1e12) return enclose(shortChain(x, n));
  // With x = 2^k m and m in (0.7, 1.42], no power of m comes near overflow or underflow.
  let k = exponentOf(x);
  let m = x / powerOfTwo(k);
  if (m > 1.42) {
    m /= 2;
    k++;
  }
  const power = chain(m, Math.abs(n));
  return enclose(n > 0 || m === 1 ? power : div(exact(1), power), k * n);
}

/** x^y, or its limit, for x >= 0. The limit at y = 0 is taken along y = 0. */
function powAt(x: number, y: number): Interval {
  if (x === 1 || y === 0) return ONE;
  const grows = x > 1 === y > 0;
  if (x === 0 || x === Infinity || !Number.isFinite(y)) return grows ? INFINITE : ZERO;
  if (Math.abs(y) <= MAX_CHAIN && Number.isInteger(y)) return chainAt(x, y);
  if (Math.abs(y) <= MAX_CHAIN / 2 && Number.isInteger(2 * y)) {
    const [lo, hi] = [sqrtDown(x), sqrtUp(x)];
    if (y === 0.5) return between(lo, hi, true);
    if (lo === hi) return chainAt(lo, 2 * y);
  }
  const logarithm = logBall(x);
  if (Math.abs(y * logarithm.head) >= EXP_RANGE) return grows ? OVERFLOW : UNDERFLOW;
  const value = expOf(mul(exact(y), logarithm));
  return grows ? clamp(value, 1, Infinity) : clamp(value, 0, 1);
}

/** x^y over x in `base` >= 0 and one y. It is monotone in x. */
function powOver(base: Interval, y: number): Interval {
  const first = powAt(base.lo, y);
  const last = base.lo === base.hi ? first : powAt(base.hi, y);
  return y > 0 ? between(first.lo, last.hi, true) : between(last.lo, first.hi, true);
}

export function pow(a: Interval, b: Interval): Interval {
  if (isEmpty(a) || isEmpty(b) || a.hi < 0 || (a.hi === 0 && b.hi <= 0)) return NOWHERE;
  const flag = defined(a) && defined(b) && (a.lo > 0 || (a.lo === 0 && b.lo > 0));
  if (a.hi === 0) return between(0, 0, flag);
  // x^y is monotone in each of x and y, so its extremes are at corners.
  const base = between(Math.max(a.lo, 0), a.hi, true);
  const first = powOver(base, b.lo);
  const last = b.lo === b.hi ? first : powOver(base, b.hi);
  return between(Math.min(first.lo, last.lo), Math.max(first.hi, last.hi), flag);
}

export function pown(a: Interval, n: number): Interval {
  if (n === 2) return I.sqr(a);
  if (n === -1) return I.div(ONE, a);
  if (isEmpty(a) || (n < 0 && a.lo === 0 && a.hi === 0)) return NOWHERE;
  const flag = defined(a) && (n >= 0 || a.lo > 0 || a.hi < 0);
  if (n === 1) return between(a.lo, a.hi, flag);
  if (n % 2 === 0 || a.lo >= 0 || a.hi <= 0) {
    const { lo, hi } = powOver(I.abs(a), n);
    return n % 2 === 0 || a.lo >= 0 ? between(lo, hi, flag) : between(-hi, -lo, flag);
  }
  return n > 0 ? between(-powAt(-a.lo, n).hi, powAt(a.hi, n).hi, flag) : between(-Infinity, Infinity, false);
}

/** x^(1/n), or its limit, for x >= 0 and a whole n other than 0. */
export function rootAt(x: number, n: number): Interval {
  if (x === 0 || x === 1 || x === Infinity || n === 1) return powAt(x, Math.sign(n));
  if (n === 2) return powAt(x, 0.5);
  // Every n beyond 1e280 leaves the root within an ulp of 1, on the same side.
  const value = expOf(div(logBall(x), exact(Math.max(-1e280, Math.min(1e280, n)))));
  const exactRoot = [value.lo / 2 + value.hi / 2, value.lo, value.hi].find((candidate) => {
    const power = powAt(candidate, n);
    return power.lo === x && power.hi === x;
  });
  if (exactRoot !== undefined) return between(exactRoot, exactRoot, true);
  return x > 1 === n > 0 ? clamp(value, 1, Infinity) : clamp(value, 0, 1);
}

const cbrtAt = odd((x) => rootAt(x, 3));

export function cbrt(a: Interval): Interval {
  return increasing(cbrtAt, a);
}
