import type { Elementary } from "../../../../backends/arithmetic.ts";
import { dot, scaleVector } from "../../../algebra/matrix.ts";
import { listOf, type Numbers, ratio } from "./rounded.ts";

/** A quadrature rule on [0, 1] whose weights sum to 1. */
export interface Rule<T> {
  readonly nodes: readonly T[];
  readonly weights: readonly T[];
}

/** The a_k and b_k^2 of z p_k = b_(k+1) p_(k+1) + a_k p_k + b_k p_(k-1). That of b_0 is not used. */
type Recurrence<T> = (k: number) => readonly [centre: T, square: T];

/** The polynomials that are orthonormal on [0, 1] for a weight of mass 1. */
export class Orthonormal<T> {
  private readonly A: Elementary<T>;
  private readonly bits: number;
  private readonly recurrence: Recurrence<T>;
  private readonly steps: { centre: T; link: T; inverse: T }[] = [];
  private readonly rules = new Map<number, Rule<T>>();

  constructor({ A, workingBits }: Numbers<T>, recurrence: Recurrence<T>) {
    this.A = A;
    this.bits = workingBits;
    this.recurrence = recurrence;
  }

  /** The first `size` polynomials at `z`. */
  values(size: number, z: T): T[] {
    const { A } = this;
    const p = [A.one];
    for (let k = 0; k + 1 < size; k++) {
      const { centre, link } = this.step(k);
      const rest = A.sub(A.mul(A.sub(z, centre), p[k]), k === 0 ? A.zero : A.mul(link, p[k - 1]));
      p.push(A.mul(rest, this.step(k + 1).inverse));
    }
    return p;
  }

  /** Row k has the coefficients of p_k in the powers of z. */
  matrix(size: number): T[][] {
    const { A } = this;
    const rows = [listOf(size, (j) => (j === 0 ? A.one : A.zero))];
    for (let k = 0; k + 1 < size; k++) {
      const { centre, link } = this.step(k);
      const row = rows[k].map((c, j) => {
        const shifted = A.sub(j === 0 ? A.zero : rows[k][j - 1], A.mul(centre, c));
        return k === 0 ? shifted : A.sub(shifted, A.mul(link, rows[k - 1][j]));
      });
      rows.push(scaleVector(A, row, this.step(k + 1).inverse));
    }
    return rows;
  }

  /** The Gauss rule on the zeros of p_size, in rising order. */
  gauss(size: number): Rule<T> {
    const known = this.rules.get(size);
    if (known) return known;
    const { A } = this;
    const nodes: T[] = [];
    const weights: T[] = [];
    for (const near of this.roughZeros(size)) {
      let z = A.from(near);
      let sum = A.one;
      // Each step doubles the 40 bits or more that are right; the last is for the weight.
      for (let right = 20; right < this.bits; right *= 2) {
        // At a zero of p_n, Christoffel and Darboux give p_n' as the sum of the p_k^2 over b_n p_(n-1).
        const p = this.values(size + 1, z);
        sum = dot(A, p, p);
        z = A.sub(z, A.div(A.mul(A.mul(p[size], p[size - 1]), this.step(size).link), sum));
      }
      nodes.push(z);
      weights.push(A.div(A.one, sum));
    }
    this.rules.set(size, { nodes, weights });
    return { nodes, weights };
  }

  /** Row k takes values at the nodes of `gauss(count)` to the coefficient of p_k in their projection. */
  projector(size: number, count: number): T[][] {
    const { nodes, weights } = this.gauss(count);
    const columns = nodes.map((z, i) => scaleVector(this.A, this.values(size, z), weights[i]));
    return listOf(size, (k) => columns.map((column) => column[k]));
  }

  private step(k: number): { centre: T; link: T; inverse: T } {
    const { A, steps } = this;
    while (steps.length <= k) {
      const [centre, square] = this.recurrence(steps.length);
      const link = steps.length === 0 ? A.one : A.sqrt(square);
      steps.push({ centre, link, inverse: A.div(A.one, link) });
    }
    return steps[k];
  }

  /** Bisection in doubles, on Sturm's count of the zeros below a point. */
  private roughZeros(size: number): number[] {
    const centres = listOf(size, (k) => this.A.approximate(this.step(k).centre));
    const squares = listOf(size, (k) => (k === 0 ? 0 : this.A.approximate(this.step(k).link) ** 2));
    return listOf(size, (index) => {
      let [low, high] = [0, 1];
      for (let round = 0; round < 56; round++) {
        const middle = (low + high) / 2;
        let below = 0;
        for (let k = 0, pivot = 1; k < size; k++) {
          pivot = centres[k] - middle - squares[k] / pivot;
          if (pivot < 0) below++;
        }
        if (below > index) high = middle;
        else low = middle;
      }
      return low;
    });
  }
}

/** Jacobi's polynomials, for the weight (1 - z)^a z^b with a, b > -1. */
export function jacobi<T>(numbers: Numbers<T>, a: T, b: T): Orthonormal<T> {
  const { A } = numbers;
  const plus = (x: T, n: number) => A.add(x, A.from(n));
  const sum = A.add(a, b);
  return new Orthonormal(numbers, (k) => {
    const s = plus(sum, 2 * k);
    // The factors that are left out at k = 0 and k = 1 are 1, or 0 / 0 with the limit 1.
    const skew = A.mul(A.div(A.sub(b, a), plus(s, 2)), k === 0 ? A.one : A.div(sum, s));
    const rest = k <= 1 ? A.one : A.div(plus(sum, k), plus(s, -1));
    const top = A.mul(A.mul(A.from(k), rest), A.mul(plus(a, k), plus(b, k)));
    return [A.div(plus(skew, 1), A.from(2)), A.div(top, A.mul(A.mul(s, s), plus(s, 1)))];
  });
}

export const chebyshev = <T>(numbers: Numbers<T>): Orthonormal<T> =>
  jacobi(numbers, numbers.A.from(-0.5), numbers.A.from(-0.5));

/** Chebyshev's polynomials of the fifth kind, for the weight (2z - 1)^2 / sqrt(z - z^2). */
export function fifthKind<T>(numbers: Numbers<T>): Orthonormal<T> {
  const { A } = numbers;
  return new Orthonormal(numbers, (k) => [
    A.from(0.5),
    k % 2 === 0 ? ratio(A, k - 1, 16 * (k + 1)) : ratio(A, k + 2, 16 * k),
  ]);
}
