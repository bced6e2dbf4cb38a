import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import { isPositiveDefinite } from "../definite.ts";
import { demand, type Line, type Reader, unknownRule } from "../reader.ts";
import { constantOf, MAX_DEGREE, type Poly, type Ring, words } from "./ring.ts";
import { bernsteinSigns, type ExactBox, type Fact, rangeRefutes, signsRefute, termwiseRange } from "./signs.ts";

/** The points of a box at which every fact holds. */
export interface State {
  readonly box: ExactBox;
  readonly facts: readonly Fact[];
}

export const MAX_FACTS = 1024;
const MAX_WEIGHT = 24;
const { one } = rational;

/** Facts go by number, and `lo3` and `hi3` say that variable 3 is on the right side of its ends. */
export function factNamed(ring: Ring, { box, facts }: State, name: string): Fact {
  const [, end, index] = /^(lo|hi|)(\d{1,4})$/.exec(name) ?? [];
  const bound = end ? box[Number(index)]?.[end as "lo" | "hi"] : undefined;
  demand(end ? bound : facts[Number(index)], "there is no such fact");
  if (!bound) return facts[Number(index)];
  const above = ring.minus(ring.term(one, Number(index), 1), ring.term(bound));
  return { p: end === "lo" ? above : ring.scaled(above, -1), relation: ">=" };
}

/** Reads one step, and returns states such that `state` has no point if none of them has one. */
export function step(ring: Ring, state: State, reader: Reader): State[] {
  const { box, facts } = state;
  const line = reader.next();
  const fact = (): Fact => factNamed(ring, state, line.word());
  const assume = (p: Poly, relation: Fact["relation"]): State => ({ box, facts: [...facts, { p, relation }] });
  const rewritten = (map: (p: Poly) => Poly): Fact[] => facts.map(({ p, relation }) => ({ p: map(p), relation }));
  const range = (p: Poly) => termwiseRange(p, box, ring.meter);
  demand(facts.length < MAX_FACTS, `there are ${MAX_FACTS} facts`);
  switch (line.rule) {
    case "terms":
    case "signs": {
      const { p, relation } = fact();
      const refuted =
        line.rule === "terms"
          ? rangeRefutes(range(p), relation)
          : signsRefute(bernsteinSigns(p, box, ring.meter), relation);
      demand(refuted, "the fact may hold on the box");
      return [];
    }
    case "cut": {
      const [v, at] = [line.index(ring.size), line.rational()];
      demand(!box[v].lo?.gt(at) && !box[v].hi?.lt(at), "the cut is outside the box");
      return [{ hi: at }, { lo: at }].map((end) => ({ facts, box: box.with(v, { ...box[v], ...end }) }));
    }
    case "halves":
    case "cases": {
      const p = ring.read(line);
      const [positive, negated] = [assume(p, ">"), ring.scaled(p, -1)];
      return line.rule === "cases"
        ? [positive, assume(negated, ">"), assume(p, "=")]
        : [positive, assume(negated, ">=")];
    }
    case "keep": {
      const kept: Fact[] = [];
      while (line.more && kept.length < MAX_FACTS) kept.push(fact());
      return [{ box, facts: kept }];
    }
    case "narrow": {
      // From a x + b >= 0, with constants a and b.
      const [{ p }, v] = [fact(), line.index(ring.size)];
      const [b, a, ...higher] = ring.coefficients(p, v).map(constantOf);
      demand(a && b && higher.length === 0, "the fact is not a bound on the variable");
      const at = b.div(a).neg();
      demand(!box[v].lo?.gt(at) && !box[v].hi?.lt(at), "the bound is outside the box");
      return [{ facts, box: box.with(v, { ...box[v], [a.gt(0) ? "lo" : "hi"]: at }) }];
    }
    case "sum": {
      const { p, relation } = sumOfTerms(ring, state, line.index(MAX_FACTS), reader);
      return [assume(p, relation)];
    }
    case "divide": {
      const [whole, divisor, quotient] = [fact(), fact(), ring.read(line)];
      demand(divisor.relation === ">", "the divisor is not known to be positive");
      demand(ring.minus(whole.p, ring.times(divisor.p, quotient)).terms.length === 0, "the quotient is wrong");
      return [assume(quotient, whole.relation)];
    }
    case "eliminate": {
      // a x + b = 0 with a > 0 gives x = -b / a, and powers of a keep the sign of a fact.
      const [{ p, relation }, v] = [fact(), line.index(ring.size)];
      const [b, a, ...higher] = ring.coefficients(p, v);
      demand(relation === "=" && a && higher.length === 0, "the fact is not a linear equation in the variable");
      const positive: Fact = line.more ? fact() : { p: ring.term(one), relation: ">" };
      const sign = [1, -1].find((s) => ring.minus(ring.scaled(a, s), positive.p).terms.length === 0);
      const constant = constantOf(a);
      demand(constant || (sign && positive.relation === ">"), "the variable's coefficient may be 0");
      const numerator = ring.scaled(b, constant ? constant.inverse().neg() : -(sign as number));
      const denominator = constant ? undefined : positive.p;
      return [{ box: box.with(v, {}), facts: rewritten((q) => ring.substitute(q, v, numerator, denominator)) }];
    }
    case "change": {
      // The new variable is p = a x + b, where a is a constant and b is free of x.
      const [v, p] = [line.index(ring.size), ring.read(line)];
      const [b, linear, ...higher] = ring.coefficients(p, v);
      const a = linear && constantOf(linear);
      demand(a && higher.length === 0, "the change of variable is not one to one");
      const old = ring.scaled(ring.minus(ring.term(one, v, 1), b), a.inverse());
      return [{ box: box.with(v, range(p)), facts: rewritten((q) => ring.substitute(q, v, old)) }];
    }
    case "blowup":
      return blowUp(ring, state, line);
    default:
      throw unknownRule(line);
  }
}

