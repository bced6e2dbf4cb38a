import { SureboundError } from "../../../../backends/error.ts";
import { dyadicToFraction } from "../../../../backends/fraction.ts";
import { type Precise, type PreciseInterval, precise } from "../../../../backends/precise.ts";
import { Heap } from "../../../lp/search/heap.ts";
import { Discs, modulus, rough } from "./disc.ts";
import { type Exact, exactSum } from "./exact.ts";
import { Expansions, NoExpansion } from "./expansion.ts";
import type { Bindings, Expressions, Integral } from "./integrand.ts";
import type { Rule } from "./rule.ts";

/** The shares from `index` 2^-depth to (`index` + 1) 2^-depth of the interval. */
interface Panel {
  readonly index: bigint;
  readonly depth: number;
  /** Whether a singular point may lie in or next to the panel that it was cut from. */
  readonly isSuspect: boolean;
}

/** A panel's share of the mean, and the binary logarithm of its width. */
interface Estimate extends Panel {
  readonly part: PreciseInterval;
  readonly width: number;
}

/** What all the integrals of one expression share. */
export interface Quadrature {
  readonly expressions: Expressions;
  readonly bits: number;
  rule(size: number): Rule;
  /** Counts one panel, and says whether to stop refining. */
  isSpent(): boolean;
}

/** The radii of the discs that are tried around a panel, in half-widths. */
const REACHES = [2, 4, 16, 256];

/** The binary logarithm of the upper end of a positive interval, roughly. It only steers. */
const sizeOf = ({ hi }: PreciseInterval): number => hi.top;

/** The mean of one integrand over its interval, panel by panel. */
export class Panels {
  private readonly exactEnds?: [Exact, Exact];
  private readonly ends = new Map<number, [PreciseInterval, PreciseInterval]>();

  constructor(
    private readonly quadrature: Quadrature,
    private readonly integral: Integral,
    private readonly symbols: Bindings<PreciseInterval>,
  ) {
    const [from, to] = [integral.from, integral.to].map((end) => quadrature.expressions.exact(end));
    this.exactEnds = from && to && [from, to];
  }

  /** Near a singular point digits cancel, so the precision rises with the depth. */
  arithmetic(depth: number): Precise {
    return precise(32 * Math.ceil((this.quadrature.bits + 2 * depth + 24) / 32));
  }

  private endsIn(A: Precise): [PreciseInterval, PreciseInterval] {
    const value = (end: number): PreciseInterval => this.quadrature.expressions.value(A, end, this.symbols);
    const ends = this.ends.get(A.bits) ?? [value(this.integral.from), value(this.integral.to)];
    this.ends.set(A.bits, ends);
    return ends;
  }

  length(A: Precise): PreciseInterval {
    const [from, to] = this.endsIn(A);
    return A.sub(to, from);
  }

  private place(A: Precise, share: PreciseInterval): PreciseInterval {
    const [from, to] = this.endsIn(A);
    return A.certainlyEqual(share, A.one) ? to : A.add(from, A.mul(A.sub(to, from), share));
  }

  private integrand(A: Precise, x: PreciseInterval, isTight: boolean): PreciseInterval {
    return this.quadrature.expressions.value(
      A,
      this.integral.a,
      new Map(this.symbols).set(this.integral.symbol, x),
      isTight,
    );
  }

  /** The binary logarithm of the integrand's usual size, from a few samples. */
  scale(): number {
    const A = this.arithmetic(0);
    const sizes = [3, 21, 39, 57, 75, 93, 111, 125].map((k) =>
      A.abs(this.integrand(A, this.place(A, A.from(k / 128)), false)),
    );
    return Math.max(-1e5, ...sizes.filter((size) => A.isBounded(size)).map(sizeOf));
  }

  /** The panel's share of the mean, from the range of the integrand. */
  private byRange(A: Precise, { index, depth }: Panel): PreciseInterval {
    const range = this.integrand(
      A,
      A.hull(this.place(A, A.dyadic(index, -depth)), this.place(A, A.dyadic(index + 1n, -depth))),
      false,
    );
    if (A.isEmpty(range) && !A.possiblyEqual(this.length(A), A.zero)) {
      throw new SureboundError("value", "the integrand is undefined on a part of its interval");
    }
    return A.isDefined(range) ? A.mul(range, A.dyadic(1n, -depth)) : A.whole;
  }

