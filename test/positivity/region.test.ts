import fc from "fast-check";
import Fraction from "fraction.js";
import { describe, expect, test } from "vitest";
import { finish } from "../../src/model/work.ts";
import { holds, simplestIn } from "../../src/positivity/numbers.ts";
import { excludeRegion } from "../../src/positivity/region.ts";
import { declaredBox, regionOf, systemFrom } from "./support.ts";

/** The series of sin(x), up to a degree, over x. */
const sinc = (x, degree, k = 1) => (k >= degree ? "1" : `(1 - ${x}^2/${(k + 1) * (k + 2)}*${sinc(x, degree, k + 2)})`);

describe("a whole domain is proved empty", () => {
  test.each([
    ["irrational double roots", "var x; prove (x^3 - 2)^2*(x^2 - 3)^4*(x^2 + x + 1) >= 0"],
    ["conditions that share an irrational root", "var x; solve; where x^2 >= 2; x^4 < 4"],
    ["equations with no common root", "var a, b; solve; where a^2 = 2; b^3 = 3; a = b"],
    ["an open end behind another variable", "var x, y; solve; where 0 < x; x < y; y <= 1; y^2*(2 - y) <= 0"],
    [
      "two truncations of one series",
      `var x, y; solve; where 0 < x; x < y; y <= 1.6; ${sinc("y", 13)} <= ${sinc("x", 7)}; ${sinc("y", 9)} > ${sinc("x", 11)}; x^2/6 - y^2/6 + y^4/120 > 0`,
    ],
    ["open ends", "var a, b, c; solve; where a > 0; b > 0; c > 0; a^2*b + a*b*c + 3*c^2*a = 0"],
    ["Motzkin's form", "var x, y, z; prove x^4*y^2 + x^2*y^4 - 3*x^2*y^2*z^2 + z^6 >= 0"],
    [
      "a level just below a flat minimum",
      "var x, y, z, w in [-1, 1]; prove x^4 + y^4 + z^4 + w^4 - 4*x*y*z*w >= -1e-12",
    ],
    ["Choi and Lam's form", "var x, y, z, w; prove x^2*y^2 + y^2*z^2 + z^2*x^2 + w^4 >= 4*x*y*z*w"],
    ["Schur", "var x, y, z in [0, 1]; prove x*(x - y)*(x - z) + y*(y - x)*(y - z) + z*(z - x)*(z - y) >= 0"],
    ["zeros on irrational lines", "var a, b, c; prove (a^2 + b^2 + c^2)^2 >= 3*(a^3*b + b^3*c + c^3*a)"],
    ["a zero with complex conjugates", "var x, y in [-2, 2]; prove x^6 - 4*x^3 + y^6 - 6*y^3 + 13 >= 0"],
    ["zeros on a circle", "var x, y in [-2, 2]; prove (x^2 + y^2 - 1)^2*(3 + x) >= 0"],
    ["Nesbitt", "var a, b, c; prove a/(b + c) + b/(a + c) + c/(a + b) >= 3/2; where a > 0; b > 0; c > 0"],
    ["means with a cube root", "var x, y, z in [0, 4]; prove (x + y + z)/3 >= (x*y*z)^(1/3)"],
    ["Minkowski", "var a, b, x, y in [-1, 1]; prove sqrt(a^2 + b^2) + sqrt(x^2 + y^2) >= sqrt((a + x)^2 + (b + y)^2)"],
    ["absolute values", "var x, y; prove abs(x) + abs(y) >= max(x + y, x - y)"],
    ["a linear equation", "var x, y, z in [0, 1]; prove x*y + y*z + z*x - 2*x*y*z <= 7/27; where x + y + z = 1"],
    ["a product that is 1", "var x, y, z in [0, inf]; prove x + y + z >= 3; where x*y*z = 1"],
    ["an irrational bound on a circle", "var x, y; prove x + y <= sqrt(2); where x^2 + y^2 = 1"],
    [
      "the sides of a triangle",
      "var a, b, c; prove a^2*b*(a - b) + b^2*c*(b - c) + c^2*a*(c - a) >= 0; where a + b >= c; b + c >= a; a + c >= b",
    ],
    ["a tangent on the whole line", "var x; prove exp(x) >= 1 + x"],
    ["a tangent on an open half-line", "var x; prove log(x) <= x - 1; where x > 0"],
    ["Jensen", "var x, y in [-1, 1]; prove exp(x) + exp(y) >= 2*exp((x + y)/2)"],
    ["a double angle", "var x; prove cos(2*x) + 2*cos(x) >= -3/2"],
    ["an irrational zero in exp", "var x; prove exp(2*x) - 4*exp(x) + 4 >= 0"],
    ["sine and cosine of one angle", "var x; prove sin(x) + cos(x) <= sqrt(2)"],
  ])("%s", (_, text) => {
    const region = regionOf(systemFrom(text));
    expect(region?.status).toBe("empty");
    expect(region.box.filter(({ lo, hi }) => lo || hi)).toEqual([]);
  });
});

