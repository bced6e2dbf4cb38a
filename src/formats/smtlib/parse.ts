import { SureboundError } from "../../../backends/error.ts";
import type { Problem } from "../../model/problem.ts";
import { LineIndex } from "../line-index.ts";
import { commandsIn } from "./commands.ts";
import { Statements } from "./statements.ts";
import { Command } from "./syntax.ts";

/** The error of a script that asks nothing. */
export const NO_QUESTION = "the script has no (check-sat)";

/** The problem of each `check-sat` of a script, in order. It throws at the first command that is refused. */
export function* problemsIn(text: string): Generator<Problem> {
  const statements = new Statements();
  for (const source of commandsIn([text])) {
    const command = new Command(source);
    if (command.name === "exit") return;
    const question = statements.execute(command);
    if (question) yield question.problem;
  }
}

/** The problem of the first `check-sat` of a script. */
export function parseSmtlib(text: string): Problem {
  for (const problem of problemsIn(text)) return problem;
  throw new SureboundError("goal", NO_QUESTION, new LineIndex(text).position(text.trimEnd().length));
}
