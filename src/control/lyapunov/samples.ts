// A Lyapunov function of any system by a linear program over sample points. The program only proposes.
import { float } from "../../../backends/float.ts";
import type { Dynamics } from "../../model/control/dynamics.ts";
import { evaluateNode } from "../../model/evaluate.ts";
import { reachable } from "../../model/expression.ts";
import type { Context, Work } from "../../model/work.ts";
import { dot } from "../../sdp/dense.ts";
import { solveSdp } from "../../sdp/solve.ts";
import { extentsOf } from "../../search/encode.ts";
import { degreeOf, type Monomial, monomialAt, monomialsUpTo, type Proposal, unitsOf } from "./ansatz.ts";

const MAX_MONOMIALS = 220;
const POOL = 4000;
const MAX_ROUNDS = 25;
/** How far out an unbounded variable is sampled. */
const FAR = 100;
/** The shares of the way to a face at which points lie, so that the origin's neighbourhood is seen at every scale. */
const SHARES = [1, 1, 0.8, 0.5, 0.3, 0.1, 0.03, 1e-2, 1e-3];

/** Each row times the coefficients of V is to be positive. */
type Row = Float64Array;

export class Samples {
  private readonly units: number[];
  private readonly pool: Row[] = [];
  private readonly chosen = new Set<Row>();
  private readonly order: number[];

  private constructor(
    private readonly dynamics: Dynamics,
    private readonly monomials: readonly Monomial[],
  ) {
    const { domain, states, rates } = dynamics;
    this.units = unitsOf(domain).filter((_, v) => states.includes(v));
    this.order = reachable(domain.nodes, [...rates, ...domain.conditions.map(({ expression }) => expression)]);
    const extents = extentsOf(domain);
    let seed = 1;
    const random = (): number => {
      seed = (seed * 48271) % 0x7fffffff;
      return seed / 0x7fffffff;
    };
    for (let k = 0; k < POOL; k++) {
      const share = SHARES[k % SHARES.length] * (k % 2 === 0 ? 1 : 0.5 + random() / 2);
      const point = extents.map(({ outer, integer }, v) => {
        const [lo, hi] = [
          outer.lo > -Infinity ? outer.lo : Math.min(outer.hi, 0) - FAR,
          outer.hi < Infinity ? outer.hi : Math.max(outer.lo, 0) + FAR,
        ];
        const x = lo + (hi - lo) * Math.max(0, Math.min(1, 1.4 * random() - 0.2));
        return states.includes(v) ? share * x : integer ? Math.round(x) : x;
      });
      const rows = this.rowsAt(point);
      this.pool.push(...rows);
      if (k < 4 * monomials.length) for (const row of rows) this.chosen.add(row);
    }
  }

  /** Undefined if there are too many monomials of the degrees from 2 to `degree`. */
  static upTo(dynamics: Dynamics, degree: number): Samples | undefined {
    const monomials = monomialsUpTo(dynamics.states.length, degree, MAX_MONOMIALS);
    return (
      monomials &&
      new Samples(
        dynamics,
        monomials.filter((monomial) => degreeOf(monomial) >= 2),
      )
    );
  }

  /** V and -dV/dt at `point`, as unit rows. */
  private rowsAt(point: readonly number[]): Row[] {
    const { domain, states, rates } = this.dynamics;
    const values = new Array<number>(domain.nodes.length);
    for (const at of this.order) values[at] = evaluateNode(float, domain.nodes[at], values, point);
    if (!domain.conditions.every(({ expression }) => values[expression] <= 1e-9)) return [];
    const x = states.map((v, k) => point[v] / this.units[k]);
    const decay = (monomial: Monomial): number =>
      monomial.reduce(
        (sum, e, k) =>
          e === 0 ? sum : sum - (e * monomialAt(monomial.with(k, e - 1), x) * values[rates[k]]) / this.units[k],
        0,
      );
    return [(monomial: Monomial) => monomialAt(monomial, x), decay].flatMap((of) => {
      const row = Float64Array.from(this.monomials, of);
      const length = Math.sqrt(dot(row, row));
      return length > 0 && length < Infinity ? [row.map((entry) => entry / length)] : [];
    });
  }

  /** Takes in a point at which a proposal has failed. */
  add(point: readonly number[]): void {
    for (const row of this.rowsAt(point)) this.chosen.add(row);
  }

  /** The coefficients within -1 and 1 whose least row is greatest, and that row's value. */
  private *solve(context: Context): Work<{ room: number; coefficients: Float64Array }> {
    const rows = [...this.chosen];
    const size = this.monomials.length;
    const entry = (block: number, value: number) => ({ block, row: 0, column: 0, value });
    const A = [
      rows.map((_, k) => entry(k, 1)),
      ...this.monomials.map((_, m) => [
        ...rows.map((row, k) => entry(k, -row[m])),
        entry(rows.length + m, 1),
        entry(rows.length + size + m, -1),
      ]),
    ];
    const C = Array.from({ length: 2 * size }, (_, k) => entry(rows.length + k, 1));
    const sdp = { sizes: new Array(rows.length + 2 * size).fill(1), C, A, b: A.map((_, k) => Number(k === 0)) };
    const { y } = yield* solveSdp(sdp, context, { enough: ({ error, dual }) => error < 0.02 * dual });
    context.counts.programs = (context.counts.programs ?? 0) + 1;
    return { room: y[0], coefficients: y.subarray(1) };
  }

  /** A function that serves every sample, and the room that it has there. */
  *propose(context: Context): Work<(Proposal & { room: number }) | undefined> {
    for (let round = 0; this.chosen.size > 0 && !context.stopped(); round++) {
      const { room, coefficients } = yield* this.solve(context);
      if (!(room > 1e-8)) return undefined;
      const slack = this.pool
        .map((row) => ({ row, value: dot(row, coefficients) }))
        .filter(({ value }) => value < 0.7 * room);
      if (slack.length === 0 || round === MAX_ROUNDS)
        return { monomials: this.monomials, coefficients: [...coefficients], units: this.units, room };
      const stride = Math.ceil(slack.length / (10 + 2 * coefficients.length));
      for (const [k, { row }] of slack.sort((a, b) => a.value - b.value).entries())
        if (k % stride === 0) this.chosen.add(row);
    }
    return undefined;
  }
}
