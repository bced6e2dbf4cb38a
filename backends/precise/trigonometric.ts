import type { Dyadic } from "../dyadic.ts";
import * as D from "../dyadic.ts";
import {
  abs,
  add,
  between,
  div,
  GUARD,
  hull,
  increasing,
  integer,
  intersect,
  isEmpty,
  isPoint,
  isSubset,
  mul,
  NOWHERE,
  neg,
  ONE,
  type PreciseInterval,
  point,
  pown,
  round,
  SOMEWHERE,
  sqrt,
  sub,
  top,
} from "./field.ts";
import { ATAN, halvings, pi, type Series, sum } from "./series.ts";

/** sin(y) / y in x = y^2. */
const SIN: Series = { p: () => -1, q: (k) => 2 * k * (2 * k + 1) };
const UNIT = between(D.neg(D.ONE), D.ONE);

/** A number as `turns * pi / 2 + rest`, with |rest| < 0.8. */
export interface Reduced {
  readonly turns: bigint;
  readonly rest: PreciseInterval;
}

/** Reduces a finite `x`, with more bits of pi for as long as the subtraction cancels them. */
export function reduce(x: Dyadic, bits: number): Reduced {
  if (x.top < 0) return { turns: 0n, rest: point(x) };
  for (let extra = 16; ; extra *= 4) {
    const inner = bits + x.top + extra;
    const quarter = round(pi(inner), inner, -1);
    const turns = (D.floor(D.div(x, quarter.lo, x.top + 8, false), 1) + 1n) >> 1n;
    const rest = sub(point(x), mul(integer(turns), quarter, inner), bits);
    if (abs(rest).lo.top > -extra || extra > 2 * (x.top - x.e) + 256) return { turns, rest };
  }
}

/** sin x for |x| < 1. At high precision it goes through sin 3y = sin y (3 - 4 sin^2 y). */
function smallSin(x: PreciseInterval, bits: number): PreciseInterval {
  const steps = Math.max(0, top(x) + halvings(bits)) >> 1;
  const y = steps === 0 ? x : div(x, integer(3n ** BigInt(steps)), bits);
  let value = mul(y, sum(SIN, pown(y, 2, bits), bits), bits);
  for (let k = 0; k < steps; k++) value = mul(value, sub(integer(3), round(pown(value, 2, bits), bits, 2), bits), bits);
  return value;
}

/** sin(turns * pi / 2 + rest), where cos r = 1 - 2 sin(r / 2)^2. */
function sinAt(turns: bigint, rest: PreciseInterval, bits: number): PreciseInterval {
  const value =
    (turns & 1n) === 0n
      ? smallSin(rest, bits)
      : sub(ONE, round(pown(smallSin(round(rest, bits, -1), bits), 2, bits), bits, 1), bits);
  return (turns & 2n) === 0n ? value : neg(value);
}

/**
 * The reduced ends of `a`, and the multiples of pi / 2 that may lie in it (four at most, which make a period).
 * Undefined if an end is infinite, or so large that reducing it would take far more bits than were asked for.
 */
function survey(a: PreciseInterval, bits: number): { ends: Reduced[]; inside: bigint[] } | undefined {
  if (top(a) > 2048 + 2 * bits) return undefined;
  const first = reduce(a.lo, bits);
  const last = isPoint(a) ? first : reduce(a.hi, bits);
  const inside: bigint[] = [];
  const end = last.rest.hi.sign >= 0 ? last.turns : last.turns - 1n;
  for (let k = first.rest.lo.sign <= 0 ? first.turns : first.turns + 1n; k <= end && inside.length < 4; k++) {
    inside.push(k);
  }
  return { ends: first === last ? [first] : [first, last], inside };
}

