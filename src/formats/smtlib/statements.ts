// The commands that declare, assert and ask: all that decides which problems a script states.
import { SureboundError } from "../../../backends/error.ts";
import { LIMITS, limitError } from "../../model/limits.ts";
import { didYouMean, quote } from "../suggest.ts";
import { RESERVED } from "./builtins.ts";
import { type Question, questionOf } from "./question.ts";
import { type Meaning, Scope } from "./scope.ts";
import { type Command, type Expression, keywordOf, nameOf } from "./syntax.ts";
import { TermReader } from "./term-reader.ts";

const STATEMENTS =
  "assert check-sat check-sat-assuming declare-const declare-fun declare-sort define-const define-fun define-sort pop push reset reset-assertions";
/** Commands that change no problem, but for the option `:global-declarations`. */
const OTHERS =
  "echo exit get-assertions get-assignment get-info get-model get-option get-proof get-unsat-assumptions get-unsat-core get-value set-info set-logic set-option";
const UNSUPPORTED = /^(declare-datatypes?|define-funs?-rec|define-ode|assert-soft|(min|max)imize|check-sat-using)$/;

export class Statements {
  scope = new Scope();

  /** Carries out a command, and gives the question of a `check-sat`. One that is refused changes no assertion. */
  execute(command: Command): Question | undefined {
    const { scope } = this;
    const reader = new TermReader(scope, command);
    const mark = scope.terms.mark();
    try {
      const question = reader.placed(command.head, () => this.dispatch(command, reader));
      if (question) scope.terms.forget(mark);
      return question;
    } catch (error) {
      scope.terms.forget(mark);
      if (error instanceof SureboundError) this.noteRefusal(command.name, command.args[0], error);
      throw error;
    }
  }

  /** Remembers a valid command that is beyond us, so that no `sat` ignores an assertion of the script. */
  noteRefusal(name: string, subject: Expression | undefined, error: SureboundError): void {
    const { scope } = this;
    if (error.code !== "unsupported" && error.code !== "limit") return;
    if (name === "assert" || error.code === "limit" || /-rec$|^declare-datatype/.test(name)) {
      scope.incomplete ??= `the command on line ${error.line} was refused, and the assertions that were read can hold`;
    }
    if (error.code === "limit" || subject?.word === undefined || !/^de(clare|fine)-/.test(name)) return;
    const declared = nameOf(subject.word);
    if (name.endsWith("-sort")) scope.declare(scope.sorts, declared, scope.sorts.get(declared));
    else if (!scope.names.has(declared)) scope.declare(scope.names, declared, { parameters: [] });
  }

  private dispatch(command: Command, reader: TermReader): Question | undefined {
    const { scope } = this;
    switch (command.name) {
      case "assert": {
        if (scope.assertions.length >= LIMITS.constraints) throw limitError("constraints");
        const term = reader.read(command.expect(1, "TERM")[0], "Bool");
        this.introduce(command, reader, []);
        scope.assertions.push(term);
        return undefined;
      }
      case "check-sat":
        command.expect(0, "");
        return questionOf(scope, [], command.position());
      case "check-sat-assuming": {
        const list = command.list(command.expect(1, "(TERM ...)")[0], "the assumptions");
        const assumptions = list.map((item) => reader.read(item, "Bool"));
        return questionOf(scope, assumptions, command.position());
      }
      default:
        if (/^de(clare|fine)-(const|fun)$/.test(command.name)) this.declare(command, reader);
        else this.manage(command, reader);
        return undefined;
    }
  }

