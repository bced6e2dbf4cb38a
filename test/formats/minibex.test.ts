import { describe, expect, test } from "vitest";
import { precise } from "../../backends/precise.ts";
import { parseMinibex } from "../../src/formats/minibex/parse.ts";
import { evaluate } from "../../src/model/evaluate.ts";
import { domains, refusal, rows, shape, valueAt } from "./support.ts";

const A = precise(100);
const MATRIX = "constants M[2][3] = ((1, 2, 3); (4, 5, 6)); v[3] = (1; 10; 100); r[1][2] = (7, 8);";
const ARRAY = "constants c[2][2][3] = (((0, 1, 2); (3, 4, 5)); ((6, 7, 8); (9, 10, 11)));";

function value(expression, head = "") {
  const problem = parseMinibex(`${head} variables x; minimize ${expression};`);
  return valueAt(problem, problem.goal.objective, 2);
}

test("blocks, domains, comments and names of entries", () => {
  const problem = parseMinibex(`/* a
    problem */ Constants h in 1/9; n = 2;
    Variables t in [0, 2*pi], u; x[n] in ([-oo, 0]; [1.e-1, +oo]); // two
      M[2][2] in h*[-1, 1] + 1; In in [1, 1];
    Minimize t + x(2)
    Constraints t <= 0.1; M(2,1) > u
    End`);
  expect(domains(problem).slice(0, 4)).toEqual([
    "real t 0 (mul 2 pi)",
    "real u -inf inf",
    "real x(1) -inf 0",
    "real x(2) 1/10 inf",
  ]);
  const matrix = problem.variables.slice(4, 8);
  expect(matrix.map(({ name }) => name)).toEqual(["M(1,1)", "M(1,2)", "M(2,1)", "M(2,2)"]);
  expect([valueAt(problem, matrix[3].lower), valueAt(problem, matrix[3].upper)]).toEqual(["8/9", "10/9"]);
  expect(domains(problem).slice(8)).toEqual(["real In 1 1"]);
  expect(shape(problem, problem.goal.objective)).toBe("(add t x(2))");
  expect(rows(problem)).toEqual(["c1: t <= 1/10", "c2: M(2,1) > u"]);
});

test.each([
  ["x^3^2", "64", ""],
  ["-x^2", "-4", ""],
  ["x^-1 + 1", "3/2", ""],
  ["1/-x^2", "-1/4", ""],
  ["sqr(x) + pow(x, 3) + max(1, x, -3)", "14", ""],
  ["sum(i=1:3, sum(j=1:i, x*j)) + sum(i=1:0, x*(i, 1))", "20", ""],
  ["floor(-5/2) + 10*ceil(pi) + 100*sign(1 - sqrt(2))", "-63", ""],
  ["inf([1, 4]) + 10*sup([1, 4]) + 100*mid([1, 4])", "291", ""],
  ["M(2,3) + v(2) + r(2) + v[0]", "25", MATRIX],
  ["M(2)*v", "654", MATRIX],
  ["r*M*v", "7479", MATRIX],
  ["(M'*r')(3)", "69", MATRIX],
  ["M(:,2)'*v(2:3)", "520", MATRIX],
  ["(v, 2*v)(3,2) + (M; v')(3,2) + (-v/x)(2)", "205", MATRIX],
  ["c(2,1,3) + c(1)(2,2)", "12", ARRAY],
  ["z(2,2)", "3", "constants z[2][2] in [3, 3];"],
  [
    "g((x; 3))(2)",
    "13",
    "constants k = 1; function f(x) k = x^2; return k; end function g(y[2]) return (k; f(y(1)) + f(y(2))) end",
  ],
])("%s is %s at x = 2", (expression, expected, head) => expect(value(expression, head)).toBe(expected));

test("loops, temporaries, vector constraints and membership are written out", () => {
  const problem = parseMinibex(`variables x[3]; constraints
    for i=1:2; s = x(i); for j=i+1:3; s <= x(j); end; end
    for i=2:1; for j=1:2; x(9) = 0; end end
    x(1:2) = (4; 5); x(2:3) >= 0; (x(1) in [0, 1]); x(2) in [-oo, 7]; (sum(i=1:2, x(i))) = 1; integer(x(3));
    end`);
  expect(problem.goal).toEqual({ kind: "solve" });
  expect(rows(problem).map((row) => row.replace(/^c\d+: /, ""))).toEqual([
    ...["x(1) <= x(2)", "x(1) <= x(3)", "x(2) <= x(3)", "x(1) = 4", "x(2) = 5", "x(2) >= 0", "x(3) >= 0"],
    ...["0 <= x(1)", "x(1) <= 1", "x(2) <= 7", "(add x(1) x(2)) = 1"],
  ]);
  expect(problem.variables.map(({ kind }) => kind)).toEqual(["real", "real", "integer"]);
});

test("an interval constant is one number, and each entry and each turn of a loop has its own", () => {
  const problem = parseMinibex(`constants e in [1, 2]; w[2] in [0, 1]; variables x in [-e, e];
    constraints x = e - e + w(1) - w(2); for i=1:2; x = [5, 6]; end end`);
  expect(domains(problem)).toEqual([
    ...["real x (neg 2) 2", "data e 1 2", "data w(1) 0 1", "data w(2) 0 1", "data data1 5 6", "data data2 5 6"],
  ]);
});

