import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { interval } from "../../backends/interval.ts";
import { precise } from "../../backends/precise.ts";
import { rational } from "../../backends/rational.ts";
import { encloseUnknown } from "../../src/equations/enclosure.ts";
import { solveEquations } from "../../src/equations/index.ts";
import { parseSb } from "../../src/formats/sb/parse.ts";
import { approximately, on, problem } from "./support.ts";

const P = precise(200);
const holds = ({ lower, upper }, truth) => P.isSubset(truth, P.hull(P.from(lower), P.from(upper)));
const GROWTH = on("[0.1, 1]", "y'(x) = y(x); y(0.1) = exp(0.1)");

describe("the result", () => {
  const result = solveEquations(GROWTH, { at: [{ x: "1/3" }] });

  test("is enclosed tightly at points, ends included", () => {
    expect(result.status).toBe("enclosed");
    for (const x of ["0.1", "1/3", "1"]) {
      const bounds = result.functions.y.enclose(x);
      expect(holds(bounds, P.exp(P.from(x)))).toBe(true);
      expect(bounds.upper - bounds.lower).toBeLessThan(1e-12);
    }
    expect(result.values[0].y).toMatchObject(result.functions.y.enclose("1/3"));
  });

  test("is enclosed on a range", () => {
    const bounds = result.functions.y.enclose("0.2", "0.9");
    expect(holds(bounds, P.exp(P.hull(P.from("0.2"), P.from("0.9"))))).toBe(true);
    expect(bounds.upper - bounds.lower).toBeLessThan(1.05 * (Math.exp(0.9) - Math.exp(0.2)));
  });

  test("has derivatives, which claim no bounds", () => {
    const second = result.functions.y.derivative().derivative();
    expect(second.at(0.5)).toBeCloseTo(Math.exp(0.5), 10);
    expect(second.enclose).toBeUndefined();
  });

  test("refuses a point outside the domain", () => {
    expect(() => result.functions.y.at(0)).toThrow(/outside its interval/);
    expect(() => result.functions.y.enclose(0.5, 1.01)).toThrow(/outside its interval/);
    expect(() => result.functions.y.at(0.5, 0.5)).toThrow(/a value for each/);
  });
});

test("a derivative is by x, also where the series is in a root of x", () => {
  const { y } = approximately(on("[0, 4]", "caputo(y(x), x, 0.5) = gamma(1.5); y(0) = 0")).functions;
  expect(y.derivative().at(2.25)).toBeCloseTo(1 / 3, 11);
  expect(y.derivative(2).at(2.25)).toBeCloseTo(-2 / 27, 10);
});

test("arguments follow the declaration of each unknown, whatever its name", () => {
  const text = problem(
    "var x in [0, 1];var t in [2, 3];unknown u(x, t), __proto__(t, x)",
    "u(x, t) = x*t^2; __proto__(t, x) = x*t^2",
  );
  const functions = new Map(Object.entries(approximately(text).functions));
  expect(functions.get("u").derivative(1, "t").at(0.5, 3)).toBeCloseTo(3, 11);
  expect(functions.get("__proto__").at(3, 0.5)).toBeCloseTo(4.5, 12);
  expect(() => functions.get("u").derivative()).toThrow(/name the one/);
});

test("a fixed degree is kept, and its bound covers its error", () => {
  const { functions, errorBound, stats } = solveEquations(GROWTH, { degree: 4 });
  const error = Math.max(...[0.1, 0.3, 0.55, 0.8, 1].map((x) => Math.abs(functions.y.at(x) - Math.exp(x))));
  expect(stats.coefficients).toBe(5);
  expect(error).toBeGreaterThan(1e-6);
  expect(errorBound).toBeGreaterThanOrEqual(error);
  expect(errorBound).toBeLessThan(1e-3);
});

test("an estimate is not given as a bound", () => {
  const result = solveEquations(GROWTH, { backend: "float", at: [{ x: 1 }] });
  expect(result.status).toBe("approximate");
  expect(result.errorBound).toBeUndefined();
  expect(Object.keys(result.values[0].y)).toEqual(["approximate"]);
  expect(result.functions.y.enclose).toBeUndefined();
});

test("the time limit ends it unknown", () => {
  expect(solveEquations(GROWTH, { timeLimit: 0 })).toMatchObject({
    status: "unknown",
    reason: expect.stringMatching(/time limit/),
  });
});

test("the enclosure of a series holds its exact value", () => {
  const Q = rational;
  const parsed = parseSb(on("[1/3, 2.1]", "y(x) = 0"));
  const series = fc.array(fc.double({ min: -1e3, max: 1e3, noNaN: true }), { minLength: 1, maxLength: 30 });
  const share = fc.integer({ min: 0, max: 70 }).map((n) => Q.from(`${n}/70`));
  const check = (pieces, power, z) => {
    const breaks = [0, 0.5, 1];
    const functions = [pieces.map((c) => ({ shape: [c.length], coefficients: Float64Array.from(c) }))];
    const x = Q.add(Q.from("1/3"), Q.mul(Q.from("53/30"), Q.pown(z, power)));
    const axes = [{ variable: 0, lower: 1 / 3, upper: 2.1, power, breaks }];
    const { lo, hi } = encloseUnknown(parsed, { axes, functions }, 0, 0, interval.from(x));
    const piece = z.compare(0.5) < 0 ? 0 : 1;
    const u = z.mul(4).sub(2 * piece + 1);
    let [truth, previous, current] = [Q.zero, u, Q.one];
    for (const c of pieces[piece]) {
      truth = Q.add(truth, Q.mul(Q.from(c), current));
      [previous, current] = [current, u.mul(2).mul(current).sub(previous)];
    }
    return Q.certainlyLessOrEqual(Q.from(lo), truth) && Q.certainlyLessOrEqual(truth, Q.from(hi));
  };
  fc.assert(fc.property(fc.tuple(series, series), fc.integer({ min: 1, max: 5 }), share, check), { numRuns: 60 });
});
