import Fraction from "fraction.js";
import { gcd } from "../../backends/rational.ts";
import { type Expr, type Node, operands, reachable } from "./expression.ts";

/**
 * Whole coefficients over one positive denominator. A monomial is one BigInt, so that a product of monomials is a
 * sum: 12 bits hold each exponent, above 40 bits of hash (engines hash only the lowest word of a BigInt).
 */
interface Packed {
  terms: Map<bigint, bigint>;
  denominator: bigint;
  /** At least the total degree. */
  degree: number;
}

const EXPONENT_BITS = 12;
const HASH_BITS = 40;
const MAX_DEGREE = (1 << EXPONENT_BITS) - 1;
const MAX_VARIABLES = 2048;
const MAX_COEFFICIENT = 1n << 65536n;
/** Products and sums of terms that one expansion may compute for each term that it may keep. */
const PRODUCTS_PER_TERM = 200;

function constant(numerator: bigint, denominator: bigint): Packed {
  return { terms: new Map(numerator === 0n ? [] : [[0n, numerator]]), denominator, degree: 0 };
}

function constantOf(p: Packed): Fraction | undefined {
  const numerator = p.terms.get(0n);
  return p.terms.size === (numerator === undefined ? 0 : 1) ? new Fraction(numerator ?? 0n, p.denominator) : undefined;
}

const fromFraction = (x: Fraction): Packed => constant(x.s * x.n, x.d);

function reciprocal(p: Packed): Packed | undefined {
  const value = constantOf(p);
  return value === undefined || value.n === 0n ? undefined : constant(value.s * value.d, value.n);
}

function accumulate(terms: Map<bigint, bigint>, monomial: bigint, value: bigint): void {
  const earlier = terms.get(monomial);
  const sum = earlier === undefined ? value : earlier + value;
  if (sum === 0n) terms.delete(monomial);
  else terms.set(monomial, sum);
}

/** Adds `sign` times q to p, in place. */
function addTo(p: Packed, q: Packed, sign: bigint): Packed {
  if (p.denominator % q.denominator !== 0n) {
    const factor = q.denominator / gcd(p.denominator, q.denominator);
    for (const [monomial, value] of p.terms) p.terms.set(monomial, value * factor);
    p.denominator *= factor;
  }
  const factor = sign * (p.denominator / q.denominator);
  for (const [monomial, value] of q.terms) accumulate(p.terms, monomial, value * factor);
  p.degree = Math.max(p.degree, q.degree);
  return p;
}

/** Multiplies within a budget of terms and of work. */
class Multiplier {
  private readonly maxTerms: number;
  private productsLeft: number;

  constructor(maxTerms: number) {
    this.maxTerms = maxTerms;
    this.productsLeft = PRODUCTS_PER_TERM * Math.max(maxTerms, 1000);
  }

  /** Counts `work` against the budget, and says whether any is left. */
  spend(work: number): boolean {
    this.productsLeft -= work;
    return this.productsLeft >= 0;
  }

  times(p: Packed, q: Packed): Packed | undefined {
    const degree = p.degree + q.degree;
    const denominator = p.denominator * q.denominator;
    if (!this.spend(p.terms.size * q.terms.size) || degree > MAX_DEGREE || denominator > MAX_COEFFICIENT)
      return undefined;
    const terms = new Map<bigint, bigint>();
    for (const [m, a] of p.terms) {
      if ((a < 0n ? -a : a) > MAX_COEFFICIENT) return undefined;
      for (const [n, b] of q.terms) accumulate(terms, m + n, a * b);
      if (terms.size > this.maxTerms) return undefined;
    }
    return { terms, denominator, degree };
  }

  power(p: Packed, n: number): Packed | undefined {
    let square = n < 0 ? reciprocal(p) : p;
    let result: Packed | undefined = constant(1n, 1n);
    for (let rest = Math.abs(n); rest > 0 && square && result; rest = Math.floor(rest / 2)) {
      if (rest % 2 === 1) result = this.times(square, result);
      if (rest > 1) square = this.times(square, square);
    }
    return square && result;
  }
}

