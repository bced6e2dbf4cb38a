import { rational } from "../../backends/rational.ts";
import { constantOf, type Poly } from "../check/region/ring.ts";
import { type Fact, rangeRefutes } from "../check/region/signs.ts";
import { totalDegree } from "../model/polynomial.ts";
import { type Goal, multipleTerm, polynomialText, productTerm, variablesOf } from "./goal.ts";

/** The bound that a fact puts on one variable, if that is all it says. */
export function boundIn(goal: Goal, { p, relation }: Fact) {
  if (relation === "=" || p.terms.length > 2 || totalDegree(p) !== 1) return undefined;
  const [v, ...others] = variablesOf(p);
  const [b, a] = goal.ring.coefficients(p, v).map(constantOf);
  if (others.length > 0 || !a || !b) return undefined;
  return { v, end: a.gt(0) ? ("lo" as const) : ("hi" as const), at: b.div(a).neg() };
}

function narrowed(start: Goal): Goal | string {
  let goal = start;
  for (const [k, fact] of start.facts.entries()) {
    const bound = boundIn(goal, fact);
    if (!bound) continue;
    const closed = goal.closedByTerms(k);
    if (closed) return closed;
    if (!goal.range(fact.p).lo?.gte(0)) goal = goal.take(`narrow ${k} ${bound.v}\n`);
  }
  return goal;
}

/** Closes the goal by the terms of one fact, or narrows its box and drops the facts that the box implies. */
export function tidy(start: Goal): Goal | string {
  const goal = narrowed(start);
  if (typeof goal === "string") return goal;
  const needed: number[] = [];
  for (const [k, { p, relation }] of goal.facts.entries()) {
    const range = goal.range(p);
    if (rangeRefutes(range, relation)) return goal.closedBy(`terms ${k}\n`);
    const implied = relation === "=" ? p.terms.length === 0 : relation === ">" ? range.lo?.gt(0) : range.lo?.gte(0);
    if (!implied) needed.push(k);
  }
  return needed.length === goal.facts.length ? goal : goal.keep(needed);
}

/** A text that two polynomials share exactly when they are proportional, and the factor that leads to it. */
function direction(goal: Goal, p: Poly) {
  const terms = p.terms
    .map((term) => ({ ...term, key: term.exponents.join() }))
    .sort((s, t) => (s.key < t.key ? -1 : 1));
  const factor = terms[0].coefficient.inverse();
  return { factor, key: polynomialText(goal.ring.scaled({ ...p, terms }, factor)) };
}

/** Of two proportional facts in a tidy goal, makes a contradiction, an equation, or one fact. */
export function merged(goal: Goal): Goal | string | undefined {
  const sizes = goal.facts.map(({ p }) => p.terms.length);
  const seen = new Map<string, { k: number; factor: ReturnType<typeof direction>["factor"] }>();
  for (const [k, fact] of goal.facts.entries()) {
    if (sizes.indexOf(sizes[k]) === sizes.lastIndexOf(sizes[k])) continue;
    const { key, factor } = direction(goal, fact.p);
    const twin = seen.get(key);
    seen.set(key, { k, factor });
    if (!twin) continue;
    const rank = (at: number): number => [">=", ">", "="].indexOf(goal.facts[at].relation);
    const [weak, strong] = [twin, { k, factor }].sort((a, b) => rank(a.k) - rank(b.k));
    const ratio = strong.factor.div(weak.factor);
    const without = (from: Goal, ...dropped: number[]) =>
      from.keep([...from.facts.keys()].filter((i) => !dropped.includes(i)));
    const cancelled = (from: Goal, strict: number, other: number, by: typeof ratio): string | undefined => {
      const isEquation = from.facts[other].relation === "=";
      const term = isEquation ? multipleTerm(other, goal.ring.term(by.neg())) : productTerm(by.neg(), [other]);
      return from.sum(productTerm(rational.one, [strict]), term).closedByTerms();
    };
    if (rank(strong.k) === 2 ? rank(weak.k) !== 1 : ratio.gt(0)) return without(goal, weak.k);
    if (rank(strong.k) > 0) return cancelled(goal, weak.k, strong.k, ratio);
    // p >= 0 and -p >= 0: of the three cases only the last is left.
    const equation = goal.take(`cases${polynomialText(goal.facts[weak.k].p)}\n`, (other, side) =>
      side === 0
        ? cancelled(other, other.last, strong.k, ratio)
        : cancelled(other, other.last, weak.k, rational.one.neg()),
    );
    return without(equation, weak.k, strong.k);
  }
  return undefined;
}

/**
 * Closes a goal with a fact whose terms are all at most 0 (or all at least 0, in an equation), where open ends keep
 * one term from being 0.
 */
export function closedByOpenEnds(goal: Goal): string | undefined {
  const open = new Map<number, number>();
  for (const [k, fact] of goal.facts.entries()) {
    const bound = boundIn(goal, fact);
    if (bound?.at.n === 0n && fact.relation === ">") open.set(bound.v, k);
  }
  if (open.size === 0) return undefined;
  for (const [k, { p, relation }] of goal.facts.entries()) {
    const term = p.terms.find(({ exponents }) => exponents.every((e, v) => e === 0 || open.has(v)));
    if (relation === ">" || !term) continue;
    const factors = term.exponents.flatMap((e, v) => new Array<number>(e).fill(open.get(v) as number));
    const scale = factors.reduce((product, f) => product.mul(goal.facts[f].p.terms[0].coefficient), rational.one);
    const weight = term.coefficient.div(scale);
    if (weight.gt(0) && relation !== "=") continue;
    const whole = weight.gt(0) ? multipleTerm(k, goal.ring.term(rational.one.neg())) : productTerm(rational.one, [k]);
    const closed = goal.sum(whole, productTerm(weight.abs(), factors)).closedByTerms();
    if (closed) return closed;
  }
  return undefined;
}

const MAX_CANCELLATIONS = 6;

/** Adds the sums of two inequalities in which several terms cancel, as they do between two truncations of a series. */
export function withCancellations(start: Goal): Goal | undefined {
  const long = [...start.facts.keys()].filter(
    (k) => start.facts[k].relation !== "=" && start.facts[k].p.terms.length > 2,
  );
  const pairs = long.flatMap((i) => {
    const coefficients = new Map(start.facts[i].p.terms.map((term) => [term.exponents.join(), term.coefficient]));
    return long.flatMap((j) => {
      const { terms } = start.facts[j].p;
      start.budget.spend(terms.length);
      const ratios =
        j <= i
          ? []
          : terms.flatMap((term) => coefficients.get(term.exponents.join())?.div(term.coefficient).neg() ?? []);
      const ratio = ratios.toSorted((a, b) => a.compare(b))[ratios.length >> 1];
      const cancelled = ratios.filter((x) => x.equals(ratio)).length;
      return ratio?.gt(0) && cancelled > 2 ? { i, j, ratio, cancelled } : [];
    });
  });
  const best = pairs.sort((a, b) => b.cancelled - a.cancelled).slice(0, MAX_CANCELLATIONS);
  const add = (goal: Goal, { i, j, ratio }: (typeof best)[number]) =>
    goal.sum(productTerm(rational.one, [i]), productTerm(ratio, [j]));
  return best.length > 0 ? best.reduce(add, start) : undefined;
}
