export const AT_LOWER = 0;
export const BASIC = 1;
export const AT_UPPER = 2;

/**
 * `BASIC`, `AT_LOWER` or `AT_UPPER` for each variable: the columns first, then the rows' activities. A variable that
 * lacks the end named rests at its other end, or at 0.
 */
export type Basis = Int32Array;

/** Where to start. `culprit` is the variable that was seen to be infeasible, or to move for ever. */
export interface Proposal {
  readonly basis: Basis;
  readonly culprit?: number;
}

/** The basis of all the activities. */
export function slackBasis(columnCount: number, rowCount: number): Basis {
  return new Int32Array(columnCount + rowCount).fill(BASIC, columnCount);
}

/** A linear program in doubles, to be minimised. Row i has the entries from `starts[i]` up to `starts[i + 1]`. */
export interface FloatProgram {
  readonly columnCount: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly coefficients: Float64Array;
  /** One for each column. */
  readonly cost: Float64Array;
  /** One for each variable of a `Basis`; infinite where there is no bound. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}
