import type Fraction from "fraction.js";
import { precise } from "../../../backends/precise.ts";
import { rational } from "../../../backends/rational.ts";
import { evaluate, exactValue } from "../../model/evaluate.ts";
import type { Formula, Literal } from "../../model/formula.ts";
import type { Atoms } from "../../model/formula-atoms.ts";
import type { CaseSystem } from "../../model/formula-case.ts";
import type { Answer } from "../../model/result.ts";
import { DEFAULT_BITS, type Range } from "../domain.ts";
import { demand, type Reader } from "../reader.ts";
import { checkWitness, type Witnessed } from "../witness.ts";
import { readCase, readLiteral } from "./case.ts";

interface Value {
  readonly range: Range;
  readonly exact?: Fraction;
}

/** Whether the root is true, whatever the values of the leaves that `known` leaves open. */
function follows(formula: Formula, known: ReadonlySet<Literal>): boolean {
  const values: (boolean | undefined)[] = [];
  for (const [k, node] of formula.entries()) {
    if (!("args" in node)) values.push(known.has(2 * k) ? true : known.has(2 * k + 1) ? false : undefined);
    else {
      const parts = node.args.map((arg) => values[arg]);
      const decisive = node.op === "or";
      const value = parts.includes(decisive) ? decisive : parts.includes(undefined) ? undefined : !decisive;
      values.push(node.op === "not" && value !== undefined ? !value : value);
    }
  }
  return values[formula.length - 1] === true;
}

const exactly = (exact: Fraction): Value => ({ exact, range: precise(DEFAULT_BITS).from(exact) });

/** The values of the problem's variables at a point of a case's system. */
function valuesAt({ system: { nodes }, values }: CaseSystem, { box, exact }: Witnessed): [number, Value][] {
  const A = precise(DEFAULT_BITS);
  // A range that is one number is that number. The others leave a hole, and what depends on one is only enclosed.
  const point = exact ?? (box.map((x) => (A.certainlyEqual(x, x) ? A.ends(x).lo : undefined)) as Fraction[]);
  const ranges = evaluate(A, nodes, [...values.values()], box);
  return [...values].map(([variable, at], j) => {
    const value = exactValue(nodes, at, point);
    return [variable, value ? exactly(value) : { range: ranges[j] }];
  });
}

/** Replays a model: the true Boolean variables, then cases that share no variable, each with a point. */
export function checkModel(atoms: Atoms, reader: Reader): Answer {
  const { formula, problem } = atoms;
  const known = new Set<Literal>();
  for (const line = reader.next("model"); line.more; ) {
    const literal = readLiteral(atoms, line);
    demand(!(literal & 1) && formula[literal >> 1].op === "boolean", "a Boolean variable is expected");
    known.add(literal);
  }
  const values = new Map<number, Value>();
  while (reader.peek() === "case") {
    reader.next();
    const built = readCase(atoms, reader);
    for (const [variable, value] of valuesAt(built, checkWitness(built.system, reader))) {
      demand(!values.has(variable), "two cases share a variable");
      values.set(variable, value);
    }
    for (const literal of built.literals) known.add(literal);
  }
  const named = problem.variables.map(({ name }, i): [string, Value] => [
    name,
    values.get(i) ?? exactly(rational.zero),
  ]);
  for (const [k, node] of formula.entries()) {
    if (node.op !== "boolean") continue;
    if (!known.has(2 * k)) known.add(2 * k + 1);
    named.push([node.name, exactly(known.has(2 * k) ? rational.one : rational.zero)]);
  }
  demand(follows(formula, known), "the literals that are shown do not make the formula true");
  const point = Object.fromEntries(
    named.map(([name, { range }]): [string, [number, number]] => {
      const { lo, hi } = precise(DEFAULT_BITS).bounds(range);
      return [name, [lo, hi]];
    }),
  );
  const exact = named.flatMap(([name, value]) => (value.exact ? [[name, value.exact] as const] : []));
  return { status: "sat", point, ...(exact.length === named.length && { exactPoint: Object.fromEntries(exact) }) };
}