describe("a box around a zero is proved empty", () => {
  test.each([
    ["off every grid", "var x, y in [-1, 1]; prove (3*x - 1)^2 + (7*y + 2)^2 >= (3*x - 1)^3/3", [1 / 3, -2 / 7]],
    ["in a curved valley", "var x, y in [-1, 1]; prove (x - y^2)^2 + y^6 + x^3*y^2/2 >= 0", [0, 0]],
    ["in a slanted valley", "var x, y in [-1, 1]; prove (x - y)^2 + (x + y)^4 - x^5/3 >= 0", [0, 0]],
    ["on a constraint", "var x, y in [-2, 2]; prove 3*x + 4*y <= 5; where x^2 + y^2 <= 1", [0.6, 0.8]],
    ["of the fourth order", "var x in [-4, 4]; prove cos(x) <= 1 - x^2/2 + x^4/24", [0]],
    ["with e on both sides", "var x in [0, 5]; prove x*exp(-x) <= 1/exp(1)", [1]],
    ["with logarithms of 2", "var p in [0.1, 0.9]; prove -p*log(p) - (1 - p)*log(1 - p) <= log(2)", [0.5]],
    ["in a power of two variables", "var x in [0.1, 3]; prove x^x >= x", [1]],
    ["at e", "var x in [0.5, 5]; prove log(x) <= x/exp(1)", [Math.E]],
    ["at an irrational end", "var x in [0, pi/2]; prove sin(x) >= 2*x/pi", [Math.PI / 2]],
    ["at an angle", "var x, y in [0, 2]; prove sin(x) + sin(y) + sin(x + y) <= 3*sqrt(3)/2", [1.0472, 1.0472]],
  ])("%s", (_, text, zero) => {
    const system = systemFrom(text);
    const region = regionOf(system, { near: zero.map((x) => x - 1e-5) });
    expect(region?.status).toBe("empty");
    for (const [v, [from, to]] of declaredBox(system).entries()) {
      expect(region.box[v].lo?.valueOf() ?? from).toBeLessThanOrEqual(Math.max(from, zero[v] - 0.05));
      expect(region.box[v].hi?.valueOf() ?? to).toBeGreaterThanOrEqual(Math.min(to, zero[v] + 0.05));
    }
  });
});

describe("a lone counterexample is found exactly", () => {
  test.each([
    ["var x, y in [-1, 1]; prove (3*x - 1)^2 + (7*y - 2)^2 > 0", [0.333, 0.2857], ["1/3", "2/7"]],
    ["var x in [-1, 1]; prove (1000003*x - 123457)^2 > 0", undefined, ["123457/1000003"]],
    ["var x, y in [-1, 1]; prove (10007*x - 1234)^2 + (997*y - 5)^2 > 0", [0.1233, 0.005], ["1234/10007", "5/997"]],
    ["var x in [-1, 2]; prove exp(x) > 1 + x", [1e-7], ["0"]],
  ])("%s", (text, near, point) => {
    expect(regionOf(systemFrom(text), { near }).point.map((x) => x.toFraction())).toEqual(point);
  });

  test("but not one that is no whole number, or lies outside the bounds", () => {
    expect(regionOf(systemFrom("int n in [0, 5]; prove (2*n - 1)^2 > 0"), { near: [0.5] })?.status).not.toBe("point");
    expect(regionOf(systemFrom("var x in [0, pi]; prove (7*x - 22)^2 > 0"), { near: [22 / 7] })?.status).not.toBe(
      "point",
    );
  });
});

test("no region holds a planted counterexample", () => {
  const small = fc.integer({ min: -3, max: 3 });
  const shapes = [
    "u^2 + K*u*v + v^2",
    "u^2*v^2 + u^4 + K*v^3",
    "abs(u) + K*v^2",
    "exp(u) - 1 - u + K*v^4",
    "u*v/(9 + K*u)",
  ];
  fc.assert(
    fc.property(fc.constantFrom(...shapes), small, small, small, fc.boolean(), (shape, k, a, b, local) => {
      const claim = `${shape.replace("K", `(${k})`)} >= 1e-40`;
      const system = systemFrom(`var x, y in [-1, 1]; let u = x - (${a}/3); let v = y - (${b}/7); prove ${claim}`);
      const region = regionOf(system, { near: local ? [a / 3 + 0.01, b / 7] : undefined, effort: 0 });
      const planted = [new Fraction(a, 3), new Fraction(b, 7)];
      return region?.status !== "empty" || !region.box.every((side, v) => holds(side, planted[v]));
    }),
    { numRuns: 40 },
  );
});

test("a point of a relaxation that lifts to no point is passed over", () => {
  const system = systemFrom("var x in [0.5, inf]; prove sin(cbrt(x)) + 3*x - cos(x) > x");
  expect(regionOf(system)?.status).not.toBe("point");
});

test("the search obeys a stop", () => {
  const system = systemFrom("var x, y, z, w, u in [0, inf]; prove (x + y + z + w + u)^5 >= 3125*x*y*z*w*u");
  const request = { within: declaredBox(system), effort: 2 };
  expect(finish(excludeRegion(system, request, { counts: {}, stopped: () => "time" }))).toBeUndefined();
});

test("the simplest rational of an interval has the least denominator", () => {
  const fraction = fc
    .tuple(fc.integer({ min: -60, max: 60 }), fc.integer({ min: 1, max: 30 }))
    .map(([n, d]) => new Fraction(n, d));
  fc.assert(
    fc.property(fraction, fraction, (a, b) => {
      const [lo, hi] = a.lt(b) ? [a, b] : [b, a];
      let least = 1;
      while (lo.mul(least).ceil().gt(hi.mul(least))) least++;
      const simplest = simplestIn({ lo, hi });
      return holds({ lo, hi }, simplest) && simplest.d === BigInt(least);
    }),
  );
});
