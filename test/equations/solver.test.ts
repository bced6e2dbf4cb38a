import { describe, expect, test } from "vitest";
import { erf, gamma } from "../../src/equations/terms/special.ts";
import { approximately, errorOf, on, problem } from "./support.ts";

const { sin, cos, exp, sqrt, abs, tanh, sinh, PI } = Math;

function mittagLeffler(order, z) {
  let sum = 0;
  for (let k = 0; order * k < 100; k++) sum += z ** k / gamma(order * k + 1);
  return sum;
}

const SOLVABLE = {
  "a singular boundary problem": [
    [0, 1],
    "y''(x) + 2/x*y'(x) + y(x)^5 = 0; y'(0) = 0; y(1) = sqrt(3)/2",
    (x) => 1 / sqrt(1 + (x * x) / 3),
  ],
  "a singular end away from 0": [[1, 2], "y'(x) = 1/sqrt(x - 1); y(1) = 0", (x) => 2 * sqrt(x - 1)],
  "a power that the conditions leave free": [[0, 1], "diff(x^0.5*y'(x), x) = 0; y(0) = 0; y(1) = 1", sqrt],
  "a flux that is a limit": [
    [0, 1],
    "diff(sqrt(x)*y'(x), x) = 0; sqrt(x)*y'(x) + y(x) = 2 at x = 0; y(1) = 3",
    (x) => 1 + 2 * sqrt(x),
  ],
  "a condition that only asks for boundedness": [
    [0, 1],
    "diff((1 - x^2)*y'(x), x) + 6*y(x) = 0; y(0) = -1/2; (1 - x^2)*y'(x) = 0 at x = 1",
    (x) => 1.5 * x * x - 0.5,
  ],
  "a three-point condition": [[0, 1], "y''(x) = y(x); y(0) = 1; y(1) = exp(1/2)*y(1/2)", exp],
  "periodic conditions": [
    [0, 2],
    "y''(x) - y(x) = -(1 + pi^2)*sin(pi*x); y(0) = y(2); y'(0) = y'(2)",
    (x) => sin(PI * x),
  ],
  "many oscillations": [[0, 100], "y''(x) + y(x) = 0; y(0) = 0; y'(0) = 1", sin],
  "growth that one polynomial resolves but rounds badly": [[0, 25], "y'(x) = y(x); y(0) = 1", exp],
  "growth by twenty digits": [[0, 50], "y'(x) = y(x); y(0) = 1", exp],
  "a stiff start": [[0, 10], "y'(x) = -1e6*(y(x) - cos(x)) - sin(x); y(0) = 2", (x) => cos(x) + exp(-1e6 * x)],
  "a boundary layer": [[0, 1], "1e-6*y''(x) + y'(x) = 0; y(0) = 0; y(1) = 1", (x) => 1 - exp(-1e6 * x)],
  "a viscous shock": [[-1, 1], "0.1*y''(x) = y(x)*y'(x); y(-1) = tanh(5); y(1) = -tanh(5)", (x) => -tanh(5 * x)],
  "a pole just beyond the end": [[0, 1.57], "y'(x) = 1 + y(x)^2; y(0) = 0", Math.tan],
  "a source between the first nodes": [
    [0, 1],
    "y'(x) = 1000*exp(-1e6*(x - 0.37)^2); y(0) = 0",
    (x) => (sqrt(PI) / 2) * (1 + erf(1000 * (x - 0.37))),
  ],
  "a kink in the data": [[0, 1], "y'(x) = abs(x - 1/3); y(0) = 0", (x) => ((x - 1 / 3) * abs(x - 1 / 3)) / 2 + 1 / 18],
  "a kink that the solution places": [
    [0, 4],
    "y''(x) + abs(y(x)) = 0; y(0) = 0; y'(0) = 1",
    (x) => (x < PI ? sin(x) : -sinh(x - PI)),
  ],
  "a proportional delay": [[0, 10], "y'(x) = 1 - 2*y(x/2)^2; y(0) = 0", sin],
  "a constant delay": [[0, 2], "y'(x) = y(max(x - 1, 0)); y(0) = 1", (x) => 1 + x + Math.max(x - 1, 0) ** 2 / 2],
  "a convolution of the unknown": [[0, 1], "integral(y(x - t)*y(t), t, 0, x) + y(x) = (1 + x)*exp(x)", exp],
  "a kernel with a kink": [
    [0, 1],
    "y(x) = sin(pi*x)*(1 - 1/pi^2) + integral(min(x, t)*(1 - max(x, t))*y(t), t, 0, 1)",
    (x) => sin(PI * x),
  ],
  "a peaked kernel": [
    [-1, 1],
    "y(x) = 1 + (atan(20*(1 - x)) + atan(20*(1 + x)))/pi - integral(0.05/pi*y(t)/(0.0025 + (x - t)^2), t, -1, 1)",
    () => 1,
  ],
  "a logarithmic kernel": [
    [0, 1],
    "y(x) = 2 - x*log(x) - (1 - x)*log(1 - x) + integral(log(abs(x - t))*y(t), t, 0, 1)",
    () => 1,
  ],
  "Abel's kernel": [[0, 1], "y(x) = 1 - integral(y(t)/sqrt(x - t), t, 0, x)", (x) => mittagLeffler(0.5, -sqrt(PI * x))],
  "Abel's equation of the first kind": [[1, 2], "integral(y(t)/sqrt(x^2 - t^2), t, 1, x) = sqrt(x^2 - 1)", (x) => x],
  "a nonlinear equation of the first kind": [[0, 1], "integral(exp(x - t)*log(y(t)), t, 0, x) = exp(x) - x - 1", exp],
  "a derivative under the integral only": [[0, 1], "y(x) = 1 + x + integral((x - t)*y'(t), t, 0, x)", exp],
  "nested integrals": [[0, 1], "y(x) = 1 + x + integral(integral(y(s), s, 0, t), t, 0, x)", exp],
  "a derivative of an integral": [[0, 1], "diff(integral((1 + x - t)*y(t), t, 0, x), x) = 2*exp(x) - 1", exp],
  "a small order": [[0, 1], "caputo(y(x), x, 0.1) = -y(x)/2; y(0) = 1", (x) => mittagLeffler(0.1, -(x ** 0.1) / 2)],
  "an irrational order": [
    [2, 3],
    "caputo(y(x), x, 1/pi) = -y(x); y(2) = 1",
    (x) => mittagLeffler(1 / PI, -((x - 2) ** (1 / PI))),
  ],
  "a fractional boundary problem": [
    [0, 1],
    "caputo(y(x), x, 1.3) = 1; y(0) = 0; y(1) = 0",
    (x) => (x ** 1.3 - x) / gamma(2.3),
  ],
  "a variable order on a power": [
    [0, 1],
    "caputo(y(x), x, 0.5 + x/4) = gamma(1.7)/gamma(1.2 - x/4)*x^(0.2 - x/4); y(0) = 0",
    (x) => x ** 0.7,
  ],
  "an order that touches 0 and 1": [[0, 1], "caputo(y(x), x, x) = 2*x^(2 - x)/gamma(3 - x); y(0) = 0", (x) => x * x],
  "a Riemann-Liouville derivative": [
    [0, 1],
    "diff(fractional_integral(y(x), x, 0.5), x) + y(x) = x^2 + 2*x^1.5/gamma(2.5); y(0) = 0",
    (x) => x * x,
  ],
  "a fractal-fractional relaxation": [
    [0, 1],
    "fractal_fractional(y(x), x, 0.6, 1.7) = -y(x); y(0) = 1",
    (x) => mittagLeffler(0.6, -((x ** 1.7 / 1.7) ** 0.6)),
  ],
};

