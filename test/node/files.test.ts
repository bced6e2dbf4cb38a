import { lstatSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { LIMITS } from "../../src/model/limits.ts";
import { proofText } from "../../src/model/work.ts";
import { withCertificateFile } from "../../src/node/certificate-text.ts";
import { demandWritable, writeWhole } from "../../src/node/output.ts";
import { readProblem } from "../../src/node/problem.ts";
import { ScratchFile } from "../../src/node/scratch.ts";
import { spoolTo } from "../../src/node/spool.ts";
import { folderWith } from "../cli/command.ts";

const PROBLEM = "var x in [0, 1]\nminimize x^2\n";
const LINES = Array.from({ length: 150_000 }, (_, k) => `split ${k} \u03b8 ${(k * 7919) % 1013}\n`);
const readBack = (path) => withCertificateFile(path, (pieces) => [...pieces]);

test.each(["long.cert", "long.cert.gz"])("%s is written and read in pieces", async (name) => {
  const path = join(folderWith(), name);
  await writeWhole(path, LINES);
  const bytes = readFileSync(path);
  expect(String(name.endsWith(".gz") ? gunzipSync(bytes) : bytes) === LINES.join("")).toBe(true);
  const pieces = await readBack(path);
  expect(pieces.length).toBeGreaterThan(10);
  expect(pieces.join("") === LINES.join("")).toBe(true);
});

test("a write that fails half way leaves the old file, and nothing else", async () => {
  const folder = folderWith({ "a.cert": "old" });
  function* failing() {
    yield* LINES;
    throw new Error("half way");
  }
  await expect(writeWhole(join(folder, "a.cert"), failing())).rejects.toThrow("half way");
  expect(readdirSync(folder)).toEqual(["a.cert"]);
  expect(readFileSync(join(folder, "a.cert"), "utf8")).toBe("old");
});

test("a link is written through", async () => {
  const folder = folderWith({ target: "old" });
  symlinkSync("target", join(folder, "link"));
  await writeWhole(join(folder, "link"), ["new"]);
  expect(lstatSync(join(folder, "link")).isSymbolicLink()).toBe(true);
  expect(readFileSync(join(folder, "target"), "utf8")).toBe("new");
});

test("a place that cannot be written is refused beforehand", () => {
  const folder = folderWith();
  expect(() => demandWritable(join(folder, "missing/a.cert"))).toThrow("there is no such file or folder");
  expect(() => demandWritable(folder)).toThrow("it is a folder");
  demandWritable(join(folder, "a.cert"));
  expect(readdirSync(folder)).toEqual([]);
});

test("spooled text leaves memory, comes back in any order and again, and has no file name", () => {
  const folder = folderWith();
  const file = new ScratchFile(join(folder, "a.cert"));
  const [first, second, third] = ["one\n", "tw\u00f6\n", "three\n"].map(spoolTo(file, 5));
  expect([typeof first, typeof second, file.size]).toEqual(["string", "object", 11]);
  expect([...proofText([third, [first, second], third])].join("")).toBe("three\none\ntw\u00f6\nthree\n");
  expect(readdirSync(folder)).toEqual([]);
  file.close();
});

test("gzip is known by its content, and damage to it is named", async () => {
  const folder = folderWith({ "a.sb": gzipSync(PROBLEM), "cut.gz": gzipSync(LINES.join("")).subarray(0, 5000) });
  expect((await readProblem(join(folder, "a.sb"))).goal.kind).toBe("minimize");
  await expect(readProblem(join(folder, "cut.gz"))).rejects.toThrow("its gzip data is damaged");
  await expect(readBack(join(folder, "cut.gz"))).rejects.toThrow("the gzip data is damaged");
});

test("gunzip stops at its limit", async () => {
  const path = join(folderWith(), "large.sb.gz");
  const megabyte = gzipSync(Buffer.alloc(1 << 20, " "));
  writeFileSync(path, Buffer.concat(Array(4000).fill(megabyte)));
  await expect(readProblem(path)).rejects.toMatchObject({
    code: "limit",
    message: expect.stringContaining(`gunzip, in bytes, is over the limit of ${LIMITS.gunzippedBytes}`),
  });
});
