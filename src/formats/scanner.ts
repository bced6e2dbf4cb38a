import { type ErrorCode, type Position, SureboundError } from "../../backends/error.ts";
import { LineIndex } from "./line-index.ts";
import { fromSuperscripts, plainSign, plainSigns } from "./signs.ts";
import { quote } from "./suggest.ts";

export type TokenKind = "name" | "number" | "superscript" | "sign" | "newline" | "end";

/** How a language differs at the level of tokens. */
export interface Dialect {
  /** The offset after a comment that starts at `offset`; `offset` if none does; -1 if it is never closed. */
  skipComment(text: string, offset: number): number;
  /** Whether a line break can end a statement. */
  readonly lines: boolean;
  /** Whether any text in double quotes is a name. */
  readonly quotes: boolean;
}

/** A place to come back to. */
export interface Mark {
  readonly start: number;
  readonly depth: number;
  readonly previousEnd: number;
}

const NUMBER = /0x(?:[\da-f]+\.?[\da-f]*|\.[\da-f]+)(?:p[+\-−–]?\d+)?|(?:\d+\.?\d*|\.\d+)(?:e[+\-−–]?\d+)?/iy;
const SIGNS = "+-*/^<>=()[],:;'";
/** A line that ends in one of these goes on. */
const OPEN_ENDS = "+-*/^<>=,:";

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isLetter = (code: number): boolean => ((code | 32) >= 97 && (code | 32) <= 122) || code === 95;

/** The tokens of an infix language, one at a time. The fields describe the current one. */
export class Scanner {
  kind: TokenKind = "newline";
  /** As typed, but that a typographic sign is given in ASCII. */
  text = "";
  start = 0;
  end = 0;
  previousEnd = 0;
  /** How many tokens have been read, counting those read again. */
  count = 0;
  private depth = 0;
  private readonly lines: LineIndex;

  constructor(
    readonly source: string,
    private readonly dialect: Dialect,
  ) {
    this.lines = new LineIndex(source);
    this.advance();
  }

  /** Moves to the next token. Blank lines and line breaks inside a statement give none. */
  advance(): void {
    const { source } = this;
    this.previousEnd = this.end;
    this.count++;
    for (let i = this.end; i < source.length; ) {
      const code = source.charCodeAt(i);
      if (code === 10 && this.lineCanEnd()) this.take("newline", "", i, i + 1);
      else if (code === 32 || (code >= 9 && code <= 13)) {
        i++;
        continue;
      } else if (isLetter(code)) this.readName(i);
      else if (isDigit(code) || (code === 46 && isDigit(source.charCodeAt(i + 1)))) this.readNumber(i);
      else {
        const after = this.dialect.skipComment(source, i);
        if (after < 0) this.fail("syntax", "this comment is never closed", i);
        if (after > i || (code > 127 && plainSign(source[i])?.trim() === "")) {
          i = Math.max(after, i + 1);
          continue;
        }
        if (code > 127) this.readUnicode(i);
        else if (code === 34 && this.dialect.quotes) this.readQuoted(i);
        else this.readSign(i);
      }
      return;
    }
    this.take("end", "", this.kind === "newline" ? this.start : this.end, source.length);
  }

  private lineCanEnd(): boolean {
    if (!this.dialect.lines || this.depth > 0 || this.kind === "newline") return false;
    return this.kind !== "sign" || !OPEN_ENDS.includes(this.text[0]);
  }

  private take(kind: TokenKind, text: string, start: number, end: number): void {
    this.kind = kind;
    this.text = text;
    this.start = start;
    this.end = end;
    if (kind === "sign") this.depth += bracketChange(text);
  }

  private readNumber(start: number): void {
    NUMBER.lastIndex = start;
    NUMBER.test(this.source);
    const typed = this.source.slice(start, NUMBER.lastIndex);
    this.take("number", typed.length > 3 ? plainSigns(typed) : typed, start, start + typed.length);
  }

  private readName(start: number): void {
    const { source } = this;
    let end = start;
    while (isLetter(source.charCodeAt(end)) || isDigit(source.charCodeAt(end))) end++;
    if (source.charCodeAt(end) > 127)
      end += this.match(/[\p{Lu}\p{Ll}\p{Lo}\p{M}\w\u2080-\u2089\u2090-\u209c\u1d62-\u1d65\u2c7c]*/uy, end).length;
    this.take("name", source.slice(start, end), start, end);
  }

  /** A name in double quotes, with the escapes of JSON. */
  private readQuoted(start: number): void {
    const { source } = this;
    let end = start + 1;
    while (end < source.length && source[end] !== '"' && source[end] !== "\n") end += source[end] === "\\" ? 2 : 1;
    let name = "";
    try {
      name = JSON.parse(source.slice(start, end + 1));
    } catch {
      this.fail("syntax", "a name in quotes needs a closing quote, and takes the escapes of JSON", start);
    }
    if (name === "") this.fail("syntax", "a name cannot be empty", start);
    this.take("name", name, start, end + 1);
  }

