import { SureboundError } from "../../backends/error.ts";
import { checkFile } from "../node/check.ts";
import { parseSource, readSource } from "../node/input.ts";
import type { ExitCode } from "./exit.ts";
import { type Flags, numberFlag } from "./flags.ts";
import { reportError, reportResult } from "./report.ts";

/** `surebound check FILE CERTIFICATE` */
export async function checkCommand(path: string, certificate: string, flags: Flags): Promise<ExitCode> {
  if (path === "-" && certificate === "-") throw new SureboundError("usage", "only one of the two files can be stdin");
  const threads = numberFlag("--threads", flags.threads);
  const source = await readSource(path, flags.format);
  try {
    if (source.format === "smtlib") {
      return reportResult(await (await import("./smt-check.ts")).checkScript(source.text, certificate), flags);
    }
    return reportResult(await checkFile(await parseSource(source), certificate, { threads }), flags);
  } catch (error) {
    return reportError(error, flags, { name: path, text: source.text });
  }
}
