// Predictive control of a generator through a fault and through steps of its mechanical power. It writes one plot each.
//   node examples/power-system/run.mjs [FOLDER]
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { predictiveController } from "surebound/control";
import { chart } from "./chart.mjs";
import { dampingModel, linearModel, nonlinearModel, SAMPLE, SCENARIOS, simulate } from "./plant.mjs";

const HORIZON = 3;
const TITLES = {
  fault: "A short circuit from 3 s to 3.1 s",
  "power-steps": "Mechanical power 0.9, 0.8548 from 2 s, 1.0258 from 5 s",
};
const PANELS = {
  "rotor angle, rad": ({ x }) => x[0],
  "speed deviation, per unit": ({ x }) => x[1] - 1,
  "terminal voltage, per unit": ({ voltage }) => voltage,
  "control signal, per unit": ({ u }) => u,
};

const folder = process.argv[2] ?? ".";
mkdirSync(folder, { recursive: true });
for (const [name, scenario] of Object.entries(SCENARIOS)) {
  const controlled = (model) => simulate(predictiveController(model(HORIZON), { timeLimit: SAMPLE }), scenario);
  const runs = {
    "nonlinear MPC": controlled(nonlinearModel),
    "linear MPC": controlled(linearModel),
    "MPC on the speed": controlled(dampingModel),
  };
  for (const [controller, samples] of Object.entries(runs)) {
    const steps = samples.map(({ step }) => step);
    const optimal = steps.filter(({ status }) => status === "optimal").length;
    const gap = Math.max(...steps.map((step) => step.gap));
    const mean = (1000 * steps.reduce((sum, { stats }) => sum + stats.seconds, 0)) / steps.length;
    console.log(
      `${name}, ${controller}: ${optimal} of ${steps.length} steps optimal, largest gap ${gap.toPrecision(2)}, mean ${mean.toFixed(2)} ms`,
    );
  }
  const file = join(folder, `${name}.svg`);
  writeFileSync(
    file,
    chart(TITLES[name], { ...runs, "exciter alone": simulate({ step: () => ({}) }, scenario) }, PANELS),
  );
  console.log(`wrote ${file}`);
}
