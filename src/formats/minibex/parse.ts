import type { Expr } from "../../model/expression.ts";
import { LIMITS, limitError } from "../../model/limits.ts";
import type { Problem } from "../../model/problem.ts";
import { Draft, HOLDS, type Term } from "../draft.ts";
import { decimalCommaAdvice } from "../infix.ts";
import { lineEnd } from "../line-index.ts";
import { type Dialect, Scanner } from "../scanner.ts";
import { didYouMean, quote } from "../suggest.ts";
import { ConstraintReader } from "./constraints.ts";
import { KEYWORDS, type Routine, TensorReader } from "./expression.ts";
import { intervalValue } from "./intervals.ts";
import { describeShape, entryName, type Shape, sameShape, sizeOf, type Tensor } from "./tensor.ts";

const MINIBEX_DIALECT: Dialect = {
  lines: false,
  quotes: false,
  skipComment(text, offset) {
    if (text.startsWith("//", offset)) return lineEnd(text, offset);
    if (!text.startsWith("/*", offset)) return offset;
    const close = text.indexOf("*/", offset + 2);
    return close < 0 ? -1 : close + 2;
  },
};

/** Reads decoded text in Minibex, the language of Ibex. Without an objective, it asks for every solution. */
export function parseMinibex(text: string): Problem {
  const scanner = new Scanner(text, MINIBEX_DIALECT);
  const draft = new Draft((at) => scanner.position(at));
  const reader = new TensorReader(scanner, draft);
  if (scanner.accept("constants")) readList(reader, readConstant);
  while (reader.keyword === "function") readFunction(reader);
  if (!scanner.accept("variables")) scanner.unexpected(`the block "variables"`, didYouMean(scanner.word, KEYWORDS));
  readList(reader, readVariable);
  while (reader.keyword === "function") readFunction(reader);
  const goalAt = scanner.start;
  const objective = scanner.accept("minimize") ? readObjective(reader) : undefined;
  const blockAt = scanner.start;
  const constrained = scanner.accept("constraints");
  if (constrained) new ConstraintReader(reader).block(blockAt);
  else scanner.accept("end");
  scanner.accept(";");
  if (scanner.word === "minimize")
    scanner.fail("goal", `a file has one "minimize", and it comes before the constraints`);
  if (scanner.kind !== "end") {
    scanner.unexpected(constrained ? `nothing after "end"` : `"constraints"`, didYouMean(scanner.word, KEYWORDS));
  }
  if (objective === undefined && draft.constraints.length === 0) {
    scanner.fail("goal", `the file asks nothing: it needs "minimize" or constraints`, goalAt);
  }
  reader.functions.settle(objective);
  const goal = objective === undefined ? ({ kind: "solve" } as const) : ({ kind: "minimize", objective } as const);
  return draft.finish(goal, scanner.position(goalAt));
}

/** Reads declarations up to the next block. */
function readList(reader: TensorReader, readOne: (reader: TensorReader) => void): void {
  const { scanner } = reader;
  while (scanner.kind !== "end" && !atBlock(reader)) {
    readOne(reader);
    const comma = decimalCommaAdvice(scanner, [scanner.start]) === "" && scanner.accept(",");
    if (!comma && !scanner.accept(";")) reader.stuck(`";"`);
  }
}

/** A keyword opens the next block. So does a misspelt one, which no declaration could be: then this fails. */
function atBlock({ scanner, keyword }: TensorReader): boolean {
  const { word, text, start } = scanner;
  if (keyword !== "" || word.length < 6) return keyword !== "" && keyword !== "in";
  const maximize = word === "maximize";
  const advice = maximize ? ": Minibex only minimizes, so negate the objective" : didYouMean(word, KEYWORDS);
  const declares = (): boolean => {
    scanner.advance();
    return scanner.word === "in" || (scanner.kind === "sign" && "=[;,".includes(scanner.text));
  };
  if (advice !== "" && !scanner.peek(declares))
    scanner.fail("syntax", `${quote(text)} is not a keyword${advice}`, start);
  return false;
}

