import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { checkWith } from "../../src/check/certificate.ts";
import { SharingReader } from "../../src/node/shared-check.ts";
import { COMMAND, folderWith, surebound } from "../cli/command.ts";
import { ONE, solved } from "../search/support.ts";

const flat = (reach) => `var x, y in [0, ${reach}]\nminimize ${ONE}\n`;

test("threads share a search that cannot finish", () => {
  const cwd = folderWith({ "flat.sb": flat(3) });
  const args = ["run", "flat.sb", "--threads", "2", "--json", "--time-limit"];
  // How soon a thread is ready depends on the machine.
  let run = { stats: {} };
  for (let seconds = 0.6; !run.stats.pieces && seconds < 30; seconds *= 3)
    run = surebound([...args, `${seconds}`], { cwd }).json;
  expect(run.stats.pieces).toBeGreaterThan(0);
  expect([run.status, Number(run.lower) <= 1, Number(run.upper) >= 1]).toEqual(["unknown", true, true]);
});

test("a large certificate is checked on two threads", () => {
  const { answer, certificate } = solved(flat(1), { tolerance: 2e-4 });
  expect(certificate.length).toBeGreaterThan(1 << 20);
  const cwd = folderWith({ "flat.sb": flat(1), c: certificate });
  const replay = surebound(["check", "flat.sb", "c", "--threads", "2", "--json"], { cwd }).json;
  expect([replay.status, replay.proves]).toEqual(["valid", "optimal"]);
  expect(Number(replay.lower)).toBeCloseTo(answer.lower, 14);
});

test("between them, the readers of a shared check replay every node", () => {
  const { problem, certificate, replay } = solved(flat(1), { tolerance: 0.01 });
  /** Reader k is given every third stretch, as three threads of equal speed would be. */
  const verdicts = (text) =>
    [0, 1, 2].map((k) => {
      let next = k - 3;
      const reader = new SharingReader([text], { claim: () => (next += 3), primary: k === 0, stretchCharacters: 2000 });
      return checkWith(problem, reader);
    });
  const whole = replay();
  expect(verdicts(certificate).map(({ status }) => status)).toEqual(["valid", "valid", "valid"]);
  expect(verdicts(certificate)[0]).toMatchObject({ lower: whole.lower, upper: whole.upper });
  const lines = certificate.split("\n");
  const leaves = [...lines.keys()].filter((k) => lines[k] === "empty" && lines[k - 1].startsWith("bound"));
  expect(leaves.length).toBeGreaterThan(5);
  for (const k of [leaves[0], leaves[leaves.length >> 1], leaves.at(-1)]) {
    const rejections = verdicts(lines.with(k - 1, "precision 96").join("\n")).filter(
      ({ status }) => status === "rejected",
    );
    expect(rejections.map(({ reason }) => reason)).toEqual([`line ${k + 1}: the box is not shown to be empty`]);
  }
});

test("a run that is killed leaves a checkpoint, from which another run goes on", async () => {
  const cwd = folderWith({ "flat.sb": flat(3), "other.sb": flat(4) });
  const options = ["--threads", "1", "--tolerance", "1e-6", "--json"];
  const child = spawn(
    process.execPath,
    [COMMAND, "run", "flat.sb", "--certificate", "c", "--time-limit", "40", ...options],
    { cwd },
  );
  while (!existsSync(join(cwd, "c")) && child.exitCode === null) await setTimeout(20);
  child.kill("SIGKILL");
  await once(child, "close");
  const checkpoint = readFileSync(join(cwd, "c"), "utf8");
  expect(checkpoint).toMatch(/\nopen\n[\s\S]*\nend\n$/);

  const refused = surebound(["run", "other.sb", "--resume", "c", ...options], { cwd });
  expect([refused.code, refused.json.error.message]).toEqual([
    2,
    "cannot resume from c, at its line 2: the certificate is for another problem",
  ]);
  const cut = surebound(["run", "flat.sb", "--resume", "c", "--time-limit", "0", ...options], { cwd }).json;
  expect([cut.status, cut.reason]).toEqual(["unknown", expect.stringMatching(/left as it was/)]);
  expect(readFileSync(join(cwd, "c"), "utf8")).toBe(checkpoint);
});

test("a run that timed out is resumed into one complete certificate, in place", () => {
  const cwd = folderWith({ "flat.sb": flat(1) });
  const options = ["--tolerance", "1e-3", "--json"];
  const { certificate } = solved(flat(1), { tolerance: 1e-3, pauses: 2 });
  expect(certificate).toContain("\nopen\n");
  writeFileSync(join(cwd, "c"), certificate);
  const tighter = surebound(["run", "flat.sb", "--resume", "c", "--json"], { cwd }).json;
  expect(tighter.error.message).toMatch(/larger tolerance/);
  expect(surebound(["run", "flat.sb", "--resume", "c", ...options], { cwd }).json.status).toBe("optimal");
  expect(surebound(["check", "flat.sb", "c", "--json"], { cwd }).json.proves).toBe("optimal");
});
