import { SureboundError } from "../../../backends/error.ts";
import { finish } from "../../model/work.ts";
import { Factors } from "../solver/factors.ts";
import { Rows } from "../solver/rows.ts";
import type { Leaf } from "../terms/calculus.ts";
import { Points } from "../terms/points.ts";
import { uses } from "../terms/term.ts";
import { bestAssignment } from "./assignment.ts";
import type { Relation, Statement } from "./statement.ts";

const ABSENT = -1e6;
/** Of two appearances of the same order, the one outside any integral is the one to solve for. */
const INTEGRATED = 1e-3;

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** The highest derivative of each unknown along an axis, at an argument that moves; -1 where there is none. */
export function highestOrders(
  { names }: Statement,
  relations: readonly Relation[],
  axis: number,
  inside: boolean,
): number[] {
  const orders = names.map(() => -1);
  for (const { sample, integrated } of relations.flatMap((relation) => relation.uses)) {
    if (sample.args[axis].op === "number" || (integrated && !inside)) continue;
    orders[sample.unknown] = Math.max(orders[sample.unknown], sample.orders[axis]);
  }
  return orders;
}

/** How many side conditions the equations call for along one axis. */
export interface Demand {
  /** The share of each unknown in the usual number. */
  readonly shares: readonly number[];
  readonly fewest: number;
  readonly most: number;
  /** Some equation holds its unknown under an integral only. */
  readonly firstKind: boolean;
}

/** Whether the highest derivatives cancel between the equations, as when two of them differ in lower terms only. */
function leadingTermsCancel(
  statement: Statement,
  equations: readonly Relation[],
  axis: number,
  orders: readonly number[],
): boolean {
  const { terms, source, spans } = statement;
  const point = Points.grid(spans.map(({ length }, k) => [length * (0.618 - 0.2 * k)]));
  const matrix = new Rows(equations.length);
  const leading = (leaf: Leaf) =>
    leaf.op === "sample" && leaf.args.every((arg, k) => uses(arg, k)) && leaf.orders[axis] === orders[leaf.unknown];
  for (const [row, { term }] of equations.entries()) {
    const leaves = terms.leaves(term).filter(leading);
    if (leaves.length === 0) return false;
    for (const leaf of leaves) {
      // Leaves that differ along another axis, or in their arguments, must not cancel each other.
      const weight = point.values(terms.partial(term, leaf), source)[0] * (2 + Math.sin(leaf.id));
      if (leaf.op === "sample") matrix.add(row, leaf.unknown, weight);
    }
  }
  return finish(Factors.of(matrix)).smallestPivot < 1e-12;
}

/**
 * The order of a square system is the largest sum of orders that comes of giving each equation an unknown of its own
 * (Pryce's signature method). Derivatives under an integral may or may not be given conditions.
 */
export function demandOf(statement: Statement, equations: readonly Relation[], axis: number): Demand {
  const outside = highestOrders(statement, equations, axis, false);
  const signature = (inside: boolean) =>
    equations.map((equation) => {
      const own = highestOrders(statement, [equation], axis, false);
      return highestOrders(statement, [equation], axis, true).map((order, j) => {
        if (order < 0) return ABSENT;
        if (own[j] >= 0) return inside ? order : own[j];
        return (inside || outside[j] < 0 ? order : 0) - INTEGRATED;
      });
    });
  const [usual, widest] = [signature(false), signature(true)].map((weights) => {
    const matched = statement.names.map(() => 0);
    bestAssignment(weights).forEach((j, i) => {
      if (weights[i][j] === ABSENT) {
        const cause = `the equations do not determine ${statement.names[j]}: none is left for it once the others have theirs`;
        throw new SureboundError("value", cause, equations[i].position);
      }
      matched[j] = weights[i][j];
    });
    return matched;
  });
  const shares = usual.map((order) => Math.round(order) + 0);
  const cancel = equations.length > 1 && sum(shares) > 0 && leadingTermsCancel(statement, equations, axis, outside);
  return {
    shares,
    fewest: cancel ? Math.max(...shares) : sum(shares),
    most: Math.round(sum(widest)),
    firstKind: usual.some((order) => !Number.isInteger(order)),
  };
}
