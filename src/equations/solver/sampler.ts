import { pieceAt } from "../approximation.ts";
import { chebyshevBasis, chebyshevDerivative, chebyshevValue } from "../chebyshev.ts";
import type { SampleTerm } from "../terms/term.ts";
import type { Rows } from "./rows.ts";
import { type Block, product, type Space } from "./space.ts";

/** Where the gradient at point i goes: `weights[i]` times it is added to row `rows[i]`, without the first `skip` columns. */
export interface Destination {
  readonly matrix: Rows;
  readonly rows: Int32Array;
  readonly weights: Float64Array;
  readonly skip: number;
}

/**
 * An unknown or a derivative of it at many points, as a linear map of the coefficients. Points come in runs that
 * differ along one axis only, and the sum over the other axes is done once for a run.
 */
export class Sampler {
  private readonly space: Space;
  private readonly term: SampleTerm;
  private readonly args: readonly Float64Array[];
  private readonly axis: number;
  private readonly others: readonly number[];
  private readonly pieces: Int32Array;
  private block: Block;
  /** For the current run: where its lines along `axis` start within the block, and the weight of each. */
  private places = [0];
  private factors = [1];

  constructor(space: Space, term: SampleTerm, args: readonly Float64Array[]) {
    this.space = space;
    this.term = term;
    this.args = args;
    this.axis = term.args.reduce((best, arg, k) => (arg.free >= term.args[best].free ? k : best), 0);
    this.others = args.map((_, k) => k).filter((k) => k !== this.axis);
    this.pieces = new Int32Array(args.length);
    this.block = space.blocks[0];
  }

  /** The block of a point. It leaves the point's pieces in `pieces`. */
  private locate(point: number): Block {
    const { space, args, pieces } = this;
    for (let k = 0; k < args.length; k++) pieces[k] = pieceAt(space.meshes[k].breaks, args[k][point]);
    return space.blockAt(this.term.unknown, pieces);
  }

  /** Takes up the run that starts at point `start`, and returns its end. */
  private open(start: number, rows?: Int32Array): number {
    const { space, args, axis, others, pieces } = this;
    this.block = this.locate(start);
    if (others.length > 0) this.weighLines(start);
    const { breaks } = space.meshes[axis];
    const low = pieces[axis] === 0 ? -Infinity : breaks[pieces[axis]];
    const high = pieces[axis] === breaks.length - 2 ? Infinity : breaks[pieces[axis] + 1];
    const along = args[axis];
    let end = start + 1;
    for (; end < along.length && along[end] >= low && along[end] < high; end++) {
      if (rows && rows[end] !== rows[start]) break;
      if (others.length > 0 && others.some((k) => args[k][end] !== args[k][start])) break;
    }
    return end;
  }

  private weighLines(point: number): void {
    const { shape } = this.block;
    [this.places, this.factors] = [[0], [1]];
    for (const k of this.others) {
      const basis = new Float64Array(shape[k]);
      const stride = product(shape.slice(k + 1));
      this.basis(basis, k, point, 1);
      const places: number[] = [];
      const factors: number[] = [];
      for (let n = 0; n < this.places.length; n++) {
        for (let i = 0; i < basis.length; i++) {
          places.push(this.places[n] + i * stride);
          factors.push(this.factors[n] * basis[i]);
        }
      }
      [this.places, this.factors] = [places, factors];
    }
  }

  private basis(out: Float64Array, axis: number, point: number, weight: number): void {
    const { breaks } = this.space.meshes[axis];
    const from = breaks[this.pieces[axis]];
    const stretch = 2 / (breaks[this.pieces[axis] + 1] - from);
    const order = this.term.orders[axis];
    let scale = weight;
    for (let m = 0; m < order; m++) scale *= stretch;
    chebyshevBasis(out, this.block.shape[axis], (this.args[axis][point] - from) * stretch - 1, order, scale);
  }

  values(coefficients: Float64Array): Float64Array {
    const { axis } = this;
    const along = this.args[axis];
    const { breaks } = this.space.meshes[axis];
    const out = new Float64Array(along.length);
    const known = new Map<Block, Float64Array>();
    for (let start = 0, end = 0; start < along.length; start = end) {
      end = this.open(start);
      const from = breaks[this.pieces[axis]];
      const stretch = 2 / (breaks[this.pieces[axis] + 1] - from);
      const line = known.get(this.block) ?? this.line(coefficients, stretch);
      if (this.others.length === 0) known.set(this.block, line);
      for (let i = start; i < end; i++) out[i] = chebyshevValue(line, (along[i] - from) * stretch - 1);
    }
    return out;
  }

  /** The series along the axis of the current run, differentiated. */
  private line(coefficients: Float64Array, stretch: number): Float64Array {
    const { axis, block, places, factors } = this;
    const stride = product(block.shape.slice(axis + 1));
    let line: Float64Array = new Float64Array(block.shape[axis]);
    for (let n = places.length - 1; n >= 0; n--) {
      const at = block.start + places[n];
      for (let k = 0; k < line.length; k++) line[k] += factors[n] * coefficients[at + k * stride];
    }
    for (let m = 0; m < this.term.orders[axis]; m++) line = chebyshevDerivative(line, stretch);
    return line;
  }

  /** Makes room for all the points of the row that begins at `start`, so that it need not grow piece by piece. */
  private reserveRow(matrix: Rows, rows: Int32Array, start: number, skip: number): void {
    let last = start;
    while (last + 1 < rows.length && rows[last + 1] === rows[start]) last++;
    if (last === start) return;
    const [a, b] = [this.locate(start), this.locate(last)];
    const [from, to] = [Math.max(Math.min(a.start, b.start), skip), Math.max(a.end, b.end)];
    if (from < to) matrix.reserve(rows[start], from - skip, to - skip);
  }

  addGradients({ matrix, rows, weights, skip }: Destination): void {
    const { axis } = this;
    const capacity =
      this.space.meshes[axis].sizes.reduce((a, b) => Math.max(a, b)) +
      this.space.structure.directions[axis].smoothness[this.term.unknown];
    const [basis, line] = [new Float64Array(capacity), new Float64Array(capacity)];
    for (let start = 0, end = 0; start < weights.length; start = end) {
      if (start === 0 || rows[start] !== rows[start - 1]) this.reserveRow(matrix, rows, start, skip);
      end = this.open(start, rows);
      const { block, places, factors } = this;
      if (block.start < skip) continue;
      const size = block.shape[axis];
      line.fill(0);
      for (let i = start; i < end; i++) {
        if (weights[i] === 0) continue;
        this.basis(basis, axis, i, weights[i]);
        for (let k = 0; k < size; k++) line[k] += basis[k];
      }
      const row = matrix.reserve(rows[start], block.start - skip, block.end - skip);
      const first = block.start - skip - matrix.origin[rows[start]];
      const stride = axis === block.shape.length - 1 ? 1 : product(block.shape.slice(axis + 1));
      for (let n = 0; n < places.length; n++) {
        const at = first + places[n];
        for (let k = 0; k < size; k++) row[at + k * stride] += factors[n] * line[k];
      }
    }
  }
}
