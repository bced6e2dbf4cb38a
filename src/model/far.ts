// Two views of a polynomial system from far away: all round it, and along one ray.
import Fraction from "fraction.js";
import { exactValue } from "./evaluate.ts";
import { type Expr, Graph, mapOperands, type Node, reachable } from "./expression.ts";
import { expand, type Polynomial, polynomialExpression, type Term } from "./polynomial.ts";
import type { Variable } from "./problem.ts";
import { conditionOf } from "./questions.ts";
import type { Condition, System } from "./system.ts";

const MAX_TERMS = 5000;

/** The weighted degree of a term. */
function weightOf(term: Term<Fraction>, weights: readonly number[]): number {
  return weights.reduce((sum, weight, i) => sum + weight * term.exponents[i], 0);
}

/** Functions that are never this far from 0. */
const BOUNDED = new Map([
  ["sin", 1n],
  ["cos", 1n],
  ["tanh", 1n],
  ["atan", 2n],
  ["asin", 2n],
  ["acos", 4n],
]);

/** A system with at least the points of `system`, in which each bounded function's value is a new variable. */
export function withBoundedParts(system: System): System {
  const nodes = [...system.nodes];
  // A bound may share a node with a condition, so bounds move to a copy of their nodes that stays as it is.
  const shift = nodes.length;
  for (const node of system.nodes) nodes.push(mapOperands(node, (at) => at + shift));
  const moved = (at: Expr | undefined): Expr | undefined => (at === undefined ? at : at + shift);
  const variables: Variable[] = system.variables.map(({ name, kind, lower, upper }) => ({
    name,
    kind,
    lower: moved(lower),
    upper: moved(upper),
  }));
  for (const at of reachable(
    system.nodes,
    system.conditions.map(({ expression }) => expression),
  )) {
    const reach = BOUNDED.get(nodes[at].op);
    if (reach === undefined) continue;
    const [lower, upper] = [-reach, reach].map((end) => nodes.push({ op: "const", value: new Fraction(end) }) - 1);
    nodes[at] = { op: "var", index: variables.push({ name: "", kind: "real", lower, upper }) - 1 };
  }
  return { ...system, nodes, variables };
}

/** The polynomial conditions of a system, and its rational bounds on variables that lack the other bound. */
export function polynomialConditions(
  system: System,
): { polynomial: Polynomial<Fraction>; relation: Condition["relation"] }[] {
  const nodes = [...system.nodes];
  const bounds = system.variables.flatMap(({ lower, upper }, index) => {
    const right = lower ?? upper;
    if (right === undefined || (lower !== undefined && upper !== undefined) || !exactValue(nodes, right)) return [];
    return [
      conditionOf(nodes, {
        left: nodes.push({ op: "var", index }) - 1,
        relation: lower === undefined ? "<=" : ">=",
        right,
      }),
    ];
  });
  return [...bounds, ...system.conditions].flatMap(({ expression, relation }) => {
    const polynomial = expand(nodes, expression, system.variables.length, MAX_TERMS);
    return polynomial ? [{ polynomial, relation }] : [];
  });
}

/**
 * Bounded systems that have a point if `system` has one with some |x_i| > 2^(scale weights_i). Such a point is
 * x_i = u_i / s^weights_i with 0 < s < 2^-scale and the largest |u_i| equal to 1. Each polynomial condition is
 * multiplied by the power of s that clears its denominators, and the others are dropped. There is one system for
 * each face u_i = -1 and u_i = 1; s is the last variable.
 */
export function farSystems(original: System, scale: number, ownWeights: readonly number[]): System[] {
  const system = withBoundedParts(original);
  const weights = system.variables.map((_, i) => ownWeights[i] ?? 0);
  const graph = new Graph(system.nodes);
  const number = (n: bigint, d = 1n): Expr => graph.constant(new Fraction(n, d));
  const conditions = polynomialConditions(system).map(({ polynomial, relation }) => {
    const degree = polynomial.terms.reduce((most, term) => Math.max(most, weightOf(term, weights)), 0);
    const terms = polynomial.terms.map((term) => ({
      ...term,
      exponents: [...term.exponents, degree - weightOf(term, weights)],
    }));
    return { expression: polynomialExpression(graph, { variableCount: weights.length + 1, terms }), relation };
  });
  const between = (lower: Expr, upper: Expr): Variable => ({ name: "", kind: "real", lower, upper });
  const [minusOne, one] = [number(-1n), number(1n)];
  const cube = [
    ...system.variables.map((variable, i) => (weights[i] > 0 ? between(minusOne, one) : variable)),
    between(number(0n), number(1n, 1n << BigInt(scale))),
  ];
  return weights.flatMap((weight, i) =>
    (weight > 0 ? [minusOne, one] : []).map((face) => ({
      nodes: graph.nodes,
      variables: cube.with(i, between(face, face)),
      conditions,
    })),
  );
}

/**
 * Given that `point` is a point of `system`: whether so is `point + t direction` for every whole t >= 0, with an
 * objective that falls without bound.
 */
export function isEndlessRay(system: System, point: readonly Fraction[], direction: readonly Fraction[]): boolean {
  const leavesBounds = system.variables.some(({ kind, lower, upper }, i) => {
    const { s, n, d } = direction[i];
    return n !== 0n && ((s < 0n ? lower : upper) !== undefined || (kind === "integer" && d !== 1n));
  });
  if (leavesBounds || system.objective === undefined) return false;
  // Four new nodes for each variable come first, and every old node moves up by as many.
  const line = point.flatMap((value, i): Node[] => [
    { op: "const", value },
    { op: "const", value: direction[i] },
    { op: "var", index: 0 },
    { op: "mul", a: 4 * i + 1, b: 4 * i + 2 },
  ]);
  const shift = line.length;
  const nodes = [
    ...line,
    ...system.nodes.map(
      (node): Node =>
        node.op === "var"
          ? { op: "add", a: 4 * node.index, b: 4 * node.index + 3 }
          : mapOperands(node, (at) => at + shift),
    ),
  ];
  const growth = (at: Expr): Term<Fraction>[] | undefined =>
    expand(nodes, at + shift, 1, MAX_TERMS)?.terms.filter((term) => term.exponents[0] > 0);
  const falls = (terms: Term<Fraction>[] | undefined): boolean =>
    terms?.every((term) => term.coefficient.s < 0n) ?? false;
  const objective = growth(system.objective);
  return (
    !!objective?.length &&
    falls(objective) &&
    system.conditions.every(({ expression, relation }) =>
      relation === "=" ? growth(expression)?.length === 0 : falls(growth(expression)),
    )
  );
}
