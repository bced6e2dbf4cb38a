import { interval as I, type Interval } from "../../../../backends/interval.ts";
import type { Law } from "../law.ts";
import { above, centre, HUGE, magnitude, spread } from "../slack.ts";
import { Unprovable } from "../unprovable.ts";
import {
  addProduct,
  type CellOperator,
  type Coefficient,
  type Envelope,
  emptyEnvelope,
  finished,
  runningMaximum,
} from "./envelope.ts";
import type { Mesh } from "./mesh.ts";

/** `factor` times v^exponent on the cells between `nodes`, but 0 on the first. It is monotone. */
function powerCoefficient(nodes: readonly Interval[], exponent: Interval, factor: Interval): Coefficient {
  const [mean, slip, swing, top] = [0, 1, 2, 3].map(() => new Float64Array(nodes.length - 1));
  const values = nodes.map((v, i) => (i === 0 ? I.zero : I.mul(factor, I.pow(v, exponent))));
  const next = I.add(exponent, I.one);
  for (let i = 1; i < mean.length; i++) {
    const range = I.hull(values[i], values[i + 1]);
    const integral =
      next.lo === 0 && next.hi === 0
        ? I.mul(factor, I.log(I.div(nodes[i + 1], nodes[i])))
        : I.div(I.sub(I.mul(values[i + 1], nodes[i + 1]), I.mul(values[i], nodes[i])), next);
    const average =
      next.lo < 0 === next.hi < 0 ? I.intersect(range, I.div(integral, I.sub(nodes[i + 1], nodes[i]))) : range;
    [mean[i], slip[i], swing[i], top[i]] = [
      centre(average),
      spread(average),
      magnitude(I.sub(range, average)),
      range.hi,
    ];
    if (!(top[i] < HUGE)) throw new Unprovable("a fractional operator is out of range");
  }
  return { mean, slip, swing, top };
}

/**
 * The integral of (v - r)^(order - 1) f(r) from 0 to v. The weight of cell j at v is
 * ((v - v_j)^order - (v - v_(j+1))^order) / order, which is convex and falls with v once v is past that cell.
 */
function abelIntegral(nodes: readonly Interval[], order: Interval): CellOperator {
  const size = nodes.length - 1;
  const widths = nodes.slice(1).map((next, i) => I.sub(next, nodes[i]));
  const both = I.mul(order, I.add(order, I.one));
  /** The kernel, and its first and second integrals, from node j to node i. */
  const rowAt = (i: number) =>
    nodes.slice(0, i + 1).map((node, j) => {
      if (j === i) return { kernel: I.of(0, Infinity), once: I.zero, twice: I.zero };
      const distance = I.sub(nodes[i], node);
      const power = I.pow(distance, order);
      return { kernel: I.div(power, distance), once: I.div(power, order), twice: I.div(I.mul(power, distance), both) };
    });
  const [weights, slips, leaks, drifts, ends] = [0, 1, 2, 3, 4].map(() => new Float64Array(size * size));
  const near = new Float64Array(size);
  const ownShare = I.sub(I.one, I.pow(I.from(0.5), order)).hi;
  let left = rowAt(0);
  for (let i = 0; i < size; i++) {
    const right = rowAt(i + 1);
    for (let j = 0; j <= i; j++) {
      const gained = I.sub(right[j].twice, right[j + 1].twice);
      let weight = I.div(j === i ? gained : I.sub(gained, I.sub(left[j].twice, left[j + 1].twice)), widths[i]);
      const at = i * size + j;
      ends[at] = Math.min(I.sub(right[j].once, right[j + 1].once).hi, I.mul(widths[j], right[j + 1].kernel).hi);
      if (j < i - 1) {
        // Differences lose their digits on a tiny cell, where the range of the kernel is the better bound.
        const crude = I.mul(widths[j], I.hull(right[j].kernel, left[j + 1].kernel));
        weight = I.intersect(weight, crude);
        drifts[at] = above(Math.max(0, I.sub(I.intersect(I.sub(left[j].once, left[j + 1].once), crude), weight).hi));
        // An oscillation has the mean 0, so only the change of the kernel across its cell acts on it.
        leaks[at] = Math.min(weight.hi, I.mul(widths[j], I.sub(left[j + 1].kernel, left[j].kernel)).hi / 2);
      } else {
        // On its own cell the mean weight of r is a multiple of (v_(i+1) - r)^order, less its median for the same reason.
        leaks[at] = j === i ? above(weight.hi * ownShare) : weight.hi;
      }
      [weights[at], slips[at]] = [Math.abs(centre(weight)), spread(weight) + 2 * Math.max(0, -centre(weight))];
    }
    // The part from the last two cells differs between v and v' by at most 2 |v - v'|^order / order times the size.
    near[i] = 2 * I.div(right[i].twice, widths[i]).hi;
    left = right;
  }
  return {
    apply(means) {
      const out = new Float64Array(size);
      for (let j = 0; j < size; j++)
        if (means[j] !== 0) for (let i = j; i < size; i++) out[i] += weights[i * size + j] * means[j];
      return out;
    },
    bound(f) {
      const out = emptyEnvelope(size);
      const largest = runningMaximum(f.size);
      for (let i = 0; i < size; i++) {
        let [main, error, total, rising] = [0, 0, 0, 0];
        let wobble = near[i] * Math.max(f.size[i], i > 0 ? f.size[i - 1] : 0);
        for (let j = 0, at = i * size; j <= i; j++, at++) {
          main += weights[at] * f.main[j];
          error += weights[at] * f.error[j] + slips[at] * f.size[j] + leaks[at] * f.wobble[j];
          wobble += drifts[at] * f.size[j];
          total += (weights[at] + slips[at]) * f.size[j];
          rising += ends[at] * largest[j];
        }
        // The same wobble holds for the integral of the bound `f.size` itself, whose mean is at most `total`.
        // And the integral of a rising bound is largest at the right end.
        [out.main[i], out.error[i], out.wobble[i], out.size[i]] = [
          main,
          error,
          wobble,
          Math.min(total + wobble, rising),
        ];
      }
      return finished(out);
    },
  };
}

