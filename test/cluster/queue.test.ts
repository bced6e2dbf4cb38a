import { once } from "node:events";
import { cpSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readProblem, run } from "../../src/node/index.ts";
import { folderWith, ROOT } from "../cli/command.ts";
import { checked, cluster, expectSolved, FILES, freePort, jobsOf, launch, start } from "./support.ts";

test("two workers share a search whose certificate holds, and no job is left behind", async () => {
  const { cwd, queue, run, worker } = await cluster({ password: "p@ss/word" });
  const workers = await Promise.all([worker(), worker()]);
  const { stats, stderr } = await expectSolved(run("waves.sb", "--certificate", "c"), cwd);
  expect([stats.pieces > 1, stats.rejected, stderr]).toEqual([true, undefined, ""]);
  expect(await queue.getJobs()).toEqual([]);
  for (const one of workers) {
    expect(await jobsOf(one)).toBeGreaterThan(0);
    expect(one.seen.stderr).not.toMatch(/p(@|%40)ss/);
  }
});

test("a minimum that runs out of time on the queue is resumed there", async () => {
  const { cwd, run, worker } = await cluster();
  await worker();
  const options = ["flat.sb", "--tolerance", "3e-4"];
  const first = JSON.parse((await run(...options, "--time-limit", "0.02", "--certificate", "c").ended).stdout);
  expect(first.status).toBe("unknown");
  const { status, lower, upper, stats } = JSON.parse((await run(...options, "--resume", "c").ended).stdout);
  expect([status, +lower <= 1, +upper >= 1, stats.pieces > 0]).toEqual(["optimal", true, true, true]);
  expect(await checked("flat.sb", cwd)).toMatchObject({ status: "valid", proves: "optimal" });
});

test("many files on the queue give one line each, and the worst exit code", async () => {
  const { run, worker } = await cluster();
  await worker();
  const { code, stdout } = await run("false.sb", "waves.sb", "bad.sb", "waves.sb").ended;
  const results = stdout.trimEnd().split("\n").map(JSON.parse);
  expect(results.map(({ file, status, stats }) => [file, status, stats.pieces > 0])).toEqual([
    ["false.sb", "refuted", false],
    ["waves.sb", "solved", true],
    ["bad.sb", "error", false],
    ["waves.sb", "solved", true],
  ]);
  expect(code).toBe(2);
});

test("with no worker on its database, a run says so and searches alone", async () => {
  const { cwd, url, worker } = await cluster();
  await worker();
  const warnings = [];
  const options = { queue: `${url}/3`, onWarning: (message) => warnings.push(message) };
  const { status, stats } = await run(await readProblem(join(cwd, "waves.sb")), options);
  expect([status, stats.pieces]).toEqual(["solved", undefined]);
  expect(warnings).toEqual([`no worker is on the queue at ${url}/3; searching here until one joins`]);
});

test("a queue that cannot be used fails both commands with its cause, and without the password", async () => {
  const { cwd, port } = await cluster({ password: "right" });
  const silent = createServer((socket) => socket.on("error", () => {}).resume()).listen(0, "127.0.0.1");
  await once(silent, "listening");
  onTestFinished(() => void silent.close());
  const causes = [
    [`:hunter2@127.0.0.1:${await freePort()}`, /ECONNREFUSED/],
    [`:hunter2@127.0.0.1:${silent.address().port}`, /no answer in 5 s|timed out/],
    [`:hunter2@127.0.0.1:${port}`, /WRONGPASS/],
    [`127.0.0.1:${port}`, /NOAUTH/],
    [`:right@127.0.0.1:${port}/99`, /out of range/],
  ];
  for (const [place, cause] of causes) {
    const commands = [["run", "false.sb"], ["worker"]].map((args) =>
      start([...args, "--queue", `redis://${place}`], cwd),
    );
    for (const { code, stdout, stderr } of await Promise.all(commands.map(({ ended }) => ended))) {
      expect([code, stdout], stderr).toEqual([2, ""]);
      expect(stderr).toMatch(/^error: cannot reach the queue at redis:\/\/127\.0\.0\.1:[^\n]*\n$/);
      expect(stderr).toMatch(cause);
      expect(stderr).not.toContain("hunter2");
    }
  }
});

test("a worker has no default address", async () => {
  const { code, stderr } = await start(["worker"]).ended;
  expect([code, stderr]).toEqual([2, "error: required option '--queue <url>' not specified\n"]);
});

test("where bullmq is not installed, the message says what to install", async () => {
  const cwd = folderWith(FILES);
  for (const name of ["surebound.js", "command"])
    cpSync(join(ROOT, "dist", name), join(cwd, name), { recursive: true });
  const args = ["surebound.js", "run", "false.sb", "--queue", `redis://127.0.0.1:${await freePort()}`, "--json"];
  const { code, stdout } = await launch(process.execPath, ["--no-global-search-paths", ...args], cwd).ended;
  expect([code, JSON.parse(stdout).error]).toEqual([
    2,
    { code: "dependency", message: expect.stringContaining("npm install bullmq ioredis") },
  ]);
});
