import { finish } from "../../model/work.ts";
import { inverse } from "./linear.ts";
import { gridValues, interpolate } from "./models/interpolate.ts";
import { add, exactly, type Model, mul, supremum, widen } from "./models/model.ts";
import type { Reduction } from "./reduce.ts";
import { above } from "./slack.ts";
import { Evaluator, type Space } from "./space.ts";
import { combination, type Step, type Sum } from "./steps.ts";
import { Linearisation } from "./tangent.ts";
import { Unprovable } from "./unprovable.ts";

/** A model for each source, then a constant one for each parameter. */
export type Point = readonly Model[];

/** A matrix of polynomials in z, by rows. */
export type Preconditioner = readonly (readonly Model[])[];

const IMPLICIT = "the equations cannot be solved for their highest derivatives on the whole interval";

/** A reduction at one point, or on a ball around it. */
export class SystemAt {
  readonly evaluator: Evaluator;
  readonly linearisation: Linearisation;
  private linear?: Sum[];

  constructor(
    readonly reduction: Reduction,
    space: Space,
    point: Point,
  ) {
    this.evaluator = new Evaluator(space, (factor) => point[placeOf(reduction, factor)]);
    this.linearisation = new Linearisation(this.evaluator);
  }

  private equations(): Sum[] {
    this.linear ??= this.reduction.equations.map((equation) => this.linearisation.form(equation));
    return this.linear;
  }

  /** Polynomials near the inverse of the derivative of the equations by the values of the sources at the same X. */
  preconditioner(): Preconditioner {
    const rows = this.equations();
    const matrix = rows.map((row) => rows.map((_, k) => row.terms.get(this.linearisation.source(k)) ?? exactly(0)));
    const inverses = new Map<number, Float64Array[][]>();
    const inverseOn = (width: number): Float64Array[][] => {
      const values = matrix.map((row) => row.map((entry) => gridValues(entry, width)));
      const found =
        inverses.get(width) ??
        Array.from({ length: width }, (_, at) =>
          finish(inverse(values.map((row) => Float64Array.from(row, (entry) => entry[at])))),
        );
      if (!found.every((local) => local.every((row) => row.every(Number.isFinite)))) throw new Unprovable(IMPLICIT);
      inverses.set(width, found);
      return found;
    };
    const start = { width: Math.max(...matrix.flat().map(({ width }) => width)), height: 1 };
    return rows.map((_, i) =>
      rows.map((_, k) =>
        interpolate(start, (width) => Float64Array.from(inverseOn(width), (local) => local[i][k]), 1e-6),
      ),
    );
  }

  /** P times the equations, then the conditions. */
  residuals(preconditioner: Preconditioner): Model[] {
    const { equations, conditions } = this.reduction;
    const values = equations.map((equation) => this.evaluator.form(equation));
    return [
      ...preconditioner.map((row) => row.map((entry, k) => mul(entry, values[k])).reduce(add)),
      ...conditions.map((condition) => this.evaluator.form(condition)),
    ];
  }

  /** The derivative of `residuals`, less the identity in the rows of the sources. */
  derivative(preconditioner: Preconditioner): Sum[] {
    const linear = this.equations();
    const rows = preconditioner.map((row, i) =>
      combination([
        ...row.flatMap((entry, k) => [...linear[k].terms].map(([step, a]): [Step, Model] => [step, mul(entry, a)])),
        [this.linearisation.source(i), exactly(-1)],
      ]),
    );
    return [...rows, ...this.reduction.conditions.map((condition) => this.linearisation.form(condition))];
  }

  /** Proves that P is regular at every X, from the `derivative` rows: there P times a matrix is within 1 of the identity. */
  requireRegular(rows: readonly Sum[]): void {
    const sources = this.reduction.equations.map((_, k) => this.linearisation.source(k));
    for (const row of rows.slice(0, sources.length)) {
      const distance = sources.reduce((total, source) => total + supremum(row.terms.get(source) ?? exactly(0)), 0);
      if (!(above(distance) < 1)) throw new Unprovable(IMPLICIT);
    }
  }
}

/** The index of a source or a parameter in a `Point`. */
export function placeOf(
  { equations, parameters }: Reduction,
  { kind, index }: { kind: string; index: number },
): number {
  return kind === "source" ? index : equations.length + parameters.indexOf(index);
}

/** All points within `radii` of `point`. */
export function ball(point: Point, radii: readonly number[]): Point {
  return point.map((part, k) => widen(part, radii[k]));
}
