import { expect, test } from "vitest";
import { interval, rational as Q } from "../../backends/index.ts";
import {
  addPolynomials,
  constantPolynomial,
  differentiatePolynomial,
  evaluatePolynomial,
  multiplyPolynomials,
  polynomialOf,
  subtractPolynomials,
  variablePolynomial,
  vectorFrom,
} from "../../src/algebra/index.ts";

const [x, y] = [0, 1].map((index) => variablePolynomial(Q, 2, index));

test("(x + y) (x - y) is x^2 - y^2", () => {
  const product = multiplyPolynomials(Q, addPolynomials(Q, x, y), subtractPolynomials(Q, x, y));
  expect(product.terms.length).toBe(2);
  const point = vectorFrom(Q, ["1/2", "1/3"]);
  expect(evaluatePolynomial(Q, product, point).toFraction()).toBe("5/36");
  expect(evaluatePolynomial(Q, differentiatePolynomial(Q, product, 1), point).toFraction()).toBe("-2/3");
});

test.each([
  [() => variablePolynomial(Q, 2, 2), "no variable 2"],
  [() => differentiatePolynomial(Q, x, -1), "no variable -1"],
  [() => constantPolynomial(Q, 1.5, Q.one), "1.5 variables"],
  [() => constantPolynomial(interval, 1, 3), "interval backend"],
  [() => addPolynomials(Q, x, constantPolynomial(Q, 1, Q.one)), "2 variables and the other 1"],
  [() => polynomialOf(Q, 1, [{ exponents: [-1], coefficient: Q.one }]), "exponent"],
  [() => polynomialOf(Q, 2, [{ exponents: [1], coefficient: Q.one }]), "2 are needed"],
  [() => evaluatePolynomial(Q, x, [Q.one]), "the point"],
])("bad arguments are refused, case %#", (call, message) => {
  expect(call).toThrow(message);
});
