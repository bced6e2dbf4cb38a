// Keeps the atoms on the trail consistent as linear inequalities. For a linear formula that is all there is to do.
import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import type { Literal } from "../../model/formula.ts";
import type { Atoms } from "../../model/formula-atoms.ts";
import { type Clause, sumClause } from "./clause.ts";
import { type Bound, type Clash, isBelow, Simplex, type Unknown } from "./simplex.ts";

/** What a literal says. */
interface Limit extends Bound {
  readonly unknown: Unknown;
  readonly side: "lower" | "upper";
}

export class LinearPart {
  readonly simplex = new Simplex();
  /** The value of each constant atom, and the order of the atoms that bound the same sum. */
  readonly facts: Clause[] = [];
  private readonly limits: (Limit | undefined)[];
  private readonly ofGate = new Map<number, Unknown>();
  /** For each literal of the trail that was taken in: its limit, and the bound that stood before. */
  private readonly history: (readonly [Limit, Bound | undefined] | undefined)[] = [];

  constructor(private readonly atoms: Atoms) {
    this.limits = new Array(2 * atoms.formula.length).fill(undefined);
    const sums = new Map<string, { unknown: Unknown; uppers: Limit[] }>();
    for (const atom of atoms.all) {
      const { terms, key, scale, level } = atoms.form(atom);
      if (terms.length === 0) {
        this.facts.push(sumClause([level.lt(0) ? atom : atom ^ 1], () => rational.one));
        continue;
      }
      let sum = sums.get(key);
      if (!sum) {
        const parts = terms.map(({ gate, factor }) => [this.unknownOf(gate), factor] as const);
        sum = { unknown: parts.length === 1 ? parts[0][0] : this.simplex.unknown(parts), uppers: [] };
        sums.set(key, sum);
      }
      for (const literal of [atom, atom ^ 1]) {
        const side = (literal === atom) === scale.s > 0n ? "upper" : "lower";
        const tiny = literal === atom ? rational.zero : side === "lower" ? rational.one : rational.neg(rational.one);
        const limit: Limit = { real: level, tiny, literal, unknown: sum.unknown, side };
        this.limits[literal] = limit;
        if (side === "upper") sum.uppers.push(limit);
      }
    }
    for (const { uppers } of sums.values()) this.order(uppers);
  }

  private unknownOf(gate: number): Unknown {
    const unknown = this.ofGate.get(gate) ?? this.simplex.unknown();
    this.ofGate.set(gate, unknown);
    return unknown;
  }

  /** Each upper bound implies the next, so that unit propagation does what needs no pivot. */
  private order(uppers: Limit[]): void {
    const implies = (a: Limit, b: Limit): number =>
      this.facts.push(this.clauseOf([a, this.limits[b.literal ^ 1] as Limit].map((bound) => [bound, 1n])));
    uppers.sort((a, b) => Number(isBelow(b, a)) - Number(isBelow(a, b)));
    for (let k = 1; k < uppers.length; k++) {
      implies(uppers[k - 1], uppers[k]);
      if (!isBelow(uppers[k - 1], uppers[k])) implies(uppers[k], uppers[k - 1]);
    }
  }

  clauseOf(clash: Clash): Clause {
    const literals = clash.map(([{ literal }]) => literal);
    const weight = (k: number): Fraction =>
      rational.div(rational.from(clash[k][1]), this.atoms.form(literals[k]).scale);
    return sumClause(literals, (k) => rational.abs(weight(k)));
  }

  /** Sets the bounds of `trail`, of which the first `standing` literals are as they were at the last call. */
  follow(trail: readonly Literal[], standing: number): Clash | undefined {
    const { history } = this;
    while (history.length > standing) {
      const undone = history.pop();
      if (undone) undone[0].unknown[undone[0].side] = undone[1];
    }
    while (history.length < trail.length) {
      const limit = this.limits[trail[history.length]];
      const entry = limit && ([limit, limit.unknown[limit.side]] as const);
      const clash = limit && this.simplex.tighten(limit.unknown, limit.side, limit);
      if (clash) return clash;
      history.push(entry);
    }
    return undefined;
  }

  /** `literal`, or its negation if it is an atom that the present values make false. */
  agreeing(literal: Literal): Literal {
    const limit = this.limits[literal];
    if (!limit) return literal;
    const { value } = limit.unknown;
    return (limit.side === "upper" ? isBelow(limit, value) : isBelow(value, limit)) ? literal ^ 1 : literal;
  }

  /** Values of the variables that meet all the linear atoms on the trail, once the simplex has found them. */
  values(): (variable: number) => Fraction {
    const e = this.simplex.smallEnough();
    return (variable) => {
      const value = this.ofGate.get(variable)?.value;
      return value ? rational.add(value.real, rational.mul(e, value.tiny)) : rational.zero;
    };
  }
}
