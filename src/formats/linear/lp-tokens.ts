import { type ErrorCode, type Position, SureboundError } from "../../../backends/error.ts";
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
  private readonly lines: readonly string[];
  private readonly keyword = keywordPattern();
  private queue: Token[] = [];
  private at = 0;
  private nextLine = 0;
  /** The token that was taken last. */
  last: Token | undefined;

  constructor(text: string) {
    this.lines = text.split("\n");
  }

  peek(ahead = 0): Token {
    while (this.at + ahead >= this.queue.length) this.readLine();
    return this.queue[this.at + ahead];
  }

  take(): Token {
    this.last = this.peek();
    this.at++;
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

  private readLine(): void {
    this.queue = this.queue.slice(this.at);
    this.at = 0;
    if (this.nextLine === this.lines.length) {
      this.queue.push({ kind: "eof", text: "", line: this.lines.length, column: 1 });
      return;
    }
    const [source] = this.lines[this.nextLine++].split("\\", 1);
    const line = this.nextLine;
    const keyword = this.keyword.exec(source);
    if (keyword) {
      const [section] = KEYWORDS[keyword.findIndex((group, k) => k > 0 && group !== undefined) - 1];
      this.queue.push({ kind: "section", text: section, line, column: source.search(/\S/) + 1 });
    }
    TOKEN.lastIndex = keyword?.[0].length ?? 0;
    for (let match = TOKEN.exec(source); match; match = TOKEN.exec(source)) {
      const [, number, relation, name, sign] = match;
      const written = number ?? relation ?? name ?? sign;
      const kind = number ? "number" : relation ? "relation" : name ? "name" : "sign";
      const text = !relation ? written : relation.includes("<") ? "<=" : relation.includes(">") ? ">=" : "=";
      this.queue.push({ kind, text, line, column: TOKEN.lastIndex - written.length + 1 });
    }
  }
}
