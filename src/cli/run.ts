import { SureboundError } from "../../backends/error.ts";
import { parseSource, readSource } from "../node/input.ts";
import { type NodeRunOptions, runAndReport } from "../node/run.ts";
import { type ExitCode, worst } from "./exit.ts";
import { type Flags, runOptionsOf } from "./flags.ts";
import { ProgressLine } from "./progress.ts";
import { type Origin, reportError, reportResult, type Style } from "./report.ts";
import { stderr } from "./terminal.ts";

const ONE_FILE_ONLY = ["certificate", "resume", "solution", "plot"] as const;

/** The first Ctrl-C stops the run, which then prints what it has proved. The second ends the process. */
async function interruptible<T>(controller: AbortController, action: () => Promise<T>): Promise<T> {
  const abort = (): void => controller.abort();
  process.once("SIGINT", abort).once("SIGTERM", abort);
  try {
    return await action();
  } finally {
    process.off("SIGINT", abort).off("SIGTERM", abort);
  }
}

async function runFile(path: string, flags: Flags, options: NodeRunOptions, style: Style, controller: AbortController) {
  let origin: Origin = { name: path };
  const line = new ProgressLine();
  try {
    const source = await readSource(path, flags.format);
    origin = { name: path, text: source.text };
    const problem = await parseSource(source);
    const { result, written } = await interruptible(controller, () =>
      runAndReport(problem, { ...options, signal: controller.signal, onProgress: (progress) => line.update(progress) }),
    ).finally(() => line.clear());
    if (flags.certificate !== undefined && !written) {
      stderr(`no certificate was written: this ${result.status} result has none\n`);
    }
    return reportResult(result, style, flags.at);
  } catch (error) {
    return reportError(error, style, origin);
  }
}

/** `surebound run FILE...` */
export async function runCommand(paths: readonly string[], flags: Flags): Promise<ExitCode> {
  const many = paths.length > 1;
  const single = ONE_FILE_ONLY.find((flag) => flags[flag] !== undefined);
  if (many && single) throw new SureboundError("usage", `--${single} goes with one problem, not with ${paths.length}`);
  const options = runOptionsOf(flags);
  const controller = new AbortController();
  const codes: ExitCode[] = [];
  for (const path of paths) {
    codes.push(await runFile(path, flags, options, { json: flags.json, file: many ? path : undefined }, controller));
  }
  return worst(codes);
}
