import Fraction from "fraction.js";
import { dyadicToFraction } from "../../../../backends/fraction.ts";
import { gcd } from "../../../../backends/rational.ts";
import type { Work } from "../../../model/work.ts";
import { type Basis, bernsteinBasis, polynomialBasis } from "../parts/basis.ts";
import { conditionAt } from "../parts/equations.ts";
import { chebyshevNodes, equalNodes } from "../parts/nodes.ts";
import { chebyshev } from "../parts/orthogonal.ts";
import { Reader, type Trial } from "../parts/reader.ts";
import { isFiniteIn, isZero, listOf, rounded, twoTo } from "../parts/rounded.ts";
import { type Computed, type Request, Setting } from "../parts/setting.ts";
import { curvesOf, solve } from "../parts/solve.ts";
import { Tape } from "../parts/tape.ts";
import { basisTrial } from "../parts/trials.ts";

/** The exponents are limits at the left end, taken so close to it that they need this many bits. */
const LIMIT_BITS = 1200;
/** A result is kept as a polynomial in at most this root of the variable. */
const MAX_ROOT = 20;

/** The simple fraction within `tolerance` of `x`, if there is one. */
function simple(x: number, tolerance: number): Fraction | undefined {
  const denominator = listOf(1000, (k) => k + 1).find((d) => Math.abs(x * d - Math.round(x * d)) < tolerance * d);
  return denominator === undefined ? undefined : new Fraction(Math.round(x * denominator), denominator);
}

/** The k and p that write the equation as (z^k y')' = z^p f(z, y, y'), with f bounded and not 0 at the left end. */
function exponentsOf(request: Request): { k: Fraction; p: Fraction } {
  const setting = new Setting(request, { A: rounded(LIMIT_BITS), bits: 53, workingBits: LIMIT_BITS });
  const { A, axes } = setting;
  const [equation] = request.structure.equations;
  const near = request.reference?.(0, [0]) ?? Number.NaN;
  const state = [Number.isFinite(near) ? near + 2 ** -10 * (1 + Math.abs(near)) : 0.618, 0.382, 0].map(A.from);
  /** The equation divided by the coefficient of y'', with y'' = 0, and its derivative by y'. */
  const normalised = (z: typeof A.one) => {
    const tape = new Tape(A);
    const jet = tape.unknowns(3);
    const residual = new Reader(setting, tape, (_, [{ whole }]) => jet[whole]).at(setting.residualOf(equation), [z]);
    tape.moveTo(state);
    const [[, first, second]] = tape.jacobian([residual]);
    return { value: A.div(tape.value(residual), second), slope: A.div(first, second) };
  };
  // Half the bits keep the distance from a left end other than 0 accurate.
  const end = twoTo(A, -LIMIT_BITS / 2);
  const k = A.mul(A.mul(end, axes[0].length), normalised(end).slope);
  if (!Number.isFinite(A.approximate(k)))
    setting.refuse("near the left end it is not y'' + k y' / x plus milder terms", equation);
  const [far, close] = [-100, -101].map((exponent) => {
    const z = twoTo(A, exponent);
    return A.abs(A.sub(normalised(z).value, A.div(A.mul(k, state[1]), A.mul(z, axes[0].length))));
  });
  const isLost = !isFiniteIn(A, A.div(far, close)) || A.certainlyLess(close, twoTo(A, 200 - LIMIT_BITS));
  const gap = isLost ? 0 : Math.log2(A.approximate(A.div(far, close)));
  const exact = simple(A.approximate(k), 1e-14) ?? dyadicToFraction(k);
  return { k: exact, p: exact.add(simple(gap, 1e-6) ?? new Fraction(Math.round(gap * 2 ** 40), 2 ** 40)) };
}

/**
 * The source f is the polynomial. Green's function is exact on powers: it takes z^j to z^(j + q) / ((j + p + 1)(j + q))
 * with q = p + 2 - k, plus the solutions 1 and z^(1 - k) of the homogeneous equation that the conditions call for.
 */
function* green<T>(setting: Setting<T>, source: Basis<T>, nodes: readonly T[]): Work<Computed<T>> {
  const { A, expressions, request, workingBits } = setting;
  const { relations, equations, terms } = request.structure;
  const [equation] = equations;
  const x = expressions.variable(setting.axes[0].variable);
  if (expressions.within(setting.residualOf(equation)).some((node) => node.op === "apply" && node.args[0] !== x)) {
    setting.refuse("the equation takes the unknown at another point", equation);
  }
  const { k, p } = exponentsOf(request);
  const q = p.add(2).sub(k);
  if (p.lte(-1) || q.lte(0))
    setting.refuse("its source is too singular at the left end for a Green's function", equation);
  const homogeneous = k.lt(1) ? [A.zero, A.from(k.neg().add(1))] : [A.zero];
  const divisors = nodes.map((_, j) => A.from(p.add(j + 1).mul(q.add(j))));
  const size = homogeneous.length + nodes.length;
  const basis: Basis<T> = {
    powers: [...homogeneous.map((from) => ({ from, count: 1 })), { from: A.from(q), count: nodes.length }],
    matrix: [
      ...homogeneous.map((_, i) => listOf(size, (j) => (i === j ? A.one : A.zero))),
      ...source.matrix.map((row) => [...homogeneous.map(() => A.zero), ...row.map((c, j) => A.div(c, divisors[j]))]),
    ],
  };
  const tape = new Tape(A);
  const plain = basisTrial(setting, tape, basis);
  const end = setting.nearLeftEnd(0);
  const trial: Trial<T> = (unknown, operators, [z]) =>
    plain(unknown, operators, [operators[0].whole > 0 && isZero(A, z) ? end : z]);
  const reader = new Reader(setting, tape, trial);

  // For k >= 1 a bounded solution has no flux at the left end, which takes the place of a condition on y' there.
  const sides = relations.filter((relation) => relation !== equation);
  const isFlux = (side: (typeof sides)[number]) =>
    setting.isInitial(side) && terms.leaves(side.term).some((leaf) => leaf.op === "sample" && leaf.orders[0] > 0);
  const kept = sides.length > homogeneous.length ? sides.filter((side) => !isFlux(side)) : sides;
  const conditions = kept.map((side) => conditionAt(reader, side, [], isFlux(side)));
  // At the left end the equation holds as a limit.
  const least = twoTo(A, -Math.min(30, workingBits / (4 * Math.max(q.valueOf(), 1))));
  const rows = nodes.map((z) => reader.at(setting.residualOf(equation), [A.max(z, least)]));
  yield* solve(reader, [...rows, ...conditions]);
  const root = k.lt(1) ? (k.d * q.d) / gcd(k.d, q.d) : q.d;
  return { functions: curvesOf(reader), root: root <= MAX_ROOT ? Number(root) : 8 };
}

export function shahni<T>(setting: Setting<T>): Work<Computed<T>> {
  const { A, request } = setting;
  return green(setting, bernsteinBasis(A, request.degree), equalNodes(A, request.degree + 1, request.degree));
}

export function kumari<T>(setting: Setting<T>): Work<Computed<T>> {
  const { A, request } = setting;
  const size = request.degree + 1;
  return green(setting, polynomialBasis(A, chebyshev(setting).matrix(size)), chebyshevNodes(A, size));
}
