import type { Elementary } from "../../../../backends/arithmetic.ts";
import { listOf, ratio } from "./rounded.ts";

/** The `count` unit coordinates first / parts, (first + 1) / parts, and so on. */
export const equalNodes = <T>(A: Elementary<T>, count: number, parts: number, first = 0): T[] =>
  listOf(count, (k) => ratio(A, first + k, parts));

/** (1 - cos(pi u)) / 2 for each u, which crowds equal steps towards both ends. */
export const crowded = <T>(A: Elementary<T>, steps: readonly T[]): T[] =>
  steps.map((u) => A.div(A.sub(A.one, A.cos(A.mul(A.pi, u))), A.from(2)));

/** The zeros of the Chebyshev polynomial of degree `count`, on [0, 1] and in rising order. */
export const chebyshevNodes = <T>(A: Elementary<T>, count: number): T[] => crowded(A, equalNodes(A, count, count, 0.5));

/** Every choice of one entry from each list, with the last running fastest. */
export const gridOf = <V>(lists: readonly (readonly V[])[]): V[][] =>
  lists.reduce<V[][]>((points, list) => points.flatMap((point) => list.map((entry) => [...point, entry])), [[]]);

/** The weights that take values at `nodes` to the value at `z` of the polynomial through them. */
export function lagrangeWeights<T>(A: Elementary<T>, nodes: readonly T[], z: T): T[] {
  const product = (x: T, skipped: number) =>
    nodes.reduce((total, node, j) => (j === skipped ? total : A.mul(total, A.sub(x, node))), A.one);
  return nodes.map((node, i) => A.div(product(z, i), product(node, i)));
}
