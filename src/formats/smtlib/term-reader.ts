// From the S-expressions of one command to terms, without recursion.
import { SureboundError } from "../../../backends/error.ts";
import { LIMITS, limitError } from "../../model/limits.ts";
import { notANumber, readNumeral } from "../numeral.ts";
import { fromSuperscripts, plainSigns } from "../signs.ts";
import { didYouMean, quote } from "../suggest.ts";
import { type Builtin, builtins, FOREIGN } from "./builtins.ts";
import type { Meaning, Scope } from "./scope.ts";
import { type Command, type Expression, expressionText, keywordOf, nameOf } from "./syntax.ts";
import { type Operation, type Sort, type Term, walk } from "./terms.ts";

const RAISED = /(?<![⁰¹²³⁴-⁹⁻])[⁰¹²³⁴-⁹⁻]+$/;

export class TermReader {
  /** The terms that `:named` has labelled. */
  readonly labels: [name: Expression, term: Term][] = [];
  private readonly locals = new Map<string, Term[]>();
  private readonly tasks: (Expression | (() => void))[] = [];
  private readonly results: Term[] = [];
  private unrolled = 0;

  constructor(
    private readonly scope: Scope,
    private readonly command: Command,
  ) {}

  sort(expression: Expression): Sort {
    const name = nameOf(expression.word ?? "");
    const { sorts } = this.scope;
    const builtin = (["Real", "Bool"] as const).find((sort) => sort.toLowerCase() === name.toLowerCase());
    const sort = sorts.has(name) ? sorts.get(name) : builtin;
    if (sort) return sort;
    const shown = quote(expressionText(expression));
    const advice = sorts.has(name) ? "" : didYouMean(name, ["Real", "Bool", ...sorts.keys()]);
    if (advice) return this.command.fail("name", `the sort ${shown} is not declared${advice}`, expression);
    return this.command.fail("unsupported", `the sort ${shown} is not supported: only Real and Bool are`, expression);
  }

  bind(name: string, term: Term): void {
    const shadowed = this.locals.get(name);
    if (shadowed) shadowed.push(term);
    else this.locals.set(name, [term]);
  }

  /** The pairs of a `let` or of a list of parameters. */
  bindings(list: Expression, shape: string): Map<string, Expression> {
    const { command } = this;
    const pairs = new Map<string, Expression>();
    for (const pair of command.list(list, `a list of ${shape}`)) {
      if (pair.items?.length !== 2) return command.fail("syntax", `expected ${shape}`, pair);
      const name = command.symbol(pair.items[0]);
      if (pairs.has(name)) command.fail("name", `${quote(name)} is bound twice`, pair.items[0]);
      pairs.set(name, pair.items[1]);
    }
    return pairs;
  }

  read(expression: Expression, sort?: Sort): Term {
    const { tasks, results } = this;
    tasks.push(expression);
    for (let task = tasks.pop(); task; task = tasks.pop()) {
      if (typeof task === "function") task();
      else if (task.items) this.open(task, task.items);
      else results.push(this.leaf(task, task.word));
    }
    return this.ofSort(results.pop() as Term, sort, expression);
  }

  private ofSort(term: Term, sort: Sort | undefined, place: Expression): Term {
    if (sort === undefined || term.sort === sort) return term;
    return this.command.fail("value", `expected a term of sort ${sort}, found one of sort ${term.sort}`, place);
  }

  /** Reads `parts`, and then calls `next` on their terms. */
  private after(parts: readonly Expression[], next: (terms: Term[]) => void): void {
    this.tasks.push(() => next(this.results.splice(this.results.length - parts.length)));
    for (let k = parts.length - 1; k >= 0; k--) this.tasks.push(parts[k]);
  }

  private open(whole: Expression, items: readonly Expression[]): void {
    const command: Command = this.command;
    const [head] = items;
    const parts = items.slice(1);
    if (head?.word === undefined) {
      const indexed = /^(_|as)$/.test(keywordOf(head?.items?.[0]));
      if (indexed) command.fail("unsupported", "indexed and qualified functions are not supported", head);
      command.fail("syntax", "expected the name of a function after the bracket", head ?? whole);
    }
    const name = nameOf(head.word);
    const special = this.scope.names.has(name) ? "" : name.toLowerCase();
    if (special === "let") this.let(head, parts);
    else if (special === "!" && parts.length > 1) this.annotated(parts);
    else if (special === "as" && parts.length === 2)
      this.after([parts[0]], ([term]) => this.results.push(this.ofSort(term, this.sort(parts[1]), parts[0])));
    else {
      const callee = this.callee(head, name);
      this.after(parts, (args) => this.results.push(this.call(callee, head, args, parts)));
    }
  }

