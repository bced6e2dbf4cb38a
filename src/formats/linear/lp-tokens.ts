import { type ErrorCode, type Position, SureboundError } from "../../../backends/error.ts";
import { lineEnd } from "../line-index.ts";
import { quote } from "../suggest.ts";

export type Section =
  "minimize" | "maximize" | "constraints" | "bounds" | "general" | "binary" | "semi" | "sos" | "end";

export interface Token extends Position {
  readonly kind: "name" | "number" | "relation" | "sign" | "section" | "eof";
  /** A relation is `<=`, `>=` or `=`, however it was written. */
  readonly text: string;
}

const KEYWORDS: readonly (readonly [Section, string])[] = [
  ["minimize", "minimi[sz]e|minimum|min"],
  ["maximize", "maximi[sz]e|maximum|max"],
  ["constraints", "subject\\s+to|such\\s+that|s\\.t\\.?|st\\.?|lazy\\s+constraints"],
  ["bounds", "bounds?"],
  ["general", "generals?|gen|integers?"],
  ["binary", "binary|binaries|bin"],
  ["semi", "semi-continuous|semis?"],
  ["sos", "sos"],
  ["end", "end"],
];

/** A keyword opens its line, and is a name instead where a relation or `free` follows, or a colon and more. */
function keywordPattern(): RegExp {
  const words = KEYWORDS.map(([, spellings]) => `(${spellings})`).join("|");
  return new RegExp(`^\\s*(?:${words})(?:\\s*:\\s*$|(?=\\s|$)(?!\\s*(?:[:<>=]|free\\s*$)))`, "i");
}

const TOKEN =
  /\s*(?:((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)|(<=?|=[<>=]?|>=?)|([^\s\d+\-*^:<>=[\]][^\s+\-*^:<>=]*)|(->|\S))/iy;

/** The tokens of a CPLEX LP file, with three of look-ahead. */
export class LpTokens {
  private readonly keyword = keywordPattern();
  private readonly queue: Token[] = [];
  /** The current line without its comment, and how far it has been read. */
  private source = "";
  private offset = 0;
  private line = 0;
  private nextStart = 0;
  /** The token that was taken last. */
  last: Token | undefined;

  constructor(private readonly text: string) {}

  peek(ahead = 0): Token {
    while (ahead >= this.queue.length) this.queue.push(this.read());
    return this.queue[ahead];
  }

  take(): Token {
    this.last = this.peek();
    this.queue.shift();
    return this.last;
  }

  /** Takes the next token if it is this sign. */
  skip(sign: string): boolean {
    const found = this.peek().kind === "sign" && this.peek().text === sign;
    if (found) this.take();
    return found;
  }

  fail(code: ErrorCode, message: string, at: Position = this.peek()): never {
    throw new SureboundError(code, message, at);
  }

  unexpected(expected: string): never {
    const { kind, text } = this.peek();
    if (text === "[" || text === "^")
      this.fail("unsupported", "quadratic terms are not supported in an LP file: use .sb");
    if (text === "->") this.fail("unsupported", "indicator constraints are not supported");
    const found = kind === "eof" ? "the end of the file" : kind === "section" ? "the next section" : quote(text);
    return this.fail("syntax", `expected ${expected}, found ${found}`);
  }

  private read(): Token {
    for (;;) {
      TOKEN.lastIndex = this.offset;
      const match = this.offset < this.source.length ? TOKEN.exec(this.source) : null;
      if (match) return this.tokenOf(match);
      if (this.nextStart > this.text.length) return { kind: "eof", text: "", line: this.line, column: 1 };
      const section = this.startLine();
      if (section) return section;
    }
  }

  private tokenOf(match: RegExpExecArray): Token {
    const written = match[1] ?? match[2] ?? match[3] ?? match[4];
    const kind = match[1] ? "number" : match[2] ? "relation" : match[3] ? "name" : "sign";
    const text = kind !== "relation" ? written : written.includes("<") ? "<=" : written.includes(">") ? ">=" : "=";
    this.offset = TOKEN.lastIndex;
    return { kind, text, line: this.line, column: this.offset - written.length + 1 };
  }

  /** Moves to the next line, and past the keyword that opens it, if one does. */
  private startLine(): Token | undefined {
    const end = lineEnd(this.text, this.nextStart);
    const whole = this.text.slice(this.nextStart, end);
    const comment = whole.indexOf("\\");
    const source = comment < 0 ? whole : whole.slice(0, comment);
    const keyword = source === "" ? null : this.keyword.exec(source);
    this.source = source;
    this.offset = keyword?.[0].length ?? 0;
    this.line++;
    this.nextStart = end + 1;
    if (!keyword) return undefined;
    const [text] = KEYWORDS[keyword.findIndex((group, k) => k > 0 && group !== undefined) - 1];
    return { kind: "section", text, line: this.line, column: source.search(/\S/) + 1 };
  }
}
