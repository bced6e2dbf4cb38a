// From literals that are to hold together to a system, for the search and the checker alike.
import { rational } from "../../backends/rational.ts";
import { type Expr, Graph, mapOperands, reachable } from "./expression.ts";
import { type Literal, literalText } from "./formula.ts";
import { type Atoms, areOpposite, gatesUnder, type LinearForm, linearForm } from "./formula-atoms.ts";
import { Gates } from "./gates.ts";
import type { Variable } from "./problem.ts";
import type { Condition, System } from "./system.ts";

/** Two true atoms that make an equation, which is solved for `variable`. */
export interface Definition {
  readonly variable: number;
  readonly sides: readonly [Literal, Literal];
}

/** A conjunction of literals of atoms: the sides of its definitions, and the others. */
export interface Case {
  readonly definitions: readonly Definition[];
  readonly literals: readonly Literal[];
}

/** `system` has a point exactly when the case can hold, and at each such point `values` make it hold. */
export interface CaseSystem {
  readonly system: System;
  /** By the problem's variable, for all that the case is written with: an expression in the system's variables. */
  readonly values: ReadonlyMap<number, Expr>;
}

interface Inequality extends Condition {
  readonly form: LinearForm;
}

export const allLiterals = ({ definitions, literals }: Case): Literal[] => [
  ...definitions.flatMap(({ sides }) => sides),
  ...literals,
];

export function caseText({ definitions, literals }: Case): string {
  const lines = definitions.map(({ variable, sides }) => ["define", variable, ...sides.map(literalText)].join(" "));
  return `${[...lines, ["given", ...literals.map(literalText)].join(" ")].join("\n")}\n`;
}

/** The differences of `literals`, copied into `graph` with `values` for their variables. */
function substituted(atoms: Atoms, literals: readonly Literal[], graph: Graph, values: Map<number, Expr>): Expr[] {
  const roots = literals.map((literal) => atoms.difference(literal));
  const copies = new Map<Expr, Expr>();
  const copy = (at: Expr): Expr => copies.get(at) as Expr;
  for (const at of reachable(atoms.nodes, roots)) {
    const node = atoms.nodes[at];
    copies.set(at, node.op === "var" ? (values.get(node.index) as Expr) : graph.node(mapOperands(node, copy)));
  }
  return roots.map(copy);
}

/** Adds the value of a defined variable, and says whether the definition is one. */
function define(atoms: Atoms, { variable, sides }: Definition, graph: Graph, values: Map<number, Expr>): boolean {
  const [side, other] = sides;
  const slope = atoms.slope(side, variable);
  if (!slope || (side | other) & 1 || !areOpposite(atoms.form(side), atoms.form(other))) return false;
  if (values.has(variable) || atoms.variables(side).some((v) => v !== variable && !values.has(v))) return false;
  // The equation is slope * variable + rest = 0, and rest is its left side where the variable is 0.
  const [rest] = substituted(atoms, [side], graph, values.set(variable, graph.constant(rational.zero)));
  values.set(variable, graph.mul(graph.constant(rational.div(rational.neg(rational.one), slope)), rest));
  return true;
}

/** The tightest bound on one side of each variable. `side` is 1 for upper bounds. */
function tightest(bounds: readonly Inequality[], side: bigint): Map<number, Inequality> {
  const best = new Map<number, Inequality>();
  for (const bound of bounds) {
    const { terms, scale, level } = bound.form;
    if (scale.s !== side) continue;
    const known = best.get(terms[0].gate);
    const order = known ? Number(side) * level.compare(known.form.level) : -1;
    if (order < 0 || (order === 0 && bound.relation === "<")) best.set(terms[0].gate, bound);
  }
  return best;
}

/** The same conditions with each pair of opposite closed ones as an equation. Equations come first. */
function withEquations(inequalities: readonly Inequality[]): Condition[] {
  const closed = new Map<string, Inequality>();
  const equations = new Set<Inequality>();
  const absorbed = new Set<Inequality>();
  for (const inequality of inequalities) {
    if (inequality.relation === "<") continue;
    const { key, level } = inequality.form;
    const line = `${key} ${level.s * level.n}/${level.d}`;
    const first = closed.get(line);
    if (!first) closed.set(line, inequality);
    else absorbed.add(inequality);
    if (first && areOpposite(first.form, inequality.form)) equations.add(first);
  }
  const rest = inequalities.filter((inequality) => !equations.has(inequality) && !absorbed.has(inequality));
  return [
    ...[...equations].map(({ expression }): Condition => ({ expression, relation: "=" })),
    ...rest.map(({ expression, relation }) => ({ expression, relation })),
  ];
}

function isTrivial({ form: { terms, level }, relation }: Inequality): boolean {
  // Without terms the scale is 1, and the expression is -level.
  return terms.length === 0 && (level.n === 0n ? relation === "<=" : level.s > 0n);
}

/** The system of a case. Undefined if one of its definitions does not define its variable from earlier ones. */
export function systemOfCase(atoms: Atoms, given: Case): CaseSystem | undefined {
  const defined = new Set(given.definitions.map(({ variable }) => variable));
  const mentioned = new Set(allLiterals(given).flatMap((literal) => atoms.variables(literal)));
  const free = [...mentioned].filter((v) => !defined.has(v)).sort((a, b) => a - b);
  const graph = new Graph();
  const values = new Map(free.map((v, i) => [v, graph.variable(i)]));
  if (!given.definitions.every((definition) => define(atoms, definition, graph, values))) return undefined;

  const expressions = substituted(atoms, given.literals, graph, values).map((difference, j) =>
    given.literals[j] & 1 ? graph.call("neg", difference) : difference,
  );
  const gates = new Gates(free.length);
  const inequalities = gates
    .lower(graph.nodes, expressions)
    .map((root, j): Inequality => {
      const relation = given.literals[j] & 1 ? "<" : "<=";
      return { expression: expressions[j], relation, form: linearForm(gates, root) };
    })
    .filter((inequality) => !isTrivial(inequality));

  const isBound = ({ form: { terms } }: Inequality): boolean => terms.length === 1 && terms[0].gate < free.length;
  const [lower, upper] = [-1n, 1n].map((side) => tightest(inequalities.filter(isBound), side));
  const strict = [...lower.values(), ...upper.values()].filter(({ relation }) => relation === "<");
  const used = gatesUnder(
    gates,
    inequalities.flatMap(({ form }) => form.terms),
  );
  const variables = free.map((v, i): Variable => {
    // A variable that no inequality depends on may as well be 0.
    const ends = [lower, upper].map((side) => (used.has(i) ? side.get(i)?.form.level : rational.zero));
    const [from, to] = ends.map((end) => end && graph.constant(end));
    return { name: atoms.problem.variables[v].name, kind: "real", lower: from, upper: to };
  });
  const conditions = withEquations([...strict, ...inequalities.filter((inequality) => !isBound(inequality))]);
  return { system: { nodes: graph.nodes, variables, conditions }, values };
}
