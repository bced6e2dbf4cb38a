import type Fraction from "fraction.js";
import type { Real } from "../../../backends/arithmetic.ts";
import { SureboundError } from "../../../backends/error.ts";
import { rational } from "../../../backends/rational.ts";
import { type Entry, finiteEnd, LinearDraft } from "../../formats/linear/draft.ts";
import { refuseUnknownOptions } from "../../formats/option-names.ts";
import { quote } from "../../formats/suggest.ts";

/** An exact number, or uncertain data: one unknown number from `lo` to `hi`, independent of all others. */
export type LpNumber = Real | { readonly lo: Real; readonly hi: Real };

/** One coefficient for each variable, or those of some variables, by index; the rest are then 0. */
export type LpVector =
  ArrayLike<LpNumber> | { readonly indices: ArrayLike<number>; readonly values: ArrayLike<LpNumber> };

/** A variable of a `LinearProgram`. */
export interface LpVariable {
  /** The default is x1, x2, ... by position. */
  readonly name?: string;
  /** The default is 0. `-Infinity` leaves it free below. */
  readonly lower?: Real;
  /** The default is `Infinity`. */
  readonly upper?: Real;
  readonly integer?: boolean;
}

/** `lower <= coefficients . x <= upper`, or `coefficients . x = equal`. A missing side is infinite. */
export interface LpConstraint {
  /** The default is c1, c2, ... by position. */
  readonly name?: string;
  readonly coefficients: LpVector;
  readonly lower?: LpNumber;
  readonly upper?: LpNumber;
  readonly equal?: LpNumber;
}

/** A linear program as arrays. A string is an exact decimal or `p/q`, and a `number` is exactly the double that it is. */
export interface LinearProgram {
  /** The default is `minimize`. */
  readonly sense?: "minimize" | "maximize";
  /** One cost for each variable. */
  readonly objective: ArrayLike<LpNumber>;
  /** Added to the objective. */
  readonly constant?: Real;
  readonly constraints?: readonly LpConstraint[];
  /** One for each cost. By default every variable is continuous and at least 0. */
  readonly variables?: readonly LpVariable[];
}

export function refuse(where: string, cause: string): never {
  throw new SureboundError("value", `${where}: ${cause}`);
}

export function exactAt(where: string, value: unknown): Fraction {
  try {
    return rational.from(value as Real);
  } catch (error) {
    if (!(error instanceof SureboundError)) throw error;
    throw new SureboundError(error.code, `${where}: ${error.message}`);
  }
}

/** The items of an array or a typed array, which must number `length` if that is given. */
export function listAt<T>(where: string, list: ArrayLike<T> | undefined, length?: number): T[] {
  if (!Array.isArray(list) && !ArrayBuffer.isView(list)) refuse(where, "an array is expected");
  const items = Array.from(list as ArrayLike<T>);
  if (length !== undefined && items.length !== length)
    refuse(where, `${length} entries are expected, not ${items.length}`);
  return items;
}

export function checkKeys(where: string, given: unknown, keys: readonly string[]): void {
  if (typeof given !== "object" || given === null || Array.isArray(given)) refuse(where, "an object is expected");
  try {
    refuseUnknownOptions(given, keys);
  } catch (error) {
    refuse(where, (error as SureboundError).message);
  }
}

function entryAt(where: string, value: LpNumber): Entry {
  if (typeof value !== "object" || value === null || !("lo" in value)) return exactAt(where, value);
  const [lo, hi] = [exactAt(where, value.lo), exactAt(where, value.hi)];
  return lo.gt(hi) ? refuse(where, "the interval is empty") : lo.equals(hi) ? lo : { lo, hi };
}

function endAt<T>(
  where: string,
  side: "lower" | "upper",
  value: T | undefined,
  read: (where: string, value: T) => Entry,
) {
  const infinite = typeof value === "object" ? null : /^([+-]?)inf(inity)?$/i.exec(String(value));
  if (infinite) return finiteEnd(infinite[1] === "-" ? "-inf" : "inf", side, where, () => undefined);
  return value === undefined ? undefined : read(`${where}.${side}`, value);
}

function readVector(where: string, vector: LpVector, width: number, entries: Map<number, Entry>): void {
  const sparse = typeof vector === "object" && vector !== null && "indices" in vector;
  const indices = sparse ? listAt(`${where}.indices`, vector.indices) : undefined;
  const values = sparse ? listAt(`${where}.values`, vector.values, indices?.length) : listAt(where, vector, width);
  if (indices && new Set(indices).size < indices.length) refuse(`${where}.indices`, "an index comes twice");
  for (const [k, value] of values.entries()) {
    const j = indices ? indices[k] : k;
    if (!(Number.isInteger(j) && j >= 0 && j < width))
      refuse(`${where}.indices[${k}]`, `${j} is no index of a variable`);
    if (value !== 0) entries.set(j, entryAt(`${where}${sparse ? ".values" : ""}[${k}]`, value));
  }
}

function nameAt(where: string, name: unknown, taken: { has(name: string): boolean }): string {
  if (typeof name !== "string" || name === "") refuse(`${where}.name`, "a name is a string that is not empty");
  return taken.has(name) ? refuse(where, `the name ${quote(name)} is used twice`) : name;
}

/** The model of a program, with a row for each constraint, in order. */
export function draftOf(program: LinearProgram): LinearDraft {
  checkKeys("the program", program, ["sense", "objective", "constant", "constraints", "variables"]);
  const { sense = "minimize", objective, constant = 0, constraints = [] } = program;
  if (sense !== "minimize" && sense !== "maximize") refuse("sense", '"minimize" or "maximize" is expected');
  const draft = new LinearDraft();
  const costs = listAt("objective", objective);
  const variables = listAt<LpVariable>("variables", program.variables ?? costs.map(() => ({})), costs.length);
  for (const [j, variable] of variables.entries()) {
    const where = `variables[${j}]`;
    checkKeys(where, variable, ["name", "lower", "upper", "integer"]);
    const { name = `x${j + 1}`, lower = 0, upper, integer } = variable;
    Object.assign(draft.columns[draft.column(nameAt(where, name, draft.columnIndex))], {
      lower: endAt(where, "lower", lower, exactAt),
      upper: endAt(where, "upper", upper, exactAt),
      integer: Boolean(integer),
    });
  }
  draft.maximize = sense === "maximize";
  draft.constant = exactAt("constant", constant);
  readVector("objective", costs, costs.length, draft.objective);
  const names = new Set<string>();
  for (const [i, constraint] of listAt("constraints", constraints).entries()) {
    const where = `constraints[${i}]`;
    checkKeys(where, constraint, ["name", "coefficients", "lower", "upper", "equal"]);
    const { name = `c${i + 1}`, coefficients, lower, upper, equal } = constraint;
    if ((equal === undefined) === (lower === undefined && upper === undefined)) {
      refuse(where, "give lower, upper or both, or else equal");
    }
    names.add(nameAt(where, name, names));
    const entries = new Map<number, Entry>();
    readVector(`${where}.coefficients`, coefficients, costs.length, entries);
    const both = equal === undefined ? undefined : entryAt(`${where}.equal`, equal);
    draft.rows.push({
      name,
      entries,
      lower: both ?? endAt(where, "lower", lower, entryAt),
      upper: both ?? endAt(where, "upper", upper, entryAt),
    });
  }
  return draft;
}
