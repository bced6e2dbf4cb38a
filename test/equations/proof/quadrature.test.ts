import fc from "fast-check";
import { expect, test } from "vitest";
import { interval } from "../../../backends/interval.ts";
import { encloseIntegral } from "../../../src/equations/proof/quadrature.ts";
import { parseExpression } from "../../../src/formats/sb/parse.ts";
import { constantOf, P } from "./support.ts";

function integrate(inside, bits = 40, stopped = undefined, A = P) {
  const { nodes, root } = parseExpression(`integral(${inside})`);
  return encloseIntegral(A, nodes, root, { bits, stopped });
}

function expectEncloses(inside, truth, bits = 30) {
  const [found, exact] = [integrate(inside, bits), constantOf(truth)];
  expect(P.possiblyEqual(found, exact)).toBe(true);
  expect(P.bounds(P.sub(found, found)).hi).toBeLessThan(2 ** -bits * Math.max(1, Math.abs(P.approximate(exact))));
}

test.each([
  ["atan(x)/(1 + x^2)^3, x, 0, 1", "3*pi^2/256 + pi/16 - 9/64"],
  ["x*(1 - x)^(5*pi), x, 0, 1", "1/(5*pi + 1)/(5*pi + 2)"],
  ["x^(-0.99), x, 0, 1", "100"],
  ["log(x), x, 0, 1", "-1"],
  ["1/sqrt(1 - x^2), x, -1, 1", "pi"],
  ["sqrt(x - x^2), x, 0, 1", "pi/8"],
  ["sqrt(tan(x)), x, 0, pi/2", "pi/sqrt(2)"],
  ["sqrt(3*x - 1), x, 1/3, 1", "2/9*2^1.5"],
  ["1/sqrt(abs(x)), x, -1, 2", "2 + 2*sqrt(2)"],
  ["(x*cos(x) - sin(x))/x^2, x, 0, 1", "sin(1) - 1"],
  ["exp(x), x, 1, 1", "0"],
  ["max(x, 1 - x, 0.6), x, 0, 1", "0.76"],
  ["cbrt(x), x, 8, -1", "-45/4"],
  ["tanh(50*x), x, -1, 2", "(log(cosh(100)) - log(cosh(50)))/50"],
  ["erf(x) + asin(x/4) + acos(x/4) + sinh(x), x, 0, 3", "3*erf(3) + (exp(-9) - 1)/sqrt(pi) + 3*pi/2 + cosh(3) - 1"],

  ["sin(x), x, 0, 2*pi", "0"],
  ["exp(-1e4*(x - 0.3337)^2), x, -100, 100", "sqrt(pi)/100"],
  ["integral(x*y^2, y, 0, x), x, 0, 1", "1/15"],
])("the integral of %s is %s", (inside, truth) => {
  expectEncloses(inside, truth);
});

test("gamma is integrated", () => {
  expectEncloses("gamma(x + 1)/gamma(x), x, 1, 1.25", "9/32", 12);
});

test("it reaches 40 digits at a singular end", () => {
  expectEncloses("sqrt(x)*(1 - x)^(5*pi), x, 0, 1", "gamma(1.5)*gamma(5*pi + 1)/gamma(5*pi + 2.5)", 133);
});

// At a few bits the error terms are all of the width, so one that is too small shows.
test("coarse enclosures hold the exact values", () => {
  const tenths = (min, max) => fc.integer({ min, max }).map((n) => `(${n}/10)`);
  fc.assert(
    fc.property(tenths(-9, 30), tenths(-9, 30), tenths(1, 200), fc.integer({ min: 1, max: 12 }), (p, q, k, bits) => {
      expectEncloses(`x^${p}*(1 - x)^${q}, x, 0, 1`, `gamma(${p} + 1)*gamma(${q} + 1)/gamma(${p} + ${q} + 2)`, bits);
      expectEncloses(
        `cos(${k}*x) + ${k}/(1 + (${k}*x)^2), x, ${p}, 4`,
        `(sin(4*${k}) - sin(${p}*${k}))/${k} + atan(4*${k}) - atan(${p}*${k})`,
        bits,
      );
    }),
    { numRuns: 6 },
  );
});

test.each(["1/x, x, 0, 1", "1/x, x, -1, 2", "1e-40/(x - 1/3)^2, x, 0, 1", "tan(x), x, 0, pi/2"])(
  "the divergent %s has no bound",
  (inside) => {
    expect(P.isBounded(integrate(inside))).toBe(false);
  },
);

test("an integrand that is undefined on a stretch is an error", () => {
  expect(() => integrate("sqrt(x), x, -1, 1")).toThrow(/undefined/);
});

test("a stop leaves a wider enclosure, in the backend asked for", () => {
  const found = integrate("exp(x), x, 0, 1", 53, () => "stop", interval);
  expect(found.lo).toBeLessThan(1.7);
  expect(found.hi).toBeGreaterThan(1.72);
  expect(found.hi).toBeLessThan(3);
});

test.each(["1/x, x, 0, 1", "0*integral(1/t, t, 0, 1), x, 0, 1", "sin(integral(t, t, 0, 1/sin(pi))), x, 0, 1"])(
  "%s may not exist, so no function of it passes for a number",
  (inside) => {
    for (const A of [P, interval]) {
      const found = integrate(inside, 8, undefined, A);
      expect(A.bounds(found)).toMatchObject({ lo: -Infinity, hi: Infinity });
      expect(A.isDefined(A.mul(A.zero, found))).toBe(false);
    }
  },
);
