// What the suites share. They run with the project's root as their working folder.
import { spawnSync } from "node:child_process";
import { accessSync, constants, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import type { JsonResult } from "../src/run/json.ts";

/** The path of a file or folder under ../shared, or undefined, with a message, where it is missing. */
export function shared(...parts: string[]): string | undefined {
  const path = resolve("../shared", ...parts);
  if (existsSync(path)) return path;
  console.log(`Skipped: ${join("../shared", ...parts)} is missing.\n`);
  return undefined;
}

function onPath(program: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders
    .map((folder) => resolve(folder, program))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

/** The path of a peer's program, or undefined, with a message, where it is not on PATH. */
export function peer(program: string): string | undefined {
  const path = onPath(program);
  if (!path) console.log(`${program} is not on PATH, so it is not run.\n`);
  return path;
}

export interface Case {
  readonly name: string;
  readonly file: string;
  /** The case's own options. */
  readonly args: readonly string[];
  /** Its entry in expected.json. */
  readonly expected: Record<string, unknown>;
  /** Its row in peers.tsv, where there is one. */
  readonly quoted?: Record<string, string>;
}

function readTsv(path: string): Record<string, string>[] {
  const [head, ...rows] = readFileSync(path, "utf8").trim().split("\n");
  return rows.map((row) => Object.fromEntries(row.split("\t").map((cell, i) => [head.split("\t")[i], cell])));
}

/** The cases of a suite such as `cases/bounds` or `public/netlib` whose names start with `prefix`. */
export function cases(suite: string, prefix = ""): Case[] {
  const folder = shared(suite);
  if (!folder) return [];
  const all: Record<string, { file?: string; args?: string[] }> = JSON.parse(
    readFileSync(join(folder, "expected.json"), "utf8"),
  );
  const quoted = existsSync(join(folder, "peers.tsv")) ? readTsv(join(folder, "peers.tsv")) : [];
  return Object.entries(all)
    .filter(([name]) => name.startsWith(prefix))
    .map(([name, expected]) => {
      const stem = join(folder, expected.file ?? name);
      const file = existsSync(stem) ? stem : `${stem}.sb`;
      return { name, file, args: expected.args ?? [], expected, quoted: quoted.find((row) => row.name === name) };
    });
}

let scratchFolder: string | undefined;

/** A path in a folder that is removed when the suite ends. With `contents`, the file is written. */
export function scratch(name: string, contents?: string): string {
  if (!scratchFolder) {
    const folder = mkdtempSync(join(tmpdir(), "surebound-bench-"));
    process.on("exit", () => rmSync(folder, { recursive: true }));
    scratchFolder = folder;
  }
  const path = join(scratchFolder, name);
  if (contents !== undefined) writeFileSync(path, contents);
  return path;
}

export interface Execution {
  readonly stdout: string;
  readonly stderr: string;
  readonly code: number | null;
  readonly timedOut: boolean;
  /** The whole process, by the wall clock. */
  readonly seconds: number;
  /** Peak resident memory. NaN unless it was asked for and GNU time is on PATH. */
  readonly megabytes: number;
}

export interface ExecuteOptions {
  /** Seconds, after which the process is killed. */
  readonly timeout?: number;
  readonly memory?: boolean;
  readonly input?: string;
}

/** Runs a program to its end, and measures it. */
export function execute(program: string, args: readonly string[], options: ExecuteOptions = {}): Execution {
  const { timeout = 600, memory = false, input } = options;
  const time = memory ? onPath("time") : undefined;
  const log = time ? scratch("memory") : "";
  // GNU time does not hand a kill on to its child, so the limit goes between the two.
  const [command, ...rest] = time
    ? [time, "-f", "%M", "-o", log, "timeout", "-s", "KILL", String(timeout), program, ...args]
    : [program, ...args];
  const limits = { timeout: Math.ceil(1000 * (timeout + (time ? 5 : 0))), maxBuffer: 1 << 30 };
  const start = performance.now();
  const run = spawnSync(command, rest, { ...limits, encoding: "utf8", killSignal: "SIGKILL", input });
  const seconds = (performance.now() - start) / 1000;
  if (run.error && seconds < timeout) throw run.error;
  const megabytes = time ? Number(readFileSync(log, "utf8").trim().split("\n").at(-1)) / 1024 : NaN;
  return { stdout: run.stdout, stderr: run.stderr, code: run.status, timedOut: seconds >= timeout, seconds, megabytes };
}

/** Runs our built command with `--json`. `result.stats.seconds` is the solving alone. */
export function surebound(args: readonly string[], options?: ExecuteOptions): Execution & { result: JsonResult } {
  const run = execute(process.execPath, [resolve("dist/surebound.js"), ...args, "--json"], options);
  if (run.timedOut) return { ...run, result: { status: "unknown", reason: "killed", stats: { seconds: run.seconds } } };
  if (!run.stdout.startsWith("{")) throw new Error(`surebound ${args.join(" ")} failed:\n${run.stderr}`);
  return { ...run, result: JSON.parse(run.stdout) };
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(sum(values.map(Math.log)) / values.length);
}

/** The geometric mean of `value + shift`, less the shift, which keeps the shortest times from deciding it. */
export function shiftedGeometricMean(values: readonly number[], shift = 0.05): number {
  return geometricMean(values.map((value) => value + shift)) - shift;
}

type Cell = string | number | undefined;

function cellText(cell: Cell): string {
  if (cell === undefined || Number.isNaN(cell)) return "-";
  if (typeof cell === "string" || Number.isInteger(cell)) return String(cell);
  const rounded = Number(cell.toPrecision(3));
  return Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
}

/** Prints a Markdown table. Numbers that are not whole get three digits. */
export function table(head: readonly string[], rows: readonly (readonly Cell[])[]): void {
  const lines = [head, head.map(() => "---"), ...rows.map((row) => row.map(cellText))];
  console.log(`${lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n")}\n`);
}