/**
 * The average by a Beta law. In v = t^rho it is v^(1 - p - order) / B(p, order) times Abel's integral of v^(p - 1) f.
 * The first cell, where those powers may be unbounded, is left out of that and bounded by its probability.
 */
export function betaCells(mesh: Mesh, law: Law & { kind: "beta" }): CellOperator {
  const [p, order, rho] = [law.index, law.order, law.rho].map((x) => I.from(x));
  const nodes = mesh.nodes.map((t) => (law.rho.equals(1) ? t : I.pow(t, rho)));
  const normal = I.div(I.gamma(I.add(p, order)), I.mul(I.gamma(p), I.gamma(order)));
  const before = powerCoefficient(nodes, I.from(law.index.sub(1)), I.one);
  const after = powerCoefficient(nodes, I.from(law.index.add(law.order).sub(1).neg()), normal);
  const integral = abelIntegral(nodes, order);
  const firstWeight = I.div(I.pow(nodes[1], p), p);
  const firstShare = mesh.widths.map((_, i) => {
    if (i < 2) return 1;
    return Math.min(
      1,
      above(after.top[i] * I.mul(firstWeight, I.pow(I.sub(nodes[i], nodes[1]), I.sub(order, I.one))).hi),
    );
  });
  // Means in t and in v differ by at most this times the wobble, since dv/dt changes by the factor below.
  const skew = mesh.widths.map((_, i) => {
    if (i === 0 || law.rho.equals(1)) return i === 0 ? 1 : 0;
    const factor = I.pow(I.div(mesh.nodes[i + 1], mesh.nodes[i]), I.abs(I.sub(rho, I.one)));
    return Math.min(1, I.sub(factor, I.one).hi / 2);
  });
  const remeasured = (f: Envelope): Envelope => ({
    ...f,
    error: f.error.map((error, i) => above(error + skew[i] * f.wobble[i])),
    wobble: f.wobble.map((wobble, i) => above(wobble * (1 + skew[i]))),
  });
  const times = (a: Coefficient, f: Envelope): Envelope => finished(addProduct(emptyEnvelope(mesh.size), a, f));
  return {
    apply: (means) => integral.apply(means.map((m, i) => m * before.mean[i])).map((m, i) => m * after.mean[i]),
    bound(f) {
      const out = remeasured(times(after, integral.bound(times(before, remeasured(f)))));
      const largest = runningMaximum(f.size);
      for (let i = 0; i < mesh.size; i++) {
        const first = firstShare[i] * f.size[0];
        out.error[i] += first;
        out.wobble[i] += 2 * first;
        out.size[i] = Math.min(out.size[i] + first, largest[i]);
      }
      return finished(out);
    },
  };
}

/**
 * `average`, a Beta one, after `inner`, a Hardy one of index g. The latter gives a w with |t w'| <= 2 g |f|, which an
 * average keeps. For a small order that bounds the wobble far better than the kernel does, which hardly smooths.
 */
export function afterHardy(mesh: Mesh, average: CellOperator, inner: CellOperator, index: Interval): CellOperator {
  return {
    apply: (means) => average.apply(inner.apply(means)),
    bound(f) {
      const out = average.bound(inner.bound(f));
      const largest = runningMaximum(f.size);
      // A function of slope s is within s width / 2 of its mean.
      for (let i = 1; i < mesh.size; i++) {
        out.wobble[i] = Math.min(out.wobble[i], above((index.hi * largest[i] * mesh.widths[i].hi) / mesh.nodes[i].lo));
      }
      return out;
    },
  };
}
