import Fraction from "fraction.js";
import type { Poly, Ring } from "../../check/region/ring.ts";
import { wholeCoefficients } from "../../check/region/signs.ts";

/** Whole coefficients by monomial. A monomial is one number, so that a product of monomials is a sum. */
export type Packed = ReadonlyMap<number, bigint>;

export function addTo(sum: Map<number, bigint>, key: number, value: bigint): void {
  const total = (sum.get(key) ?? 0n) + value;
  if (total === 0n) sum.delete(key);
  else sum.set(key, total);
}

export function times(p: Packed, q: Packed): Packed {
  const product = new Map<number, bigint>();
  for (const [m, a] of p) for (const [n, b] of q) addTo(product, m + n, a * b);
  return product;
}

/** Packs the monomials in `variables` up to a total degree: the exponents are the digits in base `degree + 1`. */
export class Packing {
  private readonly places: number[] = [];

  constructor(
    private readonly ring: Ring,
    readonly variables: readonly number[],
    readonly degree: number,
  ) {
    for (const k of variables.keys()) this.places.push(k === 0 ? 1 : this.places[k - 1] * (degree + 1));
  }

  get fits(): boolean {
    return this.places[this.places.length - 1] * (this.degree + 1) <= Number.MAX_SAFE_INTEGER;
  }

  exponents(key: number): number[] {
    return this.places.map((place) => Math.floor(key / place) % (this.degree + 1));
  }

  /** The monomials whose degree is from `least` to `most`, the lower degrees first. */
  monomials(least: number, most: number): number[] {
    const all: number[] = [];
    let layer = [{ key: 0, last: 0 }];
    for (let degree = 0; degree <= most; degree++) {
      if (degree > 0) {
        layer = layer.flatMap(({ key, last }) =>
          this.places.slice(last).map((place, k) => ({ key: key + place, last: last + k })),
        );
      }
      if (degree >= least) for (const { key } of layer) all.push(key);
    }
    return all;
  }

  /** `packed` is `p`, which is not 0, times the positive `scale`. */
  pack(p: Poly): { packed: Packed; scale: Fraction } {
    const whole = wholeCoefficients(p, this.ring.meter);
    const keys = p.terms.map(({ exponents }) =>
      this.variables.reduce((key, v, k) => key + exponents[v] * this.places[k], 0),
    );
    return {
      packed: new Map(keys.map((key, k) => [key, whole[k]])),
      scale: new Fraction(whole[0]).div(p.terms[0].coefficient),
    };
  }

  unpack(terms: Iterable<readonly [number, bigint | Fraction]>): Poly {
    return this.ring.of(
      [...terms].map(([key, value]) => {
        const exponents = new Array<number>(this.ring.size).fill(0);
        for (const [k, e] of this.exponents(key).entries()) exponents[this.variables[k]] = e;
        return { exponents, coefficient: new Fraction(value) };
      }),
    );
  }
}
