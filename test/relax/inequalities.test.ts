import { describe, expect, test } from "vitest";
import { interval } from "../../backends/interval.ts";
import { rational } from "../../backends/rational.ts";
import { bernsteinBound, parsePolynomial } from "../../src/relax/index.ts";
import { stated, text } from "../bernstein/support.ts";

const cube = (count, radius) =>
  Object.fromEntries([..."abcdefg"].slice(0, count).map((name) => [name, [-radius, radius]]));
const HIMMELBLAU = "(a^2 + b - 11)^2 + (a + b^2 - 7)^2";
const BUTCHER = {
  a: [-1, 0],
  b: ["-0.1", "0.9"],
  c: ["-0.1", "0.5"],
  d: [-1, "-0.1"],
  e: ["-0.1", "-0.05"],
  f: ["-0.1", "-0.03"],
};
const DIPOLE = {
  a: ["-0.1", "0.4"],
  b: ["0.4", 1],
  c: ["-0.7", "-0.4"],
  d: ["-0.7", "0.4"],
  e: ["0.1", "0.2"],
  f: ["-0.1", "0.2"],
  g: ["-0.3", "1.1"],
  h: ["-1.1", "-0.3"],
};

// The sixteen functions of Ben Sassi and Sankaranarayanan's Table 1, with p0, p1 and p2 recomputed to four decimals.
const TABLE = [
  [HIMMELBLAU, cube(2, 5), "-1170 -911.4697 -856.416"],
  ["4*a^2 - 2.1*a^4 + a^6/3 + a*b - 4*b^2 + 4*b^4", cube(2, 5), "-7990.8333 -7194.9638 -6709.8995"],
  ["(a + 2*b - 7)^2 + (2*a + b - 5)^2", cube(2, 10), "-926 -451 -316"],
  ["100*(b - a^2)^2 + (a - 1)^2", { a: [0, 5], b: [0, 5] }, "-9994 -6223.3555 -4721.3647"],
  ["(a - 1)^2 + (b - 1)^2 + (c - 1)^2 - a*b - b*c", cube(3, 9), "-240 -109.5 -66.75"],
  ["(a - 1)^2 + 2*(2*b^2 - a)^2 + 3*(2*c^2 - b)^2", cube(3, 10), "-200299 -199925.4551 -139355.2891"],
  ["-a + 2*b - c - 0.835634534*b*(1 + b)", cube(3, 5), "-36.7127 -36.7127 -36.7127"],
  ["(a - b^2)^2 + (b - 1)^2 + (a - c^2)^2 + (c - 1)^2", cube(3, 10), "-20218 -19947.502 -14290.3828"],
  [
    "-a*c^3 + 4*b*c^2*d + 4*a*c*d^2 + 2*b*d^3 + 4*a*c + 4*c^2 - 10*b*d - 10*d^2 + 2",
    cube(4, 0.5),
    "-3.7708 -3.7708 -3.53125",
  ],
  ["a*b^2 + a*c^2 + a*d^2 - 1.1*a + 1", cube(4, 2), "-25.2 -21.35 -21.35"],
  ["(a - 1)^2 + (b - 1)^2 + (c - 1)^2 + (d - 1)^2 - a*b - b*c - c*d", cube(4, 16), "-1020 -542 -260"],
  ["e^2 + a + b + c + d - e - 10", cube(5, 5), "-55 -50 -32.5"],
  ["2*(a^2 + b^2 + c^2 + d^2 + e^2) + f^2 - f", cube(6, 1), "-11 -6.578125 -0.5"],
  ["f*b^2 + e*c^2 - a*d^2 + d^3 + d^2 - a/3 + 4*d/3", BUTCHER, "-1.4393 -1.4393 -1.4393"],
  ["a^2 + 2*(b^2 + c^2 + d^2 + e^2 + f^2 + g^2) - a", cube(7, 1), "-13 -7.5 -0.5"],
  [
    "-a*f^3 + 3*a*f*g^2 - c*g^3 + 3*c*g*f^2 - b*e^3 + 3*b*e*h^2 - d*h^3 + 3*d*h*e^2 - 0.9563453",
    DIPOLE,
    "-2.0376453 -2.019312 -1.875368",
  ],
];

const exactly = (expression, domains, options) =>
  bernsteinBound(rational, ...stated(rational, expression, domains), options);

test.each(TABLE)("p0, p1 and p2 of %s", (expression, domains, row) => {
  for (const [relaxation, expected] of row.split(" ").entries()) {
    const { lower } = bernsteinBound(interval, ...stated(interval, expression, domains), { relaxation });
    expect(lower.lo).toBeCloseTo(Number(expected), 4);
  }
});

describe("in rationals", () => {
  const column = (expression, domains) =>
    [0, 1, 2].map((relaxation) => text(exactly(expression, domains, { relaxation }).lower));

  test("the bounds are the relaxations' exact optima", () => {
    expect(column(...TABLE[2])).toEqual(["-926", "-451", "-316"]);
    expect(column(...TABLE[8])).toEqual(["-181/48", "-181/48", "-113/32"]);
    expect(column("a^2 + b^2", cube(2, 1))).toEqual(["-2", "-1/2", "0"]);
  });

  test("sorting gives 0 for x^2 on [-1, 1], and the exactness test finds the minimiser", () => {
    const { lower, point, exact } = exactly("a^2", cube(1, 1));
    expect([text(lower), text(point), exact]).toEqual(["0", ["0"], true]);
    expect(exactly("a^2", cube(1, 1), { relaxation: 0 }).exact).toBe(false);
  });

  test("the exactness test includes the vertex condition", () => {
    const { lower, point, exact } = exactly("a^2*b", { a: [0, 2], b: [0, 1] }, { relaxation: 0 });
    expect([text(lower), text(point), exact]).toEqual(["0", ["0", "0"], true]);
  });

  test("a raised degree can weaken relaxation 1", () => {
    expect(exactly("a^2 + b^2", cube(2, 1), { degrees: [3, 2] }).lower.valueOf()).toBeCloseTo(-0.59, 2);
  });

  test("polyhedral and semialgebraic domains", () => {
    const over = (constraint) => {
      const subjectTo = [{ polynomial: parsePolynomial(rational, constraint, ["a", "b"]), relation: ">=" }];
      return exactly("a + 2*b", { a: [0, 1], b: [0, 1] }, { subjectTo, relaxation: 2 });
    };
    expect([text(over("a + b - 3/2").lower), over("a + b - 3/2").exact]).toEqual(["2", true]);
    // The relaxation's point (1/4, 1/4) is not feasible, and the true minimum is sqrt(2).
    expect([text(over("a*b - 1/4").lower), over("a*b - 1/4").exact]).toEqual(["3/4", false]);
  });
});

test("a raised degree strengthens relaxation 2", () => {
  const bounds = [
    [5, 4],
    [5, 5],
    [6, 6],
    [10, 10],
  ].map(
    (degrees) =>
      bernsteinBound(interval, ...stated(interval, HIMMELBLAU, cube(2, 5)), { relaxation: 2, degrees }).lower.lo,
  );
  expect(bounds.map((bound) => bound.toFixed(2))).toEqual(["-714.70", "-554.14", "-411.68", "-165.30"]);
});
