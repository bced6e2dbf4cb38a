import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { rational } from "../../backends/rational.ts";
import { Graph } from "../../src/model/expression.ts";
import { evaluatePolynomial, polynomialExpression } from "../../src/model/polynomial.ts";
import { methodContractors } from "../../src/relax/methods.ts";
import { tensorContractor } from "../../src/relax/tensor.ts";
import { holds } from "../backends/support.ts";
import { boxes, polynomials, q } from "../bernstein/support.ts";
import { CHECKER, METHODS, method, replay, run, sidesOf } from "./support.ts";

const numRuns = Number(process.env.RUNS ?? 16);
const SCALES = [1, 1, 1, 1, 1, 1, 1e-170, 1e6, 1e80];

const defaults = (simd) => (system) => [tensorContractor(system, { maxCoefficients: 1000, simd }) ?? []].flat();
const CONTRACTORS = [
  ["the default", defaults(true)],
  ["the default without SIMD", defaults(false)],
  ...METHODS.map((name) => [name, (system) => methodContractors(system, method(name))]),
];

function plant({ sides, point }, members, goal) {
  const graph = new Graph();
  const at = (p) => evaluatePolynomial(rational, p, point.map(q));
  const conditions = members.map(({ p, relation, gap, irrational }) => {
    const level = graph.constant(rational.add(at(p), q(relation === "=" ? Math.min(gap, 0) : gap)));
    const difference = graph.sub(polynomialExpression(graph, p), level);
    return { expression: irrational ? graph.div(difference, graph.node({ op: "pi" })) : difference, relation };
  });
  const objective = goal ? polynomialExpression(graph, goal.p) : undefined;
  const value = goal ? at(goal.p) : rational.zero;
  const variables = sides.map((side, i) => {
    const [lower, upper] = side.map((end) => graph.constant(q(end)));
    return { name: `x${i}`, kind: "real", lower, upper };
  });
  const box = Float64Array.of(...sides.flat(), -Infinity, goal ? rational.bounds(value).hi + goal.gap : Infinity);
  return { system: { nodes: graph.nodes, variables, conditions, objective }, box, point, value };
}

/**
 * Systems with a planted point. Each condition has the value `-gap` there (an equation 0, for a positive gap) and the
 * cutoff is `gap` above the objective, so the point is of interest if no gap is negative.
 */
function planted(gaps, maxDegree) {
  const member = (count) =>
    fc.record({
      p: polynomials(count, maxDegree),
      relation: fc.constantFrom("<=", "="),
      gap: fc.constantFrom(...gaps),
      irrational: fc.constantFrom(false, false, false, true),
    });
  return fc
    .integer({ min: 1, max: maxDegree })
    .chain((n) => fc.tuple(boxes(n, SCALES), fc.array(member(n), { maxLength: 3 }), fc.option(member(n))))
    .map((parts) => plant(...parts));
}

describe.each(CONTRACTORS)("%s", (name, contractorsOf) => {
  const maxDegree = name === "rlt" ? 2 : 3;

  test("and its certificate lines keep a planted point", () => {
    fc.assert(
      fc.property(planted([0, 0, 1e-9, 1], maxDegree), ({ system, box: start, point, value }) => {
        const { box, log, alive } = run(contractorsOf(system), start, 2);
        expect(alive).toBe(true);
        const truth = [...point.map(q), value];
        for (const sides of [sidesOf(box), replay(system, start, log)]) {
          expect(truth.map((x, i) => holds(CHECKER, sides[i], x))).not.toContain(false);
        }
      }),
      { numRuns },
    );
  });

  test("only shrinks, and the checker gets at least as far, from the same box or a smaller one", () => {
    fc.assert(
      fc.property(planted([-5, -1e-3, 0, 1], maxDegree), fc.boolean(), ({ system, box: start, point }, smaller) => {
        const { box, log, alive } = run(contractorsOf(system), start, 2);
        const own = smaller ? start.with(0, point[0]).with(-1, start.at(-1) - 1e-7) : start;
        const checked = replay(system, own, log);
        if (!alive) return checked === undefined;
        expect(log.length === 0).toBe(box.every((end, k) => end === start[k]));
        for (const [i, side] of sidesOf(box).entries()) {
          expect(CHECKER.isSubset(side, sidesOf(start)[i])).toBe(true);
          if (checked) expect(CHECKER.isSubset(checked[i], side)).toBe(true);
        }
      }),
      { numRuns },
    );
  });
});
