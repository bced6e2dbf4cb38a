import type Fraction from "fraction.js";
import { bitLength } from "../../../backends/dyadic.ts";
import { gcd } from "../../../backends/rational.ts";
import type { Quotients } from "../../check/linear/ratio.ts";
import type { ExactRange, WholeForm, WholeProgram } from "../../model/linear-model.ts";
import type { Work } from "../../model/work.ts";
import { AT_LOWER, AT_UPPER, BASIC, type Basis } from "../basis.ts";
import { magnitude } from "./euclid.ts";
import { valueAt, WholeSystem } from "./lifting.ts";
import { type Factored, type Factors, factor, primeBelow, type ResidueRow, reduce } from "./modular.ts";
import { type Clock, pause } from "./pace.ts";

/** The greatest prime below 2^23. */
const FIRST_PRIME = 8388593;

/** Where a nonbasic variable stands; undefined stands for 0. */
export function restingValue({ lower, upper }: ExactRange, status: number): Fraction | undefined {
  return status === AT_UPPER ? (upper ?? lower) : (lower ?? upper);
}

/** Fractions over their least common denominator. A missing one is 0. */
export function overOneDenominator(values: readonly (Fraction | undefined)[]): Quotients {
  let denominator = 1n;
  for (const value of values) {
    if (value && denominator % value.d !== 0n) denominator *= value.d / gcd(denominator, value.d);
  }
  return {
    numerators: values.map((value) => (value?.n ? value.s * value.n * (denominator / value.d) : 0n)),
    denominator,
  };
}

function residues({ columns, coefficients }: WholeForm, prime: number): ResidueRow {
  const row: ResidueRow = { columns: [], values: [] };
  const modulus = BigInt(prime);
  for (let k = 0; k < columns.length; k++) {
    const value = reduce(Number(coefficients[k] % modulus), prime);
    if (value === 0) continue;
    row.columns.push(columns[k]);
    row.values.push(value);
  }
  return row;
}

/** The square part of a basis: the basic columns, within the rows whose activity is not basic. */
interface SquarePart {
  readonly columns: readonly number[];
  readonly rows: readonly number[];
  readonly matrix: readonly WholeForm[];
}

function factorPart({ matrix, columns }: SquarePart, prime: number, clock: Clock): Work<Factored> {
  const reduced = matrix.map((row) => residues(row, prime));
  return factor(reduced, columns.length, prime, clock);
}

function squarePart(program: WholeProgram, basis: Basis): SquarePart {
  const [columns, rows]: number[][] = [[], []];
  const places = new Int32Array(program.columnCount).fill(-1);
  for (let j = 0; j < program.columnCount; j++) if (basis[j] === BASIC) places[j] = columns.push(j) - 1;
  for (let i = 0; i < program.rows.length; i++) if (basis[program.columnCount + i] !== BASIC) rows.push(i);
  const matrix = rows.map((i) => {
    const row = program.rows[i];
    const kept = { columns: [] as number[], coefficients: [] as bigint[] };
    for (let k = 0; k < row.columns.length; k++) {
      if (places[row.columns[k]] < 0) continue;
      kept.columns.push(places[row.columns[k]]);
      kept.coefficients.push(row.coefficients[k]);
    }
    return kept;
  });
  return { columns, rows, matrix };
}

/** Exact solves with one basis. Every vector has an entry for each column and then for each row's activity. */
export class Vertex {
  private readonly program: WholeProgram;
  private readonly columns: readonly number[];
  private readonly rows: readonly number[];
  private readonly system: WholeSystem;
  private readonly clock: Clock;
  private transposed: WholeSystem | undefined;

  private constructor(program: WholeProgram, { columns, rows, matrix }: SquarePart, factors: Factors, clock: Clock) {
    this.program = program;
    this.columns = columns;
    this.rows = rows;
    this.system = new WholeSystem(matrix, factors);
    this.clock = clock;
  }

