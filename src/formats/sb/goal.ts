import type { Expr } from "../../model/expression.ts";
import { LIMITS, limitError } from "../../model/limits.ts";
import type { Comparison, Goal, Stability } from "../../model/problem.ts";
import { decimalCommaAdvice } from "../infix.ts";
import { didYouMean, quote } from "../suggest.ts";
import { peekBoundName } from "./calculus.ts";
import type { ExpressionReader } from "./expression.ts";
import { describe } from "./scope.ts";

export const GOALS: readonly string[] = ["minimize", "maximize", "range", "prove", "solve", "margin", "find"];
const PROPERTIES = ["hurwitz", "schur", "quadratically_stable"];

/** Reads what follows `keyword`, which is one of `GOALS` and stands at `at`. */
export function readGoal(reader: ExpressionReader, keyword: string, at: number): Goal {
  const { scanner, draft } = reader;
  if (draft.unknowns.length > 0 && !["solve", "minimize", "maximize"].includes(keyword)) {
    draft.fail("goal", `a problem with unknown functions takes "solve" or "minimize", not "${keyword}"`, at);
  }
  const word = reader.scope.get(scanner.text) === undefined ? scanner.word : "";
  const goal = readQuestion(reader, keyword, word);
  const dynamic =
    goal.kind.endsWith("lyapunov") ||
    ("property" in goal && goal.property.kind === "quadratically_stable" && !goal.property.matrix);
  if (dynamic && draft.odes.size === 0) {
    draft.fail("goal", `this goal is about a system, which needs lines like "ode x' = -x" before it`, at);
  }
  if (!dynamic && draft.odes.size > 0) {
    const goals = "prove lyapunov(V), find lyapunov(D) or prove quadratically_stable";
    scanner.fail("goal", `this goal would ignore the "ode" lines, which go with ${goals}`, at);
  }
  return goal;
}

function readQuestion(reader: ExpressionReader, keyword: string, word: string): Goal {
  const { scanner } = reader;
  switch (keyword) {
    case "solve":
      return { kind: "solve" };
    case "find":
      scanner.expect("lyapunov", `after "find"`);
      return { kind: "find_lyapunov", degree: readDegree(reader) };
    case "margin":
      if (!PROPERTIES.includes(word))
        scanner.unexpected("hurwitz, schur or quadratically_stable", didYouMean(word, PROPERTIES));
      return { kind: "margin", property: readStability(reader, word, true) };
    case "prove":
      if (PROPERTIES.includes(word)) return { kind: "stable", property: readStability(reader, word, false) };
      if (word === "lyapunov") {
        scanner.advance();
        return { kind: "lyapunov", candidate: readBracketed(reader) };
      }
      refuseMisspeltProperty(reader, word);
      return { kind: "prove", claim: readClaim(reader) };
    default:
      return { kind: keyword as "minimize" | "maximize" | "range", objective: reader.pointwise() };
  }
}

function refuseMisspeltProperty({ scanner }: ExpressionReader, word: string): void {
  const advice = didYouMean(word, [...PROPERTIES, "lyapunov"]);
  if (advice !== "") scanner.fail("name", `${quote(scanner.text)} is not declared${advice}`);
}

export function readClaim(reader: ExpressionReader): Comparison {
  const at = reader.scanner.start;
  return reader.draft.claim(reader.comparisons(), at);
}

function readBracketed(reader: ExpressionReader): Expr {
  reader.scanner.expect("(");
  const expr = reader.pointwise();
  if (!reader.scanner.accept(")")) reader.stuck(`")"`);
  return expr;
}

function readDegree(reader: ExpressionReader): number {
  const { scanner, draft } = reader;
  const at = scanner.start;
  const degree = draft.wholeValue(readBracketed(reader), at);
  if (degree === undefined || degree < 2n) {
    return draft.fail("value", "the degree of a Lyapunov function is a whole number, at least 2", at);
  }
  if (degree > LIMITS.lyapunovDegree) throw limitError("lyapunovDegree", draft.locate(at));
  return Number(degree);
}

function readStability(reader: ExpressionReader, kind: string, needsMatrix: boolean): Stability {
  const { scanner, draft, scope } = reader;
  const at = scanner.start;
  scanner.advance();
  if (kind !== "hurwitz" && kind !== "schur") {
    if (!needsMatrix && !scanner.is("(")) return { kind: "quadratically_stable" };
    return { kind: "quadratically_stable", matrix: readMatrix(reader) };
  }
  scanner.expect("(");
  const bound = peekBoundName(scanner);
  if (bound === undefined) return draft.fail("syntax", `write ${kind}(P, s), where P is a polynomial in s`, at);
  // A `let` may have bound the name already.
  const taken = scope.get(bound.name);
  if (taken !== undefined && taken.kind !== "symbol") {
    const cause = `${quote(bound.name)} is already ${describe(taken)}`;
    return draft.fail("name", `${cause}: the variable of the polynomial must not be declared`, bound.at);
  }
  const symbol = (taken ?? scope.bind(bound.name, bound.at)).index;
  const polynomial = reader.expression();
  draft.refuseCalculus(polynomial, at);
  if (!scanner.accept(",")) reader.stuck(`","`);
  scanner.advance();
  scanner.expect(")");
  scope.release(bound.name);
  return { kind, polynomial, symbol };
}

function readMatrix(reader: ExpressionReader): Expr[][] {
  const { scanner } = reader;
  const shape = "of a matrix like [[a, b], [c, d]]";
  const rows: { readonly at: number; readonly entries: Expr[]; readonly commas: number[] }[] = [];
  let size = 0;
  scanner.expect("(", "and a matrix");
  scanner.expect("[", `at the start ${shape}`);
  do {
    const row: (typeof rows)[number] = { at: scanner.start, entries: [], commas: [] };
    rows.push(row);
    scanner.expect("[", `at the start of a row ${shape}`);
    do {
      if (++size > LIMITS.operations) throw limitError("operations", scanner.position());
      row.entries.push(reader.pointwise());
      row.commas.push(scanner.start);
    } while (scanner.accept(","));
    if (!scanner.accept("]")) reader.stuck(`"," or "]"`);
  } while (scanner.accept(","));
  scanner.expect("]", `at the end ${shape}`);
  scanner.expect(")");
  for (const { at, entries, commas } of rows) {
    if (entries.length === rows.length) continue;
    const sizes = `this row has length ${entries.length}, and the number of rows is ${rows.length}`;
    scanner.fail("value", `the matrix must be square: ${sizes}${decimalCommaAdvice(scanner, commas)}`, at);
  }
  return rows.map(({ entries }) => entries);
}
