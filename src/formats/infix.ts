import { LIMITS, limitError } from "../model/limits.ts";
import type { Relation } from "../model/problem.ts";
import type { Scanner } from "./scanner.ts";
import { quote } from "./suggest.ts";

export type Operator = "+" | "-" | "*" | "/" | "^";

/** An open bracket: a group, a call, an interval or a vector. */
export class List<V> {
  readonly items: V[] = [];
  /** The offsets of the separators between the items. */
  readonly separators: number[] = [];
  /** The separators themselves. */
  signs = "";

  constructor(
    readonly closer: ")" | "]",
    readonly offset: number,
    /** Gives the value when the bracket closes. */
    readonly close: (list: List<V>) => V,
    /** Runs after each separator, when the scanner is at the next item. */
    readonly next?: (list: List<V>) => void,
  ) {}
}

/** What the operands of a language are, and what its operators make of them. Offsets place errors. */
export interface Grammar<V> {
  /** The signs that separate the items of a list. */
  readonly separators: string;
  /** Ibex's reading: `a^b^c` groups to the left, and a leading sign takes in the product after it. */
  readonly ibexPrecedence?: boolean;
  /** Reads a literal or a name, or moves past an opening bracket. */
  operand(): V | List<V>;
  /** Reads a suffix of `value`, such as an index, if there is one. */
  suffix?(value: V): V | List<V> | undefined;
  /** The value of a whole number in superscript. */
  superscript(text: string, offset: number): V;
  negate(value: V, offset: number): V;
  combine(operator: Operator, left: V, right: V, offset: number): V;
}

interface Pending<V> {
  readonly operator: Operator;
  /** A leading sign has none. */
  readonly left?: V;
  readonly strength: number;
  readonly offset: number;
}

const STRENGTHS: Partial<Record<string, number>> = { "+": 1, "-": 1, "*": 2, "/": 2, "^": 4 };
const LEADING_SIGN = 3;

/** Reads one expression by operator precedence. Its stack is explicit, so no input can overflow the call stack. */
export function readInfix<V>(scanner: Scanner, grammar: Grammar<V>): V {
  const stack: (Pending<V> | List<V>)[] = [];
  const push = (entry: Pending<V> | List<V>): void => {
    if (entry instanceof List) depth++;
    // Between two brackets, only chains of powers and of leading signs can pile up more than three operators.
    if (depth > LIMITS.nesting || stack.push(entry) > LIMITS.nesting + 4 * depth) {
      throw limitError("nesting", scanner.position(entry.offset));
    }
  };
  let depth = 0;
  /** How many items the open lists hold. */
  let items = 0;
  /** The operand just completed; undefined while one is awaited. */
  let value: V | undefined;
  for (;;) {
    const offset = scanner.start;
    if (value === undefined) {
      const operator = scanner.text;
      if (scanner.kind === "sign" && (operator === "-" || operator === "+")) {
        push({ operator, strength: LEADING_SIGN, offset });
        scanner.advance();
      } else {
        const operand = grammar.operand();
        if (operand instanceof List) push(operand);
        else value = operand;
      }
      continue;
    }
    if (scanner.kind === "superscript") {
      value = grammar.combine("^", value, grammar.superscript(scanner.text, offset), offset);
      scanner.advance();
      if (scanner.is("^") || scanner.kind === "superscript") {
        scanner.fail("syntax", "a power of a power is ambiguous: add brackets");
      }
      continue;
    }
    const suffixed: V | List<V> | undefined = grammar.suffix?.(value);
    if (suffixed !== undefined) {
      if (suffixed instanceof List) push(suffixed);
      value = suffixed instanceof List ? undefined : suffixed;
      continue;
    }
    const strength = (scanner.kind === "sign" && STRENGTHS[scanner.text]) || 0;
    if (grammar.ibexPrecedence && strength > 1) refuseSignedOperand(scanner, stack);
    // `^` groups to the right, so it does not complete the `^` before it.
    const weakest = strength === STRENGTHS["^"] && !grammar.ibexPrecedence ? strength + 1 : strength;
    let top = stack.at(-1);
    for (; top !== undefined && !(top instanceof List) && top.strength >= weakest; top = stack.at(-1)) {
      stack.pop();
      if (top.left !== undefined) value = grammar.combine(top.operator, top.left, value, top.offset);
      else if (top.operator === "-") value = grammar.negate(value, top.offset);
    }
    if (strength > 0) {
      push({ operator: scanner.text as Operator, left: value, strength, offset });
      scanner.advance();
      value = undefined;
    } else if (!(top instanceof List)) return value;
    else {
      if (++items > LIMITS.operations) throw limitError("operations", scanner.position());
      top.items.push(value);
      if (scanner.is(top.closer)) {
        stack.pop();
        depth--;
        items -= top.items.length;
        value = top.close(top);
        scanner.advance();
      } else if (scanner.kind === "sign" && grammar.separators.includes(scanner.text)) {
        top.separators.push(offset);
        top.signs += scanner.text;
        scanner.advance();
        top.next?.(top);
        value = undefined;
      } else unclosed(scanner, top);
    }
  }
}

