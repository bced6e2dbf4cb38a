import { describe, expect, test } from "vitest";
import { SureboundError } from "../../backends/error.ts";
import { parseLp } from "../../src/formats/linear/lp.ts";
import { parseLpSolver } from "../../src/formats/linear/lp-solver.ts";
import { parseMps } from "../../src/formats/linear/mps.ts";
import { parse } from "../../src/formats/parse.ts";
import { parseSolution } from "../../src/formats/solution.ts";
import { linearModel } from "../../src/model/linear-model.ts";
import { solved } from "../lp/support.ts";

/** Each variable and row as `name lower..upper`, with a star for an integer. */
function ranges(problem) {
  const { variables, rows, ranges: all } = linearModel(problem);
  return [...variables, ...rows].map(({ name, kind, scale = 1n }, v) => {
    const [lower, upper] = [all[v].lower, all[v].upper].map((end) => end?.div(scale).toFraction() ?? "");
    return `${name}${kind === "integer" ? "*" : ""} ${lower}..${upper}`;
  });
}

function refusal(read) {
  try {
    read();
  } catch (error) {
    expect(error).toBeInstanceOf(SureboundError);
    return `${error.line}:${error.column} ${error.message}`;
  }
  return "accepted";
}

describe("MPS", () => {
  const model = (columns, rest = "") => `NAME t\nROWS\n N z\n L r\nCOLUMNS\n${columns}\n${rest}ENDATA\n`;

  test("ranges on every type of row", () => {
    const text = `ROWS\n N z\n L l\n G g\n E up\n E down\n E none\nCOLUMNS\n x l 1 g 1\n x up 1 down 1\n x none 1
RHS\n b l 4 g 4\n b up 4 down 4\nRANGES\n l -0.1 g -3\n up 2 down -2\nENDATA`;
    expect(ranges(parseMps(text)).slice(1)).toEqual(["l 39/10..4", "g 4..7", "up 4..6", "down 2..4", "none 0..0"]);
  });

  test("every type of bound, and the markers", () => {
    const plain = [..."abcdefghij"].map((name) => ` ${name} r 1`).join("\n");
    const columns = `${plain}\n m 'MARKER' 'INTORG'\n k r 1\n l r 1\n m 'MARKER' 'INTEND'`;
    const bounds = `BOUNDS\n UP s a 4.\n LO s b -.5\n FX s c 1D1\n FR s d\n MI s e\n PL s f\n BV s g\n LI s h 2\n UI s h 3
 UP s i -1\n UP s j 1e30\n LO s l 1\n`;
    expect(ranges(parseMps(model(columns, bounds))).join(", ")).toBe(
      "a 0..4, b -1/2.., c 10..10, d .., e .., f 0.., g* 0..1, h* 2..3, i ..-1, j 0.., k* 0..1, l* 1.., r ..0",
    );
  });

  test("the sense, the choice of objective and its constant", () => {
    const text =
      "OBJSENSE\n    MAX\nOBJNAME gain\nROWS\n N other\n L r\n N gain\nCOLUMNS\n x gain 0.1 r 1\n x other 5\nRHS\n r 3 gain -7\nENDATA";
    expect(solved(parseMps(text)).exact.toFraction()).toBe("73/10");
  });

  test("fixed columns, with spaces in names and no name for the set", () => {
    const text = [
      "NAME          TWO WORDS",
      "ROWS",
      " N  COST",
      " G  ROW 1",
      "COLUMNS",
      "    COL 1     COST                2.   ROW 1               1.",
      "RHS",
      "              ROW 1               5.",
      "BOUNDS",
      " UP           COL 1               9.",
      "ENDATA",
    ].join("\n");
    expect(ranges(parseMps(text))).toEqual(["COL 1 0..9", "ROW 1 5.."]);
  });

  test("a semicontinuous variable is 0 or within its bounds, and crossed bounds are infeasible", () => {
    const semi = (limit) => solved(parseMps(model(" x z -1 r 1", `RHS\n r ${limit}\nBOUNDS\n LO s x 2\n SC s x 5\n`)));
    expect([1, 3, 9].map((limit) => semi(limit).exact.valueOf())).toEqual([0, -3, -5]);
    const crossed = solved(parseMps(model(" x r 1", "BOUNDS\n LO s x 2\n UP s x 1\n")));
    expect([crossed.status, crossed.reason]).toEqual(["infeasible", "no value of x is within its bounds"]);
  });

  test.each([
    [model(" x q 1"), '6:4 the row "q" is not declared'],
    [model(" x r 1,5"), '6:6 the number "1,5" has a comma'],
    [model(" x r 1 z"), "6:9 the number for the row"],
    [model(" x r 1\n x r 2"), "7:4 the column"],
    [model(" x r NaN"), "6:6 NaN"],
    [model(" x r 1", "BOUNDS\n XX s x 1\n"), '8:2 "XX" is not a type of bound'],
    [model(" x r 1", "BOUNDS\n UP s x\n"), "8:8 a bound of type UP needs a number"],
    [model(" x r 1", "BOUNDS\n UP s y 1\n"), '8:7 the column "y"'],
    [model(" x r 1", "RHS\n a r 1\n b z 1\n"), "9:2 RHS has a second set"],
    [model(" x r 1", "RANGES\n a z 1\n"), "8:4 the row"],
    [model(" x r 1", "QUADOBJ\n x x 1\n"), "7:1 the section QUADOBJ is not supported"],
    [model(" x r 1", "BONDS\n"), '7:1 "BONDS" is not a section; did you mean "BOUNDS"?'],
    [model(" x r 1").replace("ENDATA\n", ""), "7:1 the file ends without ENDATA"],
    [`${model(" x r 1")}RHS\n`, '8:1 "RHS" follows ENDATA'],
    ["ROWS\n L r\n G r\n", '3:4 the row "r" is declared twice'],
  ])("refuses %j", (text, message) => {
    expect(refusal(() => parseMps(text)).slice(0, message.length)).toBe(message);
  });
});

