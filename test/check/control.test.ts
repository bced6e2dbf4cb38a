import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { check } from "../../src/check/index.ts";
import { parseSb } from "../../src/formats/sb/parse.ts";
import { certificateOf } from "../../src/model/fingerprint.ts";

const stored = (name, kind) => readFileSync(new URL(`fixtures/v1/control-${name}.${kind}`, import.meta.url), "utf8");
const bodyOf = (name) => stored(name, "cert").split("\n").slice(2, -2).join("\n");

/** Replays `body` under a header that fits `text`, so that only the rules can reject it. Semicolons part the lines. */
function replay(text, body) {
  const problem = parseSb(text.replaceAll(";", "\n"));
  return check(problem, certificateOf(problem, `${body.replaceAll(";", "\n")}\n`));
}

test.each([
  ...["sign", "cases", "schur", "sweep", "signs", "minors", "direct", "blowup"].map((name) => [
    name,
    { proves: "proved" },
  ]),
  ...["unstable", "vanishes", "undefined", "centre", "dual", "member", "decay", "origin"].map((name) => [
    name,
    { proves: "refuted" },
  ]),
  ["margin", { proves: "enclosed", lower: 0.585 }],
  ["vertices", { proves: "enclosed", upper: expect.closeTo(Math.sqrt(7) / 2, 3) }],
  ["relaxed", { proves: "enclosed", upper: 0.5 }],
  ["worst", { proves: "enclosed", upper: expect.closeTo(2.1, 0.5) }],
  ["open", { proves: "unknown" }],
  ["unbounded", { proves: "unbounded" }],
  ["sector", { proves: "proved", level: Infinity }],
  ["growth", { proves: "proved", level: expect.closeTo(20, 2) }],
  ["edge", { proves: "proved", level: expect.closeTo(1, 3) }],
  ["function", { proves: "proved", lyapunov: "x^2 + y^2", level: 1 }],
])("the stored proof control-%s holds", (name, answer) => {
  expect(check(parseSb(stored(name, "sb")), stored(name, "cert"))).toMatchObject({ status: "valid", ...answer });
});

test.each([
  ["sign", "[1, 5]", "[1, 6]"],
  ["cases", "[0, 1]", "[-1, 1]"],
  ["schur", "z^3", "z^3/9"],
  ["sweep", "1.1", "2"],
  ["signs", "[-0.4, 0.4]", "[-0.5, 0.5]"],
  ["minors", "-1 + 0.8", "-1 + 1.1"],
  ["vertices", "[-k, -1]", "[-k, -0.9]"],
  ["vertices", "[-k, -1]", "[-k, -1.1]"],
  ["relaxed", "b + 1", "2*b + 1"],
  ["dual", "[-k, -1]", "[-k, -2]"],
  ["dual", "[0.5, 4]", "[1, 4]"],
  ["member", "[[a,", "[[a - 1,"],
  ["unstable", "q*s^2", "q^2*s^2"],
  ["vanishes", "q*(s + 1)", "q^2*s + 1"],
  ["sector", "-x - sin(x)", "-sin(x)"],
  ["sector", "x' = y", "x' = y + 1"],
  ["blowup", "-x^3", "x^3"],
  ["growth", "y in [-2, 2]", "y in [-1, 2]"],
  ["edge", "x <= 1", "x <= 0.9"],
  ["edge", "x <= 1", "x < 1"],
  ["decay", "x^3 - x", "-x"],
  ["function", "[-1, 1]", "[-0.9, 1]"],
  ["worst", "[5, 6]", "[5, 7]"],
])("the proof control-%s is rejected once %s becomes %s", (name, from, to) => {
  expect(stored(name, "sb")).toContain(from);
  expect(replay(stored(name, "sb").replace(from, to), bodyOf(name)).status).toBe("rejected");
});

const DECAYING = "var x in [-1, 1]; ode x' = -x";
const FIRST_ORDER = "var a in [-1, 1]; margin hurwitz(s + [2, 3] + a, s)";

