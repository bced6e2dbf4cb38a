// The Bernstein polytope of Fuenfzig, Michelucci and Foufou, and the reformulation-linearisation technique.
import type { Arithmetic } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import { interval } from "../../backends/interval.ts";
import { checkPolynomial, lowerEnd, outerBox, upperEnd } from "../bernstein/arguments.ts";
import type { Box } from "../check/bernstein.ts";
import { onUnitBox, Products, type UnitPolynomial, unitTarget } from "../check/bernstein-products.ts";
import { GenericSimplex } from "../lp/simplex/generic.ts";
import { type Polynomial, totalDegree } from "../model/polynomial.ts";
import { highestDegrees, type PolynomialConstraint, standardConstraints } from "./constraints.ts";
import { type RelaxationOptions, startWatch, type TimeOptions, type Watch } from "./options.ts";
import { checkUnitSize, memberOf, polytopeProducts, rltProducts, UnitProgram } from "./products.ts";

const PIVOTS_PER_BURST = 10;
/** Rounding could keep a simplex from ending. It is given up after this many pivots for each row and column. */
const PIVOTS_PER_LINE = 50;

/** A positive number that brings the largest coefficient of a monomial in p near 1, where the simplex works best. */
function scaleOf<T>(A: Arithmetic<T>, p: UnitPolynomial<T>): T {
  const largest = [...p].reduce((most, [m, c]) => (m === "" ? most : Math.max(most, Math.abs(A.approximate(c)))), 0);
  if (A.kind === "exact" || !(largest > 1e-300 && largest < 1e300)) return A.one;
  return A.from(2 ** -Math.round(Math.log2(largest)));
}

const scaled = <T>(A: Arithmetic<T>, p: UnitPolynomial<T>, factor: T): UnitPolynomial<T> =>
  new Map([...p].map(([monomial, c]) => [monomial, A.mul(factor, c)]));

/** The relaxation of some constraints on one box, in a tableau that restarts warm for each new target. */
class Relaxation<T> {
  private readonly A: Arithmetic<T>;
  private readonly program: UnitProgram<T>;
  private readonly simplex: GenericSimplex<T>;

  /** `monomials` are those of the targets. Without `products`, the rows are the constraints and their polytope. */
  constructor(
    A: Arithmetic<T>,
    private readonly isOver: Watch,
    constraints: readonly PolynomialConstraint<T>[],
    box: Box<T>,
    monomials: readonly string[],
    products?: readonly string[],
  ) {
    const members = constraints.map(({ polynomial }) => {
      checkUnitSize(polynomial);
      const p = onUnitBox(A, polynomial, box);
      return scaled(A, p, scaleOf(A, p));
    });
    const all = [...monomials, ...members.flatMap((p) => [...p.keys()])];
    const expander = new Products(A);
    const rows = (products ?? [...members.map((_, j) => `c${j}`), ...polytopeProducts(all)]).map((product) => ({
      polynomial: expander.expand(product, (j) => members[j]),
      equality: constraints[memberOf(product) ?? -1]?.relation === "=",
    }));
    this.A = A;
    this.program = new UnitProgram(A, rows, monomials);
    this.simplex = new GenericSimplex(A, this.program);
  }

  has(monomial: string): boolean {
    return this.program.columns.has(monomial);
  }

  /** A lower bound on `target`, or undefined if the relaxation is proved to be empty. */
  least(target: UnitPolynomial<T>): T | undefined {
    const { A, simplex, program } = this;
    const scale = scaleOf(A, target);
    const costs = program.costs(scaled(A, target, scale));
    simplex.setObjective(costs);
    const size = program.rows.length + costs.length + 1;
    let bursts = A.kind === "exact" ? Infinity : (PIVOTS_PER_LINE * size) / PIVOTS_PER_BURST;
    while (bursts-- > 0 && !this.isOver() && simplex.solve(PIVOTS_PER_BURST) === "stalled");
    if (simplex.provedInfeasible()) return undefined;
    const plain = costs.reduce((sum, c) => A.add(sum, A.min(c, A.zero)), A.zero);
    const bound = A.max(plain, simplex.bound() ?? plain);
    return lowerEnd(A, A.add(A.div(bound, scale), target.get("") ?? A.zero));
  }

  range(target: UnitPolynomial<T>): [T, T] | undefined {
    const { A } = this;
    const lo = this.least(target);
    const opposite = lo === undefined ? undefined : this.least(scaled(A, target, A.neg(A.one)));
    if (lo === undefined || opposite === undefined) return undefined;
    return [lo, A.sub(A.zero, opposite)];
  }
}

function prepare<T>(A: Arithmetic<T>, p: Polynomial<T>, box: Box<T>, constraints: readonly PolynomialConstraint<T>[]) {
  const frame = outerBox(A, box);
  checkPolynomial(A, p, box.length);
  checkUnitSize(p);
  return { frame, target: onUnitBox(A, p, frame), standard: standardConstraints(A, constraints, box.length) };
}

