import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { decodeJob, encodePiece } from "../../src/node/queue/codec.ts";
import { explore } from "../../src/search/explore.ts";
import { checked, cluster, expectSolved, jobsOf, SOLUTIONS, start, until } from "./support.ts";

test("the job of a worker that is killed goes to another", async () => {
  const { cwd, queue, run, worker } = await cluster();
  const [victim, heir] = await Promise.all([worker(), worker()]);
  // Both are frozen while the jobs are added. The victim then runs in short steps, until it is frozen in a job.
  for (const { child } of [victim, heir]) child.kill("SIGSTOP");
  const running = run("waves.sb", "--certificate", "c");
  await until(() => queue.getWaitingCount()).toBeGreaterThan(1);
  while ((await queue.getActiveCount()) === 0) {
    victim.child.kill("SIGCONT");
    await sleep(2);
    victim.child.kill("SIGSTOP");
    await sleep(20);
  }
  await victim.stop("SIGKILL");
  heir.child.kill("SIGCONT");
  const { stats, stderr } = await expectSolved(running, cwd);
  // No warning means that the coordinator never took the job back.
  expect([stats.pieces > 1, stderr]).toEqual([true, ""]);
  expect(await jobsOf(heir)).toBeGreaterThan(0);
});

test("a run and its workers outlive a restart of Redis that loses their jobs", async () => {
  const { cwd, queue, redis, run, startRedis, worker } = await cluster();
  const workers = await Promise.all([worker(), worker()]);
  for (const { child } of workers) child.kill("SIGSTOP");
  const [running, endless] = [run("waves.sb", "--certificate", "c"), run("flat.sb", "--tolerance", "1e-12")];
  const questions = async () => new Set((await queue.getWaiting()).map(({ data }) => data.key)).size;
  await until(questions).toBe(2);
  await redis.stop("SIGKILL");
  await startRedis();
  for (const { child } of workers) child.kill("SIGCONT");

  await until(async () => (await queue.getActive()).some((job) => job?.data.aim.goal === "minimum")).toBe(true);
  const { status, lower, upper } = JSON.parse((await endless.stop("SIGINT")).stdout);
  expect([status, +lower <= 1, +upper >= 1]).toEqual(["unknown", true, true]);
  expect((await expectSolved(running, cwd)).stderr).toMatch(/a job is searched again/);
  expect((await jobsOf(workers[0])) + (await jobsOf(workers[1]))).toBeGreaterThan(0);
});

test("a run ends when Redis stays away", async () => {
  const { cwd, queue, redis, run, worker } = await cluster();
  const frozen = await worker();
  frozen.child.kill("SIGSTOP");
  const running = run("waves.sb", "--certificate", "c");
  await until(() => queue.getWaitingCount()).toBeGreaterThan(0);
  await redis.stop("SIGKILL");
  frozen.child.kill("SIGCONT");
  expect((await expectSolved(running, cwd)).stderr).toMatch(/a job is searched again/);
  expect(await jobsOf(frozen)).toBe(0);
});

const honest = (data) => encodePiece(explore({ ...decodeJob(data), milliseconds: 0 }));
const everyTree = (tree) => (data) => ({ trees: data.leaves.map(() => tree), findings: [], boxes: 1, work: 1 });

test("a worker that returns wrong pieces beside an honest one changes no answer", async () => {
  const { cwd, impostor, run, worker } = await cluster();
  await Promise.all([worker(), impostor(everyTree(["empty\n"]))]);
  const { stats, stderr } = await expectSolved(run("waves.sb", "--certificate", "c"), cwd);
  expect(stats.rejected).toBeGreaterThan(0);
  expect(stderr).toMatch(/failed its check.*not shown to be empty/);
});

test.each([
  ["hands its boxes back untouched", everyTree([false]), /makes no progress/],
  ["splits outside its boxes", everyTree(["split 0 99\n", false, "empty\n"]), /makes no progress/],
  ["calls every box stuck", everyTree([true]), /^$/],
  ["hides the solutions that it finds", (data) => ({ ...honest(data), findings: [] }), /in no region/],
  ["invents a solution", (data) => ({ ...honest(data), findings: ["unique 96 1 2 1 2\n"] }), /failed its check/],
  ["overstates its work", (data) => ({ ...honest(data), boxes: 2 ** 52, work: 2 ** 52 }), /^$/],
  ["returns no piece", () => "\u001b[2J", /the piece is not an object/],
  ["throws", () => Promise.reject(new Error("out of\u001bmemory")), /failed with "out of memory"/],
])("a run ends with the right answer though its only worker %s", async (_, reply, warning) => {
  const { impostor, run } = await cluster();
  let jobs = 0;
  await impostor((data) => {
    jobs++;
    return reply(data);
  });
  const { code, stdout, stderr } = await run("waves.sb").ended;
  const { status, solutions, stats } = JSON.parse(stdout);
  expect([code, status, solutions.length, jobs > 0, stats.boxes < 1e6]).toEqual([0, "solved", SOLUTIONS, true, true]);
  expect(stderr).toMatch(warning);
});

test("a malformed job fails, and its worker goes on", async () => {
  const { queue, run, worker } = await cluster();
  const survivor = await worker();
  const question = { nodes: [{ op: "constructor", a: 0 }], variables: [], conditions: [], inclusive: true };
  for (const data of [[], "process.exit(1)", { question }]) await queue.add("search", data, { attempts: 3 });
  await until(() => queue.getFailedCount()).toBe(3);
  for (const { failedReason, attemptsMade } of await queue.getFailed())
    expect([failedReason, attemptsMade]).toEqual([expect.stringMatching(/^the job is malformed: /), 1]);
  expect((await run("waves.sb").ended).code).toBe(0);
  expect(await jobsOf(survivor)).toBeGreaterThan(0);
});

test("a coordinator that is killed is resumed from its checkpoint into one complete certificate", async () => {
  const { cwd, queue, run, worker } = await cluster();
  const frozen = await worker();
  // The search cannot end while its jobs wait, however fast the machine is.
  frozen.child.kill("SIGSTOP");
  const killed = run("waves.sb", "--certificate", "c");
  await until(async () => existsSync(join(cwd, "c")) && (await queue.getWaitingCount()) > 0).toBe(true);
  await killed.stop("SIGKILL");
  frozen.child.kill("SIGCONT");
  expect(await checked("waves.sb", cwd)).toMatchObject({ status: "valid", proves: "unknown" });

  const refused = await start(["run", "flat.sb", "--resume", "c"], cwd).ended;
  expect([refused.code, refused.stderr]).toEqual([2, expect.stringMatching(/for another problem/)]);
  await expectSolved(run("waves.sb", "--resume", "c"), cwd);
  expect(readFileSync(join(cwd, "c"), "utf8")).not.toContain("\nopen\n");
});
