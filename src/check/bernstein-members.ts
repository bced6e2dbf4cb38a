import type Fraction from "fraction.js";
import type { Arithmetic } from "../../backends/arithmetic.ts";
import { evaluate } from "../model/evaluate.ts";
import type { Expr } from "../model/expression.ts";
import { type Lifted, liftConstants } from "../model/lift.ts";
import {
  addPolynomials,
  degreesOf,
  expandLocal,
  inVariables,
  type LocalPolynomial,
  mapCoefficients,
  type Polynomial,
  scalePolynomial,
} from "../model/polynomial.ts";
import type { System } from "../model/system.ts";
import { MAX_COEFFICIENTS } from "./bernstein-exact.ts";

/** The conditions' expressions, then the objective. */
function memberExpressions({ conditions, objective }: System): Expr[] {
  return [...conditions.map((condition) => condition.expression), ...(objective === undefined ? [] : [objective])];
}

/**
 * A member is a condition, by its index, or the objective, which comes after them. Its variables are the system's,
 * and then one for each irrational constant.
 */
export class Members {
  readonly count: number;
  /** The objective's index, whether or not there is one. */
  readonly objective: number;
  /** The indices of all variables. */
  readonly variables: readonly number[];
  readonly lifted: Lifted;
  private readonly expanded = new Map<number, LocalPolynomial | undefined>();

  constructor(readonly system: System) {
    this.lifted = liftConstants(system.nodes, memberExpressions(system), system.variables.length);
    this.objective = system.conditions.length;
    this.count = this.lifted.roots.length;
    this.variables = [...Array(system.variables.length + this.lifted.constants.length).keys()];
  }

  /** Undefined if there is no such member, or it is not a polynomial, or it is too large. */
  polynomial(index: number): LocalPolynomial | undefined {
    const { nodes, roots } = this.lifted;
    if (index >= this.count) return undefined;
    if (!this.expanded.has(index)) this.expanded.set(index, expandLocal(nodes, roots[index], MAX_COEFFICIENTS));
    return this.expanded.get(index);
  }

  isEquality(index: number): boolean {
    return this.system.conditions.at(index)?.relation === "=";
  }

  /** The values of the irrational constants. */
  constants<T>(A: Arithmetic<T>): T[] {
    return evaluate(A, this.lifted.nodes, this.lifted.constants, []);
  }
}

/** The variables that occur in some of `locals`, and the highest power of each. */
export function commonDegrees(locals: readonly LocalPolynomial[]): { variables: number[]; degrees: number[] } {
  const highest = new Map<number, number>();
  for (const { variables, polynomial } of locals) {
    for (const [k, d] of degreesOf(polynomial).entries())
      highest.set(variables[k], Math.max(d, highest.get(variables[k]) ?? 0));
  }
  const sorted = [...highest].sort((a, b) => a[0] - b[0]);
  return { variables: sorted.map((entry) => entry[0]), degrees: sorted.map((entry) => entry[1]) };
}

/** The sum of weight * polynomial, in `variables`. */
export function combination<T>(
  A: Arithmetic<T>,
  parts: readonly (readonly [LocalPolynomial, T])[],
  variables: readonly number[],
): Polynomial<T> {
  const converted = (local: LocalPolynomial) =>
    mapCoefficients(inVariables(local, variables), (c: Fraction) => A.from(c));
  return parts.reduce<Polynomial<T>>(
    (sum, [local, weight]) => addPolynomials(A, sum, scalePolynomial(A, converted(local), weight)),
    { variableCount: variables.length, terms: [] },
  );
}
