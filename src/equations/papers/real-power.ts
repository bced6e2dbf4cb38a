import type Fraction from "fraction.js";
import type { Arithmetic } from "../../../backends/arithmetic.ts";
import { SureboundError } from "../../../backends/error.ts";
import { type Precise, type PreciseInterval, precise } from "../../../backends/precise.ts";
import { setsOf } from "../../bernstein/arguments.ts";
import { binomials } from "../../check/bernstein.ts";
import { listOf } from "./parts/rounded.ts";

/** The work grows with the fourth power of the degree, and more. */
const MAX_DEGREE = 128;

/** The sum of `term(k)` for k from `first` to `last`. */
function sumOf(P: Precise, first: number, last: number, term: (k: number) => PreciseInterval): PreciseInterval {
  let sum = P.zero;
  for (let k = first; k <= last; k++) sum = P.add(sum, term(k));
  return sum;
}

/**
 * On forward differences the sampling matrix is triangular: U[i][j] is C(m, j) times the i-th difference of
 * (x / m)^j at 0. Its diagonal has the eigenvalues: 1 twice, and then ever smaller positive numbers.
 */
function triangularForm(P: Precise, m: number): PreciseInterval[][] {
  let differences = [1n];
  const columns = binomials(m).map((choose, j) => {
    const before = differences;
    if (j > 0) differences = listOf(j + 1, (i) => BigInt(i) * ((before[i] ?? 0n) + (before[i - 1] ?? 0n)));
    return differences.map((d) => P.div(P.from(choose * d), P.from(BigInt(m) ** BigInt(j))));
  });
  return columns.map((_, i) => columns.map((column) => column[i] ?? P.zero));
}

function enclose(P: Precise, m: number, k: Fraction): PreciseInterval[][] {
  const U = triangularForm(P, m);
  const F = U.map((row) => row.map(() => P.zero));
  for (let j = 0; j <= m; j++) {
    F[j][j] = j < 2 ? P.one : P.div(P.sub(P.one, P.pow(P.sub(P.one, U[j][j]), P.from(k))), U[j][j]);
    // Parlett's recurrence, from F U = U F. Row 0 of U is that of the identity, so that of F is too.
    for (let i = j - 1; i > 0; i--) {
      const inner = sumOf(P, i + 1, j - 1, (l) => P.sub(P.mul(U[i][l], F[l][j]), P.mul(F[i][l], U[l][j])));
      F[i][j] = P.div(P.add(P.mul(U[i][j], P.sub(F[j][j], F[i][i])), inner), P.sub(U[j][j], U[i][i]));
    }
  }
  const pascal = F.map((_, i) => binomials(i).map((c) => P.from(c)));
  const signed = pascal.map((row, i) => row.map((c, j) => ((i - j) % 2 === 0 ? c : P.neg(c))));
  const half = F.map((row, i) => row.map((_, j) => sumOf(P, Math.max(i, j), m, (l) => P.mul(row[l], signed[l][j]))));
  return pascal.map((row, i) => F.map((_, j) => sumOf(P, 0, i, (l) => P.mul(row[l], half[l][j]))));
}

/**
 * The matrix (1 - (1 - x)^k) / x of the sampling matrix of degree m, for a real k > 0. It is enclosed in `precise`,
 * whose precision rises until the enclosure is narrower than `A` can tell, and is then rounded into `A`.
 */
export function realPowerMatrix<T>(A: Arithmetic<T>, m: number, k: Fraction): T[][] {
  if (A.kind === "exact") {
    throw new SureboundError("unsupported", `the ${A.name} backend needs a whole k of at most 1024`);
  }
  if (m > MAX_DEGREE) {
    const cause = `unless k is whole and at most 1024, there may be at most ${MAX_DEGREE + 1} points, not ${m + 1}`;
    throw new SureboundError("limit", cause);
  }
  const wanted = "bits" in A ? Number(A.bits) : 53;
  const sets = setsOf(A);
  for (let bits = wanted + 64 + 6 * m; ; bits *= 2) {
    const P = precise(bits);
    const matrix = enclose(P, m, k);
    const limit = P.dyadic(1n, -wanted - 8);
    if (!matrix.flat().every((x) => P.certainlyLess(P.sub(P.upper(x), P.lower(x)), limit))) continue;
    const narrow = precise(wanted + 8);
    return matrix.map((row) =>
      row.map((x) => {
        if (!sets) return A.from(P.approximate(x));
        const { lo, hi } = narrow.ends(narrow.mul(x, narrow.one));
        return sets.hull(sets.from(lo as Fraction), sets.from(hi as Fraction));
      }),
    );
  }
}
