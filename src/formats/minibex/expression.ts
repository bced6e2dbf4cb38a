import { LIMITS, limitError } from "../../model/limits.ts";
import { type Draft, INFINITY, type Term } from "../draft.ts";
import {
  decimalCommaAdvice,
  type Grammar,
  List,
  type Operator,
  readInfix,
  refuseDecimalComma,
  refuseJuxtaposition,
} from "../infix.ts";
import { notANumber } from "../numeral.ts";
import type { Mark, Scanner } from "../scanner.ts";
import { nameKey } from "../signs.ts";
import { didYouMean, quote } from "../suggest.ts";
import { SCALAR_FUNCTIONS, ScalarFunctions } from "./functions.ts";
import { type Ends, endsOf, intervalValue } from "./intervals.ts";
import { describeShape, type Shape, sameShape, scalar, type Tensor, TensorAlgebra } from "./tensor.ts";

/** A function of the file. Its body is read again at each call. */
export interface Routine {
  readonly parameters: readonly { readonly name: string; readonly shape: Shape }[];
  readonly body: Mark;
  /** Its place among the functions. It sees only those before it, so none can call itself. */
  readonly rank: number;
}

export const KEYWORDS: readonly string[] = [
  ...["constants", "variables", "function", "minimize", "constraints"],
  ...["for", "end", "return", "in"],
];
const INTERVAL_FUNCTIONS = ["inf", "sup", "mid"];
/** Stands for the `:` of `M(1,:)`. */
const WHOLE_AXIS: Tensor = { layers: 1, rows: 0, columns: 0, cells: [] };

/** Reads Minibex expressions, and writes vectors, sums and calls out into scalar expressions. */
export class TensorReader implements Grammar<Tensor> {
  readonly separators = ",;:";
  readonly ibexPrecedence = true;
  readonly algebra: TensorAlgebra;
  readonly functions: ScalarFunctions;
  readonly constants = new Map<string, Tensor>();
  readonly routines = new Map<string, Routine>();
  /** The variables, loop counters and temporaries; inside a function, its own names only. */
  locals = new Map<string, Tensor>();
  private visibleRoutines = Number.POSITIVE_INFINITY;
  private depth = 0;
  /** The offset of the token that starts the index being read. */
  private indexStart = -1;

  constructor(
    readonly scanner: Scanner,
    readonly draft: Draft,
  ) {
    this.algebra = new TensorAlgebra(draft, () => scanner.count);
    this.functions = new ScalarFunctions(draft);
  }

  tensor(): Tensor {
    return readInfix(this.scanner, this);
  }

  /** Reads a constant whole number: a size, or an end of a loop. */
  whole(what: string): number {
    const at = this.scanner.start;
    return this.wholeOf(this.tensor(), what, at);
  }

  private wholeOf(value: Tensor, what: string, at: number): number {
    const whole = this.draft.wholeValue(this.algebra.only(value, at), at);
    if (whole === undefined) this.draft.fail("value", `${what} must be a constant whole number`, at);
    if (!Number.isSafeInteger(Number(whole))) throw limitError("unrolled", this.draft.locate(at));
    return Number(whole);
  }

  ends(term: Term, at: number): Ends {
    return endsOf(this.draft, term, at, (amount) => this.algebra.charge(amount, at));
  }

  lookUp(name: string): Tensor | undefined {
    const key = nameKey(name);
    return this.locals.get(key) ?? this.constants.get(key);
  }

  /** The current token as a keyword, which it is not if the file has declared it. */
  get keyword(): string {
    const { word, text } = this.scanner;
    return KEYWORDS.includes(word) && this.lookUp(text) === undefined ? word : "";
  }

  /** Moves past a name that is about to get a meaning, and returns its key. */
  newName(what: string, mayShadow = false): string {
    const { scanner } = this;
    const at = scanner.start;
    if (KEYWORDS.includes(scanner.text)) scanner.unexpected(what);
    const key = nameKey(scanner.name(what));
    if (this.locals.has(key) || (!mayShadow && (this.constants.has(key) || this.routines.has(key)))) {
      scanner.fail("name", `${quote(key)} is already declared`, at);
    }
    return key;
  }

  /** Runs `read` one level deeper. Loops, sums and calls are all that recurse. */
  nested<T>(at: number, read: () => T): T {
    if (++this.depth > LIMITS.nestedCalls) throw limitError("nestedCalls", this.draft.locate(at));
    const result = read();
    this.depth--;
    return result;
  }

  /** Reads `i = a:b` and `separator`, then calls `read` at what follows, once for each value. False if there is none. */
  repeat(separator: string, read: () => void): boolean {
    const { scanner, locals } = this;
    const at = scanner.start;
    const counter = this.newName("the name of a counter", true);
    scanner.expect("=");
    const first = this.whole("the start of a range");
    scanner.expect(":", "between the ends of the range");
    const last = this.whole("the end of a range");
    scanner.expect(separator, "after the range");
    const body = scanner.mark();
    if (last - first > LIMITS.unrolled) throw limitError("unrolled", scanner.position(at));
    for (let value = first; value <= last; value++) {
      this.algebra.charge(1, at);
      scanner.reset(body);
      locals.set(counter, scalar(this.draft.integer(value, at)));
      this.nested(at, read);
    }
    locals.delete(counter);
    return first <= last;
  }

