// The determinant of a matrix of polynomials by evaluation and interpolation, modulo primes, so exactly.
import Fraction from "fraction.js";
import { gcd } from "../../../backends/rational.ts";
import { type Determinant, determinantByMinors, type Exact } from "../../model/control/expansion.ts";
import type { Square } from "../../model/control/terms.ts";
import { degreesOf, type Term } from "../../model/polynomial.ts";

/** Below this, a product of two residues is a whole double. */
const MAX_PRIME = 1 << 26;
const MAX_POINTS = 1 << 14;
/** About a second, in which no time limit is looked at. */
const MAX_WORK = 1e9;
/** Minors are quicker for a smaller order with fewer terms in an entry, and for more variables, whose grid is mostly zeros. */
const [MIN_ORDER, MIN_TERMS, MAX_VARIABLES] = [9, 8, 3];

class Field {
  constructor(readonly p: number) {}

  /** For a whole x of magnitude below 2^53 - p. The rounded quotient is off by at most one, and the rest is exact. */
  reduce(x: number): number {
    const rest = x - Math.floor(x / this.p) * this.p;
    return rest < 0 ? rest + this.p : rest >= this.p ? rest - this.p : rest;
  }

  power(base: number, exponent: number): number {
    let result = 1;
    for (let square = base, rest = exponent; rest > 0; rest >>= 1, square = this.reduce(square * square)) {
      if (rest & 1) result = this.reduce(result * square);
    }
    return result;
  }

  inverse(x: number): number {
    return this.power(x, this.p - 2);
  }

  /** A root of unity of exactly this order, a power of two that divides p - 1. */
  root(order: number): number {
    let generator = 2;
    while (this.power(generator, (this.p - 1) / 2) === 1) generator++;
    return this.power(generator, (this.p - 1) / order);
  }

  /** The values at the powers of `root` of the polynomial with these coefficients, by Stockham's passes. */
  transform(coefficients: Float64Array, root: number): Float64Array {
    let [from, to] = [coefficients, new Float64Array(coefficients.length) as Float64Array];
    for (let half = from.length >> 1, run = 1, step = root; half >= 1; half >>= 1, run <<= 1) {
      for (let k = 0, twiddle = 1; k < half; k++, twiddle = this.reduce(twiddle * step)) {
        for (let q = 0; q < run; q++) {
          const a = from[q + run * k];
          const b = from[q + run * (k + half)];
          to[q + 2 * run * k] = this.reduce(a + b);
          to[q + 2 * run * k + run] = this.reduce((a - b) * twiddle);
        }
      }
      step = this.reduce(step * step);
      [from, to] = [to, from];
    }
    return from;
  }

  /** Destroys `a`. Each row operation multiplies the determinant by its pivot, and one division undoes them all. */
  determinant(a: Float64Array, n: number): number {
    let [value, excess] = [1, 1];
    for (let k = 0; k < n; k++) {
      let row = k;
      while (row < n && a[row * n + k] === 0) row++;
      if (row === n) return 0;
      if (row !== k) for (let j = k; j < n; j++) a[k * n + j] = this.reduce(a[k * n + j] + a[row * n + j]);
      const pivot = a[k * n + k];
      value = this.reduce(value * pivot);
      for (let i = k + 1; i < n; i++) {
        const factor = a[i * n + k];
        if (factor === 0) continue;
        for (let j = k + 1; j < n; j++) a[i * n + j] = this.reduce(pivot * a[i * n + j] - factor * a[k * n + j]);
        excess = this.reduce(excess * pivot);
      }
    }
    return this.reduce(value * this.inverse(excess));
  }
}

/** Primes that are 1 modulo `size` and whose product exceeds `bound`, if there are enough. */
function primesBeyond(bound: bigint, size: number): number[] | undefined {
  const primes: number[] = [];
  for (let p = MAX_PRIME - size + 1, product = 1n; product <= bound; p -= size) {
    if (p < MAX_PRIME / 8) return undefined;
    let divisor = 3;
    while (divisor * divisor <= p && p % divisor !== 0) divisor += 2;
    if (divisor * divisor <= p) continue;
    primes.push(p);
    product *= BigInt(p);
  }
  return primes;
}

