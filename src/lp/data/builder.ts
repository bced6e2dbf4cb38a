import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import { type ExactRange, type LinearModel, type WholeForm, wholeForm } from "../../model/linear-model.ts";
import { addTerm, CONSTANT, type Terms } from "../../model/linear-terms.ts";

type Kind = LinearModel["variables"][number]["kind"];

/** Adds `factor` times `source` to `target`, and returns it. */
export function addTerms(target: Terms, factor: Fraction, source: Terms): Terms {
  for (const [key, coefficient] of source) addTerm(target, key, rational.mul(factor, coefficient));
  return target;
}

/** The terms of a form, leaving out its products. */
export function plainTerms({ columns, coefficients }: WholeForm): Terms {
  return new Map(columns.map((j, k) => [j, rational.from(coefficients[k])]));
}

export function midpoint({ lower, upper }: ExactRange): Fraction {
  return (lower as Fraction).add(upper as Fraction).div(2n);
}

export function halfWidth({ lower, upper }: ExactRange): Fraction {
  return (upper as Fraction).sub(lower as Fraction).div(2n);
}

/** Collects an auxiliary model without products. */
export class ModelBuilder {
  private readonly kinds: Kind[] = [];
  private readonly bounds: ExactRange[] = [];
  private readonly rows: { terms: Terms; range: ExactRange }[] = [];

  addVariable(range: ExactRange, kind: Kind = "real"): number {
    this.kinds.push(kind);
    return this.bounds.push(range) - 1;
  }

  range(variable: number): ExactRange {
    return this.bounds[variable];
  }

  addRow(terms: Terms, range: ExactRange): void {
    this.rows.push({ terms, range });
  }

  build(objective: Terms): LinearModel {
    const columnCount = this.bounds.length;
    const rows = this.rows.map(({ terms }) => ({ name: "", ...wholeForm(terms, columnCount) }));
    const sides = this.rows.map(({ terms, range }, i) => {
      const constant = terms.get(CONSTANT) ?? rational.zero;
      const side = (end?: Fraction) => end && rational.mul(rational.sub(end, constant), rational.from(rows[i].scale));
      return { lower: side(range.lower), upper: side(range.upper) };
    });
    return {
      variables: this.kinds.map((kind) => ({ name: "", kind })),
      columnCount,
      rows,
      ranges: [...this.bounds, ...sides],
      objective: wholeForm(objective, columnCount),
      constant: objective.get(CONSTANT) ?? rational.zero,
    };
  }
}
