import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import { clausesOf, type Literal } from "../../model/formula.ts";
import type { Atoms } from "../../model/formula-atoms.ts";
import { demand, type Line, type Reader, unknownRule } from "../reader.ts";
import { checkEmpty } from "../tree.ts";
import { readAtom, readCase, readLiteral } from "./case.ts";

/** Literals whose inequalities, with positive weights, add up to a false one about a constant. */
function checkSum(atoms: Atoms, line: Line): Literal[] {
  const literals: Literal[] = [];
  const factors = new Map<number, Fraction>();
  let constant = rational.zero;
  while (line.more) {
    const literal = readAtom(atoms, line);
    const weight = line.rational();
    demand(weight.gt(0), "a weight is not positive");
    literals.push(literal);
    // A true atom says difference <= 0, and a false one -difference < 0.
    const { terms, scale, level } = atoms.form(literal);
    const times = rational.mul(literal & 1 ? rational.neg(weight) : weight, scale);
    constant = rational.sub(constant, rational.mul(times, level));
    for (const { gate, factor } of terms) {
      factors.set(gate, rational.add(factors.get(gate) ?? rational.zero, rational.mul(times, factor)));
    }
  }
  for (const factor of factors.values()) demand(factor.n === 0n, "the terms of the sum do not cancel");
  const strict = literals.some((literal) => literal & 1);
  demand(strict ? constant.gte(0) : constant.gt(0), "the sum is no contradiction");
  return literals;
}

/** A clause whose negation makes each named clause in turn leave one literal, and the last none. */
function checkClause(atoms: Atoms, line: Line, clauses: readonly (readonly Literal[])[]): Literal[] {
  const clause: Literal[] = [];
  while (!line.takes("by")) clause.push(readLiteral(atoms, line));
  const untrue = new Set(clause);
  for (;;) {
    const left = clauses[line.index(clauses.length)].filter((literal) => !untrue.has(literal));
    if (left.length === 0) return clause;
    demand(line.more, "the clauses lead to no conflict");
    demand(
      left.every((literal) => literal === left[0]),
      "a clause leaves more than one literal",
    );
    untrue.add(left[0] ^ 1);
  }
}

/** Replays lines that each add a clause which every model of the formula satisfies, up to the empty clause. */
export function checkRefutation(atoms: Atoms, reader: Reader): void {
  const clauses = clausesOf(atoms.formula);
  const exclude = (literals: readonly Literal[]): number => clauses.push(literals.map((literal) => literal ^ 1));
  while (clauses[clauses.length - 1].length > 0) {
    const line = reader.next();
    if (line.rule === "clause") clauses.push(checkClause(atoms, line, clauses));
    else if (line.rule === "sum") exclude(checkSum(atoms, line));
    else if (line.rule === "case") {
      const { system, literals } = readCase(atoms, reader);
      checkEmpty(system, reader);
      exclude(literals);
    } else throw unknownRule(line);
  }
}
