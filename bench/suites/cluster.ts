// Two workers against one on a queue, and the coordinator's share of the work. Redis runs on a free loopback port.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import { parse } from "../../src/formats/parse.ts";
import { type NodeRunOptions, run } from "../../src/node/index.ts";
import { peer, scratch, sum, table } from "../support.ts";

/** The search is made larger until it takes one worker this long. */
const LEAST_SECONDS = 20;

/** Seven equations in six unknowns. Showing that they have no solution takes a search that grows with `reach`. */
function chain(reach: number): string {
  const x = (i: number): string => `x${i % 6}`;
  const range = [0, 1, 2, 3, 4, 5, 6];
  const equations = range.map(
    (i) => `${x(i)}*sin(${x(i + 1)}) + ${x(i + 2)}*cos(${x(i)} + ${x(i + 3)} + ${i}) = ${i + 1}`,
  );
  return `var ${range.slice(0, 6).map(x).join(", ")} in [-${reach}, ${reach}]\nsolve\nsubject to\n${equations.join("\n")}\n`;
}

/** Starts a program, and waits until it has printed `ready`. `stop` ends it, and gives all that it printed. */
async function launch(program: string, args: string[], ready: string): Promise<{ stop(): Promise<string> }> {
  const child: ChildProcess = spawn(program, args);
  const ended = once(child, "close");
  process.on("exit", () => child.kill("SIGKILL"));
  let output = "";
  await new Promise<void>((resolve, reject) => {
    const read = (text: Buffer): void => {
      output += text;
      if (output.includes(ready)) resolve();
    };
    for (const stream of [child.stdout, child.stderr]) stream?.on("data", read);
    ended.then(() => reject(new Error(`${program} did not start:\n${output}`)), reject);
  });
  return {
    stop() {
      child.kill();
      return ended.then(() => output);
    },
  };
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Solves in this process, which is then the coordinator. */
async function measure(text: string, count: number, options: NodeRunOptions) {
  const args = ["dist/surebound.js", "worker", "--queue", options.queue ?? ""];
  const workers = await Promise.all(Array.from({ length: count }, () => launch(process.execPath, args, "waiting")));
  const before = process.cpuUsage();
  const { status, stats } = await run(parse(text), options);
  const { user, system } = process.cpuUsage(before);
  const logs = await Promise.all(workers.map((worker) => worker.stop()));
  if (status !== "solved") throw new Error(`the search ended ${status}`);
  return {
    ...{ seconds: stats.seconds, boxes: stats.boxes },
    coordinator: (user + system) / 1e6,
    workers: sum(logs.map((log) => Number(/([\d.]+) s of CPU/.exec(log)?.[1]))),
  };
}

export default async function cluster(): Promise<void> {
  const server = peer("redis-server");
  if (!server) return;
  const port = await freePort();
  const settings = ["--bind", "127.0.0.1", "--port", `${port}`, "--save", "", "--dir", dirname(scratch("redis"))];
  const redis = await launch(server, settings, "Ready to accept");
  const queue = `redis://127.0.0.1:${port}`;
  try {
    let reach = 12;
    let one = await measure(chain(reach), 1, { queue });
    while (one.seconds < LEAST_SECONDS) {
      reach += 1;
      one = await measure(chain(reach), 1, { queue });
    }
    const two = await measure(chain(reach), 2, { queue });
    const alone = await measure(chain(reach), 0, { threads: 1 });

    console.log(`Seven equations on [-${reach}, ${reach}]^6. All processes share ${availableParallelism()} cores.\n`);
    table(
      ["run", "boxes", "seconds", "speed", "coordinator CPU", "worker CPU", "share", "workers fed"],
      Object.entries({ "one worker": one, "two workers": two, "one thread, no queue": alone }).map(([name, row]) => {
        const { boxes, seconds, coordinator, workers } = row;
        const shared =
          workers > 0 ? [workers, coordinator / (coordinator + workers), workers / coordinator] : ["", "", ""];
        return [name, boxes, seconds, one.seconds / seconds, coordinator, ...shared];
      }),
    );
  } finally {
    await redis.stop();
  }
}
