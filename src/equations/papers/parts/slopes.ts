import type { Elementary } from "../../../../backends/arithmetic.ts";
import type { BinaryName, UnaryName } from "../../../../backends/derived.ts";

export type Operation = { readonly op: UnaryName | BinaryName } | { readonly op: "pown"; readonly n: number };

export function operate<T>(A: Elementary<T>, operation: Operation, [a, b]: readonly T[]): T {
  return operation.op === "pown" ? A.pown(a, operation.n) : A[operation.op](a, b);
}

/** The derivative of an operation by each operand. At a kink it is a mean of the two sides. */
export function slopesOf<T>(A: Elementary<T>, operation: Operation, [a, b]: readonly T[]): T[] {
  const { one } = A;
  const inverse = (x: T) => A.div(one, x);
  const square = (x: T) => A.pown(x, 2);
  const half = (x: T) => A.div(x, A.from(2));
  const sign = (x: T) => A.div(x, A.add(A.abs(x), A.from(2 ** -1000)));
  const sides = (gap: T) => [half(A.add(one, sign(gap))), half(A.sub(one, sign(gap)))];
  const arcsine = () => inverse(A.sqrt(A.sub(one, square(a))));
  const powerSlope = (exponent: T) => A.mul(exponent, A.pow(a, A.sub(exponent, one)));
  if (operation.op === "pown")
    return [operation.n === 0 ? A.zero : A.mul(A.from(operation.n), A.pown(a, operation.n - 1))];
  const rules: Record<UnaryName | BinaryName, () => T[]> = {
    add: () => [one, one],
    sub: () => [one, A.neg(one)],
    mul: () => [b, a],
    div: () => [inverse(b), A.neg(A.div(a, square(b)))],
    min: () => sides(A.sub(b, a)),
    max: () => sides(A.sub(a, b)),
    pow: () => [powerSlope(b), A.mul(A.pow(a, b), A.log(A.add(a, A.from(2 ** -1000))))],
    neg: () => [A.neg(one)],
    abs: () => [sign(a)],
    sqrt: () => [half(inverse(A.sqrt(a)))],
    cbrt: () => [inverse(A.mul(A.from(3), square(A.cbrt(a))))],
    exp: () => [A.exp(a)],
    log: () => [inverse(a)],
    sin: () => [A.cos(a)],
    cos: () => [A.neg(A.sin(a))],
    tan: () => [inverse(square(A.cos(a)))],
    asin: () => [arcsine()],
    acos: () => [A.neg(arcsine())],
    atan: () => [inverse(A.add(one, square(a)))],
    sinh: () => [A.cosh(a)],
    cosh: () => [A.sinh(a)],
    tanh: () => [inverse(square(A.cosh(a)))],
    erf: () => [A.div(A.exp(A.neg(square(a))), half(A.sqrt(A.pi)))],
    // The backends have no digamma function; a central difference is close enough to steer Newton's method.
    gamma: () => {
      const step = A.from(2 ** -24);
      return [half(A.div(A.sub(A.gamma(A.add(a, step)), A.gamma(A.sub(a, step))), step))];
    },
  };
  return rules[operation.op]();
}
