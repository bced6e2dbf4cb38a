// Dixon's method: the solution of a whole system is found digit by digit in base p, from one factorisation modulo p.
import { bitLength } from "../../../backends/dyadic.ts";
import type { Quotients } from "../../check/linear/ratio.ts";
import type { WholeForm } from "../../model/linear-model.ts";
import type { Work } from "../../model/work.ts";
import { magnitude, reconstruct } from "./euclid.ts";
import { type Factors, reduce, SAFE_TERMS } from "./modular.ts";
import { type Clock, pause } from "./pace.ts";

const DIGIT_BITS = 22.9;
/** A fraction is believed when it is this many bits shorter than a random residue would give. It is verified anyway. */
const MARGIN = 16n;
const OPERATIONS_BETWEEN_PAUSES = 2e6;

/** The digits of `n` in base `prime`, lowest first, each between about -p/2 and p/2. */
export function digitsOf(n: bigint, prime: number): number[] {
  const digits: number[] = [];
  let small = Number(n);
  while (Math.abs(small) > 2 ** 52) {
    const base = BigInt(prime);
    const digit = reduce(Number(n % base), prime);
    digits.push(digit);
    n = (n - BigInt(digit)) / base;
    small = Number(n);
  }
  while (small !== 0) {
    const digit = reduce(small, prime);
    digits.push(digit);
    small = (small - digit) / prime;
  }
  return digits;
}

export function valueAt({ columns, coefficients }: WholeForm, point: readonly bigint[]): bigint {
  let sum = 0n;
  for (let k = 0; k < columns.length; k++) if (point[columns[k]] !== 0n) sum += coefficients[k] * point[columns[k]];
  return sum;
}

/** The digits of a matrix in runs that each add up exactly. A run belongs to one row and one power of the prime. */
interface Runs {
  readonly rows: Int32Array;
  readonly powers: Int32Array;
  readonly ends: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  /** The most digits of an entry. */
  readonly width: number;
}

function runsOf(matrix: readonly WholeForm[], prime: number): Runs {
  const [rows, powers, ends, columns, values]: number[][] = [[], [], [], [], []];
  let width = 1;
  for (const [i, row] of matrix.entries()) {
    const digits = row.coefficients.map((coefficient) => digitsOf(coefficient, prime));
    for (let first = 0; first < digits.length; first += SAFE_TERMS) {
      const last = Math.min(first + SAFE_TERMS, digits.length);
      for (let power = 0, more = true; more; power++) {
        more = false;
        for (let k = first; k < last; k++) {
          if (power >= digits[k].length) continue;
          more ||= power + 1 < digits[k].length;
          columns.push(row.columns[k]);
          values.push(digits[k][power]);
        }
        rows.push(i);
        powers.push(power);
        ends.push(values.length);
        width = Math.max(width, power + 1);
      }
    }
  }
  const whole = (list: number[]) => new Int32Array(list);
  return {
    rows: whole(rows),
    powers: whole(powers),
    ends: whole(ends),
    columns: whole(columns),
    values: new Float64Array(values),
    width,
  };
}

/** Takes the matrix times `x` from the residual, whose k-th place counts the k-th power of the prime. */
function subtractProduct(runs: Runs, x: Float64Array, residual: readonly Float64Array[], prime: number): void {
  const { rows, powers, ends, columns, values } = runs;
  for (let run = 0, at = 0; run < ends.length; run++) {
    let sum = 0;
    for (const end = ends[run]; at < end; at++) sum += values[at] * x[columns[at]];
    const carry = Math.floor(sum / prime);
    residual[powers[run]][rows[run]] -= sum - carry * prime;
    residual[powers[run] + 1][rows[run]] -= carry;
  }
}

/** The number whose digits are `digit(first)` up to, but without, `digit(end)`. Digits must be below 2^30 in size. */
function assemble(digit: (t: number) => number, first: number, end: number, power: (k: number) => bigint): bigint {
  if (end - first <= 2) return BigInt(digit(first) + (end - first > 1 ? digit(first + 1) * Number(power(1)) : 0));
  const half = 1 << (31 - Math.clz32(end - first - 1));
  return assemble(digit, first, first + half, power) + assemble(digit, first + half, end, power) * power(half);
}

/** A regular square system of whole numbers. */
export class WholeSystem {
  private readonly matrix: readonly WholeForm[];
  private readonly factors: Factors;
  private readonly runs: Runs;
  private readonly powers = new Map<number, bigint>();
  /** The number of digits that the last solution took. */
  private lastLength = 0;

  constructor(matrix: readonly WholeForm[], factors: Factors) {
    this.matrix = matrix;
    this.factors = factors;
    this.runs = runsOf(matrix, factors.prime);
  }

