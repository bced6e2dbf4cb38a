import fc from "fast-check";
import { expect, test } from "vitest";
import { precise } from "../../backends/precise.ts";
import { Reader } from "../../src/check/reader.ts";
import { Steps } from "../../src/check/steps.ts";
import { replayNode } from "../../src/check/tree.ts";
import { doubleNumeral } from "../../src/model/numerals.ts";
import { systemOf, withObjective } from "../../src/model/questions.ts";
import { Auditor } from "../../src/search/audit.ts";
import { Engine, Part } from "../../src/search/engine.ts";
import { rangeOf, toRanges } from "../../src/search/exact-boxes.ts";
import { KernelReplay } from "../../src/search/kernel-replay.ts";
import { at, constant, expressions, isDefinedAt, P, plantedPoints, problemOf, RUNS } from "./support.ts";

/** A problem whose constraint holds at a planted point, and the lines that the search writes for its first box. */
const contracted = fc
  .tuple(plantedPoints(2), expressions(2), expressions(2), fc.constantFrom("", "=", "<="), fc.boolean())
  .filter(([{ point }, f, g]) => isDefinedAt(f, point) && isDefinedAt(g, point))
  .map(([{ point, declarations }, f, g, relation, cut]) => {
    const source = `${declarations};minimize ${f}${relation && ` st ${g} ${relation} ${at(g, point)}`}`;
    const problem = problemOf(source);
    const question = { system: withObjective(systemOf(problem), problem.goal.objective, 1), inclusive: false };
    const cutoff = cut ? P.bounds(constant(at(f, point))).hi + 1e-3 : Infinity;
    const engine = new Engine(question);
    engine.assumeAttained();
    const start = engine.outerBox().fill(cutoff, -1);
    const [box, lines] = [start.slice(), []];
    const alive = engine.contractor(Part.all).contract(box, lines);
    engine.release();
    return { source, question, cutoff, start, lines, searched: alive ? box : undefined };
  })
  .filter(({ lines }) => lines.length > 1);

const WORDS = ["0", "1", "2", "3", "5", "-1", "1p-1", "-3p-2", "1p970", "-1p-1022", "1p971", "1/3", "", "x", "1p"];

/** Changes one word, moves one number a little, or drops, repeats or lengthens one line. */
function spoiled(lines, [kind, row, column, word]) {
  const k = row % lines.length;
  const words = lines[k].split(" ");
  const place = column % words.length;
  const [m, e = 0] = words[place].split("p").map(Number);
  const moved = Number.isFinite(m * 2 ** e) ? doubleNumeral(m * 2 ** e * (column & 8 ? 1.01 : 0.99)) : word;
  const replacement = [[], [lines[k], lines[k]], [`${lines[k]} ${word}`]][kind] ?? [
    words.with(place, kind & 1 ? word : moved).join(" "),
  ];
  return lines.toSpliced(k, 1, ...replacement);
}

const faults = fc.tuple(fc.nat(8), fc.nat(999), fc.nat(999), fc.constantFrom(...WORDS));
const textOf = (lines) => `${lines.join("\n")}\nopen\n`;

test("the kernel accepts no step that the checker rejects, and keeps every point that the checker keeps", () => {
  const tally = { honest: 0, followed: 0, accepted: 0, refused: 0 };
  const rules = new Set();
  const property = fc.property(contracted, fc.array(faults, { minLength: 6, maxLength: 6 }), (node, changes) => {
    const { source, question, cutoff, start, lines, searched } = node;
    const kernel = new KernelReplay(question);
    kernel.assumeAttained();
    const steps = new Steps(precise, question, cutoff < Infinity ? rangeOf(cutoff, cutoff) : undefined);
    steps.attained = true;
    const replay = (text) => {
      const replayed = kernel.steps(text, start, cutoff, () => undefined);
      if (!replayed) return undefined;
      const state = steps.start(toRanges(start, 3));
      expect(
        () => replayNode(steps, state, new Reader([text]), { regions: [], open() {} }, false),
        `${source}\n${text}`,
      ).not.toThrow();
      if (state.box) {
        expect(replayed.box, `${source}\n${text}`).toBeDefined();
        const kept = toRanges(replayed.box, 3).every((range, i) => P.isSubset(state.box[i], range));
        expect(kept, `${source}\n${text}`).toBe(true);
      }
      return replayed;
    };

    const honest = replay(textOf(lines));
    const isAsTight = (box) => !box || searched?.every((end, k) => (k % 2 ? box[k] <= end : box[k] >= end));
    tally.honest++;
    if (honest && isAsTight(honest.box)) tally.followed++;
    if (honest) for (const line of lines) rules.add(/^(plane )?\w+/.exec(line)[0]);
    for (const change of changes) tally[replay(textOf(spoiled(lines, change))) ? "accepted" : "refused"]++;
    kernel.release();
  });
  fc.assert(property, { numRuns: 60 * RUNS });
  expect(tally.followed).toBeGreaterThan(0.85 * tally.honest);
  expect(Math.min(tally.accepted, tally.refused)).toBeGreaterThan(tally.honest);
  expect([...rules]).toEqual(expect.arrayContaining(["revise", "slices", "combine", "bound", "stationary"]));
});

test("a step that needs its box narrower than doubles hold it is replayed on the checker's own box", () => {
  const replayed = (gap) => {
    const system = systemOf(problemOf(`var x, y in [0, 1];solve st 3*x >= 1;3*x <= 1 - ${gap}`));
    const reader = new Reader(["revise 0\nsplit 1 1p-1\nrevise 1\nempty\nopen\n"]);
    const root = { box: Float64Array.of(0, 1, 0, 1, -Infinity, Infinity), depth: 0 };
    return [...new Auditor({ system, inclusive: true }).replay(reader, root, false)];
  };
  const { box, depth } = replayed("1e-22").at(-1);
  expect([box[0] <= 1 / 3, box[0] > 0.333, ...box.subarray(1, 4), depth]).toEqual([true, true, 1, 0.5, 1, 1]);
  expect(() => replayed("0")).toThrow(/not shown to be empty/);
});
