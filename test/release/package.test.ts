import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, inject, test } from "vitest";
import { ENTRIES, manifest, projectWith, ROOT, succeed, tool } from "./install.ts";

const packed = inject("packed");
const IMPORTS = ENTRIES.map((entry, k) => `import * as entry${k} from "${entry}";`).join("\n");

const USE = `${IMPORTS}
import { minimize, parse, SureboundError } from "surebound";
import { check } from "surebound/check";
import { readProblem, run } from "surebound/node";

let modules = 0;
WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct: (target, args) => (modules++, new target(...args)),
});
const best = minimize("x^4 - 2*x^2 + exp(y) - y", { x: [-3, 3], y: [-1, 1] });
const problem = await readProblem("examples/himmelblau.sb");
const { certificate } = await run(problem, { certificate: true });
const long = await run(await readProblem("examples/ripples.sb"), { threads: 2 });
let refused;
try { parse("minimize"); } catch (error) { refused = error instanceof SureboundError; }
console.log(JSON.stringify({
  holds: best.status === "optimal" && best.lower <= 0 && 0 <= best.upper,
  proves: check(problem, certificate).proves,
  simd: modules > 0,
  long: long.status,
  shared: long.stats.pieces > 0,
  refused,
  empty: [${ENTRIES.map((_, k) => `entry${k}`)}].filter((entry) => Object.keys(entry).length === 0).length,
}));`;

const TYPED = `${IMPORTS}
import { minimize } from "surebound";
const result = minimize("x^2", { x: [-1, 1] });
export const lower: number = result.status === "optimal" ? result.lower : 0;
export const denominator: bigint | undefined = result.exact?.d;
// @ts-expect-error: there is no such backend
minimize("x^2", { x: [-1, 1] }, { backend: "guess" });
`;

const installs = {
  "npm pack": () => packed,
  "a git URL": () => projectWith(join(packed, "../cloned"), `git+${pathToFileURL(ROOT)}`),
};

describe.each(Object.entries(installs))("installed from %s", (_, install) => {
  let folder = "";

  test("the command solves, certifies, checks and draws", () => {
    folder = install();
    const surebound = (...args: string[]) => succeed(folder, "node_modules/.bin/surebound", ...args);
    expect(surebound("--version")).toBe(`${manifest.version}\n`);
    const outputs = ["--certificate", "proof.gz", "--plot", "plot.svg", "--json"];
    expect(JSON.parse(surebound("run", "examples/himmelblau.sb", ...outputs)).status).toBe("optimal");
    expect(JSON.parse(surebound("check", "examples/himmelblau.sb", "proof.gz", "--json")).proves).toBe("optimal");
    expect(readFileSync(join(folder, "plot.svg"), "utf8")).toMatch(/^<svg /);
    const long = JSON.parse(surebound("run", "examples/ripples.sb", "--threads", "2", "--json"));
    expect([long.status, long.stats.pieces > 0]).toEqual(["optimal", true]);
  });

  test("every entry loads, with SIMD and threads on", () => {
    writeFileSync(join(folder, "use.js"), USE);
    expect(JSON.parse(succeed(folder, process.execPath, "use.js"))).toEqual({
      holds: true,
      proves: "optimal",
      simd: true,
      long: "optimal",
      shared: true,
      refused: true,
      empty: 0,
    });
  });

  test.each([
    ["nodenext", "nodenext"],
    ["bundler", "esnext"],
  ])("the types resolve under %s", (moduleResolution, module) => {
    writeFileSync(join(folder, "typed.ts"), TYPED);
    const compilerOptions = { module, moduleResolution, target: "es2022", strict: true, noEmit: true, types: [] };
    writeFileSync(join(folder, "typed.json"), JSON.stringify({ compilerOptions, files: ["typed.ts"] }));
    expect(succeed(folder, tool("tsc"), "-p", "typed.json")).toBe("");
  });
});

test("publint finds nothing", () => {
  expect(succeed(packed, tool("publint"), "run", "--strict", `../surebound-${manifest.version}.tgz`)).not.toMatch(
    /Errors|Warnings/,
  );
});

test("the lock file names no registry", () => {
  expect(readFileSync(join(ROOT, "package-lock.json"), "utf8")).not.toContain('"resolved"');
});
