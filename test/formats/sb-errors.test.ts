import { expect, test } from "vitest";
import { excerpt } from "../../src/formats/excerpt.ts";
import { parseExpression, parseSb } from "../../src/formats/sb/parse.ts";
import { refusal } from "./support.ts";

const VARS = "var x, y in [0, 1]\n";
const GOAL = `${VARS}minimize `;
const ROWS = `${GOAL}x\nsubject to\n`;
const EQUATIONS = "var x in [0, 1]\nunknown y(x)\nsolve\nsubject to\n";

test.each([
  ["", "goal 1:1", "goal is missing"],
  [`${VARS}subject to\nx <= 1`, "goal 2:1", "goal is missing"],
  [`${GOAL}x\nmaximize y`, "goal 3:1", "one goal, and line 2"],
  [`${ROWS}x <= 1\nprove x > 0`, "goal 5:1", "one goal"],
  [`${VARS}solve`, "goal 2:1", "needs equations"],
  [`${VARS}prove x = 1`, "goal 2:7", "one inequality"],
  [`${VARS}prove 0 <= x <= 1`, "goal 2:7", "one inequality"],

  [`${GOAL}2x`, "syntax 2:11", 'write "2*x"'],
  [`${GOAL}2π`, "syntax 2:11", 'write "2*π"'],
  [`${GOAL}sin(2 x)`, "syntax 2:16", 'write "2*x"'],
  [`${GOAL}(x + 1)(y + 1)`, "syntax 2:17", 'write "(...)*(...)"'],
  [`${GOAL}x(y + 1)`, "syntax 2:10", 'write "x*(...)"'],
  [`${GOAL}xy`, "name 2:10", 'write "x*y"'],
  [`${GOAL}x²^3`, "syntax 2:12", "ambiguous"],
  [`${GOAL}0,5*x`, "syntax 2:11", 'write "0.5"'],
  [`${GOAL}1,000*x`, "syntax 2:11", 'separator of thousands, "1000"'],
  [`${GOAL}1 000`, "syntax 2:12", "between thousands"],
  [`${GOAL}x*(1,5)`, "syntax 2:12", 'write "1.5"'],
  [`${GOAL}sin(0,5)`, "syntax 2:13", 'write "0.5"'],
  [`${GOAL}max(x, 0,5)`, "syntax 2:18", 'write "0.5"'],
  [`${GOAL}max(x,0,5)`, "syntax 2:17", 'write "0.5"'],
  ["var x in [0,5, 1]", "syntax 1:14", 'write "0.5"'],
  ["var x in [0,5; 1,5]", "syntax 1:14", 'write "0.5"'],
  [`${VARS}guess x = 0,5`, "syntax 2:12", 'write "0.5"'],

  ["var width\nminimize widht", "name 2:10", 'did you mean "width"?'],
  ["var Width\nminimize width", "name 2:10", 'did you mean "Width"?'],
  [`${VARS}let r = z\nminimize r?`, "name 2:9", '"z" is not declared'],
  [`${GOAL}sine(x)`, "name 2:10", 'did you mean "sin"?'],
  [`${GOAL}sin²(x)`, "name 2:10", "sin(x)^2"],
  [`${GOAL}e^x`, "name 2:10", "exp(x)"],
  [`${GOAL}constructor(x)`, "name 2:10", "not a known function"],
  [`${VARS}minimise x`, "syntax 2:1", 'did you mean "minimize"?'],
  [`${VARS}constructor x`, "syntax 2:1", "expected a declaration"],
  ["var x, x", "name 1:8", "already declared"],
  [`${ROWS}a: x <= 1\na: y <= 1`, "name 5:1", 'named "a"'],
  [`${ROWS}c2: x <= 1\ny <= 1`, "name 5:1", "default name"],

  ["var x in [1, 0]", "value 1:10", "empty"],
  ["var x in [0.1, 0.09999999999999999999999]", "value 1:10", "empty"],
  ["var x in [pi, 3.141592653589793]", "value 1:10", "empty"],
  ["var x in [pi + 1e-300, pi]", "value 1:10", "is empty: its lower"],
  ["var x in [pi, 4*atan(1)]", "value 1:10", "cannot tell"],
  ["var x in [inf, inf]", "value 1:10", "empty"],
  ["var x in [0, NaN]", "value 1:14", "NaN"],
  ["var x in [log(-1), 1]", "value 1:10", "is undefined"],
  ["var x in [0, 1)", "syntax 1:15", "closed"],
  [`${VARS}var z in [0, x]`, "value 2:10", "must be constants"],
  [`${GOAL}x + [2, 1]`, "value 2:14", "empty"],
  [`${GOAL}x + inf`, "value 2:12", "infinity"],
  [`${ROWS}x >= inf`, "value 4:1", "no number"],
  [`${GOAL}x^(pi/pi)`, "value 2:11", "cannot tell"],
  [`${VARS}const k = x`, "value 2:7", '"let"'],
  [`${VARS}let g = 1 + gamma(x)\nminimize g`, "unsupported 2:13", "function equations"],
  [`${GOAL}integral(t, t, 0, 1)`, "unsupported 2:10", "function equations"],

  [`${GOAL}(x + y\nsubject to\nx <= 1`, "syntax 2:10", "never closed"],
  [`${GOAL}x + y)`, "syntax 2:15", "closes nothing"],
  [`${GOAL}x +`, "syntax 2:13", "expected an expression"],
  [`${GOAL}x\n  + y`, "syntax 3:3", "end of the line before"],
  [`${GOAL}x;`, "syntax 2:11", 'leave the ";" out'],
  [`${GOAL}x s.t. x <= 1`, "syntax 2:12", '"subject to"'],
  [`${GOAL}|x|`, "syntax 2:10", "abs(x)"],
  [`${GOAL}½*x`, "syntax 2:10", "write 1/2"],
  [`${GOAL}"x`, "syntax 2:10", "closing quote"],
  [`${ROWS}x + y   # no right side\n`, "syntax 4:6", "expected a comparison"],
  [`${ROWS}x =< 1`, "syntax 4:4", 'write "<="'],
  [`${ROWS}x ≠ 1`, "unsupported 4:3", "not equal"],
  [`${ROWS}0 <= x >= 1`, "syntax 4:8", "same way"],
  [`${ROWS}x <= 1, y <= 1`, "syntax 4:7", "line of its own"],
  [`${ROWS}var z`, "syntax 4:1", "before the goal"],

  [`${VARS}prove hurwitz(x^2 + 1, x)`, "name 2:24", "must not be declared"],
  [`${VARS}prove hurwits(s + 1, s)`, "name 2:7", 'did you mean "hurwitz"?'],
  [`${VARS}let P = s + 1\nprove hurwitz(P, s)\nsubject to\nP >= 0`, "name 5:1", "no value here"],
  [`${VARS}prove quadratically_stable([[x, y]])`, "value 2:29", "square"],
  [`${VARS}find lyapunov(2)`, "goal 2:1", "ode"],
  [`${VARS}ode x' = y\nminimize x`, "goal 3:1", "would ignore"],
  [`${VARS}ode x' = y\node x' = x`, "name 3:5", "already has"],

  [`${EQUATIONS}y' = 1`, "syntax 5:1", `write "y'(x)"`],
  [`${EQUATIONS}y(x, x) = 1`, "syntax 5:2", "takes 1 argument"],
  [`${EQUATIONS}integral(y(x), x, 0, 1) = 1`, "name 5:16", "of its own"],
  [`${EQUATIONS}integral(y(s), s, 0, s) = 1`, "name 5:22", '"s" is not declared'],
  [`${EQUATIONS}diff(y(x), x, 1/2) = 1`, "value 5:1", "caputo"],
  [`${EQUATIONS}y(x) = 1 at x = x`, "value 5:17", "constant"],
  ["var x, t\nunknown u(x, t)\nsolve\nsubject to\nu'(x, t) = 0", "syntax 5:1", "diff(u(x, t), x)"],
])("%j is refused as %s", (text, place, cause) => {
  const error = refusal(() => parseSb(text));
  expect(error.slice(0, place.length + 1)).toBe(`${place} `);
  expect(error).toContain(cause);
});

test("a constant expression is one line without variables", () => {
  expect(refusal(() => parseExpression("1 + x"))).toMatch(/^name 1:5 /);
  expect(refusal(() => parseExpression("1\n2"))).toMatch(/^syntax 2:1 /);
  expect(refusal(() => parseExpression("[1, 2]"))).toMatch(/^unsupported /);
});

test("the caret stands under the place, whatever is before it", () => {
  expect(excerpt("var x\n\tminimize 𝑥 + 2x", { line: 2, column: 17 })).toBe(
    `2 |     minimize 𝑥 + 2x\n  | ${" ".repeat(18)}^`,
  );
  expect(excerpt("a\n", { line: 2, column: 1 })).toBe("2 | \n  | ^");
  expect(excerpt("\x1b[2Jx", { line: 1, column: 5 })).toBe("1 | \ufffd[2Jx\n  |     ^");
  const [line, caret] = excerpt(`${"a".repeat(5000)}?${"b".repeat(5000)}`, { line: 1, column: 5001 }).split("\n");
  expect(line.length).toBeLessThan(140);
  expect(line[caret.indexOf("^")]).toBe("?");
});
