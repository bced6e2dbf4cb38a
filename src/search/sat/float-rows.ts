// Polynomial conditions in floats, for the local searches.
import { rational } from "../../../backends/rational.ts";
import { expand } from "../../model/polynomial.ts";
import type { Condition, System } from "../../model/system.ts";

export interface Row {
  readonly terms: readonly { readonly factor: number; readonly powers: readonly (readonly [number, number])[] }[];
  readonly relation: Condition["relation"];
  readonly variables: readonly number[];
  /** The work of one evaluation. */
  readonly cost: number;
  weight: number;
}

/** A row in one variable: its coefficients from the constant one up, and those of the sum of its terms' magnitudes. */
export interface Slice {
  readonly row: Row;
  readonly values: number[];
  readonly sizes: number[];
}

const MAX_TERMS = 5000;
const MAX_VARIABLES = 200;
/** A value below this share of its terms' magnitudes passes for 0. */
const NOISE = 1e-11;

export const horner = (p: readonly number[], x: number): number => p.reduceRight((sum, c) => sum * x + c, 0);

/** The conditions that are not constant. None, if the system is not polynomial or is too large. */
export function rowsOf({ nodes, variables, conditions }: System): Row[] {
  const rows: Row[] = [];
  for (const { expression, relation } of variables.length > MAX_VARIABLES ? [] : conditions) {
    const polynomial = expand(nodes, expression, variables.length, MAX_TERMS);
    if (!polynomial) return [];
    const terms = polynomial.terms.map(({ coefficient, exponents }) => ({
      factor: rational.approximate(coefficient),
      powers: exponents.flatMap((e, v) => (e > 0 ? [[v, e] as const] : [])),
    }));
    const own = terms.flatMap(({ powers }) => powers.map(([v]) => v));
    const cost = 4 * terms.length + 2 * own.length;
    if (own.length > 0) rows.push({ terms, relation, variables: [...new Set(own)], cost, weight: 1 });
  }
  return rows;
}

/** `row` with all but `variable` at `point`. For the variable -1 it is a constant. */
export function sliceOf(row: Row, point: readonly number[], variable: number): Slice {
  const [values, sizes] = [[0], [0]];
  for (const { factor, powers } of row.terms) {
    let value = factor;
    let degree = 0;
    for (const power of powers) {
      if (power[0] === variable) degree = power[1];
      else value *= power[1] === 1 ? point[power[0]] : point[power[0]] ** power[1];
    }
    while (values.length <= degree) sizes[values.push(0) - 1] = 0;
    values[degree] += value;
    sizes[degree] += Math.abs(value);
  }
  return { row, values, sizes };
}

export function holds({ row: { relation }, values, sizes }: Slice, x: number): boolean {
  const [value, noise] = [horner(values, x), NOISE * horner(sizes, Math.abs(x))];
  return relation === "<" ? value < -noise : value <= noise && (relation === "<=" || value >= -noise);
}
