// Benchmark 1 of Ben Sassi and Sankaranarayanan. Their test to 1e-9 accepts V on the unit box, where it is no strict
// Lyapunov function: (0, -1) is a second equilibrium. On a smaller box it is one.
import assert from "node:assert/strict";
import { certify } from "./certify.mjs";

const benchmark = (reach) => `
var x, y in [-${reach}, ${reach}]
ode x' = 10*x^2*y + 2.5*x^2 - 12.5*x + 2.5*y^3 + 2.5*y^2
ode y' = -y^2 - y
prove lyapunov(2*x^2 + 5*y^2)`;

certify("2x^2 + 5y^2 on the unit box", "refuted", benchmark(1));
const { level } = certify("2x^2 + 5y^2 on nine tenths of it", "proved", benchmark(0.9));
assert.ok(level > 1.61, "the origin attracts the ellipse 2x^2 + 5y^2 < 1.61");

const global = certify(
  "The Lorenz system below its first bifurcation",
  "proved",
  `var x, y, z
   ode x' = 10*(y - x)
   ode y' = 0.9*x - y - x*z
   ode z' = x*y - 8/3*z
   find lyapunov(2)`,
);
assert.equal(global.level, Infinity, "the origin attracts the whole space");
