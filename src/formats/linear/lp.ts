import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import { LIMITS, limitError } from "../../model/limits.ts";
import type { Problem } from "../../model/problem.ts";
import { notANumber } from "../numeral.ts";
import { plainSigns } from "../signs.ts";
import { quote } from "../suggest.ts";
import { type DraftColumn, type End, finiteEnd, LinearDraft, Numerals } from "./draft.ts";
import { LpTokens, type Token } from "./lp-tokens.ts";

const SUPERSCRIPT = /[⁰¹²³⁴-⁹]/;
const INFINITE = /^inf(inity)?$/i;

interface Sides {
  lower?: Fraction;
  upper?: Fraction;
}

class LpReader {
  private readonly tokens: LpTokens;
  private readonly draft = new LinearDraft();
  private readonly numerals = new Numerals();
  private readonly labels = new Set<string>();
  private readonly binaries = new Set<DraftColumn>();

  constructor(text: string) {
    this.tokens = new LpTokens(text);
  }

  read(): Problem {
    const { tokens } = this;
    this.readObjective();
    for (;;) {
      if (tokens.peek().kind === "eof")
        tokens.fail("syntax", 'the file ends without "End": it may have been cut short');
      const section = tokens.take();
      if (section.text === "end") break;
      if (section.text.endsWith("imize")) tokens.fail("goal", "the model has a second objective", section);
      while (!this.atSection()) this.readItem(section);
    }
    if (tokens.peek().kind !== "eof") tokens.fail("syntax", 'text follows "End"');
    for (const column of this.binaries) {
      column.lower = rational.max(column.lower ?? rational.zero, rational.zero);
      column.upper = rational.min(column.upper ?? rational.one, rational.one);
    }
    this.nameRows();
    return this.draft.toProblem();
  }

  private atSection(): boolean {
    const { kind } = this.tokens.peek();
    return kind === "section" || kind === "eof";
  }

  private readObjective(): void {
    const { tokens, draft } = this;
    const { kind, text, line, column } = tokens.peek();
    if (kind === "name" && /^(min|max)/i.test(text) && tokens.peek(1).text === ":") {
      tokens.fail(
        "unsupported",
        "this is the format of lp_solve; a CPLEX LP file opens with Minimize or Maximize and no colon",
      );
    }
    if (kind !== "section" || !text.endsWith("imize")) tokens.unexpected("Minimize or Maximize");
    draft.maximize = tokens.take().text === "maximize";
    draft.position = { line, column };
    this.readLabel();
    const terms = new Map<number, Fraction>();
    if (!this.atSection()) draft.constant = this.readSum(terms);
    for (const [j, coefficient] of terms) draft.objective.set(j, coefficient);
    if (!this.atSection()) tokens.unexpected('"+", "-" or Subject To');
  }

  private readItem(section: Token): void {
    if (section.text === "constraints") this.readConstraint();
    else if (section.text === "bounds") this.readBound();
    else if (section.text === "sos") this.tokens.fail("unsupported", "special ordered sets are not supported");
    else {
      const { line, column } = this.tokens.peek();
      const variable = this.draft.columns[this.readVariable()];
      if (section.text === "semi") variable.semicontinuous = { line, column };
      else variable.integer = true;
      if (section.text === "binary") this.binaries.add(variable);
    }
  }

  private atLabel(): boolean {
    const { kind } = this.tokens.peek();
    return (kind === "name" || kind === "number") && this.tokens.peek(1).text === ":";
  }

  private readLabel(): Token | undefined {
    if (!this.atLabel()) return undefined;
    const label = this.tokens.take();
    this.tokens.take();
    return label;
  }

  private readVariable(): number {
    const { tokens } = this;
    const token = tokens.peek();
    if (token.kind !== "name") tokens.unexpected("a variable");
    if (/^nan$/i.test(token.text)) throw notANumber(token.text, token);
    if (INFINITE.test(token.text)) tokens.fail("value", "an infinity can only be a bound or a right side");
    const before = tokens.last;
    // Names may hold commas, points and slashes, but 1,5 and 1.2.3 and 1/2 are not a number times such a name.
    if (/^[,./]/.test(token.text) && before?.kind === "number" && before.column + before.text.length === token.column) {
      throw notANumber(before.text + token.text, before);
    }
    // A pasted x² must not become a variable of that name.
    if (SUPERSCRIPT.test(token.text))
      tokens.fail("unsupported", "quadratic terms are not supported in an LP file: use .sb");
    return this.draft.column(tokens.take().text, () => token);
  }

  /** Takes any signs. Undefined if there is none, else whether they make a minus. */
  private readSigns(): boolean | undefined {
    let negative: boolean | undefined;
    for (;;) {
      if (this.tokens.skip("-")) negative = !negative;
      else if (this.tokens.skip("+")) negative ??= false;
      else return negative;
    }
  }

