import type Fraction from "fraction.js";
import { SureboundError } from "../../backends/error.ts";
import { gcd, rational } from "../../backends/rational.ts";
import { linearShape } from "./linear.ts";
import { CONSTANT, type Terms, termsReader } from "./linear-terms.ts";
import type { Problem, Variable } from "./problem.ts";

/** A closed range. A missing end is infinite. */
export interface ExactRange {
  readonly lower?: Fraction;
  readonly upper?: Fraction;
}

/** `coefficient` times the datum times the variable `column`. */
export interface Product {
  readonly datum: number;
  readonly column: number;
  readonly coefficient: bigint;
}

/** A sum of terms with whole coefficients, none of them 0. */
export interface WholeForm {
  readonly columns: readonly number[];
  readonly coefficients: readonly bigint[];
  readonly products?: readonly Product[];
}

/** A form as the user wrote it, less its constant, and multiplied by `scale` to make its coefficients whole. */
export interface ScaledForm extends WholeForm {
  readonly scale: bigint;
}

/** Minimise `objective`. `ranges` has one range for each column, and then one for the value of each row. */
export interface WholeProgram {
  readonly columnCount: number;
  readonly rows: readonly WholeForm[];
  readonly ranges: readonly ExactRange[];
  readonly objective: WholeForm;
}

/** A linear problem as a matrix. Its columns are the problem's variables, data included. */
export interface LinearModel extends WholeProgram {
  readonly variables: readonly Pick<Variable, "name" | "kind">[];
  readonly rows: readonly (ScaledForm & { readonly name: string })[];
  /** The user's objective is `objective / objective.scale + constant`. The scale is negative when it is maximised. */
  readonly objective: ScaledForm;
  readonly constant: Fraction;
}

/** `terms` but for the constant, times the least positive number that makes them whole. */
export function wholeForm(terms: Terms, columnCount: number): ScaledForm {
  let scale = 1n;
  for (const [key, { d }] of terms) if (key !== CONSTANT && scale % d !== 0n) scale *= d / gcd(scale, d);
  const columns: number[] = [];
  const coefficients: bigint[] = [];
  const products: Product[] = [];
  for (const key of Float64Array.from(terms.keys()).sort()) {
    const { s, n, d } = terms.get(key) as Fraction;
    if (key === CONSTANT || n === 0n) continue;
    const size = d === scale ? n : n * (scale / d);
    const coefficient = s < 0n ? -size : size;
    if (key < columnCount) {
      columns.push(key | 0);
      coefficients.push(coefficient);
    } else products.push({ datum: Math.floor(key / columnCount) - 1, column: key % columnCount, coefficient });
  }
  return { columns, coefficients, products: products.length > 0 ? products : undefined, scale };
}

export function negated(form: ScaledForm): ScaledForm {
  return {
    columns: form.columns,
    coefficients: form.coefficients.map((coefficient) => -coefficient),
    products: form.products?.map((product) => ({ ...product, coefficient: -product.coefficient })),
    scale: -form.scale,
  };
}

/** The common part of two ranges. Its ends cross if there is none. */
export function intersection(a: ExactRange, b: ExactRange): ExactRange {
  return {
    lower: a.lower && b.lower ? rational.max(a.lower, b.lower) : (a.lower ?? b.lower),
    upper: a.upper && b.upper ? rational.min(a.upper, b.upper) : (a.upper ?? b.upper),
  };
}

function isSame(a: WholeForm, b: WholeForm): boolean {
  const text = ({ columns, coefficients, products = [] }: WholeForm) =>
    `${columns} ${coefficients} ${products.map(({ datum, column, coefficient }) => [datum, column, coefficient])}`;
  return text(a) === text(b);
}

/** 1 if two forms are equal, -1 if they are opposite, else 0. */
function likeness(a: ScaledForm, b: ScaledForm): number {
  return a.scale !== b.scale ? 0 : isSame(a, b) ? 1 : isSame(a, negated(b)) ? -1 : 0;
}

/**
 * The matrix of a linear problem. Each constraint gives the row `left - right`, but that one with the name and the
 * form of the one before it, up to sign, takes that row over: so `a <= e <= b` is the one row `e`.
 */
export function linearModel(problem: Problem): LinearModel {
  const shape = linearShape(problem);
  if (!shape || !("objective" in problem.goal)) {
    throw new SureboundError("unsupported", "the problem is not a linear program", problem.position);
  }
  const { variables } = problem;
  const termsOf = termsReader(problem, shape);
  const ranges: ExactRange[] = variables.map(({ lower, upper }) => ({
    lower: lower === undefined ? undefined : shape.values[lower],
    upper: upper === undefined ? undefined : shape.values[upper],
  }));
  const rows: (ScaledForm & { name: string })[] = [];
  for (const { name, left, relation, right } of problem.constraints) {
    const terms = termsOf(left, right);
    const form = wholeForm(terms, variables.length);
    const side = rational.mul(terms.get(CONSTANT) ?? rational.zero, rational.from(-form.scale));
    let range: ExactRange = {
      lower: relation === "<=" ? undefined : side,
      upper: relation === ">=" ? undefined : side,
    };
    const last = rows.at(-1);
    const sign = last?.name === name ? likeness(last, form) : 0;
    if (sign !== 0) {
      rows.pop();
      const { lower, upper } = ranges.pop() as ExactRange;
      range = intersection(range, sign > 0 ? { lower, upper } : { lower: upper?.neg(), upper: lower?.neg() });
    }
    rows.push({ name, ...form });
    ranges.push(range);
  }
  const terms = termsOf(problem.goal.objective);
  const form = wholeForm(terms, variables.length);
  const objective = problem.goal.kind === "maximize" ? negated(form) : form;
  const constant = terms.get(CONSTANT) ?? rational.zero;
  return { variables, columnCount: variables.length, rows, ranges, objective, constant };
}

/** A number of which the form is a multiple wherever the integer variables are whole; undefined if none is seen. */
export function granularity(model: LinearModel, form: WholeForm): bigint | undefined {
  if (form.products || form.columns.length === 0) return undefined;
  if (form.columns.some((j) => model.variables[j].kind !== "integer")) return undefined;
  return form.coefficients.reduce((common, c) => gcd(common, c < 0n ? -c : c), 0n);
}

/** The same problem, with the range of each integer variable, and of each row of such, drawn in to values it can take. */
export function tightened(model: LinearModel): LinearModel {
  const { variables, rows, columnCount } = model;
  if (variables.every(({ kind }) => kind !== "integer")) return model;
  const ranges = model.ranges.map((range, v) => {
    const own = variables[v]?.kind === "integer" ? 1n : undefined;
    const step = v < columnCount ? own : granularity(model, rows[v - columnCount]);
    if (step === undefined) return range;
    return { lower: range.lower?.div(step).ceil().mul(step), upper: range.upper?.div(step).floor().mul(step) };
  });
  return { ...model, ranges };
}
