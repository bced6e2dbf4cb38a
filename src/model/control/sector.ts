// A system x' = f(x) with f(0) = 0, written x' = A x, where A depends on x and on one slope for each function in f.
import { type PreciseInterval, precise } from "../../../backends/precise.ts";
import { derivative } from "../derivative.ts";
import { evaluate, exactValue } from "../evaluate.ts";
import { type Expr, Graph, type Node, operands, reachable } from "../expression.ts";
import type { Variable } from "../problem.ts";
import type { System } from "../system.ts";
import type { Dynamics } from "./dynamics.ts";
import { outerRanges, RANGE_BITS } from "./polytope.ts";
import type { Square } from "./terms.ts";

const PIECES = 16;
const MAX_POWER = 64;
/** (f(u) - f(0))/u is least, -0.21723..., at u = 4.4934... for the sine; for the cosine it reaches 0.72461... at 2.3311.... */
const CHORDS = new Map([
  ["sin", ["-0.2173", "1"]],
  ["cos", ["-0.7247", "0.7247"]],
]);

/** Holds (f(u) - f(u0))/(u - u0), which is the mean of f' from u0 to u, for the function f of `node`. */
function chordRange(
  nodes: readonly Node[],
  node: Node,
  u: PreciseInterval,
  u0: PreciseInterval,
): PreciseInterval | undefined {
  const A = precise(RANGE_BITS);
  const graph = new Graph();
  const exponent = node.op === "pow" ? exactValue(nodes, node.b) : undefined;
  if (node.op === "pow" && !exponent) return undefined;
  const f = graph.node({ ...node, a: graph.variable(0), ...(exponent && { b: graph.constant(exponent) }) } as Node);
  const slope = derivative(graph, f, 0);
  const hull = A.hull(u, u0);
  if (!evaluate(A, graph.nodes, [f, slope], [hull]).every((range) => A.isDefined(range))) return undefined;
  let sum = A.zero;
  for (let k = 0; k < PIECES; k++) {
    const share = A.div(A.hull(A.from(k), A.from(k + 1)), A.from(PIECES));
    sum = A.add(sum, evaluate(A, graph.nodes, [slope], [A.intersect(hull, A.add(u0, A.mul(share, A.sub(u, u0))))])[0]);
  }
  const mean = A.div(sum, A.from(PIECES));
  const known = A.certainlyEqual(u0, A.zero) ? CHORDS.get(node.op) : undefined;
  return known ? A.intersect(mean, A.hull(A.from(known[0]), A.from(known[1]))) : mean;
}

/**
 * For each point of the domain where f is defined, some values of the added variables make f(x) = A x. Undefined if
 * f(0) is not plainly 0, or a function has no slope on its range. So it is with constraints on the states, since f need not be defined at the origin then.
 */
export function sectorForm(dynamics: Dynamics): { domain: System; matrix: Square<Expr> } | undefined {
  const A = precise(RANGE_BITS);
  const { terms, states, rates, domain } = dynamics;
  const { nodes, graph, zero, one } = terms;
  if (domain.conditions.some(({ expression }) => dynamics.moves(expression))) return undefined;
  if (rates.some((rate) => dynamics.offset(rate) !== zero)) return undefined;
  const [origin, box] = [dynamics.atOrigin(rates), outerRanges(domain)];
  const variables: Variable[] = [...domain.variables];
  const start = (at: Expr): Expr => origin.get(at) as Expr;
  const rangeOf = (at: Expr): PreciseInterval => evaluate(A, nodes, [at], box)[0];
  const slopeIn = (range: PreciseInterval): Expr => {
    const { lo, hi } = A.ends(range);
    return graph.variable(
      variables.push({ name: "", kind: "real", lower: lo && terms.constant(lo), upper: hi && terms.constant(hi) }) - 1,
    );
  };
  /** For each node e that holds a state, a row s with e(x) - e(0) = s x. */
  const rows = new Map<Expr, Expr[]>();
  const mix = (...parts: (readonly [factor: Expr, of: Expr])[]): Expr[] =>
    states.map((_, k) => terms.sum(parts.map(([factor, of]) => terms.mul(factor, rows.get(of)?.[k] ?? zero))));
  const power = (a: Expr, n: number): Expr => (n === 0 ? one : n === 1 || a === zero ? a : graph.pown(a, n));

  function rowOf(node: Node, at: Expr): Expr[] | undefined {
    const [a, b] = operands(node);
    switch (node.op) {
      case "add":
      case "sub":
        return mix([one, a], [terms.constant(node.op === "add" ? 1 : -1), b]);
      case "neg":
        return mix([terms.constant(-1), a]);
      case "mul": {
        // p q - p0 q0 = p (q - q0) + q0 (p - p0), for either order of the factors.
        const [bounded, other] = [a, b].map((factor) => A.isBounded(rangeOf(factor)));
        const [p, q] = (bounded === other ? start(a) === zero && start(b) !== zero : other) ? [b, a] : [a, b];
        return mix([p, q], [start(q), p]);
      }
      case "div":
        return mix([graph.pown(b, -1), a], [terms.neg(terms.mul(start(at), graph.pown(b, -1))), b]);
      case "pown": {
        const n = Math.abs(node.n);
        if (n > MAX_POWER) return undefined;
        const chord = terms.sum(
          Array.from({ length: n }, (_, k) => terms.mul(power(a, k), power(start(a), n - 1 - k))),
        );
        return mix([node.n < 0 ? terms.neg(terms.mul(chord, terms.mul(at, start(at)))) : chord, a]);
      }
      case "abs":
        return mix([slopeIn(A.hull(A.from(-1), A.one)), a]);
      case "min":
      case "max": {
        // The change of a least or a greatest value lies between the changes of the two.
        const share = slopeIn(A.hull(A.zero, A.one));
        return mix([share, a], [terms.sub(one, share), b]);
      }
      default: {
        const range = chordRange(nodes, node, rangeOf(a), rangeOf(start(a)));
        return range && !A.isEmpty(range) ? mix([slopeIn(range), a]) : undefined;
      }
    }
  }

  for (const at of reachable(nodes, rates)) {
    const node = nodes[at];
    if (node.op === "var" && states.includes(node.index))
      rows.set(
        at,
        states.map((v) => (v === node.index ? one : zero)),
      );
    if (!operands(node).some((operand) => rows.has(operand))) continue;
    const row = rowOf(node, at);
    if (!row) return undefined;
    rows.set(at, row);
  }
  return { domain: { ...domain, variables }, matrix: rates.map((rate) => mix([one, rate])) };
}
