import fc from "fast-check";
import { expect, test } from "vitest";
import { systemOf, withObjective } from "../../src/model/questions.ts";
import { addressOf, causeOf, withoutCredentials } from "../../src/node/queue/address.ts";
import { decodeJob, decodePiece, encodeJob, encodePiece } from "../../src/node/queue/codec.ts";
import { Malformed } from "../../src/node/queue/fields.ts";
import { explore } from "../../src/search/explore.ts";
import { problemOf } from "../search/support.ts";

const problem = problemOf(
  "var secret in [-1/3, pi];var y;int n in [0, 3];minimize sin(secret*y) + y^2 - n/7 st y*n >= 0.1",
);
const JOB = {
  key: "key",
  question: { system: withObjective(systemOf(problem), problem.goal.objective, 1), inclusive: false },
  attained: false,
  certify: true,
  aim: { goal: "minimum", tolerance: 1e-8, cutoff: Infinity, upper: Infinity },
  regions: [Float64Array.of(0, 0.1, -Infinity, 5e-324, 0, 0)],
  leaves: [{ box: Float64Array.of(-0.3, 3, -Infinity, Infinity, 0, 3, -Infinity, Infinity), depth: 2 }],
  depthFirst: false,
  milliseconds: 0,
};
const sent = (data) => JSON.parse(JSON.stringify(data));

test("a job that went through JSON is searched to the same piece, and holds none of the user's names", () => {
  const data = sent(encodeJob(JOB));
  expect(JSON.stringify(data)).not.toContain("secret");
  const job = decodeJob(data);
  expect([job.aim, job.regions, job.leaves]).toEqual([JOB.aim, JOB.regions, JOB.leaves]);
  const piece = explore(job);
  expect(piece.boxes).toBeGreaterThan(0);
  expect(piece).toEqual(explore(JOB));
  const texts = ({ trees, findings }) => [findings, trees.flat().map((part) => (part.box ? "open" : part))];
  expect(texts(decodePiece(sent(encodePiece(piece)), JOB))).toEqual(texts(piece));
});

test("a job's key stands for its question", () => {
  const other = { ...JOB, question: { ...JOB.question, inclusive: true } };
  const later = { ...JOB, aim: { ...JOB.aim, cutoff: 1 }, leaves: [] };
  const [key, otherKey, laterKey] = [JOB, other, later].map((job) => decodeJob(sent(encodeJob(job))).key);
  expect([otherKey === key, laterKey === key]).toEqual([false, true]);
});

const pathsOf = (value) =>
  value && typeof value === "object"
    ? [[], ...Object.entries(value).flatMap(([key, part]) => pathsOf(part).map((path) => [key, ...path]))]
    : [[]];
const replaced = (value, [key, ...rest], part) =>
  key === undefined ? part : Object.assign(sent(value), { [key]: replaced(value[key], rest, part) });

const PIECE = { trees: [["split 0 1\n", false, true]], findings: ["point 1 1 1\n"], boxes: 1, work: 2.5 };
const METHODICAL = sent(encodeJob({ ...JOB, method: { name: "a", parameters: new Map([["b", "c"]]) } }));

test.each([
  ["job", METHODICAL, decodeJob],
  ["piece", PIECE, (data) => decodePiece(data, JOB)],
])("every field of a %s is checked", (_, data, decode) => {
  expect(decode(data)).toBeDefined();
  for (const path of pathsOf(data)) expect(() => decode(replaced(data, path, null)), `${path}`).toThrow(Malformed);
  const property = fc.property(fc.constantFrom(...pathsOf(data)), fc.jsonValue({ maxDepth: 2 }), (path, part) => {
    try {
      return decode(replaced(data, path, part)) !== undefined;
    } catch (error) {
      return error instanceof Malformed;
    }
  });
  fc.assert(property);
});

test.each([
  [["question", "nodes", 0], { op: "neg", a: 0 }, /an operand/],
  [["question", "nodes", 1], { op: "toString", a: 0 }, /an operation/],
  [["question", "nodes", 0], { op: "const", value: "1/0" }, /a constant/],
  [["question", "nodes", 0], { op: "var", index: 3 }, /index/],
  [["leaves", 0, "box"], [0, 1], /the question's size/],
  [["leaves", 0, "box", 0], 4, /a range/],
  [["leaves", 0, "box", 0], "NaN", /a number/],
  [["milliseconds"], 60_000, /the slice/],
])("a job whose %j is %j is refused", (path, part, message) => {
  expect(() => decodeJob(replaced(METHODICAL, path, part))).toThrow(message);
});

test.each([
  [{ boxes: -1 }, /boxes/],
  [{ work: "Infinity" }, /work/],
  [{ trees: [[], []] }, /at most 1/],
  [{ findings: ["point 1 1 1"] }, /whole lines/],
])("a piece with %j is refused", (fields, message) => {
  expect(() => decodePiece({ ...PIECE, ...fields }, JOB)).toThrow(message);
});

test("a URL is shown without its user and password", () => {
  const address = addressOf("rediss://me:a%2Fb@[::1]/2");
  expect(address).toEqual({
    ...{ shown: "rediss://[::1]:6379/2", host: "::1", port: 6379, db: 2 },
    ...{ username: "me", password: "a/b", secure: true },
  });
  expect(causeOf(new Error("ERR a/b is\nwrong, with args beginning with: 'a/"), address)).toBe("ERR *** is wrong");
  expect(withoutCredentials("unknown option '--queu=redis://:a@b/c@host'")).toBe(
    "unknown option '--queu=redis://***@host'",
  );
});

test.each([
  "",
  "hunter2@host",
  "http://:hunter2@host",
  "redis://",
  "redis://:hunter2@",
  "redis://:hunter2%@host",
  "redis://me:12/hunter2@host",
  "redis://me:12#hunter2@host",
  "redis://host?password=hunter2",
])("the URL %j is refused, and not quoted", (url) => {
  expect(() => addressOf(url)).toThrow(/^the queue's URL (?!.*hunter2)/);
});
