import type Fraction from "fraction.js";
import type { Elementary, Real } from "./arithmetic.ts";
import { derive, type Relation } from "./derived.ts";
import { exponentOf } from "./double.ts";
import { SureboundError } from "./error.ts";
import { float } from "./float.ts";
import { type Interval, interval } from "./interval.ts";
import { precise } from "./precise.ts";
import { type Reference, reference } from "./reference.ts";

/** A function written once for every backend. It must give the same result each time that it is called. */
export type Computation = <T>(A: Elementary<T>, ...inputs: T[]) => T;

/** A comparison that floats answered one way and real numbers answer the other. */
export interface WrongComparison {
  /** How many comparisons the float run had made before this one. */
  readonly index: number;
  readonly relation: "<" | "<=" | "=";
  /** The doubles that were compared. */
  readonly left: number;
  readonly right: number;
  /** What floats answered. */
  readonly answer: boolean;
}

/** What `crossCheck` found. With the status `unknown`, the true value could not be pinned down, and `reason` says why. */
export type CrossCheck = {
  /** The result in plain doubles. */
  readonly float: number;
  /** The result on `interval`; missing if that could not decide a comparison. */
  readonly interval?: Interval;
  /** The comparisons of the float run that are proved to have gone the wrong way. */
  readonly wrongComparisons: readonly WrongComparison[];
  /** How many more of its comparisons could be neither confirmed nor refuted. */
  readonly undecidedComparisons: number;
} & (
  | {
      readonly status: "enclosed";
      /** Doubles on either side of the true value: the result in real numbers, along the branches that they take. */
      readonly lower: number;
      readonly upper: number;
      /** The true value, where it is known to be rational. */
      readonly exact?: Fraction;
      /** The error of `float`, in units of the spacing of doubles at the true value. It is never understated. */
      readonly ulps: number;
    }
  | { readonly status: "unknown"; readonly reason: string }
);

const SIGNS = { Less: "<", LessOrEqual: "<=", Equal: "=" } as const;
const FIRST_BITS = 128;
const EXACT_BITS = 1 << 13;

/** The truth of a relation between the numbers that `a` and `b` enclose, if the enclosures tell. */
function decide<T>(A: Elementary<T>, relation: Relation, a: T, b: T): boolean | undefined {
  if (A[`certainly${relation}`](a, b)) return true;
  // An empty set, which is not even possibly equal to itself, encloses no number.
  return A[`possibly${relation}`](a, b) || !A.possiblyEqual(a, a) || !A.possiblyEqual(b, b) ? undefined : false;
}

function call<T>(fn: Computation, A: Elementary<T>, inputs: readonly Real[]): T {
  return fn(A, ...inputs.map((x) => A.from(x)));
}

interface Pair {
  readonly rough: number;
  readonly fine: Reference;
}

/** The true side of a value. Floats would take a plain number here, but no other backend can. */
function fineOf(a: Pair | undefined): Reference {
  if (!a?.fine) {
    throw new SureboundError("value", "the function must use and return values of the backend it is given: see A.from");
  }
  return a.fine;
}

/** Runs `fn` along the branches that floats take, with the true value of each number beside it. */
function shadowRun(fn: Computation, inputs: readonly Real[], bits: number) {
  const R = reference(bits, EXACT_BITS);
  const found = { steps: 0, undecided: 0, wrong: [] as WrongComparison[] };
  let comparisons = 0;
  const pair = (rough: number, fine: Reference): Pair => {
    found.steps++;
    return { rough, fine };
  };
  const shadow = derive<Pair>({
    name: float.name,
    kind: float.kind,
    from: (x) => pair(float.from(x), R.from(x)),
    pi: () => pair(float.pi, R.pi),
    unary: (name, a) => pair(float[name](a.rough), R[name](fineOf(a))),
    binary: (name, a, b) => pair(float[name](a.rough, b.rough), R[name](fineOf(a), fineOf(b))),
    pown: (a, n) => pair(float.pown(a.rough, n), R.pown(fineOf(a), n)),
    compare(mode, relation, a, b) {
      const answer = float[`${mode}${relation}`](a.rough, b.rough);
      const truth =
        fineOf(a).range.defined && fineOf(b).range.defined ? decide(R, relation, a.fine, b.fine) : undefined;
      if (truth === undefined) found.undecided++;
      else if (truth !== answer) {
        found.wrong.push({ index: comparisons, relation: SIGNS[relation], left: a.rough, right: b.rough, answer });
      }
      comparisons++;
      return answer;
    },
    approximate: (a) => a.rough,
    bounds: (a) => float.bounds(a.rough),
  });
  const result = call(fn, shadow, inputs);
  fineOf(result);
  return { ...found, steps: found.steps + comparisons, result };
}

