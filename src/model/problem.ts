import type { Position } from "../../backends/error.ts";
import type { Expr, Node } from "./expression.ts";
import type { Formula } from "./formula.ts";

export interface Variable {
  readonly name: string;
  /** `data` is an interval literal: one unknown number between the bounds. The answer covers every such number. */
  readonly kind: "real" | "integer" | "data";
  /** Constant expressions. A missing end is infinite. */
  readonly lower?: Expr;
  readonly upper?: Expr;
  readonly guess?: Expr;
}

export type Relation = "<" | "<=" | "=" | ">=" | ">";

export interface Comparison {
  readonly left: Expr;
  readonly relation: Relation;
  readonly right: Expr;
}

/** `a <= e <= b` is two constraints in a row with one name, which share the node `e`. */
export interface Constraint extends Comparison {
  readonly name: string;
  /** In a function equation: it holds only where this variable has this constant value. */
  readonly at?: { readonly variable: number; readonly value: Expr };
  readonly position?: Position;
}

export interface UnknownFunction {
  readonly name: string;
  /** The variables that it is a function of. */
  readonly variables: readonly number[];
  readonly guess?: Expr;
}

/** The right side of `ode x' = ...`. */
export interface Ode {
  readonly variable: number;
  readonly rate: Expr;
}

export type Stability =
  /** Every root of `polynomial` in the node `{op: "symbol", id: symbol}` is stable. */
  | { readonly kind: "hurwitz" | "schur"; readonly polynomial: Expr; readonly symbol: number }
  /** Without a matrix, the property of the system that the `ode` lines give. */
  | { readonly kind: "quadratically_stable"; readonly matrix?: readonly (readonly Expr[])[] };

export type Goal =
  | { readonly kind: "minimize" | "maximize" | "range"; readonly objective: Expr }
  | { readonly kind: "prove"; readonly claim: Comparison }
  | { readonly kind: "solve" }
  | { readonly kind: "stable" | "margin"; readonly property: Stability }
  | { readonly kind: "lyapunov"; readonly candidate: Expr }
  | { readonly kind: "find_lyapunov"; readonly degree: number }
  | { readonly kind: "satisfy"; readonly formula: Formula };

/** A question, as plain data. With `unknowns`, its constraints are function equations. */
export interface Problem {
  readonly nodes: readonly Node[];
  readonly variables: readonly Variable[];
  readonly goal: Goal;
  readonly constraints: readonly Constraint[];
  readonly unknowns?: readonly UnknownFunction[];
  readonly odes?: readonly Ode[];
  /** Where the goal is written, for errors. */
  readonly position?: Position;
}
