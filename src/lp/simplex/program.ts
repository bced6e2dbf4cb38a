import type { Arithmetic } from "../../../backends/arithmetic.ts";

/** A closed range. A missing end is infinite. */
export interface Range<T> {
  readonly lower?: T;
  readonly upper?: T;
}

/** `lower <= sum of coefficients[k] * x[columns[k]] <= upper`. No column is listed twice. */
export interface Row<T> extends Range<T> {
  readonly columns: readonly number[];
  readonly coefficients: readonly T[];
}

/** The constraints of a linear program. Where a number is an interval, it stands for any one number in it. */
export interface Program<T> {
  readonly bounds: readonly Range<T>[];
  readonly rows: readonly Row<T>[];
}

/** How a solve ended. It is a proof only in exact arithmetic; in any other, the proof is `bound()`. */
export type SimplexStatus = "optimal" | "infeasible" | "unbounded" | "stalled";

/** A tableau that minimises, and restarts from its last basis after every change. */
export interface Simplex<In, Out> {
  /** The number of pivots so far. */
  readonly pivots: number;
  /** One cost for each variable. */
  setObjective(costs: readonly In[]): void;
  setBounds(column: number, range: Range<In>): void;
  setRowBounds(row: number, range: Range<In>): void;
  /** Returns the index of the new row. */
  addRow(row: Row<In>): number;
  /** Ends `stalled` after `maxPivots`; a further call goes on from there. */
  solve(maxPivots?: number): SimplexStatus;
  /** A proved lower bound on the objective over the feasible set, whatever the status; undefined if there is none. */
  bound(): Out | undefined;
  /** Whether the last solve ended `infeasible` and its multipliers prove it. */
  provedInfeasible(): boolean;
  /**
   * A weight for each row: positive on its lower side, negative on its upper side. They are the duals, or a Farkas
   * ray after `infeasible`. `boundFromMultipliers` turns them into a proof.
   */
  multipliers(): Out[];
  /** The current vertex. Outside exact arithmetic it is a hint. */
  point(): Out[];
}

/** A value whose lower end is at most `factor * x` for every x in `range`; undefined if none is found. */
export function leastProduct<T>(A: Arithmetic<T>, factor: T, { lower, upper }: Range<T>): T | undefined {
  if (A.certainlyEqual(factor, A.zero)) return A.zero;
  if (A.certainlyLessOrEqual(A.zero, factor)) return lower === undefined ? undefined : A.mul(factor, lower);
  if (A.certainlyLessOrEqual(factor, A.zero)) return upper === undefined ? undefined : A.mul(factor, upper);
  if (lower === undefined || upper === undefined) return undefined;
  return A.min(A.mul(factor, lower), A.mul(factor, upper));
}

/**
 * The bound of Neumaier and Shcherbina. For any weights y, c x = y (A x) + (c - y A) x, and each term on the right
 * is bounded below on its own range. So the lower end of the result is at most c x at every feasible x. Without
 * `costs`, a result that is certainly positive proves that nothing is feasible.
 */
export function boundFromMultipliers<T>(
  A: Arithmetic<T>,
  program: Program<T>,
  multipliers: readonly T[],
  costs?: readonly T[],
): T | undefined {
  const reduced = program.bounds.map((_, j) => costs?.[j] ?? A.zero);
  let sum = A.zero;
  for (const [i, row] of program.rows.entries()) {
    const weight = multipliers[i];
    const term = leastProduct(A, weight, row);
    // A weight on a side that the row lacks is taken as 0.
    if (term === undefined || A.certainlyEqual(weight, A.zero)) continue;
    sum = A.add(sum, term);
    for (const [k, j] of row.columns.entries()) reduced[j] = A.sub(reduced[j], A.mul(weight, row.coefficients[k]));
  }
  for (const [j, range] of program.bounds.entries()) {
    const term = leastProduct(A, reduced[j], range);
    if (term === undefined) return undefined;
    sum = A.add(sum, term);
  }
  return sum;
}

/**
 * A relaxation in which the rows hold only the active variables: each other term is replaced by its interval, which
 * moves into the row's sides. Indices stay as they are, and a bound for the result is a bound for `program`.
 */
export function keepActive<T>(A: Arithmetic<T>, program: Program<T>, active: (column: number) => boolean): Program<T> {
  const rows = program.rows.map((row): Row<T> => {
    const columns: number[] = [];
    const coefficients: T[] = [];
    let { lower, upper } = row;
    for (const [k, j] of row.columns.entries()) {
      if (active(j)) {
        columns.push(j);
        coefficients.push(row.coefficients[k]);
        continue;
      }
      const least = leastProduct(A, row.coefficients[k], program.bounds[j]);
      const leastOpposite = leastProduct(A, A.neg(row.coefficients[k]), program.bounds[j]);
      upper = upper === undefined || least === undefined ? undefined : A.sub(upper, least);
      lower = lower === undefined || leastOpposite === undefined ? undefined : A.add(lower, leastOpposite);
    }
    return { columns, coefficients, lower, upper };
  });
  return { bounds: program.bounds, rows };
}
