// The simplex method of Dutertre and de Moura, in whole numbers: bounds come and go, and the tableau stays.
import type Fraction from "fraction.js";
import { reducedFraction } from "../../../backends/fraction.ts";
import { gcd, rational } from "../../../backends/rational.ts";
import type { Literal } from "../../model/formula.ts";

/** `real + tiny * e` for every small enough e > 0, which makes a strict bound a closed one. */
export interface Amount {
  readonly real: bigint;
  readonly tiny: bigint;
}

export interface Bound extends Amount {
  readonly literal: Literal;
}

/** Bounds that cannot all hold. With the magnitudes of these weights they add up to a contradiction. */
export type Clash = readonly (readonly [bound: Bound, weight: bigint])[];

export class Unknown {
  /** `divisor` times its value. Unless it is basic, that is 0 or a bound that it has had. */
  scaled: Amount = { real: 0n, tiny: 0n };
  lower: Bound | undefined;
  upper: Bound | undefined;
  /** Of a basic unknown: `divisor` times it is this sum of the others. The divisor is positive, and 1 if not basic. */
  row: Map<Unknown, bigint> | undefined;
  divisor = 1n;
  /** The basic unknowns whose rows hold it. */
  readonly column = new Set<Unknown>();

  constructor(readonly index: number) {}

  /** The sign of its value minus `bound`. */
  against(bound: Amount): number {
    const { scaled, divisor } = this;
    return signOf(scaled.real - divisor * bound.real || scaled.tiny - divisor * bound.tiny);
  }

  get isLow(): boolean {
    return this.lower !== undefined && this.against(this.lower) < 0;
  }

  get isHigh(): boolean {
    return this.upper !== undefined && this.against(this.upper) > 0;
  }
}

/** After this many pivots of one repair, Bland's rule takes over, under which no basis comes twice. */
const FREE_PIVOTS = 200;

const magnitude = (n: bigint): bigint => (n < 0n ? -n : n);

const signOf = (n: bigint): number => (n < 0n ? -1 : n > 0n ? 1 : 0);

export const compare = (a: Amount, b: Amount): number => signOf(a.real - b.real || a.tiny - b.tiny);

const plusTimes = (a: Amount, factor: bigint, b: Amount): Amount => ({
  real: a.real + factor * b.real,
  tiny: a.tiny + factor * b.tiny,
});

export class Simplex {
  readonly unknowns: Unknown[] = [];
  /** Entries of the tableau that were computed. */
  work = 0;
  pivots = 0;
  /** Holds every basic unknown that is outside its bounds. */
  private readonly suspects = new Set<Unknown>();
  private streak = 0;

  /** A new unknown, free or the sum of `terms`. Sums are made before any bound is set. */
  unknown(terms?: readonly (readonly [Unknown, Fraction])[]): Unknown {
    const made = new Unknown(this.unknowns.length);
    this.unknowns.push(made);
    if (!terms) return made;
    for (const [, { d }] of terms) made.divisor *= d / gcd(d, made.divisor);
    made.row = new Map(terms.map(([part, { s, n, d }]) => [part, (s * n * made.divisor) / d]));
    for (const [part] of terms) part.column.add(made);
    return made;
  }

  /** Sets a bound, unless it crosses the other one. Putting a looser bound back needs no call. */
  tighten(unknown: Unknown, side: "lower" | "upper", bound: Bound): Clash | undefined {
    const inwards = side === "lower" ? 1 : -1;
    const [own, opposite] = side === "lower" ? [unknown.lower, unknown.upper] : [unknown.upper, unknown.lower];
    if (opposite && compare(bound, opposite) === inwards) return [bound, opposite].map((each) => [each, 1n]);
    if (own && compare(bound, own) !== inwards) return undefined;
    unknown[side] = bound;
    if (unknown.row) this.suspects.add(unknown);
    else if (unknown.against(bound) === -inwards) this.move(unknown, bound);
    return undefined;
  }

  /** One pivot towards values within all bounds. Gives true when they are, and a clash when there are none. */
  step(): Clash | boolean {
    const bland = this.streak++ > FREE_PIVOTS + this.unknowns.length;
    const basic = this.violated(bland);
    if (!basic?.row) return this.finished(true);
    const rises = basic.isLow;
    const target = (rises ? basic.lower : basic.upper) as Bound;
    const clash: [Bound, bigint][] = [[target, basic.divisor]];
    const cost = (unknown: Unknown): number => (bland ? 0 : unknown.column.size * 2 ** 24) + unknown.index;
    let entering: Unknown | undefined;
    for (const [unknown, factor] of basic.row) {
      const up = factor > 0n === rises;
      const stop = up ? unknown.upper : unknown.lower;
      if (stop && unknown.against(stop) === 0) clash.push([stop, factor]);
      else if (!entering || cost(unknown) < cost(entering)) entering = unknown;
    }
    if (!entering) return this.finished(clash);
    this.pivot(basic, basic.row, entering, target);
    return false;
  }