describe("equations in one variable", () => {
  test.each(Object.entries(SOLVABLE))("%s", (_, [interval, constraints, truth]) => {
    const result = approximately(on(`[${interval}]`, constraints));
    expect(result.status).toBe("approximate");
    expect(errorOf(result.functions.y, truth, interval)).toBeLessThan(1e-10);
  });

  test("a solution like x^A takes one small polynomial", () => {
    const { stats } = approximately(on("[0, 1]", "caputo(y(x), x, 0.25) = -y(x); y(0) = 1"));
    expect(stats.pieces).toBe(1);
    expect(stats.coefficients).toBeLessThan(50);
  });

  test("the guess picks the branch", () => {
    const bratu = (guess) =>
      problem(`var x in [0, 1];unknown y(x);guess y(x) = ${guess}`, "y''(x) + exp(y(x)) = 0; y(0) = 0; y(1) = 0");
    for (const [guess, height] of [
      ["0", 0.14],
      ["16*x*(1 - x)", 4.09],
    ]) {
      const top = approximately(bratu(guess)).functions.y.at(0.5);
      expect(top).toBeCloseTo(height, 2);
      // The first integral: with c = exp(top / 2), c = cosh(c / sqrt(8)).
      expect(Math.cosh(exp(top / 2) / sqrt(8))).toBeCloseTo(exp(top / 2), 10);
    }
  });

  test("a long nonlinear orbit keeps its energy", () => {
    const { y } = approximately(on("[0, 30]", "y''(x) + sin(y(x)) = 0; y(0) = 3; y'(0) = 0")).functions;
    expect(y.derivative().at(29) ** 2 / 2 - cos(y.at(29))).toBeCloseTo(-cos(3), 9);
  });

  test("a system needs only as many conditions as its order", () => {
    const text = problem(
      "var x in [0, 1];unknown u(x), v(x)",
      "u'(x) + v'(x) = exp(x) + cos(x); u(x) - v(x) = exp(x) - sin(x); u(0) = 1",
    );
    expect(errorOf(approximately(text).functions.v, sin)).toBeLessThan(1e-12);
  });

  test("a Fredholm equation of the first kind says how far short it falls", () => {
    const result = approximately(on("[0, 1]", "integral(exp(x*t)*y(t), t, 0, 1) = (exp(x + 1) - 1)/(x + 1)"));
    expect(result.reason).toMatch(/above the tolerance/);
    expect(errorOf(result.functions.y, exp)).toBeLessThan(1e-4);
  });

  test("an unbounded solution is found away from its pole", () => {
    const result = approximately(on("[0, 1]", "integral(y(t)/sqrt(x - t), t, 0, x) = pi"), { tolerance: 1e-5 });
    expect(result.reason).toMatch(/away from x = 0/);
    expect(result.functions.y.at(0.25)).toBeCloseTo(2, 5);
  });
});

