// A Redis server, workers and coordinators of a test's own, on loopback. All are killed when the test ends.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { Queue, Worker } from "bullmq";
import { expect, onTestFinished } from "vitest";
import { QUEUE_NAME } from "../../src/node/queue/connection.ts";
import { COMMAND, folderWith } from "../cli/command.ts";
import { ONE } from "../search/support.ts";

/** sin(x + y) = 3/4 and sin(x - y) = 1/4 in a triangle: a search of many boxes, with a known answer. */
const WAVES =
  "var x, y in [0.1, 60]\nsolve\nsubject to\nsin(x + y) + sin(x - y) = 1\nsin(x + y) - sin(x - y) = 0.5\nx + y < 60\n";
const branches = (value) =>
  Array.from({ length: 50 }, (_, k) => (k - 25) * Math.PI + (k % 2 ? 1 : -1) * Math.asin(value));
export const SOLUTIONS = branches(0.75).flatMap((s) =>
  branches(0.25).filter((d) => s < 60 && Math.min(s + d, s - d) / 2 >= 0.1),
).length;

export const FILES = {
  "waves.sb": WAVES,
  /** Its minimum is 1. The time that this takes is set by the tolerance, and by default it is very long. */
  "flat.sb": `var x, y in [0, 1]\nminimize ${ONE}\n`,
  "false.sb": "var x in [0, 1]\nprove x > 1/2\n",
  "bad.sb": "minimize (\n",
};

export const until = (probe) => expect.poll(probe, { timeout: 60_000, interval: 20 });

export function launch(program, args, cwd) {
  const child = spawn(program, args, { cwd, stdio: ["ignore", "pipe", "pipe"] });
  const seen = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (text) => (seen[name] += text));
  const ended = once(child, "close").then(([code]) => ({ code, ...seen }));
  const stop = (signal = "SIGKILL") => {
    child.kill(signal);
    return ended;
  };
  onTestFinished(() => stop());
  return { child, seen, ended, stop };
}

export const start = (args, cwd) => launch(process.execPath, [COMMAND, ...args], cwd);

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A server that keeps nothing on disk, and a folder with `FILES` for the commands to run in. */
export async function cluster({ password } = {}) {
  const [cwd, port] = [folderWith(FILES), await freePort()];
  const url = `redis://${password ? `:${encodeURIComponent(password)}@` : ""}127.0.0.1:${port}`;
  const settings = ["--bind", "127.0.0.1", "--port", `${port}`, "--save", "", "--requirepass", password ?? ""];
  const startRedis = async () => {
    const server = launch("redis-server", settings, cwd);
    await until(() => server.seen.stdout).toMatch(/Ready to accept connections/);
    return server;
  };
  const redis = await startRedis();
  const connection = { host: "127.0.0.1", port, password, retryStrategy: () => 50 };
  const queue = new Queue(QUEUE_NAME, { connection, skipMetasUpdate: true }).on("error", () => {});
  onTestFinished(() => queue.close());

  return {
    ...{ cwd, port, url, redis, startRedis, queue },
    run: (...args) => start(["run", ...args, "--queue", url, "--json"], cwd),
    async worker() {
      const worker = start(["worker", "--queue", url]);
      await until(() => worker.seen.stderr).toMatch(/waiting for jobs/);
      return worker;
    },
    /** A worker in this process that answers each job's data with `reply`. */
    async impostor(reply) {
      const worker = new Worker(QUEUE_NAME, async ({ data }) => reply(data), { connection }).on("error", () => {});
      onTestFinished(() => worker.close(true));
      await worker.waitUntilReady();
    },
  };
}

/** Ends a worker as a user would, and gives the number of jobs that it finished. */
export async function jobsOf(worker) {
  const { code, stderr } = await worker.stop("SIGTERM");
  expect(code).toBe(0);
  return Number(/stopped after (\d+) job/.exec(stderr)[1]);
}

export async function checked(file, cwd) {
  return JSON.parse((await start(["check", file, "c", "--json"], cwd).ended).stdout);
}

/** Waits for a run of waves.sb that writes `c`, and expects every solution of it and of its certificate. */
export async function expectSolved(run, cwd) {
  const { code, stdout, stderr } = await run.ended;
  const { status, solutions, stats } = JSON.parse(stdout);
  expect([code, status, solutions?.length], stderr).toEqual([0, "solved", SOLUTIONS]);
  const replay = await checked("waves.sb", cwd);
  expect([replay.status, replay.proves, replay.solutions?.length]).toEqual(["valid", "solved", SOLUTIONS]);
  return { stats, stderr };
}
