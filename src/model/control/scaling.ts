// The box of a margin, scaled about its centre. Interval data keep their bounds.
import type Fraction from "fraction.js";
import { type Position, SureboundError } from "../../../backends/error.ts";
import { rational } from "../../../backends/rational.ts";
import { type Witness, witnessDetails } from "../ends.ts";
import { exactValue } from "../evaluate.ts";
import type { Expr } from "../expression.ts";
import type { Variable } from "../problem.ts";
import type { Answer, Details } from "../result.ts";
import type { System } from "../system.ts";
import type { Terms } from "./terms.ts";

export interface Axis {
  readonly index: number;
  readonly centre: Expr;
  readonly radius: Expr;
}

export class Scaling {
  /** The variables that move with the factor. */
  readonly axes: readonly Axis[];

  constructor(
    private readonly terms: Terms,
    private readonly domain: System,
    position?: Position,
  ) {
    const half = terms.constant(0.5);
    const plain = (end: Expr): Expr => {
      const value = exactValue(terms.nodes, end);
      return value ? terms.constant(value) : end;
    };
    this.axes = domain.variables.flatMap(({ name, kind, lower, upper }, index) => {
      if (kind === "data") return [];
      if (lower === undefined || upper === undefined) {
        const cause = `a margin scales the box about its centre, so ${JSON.stringify(name)} needs two finite bounds`;
        throw new SureboundError("value", cause, position);
      }
      const [lo, hi] = [plain(lower), plain(upper)];
      return lo === hi
        ? []
        : [{ index, centre: terms.mul(half, terms.add(lo, hi)), radius: terms.mul(half, terms.sub(hi, lo)) }];
    });
  }

  /** The domain with its box scaled by `factor`, or without bounds if there is none. */
  by(factor: Fraction | undefined): System {
    const { terms, domain } = this;
    const variables = [...domain.variables];
    for (const { index, centre, radius } of this.axes) {
      const { name, kind } = variables[index];
      const reach = factor && terms.mul(terms.constant(factor), radius);
      variables[index] =
        reach === undefined
          ? { name, kind }
          : { name, kind, lower: terms.sub(centre, reach), upper: terms.add(centre, reach) };
    }
    return { ...domain, nodes: terms.nodes, variables };
  }

  /** The conditions of `system` with the factor, up to `most`, as one more variable and as the objective. */
  radial(system: System, most: Fraction): System {
    const { terms } = this;
    const factor: Variable = { name: "", kind: "real", lower: terms.zero, upper: terms.constant(most) };
    const variables = [...this.by(most).variables, factor];
    const conditions = system.conditions.map((c) => ({ ...c, expression: terms.copy(system.nodes, c.expression) }));
    const objective = terms.graph.variable(variables.length - 1);
    const sides = this.axes.flatMap(({ index, centre, radius }) => {
      const offset = terms.sub(terms.graph.variable(index), centre);
      return [offset, terms.neg(offset)].map((side) => [terms.sub(side, terms.mul(radius, objective)), "<="] as const);
    });
    return { ...terms.where({ ...system, variables, conditions }, ...sides), objective };
  }
}

/** What is proved about a margin. A `number` is the double that it is, and may be infinite. */
export interface MarginEnds {
  /** The property holds for this factor. */
  readonly lower?: Fraction | number;
  /** It fails for this one, at `witness` if one point shows that. */
  readonly upper?: Fraction | number;
  readonly witness?: Witness;
  readonly details?: Details;
  /** Why the ends are further apart than was asked. */
  readonly reason?: string;
}

export function marginAnswer({ variables }: System, ends: MarginEnds): Answer {
  const boundsOf = (end: Fraction | number) => (typeof end === "number" ? { lo: end, hi: end } : rational.bounds(end));
  const [lower, upper] = [boundsOf(ends.lower ?? 0).lo, boundsOf(ends.upper ?? Infinity).hi];
  const point = witnessDetails(variables, ends.witness);
  if (upper === 0) return { status: "refuted", ...point };
  const shown = { lower, upper, ...point, ...ends.details };
  if (lower === Infinity) return { status: "unbounded", ...shown };
  if (ends.reason === undefined && ends.lower !== undefined && upper < Infinity)
    return { status: "enclosed", ...shown };
  return { status: "unknown", ...shown, reason: ends.reason ?? "the certificate leaves an end of the margin open" };
}
