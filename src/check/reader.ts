import Fraction from "fraction.js";

/** The certificate does not hold. The message says why; whoever catches it adds the line. */
export class Rejection extends Error {}

/** Rejects the certificate unless `holds`. */
export function demand(holds: unknown, otherwise: string): asserts holds {
  if (!holds) throw new Rejection(otherwise);
}

const MAX_NUMERAL = 40_000;
const MAX_EXPONENT = 70_000;
const MAX_LINE = 1 << 26;
const NUMERAL = /^(-?\d+)(?:p(-?\d+)|\/(\d+))?$/;

/** A numeral as written: `n * 2^e / d`, with d > 0. */
export interface Numeral {
  readonly n: bigint;
  readonly e: number;
  readonly d: bigint;
}

/** One line of a certificate: a rule's name, then its arguments, which are read from left to right. */
export class Line {
  readonly rule: string;
  /** Where the next argument starts. */
  private position = 0;

  constructor(readonly text: string) {
    this.rule = this.word();
  }

  get more(): boolean {
    return this.position <= this.text.length;
  }

  word(): string {
    demand(this.more, "an argument is missing");
    const space = this.text.indexOf(" ", this.position);
    const word = this.text.slice(this.position, space < 0 ? undefined : space);
    this.position += word.length + 1;
    return word;
  }

  /** Reads the next argument only if it is `word`. */
  takes(word: string): boolean {
    const { position } = this;
    if (this.more && this.word() === word) return true;
    this.position = position;
    return false;
  }

  /** Passes over the remaining arguments. */
  skip(): void {
    this.position = Infinity;
  }

  /** A whole number from 0 up to, but not including, `limit`. */
  index(limit: number): number {
    const word = this.word();
    demand(/^\d{1,9}$/.test(word) && Number(word) < limit, `a whole number below ${limit} is expected`);
    return Number(word);
  }

  numeral(): Numeral {
    const word = this.word();
    demand(word.length <= MAX_NUMERAL, `a number has more than ${MAX_NUMERAL} characters`);
    const parts = NUMERAL.exec(word);
    demand(parts, "a number is expected");
    const e = Number(parts[2] ?? 0);
    demand(Math.abs(e) <= MAX_EXPONENT, `an exponent is beyond ${MAX_EXPONENT}`);
    const d = parts[3] === undefined ? 1n : BigInt(parts[3]);
    demand(d !== 0n, "a denominator is 0");
    return { n: BigInt(parts[1]), e, d };
  }

  rational(): Fraction {
    const { n, e, d } = this.numeral();
    return e < 0 ? new Fraction(n, d << BigInt(-e)) : new Fraction(n << BigInt(e), d);
  }
}

/** Reads a certificate line by line from pieces of text, and keeps none of what it has passed. */
export class Reader {
  /** The number of the line that was read last. */
  lineNumber = 0;
  private readonly pieces: Iterator<string>;
  private buffer = "";
  private start = 0;
  private current: Line | undefined;
  private ahead: Line | undefined;

  constructor(pieces: Iterable<string>) {
    this.pieces = pieces[Symbol.iterator]();
  }

  /** Some arguments of the last line are still unread. */
  get isInsideLine(): boolean {
    return this.current?.more ?? false;
  }

  /** The rule of the next line, which stays unread; undefined at the end. */
  peek(): string | undefined {
    this.ahead ??= this.scan();
    return this.ahead?.rule;
  }

  /** The next line, which must have the given rule if one is named. The line before it must have been read whole. */
  next(rule?: string): Line {
    demand(!this.isInsideLine, "the line has too many arguments");
    this.peek();
    const line = this.ahead;
    this.ahead = undefined;
    this.lineNumber++;
    demand(line, "the certificate ends too early");
    if (rule !== undefined && line.rule !== rule) throw new Rejection(`"${rule}" is expected`);
    this.current = line;
    return line;
  }

  /** Passes over what is left of the line that was read last. */
  skipRest(): void {
    this.current?.skip();
  }

  private scan(): Line | undefined {
    let end = this.buffer.indexOf("\n", this.start);
    while (end < 0) {
      const piece = this.pieces.next();
      const rest = this.buffer.slice(this.start);
      if (piece.done && rest === "") return undefined;
      demand(rest.length <= MAX_LINE, `a line is longer than ${MAX_LINE} characters`);
      const added = piece.done ? "\n" : piece.value;
      const found = added.indexOf("\n");
      this.buffer = rest + added;
      this.start = 0;
      end = found < 0 ? -1 : rest.length + found;
    }
    const text = this.buffer.slice(this.start, this.buffer[end - 1] === "\r" ? end - 1 : end);
    this.start = end + 1;
    return new Line(text);
  }
}

/** Rejects the certificate unless all of it has been read. */
export function demandEnd(reader: Reader): void {
  demand(!reader.isInsideLine && reader.peek() === undefined, "text follows the end");
}

/** The rejection of a line whose rule does not belong where it stands. */
export function unknownRule(line: Line): Rejection {
  return new Rejection(`there is no rule ${JSON.stringify(line.rule.slice(0, 40))} here`);
}
