import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseLiteral } from "../../backends/literal.ts";
import { decimalPlaces, readNumeral } from "../../src/formats/numeral.ts";
import { parseExpression, parseSb } from "../../src/formats/sb/parse.ts";
import { domains, rows, shape, valueAt } from "./support.ts";

const objective = (text, head = "var x, y, z") => {
  const problem = parseSb(`${head}\nminimize ${text}`);
  return shape(problem, problem.goal.objective);
};

describe("expressions", () => {
  test.each([
    ["x - y - z", "(sub (sub x y) z)"],
    ["x/y*z", "(mul (div x y) z)"],
    ["x + y*z", "(add x (mul y z))"],
    ["-x^2", "(neg (pown x 2))"],
    ["-x*y", "(mul (neg x) y)"],
    ["x^y^z", "(pow x (pow y z))"],
    ["2**3**2", "(pown 2 9)"],
    ["x^-2*y", "(mul (pown x -2) y)"],
    ["x^-y^2", "(pow x (neg (pown y 2)))"],
    ["x - -+y", "(sub x (neg y))"],
    ["x/x", "(div x x)"],
    ["0*log(x)", "(mul 0 (log x))"],
    ["ln(x)", "(log x)"],
    ["max(x, y, 1)", "(max (max x y) 1)"],
    ["max(x^2,3*y,z)", "(max (max (pown x 2) (mul 3 y)) z)"],
    ["gamma(1/2) + erf(pi)", "(add (gamma (div 1 2)) (erf pi))"],
    ["0.1 + 1e-3 + 0x1.8p1 + .5 + 2.", "(add (add (add (add 1/10 1/1000) 3) 1/2) 2)"],
    ["2^x²", "(pow 2 (pown x 2))"],
    ["−x⁻¹ × π", "(mul (neg (pown x -1)) pi)"],
    ["√(x) ÷ y¹⁰", "(div (sqrt x) (pown y 10))"],
  ])("%s", (text, expected) => expect(objective(text)).toBe(expected));

  test.each([
    ["x^(4/2)", "(pown x 2)"],
    ["x^2.0", "(pown x 2)"],
    ["x^sqrt(9)", "(pown x 3)"],
    ["x^(0*pi)", "(pown x 0)"],
    ["x^(0.1*30)", "(pown x 3)"],
    ["x^(1/3)", "(pow x (div 1 3))"],
    ["x^pi", "(pow x pi)"],
    ["x^(1/0)", "(pow x (div 1 0))"],
    ["x^exp(-1000)", "(pow x (exp (neg 1000)))"],
    ["x^(2 + exp(-200))", "(pow x (add 2 (exp (neg 200))))"],
    ["2^(pi/pi)", "(pow 2 (div pi pi))"],
  ])("only a whole exponent takes any base: %s", (text, expected) => expect(objective(text)).toBe(expected));

  test("literals are exact and in lowest terms", () => {
    const digits = fc.stringMatching(/^[0-9]{0,25}[025]?0{0,3}$/);
    const literal = fc.tuple(
      fc.constantFrom("", "-", "0x", "-0x"),
      digits,
      digits,
      fc.oneof(fc.constant(0), fc.integer({ min: -40, max: 40 })),
    );
    fc.assert(
      fc.property(literal, ([head, whole, part, exponent]) => {
        const text = `${head}0${whole}.${part}${head.endsWith("x") ? "p" : "e"}${exponent}`;
        const [value, truth] = [readNumeral(text), parseLiteral(text)];
        expect([value.s * value.n, value.d]).toEqual([truth.s * truth.n, truth.d]);
        const places = decimalPlaces(value);
        expect(10n ** BigInt(places) % value.d).toBe(0n);
        if (places > 0) expect(10n ** BigInt(places - 1) % value.d).not.toBe(0n);
      }),
    );
    expect(decimalPlaces(parseLiteral("1/15"))).toBeUndefined();
  });

  test("a constant expression may hold an integral", () => {
    const { nodes, root } = parseExpression("integral(gamma(t), t, 1, 2)\n");
    expect(shape({ nodes }, root)).toBe("(integral (gamma $0) 1 2)");
  });
});

