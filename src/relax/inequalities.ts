import type { Arithmetic } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import { float } from "../../backends/float.ts";
import { checkDegrees, checkPolynomial, lowerEnd, outerBox } from "../bernstein/arguments.ts";
import { type Box, bernsteinCoefficients } from "../check/bernstein.ts";
import { Bases, cappedBound, withCuts } from "../check/bernstein-caps.ts";
import { FastSimplex } from "../lp/simplex/fast.ts";
import { GenericSimplex } from "../lp/simplex/generic.ts";
import { evaluatePolynomial, type Polynomial } from "../model/polynomial.ts";
import { highestDegrees, type PolynomialConstraint, standardConstraints } from "./constraints.ts";
import { type RelaxationOptions, startWatch } from "./options.ts";
import { fill, nominalPoint, propose, type Relaxation, type Steering } from "./weights.ts";

/** Which of the Bernstein inequalities to use. */
export interface BernsteinBoundOptions<T> extends RelaxationOptions<T> {
  /** 0: the least coefficient. 1, the default: each basis polynomial is capped. 2: so are those of lower degrees. */
  readonly relaxation?: 0 | 1 | 2;
  /** The degree of the basis in each variable; by default the highest that occurs. */
  readonly degrees?: readonly number[];
}

/** A proved bound, with the outcome of the exactness test. */
export interface BernsteinBound<T> {
  /** The polynomial is at least this wherever the constraints hold in the box. */
  readonly lower: T;
  /** The point that the relaxation's solution stands for. It need not meet the constraints. */
  readonly point: readonly T[];
  /** It is proved that `point` meets the constraints and that the polynomial is `lower` there: that is the minimum. */
  readonly exact: boolean;
}

/** The arithmetic S in which a relaxation is solved, and the ways between it and that of the bound. */
interface Twin<T, S> extends Steering<S> {
  down(x: T): S;
  up(x: S): T;
}

function exactTwin<T>(A: Arithmetic<T>, degrees: readonly number[], enough: () => boolean): Twin<T, T> {
  const same = (x: T) => x;
  return { bases: new Bases(A, degrees), simplex: (lp) => new GenericSimplex(A, lp), enough, down: same, up: same };
}

function floatTwin<T>(A: Arithmetic<T>, degrees: readonly number[], enough: () => boolean): Twin<T, number> {
  const [down, up] = [(x: T) => finiteHint(A, x), (x: number) => A.from(x)];
  return { bases: new Bases(float, degrees), simplex: (lp) => new FastSimplex(lp), enough, down, up };
}

/** Solves the relaxation in the twin, and proves the bound of its weights in A. The objective's patch comes first. */
function solve<T, S>(
  A: Arithmetic<T>,
  steering: Twin<T, S>,
  patches: readonly (readonly T[])[],
  equalities: readonly boolean[],
  relaxation: Relaxation,
): { lower: T; unitPoint: T[] } | undefined {
  const { down, up } = steering;
  const { degrees } = steering.bases;
  const [objective, ...rest] = patches.map((patch) => patch.map(down));
  const constraints = rest.map((coefficients, k) => ({ coefficients, equality: equalities[k] }));
  const proposal = propose(steering, { objective, constraints }, relaxation);
  const bases = new Bases(A, degrees);
  const prove = (start: readonly T[], weights: readonly S[], cuts: typeof proposal.cuts) => {
    const added = (sum: readonly T[], weight: S, k: number) =>
      sum.map((b, j) => A.add(b, A.mul(up(weight), patches[k + 1][j])));
    const weighted = cuts.map(([cut, weight]) => [cut, up(weight)] as const);
    const patch = withCuts(bases, { degrees, coefficients: weights.reduce(added, start) }, weighted);
    const { last, z } = fill(steering.bases, patch.coefficients.map(down), relaxation);
    return { lower: lowerEnd(A, cappedBound(bases, patch, lowerEnd(A, patch.coefficients[last]))), z };
  };
  if (!proposal.feasible) {
    const nothing = objective.map(() => A.zero);
    if (A.certainlyLess(A.zero, prove(nothing, proposal.weights, proposal.cuts).lower)) return undefined;
  }
  // Weights from a solve that was cut short may do worse than none.
  const plain = prove(patches[0], [], []);
  const { lower } = proposal.feasible && proposal.z ? prove(patches[0], proposal.weights, proposal.cuts) : plain;
  const unitPoint = nominalPoint(steering.bases.A, proposal.z ?? plain.z, degrees).map(up);
  return { lower: A.max(lower, plain.lower), unitPoint };
}

/**
 * A lower bound on `polynomial` wherever the constraints hold in `box`, by the Bernstein inequalities of Ben Sassi and
 * Sankaranarayanan; undefined if it is proved that they hold nowhere. In exact arithmetic it is the optimum of the
 * relaxation, unless the time limit or the size of the tableau ends the cuts early.
 */
export function bernsteinBound<T>(
  A: Arithmetic<T>,
  polynomial: Polynomial<T>,
  box: Box<T>,
  options: BernsteinBoundOptions<T> = {},
): BernsteinBound<T> | undefined {
  const isOver = startWatch(options, ["subjectTo", "relaxation", "degrees"]);
  const { relaxation = 1 } = options;
  if (![0, 1, 2].includes(relaxation)) throw new SureboundError("value", "the relaxation must be 0, 1 or 2");
  const frame = outerBox(A, box);
  checkPolynomial(A, polynomial, box.length);
  const constraints = standardConstraints(A, options.subjectTo ?? [], box.length);
  const polynomials = [polynomial, ...constraints.map((c) => c.polynomial)];
  const least = highestDegrees(polynomials, box.length);
  const { degrees = least } = options;
  checkDegrees(degrees, least);
  const enough = () => isOver();
  const patches = polynomials.map((p) => bernsteinCoefficients(A, p, frame, degrees).coefficients);
  const equalities = constraints.map((c) => c.relation === "=");
  const solved =
    A.kind === "exact"
      ? solve(A, exactTwin(A, degrees, enough), patches, equalities, relaxation)
      : solve(A, floatTwin(A, degrees, enough), patches, equalities, relaxation);
  if (!solved) return undefined;
  const point = box.map(([lo, hi], i) => A.add(lo, A.mul(A.sub(hi, lo), solved.unitPoint[i])));
  const holds = ({ polynomial: p, relation }: PolynomialConstraint<T>) =>
    A[relation === "=" ? "certainlyEqual" : "certainlyLessOrEqual"](evaluatePolynomial(A, p, point), A.zero);
  const exact =
    A.certainlyLessOrEqual(evaluatePolynomial(A, polynomial, point), solved.lower) && constraints.every(holds);
  return { lower: solved.lower, point, exact };
}

/** A double near `x` that can steer a linear program, even after an overflow. */
export function finiteHint<T>(A: Arithmetic<T>, x: T): number {
  return Math.min(Math.max(A.approximate(x) || 0, -1e300), 1e300);
}
