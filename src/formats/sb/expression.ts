import { type Expr, FUNCTIONS, type FunctionName } from "../../model/expression.ts";
import type { Comparison, Relation } from "../../model/problem.ts";
import { type Draft, HOLDS, INFINITY, type Term } from "../draft.ts";
import {
  decimalCommaAdvice,
  type Grammar,
  List,
  type Operator,
  readInfix,
  readRelation,
  refuseDecimalComma,
  refuseJuxtaposition,
} from "../infix.ts";
import { lineEnd } from "../line-index.ts";
import { notANumber } from "../numeral.ts";
import type { Dialect, Scanner } from "../scanner.ts";
import { nameKey } from "../signs.ts";
import { didYouMean, quote } from "../suggest.ts";
import { CALCULUS_FORMS, openCalculus, openUnknown } from "./calculus.ts";
import { describe, type Scope } from "./scope.ts";

export const SB_DIALECT: Dialect = {
  lines: true,
  quotes: true,
  skipComment: (text, offset) => (text[offset] === "#" ? lineEnd(text, offset) : offset),
};

const CALLS: readonly string[] = [...FUNCTIONS, "ln", "min", "max"];

/** What to write for a name that people bring from elsewhere. */
const FOREIGN_NAMES: readonly (readonly [names: string, mend: string])[] = [
  ["e", "write exp(1) for Euler's number, and exp(x) for e^x"],
  ["infinity oo", "write inf"],
  ["end", "a file needs no last word"],
  ["pow power sqr", "write a power as x^y"],
  ["log10 log2 lg", "write log(x)/log(b) for the logarithm to base b"],
  ["arcsin arccos arctan", "write asin, acos or atan"],
  ["sec csc cot", "write it with sin and cos"],
];

