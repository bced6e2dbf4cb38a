import { type PreciseInterval, precise } from "../../../../backends/precise.ts";

/** Fejer's first rule on [-1, 1]: its weights are positive, and it is exact below the degree of its size. */
export interface Rule {
  readonly nodes: readonly PreciseInterval[];
  readonly weights: readonly PreciseInterval[];
}

/** The rule of an even `size`, with nodes and weights enclosed to about `bits` bits. */
export function fejerRule(size: number, bits: number): Rule {
  const A = precise(bits + 16);
  const quarter = Array.from({ length: size + 1 }, (_, m) => A.cos(A.div(A.mul(A.pi, A.from(m)), A.from(2 * size))));
  // The sums for the weights run on whole numbers: each cosine below is within 3 units of 2^bits times the true one.
  const fixed = quarter.map((cosine) => {
    const { lo } = A.ends(A.mul(cosine, A.dyadic(1n, bits)));
    return lo ? (lo.s * lo.n) / lo.d : 0n;
  });
  const fixedCosine = (m: number): bigint => {
    const folded = Math.min(m % (4 * size), 4 * size - (m % (4 * size)));
    return folded > size ? -fixed[2 * size - folded] : fixed[folded];
  };
  const nodes: PreciseInterval[] = [];
  const weights: PreciseInterval[] = [];
  for (let i = 0; i < size / 2; i++) {
    // w = (2 / size) (1 - 2 sum of cos(2 j angle) / (4 j^2 - 1)), and each term errs by less than 2 units.
    let sum = 0n;
    for (let j = 1; j <= size / 2; j++) sum += fixedCosine(2 * j * (2 * i + 1)) / BigInt(4 * j * j - 1);
    const [middle, slip] = [(1n << BigInt(bits)) - 2n * sum, BigInt(2 * size)];
    const weight = A.div(A.hull(A.dyadic(middle - slip, 1 - bits), A.dyadic(middle + slip, 1 - bits)), A.from(size));
    nodes.push(quarter[2 * i + 1], A.neg(quarter[2 * i + 1]));
    weights.push(weight, weight);
  }
  return { nodes, weights };
}
