import Fraction from "fraction.js";
import { expect, test } from "vitest";
import { errorsAt, exactly, expectPrinted, problem, steps, unproved } from "./support.ts";

const largest = (values) => Math.max(...values);

const UNIT = 10n ** 40n;

/** Bessel's J0 at a whole number of thousandths, by its series in fixed point. */
function bessel(x) {
  const square = BigInt(Math.round(1000 * x)) ** 2n;
  let sum = 0n;
  for (let k = 1n, term = UNIT; term !== 0n; term = (-term * square) / (4_000_000n * k * k), k++) sum += term;
  return new Fraction(sum, UNIT);
}

test("Parand: Bessel's equation, in and beyond double precision", () => {
  const text = problem("y(x)", ["x*(y''(x) + y(x)) + y'(x) = 0", "y(0) = 1", "y'(0) = 0"]);
  const { y } = unproved(text, "parand", 3).functions;
  expectPrinted(
    errorsAt([0.1, 0.5, 1], y, (x) => bessel(x).valueOf()),
    "7.735e-7 3.819e-7 6.894e-7",
  );
  const middles = steps(3999, 1 / 8000, 1 - 1 / 8000);
  const [slope, bend] = [y.derivative(), y.derivative(2)];
  const residual = middles.reduce((sum, x) => sum + Math.abs(x * (bend.at(x) + y.at(x)) + slope.at(x)), 0);
  expectPrinted([residual / 4000], "1.919e-5");

  const points = steps(249).map((_, i) => new Fraction(2 * i + 1, 500));
  const { values } = unproved(text, "parand:digits=30", 10, { at: points.map((x) => ({ x })) });
  const total = points.reduce((sum, x, i) => sum + exactly(values[i].y.decimal).sub(bessel(x)).abs().valueOf(), 0);
  expectPrinted([total / 250], "1.093e-18");
});

test("Acar: the iterates from a start that is no polynomial", () => {
  const volterra = problem("y(x)", ["y(x) + exp(x) - 2 = integral(y(s)^2*exp(x - s), s, 0, x)"], {
    head: "guess y(x) = 2 - exp(x)",
  });
  const ends = [1, 2, 3, 4, 5].map((r) => unproved(volterra, `acar:iterations=${r}`, 3).functions.y.at(1));
  expectPrinted(
    ends.slice(1).map((end, r) => Math.abs(end - ends[r])),
    "0.70 0.14 3.7e-3 2.7e-6",
  );

  const mixed = problem(
    "y(x)",
    ["3*y(x) = 7*(1 - x^4) + 2*x + 3*integral(y(s)^2*(s + x), s, -1, x) - 3*integral(y(s)*(s - x), s, -1, 1)"],
    { on: "[-1, 1]" },
  );
  const means = [3, 4, 5].map((r) => {
    const { y } = unproved(mixed, `acar:iterations=${r}`, 4).functions;
    return errorsAt(steps(4, -1, 1), y, (x) => 2 * x).reduce((a, b) => a + b) / 5;
  });
  expectPrinted(means, "8.2e-2 6.4e-3 4.2e-5");
});

test("Mohamadi: the inner projection gives a known fraction", () => {
  const text = problem("y(x)", ["x = integral(y(s)*(1 + x - s), s, 0, x)"]);
  const { values, functions } = unproved(text, "mohamadi:digits=40", 4, { at: [{ x: 0 }] });
  expect(exactly(values[0].y.decimal).sub(new Fraction(401550, 401531)).abs().valueOf()).toBeLessThan(1e-39);
  expectPrinted(
    errorsAt([1], functions.y, (x) => Math.exp(-x)),
    "3.86e-4",
  );
});

