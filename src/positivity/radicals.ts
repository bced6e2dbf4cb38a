// Tactics that remove absolute values and roots.
import { rational } from "../../backends/rational.ts";
import { constantOf, type Poly } from "../check/region/ring.ts";
import { degreesOf } from "../model/polynomial.ts";
import { evidentSign } from "./eliminate.ts";
import {
  type Attempt,
  type Goal,
  multipleTerm,
  polynomialText,
  productTerm,
  type Tactic,
  variablesOf,
} from "./goal.ts";
import { refuteLinearPart } from "./linear.ts";

const { one } = rational;

/** An absolute value: variable `v` is not negative, and fact `k` is `v^2 - argument^2 = 0`. */
export interface Kink {
  readonly k: number;
  readonly v: number;
  readonly argument: Poly;
}

/** Splits each kink into its two linear laws. */
export function* splitKinks(goal: Goal, [kink, ...others]: readonly Kink[], refute: Tactic): Attempt {
  if (!kink) return yield* refute(goal);
  const linear = yield* refuteLinearPart(goal);
  if (linear) return linear;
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

/** Variable `v` is not negative, and fact `k` is `v^index + rest = 0`. */
interface Root {
  readonly k: number;
  readonly v: number;
  readonly index: number;
  readonly rest: Poly;
}

function rootIn(goal: Goal, v: number): Root | undefined {
  if (v < goal.setting.firstAtom || !goal.box[v].lo?.gte(0)) return undefined;
  for (const [k, { p, relation }] of goal.facts.entries()) {
    const [rest, ...powers] = relation === "=" ? goal.ring.coefficients(p, v) : [];
    const isPure = powers.length > 1 && powers.every((c, e) => constantOf(c)?.equals(e === powers.length - 1 ? 1 : 0));
    if (isPure) return { k, v, index: powers.length, rest };
  }
  return undefined;
}

/** Makes a claim of the last fact, with its powers of the root reduced below the index. */
function reducedClaim(goal: Goal, { k, v, index, rest }: Root, kept: readonly number[]): Goal {
  const { ring } = goal;
  const parts = ring.coefficients(goal.facts[goal.last].p, v);
  const quotient: Poly[] = [];
  for (let e = parts.length - 1; e >= index; e--) {
    quotient.push(ring.times(parts[e], ring.term(one.neg(), v, e - index)));
    parts[e - index] = ring.minus(parts[e - index], ring.times(parts[e], rest));
  }
  const reduced = goal.sum(productTerm(one, [goal.last]), multipleTerm(k, ring.sum(...quotient)));
  return reduced.keep(kept.with(goal.claim, reduced.last)).with({ claim: goal.claim });
}

/** Uses the law of each constant root to reduce the claim, and then forgets it: the root's narrow side says enough. */
export function withConstantRootsReduced(start: Goal): Goal {
  return start.variables.reduce((goal, v) => {
    const root = rootIn(goal, v);
    if (!root || !constantOf(root.rest)) return goal;
    const kept = [...goal.facts.keys()];
    return reducedClaim(goal.sum(productTerm(one, [goal.claim])), root, kept).keep(kept.filter((k) => k !== root.k));
  }, start);
}

/** The law of a root that nothing else mentions says only that its radicand is not negative. */
function forgetting(goal: Goal, { k, v, index }: Root): Goal {
  if (goal.facts.some(({ p }, at) => at !== k && degreesOf(p)[v] > 0)) return goal;
  const power = goal.ring.term(one.neg(), v, index);
  const known = goal.take(`halves${polynomialText(power)}\n`, (other) => other.closedByTerms());
  const radicand = known.sum(productTerm(one, [known.last]), multipleTerm(k, goal.ring.term(one.neg())));
  return radicand.keep([...goal.facts.keys()].with(k, radicand.last)).with({ claim: goal.claim });
}

/**
 * Removes a root t from a claim A + B t in which B has an evident sign. The claim is P - Q, where one of P and Q is
 * a multiple of t. If Q >= 0, then P^n - Q^n is a sum of products of Q and the claim, and holds no t.
 */
export function* withoutRoot(start: Goal, refute: Tactic): Attempt {
  const { ring, claim } = start;
  const kept = [...start.facts.keys()];
  if (start.facts[claim].relation === "=") return undefined;
  for (const v of variablesOf(start.facts[claim].p).reverse()) {
    const root = rootIn(start, v);
    if (!root) continue;
    const goal = reducedClaim(start.sum(productTerm(one, [claim])), root, kept);
    const [A, B, ...higher] = ring.coefficients(goal.facts[claim].p, v);
    if (!B) return yield* refute(forgetting(goal, root));
    const sign = evidentSign(goal, B);
    if (sign === 0 || higher.length > 0) continue;
    return yield* goal.halves(sign > 0 ? A : ring.times(B, ring.term(one, v, 1)), function* (child, side) {
      if (side === 0) return child.closedByTerms() ?? (yield* refute(forgetting(child.replacing(claim), root)));
      const q = child.last;
      let binomial = one;
      const terms = Array.from({ length: root.index }, (_, i) => {
        if (i > 0) binomial = binomial.mul(root.index - i + 1).div(i);
        return productTerm(
          binomial,
          Array.from({ length: root.index }, (_, j) => (j < i ? q : claim)),
        );
      });
      // The side without the root is not negative: keep that too.
      const plain = sign > 0 ? child : child.sum(productTerm(one, [claim]), productTerm(one, [q]));
      return yield* refute(forgetting(reducedClaim(plain.sum(...terms), root, [...kept, plain.last]), root));
    });
  }
  return undefined;
}
