import { type Expr, mapOperands, nodeKey, reachable } from "./expression.ts";
import type { Comparison, Goal, Problem } from "./problem.ts";
import type { Proof } from "./work.ts";

export const CERTIFICATE_VERSION = 1;

/** Words of a description; a number is an expression. */
type Words = (string | Expr | undefined)[];

const comparisonWords = ({ left, relation, right }: Comparison): Words => [left, relation, right];

function goalWords(goal: Goal): Words {
  switch (goal.kind) {
    case "minimize":
    case "maximize":
    case "range":
      return [goal.objective];
    case "prove":
      return comparisonWords(goal.claim);
    case "solve":
      return [];
    case "stable":
    case "margin":
      return [
        goal.property.kind,
        ...("polynomial" in goal.property ? [goal.property.polynomial] : (goal.property.matrix ?? []).flat()),
      ];
    case "lyapunov":
      return [goal.candidate];
    case "find_lyapunov":
      return [`${goal.degree}`];
    case "satisfy":
      return goal.formula.flatMap((node) => [
        node.op,
        ...(node.op === "atom" ? comparisonWords(node.atom) : "args" in node ? [`${node.args}`] : []),
      ]);
  }
}

/**
 * Sixteen hexadecimal digits that depend on what a problem says, but not on its names, comments, layout or guesses.
 * They catch a certificate given with the wrong file. Soundness does not rest on them: every step is replayed
 * against the problem itself.
 */
export function fingerprint(problem: Problem): string {
  const words: Words = [
    ...problem.variables.flatMap(({ kind, lower, upper }) => [kind, lower, upper]),
    problem.goal.kind,
    ...goalWords(problem.goal),
    ...problem.constraints.flatMap(comparisonWords),
    ...(problem.odes ?? []).flatMap(({ variable, rate }) => [`ode ${variable}`, rate]),
  ];
  // Nodes are renumbered in the order in which they are first met, with equal expressions as one.
  const keys = new Map<string, number>();
  const numbers = new Array<number>(problem.nodes.length);
  for (const at of reachable(
    problem.nodes,
    words.filter((word) => typeof word === "number"),
  )) {
    const node = problem.nodes[at];
    const key = node.op === "symbol" ? "symbol" : nodeKey(mapOperands(node, (operand) => numbers[operand]));
    numbers[at] = keys.get(key) ?? keys.size;
    keys.set(key, numbers[at]);
  }
  const text = [
    ...keys.keys(),
    ...words.map((word) => (typeof word === "number" ? numbers[word] : (word ?? "-"))),
  ].join("\n");
  // FNV-1a, and the same recurrence with another start and multiplier.
  let first = 0x811c9dc5;
  let second = 0x9e3779b9;
  for (let i = 0; i < text.length; i++) {
    first = Math.imul(first ^ text.charCodeAt(i), 0x01000193);
    second = Math.imul(second ^ text.charCodeAt(i), 0x85ebca6b);
  }
  return [first, second].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
}

/** A whole certificate from a solver's proof. */
export function certificateOf(problem: Problem, body: Proof): Proof {
  return [`surebound-certificate ${CERTIFICATE_VERSION}\nproblem ${fingerprint(problem)}\n`, body, "end\n"];
}
