// The local argument at a rational zero: move it to the origin, and blow the origin up into the faces of the box.
import Fraction from "fraction.js";
import { gcd, rational } from "../../backends/rational.ts";
import { isPositiveDefinite } from "../check/definite.ts";
import { constantOf, type Poly } from "../check/region/ring.ts";

import { termDegree, totalDegree } from "../model/polynomial.ts";
import { echelon } from "./echelon.ts";
import {
  type Attempt,
  type Goal,
  multipleTerm,
  type Point,
  productTerm,
  satisfies,
  squaresTerm,
  type Tactic,
  variablesOf,
} from "./goal.ts";
import { holds, overCommonDenominator, powerOfTwo } from "./numbers.ts";
import { tidy } from "./tidy.ts";

const { zero, one } = rational;

/** Whether every fact holds at `point`, but for strict ones that are 0 there. */
export function touches(goal: Goal, point: Point): boolean {
  if (!goal.box.every((side, v) => holds(side, point[v]))) return false;
  return goal.facts.every(({ p, relation }) => satisfies(goal.value(p, point), relation === "=" ? "=" : ">="));
}

/** The coefficient of the product of these variables. */
function coefficient(p: Poly, ...variables: number[]): Fraction {
  const matches = (exponents: readonly number[]) =>
    exponents.every((e, v) => e === variables.filter((u) => u === v).length);
  return p.terms.find((term) => termDegree(term) === variables.length && matches(term.exponents))?.coefficient ?? zero;
}

/** The facts that are 0 at the origin and could fail beside it. */
function activeFacts(goal: Goal): number[] {
  return [...goal.facts.keys()].filter((k) => {
    const { p, relation } = goal.facts[k];
    return coefficient(p).n === 0n && (relation === "=" || !goal.range(p).lo?.gte(0));
  });
}

/** Adds, as the claim, the claim plus the multiples of the active facts that cancel its slope within the box. */
function withLagrangian(goal: Goal, active: readonly number[]): Goal {
  const others = active.filter((k) => k !== goal.claim);
  const inner = goal.variables.filter((v) => goal.box[v].lo?.n !== 0n && goal.box[v].hi?.n !== 0n);
  const columns = [...others, goal.claim];
  const rows = inner.map((v) => {
    const slopes = columns.map((k) => coefficient(goal.facts[k].p, v));
    const whole = slopes.map(overCommonDenominator(slopes).whole);
    return new Map([...whole.entries()].filter(([, x]) => x !== 0n));
  });
  const { solve } = echelon(rows, (column) => (column < others.length ? 1 : 0), goal.budget.spend);
  const multipliers = solve(columns.map((_, column) => (column < others.length ? zero : one)));
  const terms = others.flatMap((k, column) => {
    if (goal.facts[k].relation === "=") return multipleTerm(k, goal.ring.term(multipliers[column]));
    return multipliers[column].gt(0) ? productTerm(multipliers[column], [k]) : [];
  });
  if (terms.length === 0 || !multipliers[others.length].equals(1)) return goal;
  return goal.sum(productTerm(one, [goal.claim]), ...terms).with({ claim: goal.facts.length });
}

/** Weights that give the lowest pure powers of the variables one order. A variable that has none is a parameter. */
function weightsOf(goal: Goal, active: readonly number[]): number[] {
  const { p } = goal.facts[goal.claim];
  const lowest = goal.box.map((_, v) =>
    p.terms.reduce(
      (least, t) => (t.exponents[v] === termDegree(t) ? Math.min(least, t.exponents[v]) : least),
      Infinity,
    ),
  );
  const powers = active.length > 1 ? lowest.map((e) => (e === 1 ? 1 : e === Infinity ? e : 2)) : lowest;
  const order = powers.reduce((lcm, e) => (e === Infinity ? lcm : (lcm * e) / Number(gcd(BigInt(lcm), BigInt(e)))), 1);
  const weights = powers.map((e) => order / e);
  for (const k of active) {
    for (const { exponents } of goal.facts[k].p.terms.toSorted((s, t) => termDegree(s) - termDegree(t))) {
      if (exponents.some((e, v) => e > 0 && weights[v] > 0)) continue;
      const variables = [...exponents.keys()].filter((v) => exponents[v] > 0);
      const proper = variables.filter((v) => v < goal.setting.firstAtom);
      for (const v of proper.length > 0 ? proper : variables) weights[v] = 1;
    }
  }
  return weights;
}

