import Fraction from "fraction.js";
import { rational } from "../../backends/rational.ts";
import { type Poly, words } from "../check/region/ring.ts";
import { bernsteinSigns, signsRefute, wholeCoefficients } from "../check/region/signs.ts";
import { totalDegree } from "../model/polynomial.ts";
import { type Attempt, type Goal, multipleTerm, productTerm } from "./goal.ts";
import { cutPoint, simplestIn } from "./numbers.ts";
import { type Coefficients, coprimeBasis, exactQuotient, rootBound } from "./roots.ts";

/** Most goals close by a few cuts, so the factors, which are dear, wait this long. */
const CUTS_BEFORE_FACTORING = 5;
const MAX_CUTS = 400;

/**
 * Refutes a goal whose facts are all in variable `v`, if it has no point. Cuts isolate the roots of the facts. Beside
 * a root that is alone, each fact is a power of the one factor that vanishes there, times a polynomial of constant sign.
 */
export function refuteUnivariate(start: Goal, v: number): Attempt {
  const { ring } = start;
  const { spend } = start.budget;
  const origin = start.box.map(simplestIn);
  const dense = (p: Poly): Coefficients => {
    const result = new Array<bigint>(totalDegree(p) + 1).fill(0n);
    for (const [k, x] of wholeCoefficients(p, spend).entries()) result[p.terms[k].exponents[v]] = x;
    return result;
  };
  const sparse = (p: Coefficients): Poly => ring.sum(...p.map((x, e) => ring.term(new Fraction(x), v, e)));
  const leading = (p: Poly): Fraction => ring.coefficients(p, v)[totalDegree(p)].terms[0].coefficient;
  const quotient = (p: Poly, factor: Poly): Poly | undefined => {
    const whole = exactQuotient(dense(p), dense(factor), spend);
    return (
      whole &&
      ring.scaled(
        sparse(whole),
        leading(p)
          .div(leading(factor))
          .div(new Fraction(whole[whole.length - 1])),
      )
    );
  };
  let factors: Poly[] | undefined;

  /** The only factor with a root in the goal's side, if it has just one there. */
  function loneFactor(goal: Goal): Poly | undefined {
    factors ??= coprimeBasis(
      start.facts.map(({ p }) => dense(p)),
      spend,
    ).map(sparse);
    const counts = factors.map((factor) => rootBound(bernsteinSigns(factor, goal.box, spend).values));
    return counts.reduce((a, b) => a + b, 0) === 1 ? factors[counts.indexOf(1)] : undefined;
  }

  function* bySignOf(factor: Poly, child: Goal, side: number): Attempt {
    let goal = child;
    for (const k of start.facts.keys()) {
      for (let rest = quotient(goal.facts[k].p, child.facts[child.last].p); rest; ) {
        if (side === 2) {
          if (goal.facts[k].relation !== ">") break;
          return goal
            .sum(productTerm(rational.one, [k]), multipleTerm(child.last, ring.scaled(rest, -1)))
            .closedByTerms();
        }
        goal = goal.divide(k, child.last, rest).replacing(k);
        rest = quotient(rest, child.facts[child.last].p);
      }
    }
    // The denominator of a rational root divides the leading coefficient, so these many cuts would meet it.
    return yield* bisect(goal, MAX_CUTS - Math.min(MAX_CUTS, 128 * words(leading(factor))), false);
  }

  function* bisect(goal: Goal, cuts: number, mayFactor: boolean): Attempt {
    const side = goal.box[v];
    if (side.lo || side.hi) {
      const k = goal.facts.findIndex(({ p, relation }) => signsRefute(bernsteinSigns(p, goal.box, spend), relation));
      if (k >= 0) return goal.closedBy(`signs ${k}\n`);
    }
    const at = cutPoint(side);
    for (const x of [at, side.lo, side.hi]) if (x) goal.probe(origin.with(v, x));
    const factor = mayFactor && cuts >= CUTS_BEFORE_FACTORING && (side.lo || side.hi) && loneFactor(goal);
    if (factor) return yield* goal.cases(factor, (child, k) => bySignOf(factor, child, k));
    return cuts < MAX_CUTS ? yield* goal.cut(v, at, (child) => bisect(child, cuts + 1, mayFactor)) : undefined;
  }

  return bisect(start, 0, true);
}
