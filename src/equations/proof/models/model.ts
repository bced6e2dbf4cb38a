import { checkpoint } from "../../../../backends/precise/interrupt.ts";
import { above, centre, type Ends, HUGE, spread, UNIT } from "../slack.ts";
import { Unprovable } from "../unprovable.ts";

/**
 * A set of functions on the unit square: those within `radius`, in the maximum norm, of the sum of
 * `c[j * width + i] T_i(2z - 1) T_j(2w - 1)`. A function of z alone has height 1. Every operation on models returns
 * a model that holds the result for every choice of functions in its operands, or throws `Unprovable`.
 */
export interface Model {
  readonly c: Float64Array;
  readonly width: number;
  readonly height: number;
  readonly radius: number;
  /** At least the sum of the |c|, hence at least the maximum of the polynomial, since |T_k| <= 1. */
  readonly norm: number;
}

/** Beyond these sizes coefficients go into the radius, which bounds the cost of a product. */
export const MAX_WIDTH = 768;
export const MAX_AREA = 8192;

/**
 * The model with these coefficients. Trailing rows and columns move into the radius while they are small beside it,
 * or beside `negligible` times the norm.
 */
export function model(c: Float64Array, width = c.length, radius = 0, negligible = UNIT / 4): Model {
  let norm = 0;
  for (let k = 0; k < c.length; k++) norm += Math.abs(c[k]);
  if (!(norm + radius < HUGE)) throw new Unprovable("a function is undefined, unbounded or too large on the interval");
  const allowed = Math.max(norm * negligible, radius / 16);
  const fullHeight = c.length / width;
  let columns = width;
  let rows = fullHeight;
  let dropped = 0;
  for (;;) {
    let column = columns > 1 ? 0 : Infinity;
    let row = rows > 1 ? 0 : Infinity;
    if (columns > 1) for (let j = 0; j < rows; j++) column += Math.abs(c[j * width + columns - 1]);
    if (rows > 1) for (let i = 0; i < columns; i++) row += Math.abs(c[(rows - 1) * width + i]);
    if (columns > MAX_WIDTH) row = Infinity;
    else if (rows > MAX_WIDTH) column = Infinity;
    else if (columns * rows <= MAX_AREA && dropped + Math.min(column, row) > allowed) break;
    dropped += Math.min(column, row);
    if (column <= row) columns--;
    else rows--;
  }
  let kept = c;
  if (columns < width || rows < fullHeight) {
    kept = new Float64Array(columns * rows);
    for (let j = 0; j < rows; j++) for (let i = 0; i < columns; i++) kept[j * columns + i] = c[j * width + i];
  }
  return { c: kept, width: columns, height: rows, radius: above(radius + dropped), norm: above(norm) };
}

/** Exactly the double `value`. */
export function exactly(value: number): Model {
  return model(Float64Array.of(value));
}

/** Every constant in `range`. */
export function constant(range: Ends): Model {
  return model(Float64Array.of(centre(range)), 1, spread(range));
}

/** The same polynomial with another radius. */
export function withRadius(a: Model, radius: number): Model {
  if (!(radius < HUGE)) throw new Unprovable("a function is undefined, unbounded or too large on the interval");
  return { c: a.c, width: a.width, height: a.height, radius, norm: a.norm };
}

/** The model, and every function within `extra` of it. */
export function widen(a: Model, extra: number): Model {
  return withRadius(a, above(a.radius + extra));
}

/** An upper bound on |f| for every f in the model. */
export function supremum(a: Model): number {
  return above(a.norm + a.radius);
}

/** `a + factor b`, for a `factor` of 1 or -1. */
function combine(a: Model, b: Model, factor: number): Model {
  const width = Math.max(a.width, b.width);
  const c = new Float64Array(width * Math.max(a.height, b.height));
  for (let j = 0; j < a.height; j++) for (let i = 0; i < a.width; i++) c[j * width + i] = a.c[j * a.width + i];
  let rounded = 0;
  for (let j = 0; j < b.height; j++) {
    for (let i = 0; i < b.width; i++) {
      const term = factor * b.c[j * b.width + i];
      const sum = c[j * width + i] + term;
      // The error of a sum is also no larger than either term, since each term is a double near the sum.
      rounded += Math.min(UNIT * Math.abs(sum), Math.abs(term), Math.abs(c[j * width + i]));
      c[j * width + i] = sum;
    }
  }
  return model(c, width, a.radius + b.radius + rounded);
}

