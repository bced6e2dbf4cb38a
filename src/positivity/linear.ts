import type Fraction from "fraction.js";
import { rational } from "../../backends/rational.ts";
import { constantOf } from "../check/region/ring.ts";
import type { Fact, Side } from "../check/region/signs.ts";
import { termDegree, totalDegree } from "../model/polynomial.ts";
import { type Attempt, type FactName, type Goal, multipleTerm, productTerm, satisfies, variablesOf } from "./goal.ts";
import { simplestIn } from "./numbers.ts";
import { boundIn } from "./tidy.ts";

const MAX_COST = 3e4;
const { zero, one } = rational;

/** A linear fact: its coefficients, then its constant, then its weight for each of the facts that it came from. */
interface Combination {
  readonly values: readonly Fraction[];
  readonly relation: Fact["relation"];
}

/** `a` plus the multiple of `b` that cancels place `at`. */
function cancelled(a: Combination, b: Combination, at: number): Combination {
  if (a.values[at].n === 0n) return a;
  const factor = rational.neg(rational.div(a.values[at], b.values[at]));
  const values = a.values.map((x, k) =>
    b.values[k].n === 0n ? x : rational.add(x, rational.mul(factor, b.values[k])),
  );
  return { values, relation: b.relation === ">" ? ">" : a.relation };
}

/** A simple point of a side that is no end of it, unless the side is one point. */
function wellInside({ lo, hi }: Side): Fraction {
  const margin = lo && hi ? hi.sub(lo).div(4) : one;
  return simplestIn({ lo: lo?.add(margin), hi: hi?.sub(margin) });
}

/** A point of the rows that were left at each stage, from the last stage back. */
function backSubstitute(
  goal: Goal,
  variables: readonly number[],
  stages: readonly { at: number; rows: Combination[] }[],
) {
  const point = goal.box.map(simplestIn);
  for (const { at, rows } of stages.toReversed()) {
    point[variables[at]] = zero;
    let [lo, hi]: (Fraction | undefined)[] = [];
    for (const { values, relation } of rows.filter((row) => row.values[at].n !== 0n)) {
      const end = variables
        .reduce((sum, v, k) => sum.add(values[k].mul(point[v])), values[variables.length])
        .div(values[at])
        .neg();
      if (relation === "=" || values[at].gt(0)) lo = rational.max(lo ?? end, end);
      if (relation === "=" || values[at].lt(0)) hi = rational.min(hi ?? end, end);
    }
    point[variables[at]] = wellInside({ lo, hi });
  }
  return point;
}

