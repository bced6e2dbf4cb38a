import Fraction from "fraction.js";
import { exactValue } from "./evaluate.ts";
import { type Expr, Graph, mapOperands, type Node, operands, reachable } from "./expression.ts";

/** Expressions in which variable `variableCount + k` stands for the value of `constants[k]`. */
export interface Lifted {
  readonly nodes: readonly Node[];
  readonly roots: readonly Expr[];
  readonly constants: readonly Expr[];
}

const isRingOperation = (node: Node): boolean =>
  node.op === "pown" ? node.n >= 0 : ["const", "var", "neg", "add", "sub", "mul"].includes(node.op);

/**
 * Turns the constants that keep `roots` from being polynomials with rational coefficients, such as `pi`, `sqrt(3)` or
 * the reciprocal of such a divisor, into further variables. They are numbered as they occur from left to right.
 */
export function liftConstants(nodes: readonly Node[], roots: readonly Expr[], variableCount: number): Lifted {
  const graph = new Graph();
  const forms = new Map<Expr, { plain: Expr; lifted: Expr; constant: boolean; rational: boolean }>();
  const formOf = (expr: Expr) => forms.get(expr) as NonNullable<ReturnType<typeof forms.get>>;
  // Until they are numbered, the new variables have the complement of their constant's node as an index.
  const standIn = (plain: Expr) => graph.variable(~plain);
  for (const expr of reachable(nodes, roots)) {
    const node = nodes[expr];
    const parts = operands(node).map(formOf);
    const constant = node.op !== "var" && node.op !== "symbol" && parts.every((part) => part.constant);
    const plain = graph.node(mapOperands(node, (a) => formOf(a).plain));
    let lifted = graph.node(mapOperands(node, (a) => formOf(a).lifted));
    let rational = constant && parts.every((part) => part.rational);
    if (node.op === "div" && parts[1].constant && !parts[1].rational) {
      const reciprocal = graph.div(graph.constant(new Fraction(1n, 1n)), parts[1].plain);
      lifted = graph.mul(parts[0].lifted, standIn(reciprocal));
    } else if (constant && !isRingOperation(node) && (rational || node.op !== "div")) {
      const value = rational ? exactValue(graph.nodes, lifted) : undefined;
      rational = value !== undefined;
      lifted = value ? graph.constant(value) : standIn(plain);
    }
    forms.set(expr, { plain, lifted, constant, rational });
  }
  const liftedRoots = roots.map((root) => formOf(root).lifted);
  const constants: Expr[] = [];
  for (const expr of reachable(graph.nodes, liftedRoots)) {
    const node = graph.nodes[expr];
    if (node.op !== "var" || node.index >= 0) continue;
    graph.nodes[expr] = { op: "var", index: variableCount + constants.length };
    constants.push(~node.index);
  }
  return { nodes: graph.nodes, roots: liftedRoots, constants };
}

/** Whether a lifted expression is written as a polynomial, whatever its size. */
export function hasPolynomialShape(nodes: readonly Node[], root: Expr): boolean {
  return reachable(nodes, [root]).every((expr) => {
    const node = nodes[expr];
    return node.op === "div" ? (exactValue(nodes, node.b)?.n ?? 0n) !== 0n : isRingOperation(node);
  });
}
