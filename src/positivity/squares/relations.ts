import type { Meter } from "../../check/region/ring.ts";
import { dot, plus } from "../../sdp/dense.ts";

const MAX_DIMENSION = 36;
/** About the reciprocal of the error in a kernel. */
const WEIGHT = 1e9;

/** Lenstra, Lenstra and Lovász's reduction of a lattice basis, in floats and in place. */
function reduceLattice(basis: Float64Array[], meter: Meter): void {
  const orthogonal: Float64Array[] = [];
  const along = (vector: Float64Array, j: number): number =>
    dot(vector, orthogonal[j]) / dot(orthogonal[j], orthogonal[j]);
  for (let k = 0; k < basis.length; ) {
    meter(1 + (k * basis[0].length) / 30);
    for (let j = k - 1; j >= 0; j--) basis[k] = plus(basis[k], -Math.round(along(basis[k], j)), basis[j]);
    let [rest, beforeLast] = [basis[k], basis[k]];
    for (let j = 0; j < k; j++) [rest, beforeLast] = [plus(rest, -along(rest, j), orthogonal[j]), rest];
    if (k > 0 && dot(beforeLast, beforeLast) < 0.9 * dot(orthogonal[k - 1], orthogonal[k - 1])) {
      [basis[k - 1], basis[k]] = [basis[k], basis[k - 1]];
      k--;
    } else orthogonal[k++] = rest;
  }
}

/** Short whole vectors that are orthogonal to `rows`: those of a reduced basis before the largest jump in length. */
export function integerRelations(rows: readonly Float64Array[], meter: Meter): bigint[][] | undefined {
  const n = rows[0].length;
  if (n > MAX_DIMENSION) return undefined;
  const weights = rows.map((row) => WEIGHT / Math.sqrt(dot(row, row)));
  const lattice: Float64Array[] = Array.from({ length: n }, (_, j) =>
    Float64Array.from({ length: n + rows.length }, (_, at) =>
      at < n ? Number(at === j) : rows[at - n][j] * weights[at - n],
    ),
  );
  reduceLattice(lattice, meter);
  const squares = lattice.sort((a, b) => dot(a, a) - dot(b, b)).map((vector) => dot(vector, vector));
  const jumps = squares.slice(1, n - rows.length + 1).map((square, k) => square / Math.max(squares[k], 8));
  if (!squares.every(Number.isFinite) || !(Math.max(...jumps) > 1.5)) return undefined;
  return lattice
    .slice(0, jumps.indexOf(Math.max(...jumps)) + 1)
    .map((vector) => Array.from(vector.subarray(0, n), BigInt));
}
