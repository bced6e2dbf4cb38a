import { type Position, SureboundError } from "../../../backends/error.ts";
import { LIMITS, limitError } from "../../model/limits.ts";
import { notANumber } from "../numeral.ts";
import { plainSigns } from "../signs.ts";
import { quote } from "../suggest.ts";
import { Numerals } from "./draft.ts";

/** Where the key of a member is written. */
export type Locator = (container: object, key: string) => Position | undefined;

// The bound on escapes keeps a string from overflowing the stack of the regular expression.
const TOKEN = /\s*("[^"\\\n]*(?:\\.[^"\\\n]*){0,10000}"|[^\s{}[\]:,"]+|\S|$)/y;
/** An object takes about as much memory as this many numbers. */
const OBJECT_SIZE = 4;
const LITERALS = new Map([
  ["true", true],
  ["false", false],
  ["null", null],
]);

/** Reads JSON with each number as the exact `Fraction` that it spells, and objects without a prototype. */
export function readJson(text: string): { value: unknown; locate: Locator } {
  const places = new WeakMap<object, Map<string, Position>>();
  let token = "";
  let end = 0;
  let line = 1;
  let lineStart = 0;
  let position: Position = { line, column: 1 };

  const numerals = new Numerals();
  const here = (): Position => position;

  const advance = (): void => {
    TOKEN.lastIndex = end;
    token = (TOKEN.exec(text) as RegExpExecArray)[1];
    const start = TOKEN.lastIndex - token.length;
    for (; end < start; end++) if (text[end] === "\n") [line, lineStart] = [line + 1, end + 1];
    end = TOKEN.lastIndex;
    position = { line, column: start - lineStart + 1 };
  };
  const unexpected = (expected: string): never => {
    const found = token === "" ? "the end of the file" : quote(token);
    throw new SureboundError("syntax", `expected ${expected}, found ${found}`, position);
  };
  const skip = (sign: string): boolean => {
    const found = token === sign;
    if (found) advance();
    return found;
  };
  const string = (): string => {
    try {
      return JSON.parse(token);
    } catch {
      throw new SureboundError("syntax", "the string is not closed on its line, or has a bad escape", position);
    }
  };
  const items = (close: string, readItem: () => void): void => {
    if (skip(close)) return;
    do readItem();
    while (skip(","));
    if (!skip(close)) unexpected(`"," or "${close}"`);
  };

  const object = (depth: number): object => {
    const members: Record<string, unknown> = Object.create(null);
    const keys = new Map<string, Position>();
    places.set(members, keys);
    items("}", () => {
      const key = token[0] === '"' ? string() : unexpected("a key in double quotes");
      if (keys.has(key)) throw new SureboundError("name", `the key ${quote(key)} comes twice`, position);
      keys.set(key, position);
      advance();
      if (!skip(":")) unexpected('":"');
      members[key] = value(depth + 1);
    });
    return members;
  };

  const value = (depth: number): unknown => {
    if (depth > LIMITS.jsonNesting) throw limitError("jsonNesting", position);
    if (/^[+\-−–]?\.?\d/.test(token)) {
      const number = numerals.exact(plainSigns(token), here);
      advance();
      return number;
    }
    numerals.charge(token === "{" ? OBJECT_SIZE : 1, here);
    if (skip("{")) return object(depth);
    if (skip("[")) {
      const list: unknown[] = [];
      items("]", () => list.push(value(depth + 1)));
      return list;
    }
    if (/^[+-]?nan$/i.test(token)) throw notANumber(token, position);
    const literal = token[0] === '"' ? string() : LITERALS.get(token);
    if (literal === undefined) unexpected("a value");
    advance();
    return literal;
  };

  advance();
  const root = value(1);
  if (token !== "") unexpected("the end of the file");
  return { value: root, locate: (container, key) => places.get(container)?.get(key) };
}
