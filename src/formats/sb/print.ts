import { SureboundError } from "../../../backends/error.ts";
import { type Expr, operands } from "../../model/expression.ts";
import type { Comparison, Constraint, Goal, Problem, Stability, Variable } from "../../model/problem.ts";
import { mapGoal, tidy } from "../tidy.ts";
import { ExpressionPrinter } from "./print-expression.ts";
import { spellName, Vocabulary } from "./spelling.ts";

/**
 * A problem as `.sb` text, with every number exact. Parsing the text gives the same problem again. One from a linear
 * format comes back as it would be typed: -2 as a minus and a literal, and a row with two sides as `a <= e <= b`.
 */
export function print(given: Problem): string {
  const problem = tidy({ ...given, constraints: given.constraints.map(asChainLink) });
  const { variables, unknowns = [], odes = [] } = problem;
  const vocabulary = new Vocabulary([...variables, ...unknowns].map(({ name }) => name));
  const printer = new ExpressionPrinter(problem, vocabulary, countUses(problem));
  const heads = unknowns.map(
    ({ name, variables }) => `${spellName(name)}(${variables.map((k) => printer.variable(k)).join(", ")})`,
  );
  const guessLine = (head: string, guess?: Expr): string[] =>
    guess === undefined ? [] : [`guess ${head} = ${printer.text(guess)}`];
  const constraints = constraintLines(printer, problem.constraints);
  return [
    ...printer.constants,
    ...variables.map((variable) => declaration(printer, vocabulary, variable)),
    ...heads.map((head) => `unknown ${head}`),
    ...printer.abbreviations,
    ...odes.map(({ variable, rate }) => `ode ${printer.variable(variable)}' = ${printer.text(rate)}`),
    ...variables.flatMap(({ name, guess }) => guessLine(spellName(name), guess)),
    ...unknowns.flatMap(({ guess }, k) => guessLine(heads[k], guess)),
    goalLine(printer, vocabulary, problem.goal),
    ...(constraints.length > 0 ? ["subject to", ...constraints] : []),
    "",
  ].join("\n");
}

/** The linear formats give a row with two sides as `e >= a` and `e <= b`. Turning the first round makes a chain. */
function asChainLink(first: Constraint, k: number, all: readonly Constraint[]): Constraint {
  const next = all.at(k + 1);
  const ranged =
    next?.name === first.name && next.left === first.left && first.relation === ">=" && next.relation === "<=";
  return ranged ? { ...first, left: first.right, relation: "<=", right: first.left } : first;
}

/** Whether `next` is the second link of the chain that `first` starts. */
function continues(first: Constraint | undefined, next: Constraint | undefined): boolean {
  if (first === undefined || next === undefined || first.name !== next.name || first.right !== next.left) return false;
  return first.relation !== "=" && first.relation[0] === next.relation[0];
}

function countUses({ nodes, variables, goal, constraints, unknowns = [], odes = [] }: Problem): Uint32Array {
  const uses = new Uint32Array(nodes.length);
  const use = (...exprs: readonly (Expr | undefined)[]): void => {
    for (const expr of exprs) if (expr !== undefined) uses[expr]++;
  };
  for (const node of nodes) for (const operand of operands(node)) uses[operand]++;
  for (const { lower, upper, guess } of variables) use(lower, upper, guess);
  for (const { guess } of unknowns) use(guess);
  for (const { rate } of odes) use(rate);
  constraints.forEach((constraint, k) => {
    use(constraint.right);
    if (!continues(constraints[k - 1], constraint)) use(constraint.left, constraint.at?.value);
  });
  mapGoal(
    goal,
    (expr) => uses[expr]++,
    (symbol) => symbol,
  );
  return uses;
}

function declaration(
  printer: ExpressionPrinter,
  vocabulary: Vocabulary,
  { name, kind, lower, upper }: Variable,
): string {
  const end = (expr: Expr | undefined, sign: string): string =>
    expr === undefined ? sign + vocabulary.builtIn("inf") : printer.text(expr);
  const interval = (): string => `[${end(lower, "-")}, ${end(upper, "")}]`;
  if (kind === "data") return `const ${spellName(name)} = ${interval()}`;
  const free = lower === undefined && upper === undefined;
  return `${kind === "integer" ? "int" : "var"} ${spellName(name)}${free ? "" : ` in ${interval()}`}`;
}

function comparison(printer: ExpressionPrinter, { left, relation, right }: Comparison): string {
  return `${printer.text(left)} ${relation} ${printer.text(right)}`;
}

function goalLine(printer: ExpressionPrinter, vocabulary: Vocabulary, goal: Goal): string {
  switch (goal.kind) {
    case "solve":
      return "solve";
    case "prove":
      return `prove ${comparison(printer, goal.claim)}`;
    case "stable":
    case "margin":
      return `${goal.kind === "stable" ? "prove" : "margin"} ${vocabulary.builtIn(goal.property.kind)}${propertyArguments(printer, goal.property)}`;
    case "lyapunov":
      return `prove ${vocabulary.builtIn("lyapunov")}(${printer.text(goal.candidate)})`;
    case "find_lyapunov":
      return `find lyapunov(${goal.degree})`;
    case "satisfy":
      throw new SureboundError(
        "unsupported",
        "the .sb language has no Boolean formulas, so this problem has no text in it",
      );
    default:
      return `${goal.kind} ${printer.text(goal.objective)}`;
  }
}

function propertyArguments(printer: ExpressionPrinter, property: Stability): string {
  if ("polynomial" in property) return `(${printer.text(property.polynomial)}, ${printer.symbol(property.symbol)})`;
  const rows = property.matrix?.map((row) => `[${row.map((entry) => printer.text(entry)).join(", ")}]`);
  return rows === undefined ? "" : `([${rows.join(", ")}])`;
}

function constraintLines(printer: ExpressionPrinter, constraints: readonly Constraint[]): string[] {
  const lines: string[] = [];
  const names = new Set<string>();
  for (let k = 0; k < constraints.length; k++) {
    const [first, next] = [constraints[k], constraints[k + 1]];
    let text = comparison(printer, first);
    if (continues(first, next)) {
      text += ` ${next.relation} ${printer.text(next.right)}`;
      k++;
    }
    if (first.at) text += ` at ${printer.variable(first.at.variable)} = ${printer.text(first.at.value)}`;
    let { name } = first;
    if (names.has(name) || name === "") name += `#${lines.length + 1}`;
    names.add(name);
    lines.push(name === `c${lines.length + 1}` ? `  ${text}` : `  ${spellName(name)}: ${text}`);
  }
  return lines;
}
