import type { Real } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import { float } from "../../backends/float.ts";
import { interval } from "../../backends/interval.ts";
import { didYouMean, quote } from "../formats/suggest.ts";
import { refuseOption } from "../model/call.ts";
import { LIMITS } from "../model/limits.ts";
import type { Problem } from "../model/problem.ts";
import type { Bounds } from "../model/result.ts";
import { spansOf } from "./analysis/domain.ts";
import { coordinateIn } from "./answer.ts";
import { type Approximation, sample } from "./approximation.ts";
import { encloseUnknown } from "./enclosure.ts";

/** A computed function. Its values are estimates. */
export interface ApproximateFunction {
  /** The names of its variables, in the order of its arguments. */
  readonly variables: readonly string[];
  /** Its value, with an argument for each variable. A point outside the domain is refused. */
  at(...point: Real[]): number;
  /** Its derivative of an order, by default 1, by a variable that may be left out if it is the only one. */
  derivative(order?: number, variable?: string): ApproximateFunction;
}

/** A computed function of one variable that is proved to lie near a true solution. */
export interface EnclosedFunction extends ApproximateFunction {
  /** Bounds on the true solution at `from`, or on the whole range from `from` to `to`. */
  enclose(from: Real, to?: Real): Bounds;
}

/** An unknown as a function, differentiated `orders[k]` times along axis k. */
export function approximateFunction(
  problem: Problem,
  approximation: Approximation,
  unknown: number,
  orders: readonly number[] = approximation.axes.map(() => 0),
): ApproximateFunction {
  const { name, variables: own } = (problem.unknowns ?? [])[unknown];
  const variables = own.map((index) => problem.variables[index].name);
  const all = spansOf(problem);
  const spans = approximation.axes.map((axis) => all[all.findIndex(({ variable }) => variable === axis.variable)]);
  return {
    variables,
    at(...point) {
      if (point.length !== own.length) {
        throw new SureboundError(
          "usage",
          `${name} takes a value for each of (${variables.join(", ")}), not ${point.length}`,
        );
      }
      const coordinates = spans.map((span) => coordinateIn(span, float.from(point[own.indexOf(span.variable)])));
      return sample(approximation, unknown, coordinates, orders);
    },
    derivative(order = 1, variable = own.length === 1 ? variables[0] : undefined) {
      if (variable === undefined)
        throw new SureboundError("usage", `${name} has several variables: name the one to differentiate by`);
      const axis = spans.findIndex((span) => span.name === variable);
      if (axis < 0)
        throw new SureboundError(
          "name",
          `${name} has no variable ${quote(variable)}${didYouMean(variable, variables)}`,
        );
      if (!Number.isInteger(order) || order < 0 || orders[axis] + order > LIMITS.derivativeOrder) {
        refuseOption("the order of a derivative", `a whole number from 0 to ${LIMITS.derivativeOrder}`, order);
      }
      return approximateFunction(problem, approximation, unknown, orders.with(axis, orders[axis] + order));
    },
  };
}

export function enclosedFunction(
  problem: Problem,
  approximation: Approximation,
  errorBound: number,
  unknown: number,
): EnclosedFunction {
  const [span] = spansOf(problem);
  return {
    ...approximateFunction(problem, approximation, unknown),
    enclose(from, to = from) {
      for (const end of [from, to]) coordinateIn(span, float.from(end));
      const { lo, hi } = encloseUnknown(problem, approximation, errorBound, unknown, interval.of(from, to));
      return { lower: lo, upper: hi };
    },
  };
}