/** The operations that are polynomial only on constants. */
function fold(op: Node["op"], p: Packed, q: Packed, multiplier: Multiplier): Packed | undefined {
  const a = constantOf(p);
  const b = constantOf(q);
  if (a === undefined || b === undefined) return undefined;
  if (op === "abs") return fromFraction(a.abs());
  if (op === "pow") return a.gt(0) && b.d === 1n && b.n < 65536n ? multiplier.power(p, Number(b.s * b.n)) : undefined;
  return fromFraction(a.lt(b) === (op === "min") ? a : b);
}

const EXPANDED = new Set(["const", "var", "neg", "add", "sub", "mul", "div", "pown", "abs", "min", "max", "pow"]);

function expandPacked(
  nodes: readonly Node[],
  order: readonly Expr[],
  variables: readonly number[],
  maxTerms: number,
): Packed | undefined {
  const uses = new Map<Expr, number>();
  for (const index of order) for (const a of operands(nodes[index])) uses.set(a, (uses.get(a) ?? 0) + 1);
  const values = new Map<Expr, Packed>();
  const read = (a: Expr) => values.get(a) as Packed;
  // A value that nothing else reads is changed in place, so a long sum takes linear time.
  const own = (a: Expr) => (uses.get(a) === 1 ? read(a) : added(constant(0n, 1n), a, 1n));
  const multiplier = new Multiplier(maxTerms);
  const added = (sum: Packed | undefined, a: Expr, sign: bigint) =>
    sum && multiplier.spend(read(a).terms.size) ? addTo(sum, read(a), sign) : undefined;

  function compute(node: Node): Packed | undefined {
    switch (node.op) {
      case "const":
        return fromFraction(node.value);
      case "var": {
        const k = variables.indexOf(node.index);
        const hash = Math.imul(k + 1, 0x9e3779b1) >>> (32 - HASH_BITS + EXPONENT_BITS);
        const monomial = (1n << BigInt(HASH_BITS + EXPONENT_BITS * k)) + BigInt(hash ^ (hash >>> 13));
        return { terms: new Map([[monomial, 1n]]), denominator: 1n, degree: 1 };
      }
      case "neg":
        return added(constant(0n, 1n), node.a, -1n);
      case "add":
      case "sub":
        return added(own(node.a), node.b, node.op === "add" ? 1n : -1n);
      case "mul":
        return multiplier.times(read(node.a), read(node.b));
      case "div": {
        const inverse = reciprocal(read(node.b));
        return inverse && multiplier.times(read(node.a), inverse);
      }
      case "pown":
        return multiplier.power(read(node.a), node.n);
      default: {
        const [a, b = a] = operands(node);
        return fold(node.op, read(a), read(b), multiplier);
      }
    }
  }

  let value: Packed | undefined;
  for (const index of order) {
    value = compute(nodes[index]);
    if (value === undefined || value.terms.size > maxTerms) return undefined;
    values.set(index, value);
  }
  return value;
}

function unpack(monomial: bigint, count: number): number[] {
  const digits = EXPONENT_BITS / 4;
  const text = (monomial >> BigInt(HASH_BITS)).toString(16).padStart(digits * count, "0");
  const exponents: number[] = [];
  for (let end = text.length; end > 0 && count > 0; end -= digits) {
    exponents.push(Number.parseInt(text.slice(end - digits, end), 16));
  }
  return exponents;
}

/** The work behind `expand`: the variables that are written in `expr`, and the terms in those variables. */
export function expandTerms(nodes: readonly Node[], expr: Expr, maxTerms: number) {
  const order = reachable(nodes, [expr]);
  const written = new Set<number>();
  for (const index of order) {
    const node = nodes[index];
    if (!EXPANDED.has(node.op)) return undefined;
    if (node.op === "var") written.add(node.index);
  }
  if (written.size > MAX_VARIABLES) return undefined;
  const variables = [...written].sort((a, b) => a - b);
  const packed = expandPacked(nodes, order, variables, maxTerms);
  if (packed === undefined) return undefined;
  const terms = [...packed.terms]
    .sort((s, t) => (s[0] < t[0] ? -1 : 1))
    .map((entry) => ({
      exponents: unpack(entry[0], variables.length),
      coefficient: new Fraction(entry[1], packed.denominator),
    }));
  return { variables, terms };
}
