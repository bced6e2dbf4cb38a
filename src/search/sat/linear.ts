// Keeps the atoms on the trail consistent as linear inequalities. For a linear formula that is all there is to do.
import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import type { Literal } from "../../model/formula.ts";
import type { Atoms } from "../../model/formula-atoms.ts";
import { overCommonDenominator } from "../../positivity/numbers.ts";
import { type Clause, sumClause } from "./clause.ts";
import { type Bound, type Clash, Simplex, type Unknown } from "./simplex.ts";

/** An unknown of the simplex is `units` times its sum or gate, which makes all its bounds whole. */
interface Quantity {
  readonly unknown: Unknown;
  readonly units: Fraction;
}

/** What a literal says. */
interface Limit extends Bound, Quantity {
  readonly side: "lower" | "upper";
}

/** `literals` by the sum that they bound. The key of constant ones is empty. */
function bySum(atoms: Atoms, literals: readonly Literal[]): Map<string, Literal[]> {
  const groups = new Map<string, Literal[]>();
  for (const literal of literals) {
    const { key } = atoms.form(literal);
    if (!groups.get(key)?.push(literal)) groups.set(key, [literal]);
  }
  return groups;
}

/** The value of each constant atom, and that each upper bound on a sum implies the next. These need no pivot. */
export function boundClauses(atoms: Atoms): Clause[] {
  const clauses: Clause[] = [];
  const exclude = (...literals: Literal[]): number =>
    clauses.push(sumClause(literals, (k) => rational.abs(rational.div(rational.one, atoms.form(literals[k]).scale))));
  const order = (a: Literal, b: Literal): number =>
    atoms.form(a).level.compare(atoms.form(b).level) || (b & 1) - (a & 1);
  for (const [key, group] of bySum(atoms, atoms.all)) {
    if (key === "") {
      for (const atom of group) exclude(atoms.form(atom).level.lt(0) ? atom : atom ^ 1);
      continue;
    }
    const uppers = group.map((atom) => (atoms.form(atom).scale.s > 0n ? atom : atom ^ 1)).sort(order);
    for (let k = 1; k < uppers.length; k++) {
      exclude(uppers[k - 1], uppers[k] ^ 1);
      if (order(uppers[k - 1], uppers[k]) === 0) exclude(uppers[k], uppers[k - 1] ^ 1);
    }
  }
  return clauses;
}

export class LinearPart {
  readonly simplex = new Simplex();
  private readonly limits: (Limit | undefined)[];
  private readonly ofGate = new Map<number, Quantity>();
  /** For each literal of the trail that was taken in: its limit, and the bound that stood before. */
  private readonly history: (readonly [Limit, Bound | undefined] | undefined)[] = [];

  /** It heeds only the atoms `watched`. */
  constructor(
    private readonly atoms: Atoms,
    watched: readonly Literal[],
  ) {
    this.limits = new Array(2 * atoms.formula.length).fill(undefined);
    const size = ([atom]: Literal[]): number => atoms.form(atom).terms.length;
    const groups = [...bySum(atoms, watched).values()];
    for (const group of groups) if (size(group) === 1) this.enter(group);
    for (const group of groups) if (size(group) > 1) this.enter(group);
  }

  /** Makes the unknown that all of `group` bound. */
  private enter(group: readonly Literal[]): void {
    const { atoms, simplex, ofGate } = this;
    const { terms } = atoms.form(group[0]);
    const { scale, whole } = overCommonDenominator(group.map((atom) => atoms.form(atom).level));
    const units = rational.from(scale);
    const parts = (terms.length === 1 ? undefined : terms)?.map(({ gate, factor }) => {
      const part = ofGate.get(gate) ?? { unknown: simplex.unknown(), units: rational.one };
      ofGate.set(gate, part);
      return [part.unknown, rational.div(rational.mul(factor, units), part.units)] as const;
    });
    const unknown = simplex.unknown(parts);
    if (!parts) ofGate.set(terms[0].gate, { unknown, units });
    for (const atom of group) {
      const form = atoms.form(atom);
      const real = whole(form.level);
      const [closed, strict] = form.scale.s > 0n ? (["upper", "lower"] as const) : (["lower", "upper"] as const);
      this.limits[atom] = { real, tiny: 0n, literal: atom, unknown, units, side: closed };
      this.limits[atom ^ 1] = { real, tiny: form.scale.s, literal: atom ^ 1, unknown, units, side: strict };
    }
  }

  clauseOf(clash: Clash): Clause {
    const literals = clash.map(([{ literal }]) => literal);
    return sumClause(literals, (k) => {
      const weight = rational.mul(rational.from(clash[k][1]), (this.limits[literals[k]] as Limit).units);
      return rational.abs(rational.div(weight, this.atoms.form(literals[k]).scale));
    });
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
    return limit.unknown.against(limit) === (limit.side === "upper" ? 1 : -1) ? literal ^ 1 : literal;
  }

  /** Values of the variables that meet all the linear atoms on the trail, once the simplex has found them. */
  values(): (variable: number) => Fraction {
    const e = this.simplex.smallEnough();
    return (variable) => {
      const quantity = this.ofGate.get(variable);
      if (!quantity) return rational.zero;
      const { scaled, divisor } = quantity.unknown;
      const times = rational.add(rational.from(scaled.real), rational.mul(e, rational.from(scaled.tiny)));
      return rational.div(times, rational.mul(quantity.units, rational.from(divisor)));
    };
  }
}
