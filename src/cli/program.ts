import { Command, Option } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { BACKENDS } from "../call/options.ts";
import { FORMATS } from "../formats/detect.ts";
import type { ExitCode } from "./exit.ts";
import type { Flags } from "./flags.ts";
import { stderr, stdout } from "./terminal.ts";

const EXIT_HELP = `
Exit codes: 0 proved; 1 refuted, a wrong claim or a rejected certificate;
2 bad input or usage; 3 nothing is established; 4 an internal failure.`;

const json = (): Option => new Option("--json", "one JSON object on stdout for each problem, and nothing else there");
const format = (): Option => new Option("--format <name>", `the input's format: ${FORMATS.join(", ")}`);
const tolerance = (): Option =>
  new Option(
    "--tolerance <t>",
    "stop at upper - lower <= t * max(1, |value|); 1e-8 by default; 0 solves an LP exactly",
  );
const timeLimit = (): Option => new Option("--time-limit <seconds>", "then end unknown, with the bounds proved so far");
const threads = (): Option => new Option("--threads <n>", "by default every core, once the work is large enough");

/** The commands and their flags. Each command is loaded when it is chosen, and hands its exit code to `finish`. */
export function createProgram(finish: (code: ExitCode) => void): Command {
  const program = new Command("surebound")
    .description("Rigorous bounds, proofs and solutions, with certificates that can be checked.")
    .version(manifest.version)
    .addHelpText("afterAll", EXIT_HELP)
    .configureOutput({ writeOut: stdout, writeErr: stderr, outputError: () => {} })
    .exitOverride();

  program
    .command("run")
    .description("solve problems")
    .argument("<files...>", ".sb, .mps, .lp, .bch, .mbx, .smt2 or .json, gzipped or not; - is stdin")
    .addOption(json())
    .addOption(tolerance())
    .addOption(timeLimit())
    .addOption(threads())
    .option("--queue <url>", "spread the search over the workers of that Redis queue")
    .addOption(new Option("--backend <name>", "by default, chosen for the problem").choices(BACKENDS))
    .option("--method <name[:key=value,...]>", "one algorithm in place of the automatic choice")
    .option("--certificate <out>", "write a certificate, gzipped if the name ends in .gz")
    .option("--resume <file>", "go on from a partial certificate")
    .option("--claim <value>", "judge another solver's optimum")
    .option("--solution <file>", "judge another solver's point")
    .option("--degree <n>", "function equations: a fixed degree")
    .option("--at <x=0.5,t=1>", "function equations: a point to report; repeatable", (point, all: string[] = []) => [
      ...all,
      point,
    ])
    .addOption(format())
    .option("--plot <out.svg>", "draw the result")
    .action(async (files: string[], flags: Flags) => finish(await (await import("./run.ts")).runCommand(files, flags)));

  program
    .command("check")
    .description("replay a certificate in exact arithmetic")
    .argument("<file>", "the problem")
    .argument("<certificate>", "its certificate, gzipped or not")
    .addOption(json())
    .addOption(threads())
    .addOption(format())
    .action(async (file: string, certificate: string, flags: Flags) =>
      finish(await (await import("./check.ts")).checkCommand(file, certificate, flags)),
    );

  program
    .command("worker")
    .description("take parts of searches from a Redis queue, on one core, until it is stopped")
    .requiredOption("--queue <url>", "redis://[[user]:password@]host[:port][/database], or rediss:// for TLS")
    .action(async (flags: Flags) => finish(await (await import("./worker.ts")).workerCommand(flags)));

  program
    .command("eval")
    .description("enclose a constant, and count the correct digits of its floating-point value")
    .argument("<expression>", "numbers, functions and definite integrals")
    .addOption(json())
    .option("--digits <n>", "that many correct digits")
    .addOption(timeLimit())
    // An expression may open with a minus sign.
    .allowUnknownOption()
    .action(async (expression: string, flags: Flags) =>
      finish(await (await import("./eval.ts")).evalCommand(expression, flags)),
    );

  return program;
}
