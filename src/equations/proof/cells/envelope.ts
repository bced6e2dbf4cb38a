import { above } from "../slack.ts";

/**
 * Bounds, cell by cell, on a function f that depends linearly on a change e of the unknowns. The floats of
 * `CellOperator.apply`, run on unit vectors, define a matrix W that predicts the means of f from the means c of e.
 */
export interface Envelope {
  /** At least |W| |c|, with every weight on the way taken absolutely. */
  readonly main: Float64Array;
  /** At least the distance of the mean of f from W c. */
  readonly error: Float64Array;
  /** At least the distance of f from its own mean. */
  readonly wobble: Float64Array;
  /** At least |f|. An average takes it to at least the average of this bound, whatever cancels. */
  readonly size: Float64Array;
}

/** A linear operator on functions, as seen through their means on cells. */
export interface CellOperator {
  /** The predicted means of the result. */
  apply(means: Float64Array): Float64Array;
  bound(operand: Envelope): Envelope;
}

/** A known function a, cell by cell. */
export interface Coefficient {
  readonly mean: Float64Array;
  /** At least the distance of `mean` from the true mean. */
  readonly slip: Float64Array;
  /** At least the distance of a from its true mean. */
  readonly swing: Float64Array;
  /** At least |a|. */
  readonly top: Float64Array;
}

/** An `apply` does fewer than 2^16 roundings on any path, so it errs by less than this share of `main`. */
export const ROUNDING = 1e-11;

export function emptyEnvelope(cells: number): Envelope {
  const all = new Float64Array(4 * cells);
  const part = (k: number): Float64Array => all.subarray(k * cells, (k + 1) * cells);
  return { main: part(0), error: part(1), wobble: part(2), size: part(3) };
}

/** Rounds bounds that were computed in floats upwards, and tightens each by what the others imply. */
export function finished(envelope: Envelope): Envelope {
  const { main, error, wobble, size } = envelope;
  for (let i = 0; i < main.length; i++) {
    error[i] = above(Math.min(error[i], size[i] + main[i]) + ROUNDING * main[i]);
    wobble[i] = above(Math.min(wobble[i], 2 * size[i]));
    main[i] = above(main[i]);
    size[i] = above(size[i]);
  }
  return envelope;
}

/**
 * Adds the bounds for a f to `total`. With f = m + v on a cell, where v has the mean 0, the mean of a f is
 * mean(a) m + mean((a - mean(a)) v). The last term is a product of two oscillations: the scheme is of second order.
 */
export function addProduct(total: Envelope, a: Coefficient, f: Envelope): Envelope {
  for (let i = 0; i < a.mean.length; i++) {
    const mean = Math.abs(a.mean[i]);
    total.main[i] += mean * f.main[i];
    total.error[i] += mean * f.error[i] + a.slip[i] * f.size[i] + a.swing[i] * f.wobble[i];
    total.wobble[i] += (a.top[i] + a.swing[i]) * f.wobble[i] + a.swing[i] * f.size[i];
    total.size[i] += a.top[i] * f.size[i];
  }
  return total;
}

/** An average of which nothing is predicted: on each cell it is at most `norm` times its operand up to the cell `last(i)`. */
export function boundedOnly(last: (cell: number) => number, norm = 1): CellOperator {
  return {
    apply: (means) => new Float64Array(means.length),
    bound(f) {
      const out = emptyEnvelope(f.size.length);
      const largest = runningMaximum(f.size);
      for (let i = 0; i < largest.length; i++) {
        out.size[i] = out.error[i] = norm * largest[last(i)];
        out.wobble[i] = 2 * out.size[i];
      }
      return finished(out);
    },
  };
}

export function runningMaximum(values: Float64Array): Float64Array {
  const largest = values.slice();
  for (let i = 1; i < largest.length; i++) largest[i] = Math.max(largest[i], largest[i - 1]);
  return largest;
}

/** The constant value of a function at a point of the given cell. */
export function valueIn(cell: number): CellOperator {
  return {
    apply: (means) => new Float64Array(means.length).fill(means[cell]),
    bound(f) {
      const out = emptyEnvelope(f.size.length);
      out.main.fill(f.main[cell]);
      out.error.fill(f.error[cell] + f.wobble[cell]);
      out.size.fill(f.size[cell]);
      return finished(out);
    },
  };
}

/** The constant that `operator` has been made to predict and bound in place of its mean on one cell. */
export function valueOfMean({ apply, bound }: CellOperator, cell: number): CellOperator {
  return {
    apply(means) {
      const out = apply(means);
      return out.fill(out[cell]);
    },
    bound(f) {
      const out = bound(f);
      for (const part of [out.main, out.error, out.size]) part.fill(part[cell]);
      out.wobble.fill(0);
      return out;
    },
  };
}
