import type { Enclosing } from "./arithmetic.ts";

/** What `gammaRange` needs of a backend. */
export type GammaBase<T> = Omit<Enclosing<T>, "gamma" | "pi">;

/** What a backend knows of gamma. */
export interface GammaPoints<T> {
  /** gamma at one point that is not a pole. */
  at(x: T): T;
  /** The greatest whole number at or below one point. */
  floor(x: T): T;
  /** `value`, marked as defined or not. */
  flag(value: T, defined: boolean): T;
}

/** |gamma| is certainly larger at `centre - step` and `centre + step` than at `centre`, so its minimum is between. */
interface Valley<T> {
  readonly centre: T;
  readonly step: T;
  /** |gamma| at the three points, from left to right. */
  readonly values: readonly [T, T, T];
  /** The next narrower valley, once it has been looked for; null if this arithmetic cannot tell one. */
  next?: Valley<T> | null;
}

const MAX_CACHED = 512;
/** Enough halvings for the least value to be known to twice as many bits. */
const HALVINGS = 56;

/**
 * The image of a set under gamma, from its values at points. Between two poles, and to the right of 0, gamma keeps its
 * sign and |gamma| is convex (its logarithm is). So |gamma| is largest at an end of the set, and smallest at an end
 * too unless the set holds the one minimum, which is bracketed by comparing values.
 */
export function gammaRange<T>(A: GammaBase<T>, { at, floor, flag }: GammaPoints<T>): (a: T) => T {
  const valleys = new Map<number, Valley<T>>();
  const isPoint = (x: T): boolean => A.certainlyEqual(x, x);
  const isPole = (x: T): boolean => A.certainlyLessOrEqual(x, A.zero) && A.certainlyEqual(floor(x), x);
  const half = (x: T): T => A.mul(x, A.from(0.5));
  /** |gamma| at a point; undefined stands for the infinity at a pole or at an infinite end. */
  const size = (x: T): T | undefined => (A.isEmpty(x) || isPole(x) ? undefined : A.abs(at(x)));

  /** The valley on (pole, pole + 1), or on (1, 2) for the pole 0. `whole` stands for the value at a pole. */
  function widest(pole: T): Valley<T> | undefined {
    const key = A.approximate(pole);
    const centre = A.add(pole, A.from(key === 0 ? 1.5 : 0.5));
    if (!isPoint(centre) || !Number.isSafeInteger(key)) return undefined;
    let valley = valleys.get(key);
    if (!valley) {
      const side = key === 0 ? A.one : A.whole;
      valley = { centre, step: A.from(0.5), values: [side, A.abs(at(centre)), side] };
      if (valleys.size < MAX_CACHED) valleys.set(key, valley);
    }
    return valley;
  }

  function narrower({ centre, step: wide, values: [left, middle, right] }: Valley<T>): Valley<T> | null {
    const step = half(wide);
    const points = [A.sub(centre, step), centre, A.add(centre, step)];
    if (!points.every(isPoint)) return null;
    const values = [left, A.abs(at(points[0])), middle, A.abs(at(points[2])), right];
    const above = (side: T, low: T): boolean => side === A.whole || A.certainlyLess(low, side);
    const k = [0, 1, 2].find((j) => above(values[j], values[j + 1]) && above(values[j + 2], values[j + 1]));
    return k === undefined ? null : { centre: points[k], step, values: [values[k], values[k + 1], values[k + 2]] };
  }

  /** A lower bound on the minimum of |gamma| to the right of `pole`, or the empty set if that lies outside `a`. */
  function least(a: T, pole: T): T {
    if (A.certainlyLessOrEqual(A.from(1.5), a) || (A.certainlyLessOrEqual(A.zero, a) && A.certainlyLess(a, A.one))) {
      return A.empty;
    }
    let valley = widest(pole);
    if (!valley) return A.zero;
    for (let depth = 0; ; depth++) {
      const bracket = A.hull(A.sub(valley.centre, valley.step), A.add(valley.centre, valley.step));
      if (!A.possiblyEqual(a, bracket)) return A.empty;
      if (depth >= HALVINGS && A.isSubset(bracket, a)) break;
      if (valley.next === undefined) valley.next = narrower(valley);
      if (!valley.next) break;
      valley = valley.next;
    }
    // A convex function lies above the extension of its chords, so it falls at most as far as it rises on the other side.
    const [left, middle, right] = valley.values;
    return A.lower(A.max(A.zero, A.sub(A.add(middle, middle), A.hull(left, right))));
  }

  return (a) => {
    if (A.isEmpty(a) || (isPoint(a) && isPole(a))) return flag(A.empty, false);
    if (isPoint(a)) return flag(at(a), A.isDefined(a));
    const [lo, hi] = [A.lower(a), A.upper(a)];
    const positive = A.certainlyLessOrEqual(A.zero, a);
    if (A.isEmpty(lo)) return flag(A.whole, false);
    const pole = positive ? A.zero : floor(lo);
    // With a pole inside, gamma takes large values of both signs.
    if (!positive && !A.certainlyLessOrEqual(a, A.add(pole, A.one))) return flag(A.whole, false);
    const [first, last] = [size(lo), size(hi)];
    let sizes = A.hull(A.hull(first ?? A.empty, last ?? A.empty), least(a, pole));
    if (first === undefined || last === undefined) sizes = A.atLeast(sizes);
    const even = A.certainlyEqual(floor(half(pole)), half(pole));
    const defined = A.isDefined(a) && first !== undefined && (positive || last !== undefined);
    return flag(even ? sizes : A.neg(sizes), defined);
  };
}
