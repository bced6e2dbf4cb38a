// The rules of docs/certificates/bernstein.md, in its order.
import Fraction from "fraction.js";
import type { Enclosing } from "../../backends/arithmetic.ts";
import { rational } from "../../backends/rational.ts";
import { degreesOf, type LocalPolynomial, mapCoefficients, type Polynomial } from "../model/polynomial.ts";
import type { System } from "../model/system.ts";
import { type Box, bernsteinCoefficients } from "./bernstein.ts";
import { Bases, type Cut, cappedBound, withCuts } from "./bernstein-caps.ts";
import { fitsPatch, heightsAbove, MAX_AXIS_DEGREE, type WholePatch, wholePatch } from "./bernstein-exact.ts";
import { belowZero, demandAbove, lesser } from "./bernstein-hull.ts";
import { combination, commonDegrees, Members } from "./bernstein-members.ts";
import {
  conclude,
  factorsOf,
  MAX_UNIT_TERMS,
  onUnitBox,
  Products,
  residualBound,
  type Target,
  type UnitPolynomial,
  unitSize,
  unitTarget,
} from "./bernstein-products.ts";
import { invertTerm } from "./bernstein-terms.ts";
import { demand, type Line } from "./reader.ts";

/** Narrows `box` (the variables, then the objective's range) in place. An empty entry means that nothing is left. */
export type BernsteinRule<T> = (line: Line, box: T[], A: Enclosing<T>) => void;

const MAX_ROUNDS = 16;
const MAX_PRODUCT_LENGTH = 2000;
/** The most terms in all the different products of one line. */
const MAX_LINE_TERMS = 1 << 21;
const MAX_PRODUCT_WORK = 1 << 24;

/** A number of the size of a double, so that exact arithmetic on it stays cheap. */
function readShort(line: Line): Fraction {
  const { n, e, d } = line.numeral();
  demand(d === 1n && BigInt.asIntN(65, n) === n && Math.abs(e) <= 1100, "a short binary number is expected");
  return e < 0 ? new Fraction(n, 1n << BigInt(-e)) : new Fraction(n << BigInt(e), 1n);
}

/** Reads two ends for each of `variables`, which must enclose the box. */
function readFrame<T>(line: Line, variables: readonly number[], box: readonly T[], A: Enclosing<T>): Box<Fraction> {
  return variables.map((i) => {
    const [lo, hi] = [readShort(line), readShort(line)];
    const encloses = A.certainlyLessOrEqual(A.from(lo), box[i]) && A.certainlyLessOrEqual(box[i], A.from(hi));
    demand(encloses, "the frame does not enclose the box");
    return [lo, hi];
  });
}

/** Exact ends that enclose `x`, if it is within the range of doubles. An end too near 0 for a double moves outwards. */
function endsOf<T>(A: Enclosing<T>, x: T): [Fraction, Fraction] | undefined {
  const { lo, hi } = A.bounds(x);
  if (!Number.isFinite(lo) || !Number.isFinite(hi)) return undefined;
  const exact = (end: T, double: number) =>
    (Math.abs(double) > Number.MIN_VALUE && A.ends(end).lo) || rational.from(double);
  return [exact(A.lower(x), lo), exact(A.upper(x), hi)];
}

function frameOf<T>(A: Enclosing<T>, box: readonly T[], variables: readonly number[]): Box<Fraction> | undefined {
  const frame = variables.map((i) => endsOf(A, box[i]));
  return frame.every((ends) => ends !== undefined) ? frame : undefined;
}

function cutoffOf<T>(A: Enclosing<T>, box: readonly T[]): Fraction | undefined {
  return endsOf(A, A.upper(box[box.length - 1]))?.[1];
}

function exactPatch(
  polynomial: Polynomial<Fraction>,
  frame: Box<Fraction>,
  degrees = degreesOf(polynomial),
): WholePatch {
  demand(fitsPatch(degrees), "the patch is too large");
  return wholePatch(polynomial, frame, degrees);
}

function quotient<T>(A: Enclosing<T>, numerator: bigint, { denominator }: WholePatch): T {
  return A.div(A.from(numerator), A.from(denominator));
}

class Rules<T> {
  private readonly members: Members;
  private readonly variables: readonly number[];
  private readonly constants = new Map<Enclosing<T>, T[]>();

  constructor(system: System) {
    this.members = new Members(system);
    this.variables = this.members.variables;
  }

  /** Runs `rule` on a box that also has a side for each irrational constant, before the objective's range. */
  withConstants(rule: BernsteinRule<T>): BernsteinRule<T> {
    return (line, box, A) => {
      const constants = this.constants.get(A) ?? this.members.constants(A);
      this.constants.set(A, constants);
      const count = box.length - 1;
      const wider = box.toSpliced(count, 0, ...constants);
      rule(line, wider, A);
      for (let i = 0; i < count; i++) box[i] = wider[i];
      box[count] = wider.some((x) => A.isEmpty(x)) ? A.empty : wider[wider.length - 1];
    };
  }

