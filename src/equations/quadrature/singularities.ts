import type { Calculus } from "../terms/calculus.ts";
import type { Points, Source } from "../terms/points.ts";
import { parts, type Term, uses, within } from "../terms/term.ts";

/** The data of a term that stop being smooth in one coordinate where they vanish. */
export interface Singularities {
  /** At a zero of one of these there is a kink, a jump or a pole. */
  readonly kinks: readonly Term[];
  /** At a zero of one of these there is a logarithm or a fractional power. */
  readonly branches: readonly Term[];
  /** The powers to which those, and the branch factors of inner integrals, are raised. */
  readonly powers: readonly number[];
  /** The lowest power to be ready for at a branch point. */
  readonly exponent: number;
}

/** The power that a logarithm counts as: one that no substitution makes whole. */
const LOGARITHM = Math.SQRT1_2;

export function singularitiesOf(terms: Calculus, roots: readonly Term[], slot: number): Singularities {
  const kinks = new Set<Term>();
  const branches = new Set<Term>();
  const powers: number[] = [];
  let exponent = -0.6;
  const seen = new Set<string>();
  const free = roots.reduce((mask, root) => mask | root.free, 0);
  // `power` is the power to which `term` is raised, and NaN if that varies.
  const collect = (term: Term, power: number): void => {
    if (!uses(term, slot) || seen.has(`${term.id} ${power}`)) return;
    seen.add(`${term.id} ${power}`);
    if (term.op === "mul" || term.op === "div") {
      collect(term.a, power);
      collect(term.b, term.op === "mul" ? power : -power);
    } else if (term.op === "neg" || term.op === "abs") collect(term.a, power);
    else if (term.op === "sqrt" || term.op === "cbrt") collect(term.a, power / (term.op === "sqrt" ? 2 : 3));
    else if (term.op === "pow") collect(term.a, power * (term.b.op === "number" ? term.b.value : Number.NaN));
    else if (!term.live && term.op !== "chord") {
      powers.push(Number.isNaN(power) ? LOGARITHM : power);
      if (term.free & ~free) return;
      (Number.isInteger(power) ? kinks : branches).add(term);
      if (Number.isNaN(power)) exponent = Math.min(exponent, -0.9);
      else if (!Number.isInteger(power) && power < 0) exponent = Math.min(exponent, power % 1);
    }
  };
  for (const term of within(roots, (part) => (uses(part, slot) ? parts(part) : []))) {
    if (term.op === "div") collect(term.b, -1);
    else if (term.op === "abs" || term.op === "sign") collect(term.a, 1);
    else if (term.op === "min" || term.op === "max") collect(terms.sub(term.a, term.b), 1);
    else if (term.op === "sqrt" || term.op === "cbrt") collect(term, 1);
    else if (term.op === "log") collect(term.a, LOGARITHM);
    else if (term.op === "chord" && term.b.op === "number") collect(term.a, term.b.value);
    else if (term.op === "asin" || term.op === "acos") collect(terms.sub(terms.one, terms.mul(term.a, term.a)), 0.5);
    else if (term.op === "integral" && term.order && !term.live) {
      collect(term.to, term.order.op === "number" ? term.order.value : LOGARITHM);
    } else if (term.op === "pow" && !(term.b.op === "number" && Number.isInteger(term.b.value) && term.b.value > 0)) {
      collect(term, 1);
    }
  }
  return { kinks: [...kinks].filter((term) => !branches.has(term)), branches: [...branches], powers, exponent };
}

/** `start + slope * s` at each point, if a term is affine in the coordinate s. */
export function affineForm(
  terms: Calculus,
  term: Term,
  slot: number,
  points: Points,
  source: Source,
): { readonly start: Float64Array; readonly slope: Float64Array } | undefined {
  const slope = terms.derivative(term, slot);
  if (uses(slope, slot)) return undefined;
  return {
    start: points.values(terms.substitute(term, slot, terms.zero), source),
    slope: points.values(slope, source),
  };
}

const SCAN = 32;

/**
 * For each point, where a term vanishes as a coordinate runs from `from` to `to`. The zero of an affine term is
 * given wherever it lies; others are found at the ends and where the sign changes.
 */
export function zerosOf(
  terms: Calculus,
  term: Term,
  slot: number,
  points: Points,
  [from, to]: readonly [Float64Array, Float64Array],
  source: Source,
): number[][] {
  const affine = affineForm(terms, term, slot, points, source);
  if (affine) return Array.from(affine.start, (start, i) => [0 - start / affine.slope[i]].filter(Number.isFinite));
  const valuesAt = (owners: Int32Array, at: Float64Array) => points.nest(owners, slot, at).values(term, source);
  const scanned = Int32Array.from({ length: points.size * (SCAN + 1) }, (_, n) => Math.floor(n / (SCAN + 1)));
  const at = Float64Array.from(scanned, (i, n) => {
    const share = (n % (SCAN + 1)) / SCAN;
    return from[i] * (1 - share) + to[i] * share;
  });
  const values = valuesAt(scanned, at);
  const zeros = Array.from(from, (): number[] => []);
  const brackets: number[] = [];
  const vanishes = (n: number) => {
    const neighbour = values[n % (SCAN + 1) === 0 ? n + 1 : n - 1];
    return Math.abs(values[n]) <= 1e-13 * Math.abs(neighbour) && Math.abs(neighbour) < Infinity && neighbour !== 0;
  };
  scanned.forEach((i, n) => {
    if (vanishes(n)) zeros[i].push(at[n]);
    else if (scanned[n + 1] === i && !vanishes(n + 1) && values[n] * values[n + 1] < 0) brackets.push(n);
  });
  const owners = Int32Array.from(brackets, (n) => scanned[n]);
  const [low, high] = [0, 1].map((side) => Float64Array.from(brackets, (n) => at[n + side]));
  for (let step = 0; step < 52 && brackets.length > 0; step++) {
    const middle = low.map((s, k) => (s + high[k]) / 2);
    valuesAt(owners, middle).forEach((value, k) => {
      (value * values[brackets[k]] > 0 ? low : high)[k] = middle[k];
    });
  }
  owners.forEach((i, k) => {
    zeros[i].push(high[k]);
  });
  return zeros;
}
