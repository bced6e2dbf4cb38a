import { SureboundError } from "../../../backends/error.ts";
import type { Expr, Node } from "../../model/expression.ts";
import type { Goal, Problem } from "../../model/problem.ts";
import { Draft, HOLDS, type Term } from "../draft.ts";
import { Scanner } from "../scanner.ts";
import { nameKey } from "../signs.ts";
import { didYouMean } from "../suggest.ts";
import { decode } from "../text.ts";
import { peekBoundName } from "./calculus.ts";
import { ConstraintNames, readConstraint, readLabel } from "./constraints.ts";
import { DECLARATIONS } from "./declarations.ts";
import { ExpressionReader, SB_DIALECT } from "./expression.ts";
import { GOALS, readGoal } from "./goal.ts";
import { Scope } from "./scope.ts";

/** Reads decoded text in the `.sb` language. */
export function parseSb(text: string): Problem {
  const reader = openReader(text);
  const { scanner, draft } = reader;
  readDeclarations(reader);
  const at = scanner.start;
  const keyword = scanner.word;
  scanner.advance();
  const goal = readGoal(reader, keyword, at);
  if (scanner.word !== "subject") endStatement(reader, goal);
  readConstraints(reader, at);
  if (goal.kind === "solve" && draft.constraints.length === 0) {
    draft.fail("goal", `"solve" needs equations: write "subject to" after it, then one on each line`, at);
  }
  return draft.finish(goal, scanner.position(at));
}

/** Reads one expression without variables. It may hold integrals. */
export function parseExpression(text: string): { readonly nodes: readonly Node[]; readonly root: Expr } {
  const reader = openReader(decode(text));
  const objective = reader.expression();
  reader.finish();
  if (reader.draft.holds(objective) & HOLDS.data) {
    reader.draft.fail("unsupported", `an interval is not a constant; use the goal "range" in a file`, 0);
  }
  const { nodes } = reader.draft.finish({ kind: "range", objective });
  return { nodes, root: nodes.length - 1 };
}

function openReader(text: string): ExpressionReader {
  const scanner = new Scanner(text, SB_DIALECT);
  const draft = new Draft((at) => scanner.position(at));
  return new ExpressionReader(scanner, draft, new Scope(draft));
}

/** Reads up to the keyword of the goal. */
function readDeclarations(reader: ExpressionReader): void {
  const { scanner } = reader;
  while (!GOALS.includes(scanner.word)) {
    const { word } = scanner;
    const read = DECLARATIONS.get(word) ?? refuseStatement(reader);
    reader.adopt = word === "let" ? (name, at) => adoptIndeterminate(reader, name, at) : undefined;
    scanner.advance();
    read(reader);
    endStatement(reader);
  }
  reader.adopt = undefined;
}

/** A `let` may use the variable of the polynomial that a later `hurwitz` or `schur` names. */
function adoptIndeterminate({ scanner, scope }: ExpressionReader, name: string, at: number): Term | undefined {
  const mark = scanner.mark();
  let bound: string | undefined;
  try {
    while (scanner.kind !== "end" && bound === undefined) {
      const asks = scanner.accept("prove") || scanner.accept("margin");
      if (!asks) scanner.advance();
      else if ((scanner.accept("hurwitz") || scanner.accept("schur")) && scanner.accept("(")) {
        bound = peekBoundName(scanner)?.name;
      }
    }
  } catch (error) {
    // A later fault must not hide this one.
    if (!(error instanceof SureboundError)) throw error;
  }
  scanner.reset(mark);
  return bound !== undefined && nameKey(bound) === nameKey(name) ? scope.bind(name, at).term : undefined;
}

function refuseStatement({ scanner }: ExpressionReader): never {
  const goals = `"minimize", "maximize", "range", "prove" or "solve"`;
  if (scanner.kind === "end" || scanner.word === "subject") {
    scanner.fail("goal", `the goal is missing: after the declarations, write ${goals}`);
  }
  const near = didYouMean(scanner.word, [...DECLARATIONS.keys(), ...GOALS]);
  const assigns = scanner.kind === "name" && /^\s*=/.test(scanner.source.slice(scanner.end, scanner.end + 20));
  if (assigns)
    scanner.fail("syntax", `a definition starts with "const" or "let", and an equation follows "subject to"`);
  const advice = scanner.word === "min" || scanner.word === "max" ? `; did you mean "${scanner.word}imize"?` : near;
  return scanner.unexpected(`a declaration such as "var", or a goal`, continuationAdvice(scanner) || advice);
}

function continuationAdvice({ kind, text }: Scanner): string {
  if (kind !== "sign" || !"+-*/^".includes(text)) return "";
  return "; to go on with a statement, put the operator at the end of the line before (and start a comment with #)";
}

function endStatement(reader: ExpressionReader, goal?: Goal): void {
  const { scanner } = reader;
  if (scanner.kind === "newline") scanner.advance();
  else if (scanner.kind === "end") return;
  else if (goal?.kind === "solve") scanner.unexpected("the end of the line", `; equations go under "subject to"`);
  else reader.stuck("the end of the line");
}

/** Reads all that follows the goal, which stands at `goalAt`. */
function readConstraints(reader: ExpressionReader, goalAt: number): void {
  const { scanner, scope } = reader;
  const names = new ConstraintNames(reader.draft);
  let opened = false;
  while (scanner.kind !== "end") {
    const at = scanner.start;
    const label = opened ? readLabel(scanner) : undefined;
    const word = label === undefined && !(opened && scope.get(scanner.text)) ? scanner.word : "";
    if (GOALS.includes(word)) {
      scanner.fail("goal", `a file has one goal, and line ${scanner.position(goalAt).line} already states it`);
    }
    if (word === "guess" || word === "let" || word === "const") {
      scanner.advance();
      DECLARATIONS.get(word)?.(reader);
    } else if (DECLARATIONS.has(word)) scanner.fail("syntax", `"${word}" must come before the goal`);
    else if (word === "subject") {
      scanner.advance();
      scanner.expect("to", `after "subject"`);
      scanner.accept(":");
      opened = true;
      if (scanner.kind !== "newline") continue;
    } else if (opened) {
      readConstraint(reader, names.next(label, at), at);
    } else scanner.unexpected(`"subject to" before the constraints`, continuationAdvice(scanner));
    endStatement(reader);
  }
}