  private polynomial(index: number): LocalPolynomial {
    const local = this.members.polynomial(index);
    demand(local, "the member is not a polynomial");
    return local;
  }

  private readMember(line: Line): number {
    return line.index(this.members.count);
  }

  private readWeight(line: Line, member?: number): Fraction {
    const weight = readShort(line);
    demand(weight.s > 0n || (member !== undefined && this.members.isEquality(member)), "a weight is negative");
    return weight;
  }

  /** A count, then that many members with their weights. */
  private readWeights(line: Line): Map<number, Fraction> {
    const weights = new Map<number, Fraction>();
    for (let left = line.index(this.members.count + 1); left > 0; left--) {
      const member = this.readMember(line);
      demand(!weights.has(member), "a member is listed twice");
      weights.set(member, this.readWeight(line, member));
    }
    return weights;
  }

  /** At a point of interest the weighted sum is at most the objective's weight times the objective. */
  private prune(weights: ReadonlyMap<number, Fraction>, rounds: number, box: T[], A: Enclosing<T>): void {
    const parts = [...weights].map(([member, weight]) => [this.polynomial(member), weight] as const);
    const { variables, degrees } = commonDegrees(parts.map(([local]) => local));
    const sum =
      parts.length === 1 && parts[0][1].equals(1) ? parts[0][0].polynomial : combination(rational, parts, variables);
    const share = weights.get(this.members.objective) ?? rational.zero;
    const twoSided = [...weights.keys()].every((member) => this.members.isEquality(member));
    for (let round = 0; round < rounds && !box.some((x) => A.isEmpty(x)); round++) {
      const frame = frameOf(A, box, variables);
      if (!frame) return;
      const patch = exactPatch(sum, frame, degrees);
      const cutoff = share.n === 0n ? share : cutoffOf(A, box);
      conclude(A, box, undefined, A.from(share), quotient(A, patch.numerators.reduce(lesser), patch));
      if (!cutoff) return;
      const heights = heightsAbove(patch, rational.mul(share, cutoff));
      for (const side of twoSided ? [heights, heights.map((height) => -height)] : [heights]) {
        const kept = belowZero(A, side, degrees, frame);
        if (!kept) box[box.length - 1] = A.empty;
        else for (const [k, i] of variables.entries()) box[i] = A.intersect(box[i], kept[k]);
      }
    }
  }

  bound: BernsteinRule<T> = (line, box, A) => this.prune(new Map([[this.readMember(line), rational.one]]), 1, box, A);

  clip: BernsteinRule<T> = (line, box, A) => {
    const rounds = line.index(MAX_ROUNDS + 1);
    this.prune(this.readWeights(line), rounds, box, A);
  };

  halve: BernsteinRule<T> = (line, box, A) => {
    const member = this.readMember(line);
    const { variables, polynomial } = this.polynomial(member);
    const frame = readFrame(line, variables, box, A);
    const level = member === this.members.objective ? cutoffOf(A, box) : rational.zero;
    demand(level, "the objective has no cutoff");
    demandAbove(exactPatch(polynomial, frame), level, line);
    box[box.length - 1] = A.empty;
  };

  term: BernsteinRule<T> = (line, box, A) => {
    const member = this.readMember(line);
    const { variables, polynomial } = this.polynomial(member);
    const k = line.index(polynomial.terms.length);
    const frame = frameOf(A, box, variables);
    if (!frame) return;
    const patch = exactPatch({ ...polynomial, terms: polynomial.terms.toSpliced(k, 1) }, frame);
    const ends = [patch.numerators.reduce(lesser), -patch.numerators.map((n) => -n).reduce(lesser)];
    const rest = A.hull(quotient(A, ends[0], patch), quotient(A, ends[1], patch));
    const limit = member === this.members.objective ? box[box.length - 1] : A.zero;
    const allowed = A.sub(this.members.isEquality(member) ? limit : A.atMost(limit), rest);
    const { exponents, coefficient } = polynomial.terms[k];
    const term = { exponents, coefficient: A.from(coefficient) };
    if (!invertTerm(A, term, allowed, box, variables)) box[box.length - 1] = A.empty;
  };

  private readWholeFrame(line: Line, box: readonly T[], A: Enclosing<T>): Box<T> {
    return readFrame(line, this.variables, box, A).map(([lo, hi]) => [A.from(lo), A.from(hi)]);
  }