  /** Factors `basis`, after changing it to a regular part of itself if it is singular modulo the first prime. */
  static *near(program: WholeProgram, basis: Basis, clock: Clock): Work<Vertex> {
    for (;;) {
      const part = squarePart(program, basis);
      const { factors, rowOrder, columnOrder } = yield* factorPart(part, FIRST_PRIME, clock);
      if (factors) return new Vertex(program, part, factors, clock);
      const [keptColumns, keptRows] = [new Set(columnOrder), new Set(rowOrder)];
      for (const [k, j] of part.columns.entries()) if (!keptColumns.has(k)) basis[j] = AT_LOWER;
      for (const [k, i] of part.rows.entries()) if (!keptRows.has(k)) basis[program.columnCount + i] = BASIC;
    }
  }

  /**
   * Factors `basis` itself; undefined if it is singular. A determinant that is not 0 is below Hadamard's bound, so it
   * is not divisible by primes whose product is above that.
   */
  static *ifRegular(program: WholeProgram, basis: Basis, clock: Clock): Work<Vertex | undefined> {
    const part = squarePart(program, basis);
    if (part.rows.length !== part.columns.length) return undefined;
    let bits: number | undefined;
    for (let prime = FIRST_PRIME; bits === undefined || bits >= 0; prime = primeBelow(prime)) {
      const { factors } = yield* factorPart(part, prime, clock);
      if (factors) return new Vertex(program, part, factors, clock);
      const sizes = part.matrix.map((row) => row.coefficients.reduce((sum, entry) => sum + magnitude(entry), 1n));
      bits = (bits ?? sizes.reduce((sum, size) => sum + bitLength(size), 0)) - (31 - Math.clz32(prime));
      yield* pause(clock);
    }
    return undefined;
  }

  /** Factors a basis that is known to be regular. */
  static *at(program: WholeProgram, basis: Basis, clock: Clock): Work<Vertex> {
    const vertex = yield* Vertex.ifRegular(program, basis, clock);
    if (!vertex) throw new Error("an exact pivot led to a singular basis");
    return vertex;
  }

  /** The values of all variables when the nonbasic ones have these. The entries of the basic ones must be 0. */
  *complete(nonbasic: Quotients): Work<Quotients> {
    const { columnCount, rows } = this.program;
    const given = nonbasic.numerators;
    const right = this.rows.map((i) => given[columnCount + i] - valueAt(rows[i], given));
    const { numerators: solved, denominator } = yield* this.system.solve(right, this.clock);
    const numerators = given.map((value) => (value === 0n ? value : value * denominator));
    for (const [k, j] of this.columns.entries()) numerators[j] = solved[k];
    const tight = new Set(this.rows);
    for (let i = 0; i < rows.length; i++) if (!tight.has(i)) numerators[columnCount + i] = valueAt(rows[i], numerators);
    return { numerators, denominator: denominator * nonbasic.denominator };
  }

  /** The form with these coefficients, written in the nonbasic variables alone. */
  *express(form: readonly bigint[]): Work<Quotients> {
    const { columnCount, rows } = this.program;
    const take = (target: bigint[], weight: bigint, { columns, coefficients }: WholeForm): void => {
      if (weight !== 0n) for (let k = 0; k < columns.length; k++) target[columns[k]] += weight * coefficients[k];
    };
    const inColumns = form.slice(0, columnCount);
    for (let i = 0; i < rows.length; i++) take(inColumns, form[columnCount + i], rows[i]);
    this.transposed ??= this.system.transposed();
    const right = this.columns.map((j) => inColumns[j]);
    const { numerators: weights, denominator } = yield* this.transposed.solve(right, this.clock);
    const numerators = inColumns
      .map((value) => (value === 0n ? value : value * denominator))
      .concat(rows.map(() => 0n));
    for (const [k, i] of this.rows.entries()) {
      numerators[columnCount + i] = weights[k];
      take(numerators, -weights[k], rows[i]);
    }
    return { numerators, denominator };
  }
}