  /** Fails at a token that cannot follow the expression before it. */
  stuck(expected: string): never {
    const { scanner } = this;
    const sameLine = !scanner.source.slice(scanner.previousEnd, scanner.start).includes("\n");
    if (sameLine && this.keyword === "") refuseJuxtaposition(scanner);
    return scanner.unexpected(expected, decimalCommaAdvice(scanner, [scanner.start]));
  }

  operand(): Tensor | List<Tensor> {
    const { scanner, draft, algebra } = this;
    const { kind, text, start } = scanner;
    algebra.charge(0, start);
    if (kind === "number" || (kind === "name" && this.keyword === "")) {
      scanner.advance();
      return kind === "name" ? this.named(text, start) : scalar(draft.literal(text, start));
    }
    if (scanner.accept("(")) return new List(")", start, (list) => this.group(list));
    if (start === this.indexStart && scanner.accept(":")) {
      return scanner.is(",") || scanner.is(")") || scanner.is("]") ? WHOLE_AXIS : scanner.unexpected(`"," or ")"`);
    }
    if (!scanner.accept("[")) scanner.unexpected("an expression");
    return new List("]", start, (list) => {
      const [lower, upper] = this.scalars(list, "an interval has 2 ends", 2);
      return scalar(intervalValue(draft, [this.ends(lower, start)[0], this.ends(upper, start)[1]], start));
    });
  }

  private group(list: List<Tensor>): Tensor {
    const { items, offset, signs } = list;
    if (items.length === 1) return items[0];
    if (/^,+$/.test(signs)) return this.algebra.adjoin(items, offset);
    if (/^;+$/.test(signs)) return this.algebra.stack(items, offset);
    const advice = decimalCommaAdvice(this.scanner, list.separators);
    return this.draft.fail("syntax", `a vector has "," between all its entries, or ";" between all${advice}`, offset);
  }

  /** The items of a closed list, which must number `count` and have commas between them. */
  private items(list: List<Tensor>, rule: string, count: number): Tensor[] {
    if (list.items.length === count && !/[;:]/.test(list.signs)) return list.items;
    const fault = list.items.length === count ? `with "," between them` : `not ${list.items.length}`;
    const advice = decimalCommaAdvice(this.scanner, list.separators);
    return this.draft.fail("syntax", `${rule}, ${fault}${advice}`, list.offset);
  }

  private scalars(list: List<Tensor>, rule: string, count: number): Term[] {
    return this.items(list, rule, count).map((item) => this.algebra.only(item, list.offset));
  }

  private named(name: string, at: number): Tensor | List<Tensor> {
    const { scanner, draft } = this;
    const value = this.lookUp(name) ?? (name === "π" ? this.lookUp("pi") : undefined);
    if (value !== undefined) return value;
    const word = nameKey(name).toLowerCase();
    const routine = this.routines.get(nameKey(name));
    const opening = scanner.start;
    if (routine !== undefined && routine.rank < this.visibleRoutines) {
      scanner.expect("(", `and the arguments of ${quote(name)}`);
      return new List(")", opening, (list) => this.call(name, routine, list));
    }
    if (word === "pi" || nameKey(name) === "π") return scalar(draft.node({ op: "pi" }, at));
    if (word === "oo" || (word === "inf" && !scanner.is("("))) return scalar(INFINITY);
    if (word === "sum" && scanner.accept("(")) return this.sum(at);
    if (SCALAR_FUNCTIONS.includes(word) || INTERVAL_FUNCTIONS.includes(word)) {
      scanner.expect("(", `and the argument of ${word}`);
      return new List(")", opening, (list) => scalar(this.builtIn(word, list, at)));
    }
    if (word === "nan") throw notANumber(name, scanner.position(at));
    if (word === "chi" || word === "diff") draft.fail("unsupported", `the function ${word} is not supported`, at);
    const names = [...this.locals.keys(), ...this.constants.keys(), ...this.routines.keys()];
    const near = didYouMean(name, [...names, ...(scanner.is("(") ? SCALAR_FUNCTIONS : ["pi", "oo", ...KEYWORDS])]);
    const hidden = "; a function sees only its arguments, the constants and the functions before it";
    const inside = Number.isFinite(this.visibleRoutines);
    return draft.fail("name", `${quote(name)} is not declared${inside ? hidden : near}`, at);
  }

  private builtIn(word: string, list: List<Tensor>, at: number): Term {
    const { draft } = this;
    const variadic = word === "min" || word === "max";
    const count = variadic ? Math.max(list.items.length, 2) : word === "pow" || word === "atan2" ? 2 : 1;
    const args = this.scalars(list, `${word} takes ${count} argument${count > 1 ? "s" : ""}`, count);
    if (variadic) refuseDecimalComma(this.scanner, list.separators, (k) => draft.holds(args[k]) === 0);
    if (!INTERVAL_FUNCTIONS.includes(word)) return this.functions.call(word, args, at);
    const [lower, upper] = this.ends(args[0], at);
    if (word !== "mid") return word === "inf" ? lower : upper;
    return draft.combine("/", draft.combine("+", lower, upper, at), draft.integer(2, at), at);
  }

