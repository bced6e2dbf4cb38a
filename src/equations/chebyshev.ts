/** Chebyshev series on [-1, 1] in floating point: `c[0] T_0 + c[1] T_1 + ...`, with no halved term. */

/** The value at `u`, by Clenshaw's recurrence. */
export function chebyshevValue(c: ArrayLike<number>, u: number): number {
  let next = 0;
  let afterNext = 0;
  for (let k = c.length - 1; k > 0; k--) {
    const term = c[k] + 2 * u * next - afterNext;
    afterNext = next;
    next = term;
  }
  return c.length === 0 ? 0 : c[0] + u * next - afterNext;
}

/** Writes the derivatives of the given order of T_0, ..., T_(size-1) at `u`, each times `scale`, into `out`. */
export function chebyshevBasis(out: Float64Array, size: number, u: number, order: number, scale = 1): void {
  // The derivative of order m of T_k is 2^(m-1) (m-1)! k C_(k-m), where C is Gegenbauer's polynomial of index m.
  if (order === 0) {
    let [previous, current] = [u * scale, scale];
    for (let k = 0; k < size; k++) {
      out[k] = current;
      const next = 2 * u * current - previous;
      previous = current;
      current = next;
    }
    return;
  }
  let current = scale;
  let previous = 0;
  for (let m = 1; m < order; m++) current *= 2 * m;
  for (let k = 0; k < order && k < size; k++) out[k] = 0;
  for (let k = order, n = 0; k < size; k++, n++) {
    out[k] = k * current;
    const next = (2 * k * u * current - (k + order - 1) * previous) / (n + 1);
    previous = current;
    current = next;
  }
}

/** The coefficients of the derivative by `u`, times `scale`. */
export function chebyshevDerivative(c: ArrayLike<number>, scale = 1): Float64Array {
  const size = c.length - 1;
  const d = new Float64Array(Math.max(size, 1));
  for (let k = size; k > 0; k--) d[k - 1] = 2 * k * scale * c[k] + (k + 1 < size ? d[k + 1] : 0);
  d[0] /= 2;
  return d;
}

/** The zeros of T_size, in rising order. */
export function chebyshevPoints(size: number): Float64Array {
  return Float64Array.from({ length: size }, (_, i) => Math.sin((Math.PI * (2 * i + 1 - size)) / (2 * size)));
}

/** The coefficients of the polynomial that takes `values` at `chebyshevPoints(values.length)`. */
export function chebyshevInterpolant(values: ArrayLike<number>): Float64Array {
  const size = values.length;
  const c = new Float64Array(size);
  const basis = new Float64Array(size);
  chebyshevPoints(size).forEach((u, i) => {
    chebyshevBasis(basis, size, u, 0, (2 * values[i]) / size);
    for (let k = 0; k < size; k++) c[k] += basis[k];
  });
  c[0] /= 2;
  return c;
}

/**
 * The first `size` coefficients of the same polynomial on a part of its interval, given by shares of
 * that from 0 to 1. It works on coefficients, not on values, so on a tiny part the tiny coefficients keep their own
 * relative accuracy.
 */
export function chebyshevRestriction(c: ArrayLike<number>, from: number, to: number, size: number): Float64Array {
  const out = new Float64Array(size);
  if (from === 0 && to === 1) {
    for (let k = 0; k < Math.min(size, c.length); k++) out[k] = c[k];
    return out;
  }
  const [centre, radius] = [from + to - 1, to - from];
  let next = new Float64Array(c.length + 1);
  let afterNext = new Float64Array(c.length + 1);
  for (let k = c.length - 1; k >= 0; k--) {
    const factor = k === 0 ? 1 : 2;
    for (let i = 0; i < c.length - k; i++) {
      const timesU = (next[i + 1] + (i === 0 ? 0 : i === 1 ? 2 * next[0] : next[i - 1])) / 2;
      afterNext[i] = factor * (centre * next[i] + radius * timesU) - afterNext[i];
    }
    afterNext[0] += c[k];
    [next, afterNext] = [afterNext, next];
  }
  out.set(next.subarray(0, Math.min(size, c.length)));
  return out;
}
