import { expect, test } from "vitest";
import { check } from "../../src/check/index.ts";
import {
  findLyapunov,
  proveLyapunov,
  proveQuadraticallyStable,
  proveStable,
  quadraticMargin,
  stabilityMargin,
} from "../../src/control/index.ts";
import { expectMargin, problemOf } from "./support.ts";

test.each([
  { polynomial: "s^3 + 2*s^2 + 3*s + k" },
  { polynomial: [1, 2, 3, "k"] },
  {
    matrix: [
      [0, 1, 0],
      [0, 0, 1],
      ["-k", -3, -2],
    ],
  },
  { plant: { numerator: 1, denominator: "s^2 + 2*s + 3" }, controller: { numerator: "k", denominator: [1, 0] } },
])("every form of one loop has the margin 2: %j", (system) => {
  const result = stabilityMargin(system, { k: [3, 5] }, { certificate: true });
  expectMargin(result, 2);
  expect(check(result.problem, result.certificate).proves).toBe("enclosed");
});

test("discrete time, constraints, and an entry that the determinant lacks", () => {
  const sampled = {
    matrix: [
      ["a", 1],
      [0, "0.5"],
    ],
    time: "discrete",
  };
  expect(proveStable(sampled, { a: [-1, 1] }).status).toBe("refuted");
  expect(proveStable(sampled, { a: [-1, 1] }, { subjectTo: "a^2 < 1" }).status).toBe("proved");
  expect(
    proveStable(
      {
        matrix: [
          [-1, "1/a"],
          [0, -1],
        ],
      },
      { a: [-1, 1] },
    ).point,
  ).toEqual({ a: [0, 0] });
});

test("a certificate from a call fits the same problem as text", () => {
  const { certificate } = proveLyapunov("x^2", { x: "-x" }, { x: [-1, 1] }, { certificate: true });
  expect(check(problemOf("var x in [-1, 1]; ode x' = -x; prove lyapunov(x^2)"), certificate)).toMatchObject({
    proves: "proved",
    level: 1,
  });
});

test("the quadratic calls and the search for a function", () => {
  const matrix = [
    [0, 1],
    ["-k", -1],
  ];
  expect(proveQuadraticallyStable(matrix, { k: [1, 3] }).lyapunov).toMatch(/x1\^2.*x2\^2/);
  expectMargin(quadraticMargin(matrix, { k: [1, 3] }), Math.sqrt(7) / 2);
  expect(proveQuadraticallyStable({ x: "-2*x + sin(x)" }, { x: [-Infinity, Infinity] }).level).toBe(Infinity);
  expect(findLyapunov(2, { "a b": '-"a b"' }, { "a b": [-1, 1] }).lyapunov).toBe('"a b"^2');
});

test("bad arguments are refused by name", () => {
  const k = { k: [1, 2] };
  expect(() => proveStable("s + k", k)).toThrow(/a system is/);
  expect(() => proveStable({ matrix: [[1, 2]] }, k)).toThrow(/square/);
  expect(() => proveStable({ plant: { numerator: 1, denominator: "s" } }, k)).toThrow(/the controller must be/);
  expect(() => proveStable({ polynomial: "s + 1" }, { s: [0, 1] })).toThrow(/no parameter may have that name/);
  expect(() => proveStable({ polynomial: "z + k", time: "sampled" }, k)).toThrow(/time must be/);
  expect(() => proveStable({ polynomial: "s + k" }, k, { method: "shells" })).toThrow(/no method "shells"/);
  expect(() => stabilityMargin({ polynomial: "s + k" }, k, { method: "shells:form=taylor" })).toThrow(
    /natural or baumann/,
  );
  expect(() => stabilityMargin({ polynomial: "s + k" }, k, { subjectto: "k > 1" })).toThrow(/subjectTo/);
  expect(() => proveLyapunov("x^2", { y: "-y" }, { x: [-1, 1] })).toThrow(/"y" has no domain/);
  expect(() => findLyapunov(1, { x: "-x" }, { x: [-1, 1] })).toThrow(/degree/);
});
