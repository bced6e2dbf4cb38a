import { expect, test } from "vitest";
import { readHeader } from "../../src/check/header.ts";
import { check } from "../../src/check/index.ts";
import { certificateOf } from "../../src/model/fingerprint.ts";
import { finish, proofText } from "../../src/model/work.ts";
import { drive } from "../../src/run/drive.ts";
import { explore } from "../../src/search/explore.ts";
import { solveNonlinear } from "../../src/search/goals.ts";
import { TreeRecord } from "../../src/search/record.ts";
import { Transcript } from "../../src/search/resume.ts";
import { constant, holds, ONE, problemOf } from "./support.ts";

// Each takes a search of some hundreds of boxes, and has an answer that is known without it.
const PROBLEMS = {
  minimum: {
    text: `var x, y in [0, 1];minimize ${ONE}`,
    tolerance: 1e-3,
    isRight: ({ lower, upper }) => holds(lower, upper, constant("1")) && upper - lower <= 1e-3,
    status: "optimal",
  },
  range: {
    text: `var x, y in [0, 1];range ${ONE}`,
    tolerance: 1e-3,
    isRight: ({ lower, upper }) => lower <= 1 && 1 <= upper && upper - lower <= 2e-3,
    status: "enclosed",
  },
  claim: {
    text: `var x, y in [0, 1];prove ${ONE} > 0.999*sqrt(1 + x - x)`,
    isRight: () => true,
    status: "proved",
  },
  system: {
    text: "var x, y in [0.1, 40];solve st sin(x + y) + sin(x - y) = 1;sin(x + y) - sin(x - y) = 0.5;x + y < 40",
    isRight: ({ solutions }) => solutions.length === COUNT,
    status: "solved",
  },
};
// sin(x + y) = 3/4 and sin(x - y) = 1/4.
const branches = (value) =>
  Array.from({ length: 38 }, (_, k) => (k - 19) * Math.PI + (k % 2 ? 1 : -1) * Math.asin(value));
const COUNT = branches(0.75).flatMap((s) =>
  branches(0.25).filter((d) => s < 40 && Math.min(s + d, s - d) / 2 >= 0.1),
).length;

const textOf = (problem, proof) => [...proofText(certificateOf(problem, proof))].join("");

async function shared({ text, tolerance = 1e-8 }, crew) {
  const problem = problemOf(text);
  const counts = {};
  const context = { tolerance, certify: true, counts, stopped: () => undefined, crew };
  const { answer, proof } = await drive(solveNonlinear(problem, context), async () => {});
  return { answer, counts, replayed: check(problem, textOf(problem, proof)) };
}

/** A crew in this thread that does all the searching once it is asked. `spoil` may change the first pieces. */
function crewOf(trusted, spoil) {
  const crew = { trusted, exclusive: true, milliseconds: 0, jobs: 0, reasons: [], running: 0 };
  crew.vacancies = () => 2 - crew.running;
  crew.rejected = (_, reason) => crew.reasons.push(reason);
  crew.submit = async (job) => {
    const number = crew.jobs++;
    crew.running++;
    await undefined;
    crew.running--;
    const piece = explore(job);
    return spoil && number < 3 ? spoil(piece) : piece;
  };
  return crew;
}

test.each(["range", "claim", "system"])(
  "a %s is resumed from a checkpoint, and ends in one whole certificate",
  (name) => {
    const { text, tolerance = 1e-8, isRight, status } = PROBLEMS[name];
    const problem = problemOf(text);
    const context = { tolerance, certify: true, counts: {}, stopped: () => undefined };
    const partial = textOf(problem, solveNonlinear(problem, context).next().value.checkpoint());
    const reader = new Transcript([partial]);
    readHeader(problem, reader);
    const counts = {};
    const { answer, proof } = finish(solveNonlinear(problem, { ...context, counts, takeEarlier: () => reader }));
    expect([answer.status, isRight(answer)]).toEqual([status, true]);
    const replayed = check(problem, textOf(problem, proof));
    expect([replayed.proves, isRight(replayed)]).toEqual([status, true]);
    const firstLeaf = partial.indexOf("\nopen\n");
    expect(textOf(problem, proof)).toContain(partial.slice(firstLeaf - 200, firstLeaf));
    expect(check(problem, partial)).toMatchObject({ status: "valid", proves: "unknown" });
  },
);

test.each(["minimum", "system"])("a %s is shared with workers whose first jobs are lost", async (name) => {
  const { isRight, status } = PROBLEMS[name];
  const crew = crewOf(true, () => Promise.reject(new Error("the worker died")));
  const { answer, counts, replayed } = await shared(PROBLEMS[name], crew);
  expect(counts.pieces).toBeGreaterThan(0);
  expect([answer.status, isRight(answer), replayed.proves, isRight(replayed)]).toEqual([status, true, status, true]);
});

test.each([
  [
    "closes its boxes unsearched",
    (piece) => ({ ...piece, trees: piece.trees.map(() => ["empty\n"]) }),
    /not shown to be empty/,
  ],
  ["leaves a tree out", (piece) => ({ ...piece, trees: piece.trees.slice(1) }), /missing/],
  [
    "invents a solution",
    (piece) => ({ ...piece, findings: ["unique 96 1 2 1 2\ncentre 1 1\npoint 1 1\n"] }),
    /left free/,
  ],
])("a worker that %s changes no answer", async (_, spoil, reason) => {
  const crew = crewOf(false, spoil);
  const { answer, counts, replayed } = await shared(PROBLEMS.system, crew);
  expect(crew.reasons).toHaveLength(3);
  expect(crew.reasons[0]).toMatch(reason);
  expect(counts.pieces).toBeGreaterThan(0);
  expect([answer.status, answer.solutions.length, replayed.proves]).toEqual(["solved", COUNT, "solved"]);
});

test("a damaged certificate is not resumed", () => {
  const problem = problemOf(PROBLEMS.claim.text);
  const reader = new Transcript([textOf(problem, "claim\nrevise 0\nempty\nsplit 0 1p-1\nempty\nopen\n")]);
  readHeader(problem, reader);
  const context = { tolerance: 1e-8, certify: true, counts: {}, stopped: () => undefined, takeEarlier: () => reader };
  expect(() => finish(solveNonlinear(problem, context))).toThrow(/not shown to be empty/);
});

test("compacting a tree keeps its text and its open slots", () => {
  const spooled = [];
  const record = new TreeRecord((text) => {
    spooled.push(text);
    return new Set([text]);
  });
  record.append(record.root, "split 0 1\n");
  const [first, second] = [record.open(record.root), record.open(record.root)];
  first[0] = "empty\n";
  record.compact([{ slot: second }]);
  second[0] = "inside\n";
  expect(spooled).toEqual(["split 0 1\nempty\n"]);
  expect([...proofText(record.root)].join("")).toBe("split 0 1\nempty\ninside\n");
});
