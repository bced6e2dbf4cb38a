import { type Ball, ball, div, enclose, exact, lazy, mul, sqrt, sub, widen } from "./ball.ts";
import { between, type Interval, intersect, neg, ZERO } from "./field.ts";
import { piBall } from "./kernels.ts";
import { increasing, NEAR_ZERO, nearIdentity, odd } from "./monotone.ts";
import { tabulate } from "./taylor.ts";

const halfPi = lazy(() => mul(piBall(), exact(0.5)));

// The derivative g = 1 / (1 + x^2) satisfies (1 + x^2) g = 1. Its poles at i and -i are at least 1 from the real line,
// so no Taylor coefficient is above 1 in size.
const unitAtan = tabulate(
  {
    value: (A, c) => A.atan(c),
    slope: (A, c) => A.div(A.one, A.add(A.one, A.mul(c, c))),
    next: (A, c, _, last, beforeLast) =>
      A.neg(A.div(A.add(A.mul(A.add(c, c), last), beforeLast), A.add(A.one, A.mul(c, c)))),
  },
  1,
);

/** The angle of the point (x, y), in the first quadrant. */
function direction(y: Ball, x: Ball): Ball {
  return y.head <= x.head ? unitAtan(div(y, x)) : sub(halfPi(), unitAtan(div(x, y)));
}

/** sqrt(1 - x^2), without cancellation. */
function cosine(x: number): Ball {
  return Math.abs(x) === 1 ? exact(0) : sqrt(mul(ball(1, -x, 0), ball(1, x, 0)));
}

const atanAt = odd((x) => {
  if (x < NEAR_ZERO) return nearIdentity(x, "below");
  // 0 < pi / 2 - atan x < 1 / x.
  return enclose(x > 1e20 ? widen(halfPi(), 1e-20) : direction(exact(x), exact(1)));
});

const asinAt = odd((x) => (x < NEAR_ZERO ? nearIdentity(x, "above") : enclose(direction(exact(x), cosine(x)))));

/** acos(-x), which increases. */
function reflectedAcosAt(x: number): Interval {
  if (x === -1) return ZERO;
  const angle = direction(cosine(x), exact(Math.abs(x)));
  return enclose(x > 0 ? sub(piBall(), angle) : angle);
}

/** The part of `a` in [-1, 1], which is defined only if that is all of it. */
function withinUnit(a: Interval): Interval {
  return intersect(a, between(-1, 1, a.lo >= -1 && a.hi <= 1));
}

export function atan(a: Interval): Interval {
  return increasing(atanAt, a);
}

export function asin(a: Interval): Interval {
  return increasing(asinAt, withinUnit(a));
}

export function acos(a: Interval): Interval {
  return increasing(reflectedAcosAt, neg(withinUnit(a)));
}
