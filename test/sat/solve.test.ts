import fc from "fast-check";
import Fraction from "fraction.js";
import { expect, test } from "vitest";
import { parseSmtlib } from "../../src/formats/smtlib/parse.ts";
import { Atoms } from "../../src/model/formula-atoms.ts";
import { systemOfCase } from "../../src/model/formula-case.ts";
import { Walk } from "../../src/search/sat/walk.ts";
import { asserting, solved } from "./support.ts";

const numbered = (count, make) => Array.from({ length: count }, (_, k) => make(k));
const numeral = (n) => (n < 0 ? `(- ${-n})` : `${n}`);

test.each([
  ["sat"],
  ["unsat", "false"],
  ["unsat", "(< x x)"],
  ["unsat", "(< (- x x) 0)"],
  ["sat", "(<= (- x x) 0)", "(> (* 0 y z) (- 1))"],
  ["sat", "(<= 1 x 1)"],
  ["unsat", "(< x 1)", "(>= x 1)"],
  ["unsat", "(< x y z)", "(<= z x)"],
  ["sat", "(< 0 x y z 1e-400)"],
  ["unsat", "(distinct x y z)", "(or (= x 0) (= x 1))", "(or (= y 0) (= y 1))", "(or (= z 0) (= z 1))"],
  ["unsat", "(xor p (> x 0))", "(= p (not (<= x 0)))"],
  ["unsat", "(=> p (> x 0) (> y 0))", "(and p (> x 0) (<= y 0))"],
  ["unsat", "(< (ite (< x 0) (- x) x) 0)"],
  ["unsat", "(> (abs (+ x y)) (+ (abs x) (abs y)))"],
  ["unsat", "(distinct (+ (min x y) (max x y)) (+ x y))"],
  ["unsat", "(< (* x x) 0)"],
  ["sat", "(<= (+ (* x x) (* y y)) 0)"],
  ["unsat", "(< (+ (* x x) (* y y)) (* 2 x y))"],
  ["unsat", "(distinct (* (+ x y) (- x y)) (- (* x x) (* y y)))"],
  ["unsat", "(= (* x x) 2)", "(= (* x x x) 3)"],
  ["sat", "(= (* x x) 2)", "(= y (+ x 1))", "(< x 0)"],
  ["unsat", "(= x 2)", "(= y (* x x))", "(= z (* y y))", "(distinct z 16)"],
  ["unsat", "(= x (* y y))", "(= y (* x x))", "(> x 1)"],
  ["unsat", "(> (exp x) 1)", "(< x 0)"],
  ["unsat", "(> (+ (sin x) (cos x)) 1.42)", "(< 0 x 7)"],
  ["sat", "(> (+ (sin x) (cos x)) 1.41)"],
  ["sat", "(= (exp x) 2)"],
  ["unsat", "(= (exp 1) 2.718281828459045)"],
  ["unsat", "(< real.pi 3.14159)"],
])("%s: %s", (status, ...formulas) => expect(solved(asserting(...formulas)).status).toBe(status));

test.each([
  ["sat", "(= (/ 1 0) 5)"],
  ["sat", "(= x 0)", "(= (/ x x) 7)"],
  ["sat", "(distinct (/ 1 0) (/ 2 0))"],
  ["sat", "(distinct (* (/ x y) y) x)"],
  ["sat", "(= y 0)", "(distinct (/ (- x) y) (- (/ x y)))"],
  ["unsat", "(distinct (/ x 0) (/ y 0))", "(= x y)"],
  ["unsat", "(= y z 0)", "(distinct (/ x y) (/ x z))"],
  ["unsat", "(= x 1)", "(= y 0)", "(distinct (/ x y) (/ 1 0))"],
  ["unsat", "(distinct y 0)", "(distinct (* (/ x y) y) x)"],
  ["unsat", "(> (/ x (+ 1 (* x x))) 0.5)"],
  ["sat", "(< (sqrt x) 0)"],
  ["unsat", "(< (sqrt x) 0)", "(>= x 0)"],
  ["unsat", "(= x y (- 1))", "(distinct (log x) (log y))"],
  ["unsat", "(< 1 x 2)", "(> (log x) 0.7)"],
  ["unsat", "(<= 0 x 0.5)", "(> (arcsin x) 0.53)"],
  ["unsat", "(<= 0 x 0.5)", "(< (arccos x) 1.04)"],
  ["unsat", "(<= 0 x 1)", "(> (tan x) 1.56)"],
])("outside its domain a function is some function, so this is %s: %s", (status, ...formulas) =>
  expect(solved(asserting(...formulas)).status).toBe(status),
);

test("an irrational model is a narrow box, and has no exact point", () => {
  const { point, exactPoint } = solved(asserting("(= (* x x) 2)", "(> x 0)", "(= y (* 2 x))", "p"));
  const [lo, hi] = point.y.map((end) => new Fraction(BigInt(end * 2 ** 60), 1n << 60n));
  expect([lo.mul(lo).lt(8), hi.mul(hi).gt(8), hi.sub(lo).lt("0.000000001")]).toEqual([true, true, true]);
  expect([point.p, exactPoint]).toEqual([[1, 1], undefined]);
});

test("a case that cannot be decided keeps no other waiting, and is never called empty", () => {
  const touching = "(and (< 1 x 2) (= (* (sin (* 3 x)) (sin (* 3 x))) 1))";
  for (const choice of [`(or ${touching} (> (* y z) 1))`, `(or (> (* y z) 1) ${touching})`])
    expect(solved(asserting(choice), 2000).status).toBe("sat");
  expect(solved(asserting(`(or ${touching} (< (* y y) 0))`), 60).status).toBe("unknown");
});

