// A matrix of expressions as a multi-affine function of parameters that range over intervals.
import type Fraction from "fraction.js";
import { type PreciseInterval, precise } from "../../../backends/precise.ts";
import { rational } from "../../../backends/rational.ts";
import { evaluate, exactValue } from "../evaluate.ts";
import type { Expr } from "../expression.ts";
import type { System } from "../system.ts";
import { expandAll, normalised } from "./expansion.ts";
import { type Square, squareOf, type Terms } from "./terms.ts";

export const RANGE_BITS = 64;

export interface Span {
  readonly lo: Fraction;
  readonly hi: Fraction;
}

/** `matrix` times the product of the parameters `factors`. */
export interface Summand {
  readonly factors: readonly number[];
  readonly matrix: Square<Fraction>;
}

/** The parameters are the powers of leaves that occur, entry by entry and term by term. */
export interface Polytope {
  readonly order: number;
  readonly parameters: readonly Expr[];
  readonly summands: readonly Summand[];
}

export function polytopeOf(terms: Terms, variableCount: number, matrix: Square<Expr>): Polytope | undefined {
  const order = matrix.length;
  const expansion = expandAll(terms, variableCount, matrix.flat());
  if (!expansion) return undefined;
  const { leaves, polynomials } = expansion;
  const parameters: Expr[] = [];
  const placeOf = (at: Expr): number => (parameters.includes(at) ? parameters.indexOf(at) : parameters.push(at) - 1);
  const summands = new Map<string, { factors: number[]; matrix: Fraction[][] }>();
  for (const [k, p] of polynomials.entries()) {
    for (const { exponents, coefficient } of normalised(terms, leaves, p).terms) {
      const factors = exponents.flatMap((e, i) =>
        e === 0 ? [] : [placeOf(e === 1 ? leaves[i] : terms.graph.pown(leaves[i], e))],
      );
      const summand = summands.get(exponents.join()) ?? { factors, matrix: squareOf(order, () => rational.zero) };
      summand.matrix[Math.floor(k / order)][k % order] = coefficient;
      summands.set(exponents.join(), summand);
    }
  }
  return { order, parameters, summands: [...summands.values()] };
}

/** A range for each variable that holds its declared bounds. */
export function outerRanges({ nodes, variables }: System): PreciseInterval[] {
  const A = precise(RANGE_BITS);
  const side = (end: Expr | undefined, half: "atLeast" | "atMost") =>
    end === undefined ? A.whole : A[half](evaluate(A, nodes, [end])[0]);
  return variables.map(({ lower, upper }) => A.intersect(side(lower, "atLeast"), side(upper, "atMost")));
}

/** Intervals that hold `expressions` wherever they are defined on the box; undefined unless all are bounded. */
export function spansOf(domain: System, expressions: readonly Expr[]): Span[] | undefined {
  const A = precise(RANGE_BITS);
  const { nodes, variables } = domain;
  const ranges = evaluate(A, nodes, expressions, outerRanges(domain));
  if (!ranges.every((range) => A.isBounded(range))) return undefined;
  return expressions.map((at, k) => {
    const node = nodes[at];
    const { lo, hi } = A.ends(ranges[k]) as Span;
    if (node.op !== "var") return { lo, hi };
    const { lower, upper } = variables[node.index];
    return { lo: exactValue(nodes, lower as Expr) ?? lo, hi: exactValue(nodes, upper as Expr) ?? hi };
  });
}

const HALF = rational.from(0.5);

export function centreOf({ lo, hi }: Span): Fraction {
  return rational.mul(HALF, rational.add(lo, hi));
}

export function radiusOf({ lo, hi }: Span): Fraction {
  return rational.mul(HALF, rational.sub(hi, lo));
}

/** `centre` plus a multiple from -1 to 1 of each of `deviations`. */
export interface Pencil {
  readonly centre: Square<Fraction>;
  readonly deviations: readonly Square<Fraction>[];
}

/** A pencil that holds the polytope, with one deviation for each summand whose product varies. */
export function pencilOf({ order, summands }: Polytope, spans: readonly Span[]): Pencil {
  const { add, mul, min, max, one, zero } = rational;
  const times = (a: Span, b: Span): Span => {
    const products = [mul(a.lo, b.lo), mul(a.lo, b.hi), mul(a.hi, b.lo), mul(a.hi, b.hi)];
    return { lo: products.reduce((x, y) => min(x, y)), hi: products.reduce((x, y) => max(x, y)) };
  };
  const ranges = summands.map(({ factors }) => factors.map((k) => spans[k]).reduce(times, { lo: one, hi: one }));
  const scaled = (k: number, by: Fraction): Square<Fraction> =>
    summands[k].matrix.map((row) => row.map((x) => mul(by, x)));
  const middles = ranges.map((range, k) => scaled(k, centreOf(range)));
  return {
    centre: squareOf(order, (i, j) => middles.reduce((sum, matrix) => add(sum, matrix[i][j]), zero)),
    deviations: ranges.flatMap((range, k) => (range.lo.equals(range.hi) ? [] : [scaled(k, radiusOf(range))])),
  };
}

/** -(A^T P + P A), for a symmetric P: the rate at which x^T P x falls along x' = A x. */
export function decayOf(A: Square<Fraction>, P: Square<Fraction>): Fraction[][] {
  const { add, mul, neg, zero } = rational;
  const PA = squareOf(A.length, (i, j) =>
    A.reduce((sum, row, k) => (row[j].n === 0n ? sum : add(sum, mul(P[i][k], row[j]))), zero),
  );
  return squareOf(A.length, (i, j) => neg(add(PA[i][j], PA[j][i])));
}
