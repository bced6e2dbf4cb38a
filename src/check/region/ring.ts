import Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import { multiplyPolynomials, type Polynomial, polynomialOf, type Term, totalDegree } from "../../model/polynomial.ts";
import { demand, type Line } from "../reader.ts";

export type Poly = Polynomial<Fraction>;

/** Is told the cost of each operation, in about microseconds, before it is done. It throws to forbid it. */
export type Meter = (cost: number) => void;

export const MAX_DEGREE = 512;
const WORD = 1n << 64n;

/** The length of a number in 64-bit words. */
export function words({ n, d }: Fraction): number {
  return n < WORD && d < WORD ? 1 : Math.ceil((n > d ? n : d).toString(16).length / 16);
}

/** Reducing a fraction takes time quadratic in its length. */
const weight = (terms: Poly["terms"]): number => terms.reduce((sum, term) => sum + words(term.coefficient) ** 2, 0);

/** The value of a constant polynomial. */
export function constantOf(p: Poly): Fraction | undefined {
  return totalDegree(p) === 0 ? (p.terms[0]?.coefficient ?? rational.zero) : undefined;
}

/** Exact polynomials in a fixed number of variables, with all work metered. */
export class Ring {
  constructor(
    readonly size: number,
    readonly meter: Meter,
  ) {}

  /** `coefficient` times variable `v` to the power `e`. */
  term(coefficient: Fraction, v = 0, e = 0): Poly {
    return this.of([{ coefficient, exponents: Array.from({ length: this.size }, (_, i) => (i === v ? e : 0)) }]);
  }

  of(terms: readonly Term<Fraction>[]): Poly {
    this.meter(weight(terms));
    return polynomialOf(rational, this.size, terms);
  }

  sum(...parts: readonly Poly[]): Poly {
    return this.of(parts.flatMap((p) => p.terms));
  }

  times(p: Poly, q: Poly): Poly {
    this.meter(weight(p.terms) * q.terms.length + weight(q.terms) * p.terms.length);
    demand(totalDegree(p) + totalDegree(q) <= MAX_DEGREE, `a degree is above ${MAX_DEGREE}`);
    return multiplyPolynomials(rational, p, q);
  }

  scaled(p: Poly, factor: Fraction | number): Poly {
    return this.times(p, this.term(rational.from(factor)));
  }

  minus(p: Poly, q: Poly): Poly {
    return this.sum(p, this.scaled(q, -1));
  }

  /** The coefficients of `p` as a polynomial in variable `v`, from the constant one up. */
  coefficients(p: Poly, v: number): Poly[] {
    const groups: Term<Fraction>[][] = [[]];
    for (const { exponents, coefficient } of p.terms) {
      while (groups.length <= exponents[v]) groups.push([]);
      groups[exponents[v]].push({ exponents: exponents.with(v, 0), coefficient });
    }
    return groups.map((terms) => ({ variableCount: this.size, terms }));
  }

  /** `p` with `numerator / denominator` for variable `v`, times `denominator` to the degree of `p` in `v`. */
  substitute(p: Poly, v: number, numerator: Poly, denominator?: Poly): Poly {
    let scale = this.term(rational.one);
    return this.coefficients(p, v).reduceRight((sum, next) => {
      if (denominator) scale = this.times(scale, denominator);
      return this.sum(this.times(sum, numerator), denominator ? this.times(next, scale) : next);
    });
  }

  /** The rest of a line, as pairs of a coefficient and a monomial: `-3/2 x0^2*x3 5 1`. */
  read(line: Line): Poly {
    const terms: Term<Fraction>[] = [];
    while (line.more) {
      const { n, e, d } = line.numeral();
      demand(e === 0, "a coefficient must be written as a whole number or a fraction");
      this.meter(words({ n: n < 0n ? -n : n, d } as Fraction) ** 2);
      const exponents = new Array<number>(this.size).fill(0);
      const monomial = line.word();
      for (const power of monomial === "1" ? [] : monomial.split("*", this.size + 1)) {
        const [, v, exponent = "1"] = /^x(\d{1,3})(?:\^([1-9]\d{0,2}))?$/.exec(power) ?? [];
        demand(exponents[Number(v)] === 0 && Number(exponent) <= MAX_DEGREE, "a monomial is expected");
        exponents[Number(v)] = Number(exponent);
      }
      terms.push({ exponents, coefficient: new Fraction(n, d) });
    }
    return this.of(terms);
  }
}
