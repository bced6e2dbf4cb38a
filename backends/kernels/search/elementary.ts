// Powers, roots, exp, log, sin and cos of ranges. They are some tens of ulps wide, which a search does not notice.
import { down, EPS, give, HUGE, INF, least, most, out, product, TINY, up } from "./rounding.ts";

/** 64u: above the relative error of each series below, which is under 20u. */
const SERIES_ERROR: f64 = 32 * EPS;
/** 32u, for the logarithm's 10u. A real power multiplies it by the exponent, so it is kept smaller. */
const LOG_ERROR: f64 = 16 * EPS;

function power(x: f64, n: i32): f64 {
  let result: f64 = 1;
  let square = x;
  for (let k = n; k > 1; k >>= 1) {
    if (k & 1) result *= square;
    square *= square;
  }
  return result * square;
}

// For x >= 0 and n >= 1. Any chain of products for x^n is off by at most (1 + u)^(n - 1), and its terms lie between
// x and the result, so none underflows if the result does not.
export function powerDown(x: f64, n: i32): f64 {
  const p = power(x, n);
  return p < TINY ? 0 : p > HUGE ? 0.5 * HUGE : p - p * (<f64>n * EPS);
}

export function powerUp(x: f64, n: i32): f64 {
  const p = power(x, n);
  return x === 0 ? 0 : p < TINY ? 2 * TINY : p + p * (<f64>n * EPS);
}

/** For n >= 0. */
export function powerRange(lo: f64, hi: f64, n: i32): void {
  if (n === 0) give(1, 1);
  else if (n === 1) give(lo, hi);
  else if (n & 1) give(lo >= 0 ? powerDown(lo, n) : -powerUp(-lo, n), hi >= 0 ? powerUp(hi, n) : -powerDown(-hi, n));
  else give(lo > 0 ? powerDown(lo, n) : hi < 0 ? powerDown(-hi, n) : 0, powerUp(most(-lo, hi), n));
}

// The n-th root of x >= 0: a guess, which is kept only if its power is on the right side of x.
export function rootDown(x: f64, n: i32): f64 {
  if (n === 1 || x === 0) return x;
  if (n === 2) return down(sqrt(x));
  const root = guessRoot(least(x, HUGE), n) * (1 - 1e-13);
  return powerUp(root, n) <= x ? root : 0;
}

export function rootUp(x: f64, n: i32): f64 {
  if (n === 1 || x === 0 || x === INF) return x;
  if (n === 2) return up(sqrt(x));
  const root = guessRoot(most(x, 4 * TINY), n) * (1 + 1e-13);
  return powerDown(root, n) >= x ? root : INF;
}

function guessRoot(x: f64, n: i32): f64 {
  return n === 4 ? sqrt(sqrt(x)) : NativeMath.exp(NativeMath.log(x) / <f64>n);
}

// log 2 = LN2_HEAD + LN2_TAIL to within 2^-85; the head has 32 bits, so its product with a whole k < 2^11 is exact.
const LN2_HEAD: f64 = 0.6931471803691238;
const LN2_TAIL: f64 = 1.9082149292705877e-10;

/**
 * For |x| <= 660. r = x - k log 2 has |r| < 0.35 and is off by under u. The series is cut at r^14 / 14! < 0.05u.
 * In Horner's scheme term i meets 2i + 1 roundings, so the error is under (1 + 2|r|) e^|r| u, or 4u of the result.
 */
function exponential(x: f64): f64 {
  const k = nearest(x * NativeMath.LOG2E);
  const r = x - k * LN2_HEAD - k * LN2_TAIL;
  let p = 1.0 / 39916800.0 + r * (1.0 / 479001600.0 + r * (1.0 / 6227020800.0));
  p = 1.0 / 5040.0 + r * (1.0 / 40320.0 + r * (1.0 / 362880.0 + r * (1.0 / 3628800.0 + r * p)));
  p = 1.0 / 6.0 + r * (1.0 / 24.0 + r * (1.0 / 120.0 + r * (1.0 / 720.0 + r * p)));
  return (1 + r * (1 + r * (0.5 + r * p))) * reinterpret<f64>((<u64>(<i32>k + 1023)) << 52);
}

export function expDown(x: f64): f64 {
  return x < -660 ? 0 : x === 0 ? 1 : exponential(least(x, 660)) * (1 - SERIES_ERROR);
}

export function expUp(x: f64): f64 {
  return x > 660 ? INF : x === 0 ? 1 : exponential(most(x, -660)) * (1 + SERIES_ERROR);
}

/**
 * For x between TINY and HUGE. x = 2^k m with m within a factor sqrt 2 of 1, and log m = 2 atanh s for
 * s = (m - 1) / (m + 1), |s| < 0.172, which is off by 2u. The series is cut at s^22 / 23 < 0.01u and has positive
 * terms, so log m is off by under 6u. It is at most half of k log 2 unless k = 0, so the sum is off by under 10u.
 */
function logarithm(x: f64): f64 {
  let k = <i32>(reinterpret<u64>(x) >> 52) - 1023;
  let m = x * reinterpret<f64>((<u64>(1023 - k)) << 52);
  if (m > NativeMath.SQRT2) {
    m *= 0.5;
    k++;
  }
  const s = (m - 1) / (m + 1);
  const z = s * s;
  let p = 1.0 / 13.0 + z * (1.0 / 15.0 + z * (1.0 / 17.0 + z * (1.0 / 19.0 + z * (1.0 / 21.0))));
  p = 1.0 / 3.0 + z * (1.0 / 5.0 + z * (1.0 / 7.0 + z * (1.0 / 9.0 + z * (1.0 / 11.0 + z * p))));
  return <f64>k * LN2_HEAD + (2 * s * (1 + z * p) + <f64>k * LN2_TAIL);
}

