import { gamma } from "../terms/special.ts";
import { clusteredRule, gaussRule, powerRule, type Rule } from "./rules.ts";

/** One integral, with what is known of its integrand. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
  /** The order of a fractional integral, whose weight is singular at `to`. */
  readonly order?: number;
  /** Where the integrand has a jump or a kink. */
  readonly cuts: readonly number[];
  /** Where it has a branch point, inside the range or not. */
  readonly singular: readonly number[];
  /** The degree of a polynomial that would resolve it about `s`, but for those. */
  degreeAt(s: number): number;
}

/** The largest ratio of the distances from a branch point to the two ends of a panel. */
const GRADING = 6;

/** The Gauss nodes that reach full precision on a panel whose nearest branch point is `distance` lengths away. */
function nodesFor(distance: number): number {
  return Math.ceil(17.5 / Math.acosh(1 + 2 * distance));
}

/** Composite rules for many integrals, end to end. A node is `anchor + offset`, so that it can lie very near an end. */
export class Panels {
  /** The first `count` entries of these are in use. */
  nodes = new Float64Array(256);
  offsets = new Float64Array(256);
  weights = new Float64Array(256);
  count = 0;
  private readonly exponent: number;
  private readonly everyMode: boolean;
  private readonly powerRules = new Map<string, Rule>();
  private clustered?: Rule;
  private stretch: Stretch = { from: 0, to: 0, cuts: [], singular: [], degreeAt: () => 0 };
  private factor = 1;

  /**
   * `exponent` is the lowest power that the integrands may have at a branch point. Without `everyMode`, the rules
   * count on the high coefficients of an integrand being small.
   */
  constructor(exponent: number, everyMode: boolean) {
    this.everyMode = everyMode;
    this.exponent = exponent;
  }

  /** Appends the rule for one integral. */
  add(stretch: Stretch): void {
    const { order } = stretch;
    const [low, high] = [Math.min(stretch.from, stretch.to), Math.max(stretch.from, stretch.to)];
    this.stretch = stretch;
    this.factor = order === undefined ? Math.sign(stretch.to - stretch.from) : order / gamma(order + 1);
    if (!(low < high && Number.isFinite(high - low))) {
      this.push(Number.isFinite(low) ? low : 0, 0, low !== high ? Number.NaN : order === 0 ? 1 : 0);
      return;
    }
    const near = (a: number, b: number) => Math.abs(a - b) <= 2 ** -49 * Math.abs(b);
    const singular = stretch.singular.map((s) => (near(s, low) ? low : near(s, high) ? high : s));
    if (order !== undefined) singular.push(high);
    const inside = (s: number) => s > low && s < high;
    const plain = stretch.cuts.filter((cut) => inside(cut) && !singular.some((s) => near(cut, s)));
    const cuts = Float64Array.from([low, high, ...plain, ...singular.filter(inside)]).sort();
    for (let k = 1; k < cuts.length; k++) {
      const [left, right] = [cuts[k - 1], cuts[k]];
      if (left === right) continue;
      let [before, after] = [-Infinity, Infinity];
      for (const s of singular) {
        if (s <= left) before = Math.max(before, s);
        else after = Math.min(after, s);
      }
      this.cover(left, right, before, after, stretch.degreeAt((left + right) / 2));
    }
  }

  /** Covers [left, right], which lies between the branch points `before` and `after`. */
  private cover(left: number, right: number, before: number, after: number, degree: number): void {
    const length = right - left;
    const [gapBefore, gapAfter] = [(left - before) / length, (after - right) / length];
    const middle = left + length / 2;
    if (Math.min(gapBefore, gapAfter) >= 1 / (GRADING - 1)) {
      this.gauss(left, 0, length, degree, Math.min(gapBefore, gapAfter));
    } else if (Math.max(gapBefore, gapAfter) < 0.9 && left < middle && middle < right) {
      this.cover(left, middle, before, after, degree);
      this.cover(middle, right, before, after, degree);
    } else if (gapBefore < gapAfter) this.graded(before, left - before, right - before, degree, gapAfter);
    else this.graded(after, right - after, left - after, degree, gapBefore);
  }

  /** Covers the offsets from `inner` to `outer` off a branch point. The next one is `gap` lengths beyond. */
  private graded(anchor: number, inner: number, outer: number, degree: number, gap: number): void {
    const { order, to } = this.stretch;
    if (inner === 0 && order !== undefined && anchor === to) {
      const size = Math.max(degree + 2, 2 * nodesFor(gap) + (degree >> 2));
      const rule = this.powerRules.get(`${size} ${order}`) ?? powerRule(size, order);
      if (this.powerRules.size < 4096) this.powerRules.set(`${size} ${order}`, rule);
      const scale = (-outer) ** order / gamma(order + 1);
      for (let i = 0; i < size; i++) this.push(anchor, outer * rule.nodes[i], scale * rule.weights[i]);
      return;
    }
    let start = inner;
    if (Math.abs(inner) < 1e-30 * Math.abs(outer)) {
      start = outer / GRADING;
      this.clustered ??= clusteredRule(this.exponent);
      this.apply(this.clustered, anchor, inner, start);
    }
    const count = Math.max(1, Math.ceil(Math.log(outer / start) / Math.log(GRADING) - 1e-9));
    const ratio = (outer / start) ** (1 / count);
    for (let k = 1; k <= count; k++) {
      const end = k === count ? outer : start * ratio;
      this.gauss(anchor, start, end, degree, Math.min(gap, 1 / (ratio - 1)));
      start = end;
    }
  }

  private gauss(anchor: number, start: number, end: number, degree: number, gap: number): void {
    const size = Math.max((degree >> 1) + 2, nodesFor(gap) + (degree >> (this.everyMode ? 1 : 2)));
    this.apply(gaussRule(size), anchor, start, end);
  }

  private apply({ nodes, weights }: Rule, anchor: number, start: number, end: number): void {
    const { order, to } = this.stretch;
    const scale = this.factor * Math.abs(end - start);
    for (let i = 0; i < nodes.length; i++) {
      const offset = start + (end - start) * nodes[i];
      if (Math.abs(offset) < 1e-290) continue;
      this.push(anchor, offset, scale * weights[i] * (order === undefined ? 1 : (to - anchor - offset) ** (order - 1)));
    }
  }

  private push(anchor: number, offset: number, weight: number): void {
    if (this.count === this.nodes.length) this.grow();
    this.nodes[this.count] = anchor + offset;
    this.offsets[this.count] = offset;
    this.weights[this.count++] = weight;
  }

  private grow(): void {
    [this.nodes, this.offsets, this.weights] = [this.nodes, this.offsets, this.weights].map((old) => {
      const grown = new Float64Array(4 * old.length);
      grown.set(old);
      return grown;
    });
  }
}
