import { rational } from "../../../backends/rational.ts";
import { plus, type Ratio, ratioOf } from "../../check/linear/ratio.ts";
import { userBounds } from "../../check/linear/values.ts";
import type { LinearModel } from "../../model/linear-model.ts";
import { magnitude } from "../exact/euclid.ts";

/** A value of the model's objective that is below `value`, and within the tolerance of it as the user counts. */
export function cutoffFor(model: LinearModel, value: Ratio, tolerance: number): Ratio {
  if (tolerance === 0 || value.d === 0n) return value;
  const size = Math.min(Math.abs(userBounds(model, value, value).lower), Number.MAX_VALUE);
  // Half the allowance leaves room for the rounding of the ends, and for an incumbent that later moves nearer to 0.
  const { n, d } = ratioOf(rational.from(0.5 * Math.min(tolerance, 1) * Math.max(1, size)));
  return plus(value, { n: -n * magnitude(model.objective.scale), d });
}
