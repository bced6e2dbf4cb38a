import type { Work } from "../../model/work.ts";
import type { Dense } from "../../sdp/dense.ts";
import { type Entry, type SdpSolution, solveSdp } from "../../sdp/solve.ts";
import type { Budget } from "../budget.ts";
import type { Row } from "../echelon.ts";
import type { Identity, Unknown } from "./identity.ts";
import type { Packed } from "./packed.ts";

/** Matrices that nearly solve an identity, with a mean eigenvalue of 1 and the least one as large as it can be. */
export interface Centre {
  readonly matrices: readonly Dense[];
  /** Entry (i, j) of block k stands for itself times 2^(shifts[k][i] + shifts[k][j]). */
  readonly shifts: readonly (readonly number[])[];
  /** The least eigenvalue. */
  readonly margin: number;
  readonly error: number;
}

const USUAL_ITERATIONS = 14;
/** A margin that is surely below this means that there is no identity. */
const INFEASIBLE = -1e-5;

function shiftsOf({ packing, blocks, scales }: Identity): number[][] {
  const sizeOf = (p: Packed): number => {
    let largest = -Infinity;
    for (const [key, value] of p) {
      const bits = (value < 0n ? -value : value).toString(2).length - 1;
      largest = Math.max(
        largest,
        packing.exponents(key).reduce((sum, e, k) => sum + e * scales[k], bits),
      );
    }
    return largest;
  };
  return blocks.map(({ basis, packed }) => {
    const half = Math.round(sizeOf(packed) / 2);
    return basis.map((b) => -sizeOf(b) - half);
  });
}

/**
 * Maximises t where G - t I is semidefinite, G meets `rows` and its trace is its order n. With X = G - t I and
 * s = t + 1 both programs have interior points, whether or not the identity exists. Undefined if it does not.
 */
export function* centreOf(
  identity: Identity,
  unknowns: readonly Unknown[],
  rows: readonly Row[],
  budget: Budget,
  tolerance: number,
): Work<Centre | undefined> {
  const sizes = identity.blocks.map(({ basis }) => basis.length);
  const shifts = shiftsOf(identity);
  const order = sizes.reduce((a, b) => a + b, 0);
  const slack = (value: number): Entry => ({ block: sizes.length, row: 0, column: 0, value });
  const A: Entry[][] = [];
  const b: number[] = [];
  let cost = 150 + rows.length ** 3 / 4000 + sizes.reduce((sum, n) => sum + 30 + n ** 3 / 25, 0);
  for (const row of rows) {
    const entries = [...row].map(([column, value]) => {
      const { block, i, j } = unknowns[column];
      return {
        block,
        row: i,
        column: j,
        value: Number(value) * 2 ** (shifts[block][i] + shifts[block][j] - Number(i !== j)),
      };
    });
    const largest = entries.reduce((most, { value }) => Math.max(most, Math.abs(value)), 0);
    if (!(largest > 0 && largest < Infinity)) return undefined;
    for (const entry of entries) entry.value /= largest;
    const trace = entries.reduce((sum, entry) => sum + (entry.row === entry.column ? entry.value : 0), 0);
    A.push([...entries, slack(trace)]);
    b.push(trace);
    for (const block of new Set(entries.map((entry) => entry.block)))
      cost += (sizes[block] ** 2 * Math.min(sizes[block], row.size)) / 700;
    cost += (row.size * (rows.length + 100)) / 700;
  }
  const diagonal = sizes.flatMap((n, block) =>
    Array.from({ length: n }, (_, i) => ({ block, row: i, column: i, value: 1 / order })),
  );
  A.push([...diagonal, slack(1)]);
  b.push(2);
  if (cost * USUAL_ITERATIONS > budget.left) return undefined;

  const marginOf = ({ primal }: SdpSolution): number => -primal - 1;
  const enough = (iterate: SdpSolution): boolean => {
    budget.spend(cost);
    return iterate.error < Math.abs(marginOf(iterate)) / 1000;
  };
  const sdp = { sizes: [...sizes, 1], C: [slack(-1)], A, b };
  const solution = yield* solveSdp(sdp, budget.context, { tolerance, enough });
  const [margin, { error }] = [marginOf(solution), solution];
  if (!(error < 1e-3) || margin < Math.min(INFEASIBLE, -100 * error)) return undefined;
  const matrices = sizes.map((n, k) => solution.X[k].map((x, at) => (at % (n + 1) === 0 ? x + margin : x)));
  return { matrices, shifts, margin, error };
}
