import type Fraction from "fraction.js";
import { rational } from "../../backends/rational.ts";
import type { Expr } from "./expression.ts";
import { DECISION, type LinearShape } from "./linear.ts";
import type { Problem } from "./problem.ts";

/**
 * Coefficients by key. With n variables, the key of variable j is j, that of datum k times variable j is
 * (k + 1) n + j, and that of the constant is `CONSTANT`.
 */
export type Terms = Map<number, Fraction>;

export const CONSTANT = -1;

export function addTerm(terms: Terms, key: number, coefficient: Fraction): void {
  const before = terms.get(key);
  terms.set(key, before ? rational.add(before, coefficient) : coefficient);
}

const times = (a: Fraction, b: Fraction): Fraction => (a === rational.one ? b : rational.mul(a, b));

/** Returns the function that multiplies out `left - right` in a linear problem. Shared parts are expanded once. */
export function termsReader(
  problem: Problem,
  { uses, holds, values }: LinearShape,
): (left: Expr, right?: Expr) => Terms {
  const { nodes, variables } = problem;
  const expanded = new Map<Expr, Terms>();

  const expand = (left: Expr, right?: Expr): Terms => {
    const terms: Terms = new Map();
    const pending = [left];
    const weights = [rational.one];
    const visit = (operand: Expr, weight: Fraction): void => {
      pending.push(operand);
      weights.push(weight);
    };
    if (right !== undefined) visit(right, rational.neg(rational.one));
    for (let k = pending.pop(); k !== undefined; k = pending.pop()) {
      const weight = weights.pop() as Fraction;
      const node = nodes[k];
      const known = uses[k] > 1 || node.op === "mul" ? expanded.get(k) : undefined;
      if (holds[k] === 0) addTerm(terms, CONSTANT, times(weight, values[k]));
      else if (node.op === "var") addTerm(terms, node.index, weight);
      else if (known) for (const [key, coefficient] of known) addTerm(terms, key, times(weight, coefficient));
      else if (node.op === "add" || node.op === "sub") {
        visit(node.a, weight);
        visit(node.b, node.op === "add" ? weight : rational.neg(weight));
      } else if (node.op === "mul") {
        if (holds[node.a] === 0) visit(node.b, times(weight, values[node.a]));
        else visit(node.a, times(weight, values[node.b]));
      } else if (node.op === "div") visit(node.a, rational.div(weight, values[node.b]));
      else if (node.op === "neg") visit(node.a, rational.neg(weight));
      else if (node.op === "pown") visit(node.a, weight);
    }
    return terms;
  };

  const product = (data: Terms, decisions: Terms): Terms => {
    const terms: Terms = new Map();
    for (const [k, a] of data) {
      for (const [j, b] of decisions) {
        addTerm(terms, j === CONSTANT ? k : (k + 1) * variables.length + j, rational.mul(a, b));
      }
    }
    return terms;
  };

  for (let k = 0; k < nodes.length; k++) {
    const node = nodes[k];
    if (holds[k] === 0 || node.op === "var") continue;
    if (node.op === "mul" && holds[node.a] !== 0 && holds[node.b] !== 0) {
      const [data, decisions] = holds[node.a] === DECISION ? [node.b, node.a] : [node.a, node.b];
      expanded.set(k, product(expand(data), expand(decisions)));
    } else if (uses[k] > 1) expanded.set(k, expand(k));
  }
  return expand;
}