/** `[n]`, `[m][n]` or `[k][m][n]`, or nothing. */
function readShape(reader: TensorReader): Shape | undefined {
  const { scanner } = reader;
  const at = scanner.start;
  const sizes: number[] = [];
  while (sizes.length < 3 && scanner.accept("[")) {
    sizes.push(reader.whole("a size"));
    if (scanner.is(",")) scanner.unexpected(`"]"`, `; write x[2][3] for a matrix, and "x in [2, 3]" for a domain`);
    scanner.expect("]");
  }
  if (sizes.length === 0) return undefined;
  if (sizes.some((size) => size < 1)) scanner.fail("value", "a size must be at least 1", at);
  const [layers, rows, columns = 1] = sizes.length === 3 ? sizes : [1, ...sizes];
  const shape = { layers, rows, columns };
  if (sizeOf(shape) > LIMITS.variables) throw limitError("variables", scanner.position(at));
  return shape;
}

const SCALAR: Shape = { layers: 1, rows: 1, columns: 1 };

/** Reads the entries of something of this shape. One scalar serves them all, and stacked matrices make an array. */
function readEntries(reader: TensorReader, name: string, shape: Shape): Tensor {
  const at = reader.scanner.start;
  const value = reader.tensor();
  if (value.cells.some((cell) => reader.draft.holds(cell) & HOLDS.variable)) {
    reader.draft.fail("value", "expected a constant or an interval", at);
  }
  const stacked = { layers: 1, rows: shape.layers * shape.rows, columns: shape.columns };
  if (value.cells.length === 1 || sameShape(value, shape) || sameShape(value, stacked)) return value;
  const shapes = `${describeShape(shape)}, but this is ${describeShape(value)}`;
  return reader.draft.fail("value", `${quote(name)} is declared as ${shapes}`, at);
}

function readConstant(reader: TensorReader): void {
  const { scanner, draft } = reader;
  // A star marks a constant that a C++ program may change later.
  scanner.accept("*");
  const at = scanner.start;
  const name = reader.newName("the name of a constant");
  const declared = readShape(reader);
  const shape = declared ?? SCALAR;
  if (!scanner.accept("in") && !scanner.accept("=")) scanner.unexpected(`"=" or "in"`);
  const { cells } = readEntries(reader, name, shape);
  const spread = cells.length < sizeOf(shape) && draft.holds(cells[0]) !== 0;
  const entry = (k: number): Term => {
    const term = spread ? intervalValue(draft, reader.ends(cells[0], at), at) : (cells[k] ?? cells[0]);
    draft.nameData(term, declared ? entryName(name, shape, k) : name);
    return term;
  };
  reader.constants.set(name, reader.algebra.build(shape, at, entry));
}

function readVariable(reader: TensorReader): void {
  const { scanner, draft } = reader;
  const { text: name, start } = scanner;
  const key = reader.newName("the name of a variable");
  const declared = readShape(reader);
  const shape = declared ?? SCALAR;
  const bounded = scanner.accept("in");
  const at = scanner.start;
  const cells = bounded ? readEntries(reader, name, shape).cells : [];
  const domains = cells.map((cell) => draft.ends(...reader.ends(cell, at), at));
  const entry = (k: number): Term => {
    const domain = domains[k] ?? domains[0];
    return draft.declare({ name: declared ? entryName(name, shape, k) : name, kind: "real", ...domain }, start);
  };
  reader.locals.set(key, reader.algebra.build(shape, start, entry));
}

function readFunction(reader: TensorReader): void {
  const { scanner, routines, locals } = reader;
  const at = scanner.start;
  scanner.advance();
  const name = reader.newName("the name of a function");
  const parameters: Routine["parameters"][number][] = [];
  scanner.expect("(");
  reader.locals = new Map();
  do {
    const parameter = { name: reader.newName("the name of an argument", true), shape: readShape(reader) ?? SCALAR };
    reader.locals.set(parameter.name, { ...parameter.shape, cells: [] });
    parameters.push(parameter);
  } while (scanner.accept(","));
  scanner.expect(")");
  routines.set(name, { parameters, body: scanner.mark(), rank: routines.size });
  for (; reader.keyword !== "end"; scanner.advance()) {
    if (scanner.kind === "end" || !["", "return"].includes(reader.keyword)) {
      scanner.fail("syntax", `this function is never closed: an "end" is missing`, at);
    }
  }
  scanner.advance();
  scanner.accept(";");
  reader.locals = locals;
}

function readObjective(reader: TensorReader): Expr {
  const { scanner } = reader;
  const at = scanner.start;
  const objective = reader.draft.finite(reader.algebra.only(reader.tensor(), at), at);
  if (!scanner.accept(";") && scanner.kind !== "end" && reader.keyword === "") reader.stuck(`";"`);
  return objective;
}
