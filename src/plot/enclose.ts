import { type Interval, interval } from "../../backends/interval.ts";
import { derivative } from "../model/derivative.ts";
import { evaluate } from "../model/evaluate.ts";
import { type Expr, Graph, reachable } from "../model/expression.ts";
import { conditionOf, systemOf } from "../model/questions.ts";
import type { Condition } from "../model/system.ts";
import { centre, type Span } from "./figure.ts";
import type { Scene } from "./scene.ts";

/** Encloses an expression on a cell of the picture, which has a span for each axis. */
export type Encloser = (cell: readonly Span[]) => Interval;

/** What a picture of an optimum, a claim or a system shows. */
export interface Subject {
  readonly graph: Graph;
  readonly conditions: readonly Condition[];
  /** The objective, or the claim's larger side less its smaller. */
  readonly value?: Expr;
}

export function subjectOf({ problem }: Scene): Subject {
  const { goal } = problem;
  const { nodes, conditions } = systemOf(problem);
  if (goal.kind !== "prove") {
    return { graph: new Graph(nodes), conditions, value: "objective" in goal ? goal.objective : undefined };
  }
  const extended = [...nodes];
  const { expression } = conditionOf(extended, goal.claim);
  const graph = new Graph(extended);
  return { graph, conditions, value: graph.call("neg", expression) };
}

/** No derivative is built for these. That of a kink is undefined on it, which rules the mean value form out there. */
const OPAQUE = new Set(["gamma", "erf"]);

/** The natural interval extension, cut down by the mean value form where the expression is smooth. */
export function encloser({ domains, shown }: Scene, graph: Graph, root: Expr): Encloser {
  const smooth = reachable(graph.nodes, [root]).every((at) => !OPAQUE.has(graph.nodes[at].op));
  const slopes = smooth ? shown.map((index) => derivative(graph, root, index)) : [];
  const over = (cell: readonly Span[], roots: readonly Expr[]): Interval[] => {
    const box = domains.map((domain, index) => cell[shown.indexOf(index)] ?? domain).map(([lo, hi]) => ({ lo, hi }));
    return evaluate(interval, graph.nodes, roots, box);
  };
  return (cell) => {
    const [natural, ...gradient] = over(cell, [root, ...slopes]);
    if (!smooth || ![natural, ...gradient].every((value) => interval.isDefined(value))) return natural;
    // f(x) lies in f(c) + f'(cell) (x - c), since f and f' are defined and continuous on the cell.
    const middle = cell.map(centre);
    let [form] = over(
      middle.map((at) => [at, at]),
      [root],
    );
    for (const [k, [lo, hi]] of cell.entries()) {
      form = interval.add(form, interval.mul(gradient[k], interval.sub({ lo, hi }, interval.from(middle[k]))));
    }
    return interval.intersect(natural, form);
  };
}

/** Whether the constraints are proved to hold on all of a cell, on none of it, or neither. */
export function feasibility(scene: Scene, subject: Subject): (cell: readonly Span[]) => "all" | "none" | "unsure" {
  const tests = subject.conditions.map(({ expression, relation }) => ({
    relation,
    enclose: encloser(scene, subject.graph, expression),
  }));
  return (cell) => {
    let all = true;
    for (const { relation, enclose } of tests) {
      const value = enclose(cell);
      if (interval.isEmpty(value) || value.lo > 0 || (relation === "=" && value.hi < 0)) return "none";
      all &&= relation !== "=" && interval.isDefined(value) && value.hi < 0;
    }
    return all ? "all" : "unsure";
  };
}
