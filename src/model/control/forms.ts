// Lyapunov functions as polynomials, as matrices and as text.
import type Fraction from "fraction.js";
import { decimalDown } from "../../../backends/decimal.ts";
import { rational } from "../../../backends/rational.ts";
import { termDegree } from "../polynomial.ts";
import type { Exact } from "./expansion.ts";
import { type Square, squareOf } from "./terms.ts";

/** x^T P x, for a symmetric P. */
export function quadraticForm(P: Square<Fraction>): Exact {
  const terms = P.flatMap((row, i) =>
    row.flatMap((entry, j) => {
      const exponents = row.map((_, k) => Number(k === i) + Number(k === j));
      return j < i || entry.n === 0n ? [] : [{ exponents, coefficient: i === j ? entry : entry.mul(2) }];
    }),
  );
  return { variableCount: P.length, terms };
}

/** The symmetric matrix of `p`, if it is a quadratic form in the variables `states` alone. */
export function matrixOfForm(p: Exact, states: readonly number[]): Square<Fraction> | undefined {
  const P = squareOf(states.length, () => rational.zero);
  for (const term of p.terms) {
    const places = states.flatMap((v, k) => new Array<number>(Math.min(term.exponents[v], 3)).fill(k));
    if (places.length !== 2 || termDegree(term) !== 2) return undefined;
    const [i, j] = places;
    P[i][j] = P[j][i] = i === j ? term.coefficient : term.coefficient.div(2);
  }
  return P;
}

function magnitudeText(x: Fraction): string {
  const decimal = decimalDown(x.abs(), 24);
  return rational.from(decimal).equals(x.abs()) ? decimal : `${x.n}/${x.d}`;
}

/** `p` as the problem language writes it, exactly. */
export function polynomialText(p: Exact, names: readonly string[]): string {
  const spelt = names.map((name) => (/^[A-Za-z_α-ω][\wα-ω]*$/.test(name) ? name : JSON.stringify(name)));
  const parts = p.terms.map(({ exponents, coefficient }, k) => {
    const powers = exponents.flatMap((e, i) => (e === 0 ? [] : [e === 1 ? spelt[i] : `${spelt[i]}^${e}`]));
    const factors = coefficient.abs().equals(1) && powers.length > 0 ? powers : [magnitudeText(coefficient), ...powers];
    return `${coefficient.s < 0n ? (k === 0 ? "-" : " - ") : k === 0 ? "" : " + "}${factors.join("*")}`;
  });
  return parts.join("") || "0";
}

/** x^T P x as text, in the states x1, x2, ..., with as many `x` as keep them apart from the names `taken`. */
export function matrixText(P: Square<Fraction>, taken: readonly { readonly name: string }[]): string {
  let names = P.map((_, i) => `x${i + 1}`);
  while (taken.some(({ name }) => names.includes(name))) names = names.map((name) => `x${name}`);
  return polynomialText(quadraticForm(P), names);
}
