import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { precise } from "../../backends/precise.ts";
import { Reader } from "../../src/check/reader.ts";
import { Steps } from "../../src/check/steps.ts";
import { systemOf, withObjective } from "../../src/model/questions.ts";
import { Engine, Part } from "../../src/search/engine.ts";
import { rangeOf } from "../../src/search/exact-boxes.ts";
import { Refiner } from "../../src/search/refiner.ts";
import { at, constant, expressions, holds, isDefinedAt, P, plantedPoints, problemOf, RUNS } from "./support.ts";

const CONTRACTORS = {
  propagation: (engine) => engine.contractor(Part.propagation),
  "interval Newton": (engine) => engine.contractor(Part.newton),
  shaving: (engine) => engine.contractor(Part.shaving),
  "the polytope": (engine) => engine.contractor(Part.polytope),
  "all of the kernel": (engine) => engine.contractor(Part.all),
  "higher precision": (engine) => new Refiner(engine.question),
};

function engineOf(text, options) {
  const problem = problemOf(text);
  const base = systemOf(problem);
  const system = problem.goal.kind === "solve" ? base : withObjective(base, problem.goal.objective, 1);
  return new Engine({ system, inclusive: true }, options);
}

/** The checker's box after `log`, which must lie within the contractor's. */
function replayed(engine, cutoff, log) {
  const steps = new Steps(precise, engine.question, P.from(cutoff));
  const state = steps.start();
  const reader = new Reader(log.map((line) => `${line}\n`));
  while (reader.peek() !== undefined) steps.apply(state, reader.next(), reader);
  return state.box;
}

const relation = fc.constantFrom("=", "=", "<=", ">=");
const systems = fc.integer({ min: 1, max: 3 }).chain((size) =>
  fc.record({
    planted: plantedPoints(size),
    objective: expressions(size),
    rows: fc.array(fc.tuple(expressions(size), relation), { minLength: 1, maxLength: 3 }),
  }),
);

describe.each(Object.keys(CONTRACTORS))("%s", (name) => {
  test("only shrinks a box, keeps a planted point, and is no tighter than the checker", () => {
    let shrunk = 0;
    fc.assert(
      fc.property(systems, ({ planted: { point, exact, declarations }, objective, rows }) => {
        fc.pre([objective, ...rows.map(([e]) => e)].every((e) => isDefinedAt(e, point)));
        const constraints = rows.map(([e, sign]) => `${e} ${sign} ${at(e, point)}`);
        const engine = engineOf(`${declarations};minimize ${objective} st ${constraints.join(";")}`);
        const value = constant(at(objective, point));
        const before = engine.outerBox();
        const cutoff = P.bounds(value).hi;
        before[before.length - 1] = cutoff;
        const box = before.slice();
        const log = [];
        expect(CONTRACTORS[name](engine).contract(box, log)).toBe(true);
        const checked = replayed(engine, cutoff, log);
        engine.release();
        for (const [i, truth] of [...exact.map((x) => P.from(x)), value].entries()) {
          expect(box[2 * i] >= before[2 * i] && box[2 * i + 1] <= before[2 * i + 1]).toBe(true);
          expect(holds(box[2 * i], box[2 * i + 1], truth)).toBe(true);
          expect(P.possiblyEqual(checked[i], truth)).toBe(true);
          expect(P.isSubset(checked[i], rangeOf(box[2 * i], box[2 * i + 1]))).toBe(true);
        }
        if (exact.some((_, i) => box[2 * i + 1] - box[2 * i] < 0.5 * (before[2 * i + 1] - before[2 * i]))) shrunk++;
      }),
      { numRuns: (name === "higher precision" ? 15 : 50) * RUNS },
    );
    expect(shrunk).toBeGreaterThan(2);
  });
});

test("the polytope takes 4x^2 + x - 3 = 0 on [0, 1] to its root", () => {
  const engine = engineOf("var x in [0, 1];solve st 4*x^2 + x - 3 = 0");
  const box = engine.outerBox();
  engine.contractor(Part.polytope).contract(box);
  expect(box[0]).toBeLessThanOrEqual(0.75);
  expect(box[1] - box[0]).toBeLessThan(1e-8);
});

test("first-order conditions keep an inner minimiser and move a monotone variable to its bound", () => {
  const engine = engineOf("var x in [-1, 3];var y in [0.1, 2];minimize (x - 1)^2 + exp(y)");
  engine.assumeAttained();
  const box = engine.outerBox();
  box.set([-0.5, 2]);
  engine.contractor(Part.firstOrder).contract(box);
  expect(holds(box[0], box[1], P.one) && holds(box[2], box[3], P.from("0.1"))).toBe(true);
  expect(Math.max(box[1] - box[0], box[3] - box[2])).toBeLessThan(1e-14);
});

test("without WebAssembly the kernel gives the same box and the same lines", () => {
  const text = "var x, y, z in [0.5, 3];minimize x*y*z + sin(x) st x^2 + y^3 = 4;exp(x - z) <= y";
  const [fast, plain] = [true, false].map((simd) => {
    const engine = engineOf(text, { simd });
    const box = engine.outerBox();
    const log = [];
    box[box.length - 1] = 2;
    engine.contractor(Part.all).contract(box, log);
    return { box, log };
  });
  expect(fast.log.length).toBeGreaterThan(10);
  expect(plain).toEqual(fast);
});
