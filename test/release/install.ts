// Installs the package outside the checkout, as a user would.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { TestProject } from "vitest/node";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
export const ENTRIES = Object.keys(manifest.exports)
  .filter((entry) => !entry.endsWith(".json"))
  .map((entry) => `surebound${entry.slice(1)}`);

declare module "vitest" {
  interface ProvidedContext {
    /** A project that has the packed package installed. */
    packed: string;
  }
}

/** The output of a program that must succeed. */
export function succeed(cwd: string, program: string, ...args: string[]): string {
  // npm hands its own settings to scripts, and those of this checkout must not reach a user's project.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle)/.test(name)),
  );
  const run = spawnSync(program, args, { cwd, env, encoding: "utf8", timeout: 590_000, maxBuffer: 1 << 28 });
  if (run.status !== 0) throw new Error(`${program} ${args.join(" ")}: ${run.error ?? ""}\n${run.stdout}${run.stderr}`);
  return run.stdout;
}

export function tool(name: string): string {
  return join(ROOT, "node_modules/.bin", name);
}

export function projectWith(folder: string, ...packages: string[]): string {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), '{ "name": "user", "private": true, "type": "module" }');
  succeed(folder, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", ...packages);
  cpSync(join(ROOT, "examples"), join(folder, "examples"), { recursive: true });
  return folder;
}

export default function setup(project: TestProject) {
  const folder = mkdtempSync(join(tmpdir(), "surebound-release-"));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  try {
    succeed(ROOT, "npm", "pack", "--pack-destination", folder);
    // The examples in the docs use these beside ours.
    const others = ["javascript-lp-solver", "@types/node"].map((name) => `${name}@${manifest.devDependencies[name]}`);
    project.provide("packed", projectWith(join(folder, "packed"), `../surebound-${manifest.version}.tgz`, ...others));
  } catch (error) {
    remove();
    throw error;
  }
  return remove;
}
