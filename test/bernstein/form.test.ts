import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { float } from "../../backends/float.ts";
import { interval } from "../../backends/interval.ts";
import { precise } from "../../backends/precise.ts";
import { rational } from "../../backends/rational.ts";
import { wholeHalves, wholePatch } from "../../src/check/bernstein-exact.ts";
import { differentiatePolynomial, evaluatePolynomial, multiplyPolynomials } from "../../src/model/polynomial.ts";
import * as B from "../../src/relax/index.ts";
import { holds } from "../backends/support.ts";
import { atMost, boxIn, instances, polynomialIn, q, stated, text } from "./support.ts";

const R = rational;
const formOf = (expression, domains, A = R) => B.bernsteinForm(A, ...stated(A, expression, domains));
const exactForm = ({ p, sides }, degrees) => B.bernsteinForm(R, p, boxIn(R, sides), degrees);
const same = (a, b) => expect(text(a.coefficients)).toEqual(text(b.coefficients));
const check = (property) => fc.assert(fc.property(instances(), fc.nat(), property), { numRuns: 40 });

test("known coefficients, with the last variable running fastest", () => {
  expect(text(formOf("x^2", { x: [-1, 1] }).coefficients)).toEqual(["1", "-1", "1"]);
  expect(text(formOf("x + 3*y^2", { x: [0, 1], y: [0, 1] }).coefficients)).toEqual(["0", "0", "3", "1", "1", "4"]);
  expect(formOf("4*x^2 + x - 3", { x: [0, 1] }, float).coefficients).toEqual([-3, -2.5, 2]);
});

describe("in rationals", () => {
  test("a form has the polynomial's values, and encloses them", () =>
    check((instance) => {
      const form = exactForm(instance);
      const value = evaluatePolynomial(R, instance.p, instance.point.map(q));
      const { lower, upper } = B.rangeEnclosure(R, form);
      expect(text(B.evaluateForm(R, form, instance.point.map(q)))).toBe(text(value));
      expect(atMost(lower, value) && atMost(value, upper)).toBe(true);
    }));

  test("subdivision and elevation agree with conversion", () =>
    check((instance, pick) => {
      const form = exactForm(instance);
      const parts = B.subdivideForm(R, form, pick % form.box.length, q(`${pick % 8}/7`));
      for (const part of parts) same(part, B.bernsteinForm(R, instance.p, part.box));
      expect(parts[0].box[pick % form.box.length][1]).toBe(parts[1].box[pick % form.box.length][0]);
      const degrees = form.degrees.map((d, i) => d + ((pick + i) % 3));
      same(B.elevateForm(R, form, degrees), exactForm(instance, degrees));
    }));

  test("derivatives and products agree with those of the polynomial", () =>
    check((instance, pick) => {
      const { p, sides } = instance;
      const axis = pick % sides.length;
      fc.pre(sides[axis][0] < sides[axis][1]);
      const slope = B.differentiateForm(R, exactForm(instance), axis);
      const exactSlope = differentiatePolynomial(R, p, axis);
      same(slope, exactForm({ sides, p: exactSlope }, slope.degrees));
      fc.pre(sides.length < 3);
      const product = B.multiplyForms(R, exactForm(instance), slope);
      same(product, exactForm({ sides, p: multiplyPolynomials(R, p, exactSlope) }, product.degrees));
    }));

  test("the checker's whole numbers are the same coefficients, and halve in the same way", () =>
    check((instance, pick) => {
      const box = boxIn(R, instance.sides).map(([lo, hi]) => [lo.div(3), hi.add(5)]);
      const form = B.bernsteinForm(R, instance.p, box);
      const { numerators, denominator, degrees } = wholePatch(instance.p, box);
      const over = (values, d) => ({ coefficients: values.map((n) => q(`${n}/${d}`)) });
      same(over(numerators, denominator), form);
      const axis = pick % box.length;
      for (const [k, half] of wholeHalves(numerators, degrees, axis).entries()) {
        same(over(half, denominator << BigInt(degrees[axis])), B.subdivideForm(R, form, axis)[k]);
      }
    }));
});

