import fc from "fast-check";
import { rational } from "../../backends/rational.ts";
import { parsePolynomial } from "../../src/bernstein/parse.ts";
import { mapCoefficients, polynomialOf } from "../../src/model/polynomial.ts";

export const q = (x) => rational.from(x);
export const text = (x) => (Array.isArray(x) ? x.map(text) : x?.toFraction());
export const boxIn = (A, sides) => sides.map((side) => side.map((end) => A.from(end)));
export const polynomialIn = (A, p) => mapCoefficients(p, (c) => A.from(c));
export const atMost = (a, b) => rational.certainlyLessOrEqual(a, b);

/** The exact ends of a value of an exact or an enclosing backend; an infinite one is undefined. */
export const endsIn = (A, x) => (A.kind === "exact" ? { lo: x, hi: x } : A.ends(x));

const small = fc.tuple(fc.integer({ min: -20, max: 20 }), fc.constantFrom(1, 1, 3, 10)).map(([n, d]) => q(`${n}/${d}`));

/** Exact polynomials in `count` variables. */
export function polynomials(count, maxDegree = 3) {
  const exponents = fc.array(fc.oneof(fc.constant(0), fc.nat(maxDegree)), { minLength: count, maxLength: count });
  const term = fc.record({ exponents, coefficient: small });
  return fc.array(term, { minLength: 1, maxLength: 6 }).map((terms) => polynomialOf(rational, count, terms));
}

/** A box of doubles at one of `scales`, and a point of it that is often on its boundary. */
export function boxes(count, scales = [1]) {
  const width = fc.constantFrom(0, 1e-13, 1e-5, 0.1, 0.7, 1, 3);
  const side = fc
    .tuple(fc.integer({ min: -30, max: 30 }), width, width, fc.constantFrom(...scales))
    .map(([centre, below, above, scale]) => [-below, 0, above].map((offset) => (centre / 10 + offset) * scale));
  return fc.array(side, { minLength: count, maxLength: count }).map((sides) => ({
    sides: sides.map(([lo, , hi]) => [lo, hi]),
    point: sides.map(([, x]) => x),
  }));
}

/** A polynomial with a box and a point for it. */
export function instances(maxCount = 3, maxDegree = 3, scales = [1]) {
  return fc
    .integer({ min: 1, max: maxCount })
    .chain((count) => fc.tuple(polynomials(count, maxDegree), boxes(count, scales)))
    .map(([p, box]) => ({ p, ...box }));
}

/** An expression and its domains as a polynomial and a box in backend `A`. */
export function stated(A, expression, domains) {
  return [parsePolynomial(A, expression, Object.keys(domains)), boxIn(A, Object.values(domains))];
}
