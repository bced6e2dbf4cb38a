import type { Expr } from "../expression.ts";
import { type Determinant, type Exact, expandAll, written } from "./expansion.ts";
import { type Square, squareOf, type Terms } from "./terms.ts";

/** How a quantity is written for the search: as it is built, or multiplied out. Both have the same value. */
export const FORMS = ["nested", "expanded"] as const;
export type Form = (typeof FORMS)[number];

/** The determinant of a matrix of expressions, in either form. Each is built when it is first asked for. */
export class Minor {
  private readonly forms = new Map<Form, Expr | undefined>();

  constructor(
    private readonly terms: Terms,
    private readonly variableCount: number,
    readonly matrix: Square<Expr>,
    private readonly determinant: Determinant,
  ) {}

  /** Undefined if it is too large to multiply out. */
  in(form: Form): Expr | undefined {
    if (!this.forms.has(form))
      this.forms.set(form, form === "nested" ? this.terms.determinant(this.matrix) : this.expanded());
    return this.forms.get(form);
  }

  private expanded(): Expr | undefined {
    const { terms, matrix } = this;
    const entries = [...new Set(matrix.flat())];
    const expansion = expandAll(terms, this.variableCount, entries);
    if (!expansion) return undefined;
    const { leaves, polynomials } = expansion;
    const entry = (i: number, j: number): Exact => polynomials[entries.indexOf(matrix[i][j])];
    const p = matrix.length === 1 ? polynomials[0] : this.determinant(squareOf(matrix.length, entry));
    return p && written(terms, leaves, p);
  }
}
