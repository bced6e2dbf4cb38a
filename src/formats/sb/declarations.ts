import { LIMITS, limitError } from "../../model/limits.ts";
import type { Variable } from "../../model/problem.ts";
import { HOLDS, type Term } from "../draft.ts";
import { decimalCommaAdvice } from "../infix.ts";
import { quote } from "../suggest.ts";
import type { ExpressionReader } from "./expression.ts";
import { describe } from "./scope.ts";

/** Each reads what follows its keyword, up to the end of the statement. */
export const DECLARATIONS = new Map<string, (reader: ExpressionReader) => void>([
  ["var", (reader) => readVariables(reader, "real")],
  ["int", (reader) => readVariables(reader, "integer")],
  ["const", (reader) => readDefinition(reader, "constant")],
  ["let", (reader) => readDefinition(reader, "abbreviation")],
  ["unknown", readUnknowns],
  ["ode", readOde],
  ["guess", readGuess],
]);

function readVariables(reader: ExpressionReader, kind: Variable["kind"]): void {
  const { scanner, draft, scope } = reader;
  const names: { readonly at: number; readonly name: string }[] = [];
  do {
    if (names.length >= LIMITS.variables) throw limitError("variables", scanner.position());
    names.push({ at: scanner.start, name: scanner.name("the name of a variable") });
  } while (scanner.accept(","));
  const ended = scanner.kind === "newline" || scanner.kind === "end";
  if (!ended && !scanner.accept("in")) scanner.unexpected(`"," or "in"`, `; a declaration reads "var x, y in [0, 1]"`);
  const ends = ended ? {} : readDomain(reader);
  for (const { name, at } of names) {
    const index = draft.variables.length;
    scope.define(name, { kind: "variable", term: draft.declare({ name, kind, ...ends }, at), index }, at);
  }
}

function readDomain(reader: ExpressionReader): Pick<Variable, "lower" | "upper"> {
  const { scanner, draft } = reader;
  const { start } = scanner;
  const closedOnly = "; an interval is closed, so exclude an end with a strict constraint";
  if (!scanner.accept("[")) scanner.unexpected(`"[" and the bounds`, scanner.is("(") ? closedOnly : "");
  const lower = reader.term();
  const comma = scanner.start;
  if (!scanner.accept(",")) reader.stuck(`"," between the bounds`);
  const upper = reader.term();
  if (scanner.is(",") || scanner.is(";"))
    scanner.unexpected(`"]"`, decimalCommaAdvice(scanner, [comma, scanner.start]));
  if (scanner.is(")") || scanner.is("[")) scanner.unexpected(`"]"`, closedOnly);
  if (!scanner.accept("]")) reader.stuck(`"]"`);
  return draft.ends(lower, upper, start);
}

function readDefinition(reader: ExpressionReader, kind: "constant" | "abbreviation"): void {
  const { scanner, draft, scope } = reader;
  const at = scanner.start;
  const name = scanner.name("a name");
  scope.reserve(name, at);
  if (scanner.is("(")) scanner.fail("syntax", `a definition has no parameters; write ${quote(`let ${name} = ...`)}`);
  scanner.expect("=", `after ${quote(name)}`);
  const term = reader.term();
  if (kind === "constant" && draft.holds(term) & (HOLDS.variable | HOLDS.unknown)) {
    draft.fail("value", `${quote(name)} depends on a variable, so define it with "let"`, at);
  }
  draft.nameData(term, name);
  scope.define(name, { kind, term }, at);
}

/** Moves past the name of a declared variable. */
export function readVariable(reader: ExpressionReader): { readonly term: Term; readonly index: number } {
  const { scanner } = reader;
  const at = scanner.start;
  const name = scanner.name("the name of a variable");
  const meaning = reader.scope.get(name) ?? reader.undeclared(name, at);
  if (meaning.kind === "variable") return meaning;
  return scanner.fail("name", `${quote(name)} is ${describe(meaning)}, not a variable`, at);
}

function readParameters(reader: ExpressionReader, name: string): number[] {
  const { scanner } = reader;
  const variables = new Set<number>();
  scanner.expect("(", `and the variables of ${quote(name)}`);
  do {
    const at = scanner.start;
    const { index } = readVariable(reader);
    if (variables.has(index)) scanner.fail("name", `${quote(name)} has this variable twice`, at);
    variables.add(index);
  } while (scanner.accept(","));
  scanner.expect(")");
  return [...variables];
}

function readUnknowns(reader: ExpressionReader): void {
  const { scanner, draft, scope } = reader;
  do {
    const at = scanner.start;
    const name = scanner.name("the name of a function");
    const index = draft.unknowns.push({ name, variables: readParameters(reader, name) }) - 1;
    scope.define(name, { kind: "function", index }, at);
  } while (scanner.accept(","));
}

function readOde(reader: ExpressionReader): void {
  const { scanner, draft } = reader;
  const at = scanner.start;
  const variable = readVariable(reader).index;
  const { name } = draft.variables[variable];
  if (draft.odes.has(variable)) draft.fail("name", `${quote(name)} already has an ode`, at);
  if (!scanner.accept("'")) scanner.unexpected("one prime", `; an ode is of first order, as in "ode x' = -x"`);
  scanner.expect("=");
  draft.odes.set(variable, { variable, rate: reader.pointwise() });
}

function readGuess(reader: ExpressionReader): void {
  const { scanner, draft } = reader;
  do {
    const at = scanner.start;
    const meaning = scanner.kind === "name" ? reader.scope.get(scanner.text) : undefined;
    if (meaning?.kind === "function") {
      const unknown = draft.unknowns[meaning.index];
      scanner.advance();
      if (`${readParameters(reader, unknown.name)}` !== `${unknown.variables}`) {
        draft.fail("name", `a guess names the variables of ${quote(unknown.name)} as its declaration does`, at);
      }
      scanner.expect("=");
      const guess = reader.expression();
      if (draft.holds(guess) & (HOLDS.unknown | HOLDS.data)) {
        draft.fail("value", "a guess cannot hold an unknown function or an interval", at);
      }
      draft.unknowns[meaning.index] = { ...unknown, guess };
    } else {
      const { term } = readVariable(reader);
      scanner.expect("=");
      draft.guess(term, reader.term(), at);
    }
    if (decimalCommaAdvice(scanner, [scanner.start]) !== "") return;
  } while (scanner.accept(","));
}
