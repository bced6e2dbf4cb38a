import Fraction from "fraction.js";
import { gcd, rational } from "../../backends/rational.ts";
import type { Meter } from "../check/region/ring.ts";

/** The coefficients of a homogeneous linear equation that are not 0, by unknown. */
export type Row = ReadonlyMap<number, bigint>;

const size = (x: bigint): bigint => (x < 0n ? -x : x);

/** The primitive combination of `row` and `by` that lacks `column`. */
function cancel(row: Row, by: Row, column: number, meter: Meter): Row {
  const [a, b] = [row.get(column) as bigint, by.get(column) as bigint];
  const length = 1 + size(a * b).toString(16).length / 16;
  meter((row.size + by.size) * 0.2 * length);
  const common = gcd(size(a), size(b));
  const [scale, factor] = [b / common, a / common];
  const result = new Map<number, bigint>();
  for (const [at, x] of row) result.set(at, x * scale);
  for (const [at, x] of by) {
    const rest = (result.get(at) ?? 0n) - x * factor;
    if (rest === 0n) result.delete(at);
    else result.set(at, rest);
  }
  let content = 0n;
  for (const x of result.values()) if (content !== 1n) content = gcd(size(x), content);
  if (content > 1n) for (const [at, x] of result) result.set(at, x / content);
  return result;
}

/** Of the unknowns with the highest priority and a large coefficient, the one in the fewest equations. */
function pivotOf(row: Row, priority: (column: number) => number, uses: ReadonlyMap<number, number>): number {
  const top = [...row.keys()].reduce((most, column) => Math.max(most, priority(column)), -Infinity);
  const allowed = [...row].filter(([column]) => priority(column) === top);
  const largest = allowed.reduce((most, [, x]) => (size(x) > most ? size(x) : most), 0n);
  const stable = allowed.filter(([, x]) => 4n * size(x) >= largest).map(([column]) => column);
  return stable.reduce((best, column) => ((uses.get(column) ?? 0) < (uses.get(best) ?? 0) ? column : best));
}

/**
 * Sparse exact elimination. `rest` holds independent equations that say what `rows` say of the unknowns whose
 * priority is not positive, and `solve` makes a solution of any vector by changing one unknown for each equation.
 */
export function echelon(rows: readonly Row[], priority: (column: number) => number, meter: Meter) {
  const uses = new Map<number, number>();
  for (const row of rows) for (const column of row.keys()) uses.set(column, (uses.get(column) ?? 0) + 1);
  const pivots: { column: number; row: Row }[] = [];
  const reduced = (start: Row): Row => {
    meter(pivots.length / 50 + start.size / 4);
    return pivots.reduce((row, by) => (row.has(by.column) ? cancel(row, by.row, by.column, meter) : row), start);
  };
  const pivotOn = (row: Row) => pivots.push({ column: pivotOf(row, priority, uses), row });
  const others: Row[] = [];
  for (const start of rows.toSorted((a, b) => a.size - b.size)) {
    const row = reduced(start);
    if ([...row.keys()].some((column) => priority(column) > 0)) pivotOn(row);
    else others.push(row);
  }
  const rest = others.filter((start) => {
    const row = reduced(start);
    return row.size > 0 && pivotOn(row);
  });
  const solve = (start: readonly Fraction[]): Fraction[] => {
    const values = [...start];
    for (const { column, row } of pivots.toReversed()) {
      let sum = rational.zero;
      for (const [at, x] of row) if (at !== column) sum = rational.add(sum, rational.mul(values[at], new Fraction(x)));
      meter(row.size * (1 + sum.d.toString(16).length / 16));
      values[column] = rational.div(sum, new Fraction(-(row.get(column) as bigint)));
    }
    return values;
  };
  return { rest, solve };
}