test("Karim: two Volterra systems", () => {
  const coupled = problem("u(x), v(x)", [
    `(3*x - 8)*u(x) + (5 - 2*x)*v(x) - integral((x + s)*u(s) + x*s*v(s), s, 0, x) =
      (5 - x - x^2)*exp(x) + (3*x - 9)*sin(x) + 2*x*(cos(x) - 1)`,
    `4*x*u(x) + (x - 5)*v(x) - integral((2*x - s)*u(s) + s*(1 + x)*v(s), s, 0, x) =
      (x - x^2 - 4)*exp(x) + (1 + 4*x)*sin(x) + x*cos(x) - 3*x - 1`,
  ]);
  const atZero = [4, 7].flatMap((degree) => {
    const { u, v } = unproved(coupled, "karim", degree).functions;
    return [Math.abs(u.at(0)), Math.abs(v.at(0) - 1)];
  });
  expectPrinted(atZero, "7.23e-6 1.25e-5 7.44e-10 2.78e-9");

  const growing = problem(
    "u(x), v(x)",
    [
      "u(x) + integral(exp(x - s)*u(s) + cos(x - s)*v(s), s, 0, x) = x*sin(x) + cosh(x)",
      "v(x) + integral(exp(x + s)*u(s) + x*cos(s)*v(s), s, 0, x) = x*(exp(x) + sin(x)^2) + 2*sin(x)",
    ],
    { on: "[0, 2]" },
  );
  const { u, v } = unproved(growing, "karim", 4).functions;
  expectPrinted([Math.abs(u.at(2) - Math.exp(-2)), Math.abs(v.at(2) - 2 * Math.sin(2))], "6.90e-3 4.83e-2");
});

test("Mirzaee: a Volterra-Hammerstein equation", () => {
  const text = problem("y(x)", ["y(x) - integral(x*s*exp(y(s)), s, 0, x) = x^2 - 2 + x*(exp(-2) - exp(x^2 - 2))/2"]);
  const { y } = unproved(text, "mirzaee", 6).functions;
  expectPrinted(
    [0.1, 0.5, 0.8, 1].map((x) => y.at(x) - (x * x - 2)),
    "-2.21e-7 -3.10e-7 -2.19e-6 -6.05e-6",
  );
});

test("Sriwastav: the Bernstein coefficients of a three-point problem", () => {
  const text = problem("y(x)", ["y''(x) + 2*y'(x)/x + 1 = 2*y(x)^3", "y'(0) = 0", "3*y(1) = y(0.25)"]);
  const { y } = unproved(text, "sriwastav", 5).functions;
  // The k-th difference of the first coefficients is the k-th derivative at 0 over 5 * 4 * ... * (6 - k).
  const differences = [1, 5, 20, 60, 120, 120].map((falling, k) => y.derivative(k).at(0) / falling);
  const coefficients = differences.map(() => {
    const [first] = differences;
    for (let k = 0; k < 5; k++) differences[k] += differences[k + 1];
    return first;
  });
  expectPrinted(coefficients, "0.241005 0.241005 0.224790 0.192433 0.143121 0.0769556");
});

/** An Emden-Fowler problem with derivative dependence, whose solution is exp(x). */
const emdenFowler = (k) =>
  problem("y(x)", [`diff(x^${k}*y'(x), x) = x^(${k} - 1)*(x*y'(x) + ${k}*y(x))`, "y(0) = 1", "y(1) = exp(1)"]);

test("Shahni: Green's function with equal steps, to the factor that the unknown first node leaves open", () => {
  for (const [degree, printed] of [
    [4, 3.38e-5],
    [10, 1.04e-13],
  ]) {
    const error = largest(
      errorsAt(steps(10), unproved(emdenFowler(0.25), "shahni:bits=53", degree).functions.y, Math.exp),
    );
    expect(Math.max(error / printed, printed / error)).toBeLessThan(1.5);
  }
});

test("Kumari: Green's function with Chebyshev nodes", () => {
  const errors = [4, 6].map((degree) =>
    largest(errorsAt(steps(10), unproved(emdenFowler(0.5), "kumari", degree).functions.y, Math.exp)),
  );
  expectPrinted(errors, "1.10e-5 6.69e-9");
});

test("Bataineh: a singular heat equation, and its residual correction", () => {
  const text = `var x, t in [0, 1]
    unknown y(x, t)
    solve
    subject to
      diff(y(x, t), t) + (4*x^2 + 6 - cos(t))*y(x, t) = diff(x^2*diff(y(x, t), x), x)/x^2
      y(x, t) = exp(sin(t)) at x = 0
      diff(y(x, t), x) = 0 at x = 0`;
  const errorOf = (method, degree) => {
    const { y } = unproved(text, method, degree).functions;
    return largest(
      steps(10).flatMap((x) => steps(10).map((t) => Math.abs(y.at(x, t) - Math.exp(x * x + Math.sin(t))))),
    );
  };
  expectPrinted(
    [3, 6, 10].map((degree) => errorOf("bataineh:bits=53", degree)),
    "0.7547 0.0183 3.94e-5",
  );
  expectPrinted([errorOf("bataineh:s=10,sides=kept", 6), errorOf("bataineh:s=10,p=10", 6)], "3.06e-4 3.94e-5");
});

