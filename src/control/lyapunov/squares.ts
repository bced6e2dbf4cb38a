// A Lyapunov function of a polynomial system by sums of squares. The program only proposes.
import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import type { Dynamics } from "../../model/control/dynamics.ts";
import { type Exact, expandAll } from "../../model/control/expansion.ts";
import { type Polynomial, totalDegree } from "../../model/polynomial.ts";
import type { Context, Work } from "../../model/work.ts";
import { type Entry, solveSdp } from "../../sdp/solve.ts";
import { degreeOf, type Monomial, monomialAt, monomialsUpTo, type Proposal, unitsOf } from "./ansatz.ts";

const [MAX_BASIS, MAX_EQUATIONS] = [90, 900];
/** A monomial whose diagonal entry is below this share of the largest is taken to be forced out. */
const FORCED_OUT = 1e-7;

/** `weight` times a sum of squares of combinations of `basis`. */
interface Block {
  readonly weight: Polynomial<number>;
  readonly basis: readonly Monomial[];
}

const times = (a: Monomial, b: Monomial): number[] => a.map((e, v) => e + b[v]);

/** Tells `visit` of each monomial that an entry of a block's Gram matrix adds to. */
function eachProduct(
  { weight, basis }: Block,
  visit: (key: string, row: number, column: number, value: number) => void,
): void {
  for (const [row, a] of basis.entries()) {
    for (let column = 0; column <= row; column++) {
      const square = times(a, basis[column]);
      for (const { exponents, coefficient } of weight.terms)
        visit(times(square, exponents).join(), row, column, coefficient);
    }
  }
}

/** The system in units of its box: its rates, and polynomials that are not negative on its domain. */
function polynomialsOf(
  dynamics: Dynamics,
  units: readonly number[],
): { rates: Exact[]; facts: Polynomial<number>[] } | undefined {
  const { terms, domain, states } = dynamics;
  const count = domain.variables.length;
  const sides = domain.variables.flatMap(({ lower, upper }, v) => {
    const x = terms.graph.variable(v);
    const factors = [
      lower === undefined ? [] : [terms.sub(x, lower)],
      upper === undefined ? [] : [terms.sub(upper, x)],
    ].flat();
    return factors.length > 0 ? [factors.reduce((a, b) => terms.mul(a, b))] : [];
  });
  const scaled = (root: number, unit: number): Exact | undefined => {
    const p = expandAll(terms, count, [root])?.polynomials[0];
    if (!p || p.terms.some(({ exponents }) => exponents.slice(count).some((e) => e > 0))) return undefined;
    const own = p.terms.map(({ exponents, coefficient }) => ({ exponents: exponents.slice(0, count), coefficient }));
    return {
      variableCount: count,
      terms: own.map((term) => ({
        ...term,
        coefficient: term.coefficient.mul(rational.from(monomialAt(term.exponents, units) / unit)),
      })),
    };
  };
  const rates = dynamics.rates.map((rate, k) => scaled(rate, units[states[k]]));
  const facts = [terms.one, ...sides, ...domain.conditions.map(({ expression }) => terms.neg(expression))].flatMap(
    (root) => {
      const values =
        scaled(root, 1)?.terms.map(({ exponents, coefficient }) => ({
          exponents,
          coefficient: rational.approximate(coefficient),
        })) ?? [];
      const largest = Math.max(...values.map(({ coefficient }) => Math.abs(coefficient)));
      return values.length > 0
        ? [
            {
              variableCount: count,
              terms: values.map((term) => ({ ...term, coefficient: term.coefficient / largest })),
            },
          ]
        : [];
    },
  );
  return rates.every((rate) => rate !== undefined) ? { rates, facts } : undefined;
}

/** `blocks` without the monomials whose squares nothing can cancel, outside the monomials `allowed`. */
function pruned(start: readonly Block[], allowed: ReadonlySet<string>): Block[] {
  for (let blocks = [...start]; ; ) {
    const cancellable = new Set(allowed);
    for (const block of blocks) {
      eachProduct(block, (key, row, column, value) => {
        if (row !== column || value < 0) cancellable.add(key);
      });
    }
    const stays = ({ weight }: Block, a: Monomial): boolean =>
      weight.terms.every(({ exponents }) => cancellable.has(times(times(a, a), exponents).join()));
    const next = blocks.map((block) => ({ ...block, basis: block.basis.filter((a) => stays(block, a)) }));
    if (next.every(({ basis }, k) => basis.length === blocks[k].basis.length))
      return next.filter(({ basis }) => basis.length > 0);
    blocks = next;
  }
}

/** For each monomial of -dV/dt, what each coefficient of V adds to it. */
function decayRows(
  monomials: readonly Monomial[],
  states: readonly number[],
  rates: readonly Exact[],
): Map<string, Fraction[]> {
  const rows = new Map<string, Fraction[]>();
  for (const [m, monomial] of monomials.entries()) {
    for (const [k, v] of states.entries()) {
      for (const { exponents, coefficient } of monomial[v] > 0 ? rates[k].terms : []) {
        const key = times(monomial.with(v, monomial[v] - 1), exponents).join();
        const row = rows.get(key) ?? monomials.map(() => rational.zero);
        row[m] = row[m].sub(coefficient.mul(monomial[v]));
        rows.set(key, row);
      }
    }
  }
  return rows;
}

