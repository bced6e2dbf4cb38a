import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { COMMAND, folderWith, ROOT, surebound } from "./command.ts";

const TWO =
  "(declare-const x Real)\n(assert (> (* x x) 4))\n(check-sat)\n(assert (< 0 x 1))\n(check-sat)\n(get-model)\n";

test("on a pipe, each command is answered before the next is written", async () => {
  const child = spawn(process.execPath, [COMMAND, "run", "-"]);
  onTestFinished(() => void child.kill());
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const ask = async (text) => {
    child.stdin.write(text);
    return (await lines.next()).value;
  };
  expect(await ask("(set-option :print-success true)")).toBe("success");
  const greek = Buffer.from("(declare-const α Real)(assert (= (* 2 α) 1))");
  const middle = greek.lastIndexOf(0xb1);
  expect(await ask(greek.subarray(0, middle))).toBe("success");
  expect(await ask(greek.subarray(middle))).toBe("success");
  expect(await ask("(check-sat)")).toBe("sat");
  expect(await ask("(get-value (α))\r\n")).toBe("((α (/ 1.0 2.0)))");
  child.stdin.write("(exit)");
  expect(await once(child, "exit")).toEqual([0, null]);
});

test("an error is a reply and a caret, and makes the exit code 1", () => {
  const input = gzipSync(Buffer.from(`\ufeff${TWO}`, "utf16le"));
  expect(surebound(["run", "-"], { input })).toMatchObject({
    code: 1,
    stdout: 'sat\nunsat\n(error "line 6 column 2: there is no model: the last answer was unsat")\n',
    stderr: "6 | (get-model)\n  |  ^\n",
  });
});

test("each check-sat has its own line of JSON and its own certificate", () => {
  const cwd = folderWith({ "two.smt2": TWO });
  const { code, stdout } = surebound(["run", "two.smt2", "--json", "--certificate", "out.gz"], { cwd });
  const lines = stdout.trim().split("\n");
  expect([code, ...lines.map((line) => JSON.parse(line).status)]).toEqual([0, "sat", "unsat"]);
  const proved = ["out.gz", "out.2.gz"].map((out) => surebound(["check", "two.smt2", out, "--json"], { cwd }).json);
  expect(proved).toMatchObject([{ proves: "sat" }, { proves: "unsat" }]);
});

test("at the time limit the answer is unknown, with its reason, and the exit code is 0", () => {
  const input = "(declare-const x Real)(assert (= (* (sin x) (sin x) (exp x)) 0))(assert (> x 1))(check-sat)";
  const run = surebound(["run", "-", "--time-limit", "0"], { input: `${input}(get-info :reason-unknown)` });
  expect([run.code, run.stdout]).toEqual([
    0,
    expect.stringMatching(/^unknown\n\(:reason-unknown ".*time limit.*"\)\n$/),
  ]);
});

test.runIf(process.platform === "linux")("it runs under the limit on addresses that verification tools set", () => {
  const args = ["-c", 'ulimit -v 2000000; exec "$@"', "sh", process.execPath, COMMAND, "run", "examples/disc.smt2"];
  expect(spawnSync("sh", args, { cwd: ROOT, encoding: "utf8" }).stdout).toBe("unsat\n");
});

test("with --json, bad input is reported as for any other format", () => {
  const run = surebound(["run", "-", "--json"], { input: "(declare-const x Real)\n(assert (> y 0))(check-sat)" });
  expect([run.code, run.json.error]).toMatchObject([2, { code: "name", line: 2, column: 12 }]);
});