/** Takes most of the mixed quadratic terms out of the claim, as a sum of squares, if its Hessian is definite. */
function withDiagonalHessian(goal: Goal): Goal | undefined {
  const { p } = goal.facts[goal.claim];
  const variables = variablesOf(p).filter((v) => coefficient(p, v).n === 0n && coefficient(p, v, v).n !== 0n);
  const quadratic = goal.ring.of(p.terms.filter((term) => termDegree(term) === 2));
  if (quadratic.terms.length <= variables.length || variablesOf(quadratic).length > variables.length) return undefined;
  const hessian = variables.map((u) => variables.map((v) => coefficient(quadratic, u, v).div(u === v ? -1 : -2)));
  for (const e of [1, 2, 3, 4, 6, 8, 12, 20, 40]) {
    goal.budget.spend(variables.length ** 3);
    const gram = hessian.map((row, i) => row.map((x, j) => (i === j ? x.sub(x.mul(powerOfTwo(-e))) : x)));
    if (!isPositiveDefinite(gram)) continue;
    const { scale, whole } = overCommonDenominator(gram.flat());
    const basis = variables.map((v) => goal.ring.term(one, v, 1));
    const squares = squaresTerm(
      new Fraction(1n, scale),
      [],
      basis,
      gram.map((row) => row.map(whole)),
    );
    return goal.sum(productTerm(one, [goal.claim]), squares).replacing(goal.claim);
  }
  return undefined;
}

/** The splitting lemma up to `order`: shifts each variable that has a square to the floor of its valley. */
function straightened(start: Goal, order: number): Goal {
  let goal = start;
  for (let degree = 1; degree <= order; degree++) {
    const done = new Set<number>();
    for (;;) {
      const { p } = goal.facts[goal.claim];
      const curved = variablesOf(p).filter(
        (v) => !done.has(v) && coefficient(p, v).n === 0n && coefficient(p, v, v).lt(0),
      );
      const [v] = curved.sort((a, b) => coefficient(p, a, a).compare(coefficient(p, b, b)));
      if (v === undefined) break;
      done.add(v);
      const slope = goal.ring.coefficients(p, v)[1].terms.filter((term) => termDegree(term) <= degree);
      const floor = goal.ring.scaled(goal.ring.of(slope), coefficient(p, v, v).mul(-2).inverse());
      if (constantOf(floor)) continue;
      const onBoundary = goal.box[v].lo?.n === 0n || goal.box[v].hi?.n === 0n;
      goal = (onBoundary ? goal.keepingSide(v) : goal).shift(v, floor);
    }
  }
  return goal;
}

function blowUp(goal: Goal, active: readonly number[], refute: Tactic): Attempt {
  const weights = weightsOf(goal, active);
  const faces = goal.box.flatMap(({ lo, hi }, v) =>
    weights[v] === 0 ? [] : [lo, hi].flatMap((end) => (end?.n ? { v, end } : [])),
  );
  if (faces.length === 0) goal.budget.giveUp();
  return goal.branch(`blowup ${weights.join(" ")}\n`, function* (child, k) {
    const restored = child.with({ zero: undefined }).restoredBy((point) => {
      const [t, u] = k < faces.length ? [point[faces[k].v], point.with(faces[k].v, faces[k].end)] : [zero, point];
      return u.map((x, v) => x.mul(rational.pown(t, weights[v])));
    });
    const face = tidy(restored);
    return typeof face === "string" ? face : yield* refute(face);
  });
}

/** Refutes a goal on a box that holds the point `at`, where it touches. `refute` gets the faces. */
export function* refuteAround(start: Goal, at: Point, refute: Tactic): Attempt {
  const { budget } = start;
  let goal = start.variables.reduce((moved, v) => moved.shift(v, start.ring.term(at[v])), start);
  const active = activeFacts(goal);
  if (active.length === 0) return undefined;
  if (!active.includes(goal.claim)) goal = goal.with({ claim: active[active.length - 1] });
  const centred = active.length > 1 ? withLagrangian(goal, active) : goal;

  const diagonal = withDiagonalHessian(centred);
  const quickly = diagonal && (yield* budget.relaxed(0.3, () => blowUp(diagonal, active, refute)));
  if (quickly) return quickly;
  // A valley that is not along the axes shows as a mixed term of too low an order, or as a singular Hessian.
  let previous = centred;
  for (const order of diagonal || active.length > 1 ? [] : [1, 2, 4]) {
    const proof = yield* budget.relaxed(0.4, function* () {
      const straight = straightened(centred, order);
      if (straight.history.before === previous.history.before) return undefined;
      previous = straight;
      return yield* blowUp(straight, active, refute);
    });
    if (proof) return proof;
    if (order === 1 && !hasValley(previous)) break;
  }
  return yield* blowUp(centred, active, refute);
}

/** Whether some variable has neither a slope nor a square, while others have squares. */
function hasValley(goal: Goal): boolean {
  const { p } = goal.facts[goal.claim];
  const flat = variablesOf(p).filter((v) => coefficient(p, v).n === 0n && coefficient(p, v, v).n === 0n);
  return totalDegree(p) > 2 && flat.some((v) => v < goal.setting.firstAtom);
}
