import type { Elementary } from "../../../../backends/arithmetic.ts";
import { SureboundError } from "../../../../backends/error.ts";
import { evaluate } from "../../../model/evaluate.ts";
import type { Expr } from "../../../model/expression.ts";
import type { Constraint, Problem } from "../../../model/problem.ts";
import { type Relation, slackOf } from "../../analysis/statement.ts";
import type { Structure } from "../../analysis/structure.ts";
import type { Parameters } from "../parameters.ts";
import { Expressions } from "./expressions.ts";
import { Quadrature } from "./quadrature.ts";
import { isZero, type Numbers, twoTo } from "./rounded.ts";

/** A function of the unit coordinates, one for each axis. */
export type Curve<T> = (z: readonly T[]) => T;

/** What a method is asked, in any arithmetic. */
export interface Request {
  readonly problem: Problem;
  readonly structure: Structure;
  readonly degree: number;
  readonly parameters: Parameters;
  /** The automatic solver's solution, which only ever serves as a start, or undefined if there is none. */
  readonly reference?: (unknown: number, z: readonly number[]) => number;
  readonly counts: Record<string, number>;
}

/** A variable x = lower + length z, with z in [0, 1]. */
export interface UnitAxis<T> {
  readonly variable: number;
  readonly lower: T;
  readonly length: T;
}

/** What a method computes. */
export interface Computed<T> {
  readonly functions: readonly Curve<T>[];
  /** The degree along each axis, if the functions are polynomials. */
  readonly degrees?: readonly number[];
  /** The functions are smoother in this root of z. */
  readonly root?: number;
  readonly objective?: T;
  readonly remark?: string;
}

/** A request in one arithmetic, with what the parts of a method share. */
export class Setting<T> implements Numbers<T> {
  readonly A: Elementary<T>;
  readonly bits: number;
  readonly workingBits: number;
  readonly request: Request;
  readonly expressions: Expressions;
  readonly quadrature: Quadrature<T>;
  readonly axes: readonly UnitAxis<T>[];

  constructor(request: Request, numbers: Numbers<T>) {
    const { problem, structure } = request;
    const { A } = numbers;
    this.A = A;
    this.bits = numbers.bits;
    this.workingBits = numbers.workingBits;
    this.request = request;
    this.expressions = new Expressions(problem);
    this.quadrature = new Quadrature(numbers);
    this.axes = structure.spans.map(({ variable }) => {
      const ends = problem.variables[variable];
      const [lower, upper] = evaluate(A, problem.nodes, [ends.lower, ends.upper] as Expr[]);
      return { variable, lower, length: A.sub(upper, lower) };
    });
  }

  constraintOf({ term, position, name }: Relation): Constraint {
    const { problem, structure } = this.request;
    const same = (other: Relation) => other.term === term && other.position === position && other.name === name;
    return problem.constraints[structure.relations.findIndex(same)];
  }

  /** The left side of a relation minus its right side. */
  residualOf(relation: Relation): Expr {
    const { left, right } = this.constraintOf(relation);
    return this.expressions.sub(left, right);
  }

  /** Whether a side condition looks at the unknowns only at the left end of an axis. */
  isInitial({ uses }: Relation, axis = 0): boolean {
    const { source, spans } = this.request.structure;
    return uses.every(({ sample, points }) =>
      points.values(sample.args[axis], source).every((t) => t <= slackOf(spans[axis])),
    );
  }

  /** A unit coordinate so near 0 that a value there stands for a limit, and that still moves x off its left end. */
  nearLeftEnd(axis: number): T {
    const { A, workingBits } = this;
    const { lower, length } = this.axes[axis];
    return isZero(A, lower)
      ? twoTo(A, -8 * workingBits)
      : A.mul(A.abs(A.div(lower, length)), twoTo(A, 8 - workingBits));
  }

  /** Refuses a problem that is not of the method's kind. */
  refuse(cause: string, { position }: Pick<Relation, "position"> = this.request.problem): never {
    const { name, kind } = this.request.parameters.method;
    throw new SureboundError("unsupported", `the method ${name} is for ${kind}, but ${cause}`, position);
  }
}
