// The inequalities of Ben Sassi and Sankaranarayanan: no Bernstein polynomial exceeds its value at its own node.
import type { Arithmetic } from "../../backends/arithmetic.ts";
import { binomials, type Patch, stridesOf } from "./bernstein.ts";

/** Names the basis polynomial B(index, degrees), for degrees no higher than a patch's. */
export interface Cut {
  readonly degrees: readonly number[];
  readonly index: readonly number[];
}

/** Numbers about the Bernstein bases up to `degrees`, computed when first needed. They do not depend on the box. */
export class Bases<T> {
  private readonly peaks = new Map<number, T>();
  private readonly elevations = new Map<string, T[]>();
  private topCaps: T[] | undefined;

  constructor(
    readonly A: Arithmetic<T>,
    readonly degrees: readonly number[],
  ) {}

  /** The greatest value of the univariate B(i, k), which it takes at i / k. */
  peak(i: number, k: number): T {
    const key = (k * (k + 1)) / 2 + i;
    let peak = this.peaks.get(key);
    if (peak === undefined) {
      const power = (n: number) => BigInt(n) ** BigInt(n);
      peak = this.A.div(this.A.from(binomials(k)[i] * power(i) * power(k - i)), this.A.from(power(k)));
      this.peaks.set(key, peak);
    }
    return peak;
  }

  /** The greatest value of a cut's polynomial. */
  cap({ degrees, index }: Cut): T {
    return degrees.reduce((product, k, axis) => this.A.mul(product, this.peak(index[axis], k)), this.A.one);
  }

  /** The cap of each basis polynomial of the top degrees. */
  caps(): readonly T[] {
    this.topCaps ??= this.degrees.reduce(
      (caps, d) => caps.flatMap((cap) => Array.from({ length: d + 1 }, (_, i) => this.A.mul(cap, this.peak(i, d)))),
      [this.A.one],
    );
    return this.topCaps;
  }

  /** The weights of B(i, d) to B(i + d - k, d) in the univariate B(i, k). */
  elevation(i: number, k: number, d: number): readonly T[] {
    const key = `${i} ${k} ${d}`;
    let weights = this.elevations.get(key);
    if (weights === undefined) {
      const [own, top] = [binomials(k)[i], binomials(d)];
      weights = binomials(d - k).map((rise, j) => this.A.div(this.A.from(own * rise), this.A.from(top[i + j])));
      this.elevations.set(key, weights);
    }
    return weights;
  }

  /** A cut's polynomial in the top basis: the positions and values of the coefficients that are not 0. */
  row(cut: Cut): { columns: number[]; coefficients: T[] } {
    let columns = [0];
    let coefficients = [this.A.one];
    stridesOf(this.degrees).forEach((stride, axis) => {
      const i = cut.index[axis];
      const weights = this.elevation(i, cut.degrees[axis], this.degrees[axis]);
      columns = columns.flatMap((column) => weights.map((_, j) => column + (i + j) * stride));
      coefficients = coefficients.flatMap((c) => weights.map((weight) => this.A.mul(c, weight)));
    });
    return { columns, coefficients };
  }
}

/** The patch of  p + the sum of weight * (B - cap),  which is nowhere above p if no weight is negative. */
export function withCuts<T>(bases: Bases<T>, patch: Patch<T>, cuts: readonly (readonly [Cut, T])[]): Patch<T> {
  const { A } = bases;
  const c = patch.coefficients.slice();
  let offset = A.zero;
  for (const [cut, weight] of cuts) {
    const { columns, coefficients } = bases.row(cut);
    for (const [k, j] of columns.entries()) c[j] = A.add(c[j], A.mul(weight, coefficients[k]));
    offset = A.add(offset, A.mul(weight, bases.cap(cut)));
  }
  return { degrees: patch.degrees, coefficients: c.map((b) => A.sub(b, offset)) };
}

/**
 * A lower bound on a patch's polynomial, for any `pivot`. The basis sums to 1, so the polynomial is the pivot plus
 * the sum of (b - pivot) B, and each B lies between 0 and its cap.
 */
export function cappedBound<T>(bases: Bases<T>, { coefficients }: Patch<T>, pivot: T): T {
  const { A } = bases;
  const caps = bases.caps();
  const loss = coefficients.reduce((sum, b, j) => A.add(sum, A.mul(caps[j], A.min(A.sub(b, pivot), A.zero))), A.zero);
  return A.add(pivot, loss);
}
