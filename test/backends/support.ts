import fc from "fast-check";
import { interval } from "../../backends/interval.ts";
import { precise } from "../../backends/precise.ts";
import { rational } from "../../backends/rational.ts";

/** A whole number that counts the doubles in order, so that a difference is a distance in ulps. */
export function ordinal(x) {
  const bits = new BigInt64Array(Float64Array.of(Math.abs(x)).buffer)[0];
  return x < 0 ? -bits : bits;
}

export function fromOrdinal(k) {
  const size = new Float64Array(BigInt64Array.of(k < 0n ? -k : k).buffer)[0];
  return k < 0n ? -size : size;
}

const SPECIAL = [
  0,
  1,
  2,
  0.5,
  Number.MIN_VALUE,
  2 ** -1022,
  2 ** -1021,
  2 ** -511,
  2 ** 512,
  2 ** 53,
  Number.MAX_VALUE,
];
const THRESHOLDS = [1e-270, 1e299, 1e-8, 1e-20, 1e-100, 0.78, 1e6, 709.782712893384, 745.1332191019411, 6, 10, 19, 40];

const nudged = (values) =>
  fc
    .tuple(values, fc.integer({ min: -3, max: 3 }), fc.boolean())
    .map(([x, steps, negative]) => (negative ? -1 : 1) * fromOrdinal(ordinal(x) + BigInt(steps)))
    .filter(Number.isFinite);

const uniform = (limit) => fc.noBias(fc.integer()).map((k) => ((k + 0.1) / 2 ** 31) * limit);

/** Finite doubles, favouring zeros, subnormals, the edge of overflow, whole numbers and multiples of pi / 2. */
export const doubles = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  nudged(fc.constantFrom(...SPECIAL)),
  nudged(fc.constantFrom(...THRESHOLDS)),
  nudged(fc.oneof(fc.nat(8), fc.nat(1e6), fc.maxSafeNat()).map((k) => (k * Math.PI) / 2)),
  nudged(fc.nat(200)),
  uniform(1),
  uniform(8),
  uniform(800),
);

const ends = fc.oneof({ arbitrary: doubles, weight: 12 }, fc.constantFrom(0, Infinity, -Infinity));

/** Nonempty intervals: points, narrow ones, and wide or unbounded ones. */
export const intervals = fc
  .oneof(
    doubles.map((x) => [x, x]),
    fc.tuple(doubles, uniform(4)).map(([x, width]) => [x, x + width]),
    fc.tuple(ends, ends),
  )
  .filter(([a, b]) => a !== b || Number.isFinite(a))
  .map(([a, b]) => interval.of(Math.min(a, b), Math.max(a, b)));

/** An interval with a double inside it, often at an end. */
export const members = fc.tuple(intervals, doubles, uniform(1)).map(([range, x, t]) => {
  const between = range.lo * Math.abs(t) + range.hi * (1 - Math.abs(t));
  const point = Math.max(range.lo, Math.min(range.hi, t > 0 && Number.isFinite(between) ? between : x));
  return { range, point };
});

/** The same set on the precise backend. */
export function lift({ lo, hi }) {
  const A = precise(64);
  if (lo > hi) return A.empty;
  return A.intersect(
    lo === -Infinity ? A.whole : A.atLeast(A.from(lo)),
    hi === Infinity ? A.whole : A.atMost(A.from(hi)),
  );
}

/** Whether an enclosure on backend `A` holds the exact `value`. */
export function holds(A, enclosure, value) {
  if (A.isEmpty(enclosure)) return false;
  const { lo, hi } = A.ends(enclosure);
  return (!lo || rational.certainlyLessOrEqual(lo, value)) && (!hi || rational.certainlyLessOrEqual(value, hi));
}

/** By how many ulps `outer` is wider than `inner` at its looser end; Infinity if it does not hold `inner`. */
export function looseness(outer, inner) {
  if (inner.lo > inner.hi || outer.lo > outer.hi) return inner.lo > inner.hi && outer.lo > outer.hi ? 0 : Infinity;
  if (!(outer.lo <= inner.lo && inner.hi <= outer.hi)) return Infinity;
  return Math.max(Number(ordinal(inner.lo) - ordinal(outer.lo)), Number(ordinal(outer.hi) - ordinal(inner.hi)));
}

export const UNARY = [
  "sqrt",
  "cbrt",
  "exp",
  "log",
  "sin",
  "cos",
  "tan",
  "asin",
  "acos",
  "atan",
  "sinh",
  "cosh",
  "tanh",
];
