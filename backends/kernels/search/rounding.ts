// Outward rounding without rounding modes. Every range has lo < +inf and hi > -inf, and no end is NaN.
// u is the unit roundoff 2^-53. An upper end is the negative of a lower end, so only lower ends are argued.

export const INF: f64 = Infinity;
/** Between these magnitudes nothing underflows or overflows, with room to spare. */
export const TINY: f64 = 1e-290;
export const HUGE: f64 = 1e290;
/** 2u */
export const EPS: f64 = f64.EPSILON;
/** A little over u. A sum of k terms, each off by 3u, is off by less than (k + 4) UNIT times its absolute sum. */
export const UNIT: f64 = 1.12e-16;

export class Range {
  lo: f64 = 0;
  hi: f64 = 0;
}

/** Where functions leave a range. It is empty unless lo <= hi. */
export const out = changetype<Range>(memory.data(16, 16));

export function give(lo: f64, hi: f64): void {
  out.lo = lo;
  out.hi = hi;
}

// The built-in min and max spend several instructions on NaN and on the sign of zero.
export function least(a: f64, b: f64): f64 {
  return a < b ? a : b;
}

export function most(a: f64, b: f64): f64 {
  return a > b ? a : b;
}

/** A lower bound on a real whose nearest double is x, or a sum that was rounded to x: |x| EPS is at least an ulp. */
export function down(x: f64): f64 {
  const size = abs(x);
  if (size <= HUGE && size >= TINY) return x - size * EPS;
  return extreme(x, x >= 0);
}

/** The same where x is beyond TINY or HUGE, or NaN. `positive` says that the real is known not to be negative. */
function extreme(x: f64, positive: bool): f64 {
  if (abs(x) < 1) return positive ? 0 : -2 * TINY;
  return x > 0 ? 0.5 * HUGE : -INF;
}

export function up(x: f64): f64 {
  return -down(-x);
}

export function mulDown(a: f64, b: f64): f64 {
  const p = a * b;
  const size = abs(p);
  if (size <= HUGE && size >= TINY) return p - size * EPS;
  return a === 0 || b === 0 ? 0 : extreme(p, a > 0 === b > 0);
}

export function mulUp(a: f64, b: f64): f64 {
  return -mulDown(-a, b);
}

/** For b >= 0, where b = 0 and b = inf are limits. */
export function divDown(a: f64, b: f64): f64 {
  const q = a / abs(b);
  const size = abs(q);
  if (size <= HUGE && size >= TINY) return q - size * EPS;
  return a === 0 ? 0 : extreme(q, a > 0);
}

export function divUp(a: f64, b: f64): f64 {
  return -divDown(-a, b);
}

/** The lower end of [al, ah] [bl, bh]. */
export function productLo(al: f64, ah: f64, bl: f64, bh: f64): f64 {
  if (al >= 0) return mulDown(bl >= 0 ? al : ah, bl);
  if (ah <= 0) return mulDown(bh <= 0 ? ah : al, bh);
  return least(mulDown(al, bh), mulDown(ah, bl));
}

export function productHi(al: f64, ah: f64, bl: f64, bh: f64): f64 {
  return -productLo(-ah, -al, bl, bh);
}

export function product(al: f64, ah: f64, bl: f64, bh: f64): void {
  give(productLo(al, ah, bl, bh), productHi(al, ah, bl, bh));
}

/** [al, ah] over the part of [bl, bh] above 0, for 0 <= bl and 0 < bh. */
function positiveQuotient(al: f64, ah: f64, bl: f64, bh: f64): void {
  give(divDown(al, al >= 0 ? bh : bl), divUp(ah, ah <= 0 ? bh : bl));
}

/** The hull of the quotients by the nonzero points of [bl, bh]. */
export function quotient(al: f64, ah: f64, bl: f64, bh: f64): void {
  if (bl >= 0 && bh > 0) positiveQuotient(al, ah, bl, bh);
  else if (bh <= 0 && bl < 0) positiveQuotient(-ah, -al, -bh, -bl);
  else if (bl < 0) give(-INF, INF);
  else give(INF, -INF);
}

/** The hull of the parts of [al, ah] in the two ranges [pl, ph] and [ql, qh]. */
export function either(al: f64, ah: f64, pl: f64, ph: f64, ql: f64, qh: f64): void {
  const firstLo = most(al, pl);
  const firstHi = least(ah, ph);
  const secondLo = most(al, ql);
  const secondHi = least(ah, qh);
  if (firstLo > firstHi) give(secondLo, secondHi);
  else if (secondLo > secondHi) give(firstLo, firstHi);
  else give(least(firstLo, secondLo), most(firstHi, secondHi));
}

/** A range for the x in [al, ah] with x y in [wl, wh] for some y in [bl, bh]. */
export function factors(wl: f64, wh: f64, bl: f64, bh: f64, al: f64, ah: f64): void {
  if (bl <= 0 && bh >= 0 && wl <= 0 && wh >= 0) give(al, ah);
  else if (bl >= 0 || bh <= 0) quotient(wl, wh, bl, bh);
  else if (wl > 0) either(al, ah, -INF, -divDown(wl, -bl), divDown(wl, bh), INF);
  else either(al, ah, -INF, -divDown(-wh, bh), divDown(-wh, -bl), INF);
}
