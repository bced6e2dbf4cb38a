import Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import { isPositiveDefinite } from "../../check/definite.ts";
import type { Poly } from "../../check/region/ring.ts";
import type { Work } from "../../model/work.ts";
import { echelon } from "../echelon.ts";
import { type Attempt, type Goal, multipleTerm, squaresTerm, type Tactic } from "../goal.ts";
import { isNarrow, overCommonDenominator, powerOfTwo, simplestIn } from "../numbers.ts";
import { type Centre, centreOf } from "./centre.ts";
import { onFace } from "./face.ts";
import { type Block, equationsOf, type Identity, identityOf, pruned, type Unknown } from "./identity.ts";
import { plansFor } from "./plans.ts";

const MAX_REDUCTIONS = 8;
/** By effort. */
const EXTRA_DEGREES = [2, 4, 6];
const ACCURACY = [1e-8, 1e-13, 1e-13];

const isStrict = (goal: Goal, { names }: Block): boolean => names.every((name) => goal.fact(name).relation === ">");
const hasConstant = ({ basis }: Block): boolean => basis.some((b) => b.size === 1 && b.has(0));

/** Rounds the matrices, mends the identity exactly, and writes its terms if the matrices are still definite. */
function rounded(
  goal: Goal,
  identity: Identity,
  unknowns: readonly Unknown[],
  centre: Centre,
  solve: (start: Fraction[]) => Fraction[],
  bits: number,
) {
  const { packing, blocks, multiples } = identity;
  goal.budget.spend(4 * unknowns.length);
  const start = unknowns.map(({ block, i, j }) => {
    const { [i]: left, [j]: right, length } = centre.shifts[block];
    const whole = BigInt(Math.round(centre.matrices[block][i * length + j] * 2 ** bits));
    return rational.mul(new Fraction(whole), powerOfTwo(left + right));
  });
  const values = solve([...start, ...multiples.flatMap(({ monomials }) => monomials.map(() => rational.zero))]);
  let column = 0;
  const terms: string[] = [];
  for (const { names, basis, scale } of blocks) {
    const gram = basis.map((_, i) => Array.from({ length: i + 1 }, () => values[column++]));
    const { scale: common, whole } = overCommonDenominator(gram.flat());
    goal.budget.spend(basis.length ** 3 * (0.07 + (basis.length * (common.toString(2).length + bits)) ** 2 / 1e8));
    if (!isPositiveDefinite(gram)) return undefined;
    const polynomials = basis.map((b) => packing.unpack(b));
    terms.push(
      squaresTerm(
        scale.div(new Fraction(common)),
        names,
        polynomials,
        gram.map((row) => row.map(whole)),
      ),
    );
  }
  for (const { names, monomials, scale } of multiples) {
    const multiplier = packing.unpack(monomials.map((key) => [key, values[column++].mul(scale)]));
    if (multiplier.terms.length > 0) terms.push(multipleTerm(names[0], multiplier));
  }
  return terms;
}

/** An exact solution of `start` in which the claim or a strict term takes part, with the blocks that it uses. */
function* solveIdentity(
  goal: Goal,
  start: Identity,
  tried: Set<string>,
): Work<{ identity: Identity; terms: string[] } | undefined> {
  const { budget } = goal;
  let next: Identity | undefined = start;
  for (let round = 0; next && round < MAX_REDUCTIONS; round++) {
    const identity: Identity = pruned(next, budget.spend);
    const { blocks, multiples } = identity;
    if (!blocks.some((block) => block.names.includes(goal.claim) || (hasConstant(block) && isStrict(goal, block))))
      break;
    const shape = `${blocks.map(({ names, basis }) => `${names}:${basis.length}`)} ${multiples.map((m) => m.monomials.length)}`;
    if (round === 0 && tried.size === tried.add(shape).size) break;
    const { unknowns, rows } = equationsOf(identity, budget.spend);
    const { rest, solve } = echelon(rows, (column) => Number(column >= unknowns.length), budget.spend);
    const centre = yield* centreOf(identity, unknowns, rest, budget, ACCURACY[goal.setting.effort]);
    if (!centre) break;
    yield* budget.pause();
    if (centre.margin > 10 * centre.error) {
      for (const bits of [Math.min(50, 9 + Math.ceil(-Math.log2(centre.margin))), 50]) {
        const terms = rounded(goal, identity, unknowns, centre, solve, bits);
        if (terms) return { identity, terms };
      }
    }
    next = onFace(identity, centre, budget.spend);
  }
  return undefined;
}

/** An identity that is no contradiction still says that each of its terms is 0. This is a factor of one of them. */
function vanishingFactor(goal: Goal, { blocks, packing }: Identity): Poly | undefined {
  const weak = blocks
    .flatMap(({ names }) => names)
    .find((k) => typeof k === "number" && k !== goal.claim && goal.facts[k].relation === ">=");
  if (weak !== undefined) return goal.fact(weak).p;
  const strict = blocks.filter((block) => isStrict(goal, block)).sort((a, b) => b.names.length - a.names.length);
  return strict[0] && packing.unpack(strict[0].basis[0]);
}

/** Moves the zero to the origin, where its kernel is plain; or else a box that lies far off. */
function centred(start: Goal): Goal {
  return start.variables.reduce((goal, v) => {
    const { lo, hi } = goal.box[v];
    const nearest = simplestIn({ lo, hi });
    if (isNarrow({ lo, hi })) return goal;
    const far = lo && hi && nearest.abs().gt(hi.sub(lo));
    return goal.shift(v, goal.ring.term(goal.history.zero?.[v] ?? (far ? nearest : rational.zero)));
  }, start);
}

/**
 * Looks for a Positivstellensatz identity, by semidefinite programs whose size grows from `above` to `upTo`.
 * `refute` gets the cases that are
 * left when an identity shows only that some polynomial is 0.
 */
export function* refuteBySquares(start: Goal, refute: Tactic, above = 0, upTo = Infinity): Attempt {
  const goal = centred(start);
  const { budget } = goal;
  const tried = new Set<string>();
  for (const plan of plansFor(goal, EXTRA_DEGREES[goal.setting.effort])) {
    if (plan.size > Math.min(upTo, 2 * budget.left)) break;
    if (plan.size <= above) continue;
    const proof = yield* budget.attempt(0.8, function* () {
      const identity = identityOf(goal, plan);
      const found = identity && (yield* solveIdentity(goal, identity, tried));
      if (!found) return undefined;
      const closed = goal.sum(...found.terms).closedByTerms();
      const factor = closed ? undefined : vanishingFactor(goal, found.identity);
      return closed ?? (factor && (yield* budget.attempt(0.6, () => goal.cases(factor, refute))));
    });
    if (proof) return proof;
  }
  return undefined;
}