describe("functions that have no operation of their own", () => {
  test.each([
    ["asinh(-3/4)", "-ln(2)"],
    ["acosh(5/4)", "ln(2)"],
    ["atanh(3/5)", "ln(2)"],
    ["atan2(1, -1)", "3*pi/4"],
    ["atan2(-1, 0)", "-pi/2"],
    ["atan2(0, -2)", "pi"],
    ["atan2(0, 2)", "0"],
  ])("%s is %s", (call, truth) => {
    const problem = parseMinibex(`variables x; minimize ${call} - (${truth});`);
    const [gap] = evaluate(A, problem.nodes, [problem.goal.objective]);
    expect(A.isDefined(gap) && A.possiblyEqual(gap, A.zero) && A.certainlyLess(A.abs(gap), A.from("1e-25"))).toBe(true);
  });

  /** Those of `candidates` that the constraints leave possible for the last variable. */
  function survivors(call, point, candidates) {
    const problem = parseMinibex(`variables x, y; minimize ${call};`);
    const holds = {
      "<": A.possiblyLess,
      "<=": A.possiblyLessOrEqual,
      "=": A.possiblyEqual,
      ">": (a, b) => A.possiblyLess(b, a),
    };
    return candidates.filter((candidate) => {
      const last = call.startsWith("atan2") ? A.mul(A.pi, A.from(candidate)) : A.from(candidate);
      return problem.constraints.every(({ left, relation, right }) =>
        holds[relation](...evaluate(A, problem.nodes, [left, right], [...point.map(A.from), last])),
      );
    });
  }

  test("a function with jumps is a variable pinned to its one value", () => {
    for (const x of [-2, -0.5, 0, 0.5, 2]) {
      expect(survivors("sign(x)", [x, 0], [-1, 0, 1])).toEqual([Math.sign(x)]);
      expect(survivors("floor(x)", [x, 0], [-3, -2, -1, 0, 1, 2, 3])).toEqual([Math.floor(x)]);
    }
    const turns = [-0.75, -0.5, -0.25, 0, 0.25, 0.5, 0.75, 1];
    expect(survivors("atan2(y, x)", [-1, 0], turns)).toEqual([1]);
    expect(survivors("atan2(y, x)", [-1, -1], turns)).toEqual([-0.75]);
    expect(survivors("atan2(y, x)", [0, 0], turns)).toEqual([]);
  });

  test("only the calls that are used add variables", () => {
    const problem = parseMinibex("variables x; constraints idle = sign(ln(x)); floor(sign(x)) = x; end");
    expect(problem.variables.map(({ name }) => name)).toEqual(["x", "sign#1", "floor#2"]);
    expect(problem.nodes.some(({ op }) => op === "log")).toBe(false);
  });
});

test.each([
  ["variables x; minimize x^-2*x;", "syntax 1:27", "Ibex reads a^-b*c as a^(-(b*c))"],
  ["variables x; minimize 1/-x/2;", "syntax 1:27", "ambiguous"],
  ["variables x; minimize 2x;", "syntax 1:24", 'write "2*x"'],
  ["variables x; minimize 2(x + 1);", "syntax 1:24", 'write "2*(...)"'],
  ["variables x; minimize x(x + 1);", "value 1:24", 'no "*" before it'],
  ["constants k = 0,5;", "syntax 1:16", 'write "0.5"'],
  ["variables x in [0,5, 1];", "syntax 1:16", 'write "0.5"'],
  ["variables x in [1, 0];", "value 1:16", "empty"],
  ["variables x; y in [0, x];", "value 1:19", "constant"],
  ["variables x[2] in ([0, 1], [0, 1]);", "value 1:19", "a column of 2, but this is a row of 2"],
  ["variables x[2]; minimize x(3);", "value 1:27", "from 1 to 2"],
  ["variables x[2]; minimize x(0);", "value 1:27", "from 1 to 2"],
  ["variables x[2]; minimize x;", "value 1:26", "expected a scalar"],
  ["variables x[2]; minimize x*x;", "value 1:27", "u'*v"],
  ["variables x[2]; constraints x = [0, 1]; end", "value 1:29", "cannot compare"],
  ["variables speed; minimize sped;", "name 1:27", 'did you mean "speed"?'],
  ["variables x; x;", "name 1:14", "already declared"],
  ["variables x;\nminimise x;", "syntax 2:1", 'did you mean "minimize"?'],
  ["variables x;\nmaximize x;", "syntax 2:1", "negate"],
  ["variables x;\nconstraints x = 1\nx = 2; end", "syntax 3:1", 'expected ";"'],
  ["variables x;\nconstraints x = 1;", "syntax 2:1", '"end" is missing'],
  ["variables x; /* open", "syntax 1:14", "never closed"],
  ["variables x;", "goal 1:13", "asks nothing"],
  ["variables x; minimize x; minimize x;", "goal 1:26", 'one "minimize"'],
  ["variables x; function f(a) return f(a); end minimize f(x);", "name 1:35", "functions before it"],
  ["variables x; function f(a) return x; end minimize f(x);", "name 1:35", "only its arguments"],
  ["variables x; function f(a[2]) return a(1); end minimize f(x);", "value 1:58", "must be a column of 2"],
  ["variables x; minimize chi(x, 0, 1);", "unsupported 1:23", "chi"],
])("%j is refused as %s", (text, place, cause) => {
  const error = refusal(() => parseMinibex(text));
  expect(error.slice(0, place.length + 1)).toBe(`${place} `);
  expect(error).toContain(cause);
});
