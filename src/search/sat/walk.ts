// A local search for a point of a polynomial system, by cell jumps: one variable at a time jumps to a root
// of a condition or between two. It works in floats at any scale, and only proposes.
import { rational } from "../../../backends/rational.ts";
import { exactValue } from "../../model/evaluate.ts";
import type { System } from "../../model/system.ts";
import { holds, horner, type Row, rowsOf, type Slice, sliceOf } from "./float-rows.ts";
import { leastSquares } from "./least-squares.ts";

const FAR = 1e60;
const STEPS_PER_VARIABLE = 6;
/** The first jumps go on undisturbed for this much work. */
const PATIENCE = 1e5;
const VARIABLES_PER_STEP = 4;

/** A number between a < b, which halves the logarithmic scale where that is the wider one. */
function between(a: number, b: number): number {
  if (b <= 0) return -between(-b, -a);
  if (a < 0) return 0;
  return b > 4 * a ? Math.sqrt(Math.max(a, b / FAR / FAR) * b) : (a + b) / 2;
}

export class Walk {
  private readonly point: number[];
  private readonly ends: [number, number][];
  private readonly rows: Row[];
  private seed = 1;
  private steps = 0;
  /** Multiplications, roughly. */
  private work = 0;
  private descentWork = 0;

  /** A system that is not polynomial, or is too large, gets no rows and no proposals. */
  constructor(system: System) {
    const { nodes, variables } = system;
    this.rows = rowsOf(system);
    const end = (at: number | undefined, infinite: number): number => {
      const value = at === undefined ? undefined : exactValue(nodes, at);
      return value ? rational.approximate(value) : infinite;
    };
    this.ends = variables.map(({ lower, upper }) => [end(lower, -Infinity), end(upper, Infinity)]);
    this.point = this.ends.map(([lo, hi]) => this.inside(lo, hi, 1));
  }

  get applies(): boolean {
    return this.rows.length > 0;
  }

  /** Walks for about this much work. Returns a point that seems to meet every condition, if it comes to one. */
  advance(work: number): number[] | undefined {
    for (const limit = this.work + work; this.work < limit; ) {
      const failing = this.rows.filter((row) => !holds(this.slice(row, -1), 0));
      const found = failing.length === 0 && this.point.every((x) => Math.abs(x) < FAR) ? [...this.point] : undefined;
      if (failing.length === 0 || ++this.steps > STEPS_PER_VARIABLE * this.point.length) this.restart();
      else if (this.descentWork < this.work / 4 && this.work > PATIENCE) this.restart();
      else this.jump(failing);
      if (found) return found;
    }
    return undefined;
  }

  private random(): number {
    this.seed = (this.seed * 48271) % 2147483647;
    return this.seed / 2147483647;
  }

  /** A number strictly between the ends. Beyond a last finite one it lies at about `reach` times that one's size. */
  private inside(lo: number, hi: number, reach: number): number {
    if (lo > -Infinity && hi < Infinity) return lo + ((hi - lo) * reach) / (1 + reach);
    if (lo > -Infinity) return lo + reach * (Math.abs(lo) || 1);
    return hi < Infinity ? hi - reach * (Math.abs(hi) || 1) : this.random() < 0.5 ? -reach : reach;
  }

  private restart(): void {
    const descends = this.descentWork <= this.work / 2;
    const spread = (descends ? 6 : 40 * this.random()) * this.random();
    for (const [v, [lo, hi]] of this.ends.entries()) {
      this.point[v] = this.inside(lo, hi, 2 ** (spread * (this.random() - 0.5)));
    }
    for (const row of this.rows) row.weight = 1;
    this.steps = 0;
    if (!descends) return;
    // Jumps seldom mend many coupled equations, so half of the work goes to moving all variables at once.
    const work = leastSquares(this.rows, this.ends, this.point, this.random() < 0.75);
    this.descentWork += work;
    this.work += work;
    this.steps = STEPS_PER_VARIABLE * this.point.length;
  }