/**
 * Runs `fn` along the branches that real numbers take. It is abandoned at a comparison that `A` cannot decide, and
 * after `steps` steps, since a loop that ends in floats need not end in real numbers.
 */
function trueRun<T>(
  fn: Computation,
  inputs: readonly Real[],
  A: Elementary<T>,
  isDefined: (a: T) => boolean,
  steps: number,
): { value?: T; failure?: "undecided" | "endless" } {
  let failure: "undecided" | "endless" | undefined;
  const abandon = (cause: typeof failure): never => {
    failure ??= cause;
    throw new Error("crossCheck abandons this run");
  };
  const step = <V>(value: V): V => (steps-- > 0 ? value : abandon("endless"));
  const strict = derive<T>({
    name: A.name,
    kind: A.kind,
    from: A.from,
    pi: () => A.pi,
    unary: (name, a) => step(A[name](a)),
    binary: (name, a, b) => step(A[name](a, b)),
    pown: (a, n) => step(A.pown(a, n)),
    compare: (_, relation, a, b) =>
      step(isDefined(a) && isDefined(b) ? decide(A, relation, a, b) : undefined) ?? abandon("undecided"),
    approximate: A.approximate,
    bounds: A.bounds,
  });
  try {
    const value = call(fn, strict, inputs);
    return failure ? { failure } : { value };
  } catch (error) {
    if (!failure) throw error;
    return { failure };
  }
}

/** The error of `x` in ulps of `truth`, rounded up; undefined unless that is known to a millionth of an ulp. */
function ulpsOff(x: number, { range }: Reference): number | undefined {
  const A = precise(FIRST_BITS);
  const least = A.bounds(A.abs(range)).lo;
  const ulp = A.dyadic(1n, least === 0 ? -1074 : Math.max(exponentOf(least) - 52, -1074));
  if (!A.isDefined(range)) return undefined;
  if (least === Number.MAX_VALUE && !Number.isFinite(x)) return Infinity;
  if (!(A.bounds(A.div(A.sub(range, range), ulp)).hi < 1e-6)) return undefined;
  return Number.isFinite(x) ? A.bounds(A.div(A.abs(A.sub(A.from(x), range)), ulp)).hi : Infinity;
}

/**
 * Runs `fn(A, ...inputs)` on floats, on intervals, and exactly or at whatever precision it takes, up to `maxBits`.
 * It reports how far the float result is from the true one, and which comparisons went the wrong way in floats.
 */
export function crossCheck(
  fn: Computation,
  inputs: readonly Real[] = [],
  { maxBits = 8192 }: { readonly maxBits?: number } = {},
): CrossCheck {
  if (typeof fn !== "function" || !Array.isArray(inputs)) {
    throw new SureboundError("usage", "crossCheck takes a function and an array of its inputs");
  }
  const A = precise(maxBits);
  for (let bits = Math.min(FIRST_BITS, maxBits); ; bits = Math.min(4 * bits, maxBits)) {
    const { result, wrong, undecided, steps } = shadowRun(fn, inputs, bits);
    const budget = 10_000 + 20 * steps;
    const { value, failure } =
      wrong.length + undecided === 0
        ? { value: result.fine, failure: undefined }
        : trueRun(fn, inputs, reference(bits, EXACT_BITS), (a) => A.isDefined(a.range), budget);
    const ulps = value && ulpsOff(result.rough, value);
    const hopeless = failure === "endless" || (value !== undefined && A.isEmpty(value.range));
    if (bits < maxBits && !hopeless && (ulps === undefined || undecided > 0)) continue;

    const enclosure = trueRun(fn, inputs, interval, interval.isDefined, budget).value;
    const common = {
      float: result.rough,
      ...(enclosure && { interval: enclosure }),
      wrongComparisons: wrong,
      undecidedComparisons: undecided,
    };
    if (value && ulps !== undefined) {
      const { lo, hi } = A.bounds(value.range);
      return { status: "enclosed", lower: lo, upper: hi, ...(value.exact && { exact: value.exact }), ulps, ...common };
    }
    let reason = `${bits} bits do not ${failure ? "decide a comparison" : "pin the true value down"}`;
    if (hopeless)
      reason = failure ? `in real numbers it has not ended after ${budget} steps` : "the true value is undefined";
    return { status: "unknown", reason, ...common };
  }
}
