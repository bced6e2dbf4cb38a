import type { Work } from "../../model/work.ts";
import { type Envelope, emptyEnvelope, finished, ROUNDING } from "./cells/envelope.ts";
import { type Operators, Program } from "./cells/program.ts";
import { addMultiple, inverse, STRIDE } from "./linear.ts";
import type { Reduction } from "./reduce.ts";
import { above } from "./slack.ts";
import type { Step } from "./steps.ts";
import { placeOf } from "./system.ts";

/**
 * A set of changes of the unknowns: on each cell, a source has a mean within `means` of 0 and stays within `wobbles`
 * of that mean. Sources come first in both, cell by cell, and the parameters follow in `means`.
 */
export interface Box {
  readonly means: Float64Array;
  readonly wobbles: Float64Array;
}

/** Each guess at a box is this much larger than the image of the one before. */
const INFLATION = 1.25;

function absoluteProduct(matrix: readonly Float64Array[], vector: Float64Array): Float64Array {
  const out = new Float64Array(matrix.length);
  for (let i = 0; i < out.length; i++) {
    const row = matrix[i];
    let sum = 0;
    for (let j = 0; j < row.length; j++) sum += Math.abs(row[j]) * vector[j];
    out[i] = sum;
  }
  return out;
}

const largest = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, value), 0);

/**
 * The map e -> e - A F(u + e) on one mesh. A applies a float inverse B of the matrix J, which predicts the means of
 * F' e from those of e, to the means, and leaves oscillations as they are. So I - A F' takes a box to changes whose
 * means are within |I - B J| means + |B| error of 0, and whose oscillations are those of F' e - e.
 */
export class Contraction {
  private readonly cells: number;
  private readonly sources: number;
  private readonly program: Program;
  private matrix: Float64Array[] = [];
  private preconditioner: Float64Array[] = [];
  private readonly defect: Float64Array[] = [];

  /** `rows` enclose F' - I in the rows of the sources, and F' in the others, at every point of a convex set. */
  constructor(
    private readonly reduction: Reduction,
    private readonly operators: Operators,
    rows: readonly Step[],
  ) {
    this.cells = operators.mesh.size;
    this.sources = reduction.equations.length;
    this.program = new Program(operators, rows);
  }

  /** The index in `Box.means` of a place in a `Point`, on a cell. */
  private slot(place: number, cell: number): number {
    return place < this.sources ? place * this.cells + cell : this.sources * (this.cells - 1) + place;
  }

  /** Calls `visit` for each slot. A condition is a constant, which any one cell shows. */
  private eachSlot(visit: (place: number, cell: number, slot: number) => void): void {
    for (let place = 0; place < this.sources + this.reduction.parameters.length; place++) {
      for (let cell = place < this.sources ? 0 : this.cells - 1; cell < this.cells; cell++)
        visit(place, cell, this.slot(place, cell));
    }
  }

  /** Builds J, B and I - B J. */
  *prepare(): Work<void> {
    const slots: [place: number, cell: number][] = [];
    this.eachSlot((place, cell) => slots.push([place, cell]));
    const size = slots.length;
    this.matrix = slots.map(() => new Float64Array(size));
    const pause = Math.ceil(STRIDE / (size * size));
    for (const [column, [place, cell]] of slots.entries()) {
      const unit = new Float64Array(this.cells).fill(1, place < this.sources ? cell : 0, cell + 1);
      const images = this.program.apply((leaf) => (placeOf(this.reduction, leaf) === place ? unit : undefined));
      for (let row = 0; row < size; row++) this.matrix[row][column] = images[slots[row][0]]?.[slots[row][1]] ?? 0;
      if (place < this.sources) this.matrix[column][column] += 1;
      if ((column + 1) % pause === 0) yield {};
    }
    this.preconditioner = yield* inverse(this.matrix);
    for (const [i, weights] of this.preconditioner.entries()) {
      const row = new Float64Array(size);
      for (let k = 0; k < size; k++) addMultiple(row, weights[k], this.matrix[k]);
      row[i] -= 1;
      this.defect.push(row);
      if ((i + 1) % pause === 0) yield {};
    }
  }