  /** After `sum(`. */
  private sum(at: number): Tensor {
    const { scanner } = this;
    let total: Tensor | undefined;
    const addTerm = (): void => {
      const term = this.tensor();
      total = total === undefined ? term : this.algebra.combine("+", total, term, at);
    };
    if (!this.repeat(",", addTerm)) scanner.skipItem();
    if (!scanner.accept(")")) this.stuck(`")"`);
    return total ?? scalar(this.draft.integer(0, at));
  }

  private call(name: string, { parameters, body, rank }: Routine, list: List<Tensor>): Tensor {
    const { scanner, locals, visibleRoutines } = this;
    const rule = `${quote(name)} takes ${parameters.length} argument${parameters.length > 1 ? "s" : ""}`;
    this.locals = new Map();
    this.items(list, rule, parameters.length).forEach((argument, k) => {
      const { name, shape } = parameters[k];
      if (!sameShape(argument, shape)) {
        scanner.fail(
          "value",
          `${quote(name)} must be ${describeShape(shape)}, not ${describeShape(argument)}`,
          list.offset,
        );
      }
      this.locals.set(name, argument);
    });
    this.visibleRoutines = rank;
    const result = scanner.peek(() => {
      scanner.reset(body);
      return this.nested(list.offset, () => this.functionBody());
    });
    this.locals = locals;
    this.visibleRoutines = visibleRoutines;
    return result;
  }

  private functionBody(): Tensor {
    const { scanner } = this;
    while (!scanner.accept("return")) {
      const name = this.newName(`an assignment or "return"`, true);
      scanner.expect("=");
      this.locals.set(name, this.tensor());
      if (!scanner.accept(";")) this.stuck(`";"`);
    }
    const result = this.tensor();
    scanner.accept(";");
    if (this.keyword !== "end") this.stuck(`"end"`);
    return result;
  }

  suffix(value: Tensor): Tensor | List<Tensor> | undefined {
    const { scanner } = this;
    const { text, start } = scanner;
    if (scanner.kind !== "sign") return undefined;
    if (text[0] === "'") {
      scanner.advance();
      return text === "'" ? this.algebra.transpose(value, start) : value;
    }
    if (text !== "(" && text !== "[") return undefined;
    // A scalar has the one entry x(1). Any other bracket after it is a product or a statement that lacks its sign.
    if (value.cells.length === 1 && !this.isDeclaredName(value)) return undefined;
    scanner.advance();
    const entry = text === "(" && value.layers * value.columns === 1 ? this.literalEntry(value) : undefined;
    if (entry !== undefined) return entry;
    const startIndex = (): void => {
      this.indexStart = scanner.start;
    };
    startIndex();
    return new List(text === "(" ? ")" : "]", start, (list) => this.index(value, list), startIndex);
  }

  /** A short cut for `x(3)`, of which most files are made: moves past the rest of it, if that is what comes. */
  private literalEntry({ cells }: Tensor): Tensor | undefined {
    const { scanner } = this;
    const index = Number(scanner.text);
    const plain = scanner.kind === "number" && `${index}` === scanner.text && scanner.source[scanner.end] === ")";
    if (!plain || cells[index - 1] === undefined) return undefined;
    scanner.advance();
    scanner.advance();
    return scalar(cells[index - 1]);
  }

  private isDeclaredName(value: Tensor): boolean {
    const { source, previousEnd } = this.scanner;
    const name = /[\p{L}\p{N}_]*$/u.exec(source.slice(Math.max(0, previousEnd - 100), previousEnd));
    return this.lookUp(name?.[0] ?? "") === value;
  }

  /** Round brackets count from 1, and square ones from 0. */
  private index(value: Tensor, { items, signs, offset, closer }: List<Tensor>): Tensor {
    if (/;|::/.test(signs)) this.draft.fail("syntax", `indices have "," between them, and a range is a:b`, offset);
    const what = value.cells.length === 1 ? `with no "*" before it, this is an index, which` : "an index";
    const ranges: ([number, number] | undefined)[] = [];
    for (let k = 0; k < items.length; k++) {
      const first = items[k];
      const last = signs[k] === ":" ? items[++k] : first;
      if (first === WHOLE_AXIS) ranges.push(undefined);
      else if (last === WHOLE_AXIS) this.draft.fail("syntax", "a range is a:b", offset);
      else ranges.push([this.wholeOf(first, what, offset), this.wholeOf(last, what, offset)]);
    }
    return this.algebra.select(value, ranges, closer === ")" ? 1 : 0, offset);
  }

  superscript(text: string, offset: number): Tensor {
    return scalar(this.draft.literal(text, offset));
  }

  negate(value: Tensor, offset: number): Tensor {
    return this.algebra.build(value, offset, (k) => this.draft.negate(value.cells[k], offset));
  }

  combine(operator: Operator, left: Tensor, right: Tensor, offset: number): Tensor {
    return this.algebra.combine(operator, left, right, offset);
  }
}
