import { float } from "../../backends/float.ts";
import type { Meter } from "../check/region/ring.ts";
import { gradient } from "../model/derivative.ts";
import { evaluate } from "../model/evaluate.ts";
import { type Expr, Graph, reachable } from "../model/expression.ts";
import type { System } from "../model/system.ts";
import { cholesky, dot, solveFactored } from "../sdp/dense.ts";

const MAX_STEPS = 60;
const ACTIVE = 1e-3;

/** Damped Gauss-Newton steps on `residuals`, moving only the coordinates `free`. */
function gaussNewton(
  graph: Graph,
  residuals: readonly Expr[],
  start: readonly number[],
  free: readonly number[],
  meter: Meter,
): number[] {
  const n = free.length;
  meter((3 * n * residuals.length * reachable(graph.nodes, residuals).length) / Math.max(1, residuals.length / 2));
  const roots = [...residuals, ...residuals.flatMap((residual) => gradient(graph, residual, free))];
  const cost = reachable(graph.nodes, roots).length / 3 + 10;
  const valuesAt = (x: readonly number[]) => {
    meter(cost);
    const values = evaluate(float, graph.nodes, roots, x);
    const r = values.slice(0, residuals.length);
    return { x, r, norm: dot(r, r), columns: free.map((_, k) => r.map((_, i) => values[r.length + i * n + k])) };
  };
  let best = valuesAt(start);
  for (let step = 0, damping = 1e-12; step < MAX_STEPS && best.norm > 0 && damping < 1; step++) {
    const { x, r, columns } = best;
    const normal = Float64Array.from(
      columns.flatMap((a) => columns.map((b) => dot(a, b) * (a === b ? 1 + damping : 1))),
    );
    const factor = cholesky(normal, n, true);
    if (!factor) break;
    const change = solveFactored(
      factor,
      columns.map((column) => dot(column, r)),
    );
    const next = valuesAt(x.map((value, v) => value - (change[free.indexOf(v)] ?? 0)));
    if (next.norm < best.norm) best = next;
    else damping *= 1e4;
  }
  return [...best.x];
}

/**
 * Points near `x` that may round better, with only the coordinates `free` moved: one where the conditions that are
 * nearly tight are all 0, and one where the last of them is also stationary on the others, as at a double zero.
 */
export function polished(system: System, x: readonly number[], free: readonly number[], meter: Meter): number[][] {
  const graph = new Graph(system.nodes);
  meter(system.nodes.length);
  const expressions = system.conditions.map(({ expression }) => expression);
  const values = evaluate(float, system.nodes, expressions, x);
  const tight = expressions.filter((_, k) => values[k] > -ACTIVE || k === expressions.length - 1);
  if (tight.length === 0 || free.length === 0) return [];
  const others = tight.slice(0, -1);
  const lagrangian = others.reduce(
    (sum, g, k) => graph.add(sum, graph.mul(graph.variable(x.length + k), g)),
    tight[others.length],
  );
  const multipliers = others.map((_, k) => x.length + k);
  const stationary = [...gradient(graph, lagrangian, free), ...others];
  return [
    gaussNewton(graph, stationary, [...x, ...others.map(() => 0)], [...free, ...multipliers], meter).slice(0, x.length),
    gaussNewton(graph, tight, x, free, meter),
  ];
}
