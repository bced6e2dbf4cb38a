// The revised simplex in exact arithmetic. From an optimal basis it takes no step: one solve each way is the proof.
import type Fraction from "fraction.js";
import { bitLength } from "../../../backends/dyadic.ts";
import { isCrossed } from "../../check/linear/lower.ts";
import { less, type Quotients, type Ratio } from "../../check/linear/ratio.ts";
import { isFixed } from "../../check/linear/upper.ts";
import { dualBound } from "../../check/linear/values.ts";
import type { WholeProgram } from "../../model/linear-model.ts";
import type { Context, Work } from "../../model/work.ts";
import { AT_LOWER, AT_UPPER, BASIC, type Basis, type Proposal } from "../basis.ts";
import { count } from "../context.ts";
import { magnitude } from "./euclid.ts";
import { pause } from "./pace.ts";
import { overOneDenominator, restingValue, Vertex, valueAt } from "./vertex.ts";

/** An exact answer. Points and rays have an entry for each column, and multipliers one for each row. */
export type ExactSolution =
  | { readonly status: "optimal"; readonly value: Ratio; readonly point: Quotients; readonly multipliers: Quotients }
  | { readonly status: "unbounded"; readonly point: Quotients; readonly ray: Quotients }
  | { readonly status: "infeasible"; readonly multipliers: Quotients }
  /** The lower end of this variable's range is above its upper end. */
  | { readonly status: "crossed"; readonly variable: number };

export type ExactContext = Pick<Context, "stopped" | "counts">;

/** After this many steps without progress, Bland's rule chooses until there is some: it cannot cycle. */
const PATIENCE = 10;
const STEERING_BITS = 60;

/** A variable that wants to go in `direction`, the more the greater `urge` is. */
interface Candidate {
  readonly variable: number;
  readonly direction: number;
  readonly urge: Ratio;
}

const sign = (n: bigint): number => (n > 0n ? 1 : n < 0n ? -1 : 0);

/** `end - values[v]`, times the denominator of the values. */
function distance(end: Fraction, values: Quotients, v: number): Ratio {
  if (end.n === 0n) return { n: -values.numerators[v], d: 1n };
  return { n: end.s * end.n * values.denominator - values.numerators[v] * end.d, d: end.d };
}

export function costVector({ objective, ranges }: WholeProgram): bigint[] {
  const costs = new Array<bigint>(ranges.length).fill(0n);
  for (const [k, j] of objective.columns.entries()) costs[j] = objective.coefficients[k];
  return costs;
}

class ExactSimplex {
  vertex: Vertex;
  private readonly program: WholeProgram;
  private readonly basis: Basis;
  private readonly context: ExactContext;
  private culprit: number | undefined;
  private idleSteps = 0;

  constructor(program: WholeProgram, { basis, culprit }: Proposal, vertex: Vertex, context: ExactContext) {
    this.program = program;
    this.basis = basis;
    this.culprit = culprit;
    this.vertex = vertex;
    this.context = context;
  }

  *solve(): Work<ExactSolution> {
    const costs = costVector(this.program);
    let values = yield* this.values();
    let steering: bigint[] | undefined;
    for (let leaving = this.choose(this.violations(values)); leaving; leaving = this.choose(this.violations(values))) {
      const row = yield* this.vertex.express(this.unit(leaving.variable, 1));
      const pulls = row.numerators.map((entry) => (leaving.direction > 0 ? entry : -entry));
      const multipliers = this.farkas(leaving, pulls, row.denominator);
      if (dualBound(this.program, this.program.ranges, multipliers).n > 0n)
        return { status: "infeasible", multipliers };
      steering ??= this.steeringCosts(yield* this.vertex.express(costs));
      const entering = this.dualRatioTest(pulls, yield* this.vertex.express(steering));
      values = yield* this.exchange(entering, leaving.variable, -leaving.direction);
    }
    for (this.idleSteps = 0; ; ) {
      const reduced = yield* this.vertex.express(costs);
      const entering = this.choose(this.improvements(reduced));
      if (!entering) {
        const value = { n: valueAt(this.program.objective, values.numerators), d: values.denominator };
        return { status: "optimal", value, point: this.ofColumns(values), multipliers: this.ofRows(reduced) };
      }
      const unit = { numerators: this.unit(entering.variable, entering.direction), denominator: 1n };
      const rates = yield* this.vertex.complete(unit);
      const leaving = this.primalRatioTest(values, rates.numerators);
      if (leaving < 0) return { status: "unbounded", point: this.ofColumns(values), ray: this.ofColumns(rates) };
      values = yield* this.exchange(entering.variable, leaving, sign(rates.numerators[leaving]));
    }
  }

  private values(): Work<Quotients> {
    const { basis } = this;
    const resting = this.program.ranges.map((range, v) =>
      basis[v] === BASIC ? undefined : restingValue(range, basis[v]),
    );
    return this.vertex.complete(overOneDenominator(resting));
  }

  private unit(variable: number, direction: number): bigint[] {
    return this.program.ranges.map((_, v) => (v === variable ? BigInt(direction) : 0n));
  }

  private ofColumns({ numerators, denominator }: Quotients): Quotients {
    return { numerators: numerators.slice(0, this.program.columnCount), denominator };
  }

