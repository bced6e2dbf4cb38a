import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { interval } from "../../backends/interval.ts";
import { nonlinearModel, SCENARIOS, simulate } from "../../examples/power-system/plant.mjs";
import { predictiveController } from "../../src/control/index.ts";
import { Derivatives } from "../../src/control/predictive/derivatives.ts";
import { Circuit } from "../../src/model/circuit.ts";
import { gradient } from "../../src/model/derivative.ts";
import { evaluate } from "../../src/model/evaluate.ts";
import { Graph } from "../../src/model/expression.ts";
import { minimize } from "../../src/run/calls.ts";
import { problemOf } from "./support.ts";

const grid = (reach) => fc.integer({ min: -8 * reach, max: 8 * reach }).map((k) => k / 8);

test("the Hessian on a box holds the symbolic one at its points, and is tight on a point", () => {
  const { nodes, variables, goal } = problemOf(
    "var a, b, p; minimize sin(a*b)*p + a/(3 + b) + sqrt(4 + a*a*b) + (2 + a)^1.5*exp(b) + (a - p)^3 + max(a, -9) + tanh(a)*log(3 + b) + b^2*a",
  );
  const derivatives = new Derivatives(new Circuit({ nodes, variables, conditions: [], objective: goal.objective }), 2);
  const graph = new Graph(nodes);
  const [[aa], [ba, bb]] = gradient(graph, goal.objective, [0, 1]).map((slope) => gradient(graph, slope, [0, 1]));
  fc.assert(
    fc.property(grid(1), grid(1), grid(1), fc.constantFrom(0, 0.25), (a, b, p, width) => {
      expect(derivatives.enter([{ lo: a, hi: a + width }, { lo: b - width, hi: b }, interval.from(p)])).toBe(true);
      const hessian = derivatives.hessian(new Map([[0, 1]]));
      const exact = evaluate(
        interval,
        graph.nodes,
        [aa, ba, bb],
        [a, b, p].map((x) => interval.from(x)),
      );
      for (const [k, at] of [0, 4, 6].entries()) {
        expect([hessian[at] <= exact[k].hi, exact[k].lo <= hessian[at + 1]]).toEqual([true, true]);
        if (width === 0) expect(hessian[at + 1] - hessian[at]).toBeLessThan(1e-11);
      }
    }),
  );
});

describe("a step agrees with `minimize` on the plan written out", () => {
  test.each([
    ["a convex plant", (x, u) => `(${x} + ${u})`, (x) => `${x}^2`, undefined],
    ["several local minima", (x, u) => `(${x} + sin(5*${u}))`, (x) => `${x}^2`, undefined],
    ["an active bound on the state", (x, u) => `(0.9*${x} + ${u} - ${u}^2/8)`, (x) => `${x}^2`, (x) => `${x} >= 0.5`],
    ["a hole in the states", (x, u) => `(${x} + ${u})`, (x) => `${x}^2`, (x) => `(${x} - 0.1)^2 >= 0.25`],
    ["a kink", (x, u) => `(${x} + ${u}*${x})`, (x) => `abs(${x} - 1)`, undefined],
  ])("%s", (_, next, cost, constraint) => {
    const model = {
      next: { x: next("x", "u") },
      inputs: { u: [-1, 1] },
      horizon: 2,
      cost: `${cost("x")} + u^2/4`,
      terminalCost: cost("x"),
    };
    const controller = predictiveController({ ...model, subjectTo: constraint?.("x") });
    fc.assert(
      fc.property(grid(2), (x) => {
        const states = [`(${x})`, next(`(${x})`, "u"), next(next(`(${x})`, "u"), "v")];
        const objective = `${states.map(cost).join(" + ")} + (u^2 + v^2)/4`;
        const subjectTo = constraint && states.slice(1).map(constraint);
        const [step, truth] = [controller.step({ x }), minimize(objective, { u: [-1, 1], v: [-1, 1] }, { subjectTo })];
        expect(step.status).toBe(truth.status);
        if (truth.status !== "optimal") return;
        expect([
          step.lower <= truth.upper,
          truth.lower <= step.upper,
          step.gap <= 1e-8 * Math.max(1, step.upper),
        ]).toEqual([true, true, true]);
        const [u, v] = step.plan.map((move) => [move.u, move.u]);
        expect(minimize(objective, { u, v }, { subjectTo }).lower).toBeLessThanOrEqual(step.upper);
      }),
      { numRuns: 8 },
    );
  });
});