/**
 * Two numbers between which `polynomial` lies wherever the constraints hold in `box`, from two linear programs on the
 * Bernstein polytope. Undefined if it is proved that they hold nowhere. Its size grows with the number of terms, not
 * exponentially with the number of variables.
 */
export function polytopeRange<T>(
  A: Arithmetic<T>,
  polynomial: Polynomial<T>,
  box: Box<T>,
  options: RelaxationOptions<T> = {},
): { lower: T; upper: T } | undefined {
  const isOver = startWatch(options, ["subjectTo"]);
  const { frame, target, standard } = prepare(A, polynomial, box, options.subjectTo ?? []);
  const range = new Relaxation(A, isOver, standard, frame, [...target.keys()]).range(target);
  return range && { lower: range[0], upper: range[1] };
}

/** The hull of the points of `side` whose square is in `squares`. Both signs count, and roots are rounded outwards. */
function rootsWithin<T>(A: Arithmetic<T>, [lo, hi]: readonly [T, T], squares: readonly [T, T]): [T, T] | undefined {
  if (A.certainlyLess(squares[1], A.zero)) return undefined;
  const roots = interval.sqrt({ lo: A.bounds(squares[0]).lo, hi: Math.max(A.bounds(squares[1]).hi, 0) });
  if (!interval.isBounded(roots)) return [lo, hi];
  const [near, far] = [A.from(roots.lo), A.from(roots.hi)];
  const from = A.certainlyLess(A.neg(near), lo) ? A.max(lo, near) : A.max(lo, A.neg(far));
  const to = A.certainlyLess(hi, near) ? A.min(hi, A.neg(near)) : A.min(hi, far);
  return [from, to];
}

/**
 * One reduction on the Bernstein polytope: a box within `box` that holds every point of it that meets `constraints`,
 * or undefined if it is proved that none does. With `squareRoots`, two more linear programs bound each square that
 * occurs, and the roots of those bounds narrow its variable.
 */
export function polytopeReduce<T>(
  A: Arithmetic<T>,
  constraints: readonly PolynomialConstraint<T>[],
  box: Box<T>,
  options: TimeOptions & { readonly squareRoots?: boolean } = {},
): Box<T> | undefined {
  const isOver = startWatch(options, ["squareRoots"]);
  const frame = outerBox(A, box);
  const relaxation = new Relaxation(A, isOver, standardConstraints(A, constraints, box.length), frame, []);
  if (relaxation.least(new Map()) === undefined) return undefined;
  const reduced: [T, T][] = [];
  for (const [variable, [lo, hi]] of frame.entries()) {
    const rangeOf = (power: number) => relaxation.range(unitTarget(A, { sign: 1, variable, power }, frame));
    const range = relaxation.has(`${variable}`) ? rangeOf(1) : [lo, hi];
    let side: [T, T] | undefined = range && [lowerEnd(A, A.max(lo, range[0])), upperEnd(A, A.min(hi, range[1]))];
    if (side && options.squareRoots && relaxation.has(`${variable}.${variable}`)) {
      const squares = rangeOf(2);
      side = squares && rootsWithin(A, side, squares);
    }
    if (!side || A.certainlyLess(side[1], side[0])) return undefined;
    reduced.push(side);
  }
  return reduced;
}

/**
 * A lower bound on `polynomial` wherever the constraints hold in `box`, by the reformulation-linearisation technique at
 * a total `degree`: by default the highest that occurs. Undefined if it is proved that they hold nowhere.
 */
export function rltBound<T>(
  A: Arithmetic<T>,
  polynomial: Polynomial<T>,
  box: Box<T>,
  options: RelaxationOptions<T> & { readonly degree?: number } = {},
): { lower: T } | undefined {
  const isOver = startWatch(options, ["subjectTo", "degree"]);
  const { frame, target, standard } = prepare(A, polynomial, box, options.subjectTo ?? []);
  const polynomials = [polynomial, ...standard.map((c) => c.polynomial)];
  const least = polynomials.reduce((highest, p) => Math.max(highest, totalDegree(p)), 0);
  const { degree = least } = options;
  if (!Number.isInteger(degree) || degree < least) {
    throw new SureboundError("value", `the degree must be a whole number of at least ${least}`);
  }
  const variables = highestDegrees(polynomials, box.length).flatMap((d, i) => (d > 0 ? [i] : []));
  const shapes = standard.map((c) => ({ degree: totalDegree(c.polynomial), equality: c.relation === "=" }));
  const products = rltProducts(variables, variables.length === 0 ? 0 : degree, shapes);
  const lower = new Relaxation(A, isOver, standard, frame, [...target.keys()], products).least(target);
  return lower === undefined ? undefined : { lower };
}