describe("CPLEX LP", () => {
  test("all the sections", () => {
    const text = `\\ a comment
Maximize
 gain: 3x + 2 y[1,2] - 0.5 * e1
   + x + 10
Subject To
 first: x + y[1,2] =< 4 \\ another
 -2 <= x - 2e1e1 + 1 <= 8
 c2: - x
   >= -1e30
 3 >= n + b
Bounds
 -inf <= x <= 3
 y[1,2] >= -1
 e1 free
 n = 2
Generals n
Binary
 b
End`;
    const problem = parseLp(text);
    expect(ranges(problem).join(", ")).toBe(
      "x ..3, y[1,2] -1.., e1 .., n* 2..2, b* 0..1, first ..4, c2_ -3..7, c4 ..3",
    );
    expect(solved(problem).exact.toFraction()).toBe("241/10");
  });

  test.each([
    ["min\n x\nst\n x + y\nend", "5:1 expected"],
    ["min\n x y\nend", '2:4 expected "+", "-" or Subject To, found "y"'],
    ["min\n x\nst\n x >= 2 y\nend", "4:9 the right side"],
    ["min\n x\nst\n x >= y\nend", "4:7 expected a number"],
    ["min\n x\nst\n 1,5 x >= 1\nend", '4:2 the number "1,5" has a comma'],
    ["min\n x\nst\n x >= 1,5\nend", '4:7 the number "1,5" has a comma'],
    ["min\n x\nst\n a: x >= 1\n a: x <= 2\nend", '5:2 the constraint "a" is named twice'],
    ["min\n x\nst\n 1 <= x >= 2\nend", "4:9 two relations"],
    ["min\n x + [ x^2 ]/2\nend", "2:6 quadratic"],
    ["min\n x\nst\n b = 1 -> x >= 1\nend", "4:8 indicator"],
    ["min\n x\nsos\n s: S1:: x:1\nend", "4:2 special ordered sets"],
    ["min\n x\nbounds\n x >= inf\nend", "4:7 the lower bound"],
    ["min\n x\nst\n x >= 1\n", '5:1 the file ends without "End"'],
    ["max: 3 x;", "1:1 this is the format of lp_solve"],
  ])("refuses %j", (text, message) => {
    expect(refusal(() => parseLp(text)).slice(0, message.length)).toBe(message);
  });
});