export function logDown(x: f64): f64 {
  if (x < TINY) return -INF;
  const y = logarithm(least(x, HUGE));
  return y - abs(y) * LOG_ERROR;
}

export function logUp(x: f64): f64 {
  if (x > HUGE) return INF;
  const y = logarithm(most(x, TINY));
  return y + abs(y) * LOG_ERROR;
}

/** a^b as exp(b log a), for al > 0. */
export function realPower(al: f64, ah: f64, bl: f64, bh: f64): void {
  product(logDown(al), logUp(ah), bl, bh);
  give(expDown(out.lo), expUp(out.hi));
}

/** Arguments of sin and cos up to this size are reduced here, with under 2^20 quarter turns. */
export const MAX_ANGLE: f64 = 1e6;
// pi/2 = HALF_PI_HEAD + HALF_PI_TAIL to within 2^-87; the head has 33 bits, so its product with k is exact.
const HALF_PI_HEAD: f64 = 1.5707963267341256;
const HALF_PI_TAIL: f64 = 6.077100506506192e-11;
const QUARTERS: f64 = 2 / NativeMath.PI;

/**
 * sin(x + turn pi/2). r = x - k pi/2 has |r| < 0.79 and is off by at most 3u |r| + |k| 2^-85, which moves the result
 * by no more. The series are cut below 0.01u of their sum, and Horner's scheme adds under 6u of it. A product that
 * underflows is lost beside the leading 1.
 */
function sineAt(x: f64, turn: i32): void {
  const k = nearest(x * QUARTERS);
  const r = x - k * HALF_PI_HEAD - k * HALF_PI_TAIL;
  const z = r * r;
  const quadrant = <i32>k + turn;
  let y: f64;
  if (quadrant & 1) {
    y = 1.0 / 479001600.0 - z * (1.0 / 87178291200.0 - z * (1.0 / 20922789888000.0 - z * (1.0 / 6402373705728000.0)));
    y = 1 - z * (0.5 - z * (1.0 / 24.0 - z * (1.0 / 720.0 - z * (1.0 / 40320.0 - z * (1.0 / 3628800.0 - z * y)))));
  } else {
    y = 1.0 / 39916800.0 - z * (1.0 / 6227020800.0 - z * (1.0 / 1307674368000.0 - z * (1.0 / 355687428096000.0)));
    y = r * (1 - z * (1.0 / 6.0 - z * (1.0 / 120.0 - z * (1.0 / 5040.0 - z * (1.0 / 362880.0 - z * y)))));
  }
  if (quadrant & 2) y = -y;
  const error = abs(y) * SERIES_ERROR + abs(k) * 1e-24;
  // The relative part underflows only if y is tiny, and then `down` and `up` widen by more.
  give(most(-1, down(y - error)), least(1, up(y + error)));
}

/** sin on [lo, hi] for turn 0, and cos for turn 1. The ends are within MAX_ANGLE. */
export function sineRange(lo: f64, hi: f64, turn: i32): void {
  // Every multiple of pi/2 in the range is among these: the quotients are off by under 3u.
  const first = <i32>ceil(lo * QUARTERS - abs(lo) * 4 * EPS);
  const last = <i32>floor(hi * QUARTERS + abs(hi) * 4 * EPS);
  const peak = first + ((1 - turn - first) & 3) <= last;
  const trough = first + ((3 - turn - first) & 3) <= last;
  if (peak && trough) {
    give(-1, 1);
    return;
  }
  sineAt(lo, turn);
  const atLo = out.lo;
  const atHi = out.hi;
  if (lo !== hi) sineAt(hi, turn);
  give(trough ? -1 : least(atLo, out.lo), peak ? 1 : most(atHi, out.hi));
}

/**
 * Moves the end `from` towards `to` past points whose sine is not in [wl, wh]. The new end is guessed from the
 * angles whose cosines are wh and wl, and kept only if `sineRange` confirms it.
 */
function trimSine(from: f64, to: f64, turn: i32, wl: f64, wh: f64, near: f64, far: f64): f64 {
  const circle = 2 * NativeMath.PI;
  const direction: f64 = to > from ? 1 : -1;
  let phase = direction * (from + (<f64>(turn - 1) * NativeMath.PI) / 2);
  phase -= circle * floor(phase / circle);
  let next = phase;
  if (phase < near) next = near;
  else if (phase > circle - near) next = circle + near;
  else if (phase > far && phase < circle - far) next = circle - far;
  const step = least((next - phase) * (1 - 1e-9) - 1e-13 * (1 + abs(from)), abs(to - from));
  if (step <= 0) return from;
  const end = from + direction * step;
  sineRange(least(from, end), most(from, end), turn);
  return out.hi < wl || out.lo > wh ? end : from;
}

export function sinePreimage(lo: f64, hi: f64, turn: i32, wl: f64, wh: f64): void {
  const near = NativeMath.acos(least(wh, 1));
  const far = NativeMath.acos(most(wl, -1));
  give(trimSine(lo, hi, turn, wl, wh, near, far), trimSine(hi, lo, turn, wl, wh, near, far));
}
