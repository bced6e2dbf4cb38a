// Directed rounding, built on the rounding to nearest that JavaScript guarantees for + - * /. Each `...Up` is the least
// double at or above the real result and each `...Down` the greatest at or below it, underflow and overflow included.

/** 2^-53: rounding to nearest errs by at most this part of the result, unless it underflows. */
export const UNIT_ROUNDOFF = Number.EPSILON / 2;

const TWO_256 = Number(1n << 256n);
const HUGE = 1e299;

// The next two hold their constants as literals, since the engine folds those and not the constants of a module.

/** Whether `x` is so small that underflow may spoil `stepFrom` or `productError`. */
export function isTiny(x: number): boolean {
  return Math.abs(x) <= 1e-270;
}

/**
 * 2^-53 (1 + 2^-52) |x|, which is more than half the gap from x to either neighbour and less than one and a half. So
 * adding it to a finite x that is not tiny, or subtracting it, gives that neighbour (Rump, Zimmermann, Boldo and
 * Melquiond).
 */
export function stepFrom(x: number): number {
  return Math.abs(x) * 1.1102230246251568e-16;
}

/** The least double above `x`. Infinity and NaN stay. */
export function nextUp(x: number): number {
  return isTiny(x) || x === -Infinity ? extremeNextUp(x) : x + stepFrom(x);
}

function extremeNextUp(x: number): number {
  if (x === -Infinity) return -Number.MAX_VALUE;
  // Below 2^-1021 the doubles are evenly spaced. Above it the neighbour is normal too, so scaling is exact.
  const stepped = x + Number.MIN_VALUE;
  if (stepped - x === Number.MIN_VALUE) return stepped;
  return nextUp(x * TWO_256) / TWO_256;
}

/** The greatest double below `x`. -Infinity and NaN stay. */
export function nextDown(x: number): number {
  return -nextUp(-x);
}

/** a + b - s exactly, where s is the rounded sum and nothing overflows (Knuth's TwoSum). */
export function sumError(a: number, b: number, s: number): number {
  const part = s - a;
  return a - (s - part) + (b - part);
}

/**
 * a * b - p exactly, where p is the rounded product (Dekker), provided a, b and p are below 1e299 in size and p is
 * above 1e-270. For a smaller p it errs by less than 2^-1072.
 */
export function productError(a: number, b: number, p: number): number {
  const splitter = 134217729; // 2^27 + 1
  const x = splitter * a;
  const y = splitter * b;
  const aHigh = x - (x - a);
  const bHigh = y - (y - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - p + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** A number with the sign of the real a * b - p, where p is the rounded product. */
function productExcess(a: number, b: number, p: number): number {
  return !isTiny(p) && Math.abs(p) + Math.abs(a) + Math.abs(b) < HUGE ? productError(a, b, p) : extremeExcess(a, b, p);
}

/** A number with the sign of the real a * b - c. Rounding is monotone, so a rounded product other than c decides. */
function excess(a: number, b: number, c: number): number {
  const p = a * b;
  return p === c ? productExcess(a, b, p) : p - c;
}

function extremeExcess(a: number, b: number, p: number): number {
  if (!Number.isFinite(a) || !Number.isFinite(b)) return 0;
  if (p === 0) return Math.sign(a) * Math.sign(b);
  if (!Number.isFinite(p)) return -p;
  if (Math.abs(a) > Math.abs(b)) return extremeExcess(b, a, p);
  // Scaling the smaller factor up, or the larger one down, is exact and brings all three into Dekker's range.
  return isTiny(p) ? excess(a * TWO_256, b, p * TWO_256) : excess(a, b / TWO_256, p / TWO_256);
}

export function addUp(a: number, b: number): number {
  // Taking the operand of larger size from s is exact, so one test sees whether s < a + b. The other cannot say so
  // wrongly, since rounding is monotone. A sum that overflowed to -Infinity steps back to -MAX_VALUE.
  const s = a + b;
  return s - a < b || s - b < a ? nextUp(s) : s;
}

export function addDown(a: number, b: number): number {
  const s = a + b;
  return s - a > b || s - b > a ? nextDown(s) : s;
}

export function subUp(a: number, b: number): number {
  return addUp(a, -b);
}

export function subDown(a: number, b: number): number {
  return addDown(a, -b);
}

/** Zero times an infinity is zero, as the ends of intervals need. */
export function mulUp(a: number, b: number): number {
  if (a === 0 || b === 0) return 0;
  const p = a * b;
  return productExcess(a, b, p) > 0 ? nextUp(p) : p;
}

/** Zero times an infinity is zero, as the ends of intervals need. */
export function mulDown(a: number, b: number): number {
  if (a === 0 || b === 0) return 0;
  const p = a * b;
  return productExcess(a, b, p) < 0 ? nextDown(p) : p;
}

/** A zero or infinite operand gives what `/` gives. */
export function divUp(a: number, b: number): number {
  const q = a / b;
  const over = excess(q, b, a);
  return (b > 0 ? over < 0 : over > 0) ? nextUp(q) : q;
}

/** A zero or infinite operand gives what `/` gives. */
export function divDown(a: number, b: number): number {
  return 0 - divUp(-a, b);
}

// The loops make these bounds whatever `Math.sqrt` returns. It is correctly rounded in practice: they step at most once.
export function sqrtUp(x: number): number {
  let root = Math.sqrt(x);
  while (excess(root, root, x) < 0) root = nextUp(root);
  return root;
}

export function sqrtDown(x: number): number {
  let root = Math.sqrt(x);
  while (excess(root, root, x) > 0) root = nextDown(root);
  return root;
}
