import { SureboundError } from "../../backends/error.ts";
import { toFraction } from "../../backends/literal.ts";
import { exactValue } from "../../src/model/evaluate.ts";
import { operands } from "../../src/model/expression.ts";

/** An expression in prefix form, which shows its shape without the help of the printer. */
export function shape(problem, expr) {
  const node = problem.nodes[expr];
  if (node.op === "const") return node.value.toFraction();
  if (node.op === "var") return problem.variables[node.index].name;
  if (node.op === "symbol") return `$${node.id}`;
  const parts = operands(node).map((operand) => shape(problem, operand));
  const head = node.op === "apply" ? `${problem.unknowns[node.unknown].name}[${node.orders}]` : node.op;
  return parts.length === 0 ? head : `(${[head, ...parts, ...("n" in node ? [node.n] : [])].join(" ")})`;
}

/** The constraints, one string each. */
export function rows(problem) {
  return problem.constraints.map(
    (c) => `${c.name}: ${shape(problem, c.left)} ${c.relation} ${shape(problem, c.right)}`,
  );
}

/** The variables, one string each. */
export function domains(problem) {
  const end = (expr, infinite) => (expr === undefined ? infinite : shape(problem, expr));
  return problem.variables.map((v) => `${v.kind} ${v.name} ${end(v.lower, "-inf")} ${end(v.upper, "inf")}`);
}

export function valueAt(problem, expr, ...point) {
  return exactValue(problem.nodes, expr, point.map(toFraction))?.toFraction();
}

/** A problem as text that is equal just when two problems are, but for where things stand in their files. */
export function content(problem) {
  return JSON.stringify(problem, (key, value) => {
    if (key === "position") return undefined;
    if (typeof value === "bigint") return value.toString(16);
    return value?.constructor === Object
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  });
}

/** The error that `work` throws, as `code line:column message`. */
export function refusal(work) {
  try {
    work();
  } catch (error) {
    if (!(error instanceof SureboundError)) throw error;
    return `${error.code} ${error.line ?? "-"}:${error.column ?? "-"} ${error.message}`;
  }
  return "accepted";
}

/** What a problem says, with each minus and quotient of literals made one literal, and each `>=` turned round. */
export function withFoldedConstants(problem) {
  const nodes = [];
  for (const node of problem.nodes) {
    const [a, b] = operands(node).map((operand) => nodes[operand].value);
    const value = node.op === "neg" ? a?.neg() : node.op === "div" && b?.n ? a?.div(b) : undefined;
    nodes.push(value ? { op: "const", value } : node);
  }
  const folded = { ...problem, nodes };
  const sides = ({ name, left, relation, right }) =>
    relation === ">=" ? { name, left: right, relation: "<=", right: left } : { name, left, relation, right };
  folded.constraints = problem.constraints.map(sides);
  return [problem.goal.kind, shape(folded, problem.goal.objective), domains(folded), rows(folded)];
}