  /** Adds the terms to `terms`, and returns the sum of the constants. */
  private readSum(terms: Map<number, Fraction>): Fraction {
    const { tokens } = this;
    let constant = rational.zero;
    for (
      let negative: boolean | undefined = this.readSigns() ?? false;
      negative !== undefined;
      negative = this.readSigns()
    ) {
      const number = tokens.peek().kind === "number" ? tokens.take() : undefined;
      const coefficient = this.numerals.exact(
        `${negative ? "-" : ""}${number?.text ?? 1}`,
        () => number ?? tokens.peek(),
      );
      if (number && !tokens.skip("*") && (tokens.peek().kind !== "name" || this.atLabel())) {
        constant = rational.add(constant, coefficient);
        continue;
      }
      const j = this.readVariable();
      const before = terms.get(j);
      terms.set(j, before ? rational.add(before, coefficient) : coefficient);
    }
    return constant;
  }

  /** Whether a number, perhaps signed, and then a relation come next. */
  private atLeadingEnd(): boolean {
    const { tokens } = this;
    const signs = tokens.peek().kind === "sign" ? 1 : 0;
    const { kind, text } = tokens.peek(signs);
    return (kind === "number" || INFINITE.test(text)) && tokens.peek(signs + 1).kind === "relation";
  }

  private readEnd(): { end: End; at: Token } {
    const { tokens } = this;
    const negative = this.readSigns();
    const at = tokens.peek();
    if (/^nan$/i.test(at.text)) throw notANumber(at.text, at);
    if (at.kind !== "number" && !INFINITE.test(at.text)) tokens.unexpected("a number");
    return { end: this.numerals.end(`${negative ? "-" : ""}${tokens.take().text}`, () => at), at };
  }

  /** Reads `[number relation] middle [relation number]`, and sets the sides that it gives. */
  private readSides(sides: () => [name: string, target: Sides]): void {
    const { tokens } = this;
    const before = this.atLeadingEnd() ? { ...this.readEnd(), relation: tokens.take().text } : undefined;
    const [name, target] = sides();
    const set = (side: keyof Sides, { end, at }: { end: End; at: Token }): void => {
      target[side] = finiteEnd(end, side, name, () => at);
    };
    if (before && before.relation !== ">=") set("lower", before);
    if (before && before.relation !== "<=") set("upper", before);
    if (tokens.peek().kind !== "relation") {
      if (!before) tokens.unexpected('"+", "-" or a relation');
      return;
    }
    const relation = tokens.take();
    if (before && (relation.text !== before.relation || relation.text === "=")) {
      tokens.fail("syntax", "two relations in a row must both be <= or both be >=", relation);
    }
    const after = this.readEnd();
    if (relation.text !== "<=") set("lower", after);
    if (relation.text !== ">=") set("upper", after);
    const next = tokens.peek();
    if (next.line === after.at.line && /^[,./]/.test(next.text)) throw notANumber(after.at.text + next.text, after.at);
  }

  private readConstraint(): void {
    const { tokens } = this;
    const { line, column } = tokens.peek();
    if (this.draft.rows.length >= LIMITS.constraints) throw limitError("constraints", { line, column });
    const label = this.readLabel();
    if (label && this.labels.has(label.text))
      tokens.fail("name", `the constraint ${quote(label.text)} is named twice`, label);
    if (label) this.labels.add(label.text);
    const entries = new Map<number, Fraction>();
    const sides: Sides = {};
    let constant = rational.zero;
    this.readSides(() => {
      if (tokens.peek().kind !== "relation") constant = this.readSum(entries);
      return [label?.text ?? "the constraint", sides];
    });
    if (tokens.peek().line === tokens.last?.line && !this.atSection() && !this.atLabel()) {
      if (tokens.peek().text === "->") tokens.unexpected("");
      tokens.fail("syntax", "the right side of a constraint is one number: move the variables to the left");
    }
    const [lower, upper] = [sides.lower, sides.upper].map((side) => side && rational.sub(side, constant));
    this.draft.rows.push({ name: label?.text ?? "", entries, lower, upper, position: { line, column } });
  }

  private readBound(): void {
    const { tokens, draft } = this;
    if (tokens.peek().kind === "name" && /^free$/i.test(tokens.peek(1).text)) {
      Object.assign(draft.columns[this.readVariable()], { lower: undefined, upper: undefined });
      tokens.take();
      return;
    }
    this.readSides(() => {
      const column = draft.columns[this.readVariable()];
      return [column.name, column];
    });
  }

  /** A constraint without a name is `c` and its position, with underscores added if that name is taken. */
  private nameRows(): void {
    const { rows } = this.draft;
    for (const [i, row] of rows.entries()) {
      if (row.name !== "") continue;
      let name = `c${i + 1}`;
      while (this.labels.has(name)) name += "_";
      rows[i] = { ...row, name };
    }
  }
}

/** Reads a model in the CPLEX LP format. */
export function parseLp(text: string): Problem {
  return new LpReader(plainSigns(text)).read();
}