  private declare(command: Command, reader: TermReader): void {
    const { terms } = this.scope;
    const [isFunction, hasBody] = [command.name.endsWith("fun"), command.name.startsWith("define")];
    const shape = ["NAME", isFunction && (hasBody ? "((NAME SORT) ...)" : "()"), "SORT", hasBody && "TERM"];
    const parts = shape.filter(Boolean);
    const args = command.expect(parts.length, parts.join(" "));
    const name = command.symbol(args[0]);
    if (isFunction && !hasBody && command.list(args[1], "the sorts of the arguments").length > 0) {
      command.fail("unsupported", "uninterpreted functions are not supported: only constants can be declared", args[1]);
    }
    const pairs = isFunction && hasBody ? [...reader.bindings(args[1], "(NAME SORT)")] : [];
    const parameters = pairs.map(([local, sort]) => terms.symbol("parameter", local, reader.sort(sort)));
    for (const [k, [local]] of pairs.entries()) reader.bind(local, parameters[k]);
    const sort = reader.sort(args[isFunction ? 2 : 1]);
    const body = hasBody ? reader.read(args[args.length - 1], sort) : terms.symbol("constant", name, sort);
    this.introduce(command, reader, [[args[0], { parameters, body }]]);
  }

  /** Declares all the names of a command, or none. */
  private introduce(command: Command, reader: TermReader, own: readonly [Expression, Meaning][]): void {
    const { scope } = this;
    const labels = reader.labels.map(([place, body]) => [place, { parameters: [], body, label: true }] as const);
    const meanings = new Map<string, Meaning>();
    for (const [place, meaning] of [...labels, ...own]) {
      const name = command.symbol(place);
      if (RESERVED.test(name)) command.fail("name", `${quote(name)} is a reserved name`, place);
      if (scope.names.has(name) || meanings.has(name))
        command.fail("name", `${quote(name)} is already declared`, place);
      meanings.set(name, meaning);
    }
    for (const [name, meaning] of meanings) scope.declare(scope.names, name, meaning);
  }

  /** Tools declare sorts that they never use, so an uninterpreted sort is refused only where it is used. */
  private declareSort(command: Command, reader: TermReader): void {
    const { scope } = this;
    const isAlias = command.name === "define-sort";
    const [subject, parameters, sort] = isAlias ? command.expect(3, "NAME () SORT") : command.expect(2, "NAME ARITY");
    const name = command.symbol(subject);
    if (/^(Real|Bool)$/.test(name) || scope.sorts.has(name))
      command.fail("name", `the sort ${quote(name)} is already declared`, subject);
    if (isAlias && command.list(parameters, "the parameters").length > 0)
      command.fail("unsupported", "sorts with parameters are not supported", parameters);
    scope.declare(scope.sorts, name, isAlias ? reader.sort(sort) : undefined);
  }

  private manage(command: Command, reader: TermReader): void {
    const { scope } = this;
    const { name, args } = command;
    if (name === "push" || name === "pop") {
      const word = args.length === 0 ? "1" : command.expect(1, "COUNT")[0].word;
      if (!/^\d{1,9}$/.test(word ?? "")) command.fail("syntax", "expected a number of levels", args[0]);
      if (name === "pop" && Number(word) > scope.depth) {
        command.fail("value", `cannot pop ${word} when the depth of the stack is ${scope.depth}`, args[0]);
      }
      scope[name](Number(word));
    } else if (name === "reset" || name === "reset-assertions") {
      command.expect(0, "");
      if (name === "reset") this.scope = new Scope();
      else scope.clear();
    } else if (name === "define-sort" || name === "declare-sort") {
      this.declareSort(command, reader);
    } else if (name === "set-option" && keywordOf(args[0]) === ":global-declarations") {
      scope.globalDeclarations = switchOf(command);
    } else if (UNSUPPORTED.test(name)) command.fail("unsupported", `the command ${quote(name)} is not supported`);
    else if (!OTHERS.split(" ").includes(name)) {
      command.fail(
        "syntax",
        `${quote(name)} is not a command${didYouMean(name, `${STATEMENTS} ${OTHERS}`.split(" "))}`,
      );
    }
  }
}

/** The value in a `set-option` of an option that is on or off. */
export function switchOf(command: Command): boolean {
  const [, value] = command.expect(2, ":OPTION VALUE");
  if (!/^(true|false)$/.test(keywordOf(value))) command.fail("value", "expected true or false", value);
  return keywordOf(value) === "true";
}
