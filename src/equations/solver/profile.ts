import { chebyshevValue } from "../chebyshev.ts";
import { largest, spaced } from "../terms/points.ts";
import { type Block, type Functions, product, type Space } from "./space.ts";

function total(coefficients: Float64Array, { start, end }: Block): number {
  let sum = 0;
  for (let i = start; i < end; i++) sum += Math.abs(coefficients[i]);
  return sum;
}

/** Within this share of the domain from a point where an unknown is unbounded, its error is weighted by the distance. */
const UNBOUNDED_REACH = 1e-3;

/** Whether an unknown need not be continuous, so that it may be unbounded. */
const isRough = ({ structure }: Space, { unknown }: Block): boolean =>
  structure.directions[0].smoothness[unknown] === 0;

/** What an error on a block is measured against: 1, or the size of the function where it is least. */
function scaleOf({ space, coefficients }: Functions, block: Block): number {
  const size = total(coefficients, block);
  if (block.shape.length > 1) return Math.max(size / block.shape.length, 1);
  const { breaks, unbounded = [] } = space.meshes[0];
  const { spans, directions } = space.structure;
  const [from, to] = [breaks[block.pieces[0]], breaks[block.pieces[0] + 1]];
  const reach = (point: number) =>
    (Math.max(to - point, point - from) / spans[0].length) ** (point === 0 ? directions[0].power : 1);
  const floor = Math.max(1, ...(isRough(space, block) ? unbounded.map((point) => UNBOUNDED_REACH / reach(point)) : []));
  if (!(size > floor)) return floor;
  const series = coefficients.subarray(block.start, block.end);
  const values = spaced(-1, 1, 25).map((u) => Math.abs(chebyshevValue(series, u)));
  return Math.max(floor, Math.min(...values.subarray(1).map((value, k) => Math.max(value, values[k]))));
}

/** Measures changes to some functions in the maximum norm, relative to their size where that is over 1. */
export function gaugeOf(functions: Functions): (change: Float64Array) => number {
  const { space } = functions;
  const scales = space.blocks.map((block) => scaleOf(functions, block));
  return (change) => space.blocks.reduce((most, block, k) => Math.max(most, total(change, block) / scales[k]), 0);
}

/** The error that rounding alone leaves where a function is small, if it is much larger elsewhere on its piece. */
export const swampingOf = (range: number): number => (range > 100 ? 2 ** -51 * range : 0);

/** How far `rich` lies from `poor`, whose pieces hold its own. */
export function distance(rich: Functions, poor: Functions): number {
  const { coefficients } = rich.space.adopt(poor);
  const gauge = gaugeOf(rich);
  return Math.max(gauge(coefficients.map((c, i) => c - rich.coefficients[i])), swampingOf(gauge(rich.coefficients)));
}

/** How the coefficients of a piece fall off along its axis. */
export interface Profile {
  /** For each degree, the largest coefficient of that degree or a higher one, on the scale of errors. */
  readonly envelope: Float64Array;
  /** The coefficients of the series that ends with the largest ones. */
  readonly roughest: Float64Array;
  /** By how much the function's largest values exceed the scale of its errors. */
  readonly range: number;
  /** The mean size of the unknowns that may be unbounded. */
  readonly height: number;
}

/** The profiles along an axis, from `firstPiece` on. An envelope has an entry for each node, and ends as the series do. */
export function profilesOf({ space, coefficients }: Functions, axis: number, firstPiece = 0): Profile[] {
  const profiles = space.meshes[axis].sizes.map((size) => {
    return { envelope: new Float64Array(size), roughest: new Float64Array(0), roughness: -1, range: 0, height: 0 };
  });
  for (const block of space.blocks) {
    if (block.pieces[axis] < firstPiece) continue;
    const profile = profiles[block.pieces[axis]];
    const { envelope } = profile;
    const scale = scaleOf({ space, coefficients }, block);
    if (isRough(space, block) && block.shape.length === 1)
      profile.height = Math.max(profile.height, Math.abs(coefficients[block.start]));
    const [size, stride] = [block.shape[axis], product(block.shape.slice(axis + 1))];
    profile.range = Math.max(profile.range, total(coefficients, block) / scale);
    for (let n = 0; n < (block.end - block.start) / size; n++) {
      const first = block.start + Math.floor(n / stride) * stride * size + (n % stride);
      const line = new Float64Array(size).map((_, k) => coefficients[first + k * stride] / scale);
      for (let k = 1; k <= Math.min(size, envelope.length); k++) {
        envelope[envelope.length - k] = Math.max(envelope[envelope.length - k], Math.abs(line[size - k]));
      }
      const roughness = largest(line.subarray(-3));
      if (roughness > profile.roughness) Object.assign(profile, { roughness, roughest: line });
    }
  }
  for (const { envelope } of profiles) {
    for (let k = envelope.length - 2; k >= 0; k--) envelope[k] = Math.max(envelope[k], envelope[k + 1]);
  }
  return profiles;
}

/** The end of its piece, -1 or 1, at which the higher terms of a series add up with one sign; 0 if neither. */
export function roughSide(series: Float64Array): number {
  const [from, to] = [Math.max(2, Math.floor(series.length / 3)), Math.ceil(0.8 * series.length)];
  const middle = series.map((c, k) => (k >= from && k < to ? c * k * k : 0));
  const size = middle.reduce((sum, c) => sum + Math.abs(c), 0);
  const [left, right] = [-1, 1].map((u) => Math.abs(chebyshevValue(middle, u)) / size);
  return left > 0.95 && right < 0.7 ? -1 : right > 0.95 && left < 0.7 ? 1 : 0;
}
