import { expect, test } from "vitest";
import { Rejection } from "../../src/check/reader.ts";
import { parse } from "../../src/formats/parse.ts";
import { replay } from "../lp/support.ts";

const PLAIN = "var x, y in [0, inf]\nminimize x + y\nsubject to\n x + 2*y >= 3";
const WHOLE = "int n in [0, 9]\nvar x in [0, 1]\nminimize n + x/9\nsubject to\n 2*n + x >= 4 + 1/2";
const OPEN = "var x, y in [0, inf]\nmaximize x\nsubject to\n x - y <= 1";
const SIDE = "var x in [0, 9]\nminimize x\nsubject to\n x = [1, 2]";
const FACTOR = "var x in [0, 9]\nminimize x\nsubject to\n [1, 2]*x >= 2";
const WHOLE_SIDE = "int n in [0, 9]\nminimize n\nsubject to\n n = [1, 2]";

const check = (text, body) => replay(parse(text), `linear\n${body.replaceAll("; ", "\n")}\n`);

test.each([
  [PLAIN, "point 2 1 3; bound 2 0 1", { status: "optimal", lower: 1.5, upper: 1.5 }],
  [PLAIN, "point 1 0 1; more 1 1; bound 2; more 0 1", { status: "optimal", lower: 1.5, upper: 2 }],
  [PLAIN, "point 1 0 3; open 4 0 1", { status: "unknown", lower: 0.75, upper: 3 }],
  [PLAIN, "point 2 1 3; bound 1 0 1", { status: "unknown", lower: -Infinity }],
  [PLAIN, "point 2 1 3; bound 1 0 -1", { status: "unknown", lower: -Infinity }],
  [PLAIN, "none; bound 2 0 1", { status: "unknown", lower: 1.5, upper: Infinity }],
  [
    WHOLE,
    "point 2 0 4 1 1; branch 0 1; farkas 0 1; branch 0 2; bound 1 0 1; bound 1",
    { status: "optimal", lower: expect.closeTo(37 / 18, 12) },
  ],
  [OPEN, "point 1; ray 0 1 1 1", { status: "unbounded" }],
  [SIDE, "point 1; slope 1 0 1; bound 1 0 1", { status: "enclosed", lower: 1, upper: 2 }],
  [SIDE, "sides 0; point 1 0 2; point 1 0 1; bound 1 0 1", { status: "enclosed", lower: 1, upper: 2 }],
  [SIDE, "corners 1; point 1 0 1; point 1 0 2; bound 1 0 1", { status: "enclosed", lower: 1, upper: 2 }],
  [FACTOR, "divide 1 3/2; point 1 0 2; point 2 0 3; bound 2 0 1", { status: "enclosed", lower: 1, upper: 2 }],
])("%j with %j", (text, body, answer) => {
  expect(check(text, body)).toMatchObject(answer);
});

test.each([
  [PLAIN, "point 1 1 1; bound 1", /violates c1/],
  [PLAIN, "point 1 0 -1 1 2; bound 1", /violates x/],
  [PLAIN, "point -1 1 -3; bound 1", /denominator/],
  [PLAIN, "point 2 1 3; bound 0", /denominator/],
  [PLAIN, "point 2 1 3 1 3; bound 1", /do not increase/],
  [PLAIN, "point 1 1 3/2; bound 1", /whole number/],
  [PLAIN, "none; farkas 0 1", /no contradiction/],
  [PLAIN, "none; farkas", /no contradiction/],
  [PLAIN, "none; farkas 1 1", /below 1/],
  [PLAIN, "none; crossed 0", /do not cross/],
  [PLAIN, "none; branch 0 1; bound 1", /ends too early/],
  [PLAIN, "none; trust", /no rule/],
  [PLAIN, "divide 0 1; none; none; bound 1", /not a datum/],
  [PLAIN, "sides 0; none; none; bound 1", /two sides/],
  [WHOLE, "point 4 0 9; bound 1", /not whole/],
  [WHOLE, "none; branch 0 1; farkas 0 1; farkas 0 1", /no contradiction/],
  [OPEN, "point 1; ray 0 1", /leaves the feasible set/],
  [OPEN, "point 1; ray 1 1", /does not improve/],
  [OPEN, "point 1 0 2; ray 0 1 1 1", /violates/],
  [SIDE, "point 2 0 3; bound 1", /violates/],
  [SIDE, "sides 0; point 1 0 1; point 1 0 1; bound 1", /violates/],
  [SIDE, "divide 1 3; none; none; bound 1", /outside its range/],
  [FACTOR, "point 1 0 1; bound 1", /violates/],
  [FACTOR, "point 1 0 2; slope 1 0 1; bound 1", /follows a datum/],
  [FACTOR, "corners 1; point 1 0 2; point 1 0 1; bound 1", /multiplies a variable/],
  [WHOLE_SIDE, "point 1; slope 1 0 1; bound 1", /follows a datum/],
  [WHOLE_SIDE, "corners 1; point 1 0 1; point 1 0 2; bound 1", /not fixed/],
  [WHOLE_SIDE, "sides 0; point 1 0 2; point 1 0 1; bound 1", /not fixed/],
  [WHOLE_SIDE, "fix 10; none; bound 1", /outside its range/],
  [WHOLE_SIDE, "fix 1; sides 0; point 1 0 2; point 1 0 1; bound 1", /violates n/],
  ["var x in [0, 1]\nminimize x^2", "point 1; bound 1", /not linear/],
])("%j rejects %j", (text, body, reason) => {
  expect(() => check(text, body)).toThrow(Rejection);
  expect(() => check(text, body)).toThrow(reason);
});

test("a tree of any depth is read without recursion", () => {
  const depth = 20_000;
  const { lower } = check(PLAIN, `none; ${"branch 0 1; ".repeat(depth)}${"bound 2 0 1; ".repeat(depth)}bound 2 0 1`);
  expect(lower).toBe(1.5);
});
