// The atoms of a formula as linear forms, in which every nonlinear term counts as one more unknown.
import type Fraction from "fraction.js";
import { rational } from "../../backends/rational.ts";
import { type Expr, type Node, reachable } from "./expression.ts";
import { type Formula, formulaOf, type Literal } from "./formula.ts";
import { Gates, inputs, type Summand } from "./gates.ts";
import type { Problem } from "./problem.ts";

/**
 * An expression as `scale * (sum - level)`, where `sum` adds up `terms`. No gate of a term is a sum, and the first
 * factor is 1. Two forms have the same `key` exactly when they have the same terms.
 */
export interface LinearForm {
  readonly terms: readonly Summand[];
  readonly key: string;
  readonly scale: Fraction;
  readonly level: Fraction;
}

export function linearForm(gates: Gates, root: number): LinearForm {
  const met = new Set([root]);
  for (const at of met) {
    const gate = gates.list[at];
    if (gate.op === "sum") for (const term of gate.terms) met.add(term.gate);
  }
  // From the root down, each sum hands its weight on to its terms.
  const weights = new Map([[root, rational.one]]);
  const found: Summand[] = [];
  let constant = rational.zero;
  for (const at of [...met].sort((a, b) => b - a)) {
    const gate = gates.list[at];
    const weight = weights.get(at);
    if (!weight?.n) continue;
    if (gate.op !== "sum") {
      found.push({ gate: at, factor: weight });
      continue;
    }
    constant = rational.add(constant, rational.mul(weight, gate.constant));
    for (const { gate: part, factor } of gate.terms) {
      weights.set(part, rational.add(weights.get(part) ?? rational.zero, rational.mul(weight, factor)));
    }
  }
  const scale = found.at(-1)?.factor ?? rational.one;
  const terms = found.reverse().map(({ gate, factor }) => ({ gate, factor: rational.div(factor, scale) }));
  const key = terms.map(({ gate, factor: { s, n, d } }) => `${gate} ${(s * n).toString(16)}/${d.toString(16)}`).join();
  return { terms, key, scale, level: rational.div(rational.neg(constant), scale) };
}

/** The gates that `terms` depend on, their own included. Those below the number of variables are the variables. */
export function gatesUnder(gates: Gates, terms: readonly Summand[]): Set<number> {
  const met = new Set(terms.map(({ gate }) => gate));
  for (const at of met) for (const input of inputs(gates.list[at])) met.add(input);
  return met;
}

/** Whether one form is a negative multiple of the other, so that both are at most 0 only where they are 0. */
export function areOpposite(a: LinearForm, b: LinearForm): boolean {
  return a.key === b.key && a.scale.s !== b.scale.s && rational.certainlyEqual(a.level, b.level);
}

/** Each method takes a literal of an atom, and speaks of the atom's left side minus its right side. */
export class Atoms {
  readonly formula: Formula;
  readonly nodes: Node[];
  readonly gates: Gates;
  /** The literal of each atom that says it is true. */
  readonly all: Literal[] = [];
  private readonly differences: Expr[] = [];
  private readonly roots: number[] = [];
  private readonly forms: LinearForm[] = [];
  private readonly mentioned: number[][] = [];

  constructor(readonly problem: Problem) {
    this.formula = formulaOf(problem);
    this.nodes = [...problem.nodes];
    for (const [k, node] of this.formula.entries()) {
      if (node.op !== "atom") continue;
      this.all.push(2 * k);
      this.differences[k] = this.nodes.push({ op: "sub", a: node.atom.left, b: node.atom.right }) - 1;
    }
    this.gates = new Gates(problem.variables.length);
    const differences = this.all.map((literal) => this.difference(literal));
    for (const [j, root] of this.gates.lower(this.nodes, differences).entries()) this.roots[this.all[j] >> 1] = root;
  }

  has(literal: Literal): boolean {
    return this.formula[literal >> 1].op === "atom";
  }

  difference(literal: Literal): Expr {
    return this.differences[literal >> 1];
  }

  form(literal: Literal): LinearForm {
    this.forms[literal >> 1] ??= linearForm(this.gates, this.roots[literal >> 1]);
    return this.forms[literal >> 1];
  }

  /** The variables that it is written with. */
  variables(literal: Literal): readonly number[] {
    this.mentioned[literal >> 1] ??= reachable(this.nodes, [this.difference(literal)]).flatMap((at) => {
      const node = this.nodes[at];
      return node.op === "var" ? node.index : [];
    });
    return this.mentioned[literal >> 1];
  }

  /** Its derivative by `variable`, if its form shows that to be a rational other than 0. */
  slope(literal: Literal, variable: number): Fraction | undefined {
    const { terms, scale } = this.form(literal);
    const own = terms.find(({ gate }) => gate === variable);
    const others = terms.filter((term) => term !== own);
    return own && !gatesUnder(this.gates, others).has(variable) ? rational.mul(scale, own.factor) : undefined;
  }
}
