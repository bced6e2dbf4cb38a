// exp, log, sin and cos as balls. Throughout, u = 2^-53. A coefficient such as 1 / 720 is a correctly rounded quotient
// of exact integers, so it errs by at most u times itself, as does each operation.
import { exponentOf, fromDouble, powerOfTwo, toDouble } from "../double.ts";
import * as D from "../dyadic.ts";
import * as exponential from "../precise/exponential.ts";
import * as P from "../precise/field.ts";
import * as constants from "../precise/series.ts";
import { reduce } from "../precise/trigonometric.ts";
import { productError, sumError, UNIT_ROUNDOFF as U } from "../rounding.ts";
import {
  add,
  type Ball,
  ball,
  div,
  exact,
  lazy,
  lazyTable,
  mul,
  SECOND_ORDER,
  sqrt,
  TABLE_BITS,
  toBall,
} from "./ball.ts";

export const piBall = lazy(() => toBall(constants.pi(TABLE_BITS)));
const log2Ball = lazy(() => toBall(constants.log2(TABLE_BITS)));

/** A positive constant as a sum of doubles. All but the last have 33 bits; the last errs by at most 1.01u of itself. */
function pieces(constant: P.PreciseInterval, count: number): number[] {
  if (count === 1) return [toDouble(constant.lo, "nearest")];
  const first = D.round(constant.lo, 33, false);
  return [toDouble(first, "nearest"), ...pieces(P.sub(constant, P.point(first), 192), count - 1)];
}

const expStep = lazy(() => pieces(P.round(constants.log2(192), 192, -6), 2));
const quarterTurn = lazy(() => pieces(P.round(constants.pi(192), 192, -1), 3));

/** 2^(j / 64), as the root of 2^(2j / 64). */
const expTable: (j: number) => Ball = lazyTable(64, (j) =>
  j === 0 ? exact(1) : sqrt(mul(exact(j < 32 ? 1 : 2), expTable((2 * j) & 63))),
);

/** log(j / 128). */
const logTable = lazyTable(193, (j) => toBall(exponential.log(P.point(D.dyadic(BigInt(j), -7)), TABLE_BITS)));

/** The number `value * 2^exponent`. */
export interface Scaled {
  readonly value: Ball;
  readonly exponent: number;
}

/** Arguments of `expBall` stay below this size, beyond which e^x is far outside the doubles. */
export const EXP_RANGE = 1400;

/** e^x, with a value near [1, 2], for the ball with these three parts. Its error must be below 1. */
export function expBall(xHead: number, xTail: number, xError: number): Scaled {
  // x = k log(2) / 64 + r with |r| < 0.0055. As |k| < 2^18, the first product is exact and the second below 2^-20.
  const step = expStep();
  const k = Math.floor(xHead * (64 * Math.LOG2E) + 0.5) | 0;
  const r = xHead - k * step[0] + (xTail - k * step[1]);
  const p = r + r * r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * (1 / 720)))));
  // Relative to the table's head: two roundings in r, one in p, two below and the missing tail * p are each under
  // 0.0057u. The remainder r^7 / 7! and all other roundings add less than 0.001u. In all that is less than u / 16.
  // An error d < 1 in x changes the result by a factor within 1.72 d of 1.
  const { head, tail, error } = expTable(k & 63);
  return { value: ball(head, tail + head * p, head * (U / 16 + 2 * xError) + 2 * error), exponent: k >> 6 };
}

/** log x for a finite x > 0, with a relative error below 2^-66, which is what `pow` needs. */
export function logBall(x: number): Ball {
  // x = 2^k m with m in (3/4, 3/2]. For the nearest c = j / 128, m - c is exact, and log(m / c) = 2 atanh z.
  let k = exponentOf(x);
  let m = x / powerOfTwo(k);
  if (m > 1.5) {
    m /= 2;
    k++;
  }
  const j = Math.floor(128 * m + 0.5);
  const twice = div(exact(2 * (m - j / 128)), ball(m, j / 128, 0));
  const z = twice.head / 2;
  const s = z * z;
  // |z| < 0.0027. Cubing its head loses 3u, three products 3u, the bracket 2.1u, and the remainder under 0.001u.
  const cubic = z * s * (2 / 3 + s * (2 / 5 + s * (2 / 7 + s * (2 / 9))));
  const rest = add(logTable(j), add(twice, ball(cubic, 0, 16 * U * Math.abs(cubic))));
  return k === 0 ? rest : add(mul(exact(k), log2Ball()), rest);
}

/** A number as `turns * pi / 2 + rest`, up to whole multiples of 4 pi, with |rest| < 0.8. */
export interface Angle {
  readonly turns: number;
  readonly rest: Ball;
}

/** Reduces any finite x. */
export function angleOf(x: number): Angle {
  if (Math.abs(x) < 0.78) return { turns: 0, rest: exact(x) };
  if (Math.abs(x) < 1e6) {
    // As |k| < 2^20, the first two products are exact. So is `near`: a multiple of 2^-53 that is below 1 in size.
    const step = quarterTurn();
    const k = Math.floor(x * (2 / Math.PI) + 0.5) | 0;
    const near = x - k * step[0];
    const head = near - k * step[1];
    const last = k * step[2];
    const tail = sumError(near, -k * step[1], head) - last;
    const error = U * (Math.abs(tail) + 3 * Math.abs(last));
    if (error < (U / 32) * Math.abs(head)) return { turns: k & 7, rest: ball(head, tail, error) };
  }
  const { turns, rest } = reduce(fromDouble(x), 80);
  return { turns: Number(turns & 7n), rest: toBall(rest) };
}

/** (sinh(y) / y - 1) / s at s = y^2, or the same for sin at s = -y^2, through the term in y^17. */
function oddSeries(s: number): number {
  const far = 1 / 39916800 + s * (1 / 6227020800 + s * (1 / 1307674368000 + s * (1 / 355687428096000)));
  return 1 / 6 + s * (1 / 120 + s * (1 / 5040 + s * (1 / 362880 + s * far)));
}

/** sin r, or sinh r for `sign` = 1 and an exact r, where |r| < 0.8. */
export function sinBall(r: Ball, sign: 1 | -1 = -1): Ball {
  // The cubic part loses 3u in products, 2.2u in the series, 0.1u to its remainder and u in the sum below. The tail is
  // weighted by 1 - h^2 / 2 in place of cos h, which costs u |h|^5 / 24, under 0.2u of the cubic part. |sin'| <= 1.
  const h = r.head;
  const s = sign * h * h;
  const cubic = h * s * oddSeries(s);
  const rounding = 8 * U * Math.abs(cubic) + SECOND_ORDER * Math.abs(h);
  return ball(h, cubic + r.tail * (1 + s / 2), rounding + r.error);
}

/** cos r for |r| < 0.8. */
export function cosBall(r: Ball): Ball {
  // 1 - h^2 / 2 is kept exactly. The quartic part loses 4u in products, 2.2u in the series, 0.01u to its remainder and
  // u in the sum below. The tail is weighted by h in place of sin h, which costs u h^4 / 6, under 4.2u of that part.
  const h = r.head;
  const s = h * h;
  const far = 1 / 479001600 - s * (1 / 87178291200 - s * (1 / 20922789888000 - s * (1 / 6402373705728000)));
  const quartic = s * s * (1 / 24 - s * (1 / 720 - s * (1 / 40320 - s * (1 / 3628800 - s * far))));
  const head = 1 - s / 2;
  const small = sumError(1, -s / 2, head) - productError(h, h, s) / 2 - r.tail * h;
  return ball(head, quartic + small, 12 * U * quartic + SECOND_ORDER + r.error);
}
