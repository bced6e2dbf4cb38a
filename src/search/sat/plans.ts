// The ways in which one conjunction can be put to `decide`. They differ in speed, never in truth.
import type { Literal } from "../../model/formula.ts";
import { type Atoms, areOpposite, gatesUnder } from "../../model/formula-atoms.ts";
import { type Case, caseText, type Definition } from "../../model/formula-case.ts";

type Equation = readonly [Literal, Literal];

export function isLinear(atoms: Atoms, literal: Literal): boolean {
  return atoms.form(literal).terms.every(({ gate }) => gate < atoms.problem.variables.length);
}

function equationsIn(atoms: Atoms, literals: readonly Literal[]): Equation[] {
  const waiting = new Map<string, Literal[]>();
  const equations: Equation[] = [];
  for (const literal of literals) {
    if (literal & 1) continue;
    const form = atoms.form(literal);
    const alike = waiting.get(form.key) ?? [];
    const k = alike.findIndex((other) => areOpposite(atoms.form(other), form));
    if (k >= 0) equations.push([alike.splice(k, 1)[0], literal]);
    else waiting.set(form.key, [...alike, literal]);
  }
  return equations;
}

/** Solves equations for a variable each, as far as no variable comes to depend on itself. */
function definitionsOf(atoms: Atoms, equations: readonly Equation[], bounds: (v: number) => number): Definition[] {
  const found = new Map<number, Definition>();
  const usedBy = (variable: number): readonly number[] => {
    const definition = found.get(variable);
    return definition ? atoms.variables(definition.sides[0]).filter((v) => v !== variable) : [];
  };
  const size = ([side]: Equation): number => atoms.variables(side).length;
  for (const sides of equations.toSorted((a, b) => size(a) - size(b))) {
    const own = atoms.variables(sides[0]);
    const below = new Set(own.flatMap(usedBy));
    for (const v of below) for (const next of usedBy(v)) below.add(next);
    const variable = own
      .filter((v) => !found.has(v) && !below.has(v))
      .sort((a, b) => bounds(a) - bounds(b) || b - a)
      .find((v) => atoms.slope(sides[0], v));
    if (variable !== undefined) found.set(variable, { variable, sides });
  }
  const ordered = new Set<number>();
  for (const stack = [...found.keys()]; stack.length > 0; ) {
    const top = stack[stack.length - 1];
    const next = ordered.has(top) ? undefined : usedBy(top).find((v) => found.has(v) && !ordered.has(v));
    if (next === undefined) ordered.add(stack.pop() as number);
    else stack.push(next);
  }
  return [...ordered].map((variable) => found.get(variable) as Definition);
}

/** The larger, the more a literal is likely to cost. */
function hardnessOf(atoms: Atoms, literal: Literal): number {
  const size = gatesUnder(atoms.gates, atoms.form(literal).terms).size;
  return (isLinear(atoms, literal) ? 0 : 1e6) + 2 * size + (literal & 1);
}

function easiestFirst(atoms: Atoms, literals: readonly Literal[]): Literal[] {
  const ranked = literals.map((literal) => ({ literal, hardness: hardnessOf(atoms, literal) }));
  return ranked.sort((a, b) => a.hardness - b.hardness).map(({ literal }) => literal);
}

/**
 * Parts of a conjunction that may be contradictory by themselves, the simplest first: all that it says of a few
 * variables, and its linear literals with one or two others. Exact methods that fail on the whole often settle these.
 */
export function* subcases(atoms: Atoms, literals: readonly Literal[]): Generator<Literal[]> {
  const linear = literals.filter((literal) => isLinear(atoms, literal));
  const curved = easiestFirst(atoms, literals).slice(linear.length);
  const groups = new Map(curved.map((literal) => [`${atoms.variables(literal).toSorted()}`, atoms.variables(literal)]));
  for (const group of [...groups.values()].sort((a, b) => a.length - b.length)) {
    const within = literals.filter((literal) => atoms.variables(literal).every((v) => group.includes(v)));
    if (within.length < literals.length) yield within;
  }
  if (curved.length > 1) for (const literal of curved) yield [...linear, literal];
  if (curved.length <= 2) return;
  for (const [k, literal] of curved.entries()) {
    const own = atoms.variables(literal);
    for (const other of curved.slice(0, k)) {
      if (atoms.variables(other).some((v) => own.includes(v))) yield [...linear, other, literal];
    }
  }
}

/** The plans for `literals`, the likeliest first. The last inequality of a plan is the one that is minimised. */
export function plansFor(atoms: Atoms, literals: readonly Literal[]): Case[] {
  const bounds = new Map<number, number>();
  for (const literal of literals) {
    const { terms } = atoms.form(literal);
    if (terms.length === 1) bounds.set(terms[0].gate, (bounds.get(terms[0].gate) ?? 0) + 1);
  }
  const ordered = easiestFirst(atoms, literals);
  const equations = equationsIn(atoms, literals);
  const plan = (definitions: readonly Definition[], last?: Literal): Case => {
    const moved = new Set([...definitions.flatMap(({ sides }) => sides), last]);
    const others = ordered.filter((literal) => !moved.has(literal));
    return { definitions, literals: last === undefined ? others : [...others, last] };
  };
  const solved = definitionsOf(atoms, equations, (v) => bounds.get(v) ?? 0);
  const sides = new Set(equations.flat());
  const second = ordered.filter((literal) => !sides.has(literal) && !isLinear(atoms, literal)).at(-2);
  const plans = [plan(solved), plan([]), plan(solved, second)];
  return [...new Map(plans.map((each) => [caseText(each), each])).values()];
}
