import type Fraction from "fraction.js";

/** A range for each variable, by name. The ends are doubles rounded outwards. */
export type Box = Record<string, [lo: number, hi: number]>;

/** An exact number for each variable or constraint, by name. */
export type ExactValues = Record<string, Fraction>;

/** A box that may hold solutions of a system. No solution lies outside the boxes of a result. */
export interface Solution {
  /** `unique`: the box is proved to hold exactly one solution. `possible`: it may hold any number. */
  status: "unique" | "possible";
  box: Box;
}

/** The value of an unknown function at a point. The ends are there when the status is `enclosed`. */
export interface FunctionValue {
  approximate: number;
  /** `approximate` to more digits than a double has, from a named method with `bits` or `digits`. It is no bound. */
  decimal?: string;
  lower?: number;
  upper?: number;
}

/** `seconds` of solving, and counts such as `boxes` and `pivots`. */
export type Stats = { seconds: number } & Record<string, number>;

/** `lower` is never above the truth and `upper` never below it. */
export interface Bounds {
  lower: number;
  upper: number;
}

/** What an answer may carry, whatever its status. */
export interface Details extends Partial<Bounds> {
  exact?: Fraction;
  approximate?: number;
  /** A box proved to hold a feasible point or a counterexample. */
  point?: Box;
  exactPoint?: ExactValues;
  ray?: ExactValues;
  duals?: ExactValues;
  conflict?: string[];
  /** The weight of each constraint of `conflict` in a sum that cannot hold. */
  farkas?: ExactValues;
  solutions?: Solution[];
  lyapunov?: string;
  /** The points of the box that meet the constraints and have V below this level lie in the region of attraction. */
  level?: number;
  values?: Record<string, FunctionValue>[];
  errorBound?: number;
  residualBound?: number;
  claim?: "consistent" | "wrong" | "undecided";
  violations?: ExactValues;
  reason?: string;
}

/** What was established, tagged by `status`. */
export type Answer = Details &
  (
    | ({ status: "optimal" } & Bounds)
    | { status: "solved"; solutions: Solution[] }
    | { status: "enclosed" | "infeasible" | "unbounded" | "proved" | "refuted" | "sat" | "unsat" }
    | { status: "unknown" | "approximate"; reason: string }
  );

/** What was established, tagged by `status`. Under every status but `approximate`, each bound in it is rigorous. */
export type Result = Answer & {
  stats: Stats;
  /** The text of the certificate, when one was asked for. */
  certificate?: string;
};