describe("javascript-lp-solver", () => {
  test("decimals are exact, and names are ordinary", () => {
    const problem = parseLpSolver(`{"optimize": "gain", "opType": "max",
      "constraints": {"c": {"min": 0.1, "max": 0.30000000000000000001}, "__proto__": {"equal": 1, "max": 0}},
      "variables": {"x": {"gain": 1, "c": 1}, "constructor": {"__proto__": 1}, "b": {}},
      "ints": {"constructor": 1, "x": 0}, "binaries": {"b": true}, "unrestricted": {"x": 1}}`);
    expect(ranges(problem)).toEqual([
      "x ..",
      "constructor* 0..",
      "b* 0..1",
      "c 1/10..30000000000000000001/100000000000000000000",
      "__proto__ 1..1",
    ]);
  });

  test("the objective may be a variable", () => {
    const text = '{"optimize": "x", "constraints": {"c": {"min": 3}}, "variables": {"x": {"c": 2}}}';
    expect(solved(parseLpSolver(text)).exact.toFraction()).toBe("3/2");
  });

  const withRest = (rest) => `{"variables": {"x": {"a": 1}},\n${rest}}`;
  test.each([
    [withRest('"optimize": {"a": "max", "b": "min"}'), '2:1 several objectives ("a", "b")'],
    [
      withRest('"optimize": "a", "constraints": {"c": {"max": 1, "weight": 2}}'),
      '2:50 the constraint "c" has a weight: soft',
    ],
    [withRest('"optimize": "a", "constraints": {"c": {"mx": 1}}'), '2:40 the constraint "c" has the key "mx"'],
    [withRest('"optimize": "a", "constraints": {"c": {"max": null}}'), '2:40 in "max"'],
    [withRest('"optimize": "b", "constraints": {}'), '2:1 "b" is no attribute'],
    [withRest('"optimize": "a", "opType": "maximize"'), '2:18 "opType" must be'],
    [withRest('"optimize": "a", "constraints": {}, "ints": {"y": 1}'), '2:46 "y" in "ints"'],
    [withRest('"optimize": "a", "constraint": {}'), '2:18 a model has no key "constraint"'],
    [withRest('"optimize": "a",'), "2:17 expected a key"],
    [withRest('"variables": {}'), '2:1 the key "variables" comes twice'],
    ["[".repeat(100), "1:65 the nesting depth of JSON"],
  ])("refuses %j", (text, message) => {
    expect(refusal(() => parseLpSolver(text)).slice(0, message.length)).toBe(message);
  });
});

describe("solutions", () => {
  const problem = parse("var x, y, a_rather_long_name\nminimize x");
  const read = (text) =>
    [...parseSolution(text, problem)]
      .map(([name, value]) => `${name}=${value.toFraction()}`)
      .sort()
      .join(" ");

  test.each([
    ["plain", "# Objective value = 1\ny = 21/2\n\nx 1e-1"],
    [
      "HiGHS",
      "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 1\n# Columns 2\nx 0.1\ny 10.5\n# Rows 1\nc 3",
    ],
    ["HiGHS, sparse", "# Primal solution values\nFeasible\nObjective 1\n# Columns -2\nx 0.1 0\ny 10.5 1\n"],
    [
      "HiGHS, pretty",
      "Columns\n    Index Status Lower Upper Primal Dual Name\n 0 LB 0 inf 0.1 1 x\n 1  0 inf 10.5  Integer y\nRows\n",
    ],
    ["GLPK, basic", "c Rows: 0\ns bas 0 3 f f 1\nj 1 b 0.1 0\nj 2 u 10.5 -2\nj 3 l 0 1\ne o f"],
    ["GLPK, integer", "s mip 1 3 o 1\ni 1 7\nj 1 0.1\nj 2 10.5\nj 3 0\ne o f"],
    [
      "GLPK, printed",
      "   No. Column name  St   Activity\n------\n 1 x B 0.1 0\n 2 y * 10.5 0 11\n 3 a_rather_long_name\n   NL 0 0 < eps\n\nKKT",
    ],
  ])("%s", (_, text) => {
    expect(read(text)).toBe("a_rather_long_name=0 x=1/10 y=21/2");
  });

  test.each([
    ["x 1\n z 2", '2:2 the problem has no variable "z"'],
    ["x 1\nx 2", '2:1 the variable "x" has two values'],
    ["x one", "1:3 expected a number"],
    ["x", "1:1 expected a name and a value"],
    ["", "1:1 the solution gives no value"],
    ["s mip 1 2 o 1\nj 1 1\nj 2 1", "1:1 this solution has 2 columns"],
    ["# Primal solution values\nNone\n", "2:1 this HiGHS solution holds no point"],
  ])("refuses %j", (text, message) => {
    expect(refusal(() => read(text)).slice(0, message.length)).toBe(message);
  });

  test("a nonlinear problem needs every value", () => {
    expect(refusal(() => parseSolution("x 1", parse("var x, y\nminimize x*y")))).toMatch('"y" has no value');
  });
});