  /** A rational for e at which all values are within their bounds. */
  smallEnough(): Fraction {
    let e = rational.one;
    for (const { lower, upper, scaled, divisor } of this.unknowns) {
      for (const bound of [lower, upper]) {
        // The gap to a bound keeps its sign at least until its two parts cancel.
        const gap = bound && plusTimes(scaled, -divisor, bound);
        if (!gap || gap.real * gap.tiny >= 0n) continue;
        const most = reducedFraction(1n, 1n << BigInt(magnitude(gap.tiny / gap.real).toString(2).length));
        e = rational.min(e, most);
      }
    }
    return e;
  }

  private finished<T>(outcome: T): T {
    this.streak = 0;
    return outcome;
  }

  private violated(bland: boolean): Unknown | undefined {
    const cost = (unknown: Unknown): number => (bland ? 0 : (unknown.row?.size ?? 0) * 2 ** 24) + unknown.index;
    let best: Unknown | undefined;
    for (const unknown of this.suspects) {
      if (best && cost(best) < cost(unknown)) continue;
      if (unknown.isLow || unknown.isHigh) best = unknown;
      else this.suspects.delete(unknown);
    }
    this.work += this.suspects.size;
    return best;
  }

  /** Moves an unknown that is not basic. */
  private move(unknown: Unknown, to: Amount): void {
    const change = plusTimes(to, -1n, unknown.scaled);
    unknown.scaled = to;
    for (const basic of unknown.column) {
      basic.scaled = plusTimes(basic.scaled, basic.row?.get(unknown) as bigint, change);
      this.suspects.add(basic);
    }
    this.work += unknown.column.size;
  }

  /** Exchanges the two, and leaves `leaving` at `target`. */
  private pivot(leaving: Unknown, row: Map<Unknown, bigint>, entering: Unknown, target: Amount): void {
    const pivot = row.get(entering) as bigint;
    // The entering unknown moves by `shift / |pivot|`.
    const lack = plusTimes(leaving.scaled, -leaving.divisor, target);
    const shift = pivot > 0n ? { real: -lack.real, tiny: -lack.tiny } : lack;
    row.delete(entering);
    entering.column.delete(leaving);
    for (const unknown of row.keys()) unknown.column.delete(leaving);
    row.set(leaving, -leaving.divisor);
    for (const [unknown, factor] of row) {
      if (pivot > 0n) row.set(unknown, -factor);
      unknown.column.add(entering);
    }
    [leaving.row, leaving.divisor, leaving.scaled] = [undefined, 1n, target];
    [entering.row, entering.divisor] = [row, magnitude(pivot)];
    entering.scaled = plusTimes(shift, entering.divisor, entering.scaled);
    for (const basic of entering.column) this.substitute(basic, entering, shift);
    entering.column.clear();
    this.suspects.add(entering);
    this.pivots++;
  }

  /** Replaces `entering` in the row of `basic` by its own row. */
  private substitute(basic: Unknown, entering: Unknown, shift: Amount): void {
    const [row, by] = [basic.row, entering.row] as Map<Unknown, bigint>[];
    const entry = row.get(entering) as bigint;
    const shared = gcd(magnitude(entry), entering.divisor);
    const [times, widening] = [entry / shared, entering.divisor / shared];
    row.delete(entering);
    if (widening !== 1n) for (const [unknown, factor] of row) row.set(unknown, factor * widening);
    for (const [unknown, factor] of by) {
      const before = row.get(unknown);
      const sum = (before ?? 0n) + times * factor;
      if (sum === 0n) {
        row.delete(unknown);
        unknown.column.delete(basic);
      } else row.set(unknown, sum);
      if (before === undefined) unknown.column.add(basic);
    }
    let common = basic.divisor * widening;
    for (const factor of row.values()) {
      if (common === 1n) break;
      common = gcd(magnitude(factor), common);
    }
    if (common !== 1n) for (const [unknown, factor] of row) row.set(unknown, factor / common);
    // What divides a row divides its sum at whole values too.
    const { real, tiny } = basic.scaled;
    basic.scaled = {
      real: (real * widening + times * shift.real) / common,
      tiny: (tiny * widening + times * shift.tiny) / common,
    };
    basic.divisor = (basic.divisor * widening) / common;
    this.suspects.add(basic);
    this.work += row.size + by.size;
  }
}