test.each([
  ["an indefinite P", "prove quadratically_stable([[1]])", "holds;quadratic -1;vertices", /not positive definite/],
  ["weights that are all 0", "prove quadratically_stable([[-1]])", "fails;dual 1;point;weight 0", /do not rule out/],
  ["a negative weight", "prove quadratically_stable([[-1]])", "fails;dual 1;point;weight -1", /do not rule out/],
  [
    "a bound that covers one sign",
    "var a in [-2, 0.5]; prove quadratically_stable([[a]])",
    "holds;quadratic 1;relaxed;bound -3",
    /relaxation fails/,
  ],
  [
    "points with other data",
    "prove quadratically_stable([[0, 1], [-[0.5, 4], -1]])",
    bodyOf("dual").slice(8),
    /interval data/,
  ],
  [
    "vertices of an unbounded box",
    "var a in [-inf, -1]; prove quadratically_stable([[a]])",
    "holds;quadratic 1;vertices",
    /bounded/,
  ],
  [
    "a sweep of a domain in two parts",
    "var a in [-2, 2]; prove hurwitz(s + a, s); subject to; a^2 >= 1",
    "holds;sign 1;revise 1;empty;sweep 1 2",
    /whole box/,
  ],
  [
    "a sweep from an unstable member",
    "prove hurwitz(s^3 + s^2 + s + 2, s)",
    "holds;sign 1;revise 0;empty;sweep 1",
    /stable member/,
  ],
  [
    "a sweep from outside the box",
    "var a in [0.5, 0.6]; prove hurwitz(s^3 + a*s^2 + s + 1, s)",
    "holds;sign 1;revise 0;empty;sweep 1 2",
    /stable member/,
  ],
  [
    "the wrong sign of the leading coefficient",
    "prove hurwitz(s + 1, s)",
    "fails;unstable 1 -1 0 nested;point",
    /feasible/,
  ],
  ["one failure for all interval data", FIRST_ORDER, "upper 2;unstable 1 1 0 nested;point -2 2", /interval data/],
  ["a negative factor", FIRST_ORDER, "lower -1", /negative/],
  [
    "a function of too high a degree",
    `${DECAYING}; prove quadratically_stable`,
    "holds;function 1;term 1 1",
    /wrong degree/,
  ],
  ["a refutation of a search", `${DECAYING}; find lyapunov(2)`, "fails;value nested;point 1", /cannot be refuted/],
  [
    "a level beyond the box",
    `${DECAYING}; prove lyapunov(x^2)`,
    "holds;definite;definite;level 2 ellipsoid",
    /ellipsoid/,
  ],
  [
    "an infinite level in a box",
    `${DECAYING}; prove lyapunov(x^2)`,
    "holds;definite;definite;level inf ellipsoid",
    /ellipsoid/,
  ],
  ["a weight of 0", `${DECAYING}; prove lyapunov(x^2)`, "holds;blowup 0", /weight is 0/],
  ["a form with a higher term", `${DECAYING}; prove lyapunov(x^2 - 2*x^4)`, "holds;definite", /quadratic form/],
  [
    "a derivative at a kink",
    "var x in [-1, 1]; var y in [-1, 1]; ode x' = 0; ode y' = 0; prove lyapunov(abs(x) + y^2)",
    "fails;decay nested;point 0 1",
    /feasible/,
  ],
  ["another goal", "var x in [0, 1]; minimize x", "holds", /no control goal/],
])("%s is rejected", (_, text, body, reason) => {
  expect(replay(text, `control;${body}`)).toMatchObject({ status: "rejected", reason: expect.stringMatching(reason) });
});

const SADDLE = "ode x' = -x; ode y' = y; prove quadratically_stable";
const RING = "subject to; x^2 >= 1/4";

test.each([
  ["no equilibrium", "var x in [0, 1]; ode x' = -1 - x; prove quadratically_stable"],
  ["a saddle with a fixed state", `var x in [-1, 1]; var y in [0, 0]; ${SADDLE}`],
  ["a saddle on a line", `var x, y in [-1, 1]; ${SADDLE}; subject to; y = 0`],
  ["a saddle in a cone", `var x, y in [-1, 1]; ${SADDLE}; subject to; 4*y^2 <= x^2`],
  ["a source inside a ring", `var x in [-1, 1]; ode x' = x - 10*x^3; prove quadratically_stable; ${RING}`],
  ["a constraint that is undefined on one side", `${DECAYING}; prove quadratically_stable; subject to; sqrt(x) <= 1`],
])("stability of the origin does not follow from a domain that does not surround it: %s", (_, text) => {
  expect(replay(text, "control;holds").reason).toMatch(/strictly inside/);
});

test("a constraint that leaves room around the origin is allowed", () => {
  const text = `${DECAYING}; prove quadratically_stable; subject to; x^2 <= 1/4`;
  expect(replay(text, "control;holds;function 1;term 1 2;definite;definite").proves).toBe("proved");
});

test("V must be 0 at the origin even where the constraints leave that out", () => {
  const ring = (V, body) => replay(`${DECAYING}; prove lyapunov(${V}); ${RING}`, `control;holds;${body}`);
  expect(ring("x^2", "definite;definite").proves).toBe("proved");
  expect(ring("x^2 + 1", "revise 0;empty").reason).toMatch(/leave out the origin/);
  expect(ring("x^2 + 0/x", "revise 1 0;empty").reason).toMatch(/leave out the origin/);
});

test("a margin is not taken from a proof about `ode` lines, which no factor scales", () => {
  const stable = parseSb(`${DECAYING}; prove quadratically_stable`.replaceAll(";", "\n"));
  const problem = { ...stable, goal: { ...stable.goal, kind: "margin" } };
  const body = "control\nlower inf\nfunction 1\nterm 1 2\ndefinite\ndefinite\n";
  expect(check(problem, certificateOf(problem, body)).reason).toMatch(/needs a matrix/);
});
