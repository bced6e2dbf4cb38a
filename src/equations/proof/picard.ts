import type { Work } from "../../model/work.ts";
import { type Envelope, emptyEnvelope } from "./cells/envelope.ts";
import { type Operators, Program } from "./cells/program.ts";
import { above } from "./slack.ts";
import type { Step } from "./steps.ts";

const ROUNDS = 600;
const INFLATION = 1.01;

/**
 * Picard's contraction e -> e - F(u + e) for sources without parameters, in which only the size of e on each cell
 * counts. That is Gronwall's inequality. It ignores signs, but it needs no smoothing, which a fractional integral of a
 * very low order hardly gives. `rows` enclose F' - I, and |F(u)| is at most `residuals`.
 *
 * Returns bounds on the fixed point's sources and on its effect on `outputs`, or undefined.
 */
export function* picardBounds(
  operators: Operators,
  rows: readonly Step[],
  outputs: readonly Step[],
  residuals: readonly number[],
): Work<{ radii: number[]; errors: number[] } | undefined> {
  const cells = operators.mesh.size;
  const sizesOf = (program: Program, sizes: readonly Float64Array[]): Float64Array[] =>
    program.bound(({ index }): Envelope => ({ ...emptyEnvelope(cells), size: sizes[index] })).map(({ size }) => size);
  const program = new Program(operators, rows);
  let box: Float64Array[] = rows.map(() => new Float64Array(cells));
  for (let round = 0; round < ROUNDS && box.every((sizes) => sizes.every((size) => size < 1)); round++) {
    const current = box;
    const image = sizesOf(program, current).map((sizes, k) => sizes.map((size) => above(size + residuals[k])));
    if (image.every((sizes, k) => sizes.every((size, i) => size < current[k][i]))) {
      const [radii, errors] = [box, sizesOf(new Program(operators, outputs), box)].map((all) =>
        all.map((sizes) => Math.max(...sizes)),
      );
      return { radii, errors };
    }
    box = image.map((sizes) => sizes.map((size) => INFLATION * size));
    if (round % 16 === 0) yield {};
  }
  return undefined;
}
