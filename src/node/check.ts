import { statSync } from "node:fs";
import { reducedFraction } from "../../backends/fraction.ts";
import { type CheckResult, check } from "../check/index.ts";
import type { Problem } from "../model/problem.ts";
import type { ExactValues } from "../model/result.ts";
import { withCertificateFile } from "./certificate-text.ts";
import type { CheckTask } from "./thread-entry.ts";
import { refuseThreads } from "./threads.ts";

/** A smaller file is checked before threads could have started. */
const SHARED_FROM_BYTES = 1 << 20;

/** A structured clone keeps the fields of a fraction, but not its class. */
function withFractions(result: CheckResult): CheckResult {
  const revive = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
    const { s, n, d } = value as ExactValues[string];
    if (typeof d === "bigint") return reducedFraction(s * n, d);
    return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, revive(field)]));
  };
  return revive(result) as CheckResult;
}

/** Undefined if there is one thread only, or if a thread was lost, and with it the stretches that it had claimed. */
async function checkOnThreads(
  problem: Problem,
  path: string,
  threads: number | undefined,
): Promise<CheckResult | undefined> {
  const { startPool, threadCount } = await import("./pool.ts");
  const count = threadCount(threads);
  if (count === 1) return undefined;
  const start = performance.now();
  const pool = await startPool(count).catch(() => undefined);
  if (!pool) return undefined;
  try {
    const claimed = new Int32Array(new SharedArrayBuffer(4));
    const tasks = Array.from({ length: count }, (_, k) =>
      pool.run({ problem, path, claimed, primary: k === 0 } satisfies CheckTask, { name: "check" }),
    );
    const results: CheckResult[] = await Promise.all(tasks);
    const rejections = results
      .filter(({ status }) => status === "rejected")
      .sort((a, b) => a.stats.lines - b.stats.lines);
    const result = withFractions(rejections[0] ?? results[0]);
    return { ...result, stats: { ...result.stats, seconds: Math.round(performance.now() - start) / 1000 } };
  } catch {
    return undefined;
  } finally {
    await pool.destroy();
  }
}

/**
 * Replays the certificate in a file, gzipped or not, under the guarantee of `check`. The file is streamed. A large one
 * is shared among `threads` threads, by default one for each core.
 */
export async function checkFile(
  problem: Problem,
  path: string,
  { threads }: { threads?: number } = {},
): Promise<CheckResult> {
  refuseThreads(threads);
  const version = (): string | undefined => {
    const stats = path === "-" ? undefined : statSync(path, { bigint: true, throwIfNoEntry: false });
    return stats?.isFile() && stats.size >= SHARED_FROM_BYTES
      ? `${stats.ino} ${stats.size} ${stats.ctimeNs}`
      : undefined;
  };
  const before = threads === 1 ? undefined : version();
  const shared = before === undefined ? undefined : await checkOnThreads(problem, path, threads);
  // Each thread opened the file for itself, so their verdicts add up only if it stayed the same file.
  if (shared && version() === before) return shared;
  return withCertificateFile(path, (text) => check(problem, text));
}