test.each([interval, precise(30)])("$name encloses the exact coefficients, also where doubles underflow", (A) => {
  fc.assert(
    fc.property(instances(2, 3, [1, 1e-110, 1e120]), ({ p, sides }) => {
      const steps = (S) => {
        const form = B.bernsteinForm(S, polynomialIn(S, p), boxIn(S, sides));
        const raised = form.degrees.map((d) => d + 1);
        return B.elevateForm(S, B.subdivideForm(S, form, 0, S.from("1/3"))[1], raised).coefficients;
      };
      const truth = steps(R);
      return steps(A).every((enclosure, j) => holds(A, enclosure, truth[j]));
    }),
    { numRuns: 20 },
  );
});

test("the vertex condition names a corner just where the enclosure is attained", () => {
  const corners = (expression) => {
    const { minimum, maximum } = B.vertexCondition(R, formOf(expression, { x: [-1, 2], y: [0, 1] }));
    return [text(minimum)?.join(), text(maximum)?.join()];
  };
  expect(corners("x*y - y")).toEqual(["-1,1", "2,1"]);
  expect(corners("x^2 + y")).toEqual([undefined, "2,1"]);
  const unsure = formOf("0.1*x^2", { x: [-1, 1] }, interval);
  expect(B.vertexCondition(interval, unsure)).toEqual({ minimum: undefined, maximum: undefined });
});

test("monotonicity and integrals", () => {
  const form = formOf("x^3 - y + z^2", { x: [0, 2], y: [0, 1], z: [-1, 1], w: [0, 3] });
  expect(B.monotonicity(R, form)).toEqual(["increasing", "decreasing", "unknown", "constant"]);
  expect(text(B.integrateForm(R, form))).toBe("22");
});

test("an irrational coefficient is enclosed, where the backend can", () => {
  const [{ coefficient }] = B.parsePolynomial(interval, "x/sqrt(2)", ["x"]).terms;
  expect([q(coefficient.lo).pow(2).lt("1/2"), q(coefficient.hi).pow(2).gt("1/2")]).toEqual([true, true]);
  expect(() => B.parsePolynomial(R, "pi*x", ["x"])).toThrow(/has no pi/);
});

const unit = { x: [0, 1] };
const term = (exponent, coefficient) => ({ exponents: [exponent], coefficient });
const raw = (terms, box = [[0, 1]]) => B.bernsteinForm(float, { variableCount: 1, terms }, box);

test.each([
  [() => formOf("x", { x: [1, 0] }), /side 0 of the box is empty/],
  [() => formOf("sin(x)", unit), /not a polynomial/],
  [() => formOf("x^5000", unit), /expansion of the expression is over the limit/],
  [() => formOf("x + y", unit), /"y"/],
  [() => formOf("x^300", unit), /over the limits/],
  [() => formOf("x*sqrt(1 - pi)", unit, interval), /undefined|not defined/],
  [() => raw([], []), /1 variables, and the box 0/],
  [() => raw([], [[0, Infinity]]), /finite ends/],
  [() => raw([term(-1, 1)]), /whole exponents/],
  [() => raw([term(1, Number.NaN)]), /finite coefficient/],
  [() => raw([term(1, 1), term(1, 2)]), /repeats/],
  [() => B.elevateForm(R, formOf("x^2", unit), [1]), /at least \[2\]/],
  [() => B.subdivideForm(R, formOf("x", unit), 1), /no variable 1/],
  [() => B.subdivideForm(R, formOf("x", unit), 0, q(2)), /\[0, 1\]/],
  [() => B.differentiateForm(R, formOf("x^2", { x: [1, 1] }), 0), /no width/],
  [() => B.multiplyForms(R, formOf("x", unit), formOf("x", { x: [0, 2] })), /same box/],
])("bad input %# is refused", (call, message) => {
  expect(call).toThrow(expect.objectContaining({ name: "SureboundError", message: expect.stringMatching(message) }));
});