describe("statements", () => {
  test("declarations, continued lines, names of constraints and chains", () => {
    const problem = parseSb(`
      const k = 1/3   # a comment
      const top = inf
      var x,
          y in [-2*pi, top]

      int n in [0, 10]
      var z
      let r = x^2 +   # goes on
        y^2
      guess x = 1.5, y = k
      maximize (r
        - k*n)
      subject to
        budget: x + y >= 1
        0 <= x*y < 2
        -inf <= z <= 3
        log(z) < inf`);
    expect(domains(problem)).toEqual([
      "real x (mul (neg 2) pi) inf",
      "real y (mul (neg 2) pi) inf",
      "integer n 0 10",
      "real z -inf inf",
    ]);
    expect(valueAt(problem, problem.goal.objective, 1, 2, 3)).toBe("4");
    expect(problem.variables.map(({ guess }) => guess && valueAt(problem, guess)).slice(0, 2)).toEqual(["3/2", "1/3"]);
    expect(rows(problem)).toEqual([
      "budget: (add x y) >= 1",
      "c2: 0 <= (mul x y)",
      "c2: (mul x y) < 2",
      "c3: z <= 3",
      "c4: (mul 0 (log z)) < 1",
    ]);
    expect(problem.position).toEqual({ line: 12, column: 7 });
    expect(problem.constraints[0].position).toEqual({ line: 15, column: 9 });
  });

  test("each interval literal is one number, shared through its name, and follows the variables", () => {
    const problem = parseSb("const k = [1, 2]\nconst idle = [0, 1]\nvar data1\nrange k - k + [3, 4] - [3, 4]*data1");
    expect(domains(problem)).toEqual(["real data1 -inf inf", "data k 1 2", "data data2 3 4", "data data3 3 4"]);
    expect(shape(problem, problem.goal.objective)).toBe("(sub (add (sub k k) data2) (mul data3 data1))");
  });

  test("a declared name shadows a built-in or a keyword", () => {
    const problem = parseSb(`var pi, gamma, in, solve, at, inf, hurwitz, subject in [0, 1]
      prove hurwitz > pi*gamma
      subject to
        solve + in >= inf
        subject <= at
        range: PI <= 4`);
    expect(shape(problem, problem.goal.claim.right)).toBe("(mul pi gamma)");
    expect(problem.nodes.filter(({ op }) => op === "var")).toHaveLength(8);
    expect(rows(problem)).toEqual(["c1: (add solve in) >= inf", "c2: subject <= at", "range: pi <= 4"]);
  });

  test("names of JavaScript, of other alphabets and in quotes are ordinary", () => {
    const head = 'var __proto__, constructor, toString, θ₁, µ, "x(1)", X, x';
    expect(objective('__proto__*constructor + toString + θ1 + μ + "x(1)" + X/x', head)).toBe(
      "(add (add (add (add (add (mul __proto__ constructor) toString) θ₁) µ) x(1)) (div X x))",
    );
  });
});

describe("goals of control", () => {
  test("the variable of a polynomial is bound by the goal, and a let may use it", () => {
    const problem = parseSb("var q in [1, 2]\nlet P = z^2 + q*z\nmargin schur(P + z, z)");
    expect(problem.goal).toMatchObject({ kind: "margin", property: { kind: "schur", symbol: 0 } });
    expect(shape(problem, problem.goal.property.polynomial)).toBe("(add (add (pown $0 2) (mul q $0)) $0)");
  });

  test("a matrix is not an interval, but may hold one", () => {
    const problem = parseSb("var a\nprove quadratically_stable([[a, [1, 2]],\n [0, -1]])");
    expect(problem.goal.property.matrix.map((row) => row.map((entry) => shape(problem, entry)))).toEqual([
      ["a", "data1"],
      ["0", "(neg 1)"],
    ]);
  });

  test.each([
    ["prove quadratically_stable", { kind: "stable", property: { kind: "quadratically_stable" } }],
    ["prove lyapunov(x^2 + y^2)", { kind: "lyapunov" }],
    ["find lyapunov(4)", { kind: "find_lyapunov", degree: 4 }],
  ])("%s", (line, goal) => {
    const problem = parseSb(`const k = [1, 2]\nvar x, y\node y' = -k*y\node x′ = y\n${line}`);
    expect(problem.goal).toMatchObject(goal);
    expect(problem.odes.map(({ variable, rate }) => [variable, shape(problem, rate)])).toEqual([
      [1, "(mul (neg k) y)"],
      [0, "y"],
    ]);
  });
});

test("function equations", () => {
  const problem = parseSb(`const k = [1, 2]
    var x, t in [0, 1]
    unknown u(x, t), y(t)
    guess y(t) = 1 + t
    solve
    subject to
      y''(t/2) + gamma(t) = integral(s*integral(r*s, r, 0, s), s, 0, t) + integral(s, s, 0, k)
      diff(u(x, t), x, 2) = caputo(y(t), t, 1/2) at t = 1
      fractal_fractional(y(t), t, 0.5, 2) = fractional_integral(t, t, t)`);
  expect(problem.unknowns).toMatchObject([
    { name: "u", variables: [0, 1] },
    { name: "y", variables: [1] },
  ]);
  expect(shape(problem, problem.unknowns[1].guess)).toBe("(add 1 t)");
  expect(rows(problem)).toEqual([
    "c1: (add (y[2] (div t 2)) (gamma t)) = (add (integral (mul $0 (integral (mul $1 $0) 0 $0)) 0 t) (integral $2 0 k))",
    "c2: (diff (u[0,0] x t) x 2) = (caputo (y[0] t) (div 1 2))",
    "c3: (fractal_fractional (y[0] t) 1/2 2) = (fractional_integral t t)",
  ]);
  expect(problem.constraints[1].at.variable).toBe(1);
  expect(problem.nodes.filter((node) => "variable" in node).map((node) => node.variable)).toEqual([1, 1, 1]);
  expect(problem.nodes.filter(({ op }) => op === "integral").map((node) => node.symbol)).toEqual([1, 0, 2]);
});
