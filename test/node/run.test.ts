import { join } from "node:path";
import { expect, test } from "vitest";
import { check } from "../../src/check/index.ts";
import { parse } from "../../src/formats/parse.ts";
import { checkFile, run } from "../../src/node/index.ts";
import { folderWith } from "../cli/command.ts";
import { ENDLESS } from "./endless.ts";

test("timers run during a search, and an abort resolves with the bounds so far", async () => {
  const controller = new AbortController();
  // Only a free event loop can deliver this timer, and nothing else ends the run.
  const onProgress = () => setTimeout(() => controller.abort());
  const result = await run(parse(ENDLESS), { signal: controller.signal, onProgress, threads: 1 });
  expect(result).toMatchObject({ status: "unknown", reason: "the run was interrupted" });
  expect(result.lower).toBeLessThan(result.upper);
});

test("a certificate comes as text, or goes to a file", async () => {
  const problem = parse("var x in [0, 2]\nprove x^2 - x + 1 > 0");
  const { certificate } = await run(problem, { certificate: true });
  expect(check(problem, certificate)).toMatchObject({ proves: "proved" });
  const path = join(folderWith(), "a.cert.gz");
  expect(await run(problem, { certificate: path })).not.toHaveProperty("certificate");
  expect(await checkFile(problem, path)).toMatchObject({ proves: "proved" });
});
