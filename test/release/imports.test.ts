// dependency-cruiser passes in silence when it cannot read TypeScript, so each rule is shown a breach.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../cli/command.ts";
import { ROOT, succeed, tool } from "./install.ts";

function cruise(files: Record<string, string>) {
  const folder = folderWith();
  for (const [name, imported] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), `${imported && `import "${imported}";\n`}export const x: number = 1;\n`);
  }
  return succeed(folder, tool("depcruise"), "--config", join(ROOT, ".dependency-cruiser.mjs"), "src");
}

test("an import that points up passes", () => {
  expect(cruise({ "src/search/a.ts": "../model/b.ts", "src/model/b.ts": "" })).toContain("2 modules, 1 dependencies");
});

test.each([
  ["imports-point-up", { "src/model/a.ts": "../search/b.ts", "src/search/b.ts": "" }],
  ["every-file-has-a-room", { "src/cli/a.ts": "../attic/b.ts", "src/attic/b.ts": "" }],
  ["checker-has-no-solver", { "src/check/a.ts": "../formats/b.ts", "src/formats/b.ts": "" }],
  [
    "checker-has-no-floats",
    { "src/check/a.ts": "../model/b.ts", "src/model/b.ts": "../../backends/interval.ts", "backends/interval.ts": "" },
  ],
  ["only-node-and-cli-touch-node", { "src/run/a.ts": "node:fs" }],
  ["no-cycles", { "src/lp/a.ts": "./b.ts", "src/lp/b.ts": "./a.ts" }],
  ["every-import-resolves", { "src/lp/a.ts": "./missing.ts" }],
])("%s fails on a breach", (rule, files) => {
  expect(() => cruise(files)).toThrow(`error ${rule}:`);
});
