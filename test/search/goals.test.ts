import { describe, expect, test } from "vitest";
import { constant, holds, ONE, P, solved } from "./support.ts";

/** Solves, and demands that the certificate establishes the same status. */
function answerOf(text, options) {
  const { answer, replay } = solved(text, options);
  const replayed = replay();
  expect(replayed).toMatchObject({ status: "valid", proves: answer.status });
  if (answer.lower !== undefined) expect(replayed.lower >= answer.lower && replayed.upper <= answer.upper).toBe(true);
  return answer;
}

function expectNear(bound, truth, side) {
  const value = constant(truth);
  expect(side === "lower" ? holds(bound, Infinity, value) : holds(-Infinity, bound, value)).toBe(true);
  expect(Math.abs(bound - P.approximate(value))).toBeLessThanOrEqual(1e-8 * Math.max(1, Math.abs(bound)));
}

describe("optima", () => {
  test.each([
    ["var x in [-2, 2];minimize x^4 - 3*x^2", "-9/4"],
    ["var x in [0, 3];maximize x*exp(-x)", "exp(-1)"],
    ["var x, y in [-3, 3];minimize x + y st x^2 + y^2 = 3", "-sqrt(6)"],
    ["var x, y in [0, 1];minimize x^2 + y^2 st x + y <= 0.7;x + y >= 0.7", "0.245"],
    ["var x, y, z in [0, 1];minimize x^2 + y^2 + z^2 st x + y + z = 1;2*x + 2*y + 2*z = 2", "1/3"],
    ["var x, y in [-3, 3];minimize x*y + x st x^2 + y^2 <= 1;(x - 2)^2 + y^2 <= 1", "1"],
    ["var x in [0, 1];minimize x^2 st x > 0.5", "1/4"],
    ["var x in [0.1, 2];minimize sqrt(x - 0.1) + x", "0.1"],
    ["var x in [0, 1];minimize x*log(x)", "-exp(-1)"],
    ["var x in [3, 4];minimize x*log(log(x))*log(x)", "3*log(log(3))*log(3)"],
    ["var x in [0.1, 0.1];var y in [0, 1];minimize (y - x)^2 + sin(x)", "sin(0.1)"],
    ["int a, b in [1, 100];minimize a + b st a*b = 391", "40"],
    ["int n;minimize (n - 2.5)^2 + n/10", "0.45"],
    ["var x, y, z;minimize x^2 + y^2 + z^2 - x*y - y*z + x - 3*z", "-3"],
    ["var x, y in [0, inf];minimize x^3 + y^3 - 3*x*y", "-1"],
    ["var x;minimize x^2 - 2*x + cos(pi*x)", "-2"],
    ["var x in [1, 2];minimize (1e20 + x)^2 - 1e40 - 2e20*x", "1"],
    ["var x in [1, 2];minimize sin(1e22 + x)", "sin(1e22 + 1)"],
    ["minimize pi + sqrt(2)", "pi + sqrt(2)"],
    // The derivative as written is undefined at a kink, even where the kink's factor is 0.
    ["const k = 0;var x in [-1, 2];minimize x^2 - x + abs(k*x) + k*abs(x - 0.5)", "-1/4"],
  ])("%s", (text, truth) => {
    const { status, lower, upper } = answerOf(text);
    expect(status).toBe("optimal");
    expectNear(lower, truth, "lower");
    expectNear(upper, truth, "upper");
  });

  test.each([
    ["var x in [0, 1];range 4*x^2 + x - 3", "-3", "2"],
    ["var x in [0, 1.5];range tan(x) - x", "0", "tan(1.5) - 1.5"],
    ["var x in [1e300, 1e301];range x^2/1e300", "1e300", "1e302"],
    ["var x in [-3, 3];minimize (x - [0.9, 1.1])^2 + x", "0.65", "0.85"],
    ["var x, y in [-3, 3];minimize x + y st x^2 + y^2 = [1, 2]", "-2", "-sqrt(2)"],
    ["var x, y in [-3, 3];maximize x + y st x^2 + y^2 <= [1, 2]", "sqrt(2)", "2"],
  ])("%s", (text, least, greatest) => {
    const { status, lower, upper } = answerOf(text);
    expect(status).toBe("enclosed");
    expectNear(lower, least, "lower");
    expectNear(upper, greatest, "upper");
  });

  test("a stationary point is no minimum where none is attained", () => {
    const { status, ray } = answerOf("var x;minimize x^3 - 3*x");
    expect([status, ray.x.s]).toEqual(["unbounded", -1n]);
  });

  test("an infimum of -inf without a ray is unknown", () => {
    expect(answerOf("var x in [0, 1];minimize log(x)", { pauses: 20 })).toMatchObject({
      status: "unknown",
      lower: -Infinity,
    });
  });

  test("an integer that is fixed a hair beside a whole number has no point", () => {
    const { upper = Infinity } = answerOf("int n in [2 + 1e-30, 2 + 1e-30];var x in [0, 1];minimize x^2 + n", {
      pauses: 0,
    });
    expect(upper).toBe(Infinity);
  });

  test("an integer with no whole number in its range leaves no solution", () => {
    const text = "int n in [1/5, 4/5];var x, y in [0, 3];solve st x + y = 1";
    expect(answerOf(text, { pauses: 0 })).toEqual({ status: "solved", solutions: [] });
  });

  test("a point where a function is undefined is not feasible", () => {
    expect(answerOf("var x in [-2, -1];minimize x^2 + 0*log(x)").status).toBe("infeasible");
  });

  test("a sum of squares has the exact minimum 0", () => {
    const { exact, exactPoint } = answerOf("var x, y;minimize 100*(y - x^2)^2 + (1 - x)^2");
    expect([exact, exactPoint.x, exactPoint.y].map((x) => x.toFraction())).toEqual(["0", "1", "1"]);
  });

  test("a guess changes no answer", () => {
    const { lower, upper } = answerOf("var x in [-3, 3];guess x = 1.2;minimize (x^2 - 1)^2 + (x + 1)^2/10");
    expect(lower <= 0 && 0 <= upper && upper < 1e-8).toBe(true);
  });

  test("a search that is stopped keeps its bounds", () => {
    const text = `var x, y in [0, 3];minimize ${ONE}`;
    const { status, reason, lower, upper } = answerOf(text, { pauses: 3 });
    expect([status, reason]).toEqual(["unknown", "stopped"]);
    expect(lower <= 1 && 1 <= upper && upper < 1 + 1e-9).toBe(true);
  });

  test("a sparse polynomial in 20 variables needs no tensor", () => {
    const names = Array.from({ length: 20 }, (_, i) => `x${i}`);
    const terms = names.map((x, i) => `${x}^2 - ${x}*${names[(i + 1) % 20]}/2 - ${x}`);
    const { status, lower } = answerOf(`var ${names.join(", ")} in [-3, 3];minimize ${terms.join(" + ")}`);
    expect(status).toBe("optimal");
    expectNear(lower, "-10", "lower");
  });
});

