// The replies of SMT-LIB 2.6. Whoever drives the interpreter solves its questions and prints its replies.
import { SureboundError } from "../../../backends/error.ts";
import type { Problem } from "../../model/problem.ts";
import type { Result } from "../../model/result.ts";
import type { CommandText } from "./commands.ts";
import type { Question } from "./question.ts";
import { Statements, switchOf } from "./statements.ts";
import { Command, type Expression, expressionText, keywordOf, stringText, symbolText } from "./syntax.ts";
import { TermReader } from "./term-reader.ts";
import { Model } from "./values.ts";

const LOGICS = /^((qf_)?([ln]rat?|rdl)|qf_nra_ode|all(_supported)?)$/;
/** Options that are on or off. Models, assignments and assertions can be asked for whatever they say. */
const SWITCHES = /^:(print-success|global-declarations|produce-(models|assignments|assertions)|interactive-mode)$/;
/** Options that are accepted with the value that they have by default, and no other. */
const FIXED = new Map([
  [":regular-output-channel", '"stdout"'],
  [":diagnostic-output-channel", '"stderr"'],
  [":produce-proofs", "false"],
  [":produce-unsat-cores", "false"],
  [":produce-unsat-assumptions", "false"],
  [":reproducible-resource-limit", "0"],
  [":random-seed", "0"],
  [":verbosity", "0"],
]);
const CHANGES = /^(assert|check-sat.*|push|pop|reset.*)$/;

/** The reply to a command that was refused. */
export function errorReply({ message, line, column }: SureboundError): string {
  return `(error ${stringText(line === undefined ? message : `line ${line} column ${column}: ${message}`)})`;
}

export class Interpreter {
  /** Whether `exit` was read. */
  ended = false;
  private readonly statements = new Statements();
  private readonly switches = new Map<string, boolean>();
  /** The text of each assertion, by its place on the stack. */
  private readonly asserted: CommandText[] = [];
  private question: Question | undefined;
  private result: Result | undefined;
  private model: Model | undefined;

  /** When `silent`, it reads only what states a problem, and has no replies. */
  constructor(
    private readonly version: string,
    private readonly silent = false,
  ) {}

  /** The reply to a command, or a problem whose result is to be given to `settle`. It throws if it refuses. */
  execute(source: CommandText): string | Problem | undefined {
    const { statements } = this;
    let command: Command;
    try {
      command = new Command(source);
    } catch (error) {
      if (error instanceof SureboundError) statements.noteRefusal("", undefined, error);
      throw error;
    }
    const question = statements.execute(command);
    if (CHANGES.test(command.name)) [this.question, this.result, this.model] = [question, undefined, undefined];
    if (command.name === "assert") this.asserted[statements.scope.assertions.length - 1] = source;
    this.ended = command.name === "exit";
    if (question || this.silent) return question?.problem;
    const reply = this.reply(command) ?? (this.switches.get(":print-success") ? "success" : undefined);
    if (command.name === "reset") this.switches.clear();
    return reply;
  }

  /** The answer to the `check-sat`, given the result of its problem. */
  settle(result: Result): Result {
    const reason = result.status === "sat" && this.statements.scope.incomplete;
    this.result = reason ? { status: "unknown", reason, stats: result.stats } : result;
    return this.result;
  }

  private reply(command: Command): string | undefined {
    const { scope } = this.statements;
    const list = (items: readonly string[]): string => `(${items.join("\n ")})`;
    switch (command.name) {
      case "set-logic":
        return LOGICS.test(keywordOf(command.expect(1, "NAME")[0])) ? undefined : "unsupported";
      case "set-option":
      case "get-option":
        return this.option(command);
      case "get-info":
        return this.info(command, this.keyword(command, 1, ":KEYWORD"));
      case "echo": {
        const [{ word }] = command.expect(1, '"TEXT"');
        return word?.[0] === '"' ? word : command.fail("syntax", "expected a string", command.args[0]);
      }
      case "get-assertions":
        return list(scope.assertions.map((_, k) => expressionText(new Command(this.asserted[k]).args[0])));
      case "get-model": {
        const model = this.modelFor(command);
        const lines = scope
          .constants()
          .map((term) => `  (define-fun ${symbolText(term.name ?? "")} () ${term.sort} ${model.text(term)})`);
        return ["(", ...lines, ")"].join("\n");
      }
      case "get-assignment": {
        const model = this.modelFor(command);
        return list(
          [...scope.names].flatMap(([name, { label, body }]) =>
            label && body?.sort === "Bool" ? `(${symbolText(name)} ${model.text(body)})` : [],
          ),
        );
      }
      case "get-value":
        return list(this.values(command, command.list(command.expect(1, "(TERM ...)")[0], "the terms")));
      case "get-proof":
      case "get-unsat-core":
      case "get-unsat-assumptions":
        return command.fail("unsupported", `${command.name} is not supported; --certificate writes a proof`);
      default:
        return undefined;
    }
  }

  private keyword(command: Command, count: number, shape: string): string {
    const [first] = command.expect(count, shape);
    return first.word?.[0] === ":" ? keywordOf(first) : command.fail("syntax", `expected ${shape}`, first);
  }

  private option(command: Command): string | undefined {
    const sets = command.name === "set-option";
    const option = sets ? this.keyword(command, 2, ":OPTION VALUE") : this.keyword(command, 1, ":OPTION");
    const isSwitch = SWITCHES.test(option);
    if (!sets) return isSwitch ? `${this.switches.get(option) ?? false}` : (FIXED.get(option) ?? "unsupported");
    if (isSwitch) this.switches.set(option, switchOf(command));
    // Nothing here is random, so every seed is as good as the default.
    return isSwitch || option === ":random-seed" || FIXED.get(option) === keywordOf(command.args[1])
      ? undefined
      : "unsupported";
  }

  private info(command: Command, keyword: string): string {
    const { result } = this;
    if (keyword === ":all-statistics") {
      const stats = Object.entries(result?.stats ?? { seconds: 0 });
      return `(${stats.map(([name, count]) => `:${name} ${name === "seconds" ? count.toFixed(3) : count}`).join(" ")})`;
    }
    const value = new Map([
      [":name", stringText("surebound")],
      [":version", stringText(this.version)],
      [":authors", stringText("the surebound project")],
      [":error-behavior", "continued-execution"],
      [":assertion-stack-levels", `${this.statements.scope.depth}`],
      [":reason-unknown", result?.status === "unknown" && stringText(result.reason)],
    ]).get(keyword);
    if (value === false) command.fail("usage", "there is no reason: the last answer was not unknown");
    return value === undefined ? "unsupported" : `(${keyword} ${value})`;
  }

  private modelFor(command: Command): Model {
    const { question, result, statements } = this;
    if (!question || result?.status !== "sat") {
      const why = result
        ? `the last answer was ${result.status}`
        : "no check-sat follows the last change of assertions";
      return command.fail("usage", `there is no model: ${why}`);
    }
    if (!this.model) {
      this.model = new Model(statements.scope.terms, question.names, result);
      this.model.satisfies(statements.scope.assertions);
    }
    return this.model;
  }

  private values(command: Command, expressions: readonly Expression[]): string[] {
    const model = this.modelFor(command);
    const reader = new TermReader(this.statements.scope, command);
    return expressions.map((expression) => {
      const value = reader.placed(expression, () => model.text(reader.read(expression)));
      return `(${expressionText(expression)} ${value})`;
    });
  }
}
