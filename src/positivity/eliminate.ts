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
function evidentSign(goal: Goal, p: Poly): number {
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
    return yield* refute(child.sum(productTerm(one, [k]), multipleTerm(child.last, minusX)).replacing(k));
  });
}

/** A variable whose side is a single point becomes that number. */
export function withoutFixed(goal: Goal): Goal | undefined {
  const v = goal.variables.find((at) => goal.box[at].hi && goal.box[at].lo?.equals(goal.box[at].hi));
  if (v === undefined) return undefined;
  const weights = goal.box.map((_, at) => (at === v ? 1 : 0));
  return goal.shift(v, goal.ring.term(goal.box[v].lo ?? one)).take(`blowup ${weights.join(" ")}\n`);
}

/** An absolute value: variable `v` is not negative, and fact `k` is `v^2 - argument^2 = 0`. */
export interface Kink {
  readonly k: number;
  readonly v: number;
  readonly argument: Poly;
}

/** Splits each kink into its two linear laws. */
export function* splitKinks(goal: Goal, [kink, ...others]: readonly Kink[], refute: Tactic): Attempt {
  if (!kink) return yield* refute(goal);
  const { ring } = goal;
  const t = ring.term(one, kink.v, 1);
  const difference = ring.minus(t, kink.argument);
  return yield* goal.cases(ring.sum(t, kink.argument), function* (child, side) {
    if (side === 2) return yield* splitKinks(child.replacing(kink.k), others, refute);
    const divided = child.divide(kink.k, child.last, side === 0 ? difference : ring.scaled(difference, -1));
    if (side === 0) return yield* splitKinks(divided.replacing(kink.k), others, refute);
    return divided.sum(productTerm(one, [child.last]), productTerm(one, [divided.last])).closedByTerms();
  });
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

/** Squares away a root t >= 0 with t^2 = u from a strict claim A + B t > 0 in which B has an evident sign. */
export function* squareOut(start: Goal, refute: Tactic): Attempt {
  const { ring, claim } = start;
  if (start.facts[claim].relation !== ">") return undefined;
  for (const v of variablesOf(start.facts[claim].p).reverse()) {
    const k = start.facts.findIndex(({ p, relation }) => {
      const [, linear, square, ...higher] = relation === "=" ? ring.coefficients(p, v) : [];
      return square && constantOf(square)?.equals(1) && linear.terms.length === 0 && higher.length === 0;
    });
    if (k < 0 || v < start.setting.firstAtom || !start.box[v].lo?.gte(0)) continue;
    const minusU = ring.coefficients(start.facts[k].p, v)[0];
    /** The terms that reduce `p` to degree 1 in t. */
    const reduction = (p: Poly): string => {
      const parts = ring.coefficients(p, v);
      const quotient: Poly[] = [];
      for (let e = parts.length - 1; e >= 2; e--) {
        quotient.push(ring.times(parts[e], ring.term(one.neg(), v, e - 2)));
        parts[e - 2] = ring.minus(parts[e - 2], ring.times(parts[e], minusU));
      }
      return multipleTerm(k, ring.sum(...quotient));
    };
    const goal = start.sum(productTerm(one, [claim]), reduction(start.facts[claim].p)).replacing(claim);
    const finish = (from: Goal): Attempt => {
      const stillUsed = from.facts.some(({ p }, at) => at !== k && degreesOf(p)[v] > 0);
      if (stillUsed) return refute(from);
      const root = squaresTerm(one, [], [ring.term(one, v, 1)], [[1n]]);
      return refute(from.sum(root, multipleTerm(k, ring.term(one.neg()))).replacing(k));
    };
    const [A, B] = ring.coefficients(goal.facts[claim].p, v);
    if (!B) return yield* finish(goal);
    const sign = evidentSign(goal, B);
    if (sign === 0) continue;
    // The conjugate, with the sign that makes its product with the claim the useful fact.
    const conjugate = ring.scaled(ring.minus(ring.times(B, ring.term(one, v, 1)), A), sign);
    return yield* goal.cases(conjugate, function* (child, side) {
      const opposite = side === 2 ? multipleTerm(child.last, ring.term(one.neg())) : productTerm(one, [child.last]);
      // The claim and the conjugate add up to 2 A, or to 2 B t.
      const added = child.sum(productTerm(one, [claim]), opposite);
      if (side > 0)
        return (
          added.closedByTerms() ??
          (yield* finish(added.keep([...goal.facts.keys()].with(claim, added.last)).with({ claim })))
        );
      const squared = added.sum(
        productTerm(one, [claim, child.last]),
        reduction(ring.times(goal.facts[claim].p, conjugate)),
      );
      const kept = [...goal.facts.keys()].with(claim, squared.last);
      return yield* finish(squared.keep(sign < 0 ? [...kept, added.last] : kept).with({ claim }));
    });
  }
  return undefined;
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