export function add(a: Model, b: Model): Model {
  return combine(a, b, 1);
}

export function sub(a: Model, b: Model): Model {
  return combine(a, b, -1);
}

/** The model times exactly the double `factor`. */
export function scale(a: Model, factor: number): Model {
  const c = new Float64Array(a.c.length);
  for (let k = 0; k < c.length; k++) c[k] = factor * a.c[k];
  const size = Math.abs(factor);
  const isExact = size === 1 || size === 2 || size === 0.5;
  return model(c, a.width, size * (a.radius + (isExact ? 0 : UNIT * a.norm)));
}

/**
 * Adds `weight` times the product of row `j` of `a` and row `l` of `b` to `out` from `start`, by
 * 2 T_i T_k = T_(i+k) + T_|i-k|. Returns the sum of the absolute partial sums, which bounds their rounding errors.
 * Small terms come first, so that few partial sums are large.
 */
function addProduct(
  out: Float64Array,
  start: number,
  a: Model,
  j: number,
  b: Model,
  l: number,
  weight: number,
): number {
  const left = a.c;
  const right = b.c;
  const offset = l * b.width;
  let partial = 0;
  for (let i = a.width - 1; i >= 0; i--) {
    const factor = weight * left[j * a.width + i];
    if (factor === 0) continue;
    for (let k = b.width - 1; k >= 0; k--) {
      const term = factor * right[offset + k];
      const high = start + i + k;
      const low = start + (i > k ? i - k : k - i);
      out[high] += term;
      partial += Math.abs(out[high]);
      out[low] += term;
      partial += Math.abs(out[low]);
    }
  }
  return partial;
}

export function mul(a: Model, b: Model): Model {
  if (a.c.length === 1 && b.c.length > 1) return mul(b, a);
  // (p + r)(q + s) - pq = ps + r(q + s).
  const carried = a.norm * b.radius + a.radius * (b.norm + b.radius);
  if (b.c.length === 1) return widen(scale(withRadius(a, 0), b.c[0]), carried);
  // Half a million products take about as long as a step at the precision that counts as long.
  checkpoint((a.c.length * b.c.length) / 256);
  const width = a.width + b.width - 1;
  const c = new Float64Array(width * (a.height + b.height - 1));
  let partial = 0;
  for (let j = a.height - 1; j >= 0; j--) {
    for (let l = b.height - 1; l >= 0; l--) {
      const isSplit = j > 0 && l > 0;
      partial += addProduct(c, (j + l) * width, a, j, b, l, isSplit ? 0.25 : 0.5);
      if (isSplit) partial += addProduct(c, Math.abs(j - l) * width, a, j, b, l, 0.25);
    }
  }
  // The products, each rounded once, have absolute values that sum to the product of the norms.
  return model(c, width, carried + UNIT * (partial + a.norm * b.norm));
}

/** `a` to a whole power that is not negative. */
export function wholePower(a: Model, n: number): Model {
  if (n === 0) return exactly(1);
  if (n === 1) return a;
  const half = wholePower(a, Math.floor(n / 2));
  const square = mul(half, half);
  return n % 2 === 0 ? square : mul(square, a);
}

/** The same function with z and w exchanged. */
export function transpose(a: Model): Model {
  const c = new Float64Array(a.c.length);
  for (let j = 0; j < a.height; j++) for (let i = 0; i < a.width; i++) c[i * a.height + j] = a.c[j * a.width + i];
  return { c, width: a.height, height: a.width, radius: a.radius, norm: a.norm };
}

/** The polynomials in z that multiply T_0(2w - 1), T_1(2w - 1), ... The radius of `a` is not in them. */
export function rows(a: Model): Model[] {
  return Array.from({ length: a.height }, (_, j) => model(a.c.slice(j * a.width, (j + 1) * a.width)));
}

/** The inverse of `rows`, for functions of z alone. */
export function fromRows(parts: readonly Model[], radius: number): Model {
  const width = Math.max(...parts.map((part) => part.width));
  const c = new Float64Array(width * parts.length);
  let total = radius;
  parts.forEach((part, j) => {
    c.set(part.c, j * width);
    total += part.radius;
  });
  return model(c, width, total);
}

/** T_k(2z - 1). */
export function basisFunction(k: number): Model {
  const c = new Float64Array(k + 1);
  c[k] = 1;
  return model(c);
}
