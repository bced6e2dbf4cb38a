// Euclid's algorithm with Lehmer's speed-up: quotients are found from the leading bits, and applied in batches.
import { big, bitLength } from "../../../backends/dyadic.ts";

const LEADING_BITS = 52;

/** The remainders a > b >= 0, and with `track` their cofactors: each remainder is its cofactor times the first b. */
class Remainders {
  a: bigint;
  b: bigint;
  cofactorA = 0n;
  cofactorB = 1n;
  private bits: number;
  private readonly track: boolean;

  constructor(a: bigint, b: bigint, track: boolean) {
    this.a = a;
    this.b = b;
    this.bits = bitLength(a);
    this.track = track;
  }

  /** Steps on until b is below 2^bits. It is then the first such remainder. */
  descend(bits: number): void {
    const target = 1n << big(bits);
    while (this.b >= target) {
      this.bits = bitLength(this.a, this.bits);
      // A batch takes off at most the leading bits, so it cannot pass the target.
      if (this.bits < bits + LEADING_BITS + 12 || !this.batch()) this.step();
    }
  }

  private step(): void {
    const { a, b, cofactorA, cofactorB } = this;
    this.a = b;
    this.b = a % b;
    if (!this.track) return;
    this.cofactorA = cofactorB;
    this.cofactorB = cofactorA - (a / b) * cofactorB;
  }

  /** Knuth's algorithm L (volume 2, 4.5.2). False if the leading bits settle no quotient. */
  private batch(): boolean {
    const { a, b, cofactorA, cofactorB } = this;
    const shift = big(this.bits - LEADING_BITS);
    let x = Number(a >> shift);
    let y = Number(b >> shift);
    let [p, q, r, s] = [1, 0, 0, 1];
    // Every number here is whole and at most 2^52 in size, so sums, products and floors of quotients are exact.
    while (y + r > 0 && y + s > 0) {
      const quotient = Math.floor((x + p) / (y + r));
      if (quotient !== Math.floor((x + q) / (y + s))) break;
      const nextR = p - quotient * r;
      const nextS = q - quotient * s;
      const nextY = x - quotient * y;
      p = r;
      q = s;
      x = y;
      r = nextR;
      s = nextS;
      y = nextY;
    }
    if (q === 0) return false;
    const [P, Q, R, S] = [BigInt(p), BigInt(q), BigInt(r), BigInt(s)];
    this.a = P * a + Q * b;
    this.b = R * a + S * b;
    if (this.track) {
      this.cofactorA = P * cofactorA + Q * cofactorB;
      this.cofactorB = R * cofactorA + S * cofactorB;
    }
    return true;
  }
}

export const magnitude = (n: bigint): bigint => (n < 0n ? -n : n);

/** The greatest common divisor of `n` and a positive `d`. */
export function longGcd(n: bigint, d: bigint): bigint {
  const remainders = new Remainders(d, magnitude(n) % d, false);
  remainders.descend(0);
  return remainders.a;
}

/** A fraction n / d that is congruent to `residue`, with n below the root of the modulus and d as small as can be. */
export function reconstruct(residue: bigint, modulus: bigint): { n: bigint; d: bigint } {
  const remainders = new Remainders(modulus, ((residue % modulus) + modulus) % modulus, true);
  remainders.descend(bitLength(modulus) >> 1);
  const { b, cofactorB } = remainders;
  return cofactorB < 0n ? { n: -b, d: -cofactorB } : { n: b, d: cofactorB };
}