/**
 * Undefined if the grid is too large. Variable i becomes x^stride_i, with strides that keep the determinant's
 * monomials apart. That polynomial in x is found from its values at the roots of unity, modulo enough primes.
 */
export function determinantByTransform(matrix: Square<Exact>): Exact | undefined {
  const [n, { variableCount }] = [matrix.length, matrix[0][0]];
  const entries = [...new Set(matrix.flat())];
  const places = matrix.flat().map((p) => entries.indexOf(p));
  const degrees = entries.map((p) => degreesOf(p));
  const rowDegree = (i: number, v: number): number =>
    Math.max(...places.slice(i * n, i * n + n).map((k) => degrees[k][v]));
  const counts = Array.from({ length: variableCount }, (_, v) =>
    matrix.reduce((sum, _, i) => sum + rowDegree(i, v), 1),
  );
  const strides = counts.reduce((list, count, v) => list.concat(list[v] * count), [1]);
  if (strides[variableCount] > MAX_POINTS) return undefined;
  const size = Math.max(2, 1 << (32 - Math.clz32(strides[variableCount] - 1)));

  const scale = entries
    .flatMap((p) => p.terms)
    .reduce((multiple, { coefficient: { d } }) => (multiple / gcd(multiple, d)) * d, 1n);
  const wholes = entries.map((p) => p.terms.map(({ coefficient: { s, n, d } }) => s * n * (scale / d)));
  // The sum of the magnitudes of the coefficients is submultiplicative, so the product of its row sums bounds them all.
  const norms = wholes.map((list) => list.reduce((sum, c) => sum + (c < 0n ? -c : c), 0n));
  const bound = matrix.reduce(
    (product, _, i) => product * places.slice(i * n, i * n + n).reduce((sum, k) => sum + norms[k], 0n),
    1n,
  );
  const primes = primesBeyond(2n * bound, size);
  if (!primes || primes.length * size * n * n * n > MAX_WORK) return undefined;

  const known = new Array<bigint>(strides[variableCount]).fill(0n);
  const scratch = new Float64Array(n * n);
  let modulus = 1n;
  for (const p of primes) {
    const [field, big] = [new Field(p), BigInt(p)];
    const root = field.root(size);
    const values = entries.map(({ terms }, k) => {
      const coefficients = new Float64Array(size);
      for (const [t, { exponents }] of terms.entries()) {
        coefficients[exponents.reduce((at, e, v) => at + e * strides[v], 0)] = field.reduce(Number(wholes[k][t] % big));
      }
      return field.transform(coefficients, root);
    });
    const determinants = new Float64Array(size);
    for (let at = 0; at < size; at++) {
      for (let k = 0; k < places.length; k++) scratch[k] = values[places[k]][at];
      determinants[at] = field.determinant(scratch, n);
    }
    const residues = field.transform(determinants, field.inverse(root));
    const [share, lift] = [field.inverse(size), field.inverse(Number(modulus % big))];
    for (const [at, earlier] of known.entries()) {
      const missing = field.reduce(field.reduce(residues[at] * share - Number(earlier % big)) * lift);
      if (missing !== 0) known[at] += modulus * BigInt(missing);
    }
    modulus *= big;
  }
  const denominator = scale ** BigInt(n);
  const terms = known.flatMap((c, at): Term<Fraction>[] => {
    if (c === 0n) return [];
    const exponents = counts.map((count, v) => Math.floor(at / strides[v]) % count);
    return [{ exponents, coefficient: new Fraction(2n * c > modulus ? c - modulus : c, denominator) }];
  });
  return { variableCount, terms };
}

/** The quicker of the two ways. */
export const quickDeterminant: Determinant = (matrix) => {
  const degrees = matrix.flat().map((p) => degreesOf(p));
  const used = degrees[0].filter((_, v) => degrees.some((row) => row[v] > 0)).length;
  const isLong =
    matrix.length >= MIN_ORDER || (matrix.length > 2 && matrix.flat().some((p) => p.terms.length >= MIN_TERMS));
  const dense = isLong && used <= MAX_VARIABLES;
  return (dense ? determinantByTransform(matrix) : undefined) ?? determinantByMinors(matrix);
};
