import type { Arithmetic } from "../../backends/arithmetic.ts";
import type { Bases, Cut } from "../check/bernstein-caps.ts";

interface Violation {
  readonly cut: Cut;
  readonly depth: number;
}

const deepest = (found: Violation[], count: number) => found.sort((a, b) => b.depth - a.depth).slice(0, count);

/** From the values of the basis of one degree, as slabs along the first axis, those of the degree below. */
function lowered<S>(S: Arithmetic<S>, slabs: readonly (readonly S[])[]): S[][] {
  const k = S.from(slabs.length - 1);
  return slabs.slice(1).map((next, i) => {
    const [own, above] = [S.div(S.sub(k, S.from(i)), k), S.div(S.from(i + 1), k)];
    return next.map((z, j) => S.add(S.mul(own, slabs[i][j]), S.mul(above, z)));
  });
}

/**
 * Up to `count` basis polynomials of lower degrees that exceed their caps by more than the factor `slack`, when those
 * of the top degrees have the values `z`. The furthest cuts come first. No matrix of cuts is ever built: degrees are
 * lowered axis by axis, and a branch ends as soon as its whole weight is below every cap in it.
 */
export function violatedCuts<S>(bases: Bases<S>, z: readonly S[], slack: S, count: number): Cut[] {
  const { A: S, degrees } = bases;
  const leastCaps = [S.one];
  for (const d of degrees.toReversed()) leastCaps.unshift(S.mul(leastCaps[0], bases.peak(d >> 1, d)));
  const lengths = degrees.map((d) =>
    Array.from({ length: d + 1 }, (_, k) =>
      Array.from({ length: k + 1 }, (_, i) => Math.hypot(...bases.elevation(i, k, d).map((w) => S.approximate(w)))),
    ),
  );
  const lower: number[] = [];
  const index: number[] = [];
  let found: Violation[] = [];
  let shallowest = -1;

  function visit(axis: number, values: readonly S[], cap: S, length: number): void {
    const weight = values.reduce((a, b) => S.add(a, b));
    if (!S.certainlyLess(S.mul(cap, leastCaps[axis]), weight)) return;
    if (axis === degrees.length) {
      const depth = S.approximate(S.sub(weight, cap)) / length;
      if (depth > shallowest) found.push({ cut: { degrees: [...lower], index: [...index] }, depth });
      if (found.length < 4 * count) return;
      found = deepest(found, count);
      shallowest = found[count - 1].depth;
      return;
    }
    const size = values.length / (degrees[axis] + 1);
    let slabs = Array.from({ length: degrees[axis] + 1 }, (_, i) => values.slice(i * size, (i + 1) * size));
    for (let k = degrees[axis]; k >= 0; k--) {
      for (let i = 0; i <= k; i++) {
        lower[axis] = k;
        index[axis] = i;
        visit(axis + 1, slabs[i], S.mul(cap, bases.peak(i, k)), length * lengths[axis][k][i]);
      }
      if (k > 0) slabs = lowered(S, slabs);
    }
  }

  visit(0, z, slack, 1);
  return deepest(found, count).map((violation) => violation.cut);
}
