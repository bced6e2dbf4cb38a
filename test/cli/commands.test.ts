import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { worst } from "../../src/cli/exit.ts";
import { ENDLESS } from "../node/endless.ts";
import { COMMAND, folderWith, ROOT, surebound } from "./command.ts";
import { schemaFaults } from "./schema.ts";

const FILES = {
  "true.sb": "var x in [0, 1]\nprove x^2 < 2\n",
  "false.sb": "var x in [0, 1]\nprove x^2 < 1\n",
  "third.sb": "var x in [0, 1]\nminimize (x - 1/2)^2 + 1/3\n",
  "typo.sb": "var speed in [0, 1]\nminimize 2*sped\n",
};

test("many files give one line each, within the schema, and the worst exit code", () => {
  const names = readdirSync(join(ROOT, "examples")).filter((name) => /(?<!ripples)\.(sb|bch|mps|smt2)$/.test(name));
  const paths = names.map((name) => `examples/${name}`);
  const { stdout, code } = surebound(["run", "missing.sb", ...paths, "--json"]);
  const results = stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(results.map(({ file }) => file)).toEqual(["missing.sb", ...paths]);
  expect(results.filter(({ status }) => /error|unknown/.test(status))).toMatchObject([{ error: { code: "file" } }]);
  expect(results.flatMap(schemaFaults)).toEqual([]);
  expect(code).toBe(2);
});

test("the schema refuses a bound that is a JSON number, and an optimum without bounds", () => {
  const stats = { seconds: 0 };
  expect(schemaFaults({ status: "optimal", lower: 0.1, upper: "1", stats })).not.toEqual([]);
  expect(schemaFaults({ status: "optimal", stats })).not.toEqual([]);
});

test("from worst to best, the exit codes are 4, 2, 1, 3, 0", () => {
  expect([[0, 3, 1, 2, 4], [0, 3, 1, 2], [0, 3, 1], [0, 3], [0]].map(worst)).toEqual([4, 2, 1, 3, 0]);
  const { stdout, code } = surebound(["run", "true.sb", "false.sb"], { cwd: folderWith(FILES) });
  expect(stdout).toMatch(/^true.sb: proved \(.*\)\nfalse.sb: refuted \(.*\)\n$/);
  expect(code).toBe(1);
});

test("stdin may be gzipped, and the time limit ends in unknown with bounds", () => {
  const { json, code } = surebound(["run", "-", "--time-limit", "0.1", "--json"], { input: gzipSync(ENDLESS) });
  expect(json).toMatchObject({ status: "unknown", reason: "the time limit of 0.1 s was reached" });
  expect([schemaFaults(json), "lower" in json, code]).toEqual([[], true, 3]);
});

test("a certificate is written, gzipped, checked, and rejected for another problem or when cut short", () => {
  const cwd = folderWith(FILES);
  expect(surebound(["run", "false.sb", "--certificate", "false.gz"], { cwd }).code).toBe(1);
  const valid = surebound(["check", "false.sb", "false.gz", "--json"], { cwd });
  expect(valid).toMatchObject({ code: 1, json: { status: "valid", proves: "refuted", point: { x: ["1", "1"] } } });
  const other = surebound(["check", "true.sb", "false.gz", "--json"], { cwd });
  expect(other).toMatchObject({ code: 1, json: { status: "rejected", reason: expect.stringContaining("another") } });
  expect([valid.json, other.json].flatMap(schemaFaults)).toEqual([]);
  writeFileSync(join(cwd, "cut.gz"), readFileSync(join(cwd, "false.gz")).subarray(0, 30));
  expect(surebound(["check", "false.sb", "cut.gz"], { cwd })).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^rejected: .*gzip/),
  });
});

test("another solver's value and point are judged", () => {
  const cwd = folderWith({ ...FILES, "point.txt": "x 1.25\n", "bad.txt": "x 1\ny 2\n" });
  const judge = (...args) => surebound(["run", "third.sb", ...args], { cwd });
  expect(judge("--claim", "0.333333333", "--json")).toMatchObject({ code: 0, json: { claim: "consistent" } });
  expect(judge("--solution", "point.txt", "--json")).toMatchObject({
    code: 1,
    json: { claim: "wrong", violations: { "bounds of x": "1/4" } },
  });
  expect(judge("--solution", "bad.txt").stderr).toMatch(/^bad.txt:2:1: error: .*\n2 \| y 2\n/);
});

