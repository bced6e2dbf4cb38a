// What each operation but the sum does to ranges: its value, its domain, its derivatives and its preimage.
import type { Enclosing } from "../../backends/arithmetic.ts";
import type { Gate } from "../model/gates.ts";

export type Operation = Extract<Gate, { a: number }>;

/** The range of the operation on `a` (and `b`), where it is defined. */
export function image<T>(A: Enclosing<T>, gate: Operation, a: T, b: T): T {
  if (gate.op === "pown") return A.pown(a, gate.n);
  if (gate.op === "xlogx") return entropy(A, a);
  return "b" in gate ? A[gate.op](a, b) : A[gate.op](a);
}

/** x log x is convex, tends to 0 at 0, and is least at 1/e, where it is -1/e. */
function entropy<T>(A: Enclosing<T>, a: T): T {
  if (!A.possiblyLess(A.zero, a)) return A.empty;
  const at = (x: T): T => (A.isEmpty(x) ? A.atLeast(A.zero) : A.mul(x, A.log(x)));
  const ends = A.hull(A.certainlyLess(A.zero, a) ? at(A.lower(a)) : A.zero, at(A.upper(a)));
  const turn = A.exp(A.neg(A.one));
  const rising = A.certainlyLess(turn, a) ? A.atLeast(at(A.lower(a))) : A.whole;
  return A.intersect(A.possiblyEqual(a, turn) ? A.hull(ends, A.neg(turn)) : ends, rising);
}

export const holdsZero = <T>(A: Enclosing<T>, a: T): boolean => A.possiblyEqual(a, A.zero);

/** Whether the operation is defined and continuous on all of `a` and `b`; if `smooth`, also differentiable around them. */
export function isRegular<T>(A: Enclosing<T>, gate: Operation, a: T, b: T, smooth: boolean): boolean {
  const below = (x: T, y: T): boolean => (smooth ? A.certainlyLess(x, y) : A.certainlyLessOrEqual(x, y));
  switch (gate.op) {
    case "div":
      return !holdsZero(A, b);
    case "pown":
      return gate.n > 0 || !holdsZero(A, a);
    case "sqrt":
      return below(A.zero, a);
    case "log":
    case "xlogx":
      return A.certainlyLess(A.zero, a);
    case "pow":
      return A.certainlyLess(A.zero, a) || (below(A.zero, a) && A.certainlyLess(A.zero, b));
    case "tan":
      return !holdsZero(A, A.cos(a));
    case "asin":
    case "acos":
      return below(A.abs(a), A.one);
    case "abs":
    case "cbrt":
      return !smooth || !holdsZero(A, a);
    case "min":
    case "max":
      return !smooth || !A.possiblyEqual(a, b);
    case "gamma":
      return A.certainlyLess(A.zero, a) || !holdsZero(A, A.sin(A.mul(A.pi, a)));
    default:
      return true;
  }
}

/** A derivative that exists nowhere on its argument, as that of sqrt on [0, 0], bounds nothing. */
const orWhole = <T>(A: Enclosing<T>, x: T): T => (A.isEmpty(x) ? A.whole : x);

/**
 * A range for the slope by the first operand: between any two points of a regular `a` and `b`, whose image is in
 * `w`, the operation changes by s da + t db for some s in this range and t in `secondSlope`.
 */
