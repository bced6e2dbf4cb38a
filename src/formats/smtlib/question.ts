// From the assertions that stand at a `check-sat` to a Problem.
import type Fraction from "fraction.js";
import type { Position } from "../../../backends/error.ts";
import type { Expr } from "../../model/expression.ts";
import type { FormulaNode } from "../../model/formula.ts";
import type { Problem } from "../../model/problem.ts";
import { Draft } from "../draft.ts";
import { conditionsOn, isPartial } from "./partial.ts";
import type { Scope } from "./scope.ts";
import { type Term, type TOTAL_FUNCTIONS, walk } from "./terms.ts";

export interface Question {
  readonly problem: Problem;
  /** The name in the problem of each term that is a variable there. */
  readonly names: ReadonlyMap<Term, string>;
}

class Translation {
  readonly draft: Draft;
  readonly formula: FormulaNode[] = [];
  readonly names = new Map<Term, string>();
  /** The node of each term: in the draft for a real one, and in the formula for a Boolean one. */
  private readonly nodes = new Map<Term, number>();
  private readonly applications = new Map<string, Term[]>();

  /** `required` grows by the conditions on each new variable. */
  constructor(
    private readonly scope: Scope,
    private readonly required: Term[],
    position: Position,
  ) {
    this.draft = new Draft(() => position);
  }

  nodeOf(root: Term): number {
    const { nodes } = this;
    walk(
      root,
      (term) => nodes.has(term),
      (term) => {
        const args = term.args.map((arg) => nodes.get(arg) as number);
        nodes.set(term, term.sort === "Real" ? this.real(term, args) : this.formula.push(this.boolean(term, args)) - 1);
      },
    );
    return nodes.get(root) as number;
  }

  private boolean(term: Term, args: number[]): FormulaNode {
    const { op, name = "" } = term;
    if (op === "<=") return { op: "atom", atom: { left: args[0], relation: op, right: args[1] } };
    if (op === "not" || op === "and" || op === "or") return { op, args };
    this.names.set(term, name);
    return { op: "boolean", name };
  }

  private real(term: Term, args: Expr[]): Expr {
    const { draft } = this;
    const { op } = term;
    if (op === "number") return draft.number(term.value as Fraction, 0);
    if (op === "constant") return this.variable(term, term.name as string);
    if (op === "pi") return draft.node({ op }, 0);
    if (op === "add" || op === "sub" || op === "mul") return args.reduce((a, b) => draft.node({ op, a, b }, 0));
    if (op === "pown") return draft.node({ op, a: args[0], n: Number(term.args[1].value?.n) }, 0);
    if (op !== "ite" && !isPartial(op)) {
      return draft.node({ op: op as "neg" | (typeof TOTAL_FUNCTIONS)[number], a: args[0] }, 0);
    }
    const earlier = this.applications.get(op) ?? [];
    for (const condition of conditionsOn(this.scope.terms, term, earlier)) this.required.push(condition);
    this.applications.set(op, earlier);
    // No name in a script can hold a bar.
    return this.variable(term, `${op}|${earlier.push(term)}`);
  }

  private variable(term: Term, name: string): Expr {
    this.names.set(term, name);
    return this.draft.declare({ name, kind: "real" }, 0);
  }
}

/** Whether the assertions of `scope` can hold together with `assumptions`. */
export function questionOf(scope: Scope, assumptions: readonly Term[], position: Position): Question {
  const required = [...scope.assertions, ...assumptions];
  const translation = new Translation(scope, required, position);
  for (const constant of scope.constants()) translation.nodeOf(constant);
  const args: number[] = [];
  for (const term of required) args.push(translation.nodeOf(term));
  const { draft, formula, names } = translation;
  formula.push({ op: "and", args });
  return { problem: draft.finish({ kind: "satisfy", formula }, position), names };
}