/** At the second operator of `a/-b*c`, `a^-b*c` or `a^-b^c`, where Ibex's reading is not the usual one. */
function refuseSignedOperand<V>(scanner: Scanner, stack: readonly (Pending<V> | List<V>)[]): void {
  let signed = false;
  for (let k = stack.length - 1; k >= 0; k--) {
    const entry = stack[k];
    if (entry instanceof List || entry.strength === 1 || entry.operator === "*") return;
    if (entry.left === undefined) signed = true;
    else if (signed && (entry.operator === "^" || !scanner.is("^"))) {
      const [before, after] = [entry.operator, scanner.text];
      const readings = `Ibex reads a${before}-b${after}c as a${before}(-(b${after}c))`;
      scanner.fail("syntax", `this is ambiguous, since ${readings}: add brackets`);
    }
  }
}

function unclosed<V>(scanner: Scanner, list: List<V>): never {
  const sameLine = !scanner.source.slice(scanner.previousEnd, scanner.start).includes("\n");
  if (scanner.kind === "end" || !sameLine) {
    scanner.fail("syntax", `this bracket is never closed: a "${list.closer}" is missing`, list.offset);
  }
  refuseJuxtaposition(scanner);
  return scanner.unexpected(`an operator or "${list.closer}"`, decimalCommaAdvice(scanner, list.separators));
}

/** After a whole expression: if an operand follows at once, as in `2x`, fails and says how to write the product. */
export function refuseJuxtaposition(scanner: Scanner): void {
  const { kind, source, previousEnd } = scanner;
  if (kind !== "name" && kind !== "number" && !scanner.is("(") && !scanner.is("[")) return;
  const before = /[\p{L}\p{N}_.]*$/u.exec(source.slice(Math.max(0, previousEnd - 20), previousEnd))?.[0];
  const left = before || (source[previousEnd - 1] === ")" ? "(...)" : "...");
  const right = kind === "sign" ? (scanner.is("(") ? "(...)" : "[...]") : source.slice(scanner.start, scanner.end);
  const digits = /^[\d.]+$/.test(left) && /^[\d._]/.test(right);
  const mend = digits
    ? "write a number with one decimal point and no separator between thousands"
    : `write ${quote(`${left}*${right}`)} for a product`;
  scanner.fail("syntax", `an operator is missing before ${quote(right)}: ${mend}`);
}

/** Whether the sign at `offset` is a comma with a digit hard against each side. */
function isTightComma(scanner: Scanner, offset: number): boolean {
  return /^\d,\d$/.test(scanner.source.slice(offset - 1, offset + 2));
}

/** The end of a message, if one of these separators looks like a decimal comma. */
export function decimalCommaAdvice(scanner: Scanner, separators: readonly number[]): string {
  const offset = separators.find((separator) => isTightComma(scanner, separator));
  if (offset === undefined) return "";
  const whole = /\d+$/.exec(scanner.source.slice(Math.max(0, offset - 20), offset));
  const part = /^\d+/.exec(scanner.source.slice(offset + 1, offset + 21));
  const thousands =
    part?.[0].length === 3 && whole?.[0] !== "0" ? `, and if it has a separator of thousands, "${whole}${part}"` : "";
  return `; if "${whole},${part}" has a decimal comma, write "${whole}.${part}"${thousands}`;
}

/**
 * In a list of any length, `0,5` could be one number. It passes for two only if no other comma has a space after it,
 * and it does not leave two constants side by side where one would do.
 */
export function refuseDecimalComma(
  scanner: Scanner,
  separators: readonly number[],
  isConstant: (item: number) => boolean,
): void {
  const spaced = separators.some((offset) => /\s/.test(scanner.source[offset + 1]));
  const mixed = separators.some((_, k) => !isConstant(k) || !isConstant(k + 1));
  const suspect = separators.find(
    (offset, k) => isTightComma(scanner, offset) && (spaced || (mixed && isConstant(k) && isConstant(k + 1))),
  );
  if (suspect === undefined) return;
  const advice = decimalCommaAdvice(scanner, [suspect]);
  scanner.fail("syntax", `this comma is ambiguous: put a space after it if it separates arguments${advice}`, suspect);
}

/** Moves past a comparison sign, if there is one. */
export function readRelation(scanner: Scanner): Relation | undefined {
  const { text } = scanner;
  if (scanner.is("!=")) scanner.fail("unsupported", `"not equal" is not supported; use < or >`);
  if (scanner.kind !== "sign" || !"<=>".includes(text[0])) return undefined;
  scanner.advance();
  if (text === "=" && (scanner.is("<") || scanner.is(">"))) {
    scanner.fail("syntax", `write "${scanner.text}=" for "=${scanner.text}"`);
  }
  return text === "==" ? "=" : (text as Relation);
}
