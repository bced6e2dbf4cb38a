import type { Structure } from "../analysis/structure.ts";
import { type Approximation, pieceAt } from "../approximation.ts";
import { chebyshevInterpolant, chebyshevPoints, chebyshevRestriction } from "../chebyshev.ts";
import type { Mesh } from "../quadrature/integrator.ts";
import type { GradedMesh } from "./refiner.ts";

/** The coefficients of one unknown on one cell, with the last axis running fastest. */
export interface Block {
  readonly unknown: number;
  readonly pieces: readonly number[];
  readonly shape: readonly number[];
  readonly start: number;
  readonly end: number;
}

/** Functions for all the unknowns. In a problem with an objective, multipliers may follow the coefficients. */
export interface Functions {
  readonly space: Space;
  readonly coefficients: Float64Array;
}

export const product = (values: readonly number[]): number => values.reduce((total, value) => total * value, 1);

/** Applies `change` to every line of a tensor along one axis. */
export function mapLines(
  values: Float64Array,
  shape: readonly number[],
  axis: number,
  size: number,
  change: (line: Float64Array) => ArrayLike<number>,
): Float64Array {
  const stride = product(shape.slice(axis + 1));
  const lines = values.length / shape[axis];
  const out = new Float64Array(lines * size);
  const line = new Float64Array(shape[axis]);
  for (let n = 0; n < lines; n++) {
    const [slab, place] = [Math.floor(n / stride) * stride, n % stride];
    for (let k = 0; k < line.length; k++) line[k] = values[slab * line.length + place + k * stride];
    const changed = change(line);
    for (let k = 0; k < size; k++) out[slab * size + place + k * stride] = changed[k];
  }
  return out;
}

/** Points of [-1, 1] moved to a piece. */
export function placed({ breaks }: Mesh, piece: number, points: Float64Array): Float64Array {
  return points.map((u) => breaks[piece] + ((breaks[piece + 1] - breaks[piece]) * (1 + u)) / 2);
}

/** Piecewise Chebyshev series on a mesh for each axis. Cells lie in order, with the first axis running slowest. */
export class Space {
  readonly structure: Structure;
  readonly meshes: readonly GradedMesh[];
  readonly blocks: readonly Block[];
  readonly size: number;

  constructor(structure: Structure, meshes: readonly GradedMesh[]) {
    this.structure = structure;
    this.meshes = meshes;
    const cells = meshes.reduce<number[][]>(
      (heads, { sizes }) => heads.flatMap((head) => sizes.map((_, piece) => [...head, piece])),
      [[]],
    );
    let end = 0;
    this.blocks = cells.flatMap((pieces) =>
      structure.names.map((_, unknown) => {
        const shape = pieces.map((piece, axis) => this.sizeOf(unknown, axis, piece));
        const start = end;
        end += product(shape);
        return { unknown, pieces, shape, start, end };
      }),
    );
    this.size = end;
  }

  /** A piece has a coefficient for each node, and one for each condition that joins it to the piece before. */
  sizeOf(unknown: number, axis: number, piece: number): number {
    const { smoothness, missing } = this.structure.directions[axis];
    const { sizes, breaks } = this.meshes[axis];
    const atEnd = breaks[piece + 1] === this.structure.spans[axis].length;
    return (
      sizes[piece] + smoothness[unknown] - (piece === 0 ? missing[0][unknown] : 0) - (atEnd ? missing[1][unknown] : 0)
    );
  }

  blockAt(unknown: number, pieces: ArrayLike<number>): Block {
    let cell = 0;
    for (let k = 0; k < this.meshes.length; k++) cell = cell * this.meshes[k].sizes.length + pieces[k];
    return this.blocks[cell * this.structure.names.length + unknown];
  }

  /** The size of each coefficient of a function that is smooth on the scale of the domain. It steers the pivoting. */
  scales(): Float64Array {
    const { directions, spans } = this.structure;
    const scales = new Float64Array(this.size).fill(1);
    for (const { unknown, pieces, shape, start, end } of this.blocks) {
      let stride = end - start;
      pieces.forEach((piece, axis) => {
        const { breaks } = this.meshes[axis];
        const share = (breaks[piece + 1] - breaks[piece]) / spans[axis].length;
        const order = directions[axis].smoothness[unknown];
        stride /= shape[axis];
        for (let i = 0; share < 1 && i < end - start; i++) {
          scales[start + i] *= share ** Math.min(Math.floor(i / stride) % shape[axis], order);
        }
      });
    }
    return scales;
  }

  /** Interpolates `valuesAt`, which gives the values of an unknown on a grid. */
  interpolate(valuesAt: (unknown: number, lists: readonly Float64Array[]) => Float64Array): Functions {
    const coefficients = new Float64Array(this.size);
    for (const { unknown, pieces, shape, start } of this.blocks) {
      let values = valuesAt(
        unknown,
        pieces.map((piece, k) => placed(this.meshes[k], piece, chebyshevPoints(shape[k]))),
      );
      if (values.every((value) => value === values[0])) coefficients[start] = values[0];
      else {
        for (let k = 0; k < shape.length; k++) values = mapLines(values, shape, k, shape[k], chebyshevInterpolant);
        coefficients.set(values, start);
      }
    }
    return { space: this, coefficients };
  }

  /** The same functions in this space, each of whose pieces lies within one of theirs. Degrees are cut to fit. */
  adopt({ space, coefficients: old }: Functions): Functions {
    const coefficients = new Float64Array(this.size);
    for (const { unknown, pieces, shape, start } of this.blocks) {
      const parents = pieces.map((piece, k) => pieceAt(space.meshes[k].breaks, this.meshes[k].breaks[piece]));
      const parent = space.blockAt(unknown, parents);
      let values: Float64Array = old.subarray(parent.start, parent.end);
      pieces.forEach((piece, k) => {
        const [from, to] = space.meshes[k].breaks.slice(parents[k]);
        const [left, right] = this.meshes[k].breaks.slice(piece, piece + 2).map((t) => (t - from) / (to - from));
        const current = [...shape.slice(0, k), ...parent.shape.slice(k)];
        values = mapLines(values, current, k, shape[k], (line) => chebyshevRestriction(line, left, right, shape[k]));
      });
      coefficients.set(values, start);
    }
    return { space: this, coefficients };
  }
}

export function approximationOf({ space, coefficients }: Functions): Approximation {
  const { spans, names, directions } = space.structure;
  return {
    axes: spans.map(({ variable, lower, upper, length }, k) => {
      return {
        variable,
        lower,
        upper,
        power: directions[k].power,
        breaks: space.meshes[k].breaks.map((t) => t / length),
      };
    }),
    functions: names.map((_, j) =>
      space.blocks
        .filter(({ unknown }) => unknown === j)
        .map(({ shape, start, end }) => ({ shape, coefficients: coefficients.slice(start, end) })),
    ),
  };
}