/** sin(a + phase * pi / 2): the hull of its values at the ends and at the extrema between them. */
function wave(a: PreciseInterval, phase: bigint, bits: number): PreciseInterval {
  if (isEmpty(a)) return NOWHERE;
  const found = survey(a, bits + GUARD);
  if (!found || found.inside.length === 4) return between(UNIT.lo, UNIT.hi, a.defined);
  let value = found.ends.map(({ turns, rest }) => sinAt(turns + phase, rest, bits + GUARD)).reduce(hull);
  for (const k of found.inside) {
    if (((k + phase) & 1n) === 1n) value = hull(value, ((k + phase) & 2n) === 0n ? ONE : neg(ONE));
  }
  return round(between(value.lo, value.hi, a.defined), bits);
}

export function sin(a: PreciseInterval, bits: number): PreciseInterval {
  return wave(a, 0n, bits);
}

export function cos(a: PreciseInterval, bits: number): PreciseInterval {
  return wave(a, 1n, bits);
}

export function tan(a: PreciseInterval, bits: number): PreciseInterval {
  if (isEmpty(a)) return NOWHERE;
  const inner = bits + GUARD;
  const found = survey(a, inner);
  if (!found || found.inside.some((k) => (k & 1n) === 1n)) return SOMEWHERE;
  const values = found.ends.map(({ turns, rest }) =>
    div(sinAt(turns, rest, inner), sinAt(turns + 1n, rest, inner), bits),
  );
  const { lo, hi } = values.reduce(hull);
  return between(lo, hi, a.defined);
}

/** atan x for a narrow x that is not huge, through atan x = 2 atan(x / (1 + sqrt(1 + x^2))), which halves x at least. */
function smallAtan(x: PreciseInterval, bits: number): PreciseInterval {
  let steps = 0;
  for (; top(x) > -1 - (halvings(bits) >> 2); steps++) {
    x = div(x, add(ONE, sqrt(add(ONE, pown(x, 2, bits), bits), bits), bits), bits);
  }
  return round(mul(x, sum(ATAN, pown(x, 2, bits), bits), bits), bits, steps);
}

function atanAt(x: Dyadic, bits: number): PreciseInterval {
  if (x.top <= 0) return smallAtan(point(x), bits);
  const inverse = between(D.div(D.ONE, D.abs(x), bits, false), D.div(D.ONE, D.abs(x), bits, true));
  const size = sub(round(pi(bits), bits, -1), smallAtan(inverse, bits), bits);
  return x.sign < 0 ? neg(size) : size;
}

/** asin x = 2 atan(x / (1 + sqrt((1 - x) (1 + x)))). */
function asinAt(x: Dyadic, bits: number): PreciseInterval {
  const cosine = sqrt(mul(sub(ONE, point(x), bits), add(ONE, point(x), bits), bits), bits);
  return round(smallAtan(div(point(x), add(ONE, cosine, bits), bits), bits), bits, 1);
}

/** acos(-x), which increases: 2 atan(sqrt((1 + x) / (1 - x))) for x <= 0, and pi - acos(x) for the rest. */
function reflectedAcosAt(x: Dyadic, bits: number): PreciseInterval {
  if (x.sign > 0) return sub(pi(bits), reflectedAcosAt(D.neg(x), bits), bits);
  return round(smallAtan(sqrt(div(add(ONE, point(x), bits), sub(ONE, point(x), bits), bits), bits), bits), bits, 1);
}

/** The part of `a` in [-1, 1], which is defined only if that is all of it. */
function withinUnit(a: PreciseInterval): PreciseInterval {
  return isSubset(a, UNIT) ? a : intersect(a, between(UNIT.lo, UNIT.hi, false));
}

export function atan(a: PreciseInterval, bits: number): PreciseInterval {
  return increasing(atanAt, a, bits);
}

export function asin(a: PreciseInterval, bits: number): PreciseInterval {
  return increasing(asinAt, withinUnit(a), bits);
}

export function acos(a: PreciseInterval, bits: number): PreciseInterval {
  return increasing(reflectedAcosAt, neg(withinUnit(a)), bits);
}
