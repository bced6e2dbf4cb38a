// The simplex method of Dutertre and de Moura, in exact arithmetic: bounds come and go, and the tableau stays.
import type Fraction from "fraction.js";
import { reducedFraction } from "../../../backends/fraction.ts";
import { gcd, rational } from "../../../backends/rational.ts";
import type { Literal } from "../../model/formula.ts";

/** `real + tiny * e` for every small enough e > 0, which makes a strict bound a closed one. */
export interface Amount {
  readonly real: Fraction;
  readonly tiny: Fraction;
}

export interface Bound extends Amount {
  readonly literal: Literal;
}

/** Bounds that cannot all hold. With the magnitudes of these weights they add up to a contradiction. */
export type Clash = readonly (readonly [bound: Bound, weight: bigint])[];

export class Unknown {
  value: Amount = { real: rational.zero, tiny: rational.zero };
  lower: Bound | undefined;
  upper: Bound | undefined;
  /** Of a basic unknown: `divisor` times it is this sum of the others. The divisor is positive. */
  row: Map<Unknown, bigint> | undefined;
  divisor = 1n;
  /** The basic unknowns whose rows hold it. */
  readonly column = new Set<Unknown>();

  constructor(readonly index: number) {}
}

/** After this many pivots of one repair, Bland's rule takes over, under which no basis comes twice. */
const FREE_PIVOTS = 200;

const magnitude = (n: bigint): bigint => (n < 0n ? -n : n);

function ratio(n: bigint, d: bigint): Fraction {
  const common = d === 1n ? d : gcd(magnitude(n), magnitude(d)) * (d < 0n ? -1n : 1n);
  return reducedFraction(n / common, d / common);
}

function plusTimes(a: Amount, factor: Fraction, b: Amount): Amount {
  const part = (x: Fraction, y: Fraction): Fraction => (y.n === 0n ? x : rational.add(x, rational.mul(factor, y)));
  return { real: part(a.real, b.real), tiny: part(a.tiny, b.tiny) };
}

export function isBelow(a: Amount | undefined, b: Amount | undefined): boolean {
  if (!a || !b) return false;
  const same = rational.certainlyEqual(a.real, b.real);
  return same ? rational.certainlyLess(a.tiny, b.tiny) : rational.certainlyLess(a.real, b.real);
}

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
    const beyond = (a?: Amount, b?: Amount): boolean => (side === "lower" ? isBelow(a, b) : isBelow(b, a));
    const opposite = side === "lower" ? unknown.upper : unknown.lower;
    if (opposite && beyond(opposite, bound)) return [bound, opposite].map((each) => [each, 1n]);
    if (unknown[side] && !beyond(unknown[side], bound)) return undefined;
    unknown[side] = bound;
    if (unknown.row) this.suspects.add(unknown);
    else if (beyond(unknown.value, bound)) this.move(unknown, rational.one, bound, unknown.value);
    return undefined;
  }

  /** One pivot towards values within all bounds. Gives true when they are, and a clash when there are none. */
  step(): Clash | boolean {
    const bland = this.streak++ > FREE_PIVOTS + this.unknowns.length;
    const basic = this.violated(bland);
    if (!basic?.row) return this.finished(true);
    const rises = isBelow(basic.value, basic.lower);
    const target = (rises ? basic.lower : basic.upper) as Bound;
    const clash: [Bound, bigint][] = [[target, basic.divisor]];
    const cost = (unknown: Unknown): number => (bland ? 0 : unknown.column.size * 2 ** 24) + unknown.index;
    let entering: Unknown | undefined;
    for (const [unknown, factor] of basic.row) {
      const up = factor > 0n === rises;
      const stop = up ? unknown.upper : unknown.lower;
      if (stop && !(up ? isBelow(unknown.value, stop) : isBelow(stop, unknown.value))) clash.push([stop, factor]);
      else if (!entering || cost(unknown) < cost(entering)) entering = unknown;
    }
    if (!entering) return this.finished(clash);
    this.move(entering, ratio(basic.divisor, basic.row.get(entering) as bigint), target, basic.value);
    this.pivot(basic, basic.row, entering);
    return false;
  }

  /** A rational for e at which all values are within their bounds. */
  smallEnough(): Fraction {
    let e = rational.one;
    const keepOrder = (a?: Amount, b?: Amount): void => {
      if (!a || !b || !rational.certainlyLess(b.tiny, a.tiny)) return;
      const most = rational.div(rational.sub(b.real, a.real), rational.sub(a.tiny, b.tiny));
      if (rational.certainlyLess(most, e)) e = reducedFraction(1n, 1n << BigInt((most.d / most.n).toString(2).length));
    };
    for (const { lower, value, upper } of this.unknowns) {
      keepOrder(lower, value);
      keepOrder(value, upper);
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
      if (isBelow(unknown.value, unknown.lower) || isBelow(unknown.upper, unknown.value)) best = unknown;
      else this.suspects.delete(unknown);
    }
    this.work += this.suspects.size;
    return best;
  }

  /** Moves an unknown that is not basic by `factor * (to - from)`. */
  private move(unknown: Unknown, factor: Fraction, to: Amount, from: Amount): void {
    const change = { real: rational.sub(to.real, from.real), tiny: rational.sub(to.tiny, from.tiny) };
    unknown.value = plusTimes(unknown.value, factor, change);
    for (const basic of unknown.column) {
      const slope = ratio(basic.row?.get(unknown) as bigint, basic.divisor);
      basic.value = plusTimes(basic.value, rational.mul(slope, factor), change);
      this.suspects.add(basic);
    }
    this.work += 10 * unknown.column.size;
  }

  private pivot(leaving: Unknown, row: Map<Unknown, bigint>, entering: Unknown): void {
    const pivot = row.get(entering) as bigint;
    row.delete(entering);
    entering.column.delete(leaving);
    for (const unknown of row.keys()) unknown.column.delete(leaving);
    row.set(leaving, -leaving.divisor);
    for (const [unknown, factor] of row) {
      if (pivot > 0n) row.set(unknown, -factor);
      unknown.column.add(entering);
    }
    leaving.row = undefined;
    entering.row = row;
    entering.divisor = magnitude(pivot);
    for (const basic of entering.column) this.substitute(basic, entering, row);
    entering.column.clear();
    this.suspects.add(entering);
    this.pivots++;
  }

  /** Replaces `entering` in the row of `basic` by its own row. */
  private substitute(basic: Unknown, entering: Unknown, by: ReadonlyMap<Unknown, bigint>): void {
    const row = basic.row as Map<Unknown, bigint>;
    const { s, n, d: widening } = ratio(row.get(entering) as bigint, entering.divisor);
    const times = s * n;
    row.delete(entering);
    if (widening !== 1n) for (const [unknown, factor] of row) row.set(unknown, factor * widening);
    basic.divisor *= widening;
    for (const [unknown, factor] of by) {
      const before = row.get(unknown);
      const sum = (before ?? 0n) + times * factor;
      if (sum === 0n) {
        row.delete(unknown);
        unknown.column.delete(basic);
      } else row.set(unknown, sum);
      if (before === undefined) unknown.column.add(basic);
    }
    this.work += row.size + by.size;
    let common = basic.divisor;
    for (const factor of row.values()) {
      if (common === 1n) return;
      common = gcd(magnitude(factor), common);
    }
    basic.divisor /= common;
    if (common !== 1n) for (const [unknown, factor] of row) row.set(unknown, factor / common);
  }
}