/**
 * A point whose weighted coordinates are not all 0 is x_i = t^(w_i) u_i for some t in (0, 1] and some u on a face of
 * the box that misses the origin. On that face's state, t takes the place of the variable that the face fixes.
 */
function blowUp(ring: Ring, { box, facts }: State, line: Line): State[] {
  const weights = box.map(() => line.index(MAX_WEIGHT + 1));
  const order = (exponents: readonly number[]): number => exponents.reduce((sum, e, v) => sum + e * weights[v], 0);
  const mapped = (map: (terms: Poly["terms"]) => Poly["terms"]): Fact[] =>
    facts.map(({ p, relation }) => ({ p: ring.of(map(p.terms)), relation }));
  const faces = box.flatMap(({ lo, hi }, v) => {
    if (weights[v] === 0) return [];
    demand(lo?.lte(0) && hi?.gte(0), "a weighted side is infinite or misses 0");
    const ends = [lo, hi].filter((end): end is Fraction => end?.n !== 0n);
    return ends.map((end) => ({
      box: box.with(v, { lo: rational.zero, hi: one }),
      facts: mapped((terms) => {
        const lowest = terms.reduce((least, term) => Math.min(least, order(term.exponents)), Infinity);
        return terms.map(({ exponents, coefficient }) => {
          ring.meter((exponents[v] * (words(end) - 0.9)) ** 2);
          demand(order(exponents) - lowest <= MAX_DEGREE, `a degree is above ${MAX_DEGREE}`);
          const scaled = coefficient.mul(rational.pown(end, exponents[v]));
          return { exponents: exponents.with(v, order(exponents) - lowest), coefficient: scaled };
        });
      }),
    }));
  });
  return [...faces, { box, facts: mapped((terms) => terms.filter(({ exponents }) => order(exponents) === 0)) }];
}

/** The sum of `count` terms, none of which is negative at a point of `state`. */
function sumOfTerms(ring: Ring, state: State, count: number, reader: Reader): Fact {
  const terms: Poly[] = [];
  let relation: Fact["relation"] = "=";
  let open = state.box.every(({ lo, hi }) => !lo || !hi || lo.lt(hi));
  while (terms.length < count) {
    const line = reader.next();
    if (line.rule === "multiple") {
      const equation = factNamed(ring, state, line.word());
      demand(equation.relation === "=", "only an equation takes a multiplier of any sign");
      terms.push(ring.times(equation.p, ring.read(line)));
      open = false;
      continue;
    }
    if (line.rule !== "product" && line.rule !== "squares") throw unknownRule(line);
    const [weight, size] = [line.rational(), line.rule === "squares" ? line.index(MAX_FACTS) : 0];
    demand(weight.gt(0), "a weight is not positive");
    let [term, strict] = [ring.term(weight), true];
    while (line.more) {
      const name = line.word();
      const factor = factNamed(ring, state, name);
      term = ring.times(term, factor.p);
      strict &&= factor.relation === ">";
      open &&= factor.relation === ">" || /^(lo|hi)/.test(name);
    }
    const squares = line.rule === "squares" ? sumOfSquares(ring, size, reader) : undefined;
    terms.push(squares ? ring.times(term, squares.p) : term);
    if (relation !== ">") relation = strict && squares?.relation !== ">=" ? ">" : ">=";
  }
  const p = ring.sum(...terms);
  // Continuity: if the strict factors hold at one point of a box with an interior, they hold on an open set. Terms
  // that are not negative there and sum to 0 all vanish on it, so each is the zero polynomial. One is not.
  const absurd = open && p.terms.length === 0 && terms.some((term) => term.terms.length > 0);
  return { p, relation: absurd ? ">" : relation };
}

/** b^T G b for a positive definite G, which is positive unless all the polynomials b are 0. */
function sumOfSquares(ring: Ring, size: number, reader: Reader): Fact {
  const gram: Fraction[][] = [];
  const basis: Poly[] = [];
  const parts: Poly[] = [];
  let length = 0;
  for (let i = 0; i < size; i++) {
    const line = reader.next("row");
    gram.push(Array.from({ length: i + 1 }, () => line.rational()));
    demand(
      gram[i].every(({ d }) => d === 1n),
      "an entry is not a whole number",
    );
    length += Math.max(...gram[i].map(words));
    ring.meter((size - i) ** 2 * (0.2 + length ** 2 / 2000));
    basis.push(ring.read(line));
    const row = gram[i].map((entry, j) => ring.scaled(basis[j], j < i ? entry.mul(2) : entry));
    parts.push(ring.times(basis[i], ring.sum(...row)));
  }
  demand(isPositiveDefinite(gram), "the matrix is not positive definite");
  return { p: ring.sum(...parts), relation: basis.some((b) => constantOf(b)?.n) ? ">" : ">=" };
}
