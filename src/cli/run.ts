import { statSync } from "node:fs";
import { SureboundError } from "../../backends/error.ts";
import type { Problem } from "../model/problem.ts";
import type { Result } from "../model/result.ts";
import { parseSource } from "../node/input.ts";
import { withoutCredentials } from "../node/queue/address.ts";
import { checkOptions, type NodeRunOptions, type Report, runAndReport } from "../node/run.ts";
import { type ExitCode, worst } from "./exit.ts";
import { type Flags, runOptionsOf } from "./flags.ts";
import { ProgressLine } from "./progress.ts";
import { type Origin, reportError, reportResult, type Style } from "./report.ts";
import { readInput } from "./smt-input.ts";
import { stderr } from "./terminal.ts";

const ONE_FILE_ONLY = ["certificate", "resume", "solution", "plot"] as const;

type Solved = Report & { draw?(): Promise<undefined> };

/** One `surebound run`, over one file or many. */
class Batch {
  private readonly options: NodeRunOptions;
  private readonly controller = new AbortController();

  constructor(private readonly flags: Flags) {
    this.options = runOptionsOf(flags);
    checkOptions(this.options);
  }

  async runFile(path: string, style: Style): Promise<ExitCode> {
    const { flags } = this;
    let origin: Origin = { name: path };
    try {
      const source = await readInput(path, flags.format);
      if ("pieces" in source) return await this.runScript(path, source.pieces, style);
      if (source.format === "smtlib") return await this.runScript(path, [source.text], style);
      origin = { name: path, text: source.text };
      const report = await this.solve(await parseSource(source), path);
      const code = reportResult(report.result, style, flags.at);
      return worst([code, await this.finishFiles(report)]);
    } catch (error) {
      return reportError(error, style, origin);
    }
  }

  /** Draws, and says what became of the certificate. The result stands, so a failure here goes to stderr alone. */
  private async finishFiles({ written, failure, draw }: Solved): Promise<ExitCode> {
    if (this.flags.certificate !== undefined && !written && failure === undefined) {
      stderr("no certificate was written: this result has none\n");
    }
    const failures = [failure, await draw?.().catch((error: unknown) => error)].filter((error) => error !== undefined);
    return worst(failures.map((error) => reportError(error, {})));
  }

  /** The certificate of the k-th `check-sat` goes to OUT.k, after the first. An interruption ends the script. */
  private async runScript(path: string, pieces: Iterable<string>, style: Style): Promise<ExitCode> {
    const solve = async (problem: Problem, count: number): Promise<Result> => {
      const certificate = this.flags.certificate?.replace(/(\.gz)?$/i, count > 1 ? `.${count}$&` : "$&");
      const report = await this.solve(problem, path, certificate);
      await this.finishFiles(report);
      return report.result;
    };
    return (await import("./smt.ts")).runScript(path, pieces, solve, style, this.controller.signal);
  }

  /** The first Ctrl-C stops the run, which then has what it proved so far. The second ends the process. */
  private async solve(problem: Problem, path: string, certificate = this.options.certificate): Promise<Solved> {
    const { plot, solution } = this.flags;
    const line = new ProgressLine();
    const abort = (): void => this.controller.abort();
    const options: NodeRunOptions = {
      ...this.options,
      certificate,
      solution:
        solution === undefined ? undefined : await (await import("./solution.ts")).readSolution(solution, problem),
      signal: this.controller.signal,
      onProgress: (progress) => line.update(progress),
    };
    if (!this.controller.signal.aborted) process.once("SIGINT", abort).once("SIGTERM", abort);
    try {
      if (plot === undefined) return await runAndReport(problem, options);
      return await (await import("./plot.ts")).runForPlot(problem, options, path, plot);
    } finally {
      process.off("SIGINT", abort).off("SIGTERM", abort);
      line.clear();
    }
  }
}

/** What tells one regular file from every other, whatever path leads to it. */
function identity(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev} ${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}

function refuseClashes(paths: readonly string[], flags: Flags): void {
  const single = ONE_FILE_ONLY.find((flag) => flags[flag] !== undefined);
  if (single === undefined) return;
  if (paths.length > 1) throw new SureboundError("usage", `--${single} goes with one problem, not ${paths.length}`);
  if (flags.plot !== undefined && flags.plot === flags.certificate) {
    throw new SureboundError("usage", "--plot and --certificate name the same file");
  }
  const inputs = [paths[0], flags.solution].map((path) => path && identity(path));
  for (const flag of ["certificate", "plot"] as const) {
    const out = flags[flag];
    if (out === "-" || out === "") throw new SureboundError("usage", `--${flag} needs the name of a file`);
    if (out !== undefined && inputs.includes(identity(out) ?? "new")) {
      throw new SureboundError("usage", `--${flag} would overwrite the input ${out}`);
    }
  }
}

/** `surebound run FILE...` */
export async function runCommand(paths: readonly string[], flags: Flags): Promise<ExitCode> {
  refuseClashes(paths, flags);
  const batch = new Batch(flags);
  const codes: ExitCode[] = [];
  for (const path of paths) {
    codes.push(
      await batch.runFile(path, { json: flags.json, file: paths.length > 1 ? withoutCredentials(path) : undefined }),
    );
  }
  return worst(codes);
}
