import type { Literal } from "../../model/formula.ts";
import type { Atoms } from "../../model/formula-atoms.ts";
import { allLiterals, type CaseSystem, type Definition, systemOfCase } from "../../model/formula-case.ts";
import { demand, type Line, type Reader } from "../reader.ts";

export function readLiteral({ formula }: Atoms, line: Line): Literal {
  const word = line.word();
  const node = Math.abs(Number(word)) - 1;
  demand(/^-?[1-9]\d{0,8}$/.test(word) && node < formula.length, "a node of the formula is expected");
  return 2 * node + (word[0] === "-" ? 1 : 0);
}

export function readAtom(atoms: Atoms, line: Line): Literal {
  const literal = readLiteral(atoms, line);
  demand(atoms.has(literal), "an atom is expected");
  return literal;
}

/** Reads the lines of a case, and derives its system from the formula. */
export function readCase(atoms: Atoms, reader: Reader): CaseSystem & { literals: Literal[] } {
  const definitions: Definition[] = [];
  while (reader.peek() === "define") {
    const line = reader.next();
    const variable = line.index(atoms.problem.variables.length);
    definitions.push({ variable, sides: [readAtom(atoms, line), readAtom(atoms, line)] });
  }
  const literals: Literal[] = [];
  for (const line = reader.next("given"); line.more; ) literals.push(readAtom(atoms, line));
  demand(new Set(literals).size === literals.length, "a literal is given twice");
  const built = systemOfCase(atoms, { definitions, literals });
  demand(built, "a definition does not give its variable in terms of earlier ones");
  return { ...built, literals: allLiterals({ definitions, literals }) };
}
