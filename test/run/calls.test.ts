import { expect, test } from "vitest";
import { expr, maximize, minimize, parse, prove, range, run, SureboundError, solve, toJson } from "../../src/index.ts";

const holds = ({ lower, upper }, least, most = least) =>
  lower <= least && most <= upper && upper - lower < most - least + 1e-6;

test("each call asks its own question", () => {
  const domains = { x: [-1, 2] };
  expect(holds(minimize("x^2 + 1", domains), 1)).toBe(true);
  expect(holds(maximize(expr.variable("x").pow(2), domains, { subjectTo: ["x <= 1.5"] }), 2.25)).toBe(true);
  expect(holds(range("x^3", domains), -1, 8)).toBe(true);
  expect(prove("x^2 >= x", domains).status).toBe("refuted");
  expect(prove("x^2 >= x", domains, { integers: ["x"] }).status).toBe("proved");
  expect(solve(["x^2 = 1/4"], domains).solutions).toHaveLength(2);
});

test("a linear model goes to the simplex, and its result is plain data", () => {
  const result = run(parse("var x in [0, inf]\nmaximize x\nsubject to\n  cap: 3*x <= 2"), { tolerance: 0 });
  expect(toJson(result)).toMatchObject({ exact: "2/3", point: { x: ["2/3", "2/3"] }, duals: { cap: "1/3" } });
  expect(structuredClone(result)).toMatchObject({ lower: 2 / 3, point: result.point });
});

test("a misspelt option is refused, not passed over", () => {
  expect(() => minimize("x", { x: [0, 1] }, { subjectto: ["x >= 1/2"] })).toThrow('did you mean "subjectTo"');
});

test.each([["minimize x"], [undefined], [{}]])("run refuses %o, which is no problem", (problem) => {
  expect(() => run(problem)).toThrow(SureboundError);
});
