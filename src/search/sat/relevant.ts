import { type Formula, type Literal, literalsOf } from "../../model/formula.ts";
import type { Atoms } from "../../model/formula-atoms.ts";
import type { Assignment } from "./assignment.ts";

/** The nodes that can still matter, given `forced`, which holds before any decision. None is a `not`. */
export function liveNodes(formula: Formula, forced: Assignment): Set<number> {
  const literals = literalsOf(formula);
  const live = new Set([literals[formula.length - 1] >> 1]);
  for (const k of live) {
    const node = formula[k];
    if (!("args" in node)) continue;
    const parts = node.args.map((arg) => literals[arg]);
    const decisive = parts.find((part) => forced.holds(node.op === "or" ? part : part ^ 1));
    for (const part of decisive === undefined ? parts : [decisive]) live.add(part >> 1);
  }
  return live;
}

/** Given values of all `live` nodes, literals of atoms that make the formula true with its Boolean variables alone. */
export function relevantLiterals(formula: Formula, assignment: Assignment, live: ReadonlySet<number>): Literal[] {
  const literals = literalsOf(formula);
  const needed = new Set<Literal>();
  const choices: Literal[][] = [];
  const need = (start: Literal): void => {
    const stack = [start];
    for (let literal = stack.pop(); literal !== undefined; literal = stack.pop()) {
      const node = formula[literal >> 1];
      if (needed.has(literal)) continue;
      needed.add(literal);
      if (!("args" in node)) continue;
      const flip = literal & 1;
      const parts = node.args.map((arg) => literals[arg] ^ flip);
      if ((node.op === "and") === (flip === 0)) for (const part of parts) stack.push(part);
      else choices.push(parts.filter((part) => assignment.holds(part) && live.has(part >> 1)));
    }
  };
  need(literals[formula.length - 1]);
  const cost = (literal: Literal): number =>
    needed.has(literal) || formula[literal >> 1].op === "boolean" ? -1 : assignment.levels[literal >> 1];
  for (const parts of choices) need(parts.reduce((best, part) => (cost(part) < cost(best) ? part : best)));
  return [...needed].filter((literal) => formula[literal >> 1].op === "atom").sort((a, b) => a - b);
}

/** `literals` in groups that share no variable, each in the order given. */
export function independentParts(atoms: Atoms, literals: readonly Literal[]): Literal[][] {
  const parents = new Map<number, number>();
  const rootOf = (start: number): number => {
    let root = start;
    while (parents.has(root)) root = parents.get(root) as number;
    for (let at = start; at !== root; ) {
      const next = parents.get(at) as number;
      parents.set(at, root);
      at = next;
    }
    return root;
  };
  for (const literal of literals) {
    const variables = atoms.variables(literal);
    for (const variable of variables) {
      const [a, b] = [rootOf(variables[0]), rootOf(variable)];
      if (a !== b) parents.set(b, a);
    }
  }
  const parts = new Map<number, Literal[]>();
  for (const literal of literals) {
    const root = rootOf(atoms.variables(literal)[0] ?? ~literal);
    const part = parts.get(root);
    if (part) part.push(literal);
    else parts.set(root, [literal]);
  }
  return [...parts.values()];
}
