// The unknown identity: a sum of squares times each generator, and a multiple of each equation, add up to 0.
import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import type { Meter, Poly } from "../../check/region/ring.ts";
import { totalDegree } from "../../model/polynomial.ts";
import type { Row } from "../echelon.ts";
import type { FactName, Goal } from "../goal.ts";
import { magnitude } from "../numbers.ts";
import { type Packed, Packing, times } from "./packed.ts";
import type { Plan } from "./plans.ts";

/** `packed` is `scale` times the product of the facts `names`. */
interface Factor {
  readonly names: readonly FactName[];
  readonly packed: Packed;
  readonly scale: Fraction;
}

/** A generator times b^T G b, for an unknown positive definite G. */
export interface Block extends Factor {
  readonly basis: readonly Packed[];
}

/** An equation times an unknown combination of monomials. */
export interface Multiple extends Factor {
  readonly monomials: readonly number[];
}

export interface Identity {
  readonly packing: Packing;
  readonly blocks: readonly Block[];
  readonly multiples: readonly Multiple[];
  /** For each variable, the base-2 logarithm of the size at which the terms of the facts balance. */
  readonly scales: readonly number[];
}

/**
 * The class of a monomial under the changes of sign that keep every fact. Averaging an identity over those changes
 * gives one whose matrices join only monomials of one class.
 */
function signClasses(packing: Packing, facts: readonly Packed[]): (key: number) => number {
  const span: number[] = [];
  const classOf = (key: number): number => {
    const parity = packing.exponents(key).reduce((bits, e, k) => bits | ((e & 1) << k), 0);
    return span.reduce((rest, vector) => Math.min(rest, rest ^ vector), parity);
  };
  for (const fact of facts) for (const key of fact.keys()) if (classOf(key) !== 0) span.push(classOf(key));
  return classOf;
}

/** Least squares on the logarithms of the coefficients, one variable at a time. */
function balance(variables: readonly number[], polynomials: readonly Poly[]): number[] {
  const scales = variables.map(() => 0);
  const facts = polynomials.map(({ terms }) =>
    terms.map(({ exponents, coefficient }) => ({ exponents, size: magnitude(coefficient) })),
  );
  for (let sweep = 0; sweep < 8; sweep++) {
    variables.forEach((v, k) => {
      let [slope, curvature] = [0.1 * scales[k], 0.1];
      for (const terms of facts) {
        const mean = terms.reduce((sum, { exponents }) => sum + exponents[v], 0) / terms.length;
        for (const { exponents, size } of terms) {
          slope += (exponents[v] - mean) * size;
          curvature += (exponents[v] - mean) ** 2;
        }
      }
      scales[k] -= slope / curvature;
      for (const terms of facts) for (const term of terms) term.size -= (term.exponents[v] * slope) / curvature;
    });
  }
  return scales.map(Math.round);
}

/** The identity of a plan over all its monomials; undefined if they cannot be packed. */
export function identityOf(goal: Goal, plan: Plan): Identity | undefined {
  const packing = new Packing(goal.ring, plan.variables, plan.degree);
  if (!packing.fits || plan.variables.length > 30) return undefined;
  const factor = (names: readonly FactName[], factors: readonly Poly[]): Factor => {
    const product = factors.reduce((p, q) => goal.ring.times(p, q), goal.ring.term(rational.one));
    return { names, ...packing.pack(product) };
  };
  const generators = plan.generators.map(({ names, factors }) => factor(names, factors));
  const usable = plan.equations.filter((k) => totalDegree(goal.facts[k].p) <= plan.degree);
  const equations = usable.map((k) => factor([k], [goal.facts[k].p]));
  const classOf = signClasses(
    packing,
    [...generators, ...equations].map(({ packed }) => packed),
  );
  const monomials = (degree: number): number[] => packing.monomials(plan.homogeneous ? Math.ceil(degree) : 0, degree);

  // A square may be reduced by the equations, so their leading monomials need not divide those of a basis.
  const degreeOf = (exponents: readonly number[]): number => exponents.reduce((a, b) => a + b, 0);
  const leading = equations.map(({ packed }) =>
    [...packed.keys()]
      .sort((a, b) => b - a)
      .map((key) => packing.exponents(key))
      .reduce((a, b) => (degreeOf(b) > degreeOf(a) ? b : a)),
  );
  const isReduced = (key: number): boolean =>
    leading.every((lead) => packing.exponents(key).some((e, k) => e < lead[k]));

  const blocks = generators.flatMap((generator, at) => {
    const classes = new Map<number, Packed[]>();
    for (const key of monomials((plan.degree - plan.generators[at].degree) / 2).filter(isReduced)) {
      goal.budget.spend(2);
      classes.set(classOf(key), [...(classes.get(classOf(key)) ?? []), new Map([[key, 1n]])]);
    }
    return [...classes.values()].map((basis) => ({ ...generator, basis }));
  });
  const multiples = equations.map((equation, at) => ({
    ...equation,
    monomials: monomials(plan.degree - totalDegree(goal.facts[usable[at]].p)).filter((key) => classOf(key) === 0),
  }));
  const facts = new Set([...plan.generators.flatMap(({ factors }) => factors), ...usable.map((k) => goal.facts[k].p)]);
  return { packing, blocks, multiples, scales: balance(plan.variables, [...facts]) };
}

