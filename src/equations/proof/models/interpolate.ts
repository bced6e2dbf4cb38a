import { UNIT } from "../slack.ts";
import { MAX_AREA, MAX_WIDTH, type Model, model, withRadius } from "./model.ts";

const cosineTables = new Map<number, Float64Array>();

/** cos(pi m / (2 size)) for m below 4 size: T_k at the i-th zero of T_size is the entry k (2i + 1). */
function cosines(size: number): Float64Array {
  let table = cosineTables.get(size);
  if (!table) {
    table = new Float64Array(4 * size);
    for (let m = 0; m <= size; m++) {
      const value = Math.sin((Math.PI * (size - m)) / (2 * size));
      table[m] = table[(4 * size - m) % (4 * size)] = value;
      table[2 * size - m] = table[2 * size + m] = -value;
    }
    cosineTables.set(size, table);
  }
  return table;
}

/** Takes each row of `data` from `width` coefficients to `size` values, or back, and transposes the result. */
function transform(data: Float64Array, width: number, size: number, toValues: boolean): Float64Array {
  const table = cosines(size);
  const period = 4 * size;
  const count = data.length / width;
  const out = new Float64Array(size * count);
  for (let row = 0; row < count; row++) {
    for (let to = 0; to < size; to++) {
      const step = toValues ? 2 * to + 1 : 2 * to;
      let index = toValues ? 0 : to;
      let sum = 0;
      for (let from = 0; from < width; from++) {
        sum += data[row * width + from] * table[index];
        index += step;
        if (index >= period) index -= period;
      }
      out[to * count + row] = toValues ? sum : (sum * (to === 0 ? 1 : 2)) / size;
    }
  }
  return out;
}

/** The values of the polynomial on the grid of Chebyshev points of this shape, in floats. */
export function gridValues(a: Model, width: number, height = 1): Float64Array {
  return transform(transform(a.c, a.width, width, true), a.height, height, true);
}

/** The values of z on the grid of `gridValues`. */
export function gridPoints(width: number): Float64Array {
  const table = cosines(width);
  return Float64Array.from({ length: width }, (_, i) => table[2 * i + 1] / 2 + 0.5);
}

/**
 * A polynomial near the function whose values `sample` gives on any grid, found by doubling the grid from `start`.
 * It is only a proposal, so its radius is 0.
 */
export function interpolate(
  start: { readonly width: number; readonly height: number },
  sample: (width: number, height: number) => Float64Array,
  accuracy = 4 * UNIT,
): Model {
  const first = (size: number): number => (size === 1 ? 1 : Math.min(MAX_WIDTH, 16 * Math.ceil(size / 12)));
  let [width, height] = [first(start.width), first(start.height)];
  let previous = Infinity;
  for (;;) {
    const values = sample(width, height);
    const c = transform(transform(values, width, width, false), height, height, false);
    const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    let [columns, rows, last] = [1, 1, 0];
    for (let k = 0; k < c.length; k++) {
      const [i, j] = [k % width, Math.floor(k / width)];
      if (i > 0.8 * width || j > 0.8 * height) last = Math.max(last, Math.abs(c[k]));
      if (Math.abs(c[k]) <= accuracy * largest) continue;
      columns = Math.max(columns, i + 1);
      rows = Math.max(rows, j + 1);
    }
    const wider = width > 1 && columns > 0.8 * width && width < MAX_WIDTH;
    const higher = height > 1 && rows > 0.8 * height && height < MAX_WIDTH;
    const isNoise = last < 1e-12 * largest && last > previous / 8;
    if ((!wider && !higher) || isNoise || width * height > MAX_AREA) {
      // The coefficients just beyond those that stand out of the noise still carry a part of the function.
      columns = Math.min(width, columns + 2 + (columns >> 3));
      rows = Math.min(height, rows + 2 + (rows >> 3));
      const kept = Float64Array.from(
        { length: columns * rows },
        (_, k) => c[Math.floor(k / columns) * width + (k % columns)],
      );
      return withRadius(model(kept, columns), 0);
    }
    previous = last;
    if (wider) width = Math.min(2 * width, MAX_WIDTH);
    if (higher) height = Math.min(2 * height, MAX_WIDTH);
  }
}

/** A polynomial near `f` of the polynomial of `a`. */
export function propose(a: Model, f: (x: number) => number): Model {
  return interpolate(a, (width, height) => gridValues(a, width, height).map(f));
}
