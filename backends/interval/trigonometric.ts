import { type Ball, bound, div, enclose, neg } from "./ball.ts";
import { between, defined, type Interval, isEmpty, NOWHERE, ONE } from "./field.ts";
import { type Angle, angleOf, cosBall, sinBall } from "./kernels.ts";
import { NEAR_ZERO, nearIdentity, odd } from "./monotone.ts";

/** More than a period, yet so little that the turns of two ends differ by less than 8. */
const WIDE = 6.5;

const smallSin = odd((x) => nearIdentity(x, "below"));
const smallTan = odd((x) => nearIdentity(x, "above"));

/** sin(turns * pi / 2 + rest). */
function sinOf(turns: number, rest: Ball): Ball {
  const value = turns & 1 ? cosBall(rest) : sinBall(rest);
  return turns & 2 ? neg(value) : value;
}

/** Bit k is set if k pi / 2, up to whole periods, may lie between two angles that are less than WIDE apart. */
function quartersBetween(first: Angle, last: Angle): number {
  const start = bound(first.rest, -1) <= 0 ? first.turns : first.turns + 1;
  const end = first.turns + ((last.turns - first.turns) & 7) - (bound(last.rest, 1) >= 0 ? 0 : 1);
  let found = 0;
  for (let k = start; k <= end; k++) found |= 1 << (k & 3);
  return found;
}

/** sin(x + phase * pi / 2), where `angle` is x reduced. */
function waveAt(x: number, angle: Angle, phase: 0 | 1): Interval {
  if (phase === 0 && Math.abs(x) < NEAR_ZERO) return smallSin(x);
  return x === 0 ? ONE : enclose(sinOf(angle.turns + phase, angle.rest));
}

/** sin(a + phase * pi / 2): the hull of its values at the ends and at the extrema between them. */
function wave(a: Interval, phase: 0 | 1): Interval {
  if (isEmpty(a)) return NOWHERE;
  if (!(a.hi - a.lo < WIDE)) return between(-1, 1, defined(a));
  const first = angleOf(a.lo);
  const last = a.lo === a.hi ? first : angleOf(a.hi);
  const left = waveAt(a.lo, first, phase);
  const right = last === first ? left : waveAt(a.hi, last, phase);
  const quarters = quartersBetween(first, last) << phase;
  const lo = quarters & 8 ? -1 : Math.max(-1, Math.min(left.lo, right.lo));
  return between(lo, quarters & 2 ? 1 : Math.min(1, Math.max(left.hi, right.hi)), defined(a));
}

export function sin(a: Interval): Interval {
  return wave(a, 0);
}

export function cos(a: Interval): Interval {
  return wave(a, 1);
}

function tanAt(x: number, { turns, rest }: Angle): Interval {
  return Math.abs(x) < NEAR_ZERO ? smallTan(x) : enclose(div(sinOf(turns, rest), sinOf(turns + 1, rest)));
}

export function tan(a: Interval): Interval {
  if (isEmpty(a)) return NOWHERE;
  if (a.hi - a.lo < WIDE) {
    const [first, last] = [angleOf(a.lo), angleOf(a.hi)];
    const poles = quartersBetween(first, last) & 0b1010;
    if (poles === 0) return between(tanAt(a.lo, first).lo, tanAt(a.hi, last).hi, defined(a));
  }
  return between(-Infinity, Infinity, false);
}