  private slice(row: Row, variable: number): Slice {
    this.work += row.cost;
    return sliceOf(row, this.point, variable);
  }

  /** The places in [lo, hi] where p changes sign, in order. Those of its derivative separate them. */
  private roots(p: readonly number[], lo: number, hi: number): number[] {
    if (p.length <= 1) return [];
    if (p.length === 2) return [-p[0] / p[1]].filter((x) => lo <= x && x <= hi);
    const slope = p.slice(1).map((c, k) => (c * (k + 1)) / p.length);
    const marks = [lo, ...this.roots(slope, lo, hi), hi];
    return marks.slice(1).flatMap((right, k) => {
      let [a, b] = [marks[k], right];
      const sign = Math.sign(horner(p, a));
      this.work += 4 * p.length;
      if (sign === Math.sign(horner(p, b))) return [];
      for (let x = between(a, b), left = 80; a < x && x < b && left > 0 && sign !== 0; x = between(a, b), left--) {
        const value = horner(p, x);
        if (value === 0) return x;
        [a, b] = Math.sign(value) === sign ? [x, b] : [a, x];
        this.work += 2 * p.length;
      }
      return a;
    });
  }

  /** Makes the best move that mends a failing row. Rows that go on failing weigh ever more. */
  private jump(failing: readonly Row[]): void {
    const target = failing[Math.floor(this.random() * failing.length)];
    const first = Math.floor(this.random() * target.variables.length);
    let best = { gain: -Infinity, variable: target.variables[first], to: NaN };
    for (let k = 0; k < Math.min(VARIABLES_PER_STEP, target.variables.length); k++) {
      const variable = target.variables[(first + k) % target.variables.length];
      const slices = this.rows.flatMap((row) => (row.variables.includes(variable) ? this.slice(row, variable) : []));
      const score = (x: number): number => slices.reduce((sum, s) => sum + (holds(s, x) ? s.row.weight : 0), 0);
      const [lo, hi] = this.ends[variable];
      const roots = slices.flatMap(({ values }) => this.roots(values, Math.max(lo, -FAR), Math.min(hi, FAR)));
      const marks = [lo, ...roots.sort((a, b) => a - b), hi];
      const cells = marks.slice(1).map((right, j) => this.inside(marks[j], right, 4 ** (2 * this.random() - 1)));
      const mended = slices.find(({ row }) => row === target) as Slice;
      const before = score(this.point[variable]);
      for (const [j, to] of [...cells, ...marks].entries()) {
        // Of equal moves, one into a cell is the easier to prove.
        const gain = score(to) - before + (this.random() + (j < cells.length ? 1 : 0)) / 2;
        if (gain > best.gain && Math.abs(to) < FAR && holds(mended, to)) best = { gain, variable, to };
        this.work += 8 * slices.length;
      }
    }
    const [lo, hi] = this.ends[best.variable];
    this.point[best.variable] = best.gain > -Infinity ? best.to : this.inside(lo, hi, 64 ** (2 * this.random() - 1));
    for (const row of failing) row.weight++;
  }
}

/** The part of `system` close to `point`. A proof that this has a point is one for `system` too. */
export function around(system: System, point: readonly number[]): System {
  const nodes = [...system.nodes];
  const variables = system.variables.map((variable, v) => {
    const reach = 1e-7 * Math.abs(point[v]) || 1e-30;
    const end = (side: -1 | 1, at: number | undefined): number => {
      const value = rational.from(point[v] + side * reach);
      const own = at === undefined ? undefined : exactValue(nodes, at);
      return at !== undefined && own?.compare(value) !== side ? at : nodes.push({ op: "const", value }) - 1;
    };
    return { ...variable, lower: end(-1, variable.lower), upper: end(1, variable.upper) };
  });
  return { ...system, nodes, variables };
}