/**
 * V and -dV/dt as weighted sums of squares that vanish at the origin. With no objective, the iterates approach Gram
 * matrices of the greatest rank, which are as far from a zero as the identities allow.
 */
export function* bySquares(dynamics: Dynamics, degree: number, context: Context): Work<Proposal | undefined> {
  const { domain, states } = dynamics;
  const units = unitsOf(domain);
  const system = polynomialsOf(dynamics, units);
  const own = (monomial: Monomial): number[] => states.map((v) => monomial[v]);
  const isOfStates = (monomial: Monomial): boolean => degreeOf(own(monomial)) === degreeOf(monomial);
  const lifted = (monomial: Monomial): number[] => units.map((_, v) => monomial[states.indexOf(v)] ?? 0);
  const monomials = monomialsUpTo(states.length, degree, MAX_EQUATIONS)
    ?.filter((monomial) => degreeOf(monomial) >= 2)
    .map(lifted);
  if (!system || !monomials) return undefined;
  const rows = decayRows(monomials, states, system.rates);
  const speed = Math.max(
    ...system.rates.flatMap((rate) => rate.terms.map(({ coefficient }) => Math.abs(rational.approximate(coefficient)))),
  );
  const blocksFor = (
    top: number,
    weights: readonly Polynomial<number>[],
    admits: (monomial: Monomial) => boolean,
  ): Block[] =>
    weights.map((weight) => {
      const half = Math.floor((top + (top % 2) - totalDegree(weight)) / 2);
      const basis = monomialsUpTo(units.length, Math.max(half, 0), 4 * MAX_BASIS) ?? [];
      return { weight, basis: basis.filter((monomial) => degreeOf(own(monomial)) > 0 && admits(monomial)) };
    });
  const places = new Map(monomials.map((monomial, m) => [monomial.join(), m]));
  const stateFacts = system.facts.filter((fact) => fact.terms.every(({ exponents }) => isOfStates(exponents)));
  let value = pruned(blocksFor(degree, stateFacts, isOfStates), new Set(places.keys()));
  let decay = pruned(
    blocksFor(degree - 1 + Math.max(1, ...system.rates.map(totalDegree)), system.facts, () => true),
    new Set(rows.keys()),
  );

  for (let round = 0; value.length > 0 && decay.length > 0; round++) {
    const blocks = [...value, ...decay];
    const equations = new Map<string, Entry[]>();
    const add = (key: string, entry: Entry): void => {
      if (!equations.get(key)?.push(entry)) equations.set(key, [entry]);
    };
    const parts: Entry[][] = monomials.map(() => []);
    const reached = new Set<string>();
    for (const [block, each] of blocks.entries()) {
      eachProduct(each, (key, row, column, factor) => {
        const entry = { block, row, column, value: factor };
        const place = places.get(key);
        if (block >= value.length) {
          reached.add(key);
          add(key, entry);
        } else if (place === undefined) add(`V ${key}`, entry);
        else parts[place].push(entry);
      });
    }
    for (const [key, row] of rows) {
      for (const [m, factor] of row.entries()) {
        for (const entry of factor.n === 0n ? [] : parts[m])
          add(key, { ...entry, value: (-entry.value * rational.approximate(factor)) / speed });
      }
    }
    if (equations.size > MAX_EQUATIONS || blocks.some(({ basis }) => basis.length > MAX_BASIS)) return undefined;
    const trace = blocks.flatMap(({ basis }, block) => basis.map((_, row) => ({ block, row, column: row, value: 1 })));
    const A = [trace, ...equations.values()];
    const sdp = {
      sizes: blocks.map(({ basis }) => basis.length),
      C: [],
      A,
      b: A.map((_, k) => (k === 0 ? trace.length : 0)),
    };
    const { X, error } = yield* solveSdp(sdp, context, { tolerance: 1e-10 });
    context.counts.programs = (context.counts.programs ?? 0) + 1;
    if (!(error < 1e-5)) return undefined;
    const at = ({ block, row, column }: Entry): number => X[block][row * sdp.sizes[block] + column];
    const largest = Math.max(...trace.map(at));
    const left = blocks.map((each, block) => ({
      ...each,
      basis: each.basis.filter((_, row) => at({ block, row, column: row, value: 1 }) > FORCED_OUT * largest),
    }));
    if (round < 3 && left.some(({ basis }, block) => basis.length < blocks[block].basis.length)) {
      [value, decay] = [left.slice(0, value.length), left.slice(value.length)].map((list) =>
        list.filter(({ basis }) => basis.length > 0),
      );
      continue;
    }
    const coefficients = parts.map((entries) =>
      entries.reduce((sum, entry) => sum + (entry.row === entry.column ? 1 : 2) * entry.value * at(entry), 0),
    );
    const absent = parts.flatMap((entries, m) =>
      entries.length > 0 ? [] : [monomials.map((_, k) => rational.from(Number(k === m)))],
    );
    const unreached = [...rows].flatMap(([key, row]) => (reached.has(key) ? [] : [row]));
    return { monomials: monomials.map(own), coefficients, units: own(units), equations: [...absent, ...unreached] };
  }
  return undefined;
}