test.skipIf(!existsSync("/dev/full"))("a full disk does not lose the result", () => {
  expect(
    surebound(["run", "true.sb", "--certificate", "/dev/full", "--json"], { cwd: folderWith(FILES) }),
  ).toMatchObject({
    code: 2,
    json: { status: "proved" },
    stderr: "error: cannot write /dev/full: the disk is full\n",
  });
});

test.each([["--queu=redis://:secret@127.0.0.1"], ["redis://:secret@127.0.0.1"]])(
  "%s is quoted without its password",
  (word) => {
    const { stdout, stderr } = surebound(["run", "true.sb", word], { cwd: folderWith(FILES) });
    expect(stdout + stderr).toContain("redis://***@127.0.0.1");
    expect(stdout + stderr).not.toContain("secret");
  },
);

test("eval takes a leading minus", () => {
  const { json, code } = surebound(["eval", "-pi", "--digits", "20", "--json"]);
  expect(json).toMatchObject({ lower: "-3.141592653589793238463", upper: "-3.141592653589793238462" });
  expect([schemaFaults(json), code]).toEqual([[], 0]);
});

describe("bad input", () => {
  test("is shown with its line and a caret, and no stack trace", () => {
    const cwd = folderWith(FILES);
    const { stdout, stderr, code } = surebound(["run", "typo.sb"], { cwd });
    expect(stderr).toMatch(/^typo.sb:2:12: error: .*"speed"\?\n2 \| minimize 2\*sped\n {2}\| {12}\^\n$/);
    expect([stdout, code]).toEqual(["", 2]);
    expect(surebound(["run", "typo.sb", "--json"], { cwd }).json.error).toMatchObject({ line: 2, column: 12 });
  });

  test.each([
    ["run true.sb --tolerence 1", "Did you mean --tolerance?"],
    ["run true.sb --time-limit soon", "--time-limit takes a number"],
    ["run true.sb --threads 0", "1 or more"],
    ["run true.sb false.sb --plot a.svg", "--plot goes with one problem"],
    ["run true.sb --certificate ./true.sb", "would overwrite the input"],
    ["run true.sb --certificate missing/a.cert", "cannot write missing/a.cert"],
    ["check true.sb missing.cert", "cannot read missing.cert"],
    ["eval 1 --digits 1e9", "limit"],
  ])("%s", (line, message) => {
    const cwd = folderWith(FILES);
    const { json, code } = surebound([...line.split(" "), "--json"], { cwd });
    expect(json.error.message).toContain(message);
    expect([schemaFaults(json), code]).toEqual([[], 2]);
    expect(readdirSync(cwd).sort()).toEqual(Object.keys(FILES).sort());
  });
});

test("a result is the same without WebAssembly", () => {
  const env = { ...process.env, NODE_OPTIONS: "--jitless --no-warnings" };
  const { json } = surebound(["run", "third.sb", "--json"], { cwd: folderWith(FILES), env });
  expect([json.status, Number(json.lower) < 1 / 3, Number(json.upper) >= 1 / 3]).toEqual(["optimal", true, true]);
});

test("on a terminal a long run shows its progress, and Ctrl-C gives the bounds so far with their certificate", async () => {
  const cwd = folderWith({ "endless.sb": ENDLESS, "terminal.cjs": "process.stderr.isTTY = true;" });
  const args = ["-r", "./terminal.cjs", COMMAND, "run", "endless.sb", "--threads", "1", "--certificate", "part.cert"];
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, TERM: "xterm" } });
  onTestFinished(() => void child.kill("SIGKILL"));
  const [progress] = await once(child.stderr, "data");
  expect(String(progress)).toMatch(/\d s {2}\[.*, .*\] {2}gap .* boxes/);
  child.kill("SIGINT");
  const [output, [code]] = await Promise.all([child.stdout.toArray(), once(child, "exit")]);
  expect(output.join("")).toMatch(/^unknown: the run was interrupted\n {2}lower {2}-\d.*\n {2}upper/);
  expect(code).toBe(3);
  expect(readFileSync(join(cwd, "part.cert"), "utf8")).toMatch(/^surebound-certificate 1\n.*\nend\n$/s);
});