describe("claims", () => {
  test.each([
    "var x in [-2, 2];prove x^4 - x + 1/2 > 0",
    "var x in [0.1, 2];prove sqrt(x - 0.1) >= 0",
    "var x, y in [-2, 2];prove x*y <= 1/2 st x^2 + y^2 = 1",
    "var x, y in [-1, 1];prove (x - y)^2 + (x + y)^4 - x^5/3 >= 0",
    "var x in [0, 1];prove x^2 + [1, 2]*x + 1 > 0",
    "int n in [0, 100];prove n^2 - n >= 0",
    "prove exp(pi*sqrt(163)) < 262537412640768744",
  ])("%s is proved", (text) => expect(answerOf(text).status).toBe("proved"));

  test.each([
    ["var x in [0, 1];prove (3*x - 1)^2 > 0", "1/3"],
    ["var x in [-1, 2];prove x/x >= 1", "0"],
    ["var x in [0, 2];prove 1/(x^2 - 2)^2 > 0", "sqrt(2)"],
    ["var x in [0, 2];prove abs(tan(x)) >= 0", "pi/2"],
  ])("%s is refuted at %s alone", (text, place) => {
    const { status, point } = answerOf(text);
    expect(status).toBe("refuted");
    expect(holds(...point.x, constant(place))).toBe(true);
  });
});