  private let(head: Expression, parts: readonly Expression[]): void {
    if (parts.length !== 2) this.command.fail("syntax", "expected (let ((NAME TERM) ...) TERM)", parts[2] ?? head);
    const pairs = this.bindings(parts[0], "(NAME TERM)");
    const names = [...pairs.keys()];
    this.after([...pairs.values()], (terms) => {
      for (const [k, name] of names.entries()) this.bind(name, terms[k]);
      const unbind = (): void => {
        for (const name of names) this.locals.get(name)?.pop();
      };
      this.tasks.push(unbind, parts[1]);
    });
  }

  private annotated([body, ...attributes]: readonly Expression[]): void {
    this.after([body], ([term]) => {
      for (const [k, attribute] of attributes.entries()) {
        if (keywordOf(attribute) !== ":named") continue;
        if (term.open) this.command.fail("value", "a term with parameters cannot be named", attribute);
        this.labels.push([attributes[k + 1] ?? attribute, term]);
      }
      this.results.push(term);
    });
  }

  private leaf(place: Expression, word: string): Term {
    const { command, scope } = this;
    const raised = word[0] === "|" ? null : RAISED.exec(word);
    if (raised?.index) {
      const exponent = this.leaf(place, fromSuperscripts(raised[0]));
      const args = [this.leaf(place, word.slice(0, raised.index)), exponent];
      return this.call(builtins().get("^") as Builtin, place, args, [place, place]);
    }
    const name = nameOf(word);
    const local = this.locals.get(name)?.at(-1);
    const isNumeric = word[0] !== "|" && /^-?\.?\d/.test(name);
    if (!isNumeric || (!/^\d/.test(name) && (local || scope.names.has(name)))) {
      return local ?? this.call(this.callee(place, name), place, [], []);
    }
    const value = this.placed(place, () => readNumeral(plainSigns(word)));
    if (value) return this.placed(place, () => scope.terms.number(value));
    const [, number, rest] = /^(-?[\d.]+)([\p{L}_].*)$/u.exec(name.slice(0, 100)) ?? [];
    if (rest) command.fail("syntax", `${quote(word)} is not a number: write a product as (* ${number} ${rest})`, place);
    throw notANumber(word, command.position(place));
  }

  private callee(place: Expression, name: string): Builtin {
    const { command, scope } = this;
    const meaning = scope.names.get(name);
    if (meaning?.body) return this.defined(meaning, meaning.body);
    if (meaning) command.fail("unsupported", `the declaration of ${quote(name)} is not supported`, place);
    const builtin = builtins().get(name) ?? builtins().get(name.toLowerCase());
    if (builtin) return builtin;
    if (FOREIGN.test(name) || /^["#]/.test(place.word ?? "")) {
      command.fail("unsupported", `${quote(name)} is not supported: only quantifier-free real arithmetic is`, place);
    }
    const locals = [...this.locals].flatMap(([local, terms]) => (terms.length > 0 ? local : []));
    if (locals.includes(name)) command.fail("value", `${quote(name)} is not a function`, place);
    const advice =
      name === "!="
        ? '; write "distinct"'
        : didYouMean(name, [...locals, ...scope.names.keys(), ...(name.length > 2 ? builtins().keys() : [])]);
    return command.fail("name", `${quote(name)} is not declared${advice}`, place);
  }

  private defined({ parameters }: Meaning, body: Term): Builtin {
    const make: Builtin["make"] = (terms, args) => {
      if (!body.open) return body;
      const images = new Map(parameters.map((parameter, k) => [parameter, args[k]]));
      const imageOf = (term: Term): Term => images.get(term) ?? term;
      walk(
        body,
        (term) => !term.open || images.has(term),
        (term) => {
          this.unrolled += term.args.length;
          if (this.unrolled > LIMITS.unrolled) throw limitError("unrolled");
          images.set(term, terms.apply(term.op as Operation, term.args.map(imageOf)));
        },
      );
      return imageOf(body);
    };
    return { least: parameters.length, most: parameters.length, sortOf: (k) => parameters[k].sort, make };
  }

  private call(callee: Builtin, head: Expression, args: readonly Term[], places: readonly Expression[]): Term {
    const { least, most } = callee;
    if (args.length < least || args.length > most) {
      const wanted = `${least < most ? "at least " : ""}${least} argument${least === 1 ? "" : "s"}`;
      this.command.fail("syntax", `${quote(head.word ?? "")} takes ${wanted}, not ${args.length}`, head);
    }
    for (let k = 0; k < args.length; k++) this.ofSort(args[k], callee.sortOf(k, args), places[k]);
    return this.placed(head, () => callee.make(this.scope.terms, args));
  }

  /** Gives a place to the errors of `make` that have none. */
  placed<T>(place: Expression, make: () => T): T {
    try {
      return make();
    } catch (error) {
      if (!(error instanceof SureboundError) || error.line !== undefined) throw error;
      return this.command.fail(error.code, error.message, place);
    }
  }
}
