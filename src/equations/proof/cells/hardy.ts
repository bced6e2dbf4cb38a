import { interval as I, type Interval } from "../../../../backends/interval.ts";
import { above, centre, magnitude, spread } from "../slack.ts";
import { type CellOperator, type Envelope, emptyEnvelope, finished, valueOfMean } from "./envelope.ts";
import type { Mesh } from "./mesh.ts";

/**
 * One linear functional of the average on a cell [a, b]. With k = (a/t)^g, the average at t is k times its value at a,
 * plus (1 - k) times the mean of the operand, plus a term from the operand's oscillation.
 */
interface Blend {
  /** The functional of k, in [0, 1], and a bound on its error. */
  readonly keep: number;
  readonly slip: number;
  /** The last term is at most this times the operand's wobble. */
  readonly leak: number;
}

function blend(keep: Interval, leak: number): Blend {
  const clipped = I.intersect(keep, I.of(0, 1));
  return { keep: centre(clipped), slip: spread(clipped), leak: above(leak) };
}

/** The average by the density g s^(g - 1), on the cells of a mesh. */
export class HardyCells {
  /** The value at the right end, and the mean, on each cell. */
  private readonly ends: Blend[] = [];
  private readonly means: Blend[] = [];
  /** Bounds over each whole cell: on the distance of k from its mean, and on the leak. */
  private readonly drift: number[] = [0];
  private readonly leaks: number[] = [1];

  constructor(
    private readonly mesh: Mesh,
    private readonly index: Interval,
  ) {
    const isUniform = index.lo === 1 && index.hi === 1;
    this.ends.push(blend(I.zero, isUniform ? 0 : 1));
    this.means.push(blend(I.zero, 1));
    const excess = I.sub(index, I.one);
    for (let i = 1; i < mesh.size; i++) {
      const [a, b, width] = [mesh.nodes[i], mesh.nodes[i + 1], mesh.widths[i]];
      const ratio = I.div(a, b);
      const tilt = I.pow(ratio, excess);
      const end = I.mul(tilt, ratio);
      const integral = isUniform ? I.neg(I.log(ratio)) : I.div(I.sub(I.one, tilt), excess);
      const mean = I.mul(I.div(a, width), integral);
      // The leak is g t^-g times the integral of s^(g-1) v from a to t, so at most 1 - k times the wobble. At t = b, a
      // constant may be taken from the weight, as v has the mean 0. Elsewhere integrate by parts: the integral of v is
      // at most min(t - a, b - t) times the wobble, which is width / 2 at most and width / 4 in the mean.
      const whole = magnitude(I.sub(I.one, end));
      const change = magnitude(I.sub(I.one, tilt));
      const half = (index.hi * width.hi) / 2;
      this.ends.push(blend(end, Math.min(whole, (half * change) / b.lo)));
      this.means.push(blend(mean, Math.min(whole, (half * (0.5 + change)) / a.lo)));
      this.leaks.push(above(Math.min(whole, (half * (1 + change)) / a.lo)));
      this.drift.push(Math.max(magnitude(I.sub(I.one, mean)), magnitude(I.sub(mean, end))));
    }
  }

  /** The average as a function. */
  whole(): CellOperator {
    return this.operator(this.means);
  }

  /** The constant value of the average at `t`. */
  at(t: Interval): CellOperator {
    const cell = this.mesh.cellOf(t);
    const keep = cell === 0 ? I.zero : I.pow(I.div(this.mesh.nodes[cell], t), this.index);
    const inside = t.lo === 1 ? this.ends[cell] : blend(keep, this.leaks[cell]);
    return valueOfMean(this.operator(this.means.with(cell, inside)), cell);
  }

  private operator(outputs: readonly Blend[]): CellOperator {
    const { ends, drift, leaks } = this;
    return {
      apply(means) {
        const out = new Float64Array(means.length);
        let value = 0;
        for (let i = 0; i < out.length; i++) {
          out[i] = outputs[i].keep * value + (1 - outputs[i].keep) * means[i];
          value = ends[i].keep * value + (1 - ends[i].keep) * means[i];
        }
        return out;
      },
      bound(f: Envelope) {
        const out = emptyEnvelope(ends.length);
        // The bounds for the value at the left end of the cell.
        let main = 0;
        let error = 0;
        let size = 0;
        for (let i = 0; i < ends.length; i++) {
          const both = size + f.size[i];
          const { keep, slip, leak } = outputs[i];
          out.main[i] = keep * main + (1 - keep) * f.main[i];
          out.error[i] = keep * error + (1 - keep) * f.error[i] + leak * f.wobble[i] + slip * both;
          out.wobble[i] = drift[i] * both + (leaks[i] + leak) * f.wobble[i];
          const end = ends[i];
          const next = end.keep * size + (1 - end.keep) * f.size[i] + end.slip * both;
          out.size[i] = Math.max(size, next);
          main = end.keep * main + (1 - end.keep) * f.main[i];
          error = end.keep * error + (1 - end.keep) * f.error[i] + end.leak * f.wobble[i] + end.slip * both;
          size = next;
        }
        return finished(out);
      },
    };
  }
}
