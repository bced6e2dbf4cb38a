import Fraction from "fraction.js";
import { expect, test } from "vitest";
import { problemFrom } from "../../src/formats/arguments.ts";
import { expr } from "../../src/formats/builder.ts";
import { parseSb } from "../../src/formats/sb/parse.ts";
import { FUNCTIONS } from "../../src/model/expression.ts";
import { content, refusal, rows, shape, valueAt } from "./support.ts";

const [x, y] = ["x", "y"].map(expr.variable);
const BOX = { x: [0, 1], y: [0, 1] };

test("strings, built expressions and a file state one and the same problem", () => {
  const file = parseSb(`const k = [1, 2]
    var x in [-5, 2*pi]
    int y in [-1/3, inf]
    guess x = 0.5
    maximize -x^2/3 + max(y, 0.1, pi) - x*y
    subject to
      budget: x + y <= 1
      0 <= x^y <= 2`);
  const options = { integers: ["y"], guess: { x: 0.5 } };
  const typed = problemFrom(
    "maximize",
    "−x²/3 + max(y, 0.1, pi) - x*y",
    { x: [-5, "2*pi"], y: ["-1/3", Infinity] },
    {
      ...options,
      subjectTo: ["budget: x + y <= 1", "0 <= x^y <= 2"],
    },
  );
  const built = problemFrom(
    "maximize",
    x
      .pow(2)
      .neg()
      .div(3n)
      .add(expr.max(y, "0.1", expr.pi))
      .sub(expr.product([x, y])),
    { x: { lo: -5, hi: expr.constant(2).mul(expr.pi) }, y: [new Fraction(-1n, 3n), "inf"] },
    { ...options, subjectTo: { budget: expr.sum([x, y]).le(1), c2: x.pow(y).between(0, 2) } },
  );
  expect(content(typed)).toBe(content(file));
  expect(content(built)).toBe(content(file));
});

test("a number is exactly its double, and a string exactly its decimal", () => {
  const problem = problemFrom("range", "x", { x: ["0.1", 0.1] });
  const { lower, upper } = problem.variables[0];
  expect([valueAt(problem, lower), valueAt(problem, upper)]).toEqual(["1/10", "3602879701896397/36028797018963968"]);
  expect(refusal(() => problemFrom("range", "x", { x: [0.1, "0.1"] }))).toContain("empty");
});

test("every function and comparison of the builder is that of the language", () => {
  for (const name of FUNCTIONS) {
    const problem = problemFrom("range", expr[name](2), {});
    expect(shape(problem, problem.goal.objective)).toBe(`(${name} 2)`);
  }
  const problem = problemFrom("solve", [x.lt(y), x.le(y), x.eq(y), x.ge(y), expr.min(x, y).gt(expr.sum([]))], BOX);
  expect(rows(problem)).toEqual(["c1: x < y", "c2: x <= y", "c3: x = y", "c4: x >= y", "c5: (min x y) > 0"]);
});

test("one interval object is one number", () => {
  const k = expr.interval(1, 2);
  const problem = problemFrom("prove", k.sub(k).le(expr.interval(1, 2)), {}, { subjectTo: k.ge(1) });
  expect(shape(problem, problem.goal.claim.left)).toBe("(sub data1 data1)");
  expect(problem.variables.map(({ name }) => name)).toEqual(["data1", "data2"]);
});

test("depth and sharing cost nothing extra", () => {
  let [deep, shared] = [x, x];
  for (let k = 0; k < 30_000; k++) deep = expr.sin(deep);
  for (let k = 0; k < 200; k++) shared = shared.mul(shared);
  expect(problemFrom("range", deep.add(shared), { x: [0, 1] }).nodes).toHaveLength(30_204);
});

test("any key is a name", () => {
  const domains = JSON.parse('{"__proto__": [0, 1], "flow[1]": [0, 1], "constructor": [0, 1]}');
  const problem = problemFrom("range", expr.variable("flow[1]").add('__proto__*constructor*"flow[1]"'), domains);
  expect(shape(problem, problem.goal.objective)).toBe("(add flow[1] (mul (mul __proto__ constructor) flow[1]))");
});

test.each([
  [["minimize", "x + 2y", BOX], 'syntax 1:6 in the objective: an operator is missing before "y"'],
  [["minimize", "x", BOX, { subjectTo: ["x >= 0", "x + z <= 1"] }], 'name 1:5 in subjectTo[1]: "z" is not declared'],
  [["minimize", "x", BOX, { subjectTo: ["x >= 0\ny >= 0"] }], "syntax 2:1 in subjectTo[0]"],
  [["minimize", "x", BOX, { subjectTo: [true] }], "usage -:- in subjectTo[0]: expected a comparison"],
  [["minimize", "x", BOX, { subjectTo: x }], "usage -:- in subjectTo: expected a comparison"],
  [["minimize", "x", BOX, { subjectTo: new Set(["x >= 0"]) }], "usage -:- subjectTo must be a plain object"],
  [["minimize", "x", BOX, { integers: ["X"] }], 'name -:- in integers: "X" has no domain; did you mean "x"?'],
  [["minimize", "x", BOX, { guess: { x: "y" } }], 'value -:- in the guess for "x"'],
  [["minimize", "x", { x: [0, Number.NaN] }], 'value -:- in the domain of "x": NaN'],
  [["minimize", "x", { x: [0, null] }], 'value -:- in the domain of "x"'],
  [["minimize", "x", { x: [1, 0] }], 'value -:- in the domain of "x": the interval is empty'],
  [["minimize", "x", { x: [0] }], 'usage -:- in the domain of "x": expected a pair'],
  [["minimize", "x", new Map([["x", [0, 1]]])], "usage -:- the domains must be a plain object"],
  [["minimize", "x", undefined], "usage -:- the domains must be a plain object"],
  [["minimize", (t) => t, BOX], "usage -:- in the objective: a JavaScript function"],
  [["minimize", undefined, BOX], "usage -:- in the objective: expected a string"],
  [["minimize", x.ge(0), BOX], "usage -:- in the objective: expected a string"],
  [["minimize", expr.erf(x), BOX], "unsupported -:- in the objective: erf"],
  [["minimize", x.add(Infinity), BOX], "value -:- in the objective: an infinity"],
  [["prove", x.eq(1), BOX], "goal -:- in the claim"],
  [["solve", [], BOX], "goal -:- solve needs a constraint"],
])("bad arguments are named: %#", (args, start) => {
  expect(refusal(() => problemFrom(...args)).slice(0, start.length)).toBe(start);
});

test("JavaScript's operators fail loudly on an expression", () => {
  expect(refusal(() => x + 1)).toContain("call add");
  expect(refusal(() => `${x} >= 0`)).toContain("call add");
});
