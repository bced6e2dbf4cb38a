/**
 * A box in doubles: entries 2i and 2i + 1 are the ends of variable i. One more pair follows the variables: the
 * values of the objective that are still of interest, from the lower bound proved so far up to the cutoff.
 */
export type Ranges = Float64Array;

/**
 * The one law of every contractor: it only shrinks `box`, and it loses no point of its system whose objective is in
 * the box's last range. It returns false when no such point is left. Given a `log`, it appends the certificate lines
 * that justify what it did, without their newlines, and none if it did nothing.
 */
export interface Contractor {
  contract(box: Ranges, log?: string[]): boolean;
}
