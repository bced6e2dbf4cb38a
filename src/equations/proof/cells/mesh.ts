import { interval as I, type Interval } from "../../../../backends/interval.ts";
import { hardy } from "../models/average.ts";
import { type Model, withRadius } from "../models/model.ts";
import { polynomialValues } from "../models/substitute.ts";
import { above, UNIT } from "../slack.ts";
import { Unprovable } from "../unprovable.ts";
import type { Coefficient } from "./envelope.ts";

/** Nodes are moved by this factor, so that none is a round number that a side condition might name. */
const OFFSET = 0.99999873;

/** About `count` cells of [0, 1]: half of them even in t, and half even in t^(1 / grading). No ratio of nodes exceeds 2. */
function nodesFor(count: number, grading: number): number[] {
  const nodes = [0];
  for (let i = 1; i <= count; i++) {
    let root = 1;
    for (let round = 0; round < 30; round++) {
      root -= (root + root ** grading - (2 * i) / count) / (1 + grading * root ** (grading - 1));
    }
    const [previous, next] = [nodes[nodes.length - 1], i === count ? 1 : OFFSET * root ** grading];
    const parts = i === 1 ? 1 : Math.ceil(Math.log2(next / previous) - 0.01);
    for (let k = 1; k < parts; k++) nodes.push(previous * (next / previous) ** (k / parts));
    nodes.push(next);
  }
  return nodes;
}

/** Cells of [0, 1] in t = X / L = z^power. Any rising nodes would do: they are exactly the doubles that they are. */
export class Mesh {
  readonly size: number;
  readonly nodes: readonly Interval[];
  readonly widths: readonly Interval[];
  /** Values of z from 0 to 1, among which that of node i has the index `starts[i]`. */
  private readonly samples: Interval[] = [];
  private readonly starts: number[] = [];
  /** For each cell, the square of the longest step between its samples in the angle p of 2z - 1 = cos p, over 8. */
  private readonly sag: Float64Array;

  constructor(
    count: number,
    grading: number,
    private readonly power: number,
  ) {
    this.nodes = nodesFor(count, grading).map((t) => I.from(t));
    this.size = this.nodes.length - 1;
    this.widths = this.nodes.slice(1).map((next, i) => I.sub(next, this.nodes[i]));
    if (!this.widths.every((width) => width.lo > 0)) throw new Unprovable("the mesh is too fine");
    const exponent = I.div(I.one, I.from(power));
    const zs = this.nodes.map((t) => (power === 1 ? t : I.intersect(I.pow(t, exponent), I.of(0, 1))));
    const extra = power === 1 ? 2 * count : 2 * count + 64;
    let next = 1;
    for (const z of zs) {
      for (; next < extra; next++) {
        const between = (1 - Math.cos((Math.PI * next) / extra)) / 2;
        if (between >= z.lo) break;
        if (between > this.samples[this.samples.length - 1].hi) this.samples.push(I.from(between));
      }
      this.starts.push(this.samples.push(z) - 1);
    }
    this.sag = new Float64Array(this.size);
    for (let i = 0; i < this.size; i++) {
      for (let k = this.starts[i]; k < this.starts[i + 1]; k++) {
        const [from, to] = [this.samples[k].lo, this.samples[k + 1].hi];
        // Half the step has this sine, up to a few roundings of numbers below 1, and an angle is at most its tangent.
        const sine = Math.sqrt(to * (1 - from)) - Math.sqrt(from * (1 - to)) + 8 * UNIT;
        const step = sine < 0.7 ? (2 * sine) / Math.sqrt(1 - sine * sine) : 3.2;
        this.sag[i] = Math.max(this.sag[i], above((step * step) / 8));
      }
    }
  }

  /** The cell that holds all of `t`. */
  cellOf(t: Interval): number {
    const cell = this.nodes.findIndex(
      (_, i) => i < this.size && this.nodes[i].lo <= t.lo && t.hi <= this.nodes[i + 1].lo,
    );
    if (cell < 0) throw new Unprovable("a point is not known well enough");
    return cell;
  }

  /** The means and ranges, on each cell, of the functions in a model of z alone. */
  coefficient(a: Model): Coefficient {
    const { size } = this;
    const [mean, slip, swing, top] = [0, 1, 2, 3].map(() => new Float64Array(size));
    if (a.width === 1) {
      const { radius } = a;
      return {
        mean: mean.fill(a.c[0]),
        slip: slip.fill(radius),
        swing: swing.fill(2 * radius),
        top: top.fill(above(a.norm + radius)),
      };
    }
    const values = this.samples.map(polynomialValues(a));
    // The integral over t from 0 is t times this average.
    const average = hardy(withRadius(a, 0), I.from(this.power));
    const averageAt = polynomialValues(average);
    const averages = this.starts.map((k) => averageAt(this.samples[k]));
    // Between two samples, a function of the angle is within `sag` times its second derivative of their range.
    const curvature = a.c.reduce((sum, value, k) => sum + k * k * Math.abs(value), 0);
    for (let i = 0; i < size; i++) {
      const [from, to, width] = [this.nodes[i].lo, this.nodes[i + 1].lo, this.widths[i].lo];
      const [left, right] = [averages[i], averages[i + 1]];
      mean[i] = (to * right.value - from * left.value) / width;
      const rounding = 8 * UNIT * (Math.abs(left.value) + Math.abs(right.value));
      const meanError = ((left.error + right.error + 2 * average.radius + rounding) * to) / width;
      let distance = 0;
      let largest = 0;
      for (let k = this.starts[i]; k <= this.starts[i + 1]; k++) {
        distance = Math.max(distance, Math.abs(values[k].value - mean[i]) + values[k].error);
        largest = Math.max(largest, Math.abs(values[k].value) + values[k].error);
      }
      const hidden = this.sag[i] * curvature + a.radius;
      slip[i] = above(meanError + a.radius);
      swing[i] = above(distance + hidden + slip[i]);
      top[i] = above(largest + hidden);
    }
    return { mean, slip, swing, top };
  }
}
