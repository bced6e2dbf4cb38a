// Runs the built command, as a user would. `npm test` builds it first.
import { type SpawnSyncOptions, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const COMMAND = join(ROOT, "dist/surebound.js");

export function surebound(args: string[], options: Pick<SpawnSyncOptions, "input" | "cwd" | "env"> = {}) {
  const limits = { timeout: 50_000, killSignal: "SIGKILL", maxBuffer: 1 << 28 } as const;
  const run = spawnSync(process.execPath, [COMMAND, ...args], { cwd: ROOT, encoding: "utf8", ...limits, ...options });
  return {
    code: run.status,
    stdout: run.stdout,
    stderr: run.stderr,
    get json() {
      return JSON.parse(run.stdout);
    },
  };
}

/** A new folder with these files in it, which is removed when the test ends. */
export function folderWith(files: Record<string, string | Uint8Array> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), "surebound-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, name), contents);
  return folder;
}
