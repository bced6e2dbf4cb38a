// Runs an SMT-LIB script, and writes each reply as soon as its command is complete.
import { SureboundError } from "../../backends/error.ts";
import manifest from "../../package.json" with { type: "json" };
import { excerpt } from "../formats/excerpt.ts";
import { type CommandText, commandsIn } from "../formats/smtlib/commands.ts";
import { errorReply, Interpreter } from "../formats/smtlib/interpreter.ts";
import { NO_QUESTION } from "../formats/smtlib/parse.ts";
import type { Problem } from "../model/problem.ts";
import type { Result } from "../model/result.ts";
import { EXIT, type ExitCode } from "./exit.ts";
import { InFile, printLines, reportResult, type Style } from "./report.ts";
import { stderr } from "./terminal.ts";

/** SMT solvers exit with this after any error reply, and otherwise with 0, whatever the answers. */
const ERROR_REPLIED = 1;
/** A tool may never read stderr, and a full pipe would block us. */
const MAX_CARETS = 50;

/** The text of a command at its place in the script, with all before it blank. */
const inPlace = ({ text, line, column }: CommandText): string => "\n".repeat(line - 1) + " ".repeat(column - 1) + text;

/**
 * `solve` is given each problem, and its number from 1. With `--json` or many files there are no replies: each
 * `check-sat` is reported as any other result is, and the first error ends the script.
 */
export async function runScript(
  name: string,
  pieces: Iterable<string>,
  solve: (problem: Problem, count: number) => Promise<Result>,
  style: Style,
  interruption: AbortSignal,
): Promise<ExitCode> {
  const silent = style.json === true || style.file !== undefined;
  const interpreter = new Interpreter(manifest.version, silent);
  let errors = 0;
  let count = 0;
  for (const source of commandsIn(pieces)) {
    let reply: string | Problem | undefined;
    try {
      reply = interpreter.execute(source);
    } catch (error) {
      if (silent || !(error instanceof SureboundError)) throw new InFile(error, { name, text: inPlace(source) });
      printLines([errorReply(error)]);
      const { line, column } = error;
      if (errors++ < MAX_CARETS && line !== undefined && column !== undefined)
        stderr(`${excerpt(inPlace(source), { line, column })}\n`);
    }
    if (typeof reply === "object") {
      const result = interpreter.settle(await solve(reply, ++count));
      if (silent) reportResult(result, style);
      else printLines([result.status]);
    } else if (reply !== undefined) printLines(reply.split("\n"));
    if (interpreter.ended || interruption.aborted) break;
  }
  if (silent && count === 0) throw new SureboundError("goal", NO_QUESTION);
  return errors > 0 ? ERROR_REPLIED : EXIT.proved;
}
