// Tactics that remove a variable or an equation, and hand what is left to `refute`.
import { rational } from "../../backends/rational.ts";
import { constantOf, type Poly } from "../check/region/ring.ts";
import { degreesOf, termDegree, totalDegree } from "../model/polynomial.ts";
import { type Attempt, type Goal, multipleTerm, productTerm, squaresTerm, type Tactic, variablesOf } from "./goal.ts";

const { one } = rational;

/** Equation `k` is `a x + b = 0` for variable `v`. */
export interface Pivot {
  readonly k: number;
  readonly v: number;
  readonly a: Poly;
  readonly b: Poly;
}

/** 1 or -1 if the terms of `p` show that it has that sign or is 0; else 0. */
export function evidentSign(goal: Goal, p: Poly): number {
  const { lo, hi } = goal.range(p);
  return lo?.gte(0) ? 1 : hi?.lte(0) ? -1 : 0;
}

/** The variable to solve for: atoms first, then one whose bounds and coefficient leave the least behind. */
export function bestPivot(goal: Goal): Pivot | undefined {
  let best: (Pivot & { cost: number }) | undefined;
  for (const [k, { p, relation }] of goal.facts.entries()) {
    if (relation !== "=") continue;
    for (const [v, degree] of degreesOf(p).entries()) {
      if (degree !== 1) continue;
      const [b, a] = goal.ring.coefficients(p, v);
      const { lo, hi } = goal.box[v];
      const staysPositive = lo?.n === 0n && evidentSign(goal, a) * evidentSign(goal, b) < 0;
      const bounds = (lo && !staysPositive ? 1 : 0) + (hi ? 1 : 0);
      const division = constantOf(a) ? 0 : evidentSign(goal, a) === 0 ? 6 : 1.5;
      const cost = (v >= goal.setting.firstAtom ? 0 : 20) + 2 * bounds + division + a.terms.length / 100 - v / 1e5;
      if (!best || cost < best.cost) best = { k, v, a, b, cost };
    }
  }
  return best;
}

export function* eliminate(start: Goal, { k, v, a, b }: Pivot, refute: Tactic): Attempt {
  const goal = start.keepingSide(v);
  const solved = (from: Goal, sign: string): Goal =>
    from.take(`eliminate ${k} ${v}${sign}\n`).restoredBy((point) => {
      const divisor = goal.value(a, point);
      return divisor.n === 0n ? undefined : point.with(v, goal.value(b, point).div(divisor).neg());
    });
  if (constantOf(a)) return yield* refute(solved(goal, ""));
  return yield* goal.cases(a, function* (child, side) {
    const closed = child.closedByTerms();
    if (closed) return closed;
    if (side < 2) return yield* refute(solved(child, ` ${child.last}`));
    const minusX = goal.ring.term(one.neg(), v, 1);
    return yield* refute(
      child.sum(multipleTerm(k, goal.ring.term(one)), multipleTerm(child.last, minusX)).replacing(k),
    );
  });
}

/** A variable whose side is a single point becomes that number. */
export function withoutFixed(goal: Goal): Goal | undefined {
  const v = goal.variables.find((at) => goal.box[at].hi && goal.box[at].lo?.equals(goal.box[at].hi));
  if (v === undefined) return undefined;
  const weights = goal.box.map((_, at) => (at === v ? 1 : 0));
  return goal.shift(v, goal.ring.term(goal.box[v].lo ?? one)).take(`blowup ${weights.join(" ")}\n`);
}

/** With an equation `form = c`, multiplies the claim's lower terms by powers of `form / c` and drops the equation. */
export function homogenized(goal: Goal): Goal | undefined {
  const { ring, claim } = goal;
  const equations = [...goal.facts.keys()].filter((at) => goal.facts[at].relation === "=");
  const [k] = equations;
  if (equations.length !== 1 || k === claim) return undefined;
  const equation = goal.facts[k].p;
  const [step, top] = [totalDegree(equation), totalDegree(goal.facts[claim].p)];
  const [constant, ...stray] = equation.terms.filter((term) => termDegree(term) !== step);
  if (!constant || termDegree(constant) > 0 || stray.length > 0 || variablesOf(equation).length < 3) return undefined;
  const excess = ring.scaled(equation, constant.coefficient.inverse().neg());
  const unit = ring.sum(excess, ring.term(one));
  let multiplier = ring.of([]);
  let series = ring.of([]);
  if (goal.facts[claim].p.terms.some((term) => (top - termDegree(term)) % step !== 0)) return undefined;
  for (let degree = top - step; degree >= 0; degree -= step) {
    // unit^j - 1 = excess * (1 + unit + ... + unit^(j-1))
    series = ring.sum(ring.times(series, unit), ring.term(one));
    const part = ring.of(goal.facts[claim].p.terms.filter((term) => termDegree(term) === degree));
    multiplier = ring.sum(multiplier, ring.times(series, part));
  }
  const scaled = ring.scaled(multiplier, constant.coefficient.inverse().neg());
  const next = goal.sum(productTerm(one, [claim]), multipleTerm(k, scaled)).replacing(claim);
  return next.keep([...next.facts.keys()].filter((at) => at !== k));
}

/** Makes variables of linear facts that form a cone, such as the triangle inequalities, so that they become bounds. */
export function inConeCoordinates(start: Goal): Goal | undefined {
  let goal = start;
  const changed = new Set<number>();
  for (const [k, { p, relation }] of start.facts.entries()) {
    if (k === start.claim || relation === "=" || totalDegree(p) !== 1 || variablesOf(p).length < 2) continue;
    const candidates = variablesOf(goal.facts[k].p).filter((at) => !changed.has(at));
    if (candidates.length === 0) return undefined;
    changed.add(candidates[0]);
    goal = goal.keepingSide(candidates[0]).change(candidates[0], goal.facts[k].p);
  }
  return changed.size > 0 ? goal : undefined;
}

/** For a claim `a x^2 + b x + c` with `a < 0`, the same claim at the vertex: its discriminant is positive. */
export function withoutQuadratic(goal: Goal): Goal | undefined {
  const { ring, claim } = goal;
  const { p } = goal.facts[claim];
  const elsewhere = variablesOf(...goal.facts.filter((_, k) => k !== claim).map((fact) => fact.p));
  for (const [v, degree] of degreesOf(p).entries()) {
    const [, b, square] = degree === 2 && !elsewhere.includes(v) ? ring.coefficients(p, v) : [];
    const a = square && constantOf(square);
    if (!a?.lt(0)) continue;
    const offset = ring.scaled(b, a.mul(2).inverse());
    const completed = squaresTerm(a.neg(), [], [ring.sum(ring.term(one, v, 1), offset)], [[1n]]);
    const next = goal.sum(productTerm(one, [claim]), completed).replacing(claim);
    return next.restoredBy((point) => point.with(v, goal.value(offset, point).neg()));
  }
  return undefined;
}