export function firstSlope<T>(A: Enclosing<T>, gate: Operation, a: T, b: T, w: T): T {
  const inverse = (x: T): T => orWhole(A, A.div(A.one, x));
  switch (gate.op) {
    case "mul":
      return b;
    case "div":
      return inverse(b);
    case "pown":
      return A.mul(A.from(gate.n), A.pown(a, gate.n - 1));
    case "pow":
      return orWhole(A, A.mul(b, A.pow(a, A.sub(b, A.one))));
    case "min":
      return A.certainlyLess(a, b) ? A.one : A.certainlyLess(b, a) ? A.zero : A.hull(A.zero, A.one);
    case "max":
      return firstSlope(A, { ...gate, op: "min" }, b, a, w);
    case "abs":
      return A.certainlyLess(A.zero, a) ? A.one : A.hull(A.neg(A.one), A.certainlyLess(a, A.zero) ? A.empty : A.one);
    case "sqrt":
      return inverse(A.add(w, w));
    case "cbrt":
      return inverse(A.mul(A.from(3), A.pown(w, 2)));
    case "exp":
      return w;
    case "log":
      return inverse(a);
    case "xlogx":
      return A.add(A.log(a), A.one);
    case "sin":
      return A.cos(a);
    case "cos":
      return A.neg(A.sin(a));
    case "tan":
      return A.add(A.one, A.pown(w, 2));
    case "asin":
      return inverse(A.sqrt(A.sub(A.one, A.pown(a, 2))));
    case "acos":
      return A.neg(firstSlope(A, { ...gate, op: "asin" }, a, b, w));
    case "atan":
      return inverse(A.add(A.one, A.pown(a, 2)));
    case "sinh":
      return A.cosh(a);
    case "cosh":
      return A.sinh(a);
    case "tanh":
      return A.sub(A.one, A.pown(w, 2));
    default:
      return A.whole;
  }
}

/** The slope by the second operand; see `firstSlope`. */
export function secondSlope<T>(A: Enclosing<T>, gate: Operation, a: T, b: T, w: T): T {
  if (gate.op === "div") return A.neg(A.div(w, b));
  if (gate.op === "pow") return orWhole(A, A.mul(w, A.log(a)));
  return firstSlope(A, gate, b, a, w);
}

/** A range for the second derivative by the first operand, on a regular `a`; a kink counts as an infinite one. */
export function curvature<T>(A: Enclosing<T>, gate: Operation, a: T, b: T, w: T): T {
  const minusTwo = A.from(-2);
  const slope = (): T => firstSlope(A, gate, a, b, w);
  switch (gate.op) {
    case "pown":
      return A.mul(A.mul(A.from(gate.n), A.from(gate.n - 1)), A.pown(a, gate.n - 2));
    case "pow":
      return orWhole(A, A.mul(A.mul(b, A.sub(b, A.one)), A.pow(a, A.add(b, minusTwo))));
    case "abs":
      return A.certainlyLessOrEqual(A.zero, a) || A.certainlyLessOrEqual(a, A.zero) ? A.zero : A.atLeast(A.zero);
    case "sqrt":
      return A.mul(minusTwo, A.pown(slope(), 3));
    case "cbrt":
      return orWhole(A, A.div(minusTwo, A.mul(A.from(9), A.pown(w, 5))));
    case "log":
      return A.neg(A.pown(a, -2));
    case "xlogx":
      return A.pown(a, -1);
    case "exp":
    case "sinh":
    case "cosh":
      return w;
    case "sin":
    case "cos":
      return A.neg(w);
    case "tan":
      return A.mul(A.add(w, w), slope());
    case "asin":
    case "acos":
      return A.mul(a, A.pown(slope(), 3));
    case "atan":
      return A.mul(A.mul(minusTwo, a), A.pown(slope(), 2));
    case "tanh":
      return A.mul(A.mul(minusTwo, w), slope());
    default:
      return A.whole;
  }
}

const positivePart = <T>(A: Enclosing<T>, x: T): T => A.intersect(x, A.atLeast(A.zero));

/** The hull of the x in `a` with x y in `w` for some y in `b`. */
export function quotients<T>(A: Enclosing<T>, w: T, b: T, a: T): T {
  if (!holdsZero(A, b)) return A.intersect(a, A.div(w, b));
  if (holdsZero(A, w)) return a;
  const part = (side: T): T => A.intersect(a, A.div(w, A.intersect(b, side)));
  return A.hull(part(A.atLeast(A.zero)), part(A.atMost(A.zero)));
}

/** The hull of the x in `a` whose cosine is in `w`. */
function cosinePreimage<T>(A: Enclosing<T>, w: T, a: T): T {
  const angle = A.acos(w);
  const turn = A.add(A.pi, A.pi);
  let result = a;
  for (const end of [A.lower(a), A.upper(a)]) {
    const turns = A.isEmpty(end) ? undefined : A.ends(A.div(A.add(end, A.pi), turn)).lo?.floor();
    if (turns === undefined) continue;
    // Within pi of a whole number of turns, the preimage is that number plus or minus the angle. Three such periods
    // round the end are cut, and all that lies outside them is kept, so any `turns` is sound.
    const centre = A.mul(A.from(turns), turn);
    const reach = A.add(turn, A.pi);
    const pieces = [A.atMost(A.sub(centre, reach)), A.atLeast(A.add(centre, reach))];
    for (const k of [A.sub(centre, turn), centre, A.add(centre, turn)]) pieces.push(A.sub(k, angle), A.add(k, angle));
    result = pieces.reduce((hull, piece) => A.hull(hull, A.intersect(result, piece)), A.empty);
  }
  return result;
}

