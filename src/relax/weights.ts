// The linear programs of Ben Sassi and Sankaranarayanan, whose unknowns z stand for the basis polynomials. Nothing here
// is trusted: it proposes weights, from which src/check/bernstein-caps.ts computes a bound.
import type { Arithmetic } from "../../backends/arithmetic.ts";
import { indexAt } from "../check/bernstein.ts";
import type { Bases, Cut } from "../check/bernstein-caps.ts";
import type { Program, Simplex } from "../lp/simplex/program.ts";
import { violatedCuts } from "./cuts.ts";

/** 0: the z are not negative and sum to 1. 1: each is also below its cap. 2: so is every one of lower degrees. */
export type Relaxation = 0 | 1 | 2;

/** The Bernstein coefficients of an objective, and of constraints p <= 0 or p = 0, all in the same degrees. */
export interface BasisProblem<S> {
  readonly objective: readonly S[];
  readonly constraints: readonly { readonly coefficients: readonly S[]; readonly equality: boolean }[];
}

export interface Proposal<S> {
  /** False if the weights are meant to show that the constraints cannot hold, without the objective. */
  readonly feasible: boolean;
  /** One for each constraint, not negative for an inequality. */
  readonly weights: readonly S[];
  readonly cuts: readonly (readonly [Cut, S])[];
  /** The optimal z, where a linear program was solved. */
  readonly z?: readonly S[];
}

export interface Steering<S> {
  readonly bases: Bases<S>;
  readonly simplex: (program: Program<S>) => Simplex<S, S>;
  /** Asked between bursts of pivots, with the objective's estimate and the entries of the tableau updated so far. */
  readonly enough: (estimate: number, work: number) => boolean;
}

const CUTS_PER_ROUND = 40;
/** No more cuts are added to a tableau of this many entries. */
const MAX_ENTRIES = 1 << 24;

/**
 * Relaxation 0 or 1 on a box alone, by sorting: the least coefficients are filled to their caps until the z sum to 1.
 * `last` is where that happens. Among equal coefficients a larger cap goes first, so that a corner is preferred.
 */
export function fill<S>(bases: Bases<S>, b: readonly S[], relaxation: Relaxation): { last: number; z: S[] } {
  const { A: S } = bases;
  const caps = bases.caps();
  const compare = (x: S, y: S) => (S.certainlyLess(x, y) ? -1 : S.certainlyLess(y, x) ? 1 : 0);
  const before = (i: number, j: number) => compare(b[i], b[j]) || compare(caps[j], caps[i]);
  const positions = [...b.keys()];
  const order = relaxation === 0 ? [positions.reduce((i, j) => (before(j, i) < 0 ? j : i))] : positions.sort(before);
  const z = b.map(() => S.zero);
  let left = S.one;
  let k = 0;
  for (; k < order.length - 1 && S.certainlyLess(caps[order[k]], left); k++) {
    z[order[k]] = caps[order[k]];
    left = S.sub(left, caps[order[k]]);
  }
  const last = order[k];
  z[last] = left;
  // Equal coefficients share their weight by their caps, so that a symmetric problem gets a symmetric solution.
  const tied = k === 0 ? [] : order.filter((j) => compare(b[j], b[last]) === 0);
  const total = (values: readonly S[]) => tied.reduce((sum, j) => S.add(sum, values[j]), S.zero);
  const share = tied.length > 1 ? S.div(total(z), total(caps)) : undefined;
  if (share !== undefined) for (const j of tied) z[j] = S.mul(share, caps[j]);
  return { last, z };
}

/** The point of the unit box that `z` stands for: each coordinate is a sum of basis polynomials. */
export function nominalPoint<S>(S: Arithmetic<S>, z: readonly S[], degrees: readonly number[]): S[] {
  const sums = degrees.map(() => S.zero);
  for (const [position, weight] of z.entries()) {
    if (!S.certainlyLess(S.zero, weight) || S.certainlyLess(S.from(2), weight)) continue;
    for (const [i, k] of indexAt(position, degrees).entries()) sums[i] = S.add(sums[i], S.mul(weight, S.from(k)));
  }
  return degrees.map((d, i) => (d === 0 ? S.from(0.5) : S.min(S.div(sums[i], S.from(d)), S.one)));
}

/** Solves a relaxation, adding the cuts of relaxation 2 as they are violated, and returns its dual solution. */
export function propose<S>(steering: Steering<S>, problem: BasisProblem<S>, relaxation: Relaxation): Proposal<S> {
  const { bases } = steering;
  const { A: S } = bases;
  const { objective, constraints } = problem;
  if (relaxation < 2 && constraints.length === 0) return { feasible: true, weights: [], cuts: [] };
  const columns = [...objective.keys()];
  const simplex = steering.simplex({
    bounds: bases.caps().map((cap) => ({ lower: S.zero, upper: relaxation === 0 ? S.one : cap })),
    rows: [
      { columns, coefficients: columns.map(() => S.one), lower: S.one, upper: S.one },
      ...constraints.map(({ coefficients, equality }) => ({
        columns,
        coefficients,
        lower: equality ? S.zero : undefined,
        upper: S.zero,
      })),
    ],
  });
  // The z sum to 1, so costs can be measured from the one that sorting ends at, which starts near the optimum.
  const origin = objective[fill(bases, objective, relaxation).last];
  simplex.setObjective(objective.map((b) => S.sub(b, origin)));
  const slack = S.kind === "exact" ? S.one : S.from(1 + 1e-7);
  const cuts = new Map<string, Cut>();
  const burst = S.kind === "exact" ? 5 : 200;
  let work = 0;
  let feasible = true;
  let z: S[];
  for (;;) {
    const entries = columns.length * (1 + constraints.length + cuts.size);
    const before = simplex.pivots;
    const status = simplex.solve(burst);
    work += entries * (simplex.pivots - before + 1);
    feasible = status !== "infeasible";
    z = simplex.point();
    const estimate = z.reduce((sum, weight, j) => sum + S.approximate(weight) * S.approximate(objective[j]), 0);
    if (!feasible || steering.enough(estimate, work)) break;
    if (status === "stalled" && simplex.pivots > before && simplex.pivots < 100 * (columns.length + cuts.size))
      continue;
    if (relaxation < 2 || entries > MAX_ENTRIES) break;
    const known = cuts.size;
    for (const cut of violatedCuts(bases, z, slack, CUTS_PER_ROUND)) {
      const key = `${cut.degrees} ${cut.index}`;
      if (!cuts.has(key)) simplex.addRow({ ...bases.row(cut), upper: bases.cap(cut) });
      cuts.set(key, cut);
    }
    if (cuts.size === known) break;
  }
  // The simplex weighs an upper side negatively.
  const weights = simplex.multipliers().map((y, row) => {
    const weight = S.kind === "exact" || Number.isFinite(S.approximate(y)) ? S.neg(y) : S.zero;
    return constraints[row - 1]?.equality ? weight : S.max(weight, S.zero);
  });
  const weighted = [...cuts.values()].map((cut, k) => [cut, weights[1 + constraints.length + k]] as const);
  return {
    feasible,
    weights: weights.slice(1, 1 + constraints.length),
    cuts: weighted.filter(([, weight]) => S.certainlyLess(S.zero, weight)),
    z,
  };
}
