import type { Expr, Node } from "./expression.ts";
import type { Variable } from "./problem.ts";

/** `expression` is defined, and stands in `relation` to 0. */
export interface Condition {
  readonly expression: Expr;
  readonly relation: "<" | "<=" | "=";
}

/**
 * A set of points: those within the variables' bounds, whole where they must be, that meet every condition and at
 * which the objective is defined. Every nonlinear goal comes down to questions about such sets.
 */
export interface System {
  readonly nodes: readonly Node[];
  readonly variables: readonly Variable[];
  readonly conditions: readonly Condition[];
  /** Always minimised. */
  readonly objective?: Expr;
}
