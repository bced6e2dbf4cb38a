import { singularitiesOf } from "../quadrature/singularities.ts";
import type { Calculus } from "../terms/calculus.ts";
import { Points } from "../terms/points.ts";
import { type IntegralTerm, parts, type SampleTerm, type Term, uses, within } from "../terms/term.ts";
import { integralsOf, type Relation } from "./statement.ts";
import type { Structure } from "./structure.ts";

const MAX_POWER = 16;
/** A power of the new variable that is this high converges about as fast as a whole one. */
const SMOOTH_ENOUGH = 3;

/** The fractional powers of the distance from the left end that the orders, the kernels and the data bring in. */
function exponentsOf({ terms, source, spans, equations }: Structure, axis: number): number[] {
  const corner = Points.grid(spans.map(({ length }, k) => [k === axis ? 0 : length / 2]));
  const roots = equations.map(({ term }) => term);
  const exponents = singularitiesOf(terms, roots, axis).powers.filter((power) => !Number.isInteger(power));
  for (const { order, to, differentiates } of integralsOf(equations)) {
    if (order === undefined || !uses(to, axis)) continue;
    const [value] = corner.values(order, source);
    // A variable order brings logarithms, which no power removes: it counts as an irrational one.
    exponents.push((differentiates ? 1 - value : value) + (order.op === "number" ? 0 : 1e-6));
  }
  return exponents
    .map((exponent) => (exponent < 0 ? exponent - Math.floor(exponent) : exponent))
    .filter((e) => e > 1e-3);
}

/** The power d of the substitution x - a = z^d: a common denominator of the exponents, or one that makes them high. */
function powerFor(exponents: readonly number[]): number {
  const enough = Math.min(Math.ceil(SMOOTH_ENOUGH / Math.min(...exponents)), MAX_POWER);
  for (let power = 1; power <= enough + 2; power++) {
    if (exponents.every((exponent) => Math.abs(exponent * power - Math.round(exponent * power)) < 1e-9)) return power;
  }
  return enough;
}

/**
 * Whether polynomials in z suit an axis. They must need no derivative to exist at the left end, and the integrals
 * must run over the argument of their unknowns, so that they can be taken in z too.
 */
function admitsPower({ directions, conditions, relations, objective, spans }: Structure, axis: number): boolean {
  const bound = (arg: Term) => arg.free >> spans.length !== 0;
  return (
    objective === undefined &&
    directions[axis].singular.includes(0) &&
    directions[axis].smoothness.every((smoothness) => smoothness <= 1) &&
    conditions.every(({ limit }) => !limit) &&
    relations.every((relation) =>
      relation.uses.every(({ sample: { args, orders } }) => {
        const [arg, fixed] = [args[axis], relation.fixed[axis] !== undefined || args[axis].op === "number"];
        return (arg.op === "coordinate" || !bound(arg)) && (orders[axis] === 0 || !fixed);
      }),
    )
  );
}

/** Rewrites terms for the substitution t = L (z / L)^d on one axis, which takes [0, L] to itself. */
class Substitution {
  private readonly terms: Calculus;
  private readonly axis: number;
  private readonly length: number;
  private readonly power: number;
  private readonly done = new Map<string, Term>();

  constructor(terms: Calculus, axis: number, length: number, power: number) {
    this.terms = terms;
    this.axis = axis;
    this.length = length;
    this.power = power;
  }

  /** `slots` has a bit for each coordinate that now stands for z. */
  term(term: Term, slots: number): Term {
    if (!term.live && (term.free & slots) === 0) return term;
    const key = `${term.id} ${slots}`;
    const result = this.done.get(key) ?? this.rewrite(term, slots);
    this.done.set(key, result);
    return result;
  }

  private rewrite(term: Term, slots: number): Term {
    const { terms, length, power } = this;
    const raised = (z: Term, exponent: number) =>
      terms.mul(terms.number(length ** exponent), this.share(z, power * exponent));
    if (term.op === "number") return term;
    if (term.op === "coordinate") return raised(term, 1);
    if (term.op === "sample")
      return terms.div(
        this.sample(term, slots),
        term.orders[this.axis] === 0 ? terms.one : this.slope(this.z(term.args[this.axis], slots)),
      );
    if (term.op === "integral") return this.integral(term, slots);
    // A power of t is taken from z at once, since t itself may underflow.
    if (term.a.op === "coordinate" && term.op === "sqrt") return raised(term.a, 0.5);
    if (term.a.op === "coordinate" && term.op === "pow" && term.b.op === "number") return raised(term.a, term.b.value);
    const a = this.term(term.a, slots);
    return "b" in term ? terms.binary(term.op, a, this.term(term.b, slots)) : terms.unary(term.op, a);
  }