  /**
   * The same by Fejer's rule, if one of a modest size errs by less than 2^tolerance. Let |f| <= M on the disc of k
   * half-widths. It holds the ellipse of parameter p = k + sqrt(k^2 - 1) > 2k - 1/k, so a polynomial of degree below n
   * is within 2 M p^(1-n) / (p - 1) of f, and a rule with positive weights misses the mean by at most twice that.
   */
  private byRule(A: Precise, { index, depth }: Panel, tolerance: number): PreciseInterval | "singular" | "rough" {
    const { expressions, bits } = this.quadrature;
    const [R, discs] = [rough(), new Discs(A)];
    const centre = this.place(A, A.dyadic(2n * index + 1n, -depth - 1));
    const half = A.mul(this.length(A), A.dyadic(1n, -depth - 1));
    const around = new Map([...this.symbols].map(([id, value]) => [id, discs.point(value)]));
    let best: { size: number; most: PreciseInterval; parameter: number } | undefined;
    for (const reach of REACHES) {
      const disc = expressions.disc(
        A,
        this.integral.a,
        around.set(this.integral.symbol, discs.disc(centre, R.mul(R.abs(half), R.from(reach)))),
      );
      if (!disc) break;
      const [most, parameter] = [modulus(disc), 2 * reach - 1 / reach];
      const size = 2 + (sizeOf(most) - depth - tolerance) / Math.log2(parameter);
      if (best && size >= best.size) break;
      best = { size, most, parameter };
    }
    if (!best) return "singular";
    if (!(best.size <= 0.7 * bits + 24)) return "rough";
    // Few sizes are used, since each rule costs the square of its size.
    let size = 2;
    while (size < best.size) size += 2 * Math.ceil(size / 10);
    const { nodes, weights } = this.quadrature.rule(size);
    let sum = A.zero;
    for (const [k, node] of nodes.entries())
      sum = A.add(sum, A.mul(weights[k], this.integrand(A, A.add(centre, A.mul(half, node)), true)));
    const p = R.from(best.parameter);
    const error = R.div(R.mul(R.mul(R.from(4), best.most), R.pown(p, 1 - size)), R.sub(p, R.one));
    const mean = A.add(A.mul(sum, A.from(0.5)), A.hull(A.neg(error), error));
    return A.isDefined(mean) ? A.mul(mean, A.dyadic(1n, -depth)) : "rough";
  }

  /** The same from an expansion at the left end of the panel, or the right. "diverges" if the integral does. */
  private byExpansion(A: Precise, { index, depth }: Panel, isLeft: boolean): PreciseInterval | "diverges" | undefined {
    const share = A.dyadic(isLeft ? index : index + 1n, -depth);
    const weight = dyadicToFraction(share.lo);
    const [from, to] = this.exactEnds ?? [];
    const start = from && to && exactSum(exactSum(from, weight.neg(), from), weight, to);
    const expansions = new Expansions(A, A.dyadic(1n, -depth));
    try {
      const line = expansions.line(this.place(A, share), isLeft ? this.length(A) : A.neg(this.length(A)));
      const expansion = this.quadrature.expressions.expansion(A, expansions, this.integral, this.symbols, line, start);
      return expansions.diverges(expansion) ? "diverges" : expansions.integral(expansion);
    } catch (error) {
      if (error instanceof NoExpansion) return undefined;
      throw error;
    }
  }

  /** An enclosure of the panel's share that needs no smoothness. Undefined if the integral diverges. */
  private estimate(panel: Panel): Estimate | undefined {
    const A = this.arithmetic(panel.depth);
    let part = this.byRange(A, panel);
    const isWorthIt = panel.depth % 4 === 3 && (panel.isSuspect || !A.isBounded(part));
    for (const isLeft of isWorthIt ? [true, false] : []) {
      const expanded = this.byExpansion(A, panel, isLeft);
      if (expanded === "diverges") return undefined;
      if (expanded) part = A.intersect(part, expanded);
    }
    return { ...panel, part, width: A.isBounded(part) ? sizeOf(A.sub(part, part)) : Infinity };
  }

  /**
   * The mean, with the least known panel refined first, until each share is known to within 2^tolerance. With `bits`,
   * the tolerance rises to that many bits below the largest share that turns up.
   */
  mean(least: number, bits = Infinity): PreciseInterval {
    const total = this.arithmetic(0);
    const deepest = 8 * this.quadrature.bits + 200;
    const waiting = new Heap<Estimate>((a, b) => (a.width === b.width ? b.depth - a.depth : b.width - a.width));
    let tolerance = least;
    let sum = total.zero;
    for (let panels: Panel[] = [{ index: 0n, depth: 0, isSuspect: false }]; ; ) {
      for (const panel of panels) {
        const estimate = this.estimate(panel);
        if (!estimate) return total.whole;
        tolerance = Math.max(tolerance, sizeOf(total.lower(total.abs(estimate.part))) - bits);
        waiting.push(estimate);
      }
      const next = waiting.pop();
      if (!next) return sum;
      const isDone = next.width <= tolerance + 2 || next.depth >= deepest || this.quadrature.isSpent();
      const outcome = isDone ? next.part : this.byRule(this.arithmetic(next.depth), next, tolerance);
      const part = typeof outcome === "string" ? undefined : outcome;
      if (part && !total.isBounded(part)) return total.whole;
      if (part) sum = total.add(sum, part);
      const isSuspect = outcome === "singular";
      panels = part
        ? []
        : [0n, 1n].map((half) => ({ index: 2n * next.index + half, depth: next.depth + 1, isSuspect }));
    }
  }
}
