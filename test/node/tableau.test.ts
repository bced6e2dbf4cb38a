import { once } from "node:events";
import { expect, test } from "vitest";
import { pivotKernel } from "../../backends/kernels/pivot.ts";
import { linearProblem } from "../../src/lp/index.ts";
import { ScaledProgram } from "../../src/lp/scaling.ts";
import { FloatTableau } from "../../src/lp/simplex/float.ts";
import { linearModel } from "../../src/model/linear-model.ts";
import { finish } from "../../src/model/work.ts";
import { sharedKernel } from "../../src/node/tableau.ts";
import { randomStream, solved } from "../lp/support.ts";

const random = randomStream(7);
const vector = () => Array.from({ length: 60 }, () => Math.floor(199 * random()) - 99);
const problem = linearProblem({
  objective: vector(),
  variables: Array(60).fill({ lower: -9, upper: 9 }),
  constraints: Array.from({ length: 100 }, () => ({ coefficients: vector(), upper: 100 })),
});

test("with a helper the tableau is bit for bit that of one thread, and the helper ends", async () => {
  const helpers = [];
  const { kernel, release } = sharedKernel(2, { afterMilliseconds: 0, onStart: (helper) => helpers.push(helper) });
  const errors = [];
  const tableaus = [kernel, pivotKernel()].map((each) => new FloatTableau(each));
  for (const tableau of tableaus) {
    tableau.load(new ScaledProgram(linearModel(problem)));
    finish(tableau.optimize(1));
  }
  helpers[0].on("error", (error) => errors.push(error)).ref();
  await once(helpers[0], "online");
  for (const tableau of tableaus) {
    for (let round = 0; round < 20; round++) {
      expect(finish(tableau.optimize(1000))).toBe("optimal");
      finish(tableau.install());
    }
  }
  expect(
    Buffer.from(tableaus[0].arrays.cells.slice().buffer).equals(Buffer.from(tableaus[1].arrays.cells.slice().buffer)),
  ).toBe(true);
  release();
  expect([await once(helpers[0], "exit"), errors]).toEqual([[0], []]);
});

test("a helper that never starts costs nothing, and a short solve starts none", () => {
  const { exact } = solved(problem);
  const lendKernel = () => sharedKernel(3, { afterMilliseconds: 0, onStart: (helper) => helper.terminate() });
  expect(solved(problem, { lendKernel }).exact).toEqual(exact);
  let started = 0;
  solved(problem, { lendKernel: () => sharedKernel(2, { afterMilliseconds: 1e6, onStart: () => started++ }) });
  expect(started).toBe(0);
});
