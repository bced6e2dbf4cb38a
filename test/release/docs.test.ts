// Runs the examples of the README and the docs against the installed package.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { describe, expect, inject, test } from "vitest";
import { ROOT, succeed, tool } from "./install.ts";

const packed = inject("packed");
const env = { ...process.env, PATH: `${join(packed, "node_modules/.bin")}${delimiter}${process.env.PATH}` };
const docs = readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" }).map((name) => join("docs", name));
const pages = ["README.md", ...docs.filter((name) => name.endsWith(".md"))].map((name) => ({
  name,
  text: readFileSync(join(ROOT, name), "utf8"),
}));

function blocks(language: string) {
  return pages.flatMap(({ name, text }) =>
    [...text.matchAll(/^```(\w*)\n(.*?)^```$/gms)]
      .filter((match) => match[1] === language)
      .map((match) => ({ place: `${name}:${text.slice(0, match.index).split("\n").length}`, code: match[2] })),
  );
}

/** Times and counts vary from run to run. */
const steady = (output: string) => output.replace(/\(\d+\.\d+ s(, [^)]*)?\)|"stats":\{[^}]*\}/g, "(stats)").trimEnd();

describe("ts blocks", () => {
  const programs = blocks("ts").map((block) => ({ ...block, stem: join("blocks", block.place.replace(/\W/g, "-")) }));

  test("compile under strict types", () => {
    expect(programs.length).toBeGreaterThan(0);
    mkdirSync(join(packed, "blocks"), { recursive: true });
    for (const { stem, code } of programs) writeFileSync(join(packed, `${stem}.ts`), code);
    const compilerOptions = { module: "esnext", moduleResolution: "bundler", moduleDetection: "force" };
    const strict = { target: "es2022", strict: true, skipLibCheck: true, types: ["node"] };
    const config = { compilerOptions: { ...compilerOptions, ...strict }, include: ["blocks"] };
    writeFileSync(join(packed, "blocks.json"), JSON.stringify(config));
    expect(succeed(packed, tool("tsc"), "-p", "blocks.json")).toBe("");
  });

  test.each(programs.map(({ place, stem }) => [place, stem]))("%s runs", (_, stem) => {
    expect(() => succeed(packed, process.execPath, `${stem}.js`)).not.toThrow();
  });
});

test.each(blocks("sb").map(({ place, code }) => [place, code]))("the problem at %s is answered", (_, input) => {
  const run = spawnSync("surebound", ["run", "-", "--format", "sb", "--time-limit", "60", "--json"], { env, input });
  expect(JSON.parse(String(run.stdout))).not.toMatchObject({ status: expect.stringMatching(/error|unknown/) });
});

test.each(blocks("console").map(({ place, code }) => [place, code]))("the session at %s is real", (_, session) => {
  const steps = session.split(/^\$ /m).slice(1);
  expect(steps.length).toBeGreaterThan(0);
  for (const step of steps) {
    const [command, ...output] = step.split("\n");
    const run = spawnSync("bash", ["-c", `exec 2>&1; ${command}`], { cwd: packed, env, encoding: "utf8" });
    expect(steady(run.stdout), command).toBe(steady(output.join("\n")));
  }
});

test("every link within the project leads to a file", () => {
  const broken = pages.flatMap(({ name, text }) =>
    [...text.replace(/^```.*?^```$|`[^`\n]*`/gms, "").matchAll(/\]\((?!\w+:|#)([^)#]+)[^)]*\)/g)]
      .filter(([, target]) => !existsSync(join(ROOT, dirname(name), target)))
      .map(([, target]) => `${name}: ${target}`),
  );
  expect(broken).toEqual([]);
});
