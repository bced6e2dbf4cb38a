import { CommanderError } from "commander";
import { SureboundError } from "../../backends/error.ts";
import { EXIT, type ExitCode } from "./exit.ts";
import { createProgram } from "./program.ts";
import { reportError } from "./report.ts";

/** Runs the command line on `args`, and gives its exit code. */
export async function main(args: readonly string[]): Promise<ExitCode> {
  let exit: ExitCode = EXIT.proved;
  try {
    const program = createProgram((code) => {
      exit = code;
    });
    await program.parseAsync(args, { from: "user" });
    return exit;
  } catch (error) {
    const style = { json: args.includes("--json") };
    if (!(error instanceof CommanderError)) return reportError(error, style);
    if (error.exitCode === 0) return EXIT.proved;
    const message = error.code === "commander.help" ? "a command is missing" : error.message.replace(/^error: /, "");
    return reportError(new SureboundError("usage", message.replaceAll("\n", " ")), style);
  }
}