describe("a problem with no solution ends unknown", () => {
  test.each([
    ["beyond the fold", "y''(x) + 3.514*exp(y(x)) = 0; y(0) = 0; y(1) = 0", /did not converge/],
    ["at resonance", "y''(x) + pi^2*y(x) = 1; y(0) = 0; y(1) = 0", /do not settle|singular/],
    ["with fluxes that do not balance", "y''(x) = 1; y'(0) = 0; y'(1) = 0", /singular/],
    ["at an eigenvalue of the kernel", "y(x) = 1 + integral(y(t), t, 0, 1)", /do not settle|singular/],
    ["with data that do not vanish at the start", "integral(y(t), t, 0, x) = 1 + x", /do not settle/],
    [
      "with a slope that the singular term forbids",
      "y''(x) + 2/x*y'(x) + y(x) = 0; y(0) = 1; y'(0) = 1",
      /does not meet constraint c3/,
    ],
    ["with a blow-up", "y'(x) = 2*y(x)^2; y(0) = 1", /beyond x = 0\.5\b/],
    ["with undefined data", "y'(x) = log(x - 1/2); y(0) = 0", /undefined/],
  ])("%s", (_, constraints, reason) => {
    const result = approximately(on("[0, 1]", constraints), { at: [{ x: 0.5 }] });
    expect(result).toMatchObject({ status: "unknown", reason: expect.stringMatching(reason) });
    expect(result.values).toBeUndefined();
    expect(result.functions).toBeUndefined();
  });
});

describe("equations in two variables", () => {
  test.each([
    [
      "heat",
      "diff(u(x, t), t) = diff(u(x, t), x, 2); u(x, 0) = exp(x); u(0, t) = exp(t); integral(u(s, t), s, 0, 1) = exp(t)*(exp(1) - 1)",
      (x, t) => exp(x + t),
    ],
    [
      "periodic transport",
      "diff(u(x, t), t) + diff(u(x, t), x)/10 = 0; u(x, 0) = cos(2*pi*x); u(0, t) = u(1, t)",
      (x, t) => cos(2 * PI * (x - t / 10)),
    ],
    [
      "Laplace",
      "diff(u(x, t), t, 2) + diff(u(x, t), x, 2) = 0; u(x, 0) = sin(x); u(x, 1) = sin(x)*exp(1); u(0, t) = 0; u(1, t) = sin(1)*exp(t)",
      (x, t) => sin(x) * exp(t),
    ],
    [
      "data on one side",
      "diff(u(x, t), x, 2) + 2/x*diff(u(x, t), x) - (6*t + 4*x^2*t^2 - x^2)*u(x, t) = diff(u(x, t), t); u(0, t) = 1; diff(u(x, t), x) = 0 at x = 0",
      (x, t) => exp(x * x * t),
    ],
    [
      "subdiffusion",
      "caputo(u(x, t), t, 0.5) = diff(u(x, t), x, 2)/pi^2; u(x, 0) = sin(pi*x); u(0, t) = 0; u(1, t) = 0",
      (x, t) => sin(PI * x) * mittagLeffler(0.5, -sqrt(t)),
    ],
    [
      "a fractional wave",
      "caputo(u(x, t), t, 1.8) = diff(u(x, t), x, 2); u(x, 0) = x^2; diff(u(x, t), t) = 0 at t = 0; diff(u(x, t), x) = 0 at x = 0; diff(u(x, t), x) = 2 at x = 1",
      (x, t) => x * x + (2 * t ** 1.8) / gamma(2.8),
    ],
  ])("%s", (_, constraints, truth) => {
    const { u } = approximately(problem("var x, t in [0, 1];unknown u(x, t)", constraints), {
      tolerance: 1e-7,
    }).functions;
    for (const [x, t] of [
      [0.3, 0.001],
      [0.9, 0.6],
      [1, 1],
    ])
      expect(abs(u.at(x, t) - truth(x, t))).toBeLessThan(1e-7);
  });
});

