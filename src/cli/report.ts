import { SureboundError } from "../../backends/error.ts";
import { excerpt } from "../formats/excerpt.ts";
import { withoutCredentials } from "../node/queue/address.ts";
import { type JsonResult, type Reportable, toJson } from "../run/json.ts";
import { statsLine, toText } from "../run/text.ts";
import { EXIT, type ExitCode, exitCodeOf } from "./exit.ts";
import { harmless, stderr, stdout } from "./terminal.ts";

export interface Style {
  readonly json?: boolean;
  /** Set when there are many files: each result is one line, which names its file. */
  readonly file?: string;
}

/** The text in which an error's line and column are counted. */
export interface Origin {
  readonly name?: string;
  readonly text?: string;
}

/** An error whose place is in another file than the problem. */
export class InFile extends Error {
  constructor(
    cause: unknown,
    readonly origin: Origin,
  ) {
    super(undefined, { cause });
  }
}

export function printJson(json: JsonResult, { file }: Style = {}): void {
  stdout(`${JSON.stringify({ file, ...json })}\n`);
}

export function printLines(lines: readonly string[]): void {
  stdout(lines.map((line) => `${harmless(line)}\n`).join(""));
}

function summary({
  status,
  claim,
  lower,
  upper,
  approximate,
  solutions,
  errorBound,
  reason,
  stats,
}: JsonResult): string {
  const parts = [
    status,
    lower !== undefined && `[${lower}, ${upper}]`,
    approximate,
    solutions && `in ${solutions.length} box${solutions.length === 1 ? "" : "es"}`,
    errorBound && `error at most ${errorBound}`,
    claim && `claim ${claim}`,
    `(${stats.seconds.toFixed(3)} s${reason ? `; ${reason}` : ""})`,
  ];
  return parts.filter(Boolean).join(" ");
}

/** Prints a result. `places` names the points of its `values`. */
export function reportResult(result: Reportable, style: Style, places?: readonly string[]): ExitCode {
  if (style.json) printJson(toJson(result), style);
  else if (style.file !== undefined) printLines([`${style.file}: ${summary(toJson(result))}`]);
  else printLines([...toText(result, places), `(${statsLine(result.stats)})`]);
  return exitCodeOf(result);
}

/** Prints bad input with its place, the line and a caret. Anything else that was thrown is a fault of ours. */
export function reportError(error: unknown, style: Style, origin: Origin = {}): ExitCode {
  if (error instanceof InFile) return reportError(error.cause, style, error.origin);
  const bad = error instanceof SureboundError;
  const { code, line, column } = bad ? error : { code: "internal", line: undefined, column: undefined };
  // A queue's URL in the wrong place is quoted as an unknown option or a missing file.
  const message = withoutCredentials(bad ? error.message : String(error));
  if (style.json) printJson({ status: "error", error: { code, message, line, column }, stats: { seconds: 0 } }, style);
  else if (style.file !== undefined) printLines([`${style.file}: error (${message})`]);
  if (!bad) {
    stderr(`surebound: internal failure; nothing is claimed\n${error instanceof Error ? error.stack : error}\n`);
    return EXIT.internal;
  }
  if (style.json) return EXIT.input;
  if (line === undefined || column === undefined) {
    if (style.file === undefined) stderr(`error: ${harmless(message)}\n`);
  } else {
    const name = origin.name === undefined ? "" : `${origin.name === "-" ? "stdin" : origin.name}:`;
    stderr(`${harmless(`${name}${line}:${column}: error: ${message}`)}\n`);
    if (origin.text !== undefined) stderr(`${excerpt(origin.text, { line, column })}\n`);
  }
  return EXIT.input;
}
