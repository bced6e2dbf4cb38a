// The question whether one quadratic function serves a matrix of expressions.
import type Fraction from "fraction.js";
import type { Expr } from "../expression.ts";
import type { System } from "../system.ts";
import type { Determinant } from "./expansion.ts";
import { Minor } from "./minor.ts";
import { type Polytope, polytopeOf } from "./polytope.ts";
import { characteristicPolynomial, coefficientsOf, Family } from "./roots.ts";
import { corner, type Square, squareOf, type Terms } from "./terms.ts";

export class StateMatrix {
  /** Undefined if the entries are too large to multiply out. */
  readonly polytope: Polytope | undefined;
  private family: Family | undefined;

  constructor(
    readonly terms: Terms,
    private readonly variableCount: number,
    readonly entries: Square<Expr>,
    private readonly determinant: Determinant,
  ) {
    this.polytope = polytopeOf(terms, variableCount, entries);
  }

  /** Its characteristic polynomials. No quadratic function serves a matrix that is not Hurwitz. */
  characteristic(): Family {
    const { terms } = this;
    if (!this.family) {
      const polynomial = characteristicPolynomial(terms, this.entries, terms.graph.node({ op: "symbol", id: 0 }));
      this.family = new Family(
        terms,
        this.variableCount,
        "hurwitz",
        coefficientsOf(terms, polynomial),
        this.determinant,
      );
    }
    return this.family;
  }

  /** The leading minors of -(A^T P + P A). By Sylvester's criterion it is positive definite where all are positive. */
  minors(P: Square<Fraction>): Minor[] {
    const { terms, entries } = this;
    const PA = squareOf(P.length, (i, j) =>
      terms.sum(entries.map((row, k) => terms.mul(terms.constant(P[i][k].neg()), row[j]))),
    );
    const decay = squareOf(P.length, (i, j) =>
      terms.add(PA[Math.min(i, j)][Math.max(i, j)], PA[Math.max(i, j)][Math.min(i, j)]),
    );
    return decay.map((_, k) => new Minor(terms, this.variableCount, corner(decay, k + 1), this.determinant));
  }

  /** The points of `domain` where a minor, whose value is `value`, is not positive. */
  failing(domain: System, value: Expr): System {
    return this.terms.where(domain, [value, "<="]);
  }
}