describe("optimal control", () => {
  const control = (objective, constraints) => problem("var t in [0, 1];unknown x(t), u(t)", constraints, objective);

  test("a regulator has the cost that Riccati's equation gives", () => {
    const result = approximately(control("minimize integral(x(s)^2 + u(s)^2, s, 0, 1)", "x'(t) = u(t); x(0) = 1"));
    expect(result.approximate).toBeCloseTo(tanh(1), 12);
    expect(errorOf(result.functions.u, (t) => -sinh(1 - t) / Math.cosh(1))).toBeLessThan(1e-10);
  });

  test("a maximum with a terminal reward", () => {
    const result = approximately(control("maximize x(1) - integral(u(s)^2, s, 0, 1)/2", "x'(t) = u(t); x(0) = 0"));
    expect(result.approximate).toBeCloseTo(0.5, 12);
  });

  test("the control jumps at a waypoint", () => {
    const { u } = approximately(
      control("minimize integral(u(s)^2, s, 0, 1)", "x'(t) = u(t); x(0) = 0; x(1/4) = 1; x(1) = 1"),
    ).functions;
    expect(u.at(0.2)).toBeCloseTo(4, 10);
    expect(u.at(0.3)).toBeCloseTo(0, 10);
  });

  test("nonlinear dynamics reach the tolerance", () => {
    // With x = exp(w), this is the shortest way for w from 0 to 1.
    const result = approximately(
      control("minimize integral(u(s)^2, s, 0, 1)", "x'(t) = x(t)*u(t); x(0) = 1; x(1) = exp(1)"),
    );
    expect(errorOf(result.functions.x, exp)).toBeLessThan(1e-10);
  });

  test("a fractional adjoint is singular at the right end", () => {
    // x(1) is the integral of (1 - s)^(1/2) u / gamma(3/2), so the best u is that kernel.
    const text = control(
      "minimize integral(u(s)^2, s, 0, 1)/2 - x(1)",
      "caputo(x(t), t, 1.5) = u(t); x(0) = 0; x'(0) = 0",
    );
    const result = approximately(text, { tolerance: 1e-4 });
    expect(result.approximate).toBeCloseTo(-1 / PI, 8);
    expect(errorOf(result.functions.u, (t) => sqrt(1 - t) / gamma(1.5))).toBeLessThan(1e-4);
  });

  test("a variable order is applied, not undone by its integral", () => {
    const objective = "minimize integral((x(s) - s^2)^2 + (u(s) - 2*s^(1.5 - s/4)/gamma(2.5 - s/4))^2, s, 0, 1)";
    const result = approximately(control(objective, "caputo(x(t), t, 0.5 + t/4) = u(t); x(0) = 0"), {
      tolerance: 1e-5,
    });
    expect(result.approximate).toBeLessThan(1e-12);
    expect(errorOf(result.functions.x, (t) => t * t)).toBeLessThan(1e-6);
  });

  test("a saddle is not returned as a minimum", () => {
    const result = approximately(control("minimize integral(x(s)^2 - u(s)^2, s, 0, 1)", "x'(t) = u(t); x(0) = 1"));
    expect(result).toMatchObject({ status: "unknown", reason: expect.stringMatching(/not minima/) });
  });
});
