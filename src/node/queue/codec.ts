// Jobs and pieces as JSON. Neither side trusts the other, so each builds what it reads anew, field by field.
import { createHash } from "node:crypto";
import type { Ranges } from "../../model/contractor.ts";
import type { Aim, Job, Leaf, Piece } from "../../model/crew.ts";
import type { Method } from "../../model/work.ts";
import { between, double, encodeDouble, expect, flag, list, oneOf, record, text, whole } from "./fields.ts";
import { decodeQuestion, encodeQuestion } from "./question-codec.ts";

/** A worker cannot renew its lock while it searches, so no job may ask for a longer slice. */
export const MAX_SLICE_MILLISECONDS = 1000;
const MAX_LEAVES = 4096;
const MAX_REGIONS = 1 << 20;
const MAX_NAME = 200;
const MAX_PIECE_CHARACTERS = 1 << 26;
const MAX_PARTS = 1 << 20;

const encodeBox = (box: Ranges): unknown[] => Array.from(box, encodeDouble);

export function encodeJob({ key, question, method, attained, aim, regions, leaves, ...course }: Job): object {
  return {
    key,
    question: encodeQuestion(question),
    method: method && { name: method.name, parameters: [...method.parameters] },
    attained,
    aim: { ...aim, cutoff: encodeDouble(aim.cutoff), upper: encodeDouble(aim.upper) },
    regions: regions.map((region) => encodeBox(region.subarray(0, 2 * question.system.variables.length))),
    leaves: leaves.map(({ box, depth }) => ({ box: encodeBox(box), depth })),
    depthFirst: course.depthFirst,
    milliseconds: course.milliseconds,
  };
}

function decodeBox(value: unknown, size: number): Ranges {
  const ends = list(value, "a box", 2 * size);
  expect(ends.length === 2 * size, "a box", "of the question's size");
  return Float64Array.from(ends, (end) => double(end, "an end of a box"));
}

function decodeLeaf(value: unknown, size: number): Leaf {
  const fields = record(value, "a leaf");
  const box = decodeBox(fields.box, size + 1);
  for (let k = 0; k < 2 * size; k += 2)
    expect(box[k] <= box[k + 1] && box[k] < Infinity && box[k + 1] > -Infinity, "a side of a leaf", "a range");
  return { box, depth: whole(fields.depth, "a depth", 0, Number.MAX_SAFE_INTEGER) };
}

function decodeMethod(value: unknown): Method {
  const { name, parameters } = record(value, "the method");
  const pairs = list(parameters, "the list of parameters", MAX_NAME).map((pair) => {
    const [key, setting] = list(pair, "a parameter", 2);
    return [text(key, "a parameter's name", MAX_NAME), text(setting, "a parameter's value", MAX_NAME)] as const;
  });
  return { name: text(name, "the method's name", MAX_NAME), parameters: new Map(pairs) };
}

function decodeAim(value: unknown): Aim {
  const { goal, tolerance, cutoff, upper } = record(value, "the aim");
  return {
    goal: oneOf(goal, "the goal", ["minimum", "point", "solutions"]),
    tolerance: between(tolerance, "the tolerance", 0, Number.MAX_VALUE),
    cutoff: double(cutoff, "the cutoff"),
    upper: double(upper, "the upper bound"),
  };
}

export function decodeJob(value: unknown): Job {
  const fields = record(value, "the job");
  const question = decodeQuestion(fields.question);
  const size = question.system.variables.length;
  const method = fields.method === undefined ? undefined : decodeMethod(fields.method);
  const attained = flag(fields.attained, "attained");
  const aim = decodeAim(fields.aim);
  // A worker keeps its search from one job to the next of the same key, so the key must stand for all that went in.
  const settled = [
    text(fields.key, "the key", MAX_NAME),
    fields.question,
    fields.method,
    attained,
    aim.goal,
    aim.tolerance,
  ];
  return {
    key: createHash("sha256").update(JSON.stringify(settled)).digest("hex"),
    ...{ question, method, attained, aim },
    certify: true,
    audited: true,
    regions: list(fields.regions, "the list of regions", MAX_REGIONS).map((region) => decodeBox(region, size)),
    leaves: list(fields.leaves, "the list of leaves", MAX_LEAVES).map((leaf) => decodeLeaf(leaf, size)),
    depthFirst: flag(fields.depthFirst, "depthFirst"),
    milliseconds: between(fields.milliseconds, "the slice", 0, MAX_SLICE_MILLISECONDS),
  };
}

/** An open leaf travels as whether it is stuck. The coordinator derives its box, and the cutoff, for itself. */
export function encodePiece({ trees, findings, boxes, work }: Piece): object {
  const parts = trees.map((tree) => tree.map((part) => (typeof part === "string" ? part : part.stuck === true)));
  return { trees: parts, findings, boxes, work };
}

/** Each open leaf is given the box of its tree's root, which holds its own. */
export function decodePiece(value: unknown, { leaves, aim }: Job): Piece {
  const fields = record(value, "the piece");
  let room = MAX_PIECE_CHARACTERS;
  const lines = (part: unknown): string => {
    expect(typeof part === "string" && /^$|\n$/.test(part.slice(-1)), "a proof", "whole lines of text");
    room -= part.length;
    expect(room >= 0, "the piece", `within ${MAX_PIECE_CHARACTERS} characters`);
    return part;
  };
  const trees = list(fields.trees, "the list of trees", leaves.length).map((tree, k) =>
    list(tree, "a tree", MAX_PARTS).map((part) =>
      typeof part === "boolean" ? { ...leaves[k], stuck: part } : lines(part),
    ),
  );
  return {
    trees,
    findings: list(fields.findings, "the list of findings", MAX_PARTS).map(lines),
    cutoff: aim.cutoff,
    boxes: whole(fields.boxes, "the count of boxes", 0, Number.MAX_SAFE_INTEGER),
    work: between(fields.work, "the count of work", 0, Number.MAX_SAFE_INTEGER),
  };
}