/** Entry (i, j) of a block's matrix, with j <= i. */
export interface Unknown {
  readonly block: number;
  readonly i: number;
  readonly j: number;
}

/** One equation for each monomial. The unknowns are the listed entries, and after them the multiples' coefficients. */
export function equationsOf({ blocks, multiples }: Identity, meter: Meter): { unknowns: Unknown[]; rows: Row[] } {
  const unknowns: Unknown[] = [];
  const rows = new Map<number, Map<number, bigint>>();
  const enter = (key: number, column: number, value: bigint): void => {
    rows.set(key, (rows.get(key) ?? new Map()).set(column, value));
  };
  for (const [block, { basis, packed }] of blocks.entries()) {
    const terms = basis.reduce((sum, b) => sum + b.size, 0);
    meter((terms * terms * packed.size + 6 * basis.length ** 2) / 12);
    for (const [i, b] of basis.entries()) {
      const left = times(b, packed);
      for (let j = 0; j <= i; j++) {
        const column = unknowns.push({ block, i, j }) - 1;
        for (const [key, value] of times(left, basis[j])) enter(key, column, i === j ? value : 2n * value);
      }
    }
  }
  let column = unknowns.length;
  for (const { monomials, packed } of multiples) {
    meter((monomials.length * packed.size) / 6);
    for (const monomial of monomials) {
      for (const [key, value] of packed) enter(key + monomial, column, value);
      column++;
    }
  }
  return { unknowns, rows: [...rows.values()] };
}

/**
 * Drops the basis elements that an equation forces out: diagonal entries of one sign that add up to 0 are all 0,
 * and so are their rows. Without constraints this leaves half the Newton polytope.
 */
export function pruned(identity: Identity, meter: Meter): Identity {
  const { unknowns, rows } = equationsOf(identity, meter);
  const dropped = identity.blocks.map(() => new Set<number>());
  const isLive = ({ block, i, j }: Unknown): boolean => !dropped[block].has(i) && !dropped[block].has(j);
  const forcedBy = (row: Row): Unknown[] => {
    const forced: Unknown[] = [];
    let positive: boolean | undefined;
    for (const [column, value] of row) {
      const unknown = unknowns[column];
      if (unknown && !isLive(unknown)) continue;
      positive ??= value > 0n;
      if (!unknown || unknown.i !== unknown.j || positive !== value > 0n) return [];
      forced.push(unknown);
    }
    return forced;
  };
  for (let changed = true; changed; ) {
    changed = false;
    meter(unknowns.length / 10 + rows.length / 5);
    for (const row of rows) {
      for (const { block, i } of forcedBy(row)) {
        dropped[block].add(i);
        changed = true;
      }
    }
  }
  const blocks = identity.blocks.map((block, k) => ({
    ...block,
    basis: block.basis.filter((_, i) => !dropped[k].has(i)),
  }));
  return { ...identity, blocks: blocks.filter(({ basis }) => basis.length > 0) };
}
