import fc from "fast-check";
import { P, valueAt } from "./support.ts";

const tenths = (min, max) => fc.integer({ min, max }).map((n) => `(${n}/10)`);

/** A float function for an expression in x. */
export const asFunction = (text) => (x) => P.approximate(valueAt(text, x));

/** Families of equations with a known solution. Sources are worked out here, by hand, not by the operators under test. */
export const FAMILIES = {
  "singular two-point": fc.tuple(tenths(10, 80), tenths(-10, 10), tenths(1, 15), tenths(0, 20)).map(([k, a, b, c]) => {
    const y = `${a} + exp(-${b}*x^2)`;
    const source = `(4*${b}^2*x^2 - 2*${b}*(1 + ${k}))*exp(-${b}*x^2) - ${c}*(${y})^3`;
    return [[`y''(x) + ${k}/x*y'(x) - ${c}*y(x)^3 = ${source}`, "y'(0) = 0", `y(1) = ${a} + exp(-${b})`], [y]];
  }),
  "weakly singular three-point": fc
    .tuple(fc.constantFrom("0.25", "0.5", "0.7"), tenths(-10, 10), tenths(-5, 5))
    .map(([k, a, c]) => {
      const y = `${a}*x^(1 - ${k}) + x^2`;
      const source = `x^${k}*(2*(1 + ${k}) + ${c}*sin(${y}))`;
      const far = `y(1) - y(1/3)/2 = ${a} + 1 - (${a}*(1/3)^(1 - ${k}) + 1/9)/2`;
      return [[`diff(x^${k}*y'(x), x) + ${c}*x^${k}*sin(y(x)) = ${source}`, "y(0) = 0", far], [y]];
    }),
  "third order with a derivative, off 0": fc
    .tuple(tenths(1, 15), tenths(-10, 10))
    .map(([b, c]) => [
      [
        `y'''(x) + ${c}*y(x)*y'(x) = -${b}^3*cos(${b}*x) + ${c}*${b}*sin(${b}*x)*cos(${b}*x)`,
        `y(-1/3) = -sin(${b}/3)`,
        `y'(-1/3) = ${b}*cos(${b}/3)`,
        `y(pi/2) = sin(${b}*pi/2)`,
      ],
      [`sin(${b}*x)`],
      { from: "-1/3", to: "pi/2" },
    ]),
  "Volterra and Fredholm": fc.tuple(tenths(1, 10), tenths(-20, 20), tenths(-5, 5)).map(([b, c, d]) => {
    const known = `${c}*exp(x)*x + ${d}*(exp(x + 2*${b}) - 1)/(x + 2*${b})`;
    const unknown = `${c}*integral(exp(x - ${b}*s)*y(s), s, 0, x) + ${d}*integral(exp(x*s)*y(s)^2, s, 0, 1)`;
    return [[`y(x) + ${unknown} = exp(${b}*x) + ${known}`], [`exp(${b}*x)`]];
  }),
  system: fc
    .tuple(tenths(1, 20), tenths(-10, 10))
    .map(([b, c]) => [
      [
        `y'(x) = ${b}*v(x) + ${c}*(y(x)^2 + v(x)^2 - 1)`,
        `(2 + x)*v(x) + y(x) = (2 + x)*(1 - ${b}*integral(y(s), s, 0, x)) + sin(${b}*x)`,
        "y(0) = 0",
      ],
      [`sin(${b}*x)`, `cos(${b}*x)`],
      { unknowns: "y(x), v(x)" },
    ]),
  Caputo: fc.tuple(tenths(4, 9), tenths(10, 25), tenths(-10, 10)).map(([a, p, c]) => {
    const source = `gamma(1 + ${a}) + gamma(${p} + 1)/gamma(${p} + 1 - ${a})*x^(${p} - ${a})`;
    const y = `x^${a} + x^${p}`;
    return [[`caputo(y(x), x, ${a}) + ${c}*cos(y(x)) = ${source} + ${c}*cos(${y})`, "y(0) = 0"], [y]];
  }),
  "fractional Lane-Emden": fc.tuple(tenths(12, 19), tenths(6, 10), tenths(1, 40)).map(([a, b, k]) => {
    const source = `2*(1/gamma(3 - ${a}) + ${k}/gamma(3 - ${b}))*x^(2 - ${a}) + (1 + x^2)^2`;
    const left = `caputo(y(x), x, ${a}) + ${k}/x^(${a} - ${b})*caputo(y(x), x, ${b}) + y(x)^2`;
    return [[`${left} = ${source}`, "y(0) = 1", "y'(0) = 0"], ["1 + x^2"]];
  }),
  "fractal-fractional": fc.tuple(tenths(3, 8), tenths(5, 8)).map(([a, r]) => {
    const source = `6*x + 2*${r}^${a}*gamma(3/${r} + 1)/gamma(3/${r} + 1 - ${a})*x^(2 - ${r}*${a}) + exp(x^3)`;
    return [
      [`y''(x) + 2/x*fractal_fractional(y(x), x, ${a}, ${r}) + exp(y(x)) = ${source}`, "y(0) = 0", "y'(0) = 0"],
      ["x^3"],
    ];
  }),
};