describe("systems", () => {
  test.each([
    ["var x in [-3, 3];solve st x^2 = 2", ["-sqrt(2)", "sqrt(2)"]],
    ["var x in [-3, 3];solve st x^2 = 1;x >= 1", ["1"]],
    ["var x in [-3, 3];solve st x^2 = 1;x > 1", []],
    ["var x;solve st x^2 >= 2;x^4 < 4", []],
    ["var x in [0.1, 1];solve st x^2 = 0.01", ["0.1"]],
    ["var x in [0, 1];var y in [0, 2];solve st x*y = 0;x + y^2 = 2", ["0"]],
    ["var x, y in [-3, 3];solve st x + y = 3;x*y = 2;x - y = 1", ["2"]],
    ["var x in [0, 2];solve st x^2 - 2*x + 1 = 1e-24", ["1 - 1e-12", "1 + 1e-12"]],
    ["var x in [-1, 1];solve st x^2 = 1e-40", ["-1e-20", "1e-20"]],
    ["var x in [0, 4];solve st tan(x) = 0", ["0", "pi"]],
    ["var x;solve st x^3 - 7*x + 6 = 0", ["-3", "1", "2"]],
    ["var x in [0, 10];int a in [0, 10];solve st x^2 = a;x + a = 6", ["2"]],
  ])("%s", (text, roots) => {
    const { status, solutions } = answerOf(text);
    expect([status, solutions.length]).toEqual(["solved", roots.length]);
    for (const [k, { box }] of solutions.entries()) {
      expect(holds(...box.x, constant(roots[k]))).toBe(true);
      expect(box.x[1] - box.x[0]).toBeLessThan(1e-8);
    }
  });

  test("a triple root is one possible box, and a simple root beside it is unique", () => {
    const { reason, solutions } = answerOf("var x in [-3, 4];solve st (x^3 - 3*x^2 + 3*x - 1)*(x - 3) = 0");
    expect(
      solutions.map(({ status, box }) => [status, Math.round(1e4 * box.x[0]), Math.round(1e4 * box.x[1])]),
    ).toEqual([
      ["possible", 1e4, 1e4],
      ["unique", 3e4, 3e4],
    ]);
    expect(reason).toMatch(/near x = 1\b.*multiple root/);
  });

  test("a continuum ends in a paving", () => {
    const { status, solutions } = answerOf("var x, y in [-2, 2];solve st x^2 + y^2 = 1");
    expect(status).toBe("unknown");
    expect(solutions.some(({ box }) => holds(...box.x, P.from("0.6")) && holds(...box.y, P.from("-0.8")))).toBe(true);
    expect(solutions.reduce((area, { box }) => area + (box.x[1] - box.x[0]) * (box.y[1] - box.y[0]), 0)).toBeLessThan(
      0.2,
    );
  });

  test("with interval data a box holds the solution for every value", () => {
    const [{ status, box }] = answerOf("var x in [0, 3];solve st x^2 = [1.9, 2.1]").solutions;
    expect(status).toBe("unique");
    expect(holds(...box.x, constant("sqrt(1.9)")) && holds(...box.x, constant("sqrt(2.1)"))).toBe(true);
    expect(box.x[1] - box.x[0]).toBeLessThan(0.11);
  });
});

describe("backends", () => {
  const text = "var x in [-2, 2];minimize x^4 - 3*x^2";

  test("float claims nothing", () => {
    const { answer, certificate } = solved(text, { backend: "float" });
    expect([answer.status, answer.lower, answer.upper, certificate]).toEqual([
      "approximate",
      undefined,
      undefined,
      undefined,
    ]);
    expect(answer.approximate).toBeCloseTo(-2.25, 9);
  });

  test("rational gives the checker's own bounds", () => {
    const { answer, replay } = solved(text, { backend: "rational" });
    expect(replay()).toMatchObject({ proves: "optimal", lower: answer.lower, upper: answer.upper });
  });

  test("an unknown method is refused by name", () => {
    expect(() => solved(text, { method: { name: "magic", parameters: new Map() } })).toThrow(/no method "magic"/);
  });
});
