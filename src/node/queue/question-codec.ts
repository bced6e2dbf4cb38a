// A question as JSON: the operations that it uses, and no name from the user's text.
import Fraction from "fraction.js";
import { type Expr, FUNCTIONS, mapOperands, type Node, reachable } from "../../model/expression.ts";
import { LIMITS } from "../../model/limits.ts";
import { rationalNumeral } from "../../model/numerals.ts";
import type { Variable } from "../../model/problem.ts";
import type { Question } from "../../model/questions.ts";
import type { Condition } from "../../model/system.ts";
import { expect, flag, list, oneOf, record, text, whole } from "./fields.ts";

const UNARY = ["neg", ...FUNCTIONS] as const;
const BINARY = ["add", "sub", "mul", "div", "pow", "min", "max"] as const;
/** A question has a few more nodes than its problem has operations: the constants, and one for each condition. */
const MAX_NODES = 4 * LIMITS.operations;
const MAX_CONSTANT_CHARACTERS = 10 * LIMITS.digits;

export function encodeQuestion({ system, inclusive }: Question): object {
  const { nodes, variables, conditions, objective } = system;
  const roots = [objective, ...conditions.map((c) => c.expression), ...variables.flatMap((v) => [v.lower, v.upper])];
  const used = reachable(
    nodes,
    roots.filter((root) => root !== undefined),
  ).sort((a, b) => a - b);
  const places = new Map<Expr | undefined, Expr>(used.map((at, place) => [at, place]));
  const encodeNode = (node: Node): object =>
    node.op === "const"
      ? { op: "const", value: rationalNumeral(node.value) }
      : mapOperands(node, (operand) => places.get(operand) as Expr);
  return {
    nodes: used.map((at) => encodeNode(nodes[at])),
    variables: variables.map(({ kind, lower, upper }) => ({
      kind,
      lower: places.get(lower),
      upper: places.get(upper),
    })),
    conditions: conditions.map(({ expression, relation }) => ({ expression: places.get(expression), relation })),
    objective: places.get(objective),
    inclusive,
  };
}

function decodeConstant(value: unknown): Fraction {
  const parts = /^(-?\d+)(?:\/([1-9]\d*))?$/.exec(text(value, "a constant", MAX_CONSTANT_CHARACTERS));
  expect(parts, "a constant", "a fraction");
  return new Fraction(BigInt(parts[1]), BigInt(parts[2] ?? 1));
}

/** Operands come before their node, so there is no cycle. */
function decodeNode(value: unknown, place: number, size: number): Node {
  const { op, ...fields } = record(value, "a node");
  const operand = (field: "a" | "b"): Expr => whole(fields[field], "an operand", 0, place - 1);
  if (op === "pi") return { op };
  if (op === "const") return { op, value: decodeConstant(fields.value) };
  if (op === "var") return { op, index: whole(fields.index, "a variable's index", 0, size - 1) };
  if (op === "pown") return { op, a: operand("a"), n: whole(fields.n, "an exponent", -LIMITS.power, LIMITS.power) };
  if (fields.b === undefined) return { op: oneOf(op, "an operation", UNARY), a: operand("a") };
  return { op: oneOf(op, "an operation", BINARY), a: operand("a"), b: operand("b") };
}

export function decodeQuestion(value: unknown): Question {
  const fields = record(value, "the question");
  const declared = list(fields.variables, "the list of variables", LIMITS.variables);
  const nodes = list(fields.nodes, "the list of nodes", MAX_NODES).map((node, place) =>
    decodeNode(node, place, declared.length),
  );
  const root = (at: unknown): Expr => whole(at, "an expression", 0, nodes.length - 1);
  const optional = (at: unknown): Expr | undefined => (at === undefined ? at : root(at));
  const variables = declared.map((variable, i): Variable => {
    const { kind, lower, upper } = record(variable, "a variable");
    return {
      name: `x${i}`,
      kind: oneOf(kind, "a variable's kind", ["real", "integer", "data"]),
      lower: optional(lower),
      upper: optional(upper),
    };
  });
  const conditions = list(fields.conditions, "the list of conditions", 4 * LIMITS.constraints).map(
    (condition): Condition => {
      const { expression, relation } = record(condition, "a condition");
      return { expression: root(expression), relation: oneOf(relation, "a relation", ["<", "<=", "="]) };
    },
  );
  return {
    system: { nodes, variables, conditions, objective: optional(fields.objective) },
    inclusive: flag(fields.inclusive, "inclusive"),
  };
}
