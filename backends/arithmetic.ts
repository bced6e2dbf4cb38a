import type Fraction from "fraction.js";

/** An exact number on the way in: a string is a decimal or `p/q`, and a `number` is exactly the double that it is. */
export type Real = number | bigint | string | Fraction;

/**
 * Field operations and comparisons on values of type `T`, which are immutable plain data.
 *
 * In an exact backend a result is the true one. In an enclosing backend it holds the true result for every choice
 * of points in the arguments at which the operation is defined. `float` promises neither.
 */
export interface Arithmetic<T> {
  readonly name: string;
  readonly kind: "approximate" | "enclosing" | "exact";
  readonly zero: T;
  readonly one: T;
  from(x: Real): T;
  add(a: T, b: T): T;
  sub(a: T, b: T): T;
  mul(a: T, b: T): T;
  /** `rational` throws a `SureboundError` on a zero divisor. */
  div(a: T, b: T): T;
  neg(a: T): T;
  abs(a: T): T;
  min(a: T, b: T): T;
  max(a: T, b: T): T;
  /** `a` to a whole power; 0^0 is 1. */
  pown(a: T, n: number): T;
  /**
   * True only if a < b for every choice of points. False means "no" or "cannot tell". Every comparison is false if an
   * argument is empty.
   */
  certainlyLess(a: T, b: T): boolean;
  certainlyLessOrEqual(a: T, b: T): boolean;
  certainlyEqual(a: T, b: T): boolean;
  /** False only if a < b for no choice of points. */
  possiblyLess(a: T, b: T): boolean;
  possiblyLessOrEqual(a: T, b: T): boolean;
  possiblyEqual(a: T, b: T): boolean;
  /** A double near the value. It is a hint, never a bound. */
  approximate(a: T): number;
  /** Doubles on either side of the value, rounded outwards. */
  bounds(a: T): { readonly lo: number; readonly hi: number };
}

/** Roots and elementary functions, under the guarantee of `Arithmetic<T>`. */
export interface Elementary<T> extends Arithmetic<T> {
  readonly pi: T;
  sqrt(a: T): T;
  cbrt(a: T): T;
  exp(a: T): T;
  log(a: T): T;
  /** The real power: defined for a > 0, and for a = 0 with b > 0. */
  pow(a: T, b: T): T;
  sin(a: T): T;
  cos(a: T): T;
  tan(a: T): T;
  asin(a: T): T;
  acos(a: T): T;
  atan(a: T): T;
  sinh(a: T): T;
  cosh(a: T): T;
  tanh(a: T): T;
  gamma(a: T): T;
  erf(a: T): T;
}

/** A backend whose values are closed sets of reals, possibly empty or unbounded. */
export interface Enclosing<T> extends Elementary<T> {
  readonly empty: T;
  readonly whole: T;
  hull(a: T, b: T): T;
  intersect(a: T, b: T): T;
  isEmpty(a: T): boolean;
  /** Not empty, and both ends are finite. */
  isBounded(a: T): boolean;
  isSubset(a: T, b: T): boolean;
  /** `a` lies in the interior of `b`. */
  isInterior(a: T, b: T): boolean;
  /** `a` is not empty, and every operation that led to it was defined and continuous on the whole of its arguments. */
  isDefined(a: T): boolean;
  /** The lower end of `a` as a set of one point; empty if it is infinite. */
  lower(a: T): T;
  /** The upper end of `a` as a set of one point; empty if it is infinite. */
  upper(a: T): T;
  /** One finite point of a nonempty `a`, near its centre. */
  midpoint(a: T): T;
  /** Every real that is at most some point of `a`. */
  atMost(a: T): T;
  /** Every real that is at least some point of `a`. */
  atLeast(a: T): T;
  /** The exact ends of a nonempty `a`; an infinite end is left out. */
  ends(a: T): { readonly lo?: Fraction; readonly hi?: Fraction };
}
