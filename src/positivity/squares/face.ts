// Facial reduction. Where a claim reaches equality every Gram matrix is singular, and rounding would make it
// indefinite. So guess the rational kernel that they share, and keep the polynomials that are orthogonal to it.
import type Fraction from "fraction.js";

import type { Meter } from "../../check/region/ring.ts";
import { type Dense, eigenpairs } from "../../sdp/dense.ts";
import { overCommonDenominator, simplestNear } from "../numbers.ts";
import type { Centre } from "./centre.ts";
import type { Identity } from "./identity.ts";
import { addTo, type Packed } from "./packed.ts";
import { integerRelations } from "./relations.ts";

const SMALL_EIGENVALUE = 3e-3;
const GAP = 30;
const TOLERANCES = [1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2];

/** Brings `rows` to reduced echelon form in place, with early columns as pivots where they are large enough. */
function reduceRows(rows: Float64Array[]): number[] {
  const pivots: number[] = [];
  for (let r = 0; r < rows.length; r++) {
    const sizes = rows[0].map((_, column) =>
      rows.slice(r).reduce((most, row) => Math.max(most, Math.abs(row[column])), 0),
    );
    const threshold = Math.max(...sizes) / 8;
    const column = sizes.findIndex((size) => size >= threshold);
    const best = rows.findIndex((row, at) => at >= r && Math.abs(row[column]) === sizes[column]);
    const pivot = rows[best].map((x, _, row) => x / row[column]);
    rows[best] = rows[r];
    for (const [at, row] of rows.entries()) rows[at] = at === r ? pivot : row.map((x, j) => x - row[column] * pivot[j]);
    pivots.push(column);
  }
  return pivots;
}

/** The rationals that the entries lie too close to for it to be chance, if every entry has one. */
function recognise(
  rows: readonly Float64Array[],
  unit: (r: number, j: number) => number,
  meter: Meter,
): Fraction[][] | undefined {
  next: for (const tolerance of TOLERANCES) {
    const exact: Fraction[][] = rows.map(() => []);
    for (const [r, row] of rows.entries()) {
      for (const [j, x] of row.entries()) {
        if (!Number.isFinite(2 * (Math.abs(x) + 1) * unit(r, j))) return undefined;
        meter(Math.abs(x) <= tolerance ? 0.5 : 5);
        const guess = simplestNear(Math.abs(x) <= tolerance ? 0 : x * unit(r, j), tolerance * unit(r, j));
        if (guess.n !== 0n && Number(guess.d) ** 2 * tolerance * unit(r, j) > 0.1 && guess.d > 1n) continue next;
        exact[r].push(guess);
      }
    }
    return exact;
  }
  return undefined;
}

function combination(basis: readonly Packed[], weights: readonly bigint[]): Packed {
  const sum = new Map<number, bigint>();
  for (const [j, weight] of weights.entries()) for (const [key, value] of basis[j]) addTo(sum, key, weight * value);
  return sum;
}

/** The basis on the face, if its kernel is rational; else the kernel, if there is one. */
function faceOf(
  basis: readonly Packed[],
  matrix: Dense,
  shifts: readonly number[],
  floor: number,
  meter: Meter,
): { smaller?: Packed[]; kernel?: Float64Array[] } {
  const n = basis.length;
  meter(5 + n ** 3 / 15);
  const pairs = eigenpairs(matrix, n);
  let unrecognised: Float64Array[] | undefined;
  for (let count = n; count > 0; count--) {
    const top = Math.max(pairs[count - 1].value, floor);
    if (top > SMALL_EIGENVALUE || (pairs[count]?.value ?? 1) < GAP * top) continue;
    if (count === n) return { smaller: [] };
    meter((count * count * n) / 20);
    const kernel = pairs.slice(0, count).map(({ vector }) => vector);
    const pivots = reduceRows(kernel);
    const exact = recognise(kernel, (r, j) => 2 ** (shifts[pivots[r]] - shifts[j]), meter);
    if (!exact) {
      unrecognised ??= pairs.slice(0, count).map(({ vector }) => vector);
      continue;
    }
    const free = [...basis.keys()].filter((j) => !pivots.includes(j));
    const smaller = free.map((j) => {
      const column = exact.map((row) => row[j].neg());
      const { scale, whole } = overCommonDenominator(column);
      return combination(
        [j, ...pivots].map((at) => basis[at]),
        [scale, ...column.map(whole)],
      );
    });
    return { smaller };
  }
  return { kernel: unrecognised };
}

/** The identity on the face that `centre` lies in; undefined if no kernel can be recognised. */
export function onFace(identity: Identity, centre: Centre, meter: Meter): Identity | undefined {
  const floor = Math.max(Math.abs(centre.margin), centre.error);
  const faces = identity.blocks.map(({ basis }, k) =>
    faceOf(basis, centre.matrices[k], centre.shifts[k], floor, meter),
  );
  // A zero with complex conjugates leaves an irrational kernel. Rational squares lie in a smaller face still.
  const bases = faces.some(({ smaller }) => smaller)
    ? faces.map(({ smaller }) => smaller)
    : faces.map(({ kernel }, k) => {
        const rows = kernel?.map((vector) => vector.map((x, j) => x * 2 ** -centre.shifts[k][j]));
        return rows && integerRelations(rows, meter)?.map((weights) => combination(identity.blocks[k].basis, weights));
      });
  if (bases.every((basis) => !basis)) return undefined;
  const blocks = identity.blocks.map((block, k) => ({ ...block, basis: bases[k] ?? block.basis }));
  return { ...identity, blocks: blocks.filter(({ basis }) => basis.length > 0) };
}