  transposed(): WholeSystem {
    const rows = this.matrix.map(() => ({ columns: [] as number[], coefficients: [] as bigint[] }));
    for (const [i, { columns, coefficients }] of this.matrix.entries()) {
      for (let k = 0; k < columns.length; k++) {
        rows[columns[k]].columns.push(i);
        rows[columns[k]].coefficients.push(coefficients[k]);
      }
    }
    return new WholeSystem(rows, this.factors.transposed());
  }

  /** The exact solution. Whatever way it was found, it has been put back into the equations. */
  *solve(right: readonly bigint[], clock: Clock): Work<Quotients> {
    if (right.every((entry) => entry === 0n)) return { numerators: right, denominator: 1n };
    const size = right.length;
    const rightDigits = right.map((entry) => digitsOf(entry, this.factors.prime));
    const residual = Array.from({ length: this.runs.width + 1 }, () => new Float64Array(size));
    const digits: Float64Array[] = [];
    const stepsBetweenPauses = Math.ceil(OPERATIONS_BETWEEN_PAUSES / (this.factors.cost + this.runs.values.length));
    for (let length = Math.max(4, this.lastLength); ; length += 4 + (length >> 2)) {
      while (digits.length < length) {
        digits.push(this.nextDigits(residual, rightDigits, digits.length));
        if (digits.length % stepsBetweenPauses === 0) yield* pause(clock);
      }
      const guess = yield* this.recognise(digits, clock);
      if (guess && this.matrix.every((row, i) => valueAt(row, guess.numerators) === right[i] * guess.denominator)) {
        this.lastLength = length;
        return guess;
      }
    }
  }

  /** One step: solves for the lowest digit of the residual, which is then divisible by the prime, and divides it. */
  private nextDigits(residual: Float64Array[], right: readonly number[][], t: number): Float64Array {
    const { prime } = this.factors;
    const lowest = residual[0];
    for (let i = 0; i < lowest.length; i++) if (t < right[i].length) lowest[i] += right[i][t];
    const x = new Float64Array(lowest.length);
    this.factors.solve(lowest, x);
    subtractProduct(this.runs, x, residual, prime);
    const next = residual[1];
    for (let i = 0; i < lowest.length; i++) next[i] += lowest[i] / prime;
    residual.shift();
    residual.push(lowest.fill(0));
    return x;
  }

  private readonly power = (k: number): bigint => {
    const power = this.powers.get(k) ?? BigInt(this.factors.prime) ** BigInt(k);
    this.powers.set(k, power);
    return power;
  };

  /** The fraction with these digits, if it is short enough to be believed. */
  private fraction(residue: bigint, length: number): { n: bigint; d: bigint } | undefined {
    const found = reconstruct(residue, this.power(length));
    return ((magnitude(found.n) + 1n) * found.d) << MARGIN < this.power(length) ? found : undefined;
  }

  /** A weighted sum of the unknowns has all but small factors of their common denominator, at the cost of one. */
  private probe(digits: readonly Float64Array[]): bigint {
    const { prime } = this.factors;
    let carry = 0;
    const sums = digits.map((x) => {
      let sum = carry;
      for (let j = 0; j < x.length; j++) sum += (1 + ((j * 37) & 255)) * x[j];
      carry = Math.floor(sum / prime);
      return sum - carry * prime;
    });
    return assemble((t) => sums[t], 0, sums.length, this.power);
  }

  private *recognise(digits: readonly Float64Array[], clock: Clock): Work<Quotients | undefined> {
    const probe = this.fraction(this.probe(digits), digits.length);
    if (!probe) return undefined;
    let denominator = probe.d;
    let numerators: bigint[] = [];
    // Once the denominator is known, a numerator needs only as many digits as it is long.
    const expected = Math.max(bitLength(magnitude(probe.n) + 1n), bitLength(denominator));
    const length = Math.min(digits.length, 3 + Math.ceil(expected / DIGIT_BITS));
    const modulus = this.power(length);
    const largest = modulus >> MARGIN;
    const unknownsBetweenPauses = Math.ceil(OPERATIONS_BETWEEN_PAUSES / length ** 2);
    for (let j = 0; j < digits[0].length; j++) {
      const digit = (t: number) => digits[t][j];
      let numerator = (assemble(digit, 0, length, this.power) * denominator) % modulus;
      if (magnitude(numerator) > largest) numerator += numerator < 0n ? modulus : -modulus;
      if (magnitude(numerator) > largest) {
        const rest = this.fraction(assemble(digit, 0, digits.length, this.power) * denominator, digits.length);
        if (!rest) return undefined;
        if (rest.d !== 1n) numerators = numerators.map((earlier) => earlier * rest.d);
        denominator *= rest.d;
        numerator = rest.n;
      }
      if (numerators.push(numerator) % unknownsBetweenPauses === 0) yield* pause(clock);
    }
    return { numerators, denominator };
  }
}