  private envelopes(program: Program, { means, wobbles }: Box): Envelope[] {
    return program.bound((leaf) => {
      const place = placeOf(this.reduction, leaf);
      const envelope = emptyEnvelope(this.cells);
      for (let cell = 0; cell < this.cells; cell++) {
        const slot = this.slot(place, cell);
        envelope.main[cell] = means[slot];
        envelope.wobble[cell] = place < this.sources ? wobbles[slot] : 0;
        envelope.size[cell] = means[slot] + envelope.wobble[cell];
      }
      return finished(envelope);
    });
  }

  /** A box that holds e - A F(u + e) for every e in `box`, where |F(u)| is at most `residuals`. */
  private image(box: Box, residuals: readonly number[]): Box & { errors: Float64Array; linear: Float64Array } {
    const envelopes = this.envelopes(this.program, box);
    const errors = new Float64Array(box.means.length);
    const wobbles = new Float64Array(box.wobbles.length);
    this.eachSlot((place, cell, slot) => {
      const { main, error, wobble } = envelopes[place];
      const isSource = place < this.sources;
      // The last term covers the rounding of the diagonal of J, and that of B J, which is a small share of |B| |J|.
      errors[slot] = residuals[place] + error[cell] + ROUNDING * (main[cell] + (isSource ? box.means[slot] : 0));
      if (isSource) wobbles[slot] = above(2 * residuals[place] + wobble[cell]);
    });
    const linear = absoluteProduct(this.defect, box.means);
    return {
      means: absoluteProduct(this.preconditioner, errors).map((value, i) => above(value + linear[i])),
      wobbles,
      errors,
      linear,
    };
  }

  /**
   * A box that the map takes into its own interior, and hence contracts in the norm of which the box is the unit ball.
   * Without one, the factor by which the guesses kept growing.
   */
  *invariantBox(residuals: readonly number[]): Work<Box | number> {
    let box: Box = {
      means: new Float64Array(this.matrix.length),
      wobbles: new Float64Array(this.sources * this.cells),
    };
    const sizes: number[] = [];
    let growth = Infinity;
    for (let round = 0; round < 80; round++) {
      const { means, wobbles } = this.image(box, residuals);
      if (means.every((mean, i) => mean < box.means[i]) && wobbles.every((wobble, i) => wobble < box.wobbles[i]))
        return box;
      box = { means: means.map((mean) => INFLATION * mean), wobbles: wobbles.map((wobble) => INFLATION * wobble) };
      sizes.push(largest(means));
      if (!(sizes[round] < 1e100)) return Infinity;
      // An initial value problem grows for a while, but ever more slowly. Steady growth does not end.
      const previous = growth;
      growth = round < 2 ? Infinity : Math.sqrt(sizes[round] / sizes[round - 2]);
      if (round >= 7 && growth > 1.1 && growth > 0.99 * previous) break;
      if (this.matrix.length > 200) yield {};
    }
    return growth;
  }

  /** For each place in a `Point`, a bound on the changes in `box`. */
  radii({ means, wobbles }: Box): number[] {
    const radii: number[] = [];
    this.eachSlot((place, _, slot) => {
      radii[place] = Math.max(radii[place] ?? 0, above(means[slot] + (place < this.sources ? wobbles[slot] : 0)));
    });
    return radii;
  }

  /**
   * Bounds in the maximum norm on what the fixed point in `box` does to `outputs`. Its means are (I - B J) c - B r, with
   * |r| at most the errors of the image, so the product of an output's matrix with B may cancel before it meets them.
   */
  effect(outputs: readonly Step[], box: Box, residuals: readonly number[]): number[] {
    const program = new Program(this.operators, outputs);
    const { errors, linear } = this.image(box, residuals);
    const totals = outputs.map(() => new Float64Array(this.cells));
    errors.forEach((error, column) => {
      const images = program.apply((leaf) => {
        const [place, means] = [placeOf(this.reduction, leaf), new Float64Array(this.cells)];
        for (let cell = 0; cell < this.cells; cell++) means[cell] = this.preconditioner[this.slot(place, cell)][column];
        return means;
      });
      images.forEach((image, k) => {
        for (let cell = 0; image && cell < this.cells; cell++) totals[k][cell] += Math.abs(image[cell]) * error;
      });
    });
    const share = largest(linear.map((value, i) => value / box.means[i])) + ROUNDING;
    return this.envelopes(program, box).map(({ main, error, wobble, size }, k) =>
      largest(size.map((crude, i) => Math.min(crude, above(totals[k][i] + share * main[i] + error[i] + wobble[i])))),
    );
  }
}
