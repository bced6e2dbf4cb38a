// The S-expressions of one command.
import { type ErrorCode, type Position, SureboundError } from "../../../backends/error.ts";
import { LIMITS, type Limit, limitError } from "../../model/limits.ts";
import { LineIndex } from "../line-index.ts";
import { nameKey, plainSigns } from "../signs.ts";
import { quote } from "../suggest.ts";
import { BLANKS, type CommandText } from "./commands.ts";

/** `at` is an offset in the command. A word is as written: a name, a number or a keyword, a `|name|` or a string. */
export type Expression =
  | { readonly at: number; readonly word: string; readonly items?: undefined }
  | { readonly at: number; readonly word?: undefined; readonly items: Expression[] };

const WORD_END = new RegExp(`[${BLANKS}()";|]|$`, "g");
const BLANK = new RegExp(`[${BLANKS}]`);
const SIMPLE_SYMBOL = /^[a-z~!@$%^&*_+=<>.?/-][\w~!@$%^&*+=<>.?/-]*$/i;

/** The name that a word stands for: `|x|` is `x`, and a typographic sign is its ASCII spelling. */
export function nameOf(word: string): string {
  return word[0] === "|" ? word.slice(1, -1) : nameKey(plainSigns(word));
}

/** A reserved word, which counts in any case. */
export function keywordOf(expression: Expression | undefined): string {
  return nameOf(expression?.word ?? "").toLowerCase();
}

export const symbolText = (name: string): string => (SIMPLE_SYMBOL.test(name) ? name : `|${name}|`);
export const stringText = (text: string): string => `"${text.replaceAll('"', '""')}"`;

/** An expression as it was written, on one line and without comments. */
export function expressionText(root: Expression): string {
  let text = "";
  const stack: (Expression | string)[] = [root];
  for (let top = stack.pop(); top !== undefined; top = stack.pop()) {
    if (typeof top === "string") text += top;
    else if (!top.items) text += top.word;
    else {
      text += "(";
      stack.push(")");
      for (let k = top.items.length - 1; k >= 0; k--) stack.push(top.items[k], k > 0 ? " " : "");
    }
  }
  return text;
}

export class Command {
  /** In lower case. */
  readonly name: string;
  readonly args: readonly Expression[];
  /** The first word, where errors about the whole command point. */
  readonly head: Expression;
  private readonly lines: LineIndex;

  constructor(private readonly source: CommandText) {
    this.lines = new LineIndex(source.text);
    const whole = this.read();
    const [head, ...args] = whole.items ?? this.fail("syntax", `expected "(", found ${quote(whole.word)}`, whole);
    if (head?.word === undefined) this.fail("syntax", "expected the name of a command", head ?? whole);
    [this.head, this.name, this.args] = [head, keywordOf(head), args];
  }

  position({ at }: { at: number } = this.head): Position {
    const { line, column } = this.lines.position(at);
    return { line: this.source.line + line - 1, column: line === 1 ? this.source.column + column - 1 : column };
  }

  fail(code: ErrorCode, message: string, place: { at: number } = this.head): never {
    throw new SureboundError(code, message, this.position(place));
  }

  /** The arguments, which must be as many as `shape` shows. */
  expect(count: number, shape: string): readonly Expression[] {
    if (this.args.length === count) return this.args;
    return this.fail("syntax", `expected (${`${this.name} ${shape}`.trim()})`, this.args[count]);
  }

  list(expression: Expression, what: string): readonly Expression[] {
    return expression.items ?? this.fail("syntax", `expected ${what} in brackets`, expression);
  }

  /** A name that is being declared or bound. */
  symbol(expression: Expression): string {
    const { word } = expression;
    if (word === undefined || /^[\d":#]/.test(word)) this.fail("syntax", "expected a name", expression);
    return nameOf(word);
  }

  private read(): Expression {
    const { text } = this.source;
    const refuse = (limit: Limit, at: number): SureboundError => limitError(limit, this.position({ at }));
    const open: { at: number; items: Expression[] }[] = [];
    for (let at = 0, tokens = 0; at < text.length; ) {
      const sign = text[at];
      let done: Expression | undefined;
      if (sign === " " || sign === "\n" || (sign !== "(" && sign !== ")" && BLANK.test(sign))) at++;
      else if (sign === ";") at = text.indexOf("\n", at) + 1 || text.length;
      else if (sign === "(") {
        if (open.length >= LIMITS.nesting) throw refuse("nesting", at);
        open.push({ at: at++, items: [] });
      } else if (sign === ")") {
        done = open.pop() ?? this.fail("syntax", 'this ")" closes nothing', { at });
        at++;
      } else {
        done = { at, word: text.slice(at, this.wordEnd(at)) };
        at += done.word.length;
      }
      if (!done) continue;
      if (open.length === 0) return done;
      if (++tokens > LIMITS.unrolled) throw refuse("unrolled", done.at);
      open[open.length - 1].items.push(done);
    }
    return this.fail("syntax", 'this "(" is never closed', open.at(-1) ?? { at: 0 });
  }

  private wordEnd(at: number): number {
    const { text } = this.source;
    const sign = text[at];
    if (sign !== '"' && sign !== "|") {
      WORD_END.lastIndex = at;
      return (WORD_END.exec(text) as RegExpExecArray).index;
    }
    let end = text.indexOf(sign, at + 1);
    // A string writes its own quotation marks twice.
    while (sign === '"' && end >= 0 && text[end + 1] === '"') end = text.indexOf(sign, end + 2);
    if (end < 0) this.fail("syntax", `this ${sign === "|" ? "quoted name" : "string"} is never closed`, { at });
    return end + 1;
  }
}
