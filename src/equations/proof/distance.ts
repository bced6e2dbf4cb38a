import { interval as I } from "../../../backends/interval.ts";
import type { Approximation } from "../approximation.ts";
import { realPower } from "./models/elementary.ts";
import { constant, exactly, type Model, model, mul, sub, supremum } from "./models/model.ts";
import { powerOfZ } from "./models/power.ts";
import { between, compose } from "./models/substitute.ts";

/**
 * A bound on the distance between an approximation in one variable and any functions in `models`, whose variable z
 * has X = L z^power. Each piece is compared in a variable in which both are polynomials or smooth.
 */
export function distance(approximation: Approximation, models: readonly Model[], power: number): number {
  const [{ breaks, power: theirs }] = approximation.axes;
  const exponent = I.div(I.from(theirs), I.from(power));
  let largest = 0;
  for (let piece = 0; piece + 1 < breaks.length; piece++) {
    const [from, to] = [breaks[piece], breaks[piece + 1]];
    const isSame = theirs === power && from === 0 && to === 1;
    // The piece's own variable, and z. On the first piece they are v^power and to^exponent v^theirs.
    const local = powerOfZ(I.from(from === 0 && theirs !== power ? power : 1));
    const line = between(exactly(from), exactly(to));
    const z =
      theirs === power
        ? line
        : from === 0
          ? mul(constant(I.pow(I.from(to), exponent)), powerOfZ(I.from(theirs)))
          : realPower(line, exponent);
    models.forEach((mine, k) => {
      const given = model(approximation.functions[k][piece].coefficients);
      const gap = isSame ? sub(given, mine) : sub(compose(given, local), compose(mine, z));
      largest = Math.max(largest, supremum(gap));
    });
  }
  return largest;
}