test("Saadatmandi: both variants on a Lane-Emden equation", () => {
  const text = problem("y(x)", [
    "caputo(y(x), x, 2) + 6*caputo(y(x), x, 1)/x = -y(x)*(14 + 4*log(y(x)))",
    "y(0) = 1",
    "y'(0) = 0",
  ]);
  const errors = [1, 2].flatMap((variant) =>
    errorsAt([0.1, 0.9], unproved(text, `saadatmandi:variant=${variant}`, 7).functions.y, (x) => Math.exp(-x * x)),
  );
  expectPrinted(errors, "5.41e-7 2.25e-7 1.66e-8 1.58e-6");
});

test("Youssri: the nodes of the table and those of the text", () => {
  const side = (y) => `diff(${y}, x, 2) + 2*fractal_fractional(${y}, x, 0.5, 0.9)/x + ${y}*(${y} + 1)`;
  const text = problem("y(x)", [`${side("y(x)")} = ${side("exp(-x/2)")}`, "y(0) = 1", "y'(0) = -1/2"]);
  const errors = ["table", "text"].map((nodes) =>
    largest(errorsAt(steps(100), unproved(text, `youssri:a=1,nodes=${nodes}`, 4).functions.y, (x) => Math.exp(-x / 2))),
  );
  expectPrinted(errors, "4.94507e-6 1.94e-5");
});

test("Kashif: a polynomial solution of a coupled system of variable order is found to rounding error", () => {
  const [u, v] = ["(1 + x^2*t^2 + x^3*t)", "(x*t^3 - x^2 + t)"];
  const first = (u, v) => `caputo(${u}, t, mu) - diff(${u}, x, 2) + ${u}*diff(${v}, x)`;
  const second = (u, v) => `caputo(${v}, t, mu) - diff(${v}, x, 2) + diff(${u}*${v}, x)`;
  const sides = ["t = 0", "x = 0", "x = 1"].flatMap((at) => [`u(x, t) = ${u} at ${at}`, `v(x, t) = ${v} at ${at}`]);
  const text = `var x, t in [0, 1]
    unknown u(x, t), v(x, t)
    let mu = (2 + cos(x*t))/4
    solve
    subject to
      ${first("u(x, t)", "v(x, t)")} = ${first(u, v)}
      ${second("u(x, t)", "v(x, t)")} = ${second(u, v)}
      ${sides.join("\n")}`;
  const { values } = unproved(text, "kashif:digits=20", 3, { at: [{ x: "0.3", t: "0.7" }] });
  expect([values[0].u.decimal, values[0].v.decimal]).toEqual(["1.063", "0.7129"]);
});

test("Ansari: the costs for three variable orders, which belong to another problem", () => {
  const results = [0.95, 0.75, 0.55].map((start) => {
    const order = (x) => `(${start} - sin(${x})/4)`;
    const [power, scale] = [`s^${order("s")}`, `gamma(1 + ${order("s")})`];
    const goal = `minimize integral((y(s) - ${power})^2 + (u(s) - ${power} - ${scale})^2, s, 0, 1)/2`;
    return unproved(
      problem("y(x), u(x)", [`u(x) = y(x) + caputo(y(x), x, ${order("x")})`, "y(0) = 0"], { goal }),
      "ansari",
      3,
    );
  });
  expectPrinted(
    results.map(({ approximate }) => approximate),
    "3.334e-5 4.929e-6 2.64e-7",
  );
  expect(results[0].reason).toContain("solves a different problem");
});

test("Jafari: a Volterra-Fredholm equation of order x", () => {
  const side = (y) =>
    `caputo(${y("x")}, x, x) - integral(sin(x)*s*${y("s")}, s, 0, 1) - integral((x - s)*${y("s")}, s, 0, x)`;
  const source = `gamma(5.75)/gamma(5.75 - x)*x^(4.75 - x) + gamma(7.2)/gamma(7.2 - x)*x^(6.2 - x) -
    sin(x)*(1/6.75 + 1/8.2) - x^6.75/(5.75*6.75) - x^8.2/(7.2*8.2)`;
  const { y } = unproved(problem("y(x)", [`${side((x) => `y(${x})`)} = ${source}`, "y(0) = 0"]), "jafari", 5).functions;
  const errors = errorsAt([0.1, 0.3, 0.5, 0.7, 0.9], y, (x) => x ** 4.75 + x ** 6.2);
  expectPrinted(errors, "4.39175e-3 1.54003e-3 3.13373e-4 2.45949e-4 2.29803e-4");
});