  private ofRows({ numerators, denominator }: Quotients): Quotients {
    return { numerators: numerators.slice(this.program.columnCount), denominator };
  }

  private canMove(v: number, direction: number): boolean {
    const range = this.program.ranges[v];
    if (direction === 0 || this.basis[v] === BASIC) return false;
    if (!(direction > 0 ? range.upper : range.lower)) return true;
    return range.lower !== undefined && range.upper !== undefined && !isFixed(range)
      ? direction > 0 !== (this.basis[v] === AT_UPPER)
      : false;
  }

  private violations(values: Quotients): Candidate[] {
    const found: Candidate[] = [];
    for (const [variable, { lower, upper }] of this.program.ranges.entries()) {
      if (this.basis[variable] !== BASIC) continue;
      const up = lower && distance(lower, values, variable);
      const down = upper && distance(upper, values, variable);
      if (up && up.n > 0n) found.push({ variable, direction: 1, urge: up });
      else if (down && down.n < 0n) found.push({ variable, direction: -1, urge: { n: -down.n, d: down.d } });
    }
    return found;
  }

  private improvements({ numerators }: Quotients): Candidate[] {
    const found: Candidate[] = [];
    for (const [variable, cost] of numerators.entries()) {
      const direction = -sign(cost);
      if (this.canMove(variable, direction)) found.push({ variable, direction, urge: { n: magnitude(cost), d: 1n } });
    }
    return found;
  }

  private choose(candidates: readonly Candidate[]): Candidate | undefined {
    if (candidates.length === 0 || this.idleSteps > PATIENCE) return candidates[0];
    const suggested = candidates.find(({ variable }) => variable === this.culprit);
    if (suggested) this.culprit = undefined;
    return suggested ?? candidates.reduce((best, next) => (less(best.urge, next.urge) ? next : best));
  }

  /** Short costs for which the basis is dual feasible, near the true reduced costs where those allow it. */
  private steeringCosts({ numerators }: Quotients): bigint[] {
    const largest = numerators.reduce((most, cost) => (magnitude(cost) > most ? magnitude(cost) : most), 1n);
    const shift = BigInt(bitLength(largest) - STEERING_BITS);
    return numerators.map((cost, v) => {
      const side = Number(this.canMove(v, 1)) - Number(this.canMove(v, -1));
      return BigInt(side) * ((sign(cost) === side ? magnitude(cost) >> shift : 0n) + BigInt(1 + (v % 97)));
    });
  }

  /** The first variable with the least ratio, which is the length of the step. */
  private nearest(ratioOf: (v: number) => Ratio | undefined): number {
    let chosen = -1;
    let step: Ratio | undefined;
    for (let v = 0; v < this.basis.length; v++) {
      const ratio = ratioOf(v);
      if (ratio && (!step || less(ratio, step))) [chosen, step] = [v, ratio];
    }
    this.idleSteps = step?.n === 0n ? this.idleSteps + 1 : 0;
    return chosen;
  }

  private dualRatioTest(pulls: readonly bigint[], reduced: Quotients): number {
    return this.nearest((v) =>
      this.canMove(v, sign(pulls[v])) ? { n: magnitude(reduced.numerators[v]), d: magnitude(pulls[v]) } : undefined,
    );
  }

  private primalRatioTest(values: Quotients, rates: readonly bigint[]): number {
    return this.nearest((v) => {
      const end = rates[v] === 0n ? undefined : this.program.ranges[v][rates[v] > 0n ? "upper" : "lower"];
      const room = end && distance(end, values, v);
      return room && { n: magnitude(room.n), d: room.d * magnitude(rates[v]) };
    });
  }

  /** Makes `entering` basic, and leaves `leaving`, which may be the same variable, at its end on that side. */
  private *exchange(entering: number, leaving: number, side: number): Work<Quotients> {
    count(this.context, "exactPivots");
    yield* pause(this.context);
    this.basis[entering] = BASIC;
    this.basis[leaving] = side > 0 ? AT_UPPER : AT_LOWER;
    if (entering !== leaving) {
      this.vertex.release();
      this.vertex = yield* Vertex.at(this.program, this.basis, this.context);
    }
    return yield* this.values();
  }

  /** The signed basic variable is the pulls times the nonbasic ones: a contradiction, if those cannot raise it enough. */
  private farkas({ variable, direction }: Candidate, pulls: readonly bigint[], denominator: bigint): Quotients {
    const numerators = pulls.map((pull, v) => (v === variable ? BigInt(direction) * denominator : -pull));
    return this.ofRows({ numerators, denominator });
  }
}

/** Solves `program` exactly from any proposal, however bad, and leaves the final basis in it. It throws `Stopped`. */
export function* repair(program: WholeProgram, proposal: Proposal, context: ExactContext): Work<ExactSolution> {
  const variable = program.ranges.findIndex(isCrossed);
  if (variable >= 0) return { status: "crossed", variable };
  const vertex = yield* Vertex.near(program, proposal.basis, context);
  const simplex = new ExactSimplex(program, proposal, vertex, context);
  const solution = yield* simplex.solve();
  simplex.vertex.release();
  return solution;
}