test("rates, parameters, whole inputs and a terminal equation", () => {
  const plant = {
    rates: { x: "u" },
    samplingTime: "0.5",
    inputs: { u: [-3, 3] },
    parameters: ["goal"],
    horizon: 2,
    cost: "u^2",
  };
  const reaching = predictiveController({ ...plant, terminalSubjectTo: "x = goal" });
  expect(reaching.step({ x: 0, goal: 1 })).toMatchObject({
    status: "optimal",
    upper: expect.closeTo(2, 7),
    move: { u: expect.closeTo(1, 4) },
  });
  expect(reaching.step({ x: 0, goal: 4 }).status).toBe("infeasible");
  const switching = predictiveController({ ...plant, integers: ["u"], terminalCost: "100*(x - goal)^2" });
  expect(
    switching
      .step({ x: 0, goal: 1.4 })
      .plan.map(({ u }) => u)
      .sort(),
  ).toEqual([1, 2]);
});

test("with no time, a step still has a feasible move and true bounds", () => {
  const model = { next: { x: "x + sin(5*u)" }, inputs: { u: [-1, 1] }, horizon: 4, cost: "x^2 + u^2" };
  const [rushed, best] = [{ timeLimit: 0 }, { tolerance: 1e-3 }].map((options) =>
    predictiveController(model).step({ x: 2 }, options),
  );
  expect([rushed.status, rushed.lower <= best.upper, best.lower <= rushed.upper, Math.abs(rushed.move.u) <= 1]).toEqual(
    ["unknown", true, true, true],
  );
});

test("the power system's steps through the fault are optimal without a search", () => {
  const steps = simulate(predictiveController(nonlinearModel(3)), (t) => SCENARIOS.fault(t + 2.9), 2).map(
    ({ step }) => step,
  );
  expect(steps.filter(({ status, stats }) => status !== "optimal" || stats.boxes > 0)).toEqual([]);
  expect(steps.some(({ move }) => move.u > 0.0999)).toBe(true);
});

test("bad models and states are refused by name", () => {
  const model = { next: { x: "x + u" }, inputs: { u: [-1, 1] }, horizon: 2, cost: "x^2" };
  const refused = (change) => expect(() => predictiveController({ ...model, ...change }));
  refused({ horizon: 0 }).toThrow(/horizon/);
  refused({ rates: { x: "u" } }).toThrow(/either next, or rates/);
  refused({ cost: "y^2" }).toThrow(/in cost/);
  refused({ terminalCost: "u" }).toThrow(/cannot hold an input/);
  refused({ parameters: ["x"] }).toThrow(/named twice/);
  refused({ subjectto: "x > 0" }).toThrow(/subjectTo/);
  refused({ cost: "[1, 2]*x" }).toThrow(/interval literal/);
  const controller = predictiveController(model);
  expect(() => controller.step({})).toThrow(/value of "x"/);
  expect(() => controller.step({ x: Number.NaN })).toThrow(/finite number/);
  expect(() => controller.step({ x: 0, u: 1 })).toThrow(/no state or parameter/);
});

test("a plan is feasible only where its states are defined, even those that no cost reads", () => {
  const root = predictiveController({ next: { x: "x + sqrt(u)" }, inputs: { u: [-1, 1] }, horizon: 1, cost: "u" });
  const { status, move, lower, upper } = root.step({ x: 0 });
  expect([status, move.u >= 0, lower <= 0, upper >= 0]).toEqual(["optimal", true, true, true]);
  const tank = predictiveController({ next: { x: "x - sqrt(x) + u" }, inputs: { u: [0, 1] }, horizon: 1, cost: "u" });
  expect(tank.step({ x: -1 }).status).toBe("infeasible");
});