/** A range that holds every point of `a` at which the operation, for some point of `b`, has a value in `w`. */
export function firstPreimage<T>(A: Enclosing<T>, gate: Operation, a: T, b: T, w: T): T {
  /** For an odd or even function that `inverse` undoes on the positive side. */
  const bySign = (odd: boolean, inverse: (x: T) => T): T => {
    const right = inverse(positivePart(A, w));
    const left = odd ? inverse(positivePart(A, A.neg(w))) : right;
    return A.hull(A.intersect(a, right), A.intersect(a, A.neg(left)));
  };
  switch (gate.op) {
    case "mul":
      return quotients(A, w, b, a);
    case "div":
      return A.mul(w, b);
    case "pown": {
      const n = Math.abs(gate.n);
      const root = (x: T): T => (n === 1 ? x : n === 2 ? A.sqrt(x) : A.pow(x, A.div(A.one, A.from(n))));
      return bySign(n % 2 === 1, (x) => root(gate.n < 0 ? A.div(A.one, x) : x));
    }
    case "pow":
      return holdsZero(A, b) ? A.atLeast(A.zero) : A.pow(positivePart(A, w), A.div(A.one, b));
    case "min":
      return A.certainlyLess(w, b) ? w : A.atLeast(w);
    case "max":
      return A.certainlyLess(b, w) ? w : A.atMost(w);
    case "abs":
      return bySign(false, (x) => x);
    case "sqrt":
      return A.pown(w, 2);
    case "cbrt":
      return A.pown(w, 3);
    case "exp":
      return A.log(w);
    case "log":
      return A.exp(w);
    case "xlogx":
      // Beyond e it is above x.
      return A.hull(A.hull(A.zero, A.from(3)), positivePart(A, A.atMost(w)));
    case "sin": {
      const quarter = A.div(A.pi, A.from(2));
      return A.add(cosinePreimage(A, w, A.sub(a, quarter)), quarter);
    }
    case "cos":
      return cosinePreimage(A, w, a);
    case "tan": {
      // cos^2 = 1 / (1 + tan^2), which keeps a bounded tangent away from its poles.
      const size = A.pown(A.sqrt(A.add(A.one, A.pown(w, 2))), -1);
      return A.hull(cosinePreimage(A, size, a), cosinePreimage(A, A.neg(size), a));
    }
    case "asin":
      return A.sin(w);
    case "acos":
      return A.cos(w);
    case "atan":
      // Here |w| <= pi/2 but for rounding, and tan is increasing, so an end counts only if its cosine is positive.
      return [A.lower(w), A.upper(w)].reduce((range, end, upper) => {
        if (!A.certainlyLess(A.abs(A.add(end, end)), A.pi)) return range;
        return A.intersect(range, upper ? A.atMost(A.tan(end)) : A.atLeast(A.tan(end)));
      }, a);
    case "sinh":
      return bySign(true, (x) => A.log(A.add(x, A.sqrt(A.add(A.pown(x, 2), A.one)))));
    case "cosh":
      return bySign(false, (x) => A.log(A.add(x, A.sqrt(A.sub(A.pown(x, 2), A.one)))));
    case "tanh":
      return bySign(true, (x) => A.div(A.log(A.div(A.add(A.one, x), positivePart(A, A.sub(A.one, x)))), A.from(2)));
    default:
      return a;
  }
}

/** The same for the second operand. */
export function secondPreimage<T>(A: Enclosing<T>, gate: Operation, a: T, b: T, w: T): T {
  if (gate.op === "div") return quotients(A, a, w, b);
  if (gate.op === "pow") return A.certainlyLess(A.zero, a) ? quotients(A, A.log(w), A.log(a), b) : b;
  return firstPreimage(A, gate, b, a, w);
}
