// Why3 drives the installed command, with the set-up that docs/smtlib.md gives.
import { spawnSync } from "node:child_process";
import { delimiter, join } from "node:path";
import { expect, inject, test } from "vitest";

test("why3 proves the true goals with surebound, and not the false one", () => {
  const modules = join(inject("packed"), "node_modules");
  const run = spawnSync("why3", ["prove", "--extra-config", "why3.conf", "-P", "surebound", "-t", "60", "goals.mlw"], {
    cwd: join(modules, "surebound/examples/why3"),
    env: { ...process.env, PATH: `${join(modules, ".bin")}${delimiter}${process.env.PATH}` },
    encoding: "utf8",
  });
  expect(run.error).toBeUndefined();
  const results = [...run.stdout.matchAll(/Goal (\S+)\.\s+Prover result is: (\w+(?: \(sat\))?)/g)];
  expect(Object.fromEntries(results.map(([, goal, result]) => [goal, result])), run.stdout + run.stderr).toEqual({
    disc: "Valid",
    quotient: "Valid",
    root: "Valid",
    sine: "Valid",
    growth: "Valid",
    wrong: "Unknown (sat)",
    "step'vc": "Valid",
  });
});