  private share(z: Term, exponent: number | Term): Term {
    return this.terms.pow(this.terms.div(z, this.terms.number(this.length)), exponent);
  }

  /** dt / dz. */
  private slope(z: Term): Term {
    return this.terms.mul(this.terms.number(this.power), this.share(z, this.power - 1));
  }

  /** The z at which t has the value of a term. */
  private z(t: Term, slots: number): Term {
    const { terms } = this;
    if (t.op === "coordinate" && slots & t.free) return t;
    return terms.mul(
      terms.number(this.length),
      this.share(terms.binary("max", this.term(t, slots), terms.zero), 1 / this.power),
    );
  }

  /** The sample with its derivative taken by z. */
  private sample({ unknown, orders, args }: SampleTerm, slots: number): Term {
    return this.terms.sample(
      unknown,
      orders,
      args.map((arg, k) => (k === this.axis ? this.z(arg, slots) : this.term(arg, slots))),
    );
  }

  private integral(term: IntegralTerm, outer: number): Term {
    const { terms, axis, power } = this;
    const { body, slot } = term;
    const s = terms.coordinate(slot);
    const order = term.order && this.term(term.order, outer);
    if (![...within([body])].some((part) => part.op === "sample" && part.args[axis] === s)) {
      const [from, to] = parts(term)
        .slice(1, 3)
        .map((end) => this.term(end, outer));
      return terms.integral({ ...term, body: this.term(body, outer & ~(1 << slot)), from, to, order });
    }
    const slots = outer | (1 << slot);
    const [from, to] = [this.z(term.from, outer), this.z(term.to, outer)];
    const [factor, last] = body.op === "mul" ? [body.a, body.b] : [terms.one, body];
    const exact = last.op === "sample" && last.orders[axis] === 1 && last.args[axis] === s;
    const inZ = exact
      ? terms.mul(this.term(factor, slots), this.sample(last, slots))
      : terms.mul(this.slope(s), this.term(body, slots));
    if (order === undefined) return terms.integral({ ...term, body: inZ, from, to });
    // t(z) - t(s) is (z / L)^(d - 1) (z - s) times the slope of the chord of r^d from r = s / z to 1.
    const exponent = terms.sub(order, terms.one);
    const chord = terms.pow(terms.binary("chord", terms.div(s, to), terms.number(power)), exponent);
    const integral = terms.integral({ ...term, body: terms.mul(chord, inZ), from, to, order });
    return terms.mul(this.share(to, terms.mul(terms.number(power - 1), exponent)), integral);
  }
}

/** The same problem in a variable in which a solution like x^A is smooth, if one of its axes calls for that. */
export function substituted(structure: Structure): Structure | undefined {
  const { terms, spans, directions } = structure;
  const powers = spans.map((_, axis) => (admitsPower(structure, axis) ? powerFor(exponentsOf(structure, axis)) : 1));
  const axis = powers.findIndex((power) => power > 1);
  if (axis < 0) return undefined;
  const [{ length }, power, direction] = [spans[axis], powers[axis], directions[axis]];
  const substitution = new Substitution(terms, axis, length, power);
  const z = (t: number) => length * (t / length) ** (1 / power);
  const rewrite = <R extends Relation>(relation: R): R => ({
    ...relation,
    term: substitution.term(relation.term, 1 << axis),
    fixed: relation.fixed.map((t, k) => (k === axis && t !== undefined ? z(t) : t)),
  });
  return {
    ...structure,
    equations: structure.equations.map(rewrite),
    conditions: structure.conditions.map(rewrite),
    guesses: structure.guesses.map((guess) => guess && substitution.term(guess, 1 << axis)),
    directions: directions.with(axis, {
      ...direction,
      power,
      kinks: direction.kinks.map(z),
      singular: direction.singular.map(z),
    }),
  };
}
