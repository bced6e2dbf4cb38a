import { expect, test } from "vitest";
import { float } from "../../backends/float.ts";
import { interval } from "../../backends/interval.ts";
import { rational } from "../../backends/rational.ts";
import { parseExpression } from "../../src/formats/sb/parse.ts";
import { evaluate, exactValue } from "../../src/model/evaluate.ts";
import { Graph } from "../../src/model/expression.ts";

function exact(text) {
  const { nodes, root } = parseExpression(text);
  return exactValue(nodes, root)?.toFraction();
}

test("evaluates several roots on any backend, however deep", () => {
  const graph = new Graph();
  const x = graph.variable(0);
  let sum = x;
  for (let k = 1; k < 20_000; k++) sum = graph.add(sum, x);
  const roots = [sum, graph.pown(x, -2)];
  expect(evaluate(float, graph.nodes, roots, [0.5])).toEqual([10_000, 4]);
  expect(evaluate(interval, graph.nodes, roots, [{ lo: 1, hi: 2 }]).map(interval.bounds)).toEqual([
    { lo: 20_000, hi: 40_000 },
    { lo: 0.25, hi: 1 },
  ]);
  expect(exactValue(graph.nodes, sum, [rational.from("1/3")]).toFraction()).toBe("20000/3");
  expect(exactValue(graph.nodes, sum)).toBeUndefined();
  expect(() => evaluate(float, graph.nodes, roots, [])).toThrow("no value");
  expect(() => evaluate(rational, graph.nodes, [graph.call("exp", x)], [rational.one])).toThrow("has no exp");
});

test.each([
  ["sqrt(9/4) + cbrt(-8/27)", "5/6"],
  ["(8/27)^(-2/3)", "9/4"],
  ["cos(0) + log(1) + gamma(5) + 0^0", "26"],
  ["(-1)^1000000 + (-2)^(-3) + 0^(1/2)", "7/8"],
  ["min(1/3, abs(-1/4))", "1/4"],
])("%s is exactly %s", (text, value) => {
  expect(exact(text)).toBe(value);
});

test.each([
  "sqrt(2)",
  "sqrt(-4)",
  "(-8)^(1/3)",
  "0 * (1/0)",
  "0^(-1)",
  "0 * pi",
  "gamma(0)",
  "3^1000000",
  "2^(1/10^30)",
])("%s has no exact value", (text) => {
  expect(exact(text)).toBeUndefined();
});
