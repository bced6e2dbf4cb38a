import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { float } from "../../backends/float.ts";
import { interval } from "../../backends/interval.ts";
import { Dynamics } from "../../src/model/control/dynamics.ts";
import { sectorForm } from "../../src/model/control/sector.ts";
import { evaluate } from "../../src/model/evaluate.ts";
import { run } from "../../src/run/run.ts";
import { extentsOf } from "../../src/search/encode.ts";
import { certified, problemOf } from "./support.ts";

const PENDULUM = "var x in [-2, 2]; var y in [-3, 3]; ode x' = y; ode y' = -sin(x) - y";
const benchmark = (reach) =>
  `var x, y in [-${reach}, ${reach}]; ode x' = 10*x^2*y + 2.5*x^2 - 12.5*x + 2.5*y^3 + 2.5*y^2; ode y' = -y^2 - y; prove lyapunov(2*x^2 + 5*y^2)`;

describe("a given function", () => {
  test.each([
    ["a second equilibrium on the boundary", benchmark(1), "refuted"],
    ["the same inside it", benchmark(0.9), "proved"],
    ["an energy that is constant at rest", `${PENDULUM}; prove lyapunov(y^2/2 + 1 - cos(x))`, "refuted"],
    [
      "a singular Hessian",
      "var x, y in [-1, 1]; ode x' = -x^3 + y^2*x/2; ode y' = -y; prove lyapunov(x^2 + y^2)",
      "proved",
    ],
    [
      "a tiny unstable core",
      "var x, y in [-1, 1]; ode x' = 1e-12*x - x^3; ode y' = -y; prove lyapunov(x^2 + y^2)",
      "refuted",
    ],
    ["a function that is not 0 at the origin", "var x in [-1, 1]; ode x' = -x; prove lyapunov(x^2 + 1)", "refuted"],
    ["an origin that is no equilibrium", "var x in [-1, 1]; ode x' = 1e-9 - x; prove lyapunov(x^2)", "refuted"],
    ["an undefined rate", "var x in [-1, 1]; ode x' = -x*x/x; prove lyapunov(x^2)", "refuted"],
    [
      "a kink in the formula of a smooth function",
      "var x in [-1, 1]; ode x' = -x; prove lyapunov(abs(x)^3)",
      "unknown",
    ],
    [
      "a parameter that makes it fail",
      "var x in [-1, 1]; var k in [0, 1]; ode x' = -k*x; prove lyapunov(x^2)",
      "refuted",
    ],
    [
      "transcendental rates",
      "var x, y in [-1, 1]; ode x' = 1 - exp(x) + y/4; ode y' = -tanh(y); prove lyapunov(x^2 + y^2)",
      "proved",
    ],
    ["a failure far out", "var x; ode x' = -x + 1e-6*x^3; prove lyapunov(x^2)", "refuted"],
  ])("%s", (_, text, status) => expect(certified(text).status).toBe(status));

  test.each([
    ["an ellipse", benchmark(0.9), 1.62],
    ["a quartic", "var x in [-1, 2]; var y in [-3, 3]; ode x' = -x; ode y' = -y; prove lyapunov(x^4 + y^2)", 1],
    [
      "a constraint",
      "var x, y in [-2, 2]; ode x' = -x; ode y' = -y; prove lyapunov(x^2 + 2*y^2); subject to; x^2 + y^2 <= 0.9",
      0.9,
    ],
    ["a strip", "var x; var y in [-2, 2]; ode x' = -x; ode y' = -y; prove lyapunov(x^2 + y^2 + y^4)", 20],
    ["the whole plane", "var x, y; ode x' = y - x^3; ode y' = -x^3 - y; prove lyapunov(x^4 + 2*y^2)", Infinity],
  ])("the level for %s is just below the best", (_, text, best) => {
    const { level } = certified(text);
    expect([level <= best, level >= 0.999 * best]).toEqual([true, true]);
  });

  test("a bounded function on the whole line gives no infinite level", () => {
    const { status, level } = certified("var x; ode x' = -x; prove lyapunov(x^2/(1 + x^2))");
    expect([status, level]).toEqual(["proved", undefined]);
  });

  test.each([
    ["var x in [1, 2]; ode x' = -x; prove lyapunov(x^2)", /must hold 0/],
    ["int x in [-1, 1]; ode x' = -x; find lyapunov(2)", /cannot be an integer/],
  ])("%s is refused", (text, message) => expect(() => run(problemOf(text))).toThrow(message));
});

describe("a function to be found", () => {
  const DUFFING = "var x, y in [-2, 2]; ode x' = y; ode y' = -x - 4*x^3 - y/2";

  test.each([
    [DUFFING, "find lyapunov(4)", "squares"],
    [DUFFING, "find lyapunov(4)", "samples"],
    ["var x, y in [-1, 1]; ode x' = y - x^3; ode y' = -x - y^3", "find lyapunov(2)", undefined],
    ["var x, y; ode x' = y; ode y' = -x - x^3 - y", "find lyapunov(4)", undefined],
    ["var x, y in [-1, 1]; var k in [1, 3]; ode x' = y; ode y' = -x - k*x^3 - y", "find lyapunov(2)", undefined],
  ])("%s: what %s finds by %s can be proved again", (system, goal, method) => {
    const { status, lyapunov } = certified(`${system}; ${goal}`, { method });
    expect(status).toBe("proved");
    expect(run(problemOf(`${system}; prove lyapunov(${lyapunov})`)).status).toBe("proved");
  });

  test("where none exists, the answer is unknown", () => {
    expect(certified(`${DUFFING}; find lyapunov(2)`).status).toBe("unknown");
  });

  test.each([
    "ode x' = y; ode y' = -x - sin(x) - y",
    "ode x' = -2*x + y/(1 + x^2); ode y' = -y + x*cos(y)",
    "ode x' = y; ode y' = -x - y - max(-1, min(1, x)) + 0.1*abs(x)",
    "ode x' = -x + y - x^3; ode y' = -x - y - y^3",
  ])("%s is globally stable", (rates) => {
    expect(certified(`var x, y; ${rates}; prove quadratically_stable`)).toMatchObject({
      status: "proved",
      level: Infinity,
    });
  });

  test("a pendulum is not globally stable", () => {
    expect(certified("var x, y; ode x' = y; ode y' = -sin(x) - y; prove quadratically_stable").status).toBe("unknown");
  });
});

test.each([
  "sin(3*x)",
  "cos(4*x*y) - 1",
  "tanh(x + 2*y)*y",
  "exp(x)/(3 + y) - 1/3",
  "(2 + x)^-2 - 1/4",
  "(3 + y)^1.5 - 3^1.5",
  "max(x, 2*y) - abs(y)",
])("%s lies within its form A x", (rate) => {
  const dynamics = new Dynamics(problemOf(`var x, y in [-1.5, 2]; ode x' = ${rate}; ode y' = y; find lyapunov(2)`));
  const { domain, matrix } = sectorForm(dynamics);
  const slopes = extentsOf(domain).map(({ outer }) => outer);
  const coordinate = fc.integer({ min: -150, max: 200 }).map((k) => k / 100);
  fc.assert(
    fc.property(coordinate, coordinate, (x, y) => {
      const [value] = evaluate(float, domain.nodes, dynamics.rates, [x, y]);
      const point = [interval.from(x), interval.from(y)];
      const [a, b] = evaluate(interval, domain.nodes, matrix[0], [...point, ...slopes.slice(2)]);
      const { lo, hi } = interval.add(interval.mul(a, point[0]), interval.mul(b, point[1]));
      return lo - 1e-12 <= value && value <= hi + 1e-12;
    }),
  );
});
