import { SureboundError } from "../../backends/error.ts";
import type { Comparison, Problem } from "./problem.ts";

export type FormulaNode =
  /** `left <= right`, of expressions that are defined everywhere. Its negation is therefore `left > right`. */
  | { readonly op: "atom"; readonly atom: Comparison }
  | { readonly op: "boolean"; readonly name: string }
  /** With no operands, `and` is true and `or` is false. */
  | { readonly op: "not" | "and" | "or"; readonly args: readonly number[] };

/** Boolean structure over comparisons. Operands come before their node, and the last node is the root. */
export type Formula = readonly FormulaNode[];

/** 2k says that node k of a formula is true, and 2k + 1 that it is false. */
export type Literal = number;

/** A literal as a certificate writes it: nodes count from 1, and a minus negates. */
export const literalText = (literal: Literal): string => `${literal & 1 ? "-" : ""}${(literal >> 1) + 1}`;

const TOTAL = /^(const|pi|var|neg|add|sub|mul|exp|sin|cos|atan|sinh|cosh|tanh)$/;

/** The formula of a problem. Every method here rests on the shape that this demands, which the reader gives. */
export function formulaOf({ goal, nodes, variables, constraints }: Problem): Formula {
  if (goal.kind !== "satisfy") throw new SureboundError("goal", "the problem is not a formula");
  const wellFormed = (node: FormulaNode, k: number): boolean => {
    if (node.op === "atom") return node.atom.relation === "<=";
    if (node.op === "boolean") return true;
    return node.args.every((arg) => arg >= 0 && arg < k) && (node.op !== "not" || node.args.length === 1);
  };
  const names = goal.formula.flatMap((node) => (node.op === "boolean" ? node.name : []));
  if (
    goal.formula.length > 0 &&
    goal.formula.every(wellFormed) &&
    new Set(names).size === names.length &&
    constraints.length === 0 &&
    variables.every(({ kind, lower, upper }) => kind === "real" && lower === undefined && upper === undefined) &&
    nodes.every((node) => (node.op === "pown" ? node.n > 0 : TOTAL.test(node.op)))
  ) {
    return goal.formula;
  }
  throw new SureboundError("unsupported", "a formula must be as parse gives it from an SMT-LIB script");
}

/** For each node, the literal that says it is true. That of a `not` is its operand's, negated. */
export function literalsOf(formula: Formula): Literal[] {
  const literals: Literal[] = [];
  for (const [k, node] of formula.entries()) literals.push(node.op === "not" ? literals[node.args[0]] ^ 1 : 2 * k);
  return literals;
}

/** Tseitin's clauses: they hold exactly when each node has the value of its operation, and the root is true. */
export function clausesOf(formula: Formula): Literal[][] {
  const literals = literalsOf(formula);
  const clauses: Literal[][] = [];
  for (const [k, node] of formula.entries()) {
    if (node.op !== "and" && node.op !== "or") continue;
    // An `or` is false exactly when all its operands are.
    const flip = node.op === "or" ? 1 : 0;
    const whole = 2 * k + flip;
    const parts = [...new Set(node.args.map((arg) => literals[arg] ^ flip))];
    for (const part of parts) clauses.push([whole ^ 1, part]);
    clauses.push([whole, ...parts.map((part) => part ^ 1)]);
  }
  clauses.push([literals[formula.length - 1]]);
  return clauses;
}
