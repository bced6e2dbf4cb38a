import fc from "fast-check";
import { expect, test } from "vitest";
import { interval } from "../../backends/interval.ts";
import { rational } from "../../backends/rational.ts";
import { parseSb } from "../../src/formats/sb/parse.ts";
import { evaluate } from "../../src/model/evaluate.ts";
import { Graph } from "../../src/model/expression.ts";
import { liftConstants } from "../../src/model/lift.ts";
import * as P from "../../src/model/polynomial.ts";
import { instances, polynomials, q } from "../bernstein/support.ts";

const listed = (p) => p?.terms.map((term) => `${term.coefficient.toFraction()} ${term.exponents}`).join("; ");

function expanded(expression) {
  const { nodes, goal } = parseSb(`var x, y, z\nrange ${expression}`);
  return listed(P.expand(nodes, goal.objective, 3, 1000));
}

test("expands exactly, in an order that does not depend on how the polynomial is written", () => {
  expect(expanded("(x/-2 + z - 1/3)^2 - z*z")).toBe("1/9 0,0,0; 1/3 1,0,0; 1/4 2,0,0; -2/3 0,0,1; -1 1,0,1");
  expect(expanded("(y + x)*(x - y)")).toBe(expanded("-y^2 + x^2"));
  expect(expanded("x - x")).toBe("");
  expect(expanded("x^0 + 2^-2*y + abs(-3)*z/min(2, 5)")).toBe("1 0,0,0; 1/4 0,1,0; 3/2 0,0,1");
});

test.each(["x/x", "0*sqrt(x)", "x^-1*x", "x/(y - y)", "abs(x)", "pi*x", "x^0.5", "x^5000", "(x + y + z)^100"])(
  "gives up on %s",
  (expression) => expect(expanded(expression)).toBeUndefined(),
);

test("an expansion has the value of its expression, shared parts included", () => {
  const step = fc.tuple(fc.constantFrom("add", "sub", "mul", "neg", "pown"), fc.nat(), fc.nat());
  fc.assert(
    fc.property(fc.array(step, { maxLength: 8 }), (program) => {
      const graph = new Graph();
      const made = [graph.variable(0), graph.constant(q("-2/3")), graph.variable(2), graph.constant(q("1/5"))];
      for (const [op, i, j] of program) {
        const [a, b] = [made[i % made.length], made[j % made.length]];
        made.push(op === "neg" ? graph.call(op, a) : op === "pown" ? graph.pown(a, j % 3) : graph[op](a, b));
      }
      const point = ["3/7", "5", "-11/4"].map(q);
      const p = P.expand(graph.nodes, made.at(-1), 3, 10_000);
      return P.evaluatePolynomial(rational, p, point).equals(evaluate(rational, graph.nodes, [made.at(-1)], point)[0]);
    }),
  );
});

test("a polynomial survives the way to a graph and back", () => {
  fc.assert(
    fc.property(instances(), ({ p }) => {
      const graph = new Graph();
      const back = P.expand(graph.nodes, P.polynomialExpression(graph, p), p.variableCount, 1000);
      expect(P.subtractPolynomials(rational, p, back).terms).toEqual([]);
    }),
  );
});

test("derivatives obey the product rule", () => {
  const times = (a, b) => P.multiplyPolynomials(rational, a, b);
  const slope = (a) => P.differentiatePolynomial(rational, a, 1);
  fc.assert(
    fc.property(polynomials(2), polynomials(2), (f, g) => {
      const sum = P.addPolynomials(rational, times(slope(f), g), times(f, slope(g)));
      expect(P.subtractPolynomials(rational, slope(times(f, g)), sum).terms).toEqual([]);
    }),
  );
});

test("a long sum in many variables needs no recursion, and keeps only the variables that occur", () => {
  const graph = new Graph();
  let sum = graph.constant(q(0));
  for (let k = 0; k < 20_000; k++) sum = graph.add(sum, graph.pown(graph.variable(2 * (k % 100)), 2));
  const { variables, polynomial } = P.expandLocal(graph.nodes, sum, 1000);
  expect(variables).toEqual(Array.from({ length: 100 }, (_, k) => 2 * k));
  expect(polynomial.terms.map((term) => term.coefficient.toFraction())).toEqual(Array(100).fill("200"));
});

test("irrational constants become variables, from left to right, and rational ones are folded", () => {
  const { nodes, goal } = parseSb("var x\nrange x/sqrt(2) + pi*x^2/2 + sqrt(9/4) + pi");
  const lifted = liftConstants(nodes, [goal.objective], 1);
  const values = evaluate(interval, lifted.nodes, lifted.constants, []);
  expect(values.map((value) => value.lo.toFixed(6))).toEqual(["0.707107", "3.141593"]);
  expect(listed(P.expand(lifted.nodes, lifted.roots[0], 3, 100))).toBe("3/2 0,0,0; 1 1,1,0; 1 0,0,1; 1/2 2,0,1");
});
