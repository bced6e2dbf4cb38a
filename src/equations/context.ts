import type Fraction from "fraction.js";
import type { Context } from "../model/work.ts";

/** What a solver of function equations is given beside its problem. */
export interface EquationContext extends Context {
  /** A fixed degree of the polynomials, in place of one that rises until the tolerance is met. */
  readonly degree?: number;
  /** The points to report, each by variable name. */
  readonly at?: readonly ReadonlyMap<string, Fraction>[];
}
