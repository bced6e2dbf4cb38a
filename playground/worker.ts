import { SureboundError } from "../backends/error.ts";
import { job } from "../src/call/job.ts";
import { settingsOf } from "../src/call/options.ts";
import { check } from "../src/check/index.ts";
import { excerpt } from "../src/formats/excerpt.ts";
import { parse } from "../src/formats/parse.ts";
import type { Problem } from "../src/model/problem.ts";
import { proofText } from "../src/model/work.ts";
import { Picture } from "../src/plot/picture.ts";
import { drive } from "../src/run/drive.ts";
import { toJson } from "../src/run/json.ts";
import { progressText } from "../src/run/progress.ts";
import { solverOf } from "../src/run/solvers.ts";
import { statsLine, toText } from "../src/run/text.ts";
import type { Reply, Request } from "./messages.ts";

const reply = (message: Reply): void => self.postMessage(message);

let cancelled = false;
let last: { problem: Problem; certificate: string[] } | undefined;

/** Lets a `cancel` in. A timer would do too, but browsers hold nested timers back by 4 ms. */
function breathe(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}

async function run({ text, tolerance, timeLimit }: Request & { kind: "run" }): Promise<Reply> {
  cancelled = false;
  last = undefined;
  const problem = parse(text);
  const picture = new Picture(problem);
  const settings = settingsOf({
    tolerance,
    timeLimit,
    certificate: true,
    at: picture.at(),
    onProgress: (progress) => reply({ kind: "progress", text: progressText(progress) }),
  });
  const work = job(problem, settings, solverOf(problem), {
    interrupted: () => (cancelled ? "the run was cancelled" : undefined),
    observe: (progress) => picture.record(progress),
  });
  const finished = await drive(work, breathe);
  const figure = picture.figure(problem.goal.kind.replace("_", " "), finished.result);
  const result = picture.asAsked(finished.result);
  if (finished.certificate !== undefined) last = { problem, certificate: [...proofText(finished.certificate)] };
  return {
    kind: "result",
    status: result.status,
    text: toText(result).join("\n"),
    stats: statsLine(result.stats),
    figure,
    certificate: last && new Blob(last.certificate, { type: "text/plain" }),
  };
}

function verdict(): Reply {
  if (!last) throw new SureboundError("usage", "there is no certificate to check");
  const { status, proves, lower, upper, reason, stats } = toJson(check(last.problem, last.certificate));
  if (status !== "valid") return { kind: "verdict", text: `Rejected: ${reason}` };
  const bounds = lower === undefined ? "" : `, between ${lower} and ${upper}`;
  const time = `${stats.seconds.toFixed(3)} s`;
  return { kind: "verdict", text: `Valid. Replayed in exact arithmetic in ${time}, it proves "${proves}"${bounds}.` };
}

function failure(error: unknown, text: string): Reply {
  if (!(error instanceof SureboundError)) return { kind: "error", text: `internal failure: ${error}` };
  const { message, line, column } = error;
  if (line === undefined || column === undefined) return { kind: "error", text: message };
  const before = text.split("\n", line - 1).reduce((length, row) => length + row.length + 1, 0);
  return { kind: "error", text: `${message}\n\n${excerpt(text, { line, column })}`, offset: before + column - 1 };
}

self.onmessage = async ({ data }: MessageEvent<Request>) => {
  try {
    if (data.kind === "cancel") cancelled = true;
    else reply(data.kind === "run" ? await run(data) : verdict());
  } catch (error) {
    reply(failure(error, data.kind === "run" ? data.text : ""));
  }
};
