// Expressions multiplied out, with whatever is not polynomial kept as a factor.
import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import { exactValue } from "../evaluate.ts";
import { type Expr, Graph, mapOperands, reachable } from "../expression.ts";
import { expand, type Polynomial, polynomialExpression, polynomialOf, type Term } from "../polynomial.ts";
import { type Square, Terms } from "./terms.ts";

export type Exact = Polynomial<Fraction>;

/** Polynomials in `leaves`: the variables, then the other parts in the order in which they are first met. */
export interface Expansion {
  readonly leaves: readonly Expr[];
  readonly polynomials: readonly Exact[];
}

const MAX_TERMS = 100_000;

/** Each of `roots` as a polynomial that has its value wherever it is defined; undefined if one is too large. */
export function expandAll(
  { graph, nodes }: Terms,
  variableCount: number,
  roots: readonly Expr[],
): Expansion | undefined {
  const leaves = new Map(Array.from({ length: variableCount }, (_, i) => [graph.variable(i), i]));
  const plain = new Graph();
  const leaf = (at: Expr): Expr => {
    const value = exactValue(nodes, at);
    if (!value && !leaves.has(at)) leaves.set(at, leaves.size);
    return value ? plain.constant(value) : plain.variable(leaves.get(at) as number);
  };
  const images = new Map<Expr, Expr>();
  const image = (at: Expr): Expr => images.get(at) as Expr;
  for (const at of reachable(nodes, roots)) {
    const node = nodes[at];
    if (node.op === "div") images.set(at, plain.mul(image(node.a), leaf(graph.pown(node.b, -1))));
    else if (node.op === "pown" && node.n < 0) images.set(at, plain.pown(leaf(graph.pown(node.a, -1)), -node.n));
    else if (!["const", "var", "neg", "add", "sub", "mul", "pown"].includes(node.op)) images.set(at, leaf(at));
    else images.set(at, plain.node(mapOperands(node, image)));
  }
  const polynomials = roots.map((root) => expand(plain.nodes, image(root), leaves.size, MAX_TERMS));
  return polynomials.every((p) => p !== undefined) ? { leaves: [...leaves.keys()], polynomials } : undefined;
}

/** A way to multiply out a determinant. Every way gives the same polynomial, or gives up. */
export type Determinant = (matrix: Square<Exact>) => Exact | undefined;

export const determinantByMinors: Determinant = (matrix) => {
  const terms = new Terms();
  const root = terms.determinant(matrix.map((row) => row.map((p) => polynomialExpression(terms.graph, p))));
  return expand(terms.nodes, root, matrix[0][0].variableCount, MAX_TERMS);
};

function lexicographic(s: Term<Fraction>, t: Term<Fraction>): number {
  const i = s.exponents.findIndex((e, k) => e !== t.exponents[k]);
  return i < 0 ? 0 : s.exponents[i] - t.exponents[i];
}

/** `p` in lexicographic order, with each leaf cancelled against its own reciprocal. */
export function normalised({ nodes }: Terms, leaves: readonly Expr[], p: Exact): Exact {
  const pairs = leaves.flatMap((at, i) => {
    const node = nodes[at];
    return node.op === "pown" && leaves.includes(node.a) ? [[i, leaves.indexOf(node.a)]] : [];
  });
  const cancelled = p.terms.map(({ exponents: own, coefficient }) => {
    const exponents = [...own];
    for (const [i, j] of pairs) {
      const common = Math.min(exponents[i], exponents[j]);
      exponents[i] -= common;
      exponents[j] -= common;
    }
    return { exponents, coefficient };
  });
  return { ...p, terms: polynomialOf(rational, p.variableCount, cancelled).terms.toSorted(lexicographic) };
}

/** `p` as an expression in `leaves`. */
export function written(terms: Terms, leaves: readonly Expr[], p: Exact): Expr {
  return polynomialExpression(terms.graph, normalised(terms, leaves, p), leaves);
}
