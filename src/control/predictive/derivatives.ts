// Enclosures of the gradient and the Hessian of a weighted sum of a circuit's rows, by its first variables.
import { type Interval, interval } from "../../../backends/interval.ts";
import { curvature, firstSlope, secondSlope } from "../../check/operations.ts";
import { GateRanges } from "../../check/ranges.ts";
import type { Circuit } from "../../model/circuit.ts";
import { inputs } from "../../model/gates.ts";

const { add, mul, zero, one } = interval;
const EPSILON = 1.5 * Number.EPSILON;
const TINY = 1e-300;

/** Intervals as pairs of doubles. After an overflow some end is infinite or NaN. */
export type Intervals = Float64Array;

/**
 * Adds `factor` times `count` intervals of `source` to those of `target` from `at` on. A rounded product p and a
 * rounded sum s are together off by at most u (|p| + |s|) and one underflow, where u = EPSILON / 3. The rest of the
 * allowance covers the rounding of the allowance and of its subtraction.
 */
function addMultiple(target: Intervals, at: number, { lo, hi }: Interval, source: Intervals, count: number): void {
  for (let k = 0; k < 2 * count; k += 2) {
    const a = source[k];
    const b = source[k + 1];
    if (a === 0 && b === 0) continue;
    const least = Math.min(lo * a, lo * b, hi * a, hi * b);
    const most = Math.max(lo * a, lo * b, hi * a, hi * b);
    const below = target[2 * at + k] + least;
    const above = target[2 * at + k + 1] + most;
    target[2 * at + k] = below - (EPSILON * (Math.abs(least) + Math.abs(below)) + TINY);
    target[2 * at + k + 1] = above + (EPSILON * (Math.abs(most) + Math.abs(above)) + TINY);
  }
}

export class Derivatives {
  private readonly ranges: GateRanges<Interval>;
  /** The gates that depend on one of the first variables, and for each gate how many of those it can depend on. */
  private readonly moving: number[];
  private readonly reach: number[];
  /** For each moving gate, its operands and its slopes by them. */
  private readonly operands: number[][];
  private readonly slopes: Interval[][] = [];
  private readonly gradients: Intervals[];

  constructor(
    private readonly circuit: Circuit,
    private readonly count: number,
  ) {
    const { list } = circuit.gates;
    this.ranges = new GateRanges(interval, circuit);
    this.operands = list.map(inputs);
    this.reach = [];
    for (const [g, below] of this.operands.entries())
      this.reach[g] = below.reduce((most, h) => Math.max(most, this.reach[h]), g < count ? g + 1 : 0);
    this.moving = circuit.whole.gates.filter((g) => this.reach[g] > 0);
    this.gradients = this.reach.map((reach) => new Float64Array(2 * reach));
    for (let i = 0; i < count; i++) this.gradients[i].set([1, 1], 2 * i);
  }

  /** Moves to `box`. False unless every row is twice differentiable there, and then nothing else may be asked. */
  enter(box: readonly Interval[]): boolean {
    const { ranges, circuit } = this;
    const { values } = ranges;
    ranges.forward(circuit.whole, box);
    if (!ranges.isRegular(circuit.whole, false) || !ranges.isRegular({ gates: this.moving, variables: [] }, true))
      return false;
    for (const g of this.moving) {
      const gate = circuit.gates.list[g];
      if (gate.op === "sum") this.slopes[g] = ranges.factors(g);
      else if (gate.op === "pow" && this.reach[gate.b] > 0) return false;
      else if ("a" in gate) {
        const [a, b] = [values[gate.a], values["b" in gate ? gate.b : gate.a]];
        const first = firstSlope(interval, gate, a, b, values[g]);
        this.slopes[g] = "b" in gate ? [first, secondSlope(interval, gate, a, b, values[g])] : [first];
      }
    }
    return true;
  }

  value(row: number): Interval {
    return this.ranges.values[this.circuit.rows[row].root];
  }

  /** The derivative by each gate of the sum of the rows times `weights`. Those by the variables come first. */
  adjoints(weights: ReadonlyMap<number, number>): (Interval | undefined)[] {
    const adjoints = new Array<Interval | undefined>(this.reach.length);
    const feed = (g: number, part: Interval): void => {
      const earlier = adjoints[g];
      adjoints[g] = earlier ? add(earlier, part) : part;
    };
    for (const [row, weight] of weights) feed(this.circuit.rows[row].root, { lo: weight, hi: weight });
    for (let k = this.moving.length - 1; k >= 0; k--) {
      const g = this.moving[k];
      const adjoint = adjoints[g];
      const below = this.operands[g];
      for (let l = 0; adjoint && l < below.length; l++)
        if (this.reach[below[l]] > 0) feed(below[l], mul(adjoint, this.slopes[g][l]));
    }
    return adjoints;
  }

  /**
   * The lower triangle of the Hessian, row by row in a square. By the chain rule it is the sum over the gates of
   * each one's adjoint times its own second derivatives, taken along the gradients of its operands.
   */
  hessian(weights: ReadonlyMap<number, number>): Intervals {
    const { count, reach, gradients } = this;
    const { values } = this.ranges;
    const adjoints = this.adjoints(weights);
    const hessian = new Float64Array(2 * count * count);
    const addOuter = (factor: Interval, a: number, b: number): void => {
      for (let i = 0; i < reach[a] && reach[b] > 0; i++) {
        const slope = { lo: gradients[a][2 * i], hi: gradients[a][2 * i + 1] };
        if (slope.lo === 0 && slope.hi === 0) continue;
        const part = slope.lo <= slope.hi ? mul(factor, slope) : interval.whole;
        addMultiple(
          hessian,
          i * count,
          interval.isEmpty(part) ? interval.whole : part,
          gradients[b],
          Math.min(i + 1, reach[b]),
        );
      }
    };
    for (const g of this.moving) {
      const [gate, adjoint] = [this.circuit.gates.list[g], adjoints[g]];
      if (!adjoint) continue;
      gradients[g].fill(0);
      for (const [l, h] of this.operands[g].entries())
        addMultiple(gradients[g], 0, this.slopes[g][l], gradients[h], reach[h]);
      if (!("a" in gate) || gate.op === "min" || gate.op === "max") continue;
      const b = "b" in gate ? gate.b : gate.a;
      if (gate.op !== "mul" && gate.op !== "div") {
        addOuter(mul(adjoint, curvature(interval, gate, values[gate.a], values[b], values[g])), gate.a, gate.a);
        continue;
      }
      // a/b has the mixed derivative -1/b^2, and 2 (a/b)/b^2 twice by b.
      const inverseSquare = gate.op === "div" ? interval.pown(values[b], -2) : zero;
      const mixed = mul(adjoint, gate.op === "div" ? interval.neg(inverseSquare) : one);
      addOuter(mixed, gate.a, b);
      addOuter(mixed, b, gate.a);
      if (gate.op === "div") addOuter(mul(adjoint, mul(add(values[g], values[g]), inverseSquare)), b, b);
    }
    return hessian;
  }
}
