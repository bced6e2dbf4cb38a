// Dixon's method: the solution of a whole system is found digit by digit in base p, from one factorisation modulo p.
import { bitLength } from "../../../backends/dyadic.ts";
import type { Quotients } from "../../check/linear/ratio.ts";
import type { Work } from "../../model/work.ts";
import { liftKernels, magnitude, reconstruct } from "./euclid.ts";
import { type Clock, pause } from "./pace.ts";

/** The greatest prime below 2^23. */
export const FIRST_PRIME = 8388593;

const LARGEST_DOUBLE_ENTRY = 2 ** 52;
/** A fraction is believed when it is this many bits shorter than a random residue would give. It is verified anyway. */
const MARGIN = 16n;
const OPERATIONS_BETWEEN_PAUSES = 4e6;

/** The greatest prime below an odd `limit`. */
export function primeBelow(limit: number): number {
  for (let candidate = limit - 2; ; candidate -= 2) {
    let divisor = 3;
    while (divisor * divisor <= candidate && candidate % divisor !== 0) divisor += 2;
    if (divisor * divisor > candidate) return candidate;
  }
}

/** Numbers of size at most 2^52 that give `n` when the k-th is multiplied by the k-th power of the prime. */
function piecesOf(n: bigint, prime: bigint): number[] {
  const pieces: number[] = [];
  for (; Math.abs(Number(n)) > LARGEST_DOUBLE_ENTRY; n /= prime) pieces.push(Number(n % prime));
  pieces.push(Number(n));
  return pieces;
}

/** A sparse matrix of whole numbers. Its entries are added, then it is factored, and if it is regular it solves. */
export class WholeSystem {
  private readonly kernel = liftKernels.take();
  private readonly size: number;
  private readonly prime: number;
  private readonly powers = new Map<number, bigint>();
  /** The number of digits that the last solution took, without and with transposing. */
  private readonly lastLengths = [4, 4];

  constructor(rowCount: number, columnCount: number, prime: number) {
    this.size = rowCount;
    this.prime = prime;
    this.kernel.begin(rowCount, columnCount, prime);
  }

  add(row: number, column: number, entry: bigint): void {
    const value = Number(entry);
    if (Math.abs(value) <= LARGEST_DOUBLE_ENTRY) this.kernel.addEntry(row, column, 0, value);
    else for (const [k, piece] of piecesOf(entry, this.power(1)).entries()) this.kernel.addEntry(row, column, k, piece);
  }

  /** Returns the rank modulo the prime. */
  *factor(clock: Clock): Work<number> {
    while (this.kernel.eliminate(OPERATIONS_BETWEEN_PAUSES)) yield* pause(clock);
    return this.kernel.rank();
  }

  /** The rows and the columns of a largest part that is regular modulo the prime. */
  regularPart(): { rows: Set<number>; columns: Set<number> } {
    const { kernel } = this;
    const steps = Array.from({ length: kernel.rank() }, (_, t) => t);
    return {
      rows: new Set(steps.map((t) => kernel.pivotRow(t))),
      columns: new Set(steps.map((t) => kernel.pivotColumn(t))),
    };
  }

  /** Ends the use of this system. */
  release(): void {
    liftKernels.give(this.kernel);
  }

  /** Offers `verify` likely solutions, from ever more digits, until it finds one to be exact and returns something. */
  *solve<T>(
    right: readonly bigint[],
    transposed: boolean,
    verify: (guess: Quotients) => T | undefined,
    clock: Clock,
  ): Work<T> {
    const { kernel, prime } = this;
    let unread = [...right.keys()].filter((i) => right[i] !== 0n);
    const trivial = unread.length === 0 ? verify({ numerators: right, denominator: 1n }) : undefined;
    if (trivial !== undefined) return trivial;
    const pieces = right.map((entry) => (entry === 0n ? [] : piecesOf(entry, this.power(1))));
    const address = kernel.startSolve(Number(transposed)) >>> 0;
    const found = new Float64Array(kernel.memory.buffer, address, this.size);
    const stepsBetweenPauses = Math.ceil(OPERATIONS_BETWEEN_PAUSES / kernel.stepCost());
    const digits: Int32Array[] = [];
    // A weighted sum of the unknowns has all but small factors of their common denominator, at the cost of one.
    const probe: number[] = [];
    let carry = 0;
    for (let length = this.lastLengths[Number(transposed)]; ; length += 4 + (length >> 2)) {
      for (let t = digits.length; t < length; t++) {
        for (const i of unread) kernel.addRight(i, pieces[i][t]);
        if (unread.length > 0) unread = unread.filter((i) => t + 1 < pieces[i].length);
        const sum = carry + kernel.step();
        carry = Math.floor(sum / prime);
        probe.push(sum - carry * prime);
        if (digits.push(new Int32Array(found)) % stepsBetweenPauses === 0) yield* pause(clock);
      }
      const guess = yield* this.recognise(digits, probe, clock);
      const verified = guess && verify(guess);
      this.lastLengths[Number(transposed)] = length;
      if (verified !== undefined) return verified;
    }
  }

  private power(k: number): bigint {
    const power = this.powers.get(k) ?? BigInt(this.prime) ** BigInt(k);
    this.powers.set(k, power);
    return power;
  }

  /** The number with the digits from `first` up to `end`. Two digits make a double exactly. */
  private assemble(digits: ArrayLike<number>, first: number, end: number): bigint {
    if (end - first > 32) {
      const half = 1 << (31 - Math.clz32(end - first - 1));
      return this.assemble(digits, first, first + half) + this.assemble(digits, first + half, end) * this.power(half);
    }
    const square = this.power(2);
    let t = end - ((end - first) & 1);
    let value = t < end ? BigInt(digits[t]) : 0n;
    for (t -= 2; t >= first; t -= 2) value = value * square + BigInt(digits[t] + digits[t + 1] * this.prime);
    return value;
  }

  /** The fraction with this residue, if it is short enough to be believed. */
  private fraction(residue: bigint, length: number): { n: bigint; d: bigint } | undefined {
    const found = reconstruct(residue, this.power(length));
    return ((magnitude(found.n) + 1n) * found.d) << MARGIN < this.power(length) ? found : undefined;
  }

  private *recognise(
    digits: readonly Int32Array[],
    probe: readonly number[],
    clock: Clock,
  ): Work<Quotients | undefined> {
    const sum = this.fraction(this.assemble(probe, 0, probe.length), probe.length);
    if (!sum) return undefined;
    let denominator = sum.d;
    let numerators: bigint[] = [];
    // Once the denominator is known, a numerator needs only as many digits as it is long.
    const expected = Math.max(bitLength(magnitude(sum.n) + 1n), bitLength(denominator));
    const length = Math.min(digits.length, 3 + Math.ceil(expected / Math.log2(this.prime)));
    const modulus = this.power(length);
    const largest = modulus >> MARGIN;
    const unknownsBetweenPauses = Math.ceil(OPERATIONS_BETWEEN_PAUSES / length ** 2);
    const own = new Int32Array(digits.length);
    const residue = (j: number, count: number): bigint => {
      let end = 0;
      for (let t = 0; t < count; t++) {
        own[t] = digits[t][j];
        if (own[t] !== 0) end = t + 1;
      }
      return this.assemble(own, 0, end) * denominator;
    };
    for (let j = 0; j < this.size; j++) {
      let numerator = residue(j, length) % modulus;
      if (magnitude(numerator) > largest) numerator += numerator < 0n ? modulus : -modulus;
      if (magnitude(numerator) > largest) {
        const rest = this.fraction(residue(j, digits.length), digits.length);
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