test("a walk finds a point that lies at very different scales", () => {
  const script = asserting("(> x 0)", "(> y 0)", "(= (* x x y) (+ 1e30 (* 1e-9 x y y)))", "(< (* y y y) (* 1e-12 x))");
  const atoms = new Atoms(parseSmtlib(script));
  const literals = atoms.all.map((literal, k) => (k === 2 || k === 3 ? literal : literal ^ 1));
  const { system } = systemOfCase(atoms, { definitions: [], literals });
  const [x, y] = new Walk(system).advance(1e6);
  expect([x > 0, y > 0, y ** 3 < 1e-12 * x]).toEqual([true, true, true]);
  expect((x * x * y) / (1e30 + 1e-9 * x * y * y)).toBeCloseTo(1, 9);
  expect(solved(script).status).toBe("sat");
});

test("a Boolean search learns, restarts and stops when it is told to", () => {
  const pigeons = (n) => {
    const names = numbered(n + 1, (i) => numbered(n, (j) => `p${i}_${j}`));
    const apart = names.flatMap((a, i) =>
      names.slice(0, i).flatMap((b) => a.map((p, j) => `(not (and ${p} ${b[j]}))`)),
    );
    const placed = names.map((row) => `(or ${row.join(" ")})`);
    const declarations = names.flat().map((name) => `(declare-const ${name} Bool)`);
    return `${declarations.join("")}(assert (and ${[...placed, ...apart].join(" ")}))(check-sat)`;
  };
  const { status, counts } = solved(pigeons(6));
  expect([status, counts.conflicts > 200]).toEqual(["unsat", true]);
  expect(solved(pigeons(12), 3)).toMatchObject({ status: "unknown", reason: "stopped" });
});

test("one nonlinear conflict is not met again for each choice that has no part in it", () => {
  const choices = numbered(12, (k) => `(or (> (+ z x) ${k + 1}) (> (- z y) ${k + 1}))`);
  const { status, counts } = solved(asserting(...choices, "(< (+ (* x x) (* y y)) 1)", "(> (abs (* x y)) 0.6)"));
  expect([status, counts.cases < 60]).toEqual(["unsat", true]);
});

/** A term or a formula as text, with its exact value at a point. Division by zero gives the numerator plus 1. */
function expressions(nonlinear) {
  const combine = (parts, operators) =>
    fc.tuple(fc.constantFrom(...Object.entries(operators)), ...parts).map(([[name, operate], ...args]) => ({
      text: `(${name} ${args.map(({ text }) => text).join(" ")})`,
      at: (point) => operate(...args.map(({ at }) => at(point))),
    }));
  const number = fc.integer({ min: -3, max: 3 }).map((n) => ({ text: numeral(n), at: () => new Fraction(n) }));
  const variable = fc.constantFrom("x", "y", "z").map((text) => ({ text, at: (point) => point[text] }));
  const depth = { maxDepth: 2, depthSize: "large" } as const;
  return fc.letrec((tie) => ({
    term: fc.oneof(
      depth,
      fc.oneof(variable, variable, number),
      combine([tie("term"), tie("term")], { "+": (a, b) => a.add(b), "-": (a, b) => a.sub(b) }),
      combine([nonlinear ? variable : number, tie("term")], { "*": (a, b) => a.mul(b) }),
      combine([tie("term"), number], { "/": (a, b) => (b.n === 0n ? a.add(1) : a.div(b)) }),
      combine([tie("term"), tie("term")], { max: (a, b) => (a.lt(b) ? b : a) }),
    ),
    formula: fc.oneof(
      depth,
      combine([tie("term"), tie("term")], {
        "<": (a, b) => a.lt(b),
        ">=": (a, b) => a.gte(b),
        "=": (a, b) => a.equals(b),
      }),
      combine([tie("formula"), tie("formula")], {
        or: (a, b) => a || b,
        xor: (a, b) => a !== b,
        "=>": (a, b) => !a || b,
      }),
      combine([tie("formula"), tie("formula"), tie("formula")], { ite: (a, b, c) => (a ? b : c) }),
    ),
  })).formula;
}

test.each([
  ["linear", false, 50],
  ["nonlinear", true, 12],
])("%s formulas with a planted model are never unsat, and a model found is one", (_, nonlinear, numRuns) => {
  const coordinate = fc.integer({ min: -4, max: 4 }).map((n) => new Fraction(n, 2));
  const planted = fc.record({ x: coordinate, y: coordinate, z: coordinate });
  let found = 0;
  fc.assert(
    fc.property(fc.array(expressions(nonlinear), { minLength: 2, maxLength: 5 }), planted, (formulas, point) => {
      const texts = formulas.map(({ text, at }) => (at(point) ? text : `(not ${text})`));
      const { status, exactPoint } = solved(asserting(...texts), nonlinear ? 40 : 2000);
      expect(status).toMatch(nonlinear ? /^(sat|unknown)$/ : /^sat$/);
      if (!exactPoint || Object.keys(exactPoint).some((name) => name.startsWith("div|"))) return;
      found++;
      expect(formulas.map(({ at }) => at(exactPoint))).toEqual(formulas.map(({ at }) => at(point)));
    }),
    { numRuns },
  );
  expect(found).toBeGreaterThan(numRuns / 8);
});

test("random linear formulas are all decided, both ways, with certificates", () => {
  const seen = new Set();
  fc.assert(
    fc.property(fc.array(expressions(false), { minLength: 4, maxLength: 9 }), (formulas) => {
      seen.add(solved(asserting(...formulas.map(({ text }) => text))).status);
    }),
    { numRuns: 40 },
  );
  expect([...seen].sort()).toEqual(["sat", "unsat"]);
});