function* fourierMotzkin(goal: Goal, linear: readonly number[]): Attempt {
  const variables = variablesOf(...linear.map((k) => goal.facts[k].p));
  const ends = variables.flatMap((v) =>
    (["lo", "hi"] as const).flatMap((end) => (goal.box[v][end] ? `${end}${v}` : [])),
  );
  const names: FactName[] = [...linear, ...ends];
  const facts = names.map((name) => goal.fact(name));
  const n = variables.length;
  let rows = facts.map(({ p, relation }, k): Combination => {
    const values = new Array<Fraction>(n + 1 + names.length).fill(zero).with(n + 1 + k, one);
    for (const term of p.terms)
      values[termDegree(term) === 0 ? n : variables.indexOf(term.exponents.indexOf(1))] = term.coefficient;
    return { values, relation };
  });
  const stages: { at: number; rows: Combination[] }[] = [];
  for (let left = [...variables.keys()], crossed = 0; ; ) {
    const isConstant = ({ values }: Combination): boolean => left.every((at) => values[at].n === 0n);
    const absurd = rows.find((row) => isConstant(row) && !satisfies(row.values[n], row.relation));
    if (absurd) {
      const terms = absurd.values.slice(n + 1).flatMap((weight, k) => {
        if (weight.n === 0n) return [];
        return facts[k].relation === "="
          ? multipleTerm(names[k], goal.ring.term(weight))
          : productTerm(weight, [names[k]]);
      });
      return goal.sum(...terms).closedByTerms();
    }
    rows = rows.filter((row) => !isConstant(row));
    if (left.length === 0) break;
    const equation = rows.find(({ relation }) => relation === "=");
    const signed = (at: number, sign: bigint) =>
      rows.filter(({ values }) => values[at].n !== 0n && values[at].s === sign);
    const pairs = (at: number): number => signed(at, 1n).length * signed(at, -1n).length;
    const at = left.find((k) => equation?.values[k].n) ?? left.reduce((best, k) => (pairs(k) < pairs(best) ? k : best));
    goal.budget.spend(((equation ? 0 : pairs(at)) + rows.length) * (2 + n / 3));
    stages.push({ at, rows });
    left = left.filter((k) => k !== at);
    if (equation) rows = rows.filter((row) => row !== equation).map((row) => cancelled(row, equation, at));
    else {
      // Chernikov's rule: after k steps, a combination of more than k + 1 inequalities follows from the others.
      crossed++;
      const sources = ({ values }: Combination) =>
        facts.filter((fact, k) => fact.relation !== "=" && values[n + 1 + k].n !== 0n);
      const crossings = signed(at, 1n).flatMap((a) => signed(at, -1n).map((b) => cancelled(a, b, at)));
      rows = [
        ...rows.filter(({ values }) => values[at].n === 0n),
        ...crossings.filter((row) => sources(row).length <= crossed + 1),
      ];
    }
    yield* goal.budget.pause();
  }
  goal.probe(backSubstitute(goal, variables, stages));
  return undefined;
}

/** Refutes a goal by its linear facts alone, by Fourier-Motzkin elimination, or probes a point of them. */
export function* refuteLinearPart(goal: Goal): Attempt {
  const linear = [...goal.facts.keys()].filter((k) => totalDegree(goal.facts[k].p) === 1);
  if (linear.every((k) => boundIn(goal, goal.facts[k]))) return undefined;
  const share = linear.length === goal.facts.length ? 0.8 : Math.min(0.3, MAX_COST / goal.budget.left);
  return yield* goal.budget.attempt(share, () => fourierMotzkin(goal, linear));
}

/** Removes a variable that each fact merely bounds by a polynomial in the others, where that adds no facts. */
export function withoutBounded(goal: Goal): Goal | undefined {
  const { ring } = goal;
  for (const v of goal.variables) {
    const ends = (["lo", "hi"] as const).flatMap((end) => (goal.box[v][end] ? `${end}${v}` : []));
    const using = [...goal.facts.keys()].filter((k) => goal.facts[k].p.terms.some(({ exponents }) => exponents[v] > 0));
    const bounds = [...using, ...ends].flatMap((name) => {
      const { p, relation } = goal.fact(name);
      const [rest, slope, ...higher] = ring.coefficients(p, v);
      const a = relation !== "=" && higher.length === 0 && constantOf(slope);
      return a ? { name, a, rest } : [];
    });
    const [lower, upper] = [bounds.filter(({ a }) => a.gt(0)), bounds.filter(({ a }) => a.lt(0))];
    if (bounds.length < using.length + ends.length || lower.length * upper.length > bounds.length + 2) continue;
    let next = goal;
    let claim = goal.claim;
    for (const pair of lower.flatMap((low) => upper.map((high) => [low, high]))) {
      next = next.sum(...pair.map(({ name, a }) => productTerm(a.abs().inverse(), [name])));
      if (pair.some(({ name }) => name === goal.claim)) claim = next.last;
    }
    const kept = next.with({ claim }).keep([...next.facts.keys()].filter((k) => !using.includes(k)));
    return kept.restoredBy((point) => {
      const values = (side: typeof bounds): Fraction[] =>
        side.map(({ a, rest }) => goal.value(rest, point).div(a).neg());
      const [lo, hi] = [values(lower).sort((x, y) => y.compare(x))[0], values(upper).sort((x, y) => x.compare(y))[0]];
      return point.with(v, wellInside({ lo, hi }));
    });
  }
  return undefined;
}
