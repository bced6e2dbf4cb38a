import type Fraction from "fraction.js";
import { bitLength } from "../../backends/dyadic.ts";
import { reducedFraction } from "../../backends/fraction.ts";
import { rational } from "../../backends/rational.ts";
import type { Quotients } from "../check/linear/ratio.ts";
import type { ExactRange, WholeForm, WholeProgram } from "../model/linear-model.ts";
import type { FloatProgram } from "./basis.ts";
import { magnitude } from "./exact/euclid.ts";

const PASSES = 3;
const HUGE = 1e100;
/** Multipliers are rounded to this many bits of the largest. */
const MULTIPLIER_BITS = 50;

/** About `n * 2^exponent / d`, also where the parts are beyond the range of doubles. */
function scaled(n: bigint, d: bigint, exponent: number): number {
  const quick = (Number(n) / Number(d)) * 2 ** exponent;
  if (n === 0n || (Number.isFinite(quick) && quick !== 0)) return n === 0n ? 0 : quick;
  const shift = BigInt(Math.abs(exponent));
  return rational.approximate(exponent < 0 ? reducedFraction(n, d << shift) : reducedFraction(n << shift, d));
}

function log2(n: bigint): number {
  const size = Math.abs(Number(n));
  return size < Infinity ? Math.log2(size) : bitLength(magnitude(n));
}

function median(values: readonly number[]): number {
  return values.length === 0 ? 0 : Math.round(Float64Array.from(values).sort()[values.length >> 1]);
}

/** Exponents that bring each entry's logarithm, less its row's and plus its column's, near 0. */
function balance(starts: Int32Array, columns: Int32Array, logs: Float64Array, columnCount: number): Int32Array {
  const exponents = new Int32Array(columnCount + starts.length - 1);
  const lows = new Float64Array(columnCount);
  const highs = new Float64Array(columnCount);
  for (let pass = 0; pass <= PASSES; pass++) {
    lows.fill(Infinity);
    highs.fill(-Infinity);
    for (let i = 0; i + 1 < starts.length; i++) {
      let low = Infinity;
      let high = -Infinity;
      for (let at = starts[i]; at < starts[i + 1]; at++) {
        const size = logs[at] + exponents[columns[at]];
        if (size < low) low = size;
        if (size > high) high = size;
      }
      const own = low > high ? 0 : Math.round(pass < PASSES ? (low + high) / 2 : high);
      exponents[columnCount + i] = own;
      for (let at = starts[i]; at < starts[i + 1]; at++) {
        const j = columns[at];
        if (logs[at] - own < lows[j]) lows[j] = logs[at] - own;
        if (logs[at] - own > highs[j]) highs[j] = logs[at] - own;
      }
    }
    for (let j = 0; j < columnCount; j++) {
      if (lows[j] <= highs[j]) exponents[j] = -Math.round(pass < PASSES ? (lows[j] + highs[j]) / 2 : highs[j]);
    }
  }
  return exponents;
}

/** A program in doubles of about size 1, near an exact one. It serves only to make guesses. */
export class ScaledProgram implements FloatProgram {
  readonly columnCount: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly coefficients: Float64Array;
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The true variable v is the scaled one times 2 to this power. */
  private readonly exponents: Int32Array;
  private costExponent = 0;

  constructor({ columnCount, rows, ranges, objective }: WholeProgram) {
    const starts = new Int32Array(rows.length + 1);
    for (let i = 0; i < rows.length; i++) starts[i + 1] = starts[i] + rows[i].columns.length;
    const columns = new Int32Array(starts[rows.length]);
    const entries = new Float64Array(columns.length);
    for (let i = 0; i < rows.length; i++) {
      const { coefficients } = rows[i];
      columns.set(rows[i].columns, starts[i]);
      for (let k = 0; k < coefficients.length; k++) entries[starts[i] + k] = log2(coefficients[k]);
    }
    const exponents = balance(starts, columns, entries, columnCount);
    for (let i = 0; i < rows.length; i++) {
      for (let at = starts[i]; at < starts[i + 1]; at++) {
        const exponent = exponents[columns[at]] - exponents[columnCount + i];
        entries[at] = scaled(rows[i].coefficients[at - starts[i]], 1n, exponent);
      }
    }
    const sizes: number[] = [];
    for (const [v, { lower, upper }] of ranges.entries()) {
      const end = lower?.n ? lower : upper;
      if (end?.n) sizes.push(log2(end.n) - log2(end.d) - exponents[v]);
    }
    const typical = median(sizes);
    this.exponents = exponents.map((exponent) => exponent + typical);
    this.columnCount = columnCount;
    this.starts = starts;
    this.columns = columns;
    this.coefficients = entries;
    this.cost = new Float64Array(columnCount);
    this.lower = new Float64Array(ranges.length);
    this.upper = new Float64Array(ranges.length);
    for (let v = 0; v < ranges.length; v++) this.setRange(v, ranges[v]);
    this.setObjective(objective);
  }

  setRange(v: number, { lower, upper }: ExactRange): void {
    this.lower[v] = lower ? this.toScaled(v, lower) : -Infinity;
    this.upper[v] = upper ? this.toScaled(v, upper) : Infinity;
  }

  setObjective({ columns, coefficients }: WholeForm): void {
    this.costExponent = median(columns.map((j, k) => log2(coefficients[k]) + this.exponents[j]));
    this.cost.fill(0);
    for (const [k, j] of columns.entries()) {
      this.cost[j] = clamped(scaled(coefficients[k], 1n, this.exponents[j] - this.costExponent));
    }
  }

  /** The true size of a scaled value of the variable v. */
  unscaled(v: number, value: number): number {
    return value * 2 ** this.exponents[v];
  }

  /** The true objective at a scaled point. */
  objectiveAt(values: Float64Array): number {
    let sum = 0;
    for (let j = 0; j < this.columnCount; j++) sum += this.cost[j] * values[j];
    return sum * 2 ** this.costExponent;
  }

  /** Multipliers for the true rows, near these for the scaled ones. One whose side the row lacks becomes 0. */
  exactMultipliers(weights: Float64Array): Quotients {
    const { columnCount } = this;
    const usable = weights.map((weight, i) => {
      const side = weight > 0 ? this.lower[columnCount + i] : this.upper[columnCount + i];
      return Number.isFinite(weight * side) ? weight : 0;
    });
    const largest = usable.reduce((most, weight) => Math.max(most, Math.abs(weight)), 1e-100);
    const precision = MULTIPLIER_BITS - Math.ceil(Math.log2(largest));
    const shiftOf = (i: number) => this.costExponent - this.exponents[columnCount + i] - precision;
    const lowest = usable.reduce((least, weight, i) => (weight === 0 ? least : Math.min(least, shiftOf(i))), 0);
    const numerators = Array.from(usable, (weight, i) =>
      weight === 0 ? 0n : BigInt(Math.round(weight * 2 ** precision)) << BigInt(shiftOf(i) - lowest),
    );
    return { numerators, denominator: 1n << BigInt(-lowest) };
  }

  private toScaled(v: number, { s, n, d }: Fraction): number {
    return n === 0n ? 0 : clamped(scaled(s * n, d, -this.exponents[v]));
  }
}

function clamped(x: number): number {
  return Math.max(-HUGE, Math.min(x, HUGE));
}
