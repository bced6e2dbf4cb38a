import type { Elementary, Real } from "./arithmetic.ts";

const BINARY = ["add", "sub", "mul", "div", "min", "max", "pow"] as const;
const UNARY = [
  ...(["neg", "abs", "sqrt", "cbrt", "exp", "log", "gamma", "erf"] as const),
  ...(["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"] as const),
];
export type BinaryName = (typeof BINARY)[number];
export type UnaryName = (typeof UNARY)[number];
export type Relation = "Less" | "LessOrEqual" | "Equal";

/** A backend described by one rule for each family of operations. */
export interface Rules<T> extends Pick<Elementary<T>, "name" | "kind" | "pown" | "approximate" | "bounds"> {
  from(x: Real): T;
  pi(): T;
  unary(name: UnaryName, a: T): T;
  binary(name: BinaryName, a: T, b: T): T;
  compare(mode: "certainly" | "possibly", relation: Relation, a: T, b: T): boolean;
}

/** The backend that follows `rules`. */
export function derive<T>({ pi, unary, binary, compare, ...rest }: Rules<T>): Elementary<T> {
  const unaries = Object.fromEntries(UNARY.map((name) => [name, (a: T) => unary(name, a)]));
  const binaries = Object.fromEntries(BINARY.map((name) => [name, (a: T, b: T) => binary(name, a, b)]));
  return {
    get pi() {
      return pi();
    },
    ...rest,
    ...(unaries as Pick<Elementary<T>, UnaryName>),
    ...(binaries as Pick<Elementary<T>, BinaryName>),
    zero: rest.from(0),
    one: rest.from(1),
    certainlyLess: (a, b) => compare("certainly", "Less", a, b),
    certainlyLessOrEqual: (a, b) => compare("certainly", "LessOrEqual", a, b),
    certainlyEqual: (a, b) => compare("certainly", "Equal", a, b),
    possiblyLess: (a, b) => compare("possibly", "Less", a, b),
    possiblyLessOrEqual: (a, b) => compare("possibly", "LessOrEqual", a, b),
    possiblyEqual: (a, b) => compare("possibly", "Equal", a, b),
  };
}