  caps: BernsteinRule<T> = (line, box, A) => {
    const frame = this.readWholeFrame(line, box, A);
    const degrees = this.variables.map(() => line.index(MAX_AXIS_DEGREE + 1));
    demand(fitsPatch(degrees), "the patch is too large");
    const pivot = A.from(readShort(line));
    const weights = this.readWeights(line);
    const parts = [...weights].map(([member, weight]) => [this.polynomial(member), A.from(weight)] as const);
    const sum = combination(A, parts, this.variables);
    const fits = degreesOf(sum).every((d, i) => d <= degrees[i]);
    demand(fits, "a degree is too low");
    const cuts: [Cut, T][] = [];
    while (line.more) {
      const weight = A.from(this.readWeight(line));
      const lower = degrees.map((d) => line.index(d + 1));
      cuts.push([{ degrees: lower, index: lower.map((k) => line.index(k + 1)) }, weight]);
    }
    const bases = new Bases(A, degrees);
    const bound = cappedBound(bases, withCuts(bases, bernsteinCoefficients(A, sum, frame, degrees), cuts), pivot);
    conclude(A, box, undefined, A.from(weights.get(this.members.objective) ?? 0), bound);
  };

  private readTarget(line: Line): Target | undefined {
    const word = line.word();
    if (word === "0") return undefined;
    const parts = /^(-?)x(\d{1,9})(\^2)?$/.exec(word);
    demand(parts && Number(parts[2]) < this.variables.length, "a target is expected");
    return { sign: parts[1] ? -1 : 1, variable: Number(parts[2]), power: parts[3] ? 2 : 1 };
  }

  /** The member whose slack is the first factor of a well-formed product, if there is one. */
  private checkProduct(product: string): number | undefined {
    demand(product.length <= MAX_PRODUCT_LENGTH, `a product has more than ${MAX_PRODUCT_LENGTH} characters`);
    const factors = product.split("*");
    const member = /^c\d{1,9}$/.test(factors[0]) ? Number(factors.shift()?.slice(1)) : undefined;
    demand(member !== this.members.objective || factors.length === 0, "the objective's slack has a factor");
    const repeats = new Map<string, number>();
    let degree = 0;
    for (const factor of factors) {
      const variables = /^[tu](0|[1-9]\d*)(\.(0|[1-9]\d*))*$/.test(factor) ? factorsOf(factor.slice(1)) : [Infinity];
      const ordered = variables.every((i, k) => i < this.variables.length && i >= (variables[k - 1] ?? 0));
      demand(ordered, "a factor is expected");
      degree += variables.length;
      if (factor[0] === "u") repeats.set(factor, (repeats.get(factor) ?? 1) + 1);
    }
    const size = [...repeats.values()].reduce((a, b) => a * b, 1);
    const slack = member === undefined ? 1 : unitSize(this.polynomial(member).polynomial);
    demand(Math.max(size, slack) <= MAX_UNIT_TERMS && size * slack <= MAX_LINE_TERMS, "a product is too large");
    // Each factor, and each term of the slack, writes every monomial anew.
    demand((factors.length + slack) * size * degree <= MAX_PRODUCT_WORK, "a product takes too much work");
    return member;
  }

  products: BernsteinRule<T> = (line, box, A) => {
    const frame = this.readWholeFrame(line, box, A);
    const products = new Products(A);
    const expanded = new Map<string, UnitPolynomial<T>>();
    let terms = 0;
    const memberOnFrame = (member: number) => {
      const { polynomial, variables } = this.polynomial(member);
      const converted = mapCoefficients(polynomial, (c) => A.from(c));
      return onUnitBox(A, converted, frame, variables);
    };
    while (line.more) {
      const target = this.readTarget(line);
      const summands: [UnitPolynomial<T>, T][] = [];
      let share = rational.zero;
      for (let left = line.index(1 << 24); left > 0; left--) {
        const product = line.word();
        const member = this.checkProduct(product);
        const weight = this.readWeight(line, member);
        if (member === this.members.objective) share = rational.add(share, weight);
        const polynomial = expanded.get(product) ?? products.expand(product, memberOnFrame);
        terms += expanded.has(product) ? 0 : polynomial.size;
        demand(terms <= MAX_LINE_TERMS, "the products are too large");
        expanded.set(product, polynomial);
        summands.push([polynomial, A.from(weight)]);
      }
      conclude(A, box, target, A.from(share), residualBound(A, unitTarget(A, target, frame), summands));
    }
  };
}

/** The rules that rest on Bernstein forms, by name, for boxes of `system`. */
export function bernsteinRules<T>(system: System): ReadonlyMap<string, BernsteinRule<T>> {
  const rules = new Rules<T>(system);
  const named = {
    bernstein: rules.bound,
    "bernstein-clip": rules.clip,
    "bernstein-halve": rules.halve,
    "bernstein-term": rules.term,
    "bernstein-caps": rules.caps,
    "bernstein-products": rules.products,
  };
  return new Map(Object.entries(named).map(([name, rule]) => [name, rules.withConstants(rule)]));
}
