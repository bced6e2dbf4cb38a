import type Fraction from "fraction.js";
import { bitLength } from "../../../backends/dyadic.ts";
import { gcd } from "../../../backends/rational.ts";
import type { Quotients } from "../../check/linear/ratio.ts";
import type { ExactRange, WholeForm, WholeProgram } from "../../model/linear-model.ts";
import type { Work } from "../../model/work.ts";
import { AT_LOWER, AT_UPPER, BASIC, type Basis } from "../basis.ts";
import { magnitude } from "./euclid.ts";
import { FIRST_PRIME, primeBelow, WholeSystem } from "./lifting.ts";
import { type Clock, pause } from "./pace.ts";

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

export function valueAt({ columns, coefficients }: WholeForm, point: readonly bigint[]): bigint {
  let sum = 0n;
  for (let k = 0; k < columns.length; k++) if (point[columns[k]] !== 0n) sum += coefficients[k] * point[columns[k]];
  return sum;
}

function addMultiple(target: bigint[], weight: bigint, { columns, coefficients }: WholeForm): void {
  if (weight !== 0n) for (let k = 0; k < columns.length; k++) target[columns[k]] += weight * coefficients[k];
}

const multiples = (values: readonly bigint[], factor: bigint): bigint[] =>
  values.map((value) => (value === 0n ? value : value * factor));

/**
 * Exact solves with one basis. Every vector has an entry for each column and then for each row's activity. However a
 * solution was found, it has been put back into the program's own rows.
 */
export class Vertex {
  private readonly program: WholeProgram;
  /** The square part of the basis: the basic columns, within the rows whose activity is not basic. */
  private readonly columns: number[] = [];
  private readonly rows: number[] = [];
  private readonly system: WholeSystem;
  private readonly clock: Clock;

  private constructor(program: WholeProgram, basis: Basis, prime: number, clock: Clock) {
    const { columnCount, rows } = program;
    const places = new Int32Array(columnCount).fill(-1);
    for (let j = 0; j < columnCount; j++) if (basis[j] === BASIC) places[j] = this.columns.push(j) - 1;
    for (let i = 0; i < rows.length; i++) if (basis[columnCount + i] !== BASIC) this.rows.push(i);
    this.program = program;
    this.clock = clock;
    this.system = new WholeSystem(this.rows.length, this.columns.length, prime);
    for (let at = 0; at < this.rows.length; at++) {
      const { columns, coefficients } = rows[this.rows[at]];
      for (let k = 0; k < columns.length; k++) {
        if (places[columns[k]] >= 0) this.system.add(at, places[columns[k]], coefficients[k]);
      }
    }
  }

  /** Factors `basis`, after changing it to a regular part of itself if it is singular modulo the first prime. */
  static *near(program: WholeProgram, basis: Basis, clock: Clock): Work<Vertex> {
    for (;;) {
      const vertex = new Vertex(program, basis, FIRST_PRIME, clock);
      if (yield* vertex.factor()) return vertex;
      const kept = vertex.system.regularPart();
      for (const [k, j] of vertex.columns.entries()) if (!kept.columns.has(k)) basis[j] = AT_LOWER;
      for (const [k, i] of vertex.rows.entries()) if (!kept.rows.has(k)) basis[program.columnCount + i] = BASIC;
      vertex.release();
    }
  }

  /**
   * Factors `basis` itself; undefined if it is singular. A determinant is below the product of the rows' 1-norms, so
   * unless it is 0 it is not divisible by primes whose product is above that.
   */
  static *ifRegular(program: WholeProgram, basis: Basis, clock: Clock): Work<Vertex | undefined> {
    const normBits = ({ coefficients }: WholeForm) =>
      bitLength(coefficients.reduce((sum, c) => sum + magnitude(c), 1n));
    let bits: number | undefined;
    for (let prime = FIRST_PRIME; bits === undefined || bits >= 0; prime = primeBelow(prime)) {
      const vertex = new Vertex(program, basis, prime, clock);
      if (yield* vertex.factor()) return vertex;
      vertex.release();
      if (vertex.rows.length !== vertex.columns.length) break;
      bits = (bits ?? vertex.rows.reduce((sum, i) => sum + normBits(program.rows[i]), 0)) - (31 - Math.clz32(prime));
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
  complete(nonbasic: Quotients): Work<Quotients> {
    const { columnCount, rows } = this.program;
    const given = nonbasic.numerators;
    const verify = ({ numerators: solved, denominator }: Quotients): Quotients | undefined => {
      const numerators = multiples(given, denominator);
      for (let k = 0; k < solved.length; k++) numerators[this.columns[k]] = solved[k];
      for (let i = 0, tight = 0; i < rows.length; i++) {
        const activity = valueAt(rows[i], numerators);
        if (this.rows[tight] === i) {
          if (activity !== numerators[columnCount + i]) return undefined;
          tight++;
        }
        numerators[columnCount + i] = activity;
      }
      return { numerators, denominator: denominator * nonbasic.denominator };
    };
    const right = this.rows.map((i) => given[columnCount + i] - valueAt(rows[i], given));
    return this.system.solve(right, false, verify, this.clock);
  }

  /** The form with these coefficients, written in the nonbasic variables alone. */
  express(form: readonly bigint[]): Work<Quotients> {
    const { columnCount, rows } = this.program;
    const inColumns = form.slice().fill(0n, columnCount);
    for (let i = 0; i < rows.length; i++) addMultiple(inColumns, form[columnCount + i], rows[i]);
    const verify = ({ numerators: weights, denominator }: Quotients): Quotients | undefined => {
      const numerators = multiples(inColumns, denominator);
      for (let k = 0; k < weights.length; k++) {
        numerators[columnCount + this.rows[k]] = weights[k];
        addMultiple(numerators, -weights[k], rows[this.rows[k]]);
      }
      return this.columns.every((j) => numerators[j] === 0n) ? { numerators, denominator } : undefined;
    };
    const right = this.columns.map((j) => inColumns[j]);
    return this.system.solve(right, true, verify, this.clock);
  }

  /** Ends the use of this vertex. */
  release(): void {
    this.system.release();
  }

  private *factor(): Work<boolean> {
    return (yield* this.system.factor(this.clock)) === Math.max(this.rows.length, this.columns.length);
  }
}