/** What to write for the text that other languages put after an expression. */
const HABITS: readonly (readonly [start: RegExp, mend: string])[] = [
  [/^;[ \t]*(#|\n|$)/, `a statement ends with its line, so leave the ";" out`],
  [/^([,;].*[<>=≤≥]|and\b)/i, "write each constraint on a line of its own"],
  [/^(s\.t\b|st\b|where\b|such\b)/i, `constraints follow "subject to"`],
];

/** Reads the expressions and comparisons of the `.sb` language. */
export class ExpressionReader implements Grammar<Term> {
  readonly separators = ",";
  /** How many integrals are open. */
  integrals = 0;
  /** Gives a meaning to a name that has none yet, if it can. */
  adopt?: (name: string, at: number) => Term | undefined;

  constructor(
    readonly scanner: Scanner,
    readonly draft: Draft,
    readonly scope: Scope,
  ) {}

  term(): Term {
    return readInfix(this.scanner, this);
  }

  expression(): Expr {
    const { start } = this.scanner;
    return this.draft.finite(this.term(), start);
  }

  /** An expression of a goal or an ode. */
  pointwise(): Expr {
    const { start } = this.scanner;
    const expr = this.expression();
    this.draft.refuseCalculus(expr, start);
    this.refuseIndeterminate(expr, start);
    return expr;
  }

  /** Without function equations the only symbol is that of `hurwitz` or `schur`, which a `let` could carry out. */
  refuseIndeterminate(expr: Expr, at: number): void {
    const { draft } = this;
    if ((draft.holds(expr) & (HOLDS.symbol | HOLDS.calculus)) === HOLDS.symbol && draft.unknowns.length === 0) {
      draft.fail("name", "the variable of the polynomial has no value here", at);
    }
  }

  /** Fails unless the text is used up. */
  finish(): void {
    if (this.scanner.kind === "newline") this.scanner.advance();
    else if (this.scanner.kind !== "end") this.stuck("an operator");
    if (this.scanner.kind !== "end") this.scanner.unexpected("nothing after the first line");
  }

  /** `a <= b`, or two links that point the same way. */
  comparisons(): Comparison[] {
    const { scanner } = this;
    const { start } = scanner;
    const sides = [this.term()];
    const relations: Relation[] = [];
    for (;;) {
      const at = scanner.start;
      const relation = readRelation(scanner);
      if (relation === undefined) break;
      if (relations.length > 1 || (relations.length > 0 && (relation === "=" || relation[0] !== relations[0][0]))) {
        scanner.fail("syntax", "a chain is two inequalities that point the same way; write this as separate lines", at);
      }
      relations.push(relation);
      sides.push(this.term());
    }
    if (relations.length > 0) return this.draft.comparisons(sides, relations, start);
    if (scanner.word === "in") scanner.fail("syntax", `"in" belongs to declarations; write a <= x <= b here`);
    return this.stuck("a comparison (<, <=, =, >= or >)");
  }

  /** Fails at a token that cannot follow the expression before it. */
  stuck(expected: string): never {
    const { scanner } = this;
    const ahead = scanner.source.slice(scanner.start, scanner.start + 80);
    const habit = HABITS.find(([pattern]) => pattern.test(ahead));
    if (habit === undefined) refuseJuxtaposition(scanner);
    if (scanner.is(")") || scanner.is("]"))
      scanner.fail("syntax", `expected ${expected}, but this bracket closes nothing`);
    return scanner.unexpected(expected, decimalCommaAdvice(scanner, [scanner.start]) || (habit ? `; ${habit[1]}` : ""));
  }

  operand(): Term | List<Term> {
    const { scanner, draft } = this;
    const { kind, text, start } = scanner;
    if (kind === "number") {
      const literal = draft.literal(text, start);
      scanner.advance();
      return literal;
    }
    if (kind === "name") {
      scanner.advance();
      return this.named(text, start);
    }
    if (scanner.accept("(")) return new List(")", start, (list) => this.items(list, "a bracket holds", 1)[0]);
    if (!scanner.accept("[")) {
      const comment = scanner.is("/") || scanner.is("*") ? "; a comment starts with #" : "";
      scanner.unexpected("an expression", scanner.source[start - 1] === "/" ? comment : "");
    }
    return new List("]", start, (list) => {
      const [lower, upper] = this.items(list, "an interval has", 2);
      return draft.data(lower, upper, start);
    });
  }

  private named(name: string, at: number): Term | List<Term> {
    const { scanner, draft } = this;
    const key = nameKey(name);
    const meaning = this.scope.get(key) ?? (key === "π" ? this.scope.get("pi") : undefined);
    if (meaning?.kind === "function") return openUnknown(this, meaning.index, at);
    if (meaning !== undefined) {
      if (scanner.is("(") || (scanner.kind === "sign" && scanner.text[0] === "'")) {
        const mend = scanner.is("(")
          ? `write ${quote(`${name}*(...)`)} for a product`
          : `"unknown" declares a function`;
        scanner.fail("syntax", `${quote(name)} is ${describe(meaning)}, not a function: ${mend}`, at);
      }
      return meaning.term;
    }
    const word = key === "Γ" ? "gamma" : key.toLowerCase();
    if (word === "pi" || key === "π") return draft.node({ op: "pi" }, at);
    if (word === "inf") return INFINITY;
    const opening = scanner.start;
    if (CALLS.includes(word) && scanner.accept("(")) return new List(")", opening, (list) => this.call(word, list, at));
    if (CALCULUS_FORMS.includes(word) && scanner.accept("(")) return openCalculus(this, word, at, opening);
    return this.adopt?.(name, at) ?? this.undeclared(name, at);
  }

  private call(word: string, list: List<Term>, at: number): Expr {
    const { draft } = this;
    if (word !== "min" && word !== "max") {
      const [a] = this.items(list, `${word} takes`, 1);
      return draft.node({ op: (word === "ln" ? "log" : word) as FunctionName, a }, at);
    }
    if (list.items.length < 2) draft.fail("syntax", `${word} takes two or more arguments`, at);
    refuseDecimalComma(this.scanner, list.separators, (k) => draft.holds(list.items[k]) === 0);
    return list.items.reduce((a, b) => draft.node({ op: word, a, b }, at));
  }

  /** The items of a closed list, which must number from `least` to `most`. */
  items(list: List<Term>, subject: string, least: number, most = least): Term[] {
    const { length } = list.items;
    if (length >= least && length <= most) return list.items;
    const noun = list.closer === "]" ? "end" : subject.endsWith("takes") ? "argument" : "expression";
    const wanted = `${least === most ? least : `${least} or ${most}`} ${noun}${most === 1 ? "" : "s"}`;
    const advice = length > most ? decimalCommaAdvice(this.scanner, list.separators) : "";
    return this.scanner.fail("syntax", `${subject} ${wanted}, not ${length}${advice}`, list.offset);
  }

  undeclared(name: string, at: number): never {
    const { scanner, scope } = this;
    const word = name.toLowerCase();
    if (word === "nan") throw notANumber(name, scanner.position(at));
    const called = scanner.is("(");
    const builtIns = called ? [...CALLS, ...CALCULUS_FORMS] : ["pi", "inf"];
    const known = (part: string): boolean => scope.get(part) !== undefined || part === "π" || part === "pi";
    const cut = [...name.slice(0, 40)].findIndex((_, k) => known(name.slice(0, k)) && known(name.slice(k)));
    let mend = FOREIGN_NAMES.find(([names]) => names.split(" ").includes(word))?.[1];
    if (CALLS.includes(word) || CALCULUS_FORMS.includes(word)) {
      const raised = scanner.kind === "superscript" || scanner.is("^");
      mend = `the function needs its argument in brackets, as in ${word}(x)${raised ? "^2" : ""}`;
    } else if (cut > 0) mend = `write ${quote(`${name.slice(0, cut)}*${name.slice(cut)}`)} for a product`;
    const advice = mend ? `: ${mend}` : didYouMean(name, [...scope.names(), ...builtIns]);
    return scanner.fail("name", `${quote(name)} is not ${called ? "a known function" : "declared"}${advice}`, at);
  }

  superscript(text: string, offset: number): Term {
    return this.draft.literal(text, offset);
  }

  negate(term: Term, offset: number): Term {
    return this.draft.negate(term, offset);
  }

  combine(operator: Operator, left: Term, right: Term, offset: number): Term {
    return this.draft.combine(operator, left, right, offset);
  }
}
