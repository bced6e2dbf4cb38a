import { interval as I, type Interval } from "../../../../backends/interval.ts";
import { exactValue } from "../../../model/evaluate.ts";
import type { Expr } from "../../../model/expression.ts";
import type { Problem } from "../../../model/problem.ts";
import type { Approximation } from "../../approximation.ts";
import { constantValue } from "../data.ts";
import { constant, type Model, mul, transpose } from "../models/model.ts";
import { polynomialDerivative } from "../models/substitute.ts";
import { above } from "../slack.ts";
import { remembered } from "../space.ts";
import { Unprovable } from "../unprovable.ts";

/** A bound on the difference of the two sides of every constraint, for the approximation itself. */
export interface Residual {
  readonly bound: number;
  /** An equation that is singular at a left end is first multiplied by a power of the distance from it: the highest. */
  readonly weight: number;
}

/** Does to the variable of an axis what `operation` does to z. Axis 0 is z, and axis 1 is w. */
export function along(axis: number, a: Model, operation: (a: Model) => Model): Model {
  return axis === 0 ? operation(a) : transpose(operation(transpose(a)));
}

/** The derivative by z of the polynomial that `a` stands for, which has the degree of `size` terms at most. */
function exactDerivative(a: Model, size: number): Model {
  // What the radius holds is a polynomial of that degree too, so Markov's inequality bounds its derivative.
  const rate = polynomialDerivative(a);
  return { ...rate, radius: above(rate.radius + 2 * size * size * a.radius) };
}

/** A piecewise polynomial approximation in at most two variables, as models. A share is (x - a) / (b - a). */
export class Pieces {
  readonly lowers: Interval[];
  readonly lengths: Interval[];
  private readonly derivatives = new Map<string, Model>();

  constructor(
    readonly problem: Problem,
    readonly approximation: Approximation,
    readonly stopped: () => string | undefined,
  ) {
    const { axes } = approximation;
    if (axes.length > 2) throw new Unprovable("there are more than two variables");
    const ends = axes.map((_, axis) => this.ends(axis).map((end) => constantValue(problem.nodes, end, stopped)));
    this.lowers = ends.map(([lower]) => lower);
    this.lengths = ends.map(([lower, upper]) => I.sub(upper, lower));
  }

  private ends(axis: number): [Expr, Expr] {
    const { lower, upper } = this.problem.variables[this.approximation.axes[axis].variable];
    if (lower === undefined || upper === undefined) throw new Unprovable("the interval is not finite");
    return [lower, upper];
  }

  axisOf(variable: number): number {
    return this.approximation.axes.findIndex((axis) => axis.variable === variable);
  }

  breaks(axis: number): readonly number[] {
    return this.approximation.axes[axis].breaks;
  }

  /** The piece and the share of a constant. */
  locate(axis: number, expr: Expr): { piece: number; share: Interval } {
    const { nodes } = this.problem;
    if (expr >= nodes.length) throw new Unprovable("an argument is neither its variable nor a constant");
    const exact = exactValue(nodes, expr);
    const end = this.ends(axis).findIndex(
      (known) => known === expr || (exact && exactValue(nodes, known)?.equals(exact)),
    );
    const share =
      end >= 0
        ? I.from(end)
        : I.div(I.sub(constantValue(nodes, expr, this.stopped), this.lowers[axis]), this.lengths[axis]);
    const breaks = this.breaks(axis);
    const piece = breaks.findLastIndex((start) => start <= share.lo && start < 1);
    if (piece < 0 || !(share.hi <= breaks[piece + 1])) throw new Unprovable("a point is not known well enough");
    return { piece, share };
  }

  /** A derivative of an unknown by (x - a)^(1 / power), on the cell of the given pieces, in the cell's own variables. */
  derivative(unknown: number, pieces: readonly number[], orders: readonly number[]): Model {
    return remembered(this.derivatives, `${unknown} ${pieces} ${orders}`, () => {
      const cell = pieces.reduce((index, piece, axis) => index * (this.breaks(axis).length - 1) + piece, 0);
      const { shape, coefficients } = this.approximation.functions[unknown][cell];
      const axis = orders.findIndex((order) => order > 0);
      if (axis < 0) {
        const norm = above(coefficients.reduce((sum, c) => sum + Math.abs(c), 0));
        const whole = {
          c: coefficients,
          width: shape[shape.length - 1],
          height: shape.length > 1 ? shape[0] : 1,
          radius: 0,
          norm,
        };
        return shape.length > 1 ? transpose(whole) : whole;
      }
      const [from, to] = this.breaks(axis)
        .slice(pieces[axis])
        .map((share) => I.from(share));
      const lower = this.derivative(unknown, pieces, orders.with(axis, orders[axis] - 1));
      const rate = along(axis, lower, (a) => exactDerivative(a, shape[axis]));
      const length = I.pow(this.lengths[axis], I.div(I.one, I.from(this.approximation.axes[axis].power)));
      return mul(rate, constant(I.div(I.one, I.mul(I.sub(to, from), length))));
    });
  }
}
