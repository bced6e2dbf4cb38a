// Where to expand the functions of a system in Taylor polynomials.
import type Fraction from "fraction.js";
import { float } from "../../backends/float.ts";
import { rational } from "../../backends/rational.ts";
import { type Expansion, SMOOTH } from "../check/region/atoms.ts";
import type { Poly } from "../check/region/ring.ts";
import { evaluate, exactValue } from "../model/evaluate.ts";
import { type Expr, Graph, mapOperands, operands, reachable } from "../model/expression.ts";
import { constantPolynomial, expand } from "../model/polynomial.ts";
import type { System } from "../model/system.ts";
import { polynomialText } from "./goal.ts";
import { simplestNear } from "./numbers.ts";
import { coordinatesOf, type Zero } from "./points.ts";

const MAX_CENTRE_TERMS = 16;
const MAX_COMMON_CENTRES = 4;
const MAX_DENOMINATOR = 20n;

export type Expansions = Map<number, Expansion>;

export function expansionsText(expansions: Expansions): string {
  const line = ([position, { inverse, order, centre }]: [number, Expansion]): string =>
    `${inverse ? "inverse" : "taylor"} ${position} ${order}${polynomialText(centre)}\n`;
  return [...expansions].map(line).join("");
}

/** The smooth functions that vary, with their positions in the conditions. */
export function smoothParts(system: System) {
  const { nodes } = system;
  const varies = new Set<Expr>();
  const roots = system.conditions.map(({ expression }) => expression);
  return reachable(nodes, roots).flatMap((at, position) => {
    const node = nodes[at];
    if (node.op === "var" || operands(node).some((operand) => varies.has(operand))) varies.add(at);
    if (!SMOOTH.includes(node.op) || !varies.has(at)) return [];
    const argument = node.op === "pow" && exactValue(nodes, node.a) ? node.b : operands(node)[0];
    const isRoot = node.op === "sqrt" || node.op === "cbrt" || (node.op === "pow" && !!exactValue(nodes, node.b));
    return { position, at, op: node.op, argument, isRoot };
  });
}

/** An argument as a polynomial in the variables and pi; at `zero`, if that is given, and so in pi alone. */
function centreOf(system: System, argument: Expr, zero?: Zero): Poly | undefined {
  const graph = new Graph();
  const pi = graph.variable(system.variables.length);
  const copies = new Map<Expr, Expr>();
  for (const at of reachable(system.nodes, [argument])) {
    const node = mapOperands(system.nodes[at], (operand) => copies.get(operand) as Expr);
    if (node.op === "var" && zero) {
      copies.set(
        at,
        graph.add(graph.constant(zero.point[node.index]), graph.mul(graph.constant(zero.angles[node.index]), pi)),
      );
    } else copies.set(at, node.op === "pi" ? pi : graph.node(node));
  }
  return expand(graph.nodes, copies.get(argument) as Expr, system.variables.length + 1, MAX_CENTRE_TERMS);
}

/** Each function about the value of its argument at `zero`. Roots are expanded only `withRoots`, and never about 0. */
export function expansionsAt(system: System, zero: Zero, order: number, withRoots: boolean): Expansions {
  const expansions: Expansions = new Map();
  const coordinates = coordinatesOf(zero);
  for (const { position, argument, isRoot } of order > 0 ? smoothParts(system) : []) {
    const [near] = evaluate(float, system.nodes, [argument], coordinates);
    if (!(Math.abs(near) < 1e100) || (isRoot && (!withRoots || Math.abs(near) < 1e-14))) continue;
    const rounded = constantCentre(system, simplestNear(near, 1e-13 * (1 + Math.abs(near))));
    expansions.set(position, { order, centre: centreOf(system, argument, zero) ?? rounded });
  }
  return expansions;
}

const constantCentre = ({ variables }: System, value: Fraction): Poly =>
  constantPolynomial(rational, variables.length + 1, value);

/** Each function about its usual centre: 1 for a logarithm, and else 0. */
export function usualExpansions(system: System, order: number): Expansions {
  const centre = (op: string): Poly => constantCentre(system, op === "log" ? rational.one : rational.zero);
  const parts = smoothParts(system).filter(({ isRoot }) => !isRoot);
  return new Map(parts.map(({ position, op }) => [position, { order, centre: centre(op) }]));
}

/**
 * For an irrational zero beside `near`: each function whose argument seems to be rational there, about that number;
 * or the inverse of an exponential or logarithm whose value does.
 */
export function expansionsNear(system: System, near: readonly number[], order: number): Expansions {
  const expansions: Expansions = new Map();
  for (const { position, at, op, argument, isRoot } of smoothParts(system)) {
    const [inner, outer] = evaluate(float, system.nodes, [argument, at], near).map((x) => {
      const guess = Math.abs(x) < 1e6 ? simplestNear(x, 1e-4) : undefined;
      return guess && guess.d <= MAX_DENOMINATOR ? constantCentre(system, guess) : undefined;
    });
    if (inner && !isRoot) expansions.set(position, { order, centre: inner });
    else if (outer && (op === "exp" || op === "log")) expansions.set(position, { inverse: true, order, centre: outer });
  }
  return expansions;
}

/** For claims such as Jensen's, where arguments meet along a whole set: every function about one of the arguments. */
export function commonExpansions(system: System, order: number): Expansions[] {
  const parts = smoothParts(system).filter(({ isRoot }) => !isRoot);
  const centres = parts.map(({ argument }) => centreOf(system, argument));
  const widest = centres.filter((centre) => centre !== undefined).sort((a, b) => b.terms.length - a.terms.length);
  const about = (centre: Poly) =>
    parts.filter((_, k) => centres[k] !== centre).map(({ position }) => [position, { order, centre }] as const);
  return parts.length < 2 ? [] : widest.slice(0, MAX_COMMON_CENTRES).map((centre) => new Map(about(centre)));
}
