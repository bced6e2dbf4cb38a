/** Square matrices of doubles, stored row by row. Nothing here is rigorous. */
export type Dense = Float64Array;

export function identity(n: number, scale = 1): Dense {
  const a = new Float64Array(n * n);
  for (let i = 0; i < n; i++) a[i * n + i] = scale;
  return a;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** `a + t b` */
export function plus(a: Dense, t: number, b: Dense): Dense {
  const sum = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) sum[i] = a[i] + t * b[i];
  return sum;
}

export function product(a: Dense, b: Dense, n: number): Dense {
  const c = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < n; k++) {
      const factor = a[i * n + k];
      if (factor !== 0) for (let j = 0; j < n; j++) c[i * n + j] += factor * b[k * n + j];
    }
  }
  return c;
}

/** Replaces `a` by the mean of itself and its transpose. */
export function symmetrize(a: Dense, n: number): Dense {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) a[i * n + j] = a[j * n + i] = (a[i * n + j] + a[j * n + i]) / 2;
  }
  return a;
}

/**
 * The lower Cholesky factor, from the lower triangle of `a`; undefined if `a` is not positive definite. With
 * `skipDependent`, a row whose pivot has cancelled gets an infinite one, so that solves set its unknown to 0.
 */
export function cholesky(a: Dense, n: number, skipDependent = false): Dense | undefined {
  const l = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = a[i * n + j];
      for (let k = 0; k < j; k++) sum -= l[i * n + k] * l[j * n + k];
      if (j < i) l[i * n + j] = sum / l[j * n + j];
      else if (sum > (skipDependent ? 1e-15 * a[i * n + i] : 0)) l[i * n + i] = Math.sqrt(sum);
      else if (skipDependent && Number.isFinite(sum)) l[i * n + i] = Infinity;
      else return undefined;
    }
  }
  return l;
}

/** Solves `l l^T x = b`. */
export function solveFactored(l: Dense, b: ArrayLike<number>): Float64Array {
  const x = Float64Array.from(b);
  const n = x.length;
  for (let i = 0; i < n; i++) {
    let sum = x[i];
    for (let k = 0; k < i; k++) sum -= l[i * n + k] * x[k];
    x[i] = sum / l[i * n + i];
  }
  for (let i = n - 1; i >= 0; i--) {
    x[i] /= l[i * n + i];
    for (let k = 0; k < i; k++) x[k] -= l[i * n + k] * x[i];
  }
  return x;
}

/** The inverse of `l l^T`. */
export function invertFactored(l: Dense, n: number): Dense {
  const inverse = identity(n);
  for (let i = 0; i < n; i++) inverse.set(solveFactored(l, inverse.subarray(i * n, i * n + n)), i * n);
  return symmetrize(inverse, n);
}

/** The eigenvalues of a symmetric matrix in ascending order, with unit eigenvectors, by Jacobi rotations. */
export function eigenpairs(matrix: Dense, n: number): { value: number; vector: Float64Array }[] {
  const a = matrix.slice();
  const v = identity(n);
  const rotate = (m: Dense, p: number, q: number, stride: number, c: number, s: number): void => {
    for (let k = 0; k < n * stride; k += stride) {
      const first = m[p + k];
      m[p + k] = c * first - s * m[q + k];
      m[q + k] = s * first + c * m[q + k];
    }
  };
  const negligible = 1e-17 * Math.sqrt(dot(a, a));
  for (let sweep = 0, moved = true; moved && sweep < 30; sweep++) {
    moved = false;
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        if (!(Math.abs(a[p * n + q]) > negligible)) continue;
        moved = true;
        const theta = (a[q * n + q] - a[p * n + p]) / (2 * a[p * n + q]);
        const t = (theta < 0 ? -1 : 1) / (Math.abs(theta) + Math.sqrt(theta * theta + 1));
        const c = 1 / Math.sqrt(t * t + 1);
        rotate(a, p * n, q * n, 1, c, t * c);
        rotate(a, p, q, n, c, t * c);
        rotate(v, p * n, q * n, 1, c, t * c);
        a[p * n + q] = a[q * n + p] = 0;
      }
    }
  }
  const pairs = Array.from({ length: n }, (_, i) => ({ value: a[i * n + i], vector: v.slice(i * n, i * n + n) }));
  return pairs.sort((x, y) => x.value - y.value);
}