  private readSign(start: number): void {
    const [first, second] = [this.source[start], this.source[start + 1]];
    const doubled = second === first && (first === "*" || first === "'");
    if (doubled) this.take("sign", first === "*" ? "^" : "''", start, start + 2);
    else if (second === "=" && "<>=!".includes(first)) this.take("sign", `${first}=`, start, start + 2);
    else if (SIGNS.includes(first)) this.take("sign", first, start, start + 1);
    else this.fail("syntax", strayCharacter(first), start);
  }

  private readUnicode(start: number): void {
    const plain = plainSign(this.source[start]);
    const raised = this.match(/[\u207a\u207b]?[\u2070\u00b9\u00b2\u00b3\u2074-\u2079]+/y, start);
    if (plain !== undefined) this.take(isLetter(plain.charCodeAt(0)) ? "name" : "sign", plain, start, start + 1);
    else if (raised !== "") this.take("superscript", fromSuperscripts(raised), start, start + raised.length);
    else if (this.match(/[\p{Lu}\p{Ll}\p{Lo}]/uy, start) !== "") this.readName(start);
    else this.fail("syntax", strayCharacter(this.match(/./suy, start)), start);
  }

  private match(sticky: RegExp, offset: number): string {
    sticky.lastIndex = offset;
    return sticky.exec(this.source)?.[0] ?? "";
  }

  is(sign: string): boolean {
    return this.kind === "sign" && this.text === sign;
  }

  /** The current name in lower case, as keywords are compared; "" for any other token. */
  get word(): string {
    return this.kind === "name" ? this.text.toLowerCase() : "";
  }

  /** Moves past this sign or keyword, if it is the current token. */
  accept(text: string): boolean {
    const found = this.kind === "sign" ? this.text === text : this.word === text;
    if (found) this.advance();
    return found;
  }

  expect(text: string, purpose = ""): void {
    if (!this.accept(text)) this.unexpected(`"${text}" ${purpose}`.trimEnd());
  }

  /** Moves past a name, and returns it. */
  name(what: string): string {
    const { text } = this;
    if (this.kind !== "name") this.unexpected(what);
    this.advance();
    return text;
  }

  mark(): Mark {
    const depth = this.depth - (this.kind === "sign" ? bracketChange(this.text) : 0);
    return { start: this.kind === "end" ? this.end : this.start, depth, previousEnd: this.previousEnd };
  }

  /** Makes the token at `mark` the current one again. */
  reset(mark: Mark): void {
    this.take("name", "", mark.previousEnd, mark.start);
    this.depth = mark.depth;
    this.advance();
    this.previousEnd = mark.previousEnd;
  }

  /** What `look` finds by reading on. The current token stays. */
  peek<T>(look: () => T): T {
    const mark = this.mark();
    const found = look();
    this.reset(mark);
    return found;
  }

  /** Moves to the comma or closing bracket that ends the current item of a list. */
  skipItem(): void {
    const { depth } = this.mark();
    while (this.kind !== "end" && this.depth >= depth && !(this.depth === depth && this.is(","))) this.advance();
  }

  position(offset = this.start): Position {
    return this.lines.position(offset);
  }

  fail(code: ErrorCode, message: string, offset = this.start): never {
    throw new SureboundError(code, message, this.position(offset));
  }

  unexpected(expected: string, advice = ""): never {
    const { kind } = this;
    const typed = quote(this.source.slice(this.start, this.end));
    const found = kind === "end" ? "the end of the input" : kind === "newline" ? "the end of the line" : typed;
    const offset = kind === "newline" ? this.previousEnd : this.start;
    return this.fail("syntax", `expected ${expected}, found ${found}${advice}`, offset);
  }
}

function bracketChange(sign: string): number {
  return sign === "(" || sign === "[" ? 1 : sign === ")" || sign === "]" ? -1 : 0;
}

function strayCharacter(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  const point = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  if (code === 27) return `unexpected control character ${point}: remove the colour codes of the terminal`;
  if (code < 32 || code === 127) return `unexpected control character ${point}: this does not look like a text file`;
  const plain = character.normalize("NFKC").replace("⁄", "/");
  const advice: Record<string, string> = {
    "|": "write abs(x) for |x|",
    "{": "use round brackets",
    "}": "use round brackets",
    "%": "write a percentage as a fraction, and start a comment with # (// in Minibex)",
    "\\": "a line goes on when it ends in an operator or a bracket is open",
    "&": "write each constraint on a line of its own",
    "±": "write uncertain data as an interval, like [0.9, 1.1]",
    "°": "angles are in radians, so multiply by pi/180",
    "\ufffd": "the file's encoding was lost; save it as UTF-8",
  };
  if (/\p{Lm}|[⁽⁾]/u.test(character)) advice[character] = "write an exponent after ^, unless it is a whole number";
  const mend = advice[character] ?? (/^[\d/]+$/.test(plain) ? `write ${plain}` : undefined);
  return `unexpected character ${quote(character)}${code > 127 ? ` (${point})` : ""}${mend ? `: ${mend}` : ""}`;
}
