// Models of javascript-lp-solver.
import type Fraction from "fraction.js";
import type { Real } from "../../../backends/arithmetic.ts";
import { type ErrorCode, SureboundError } from "../../../backends/error.ts";
import { rational } from "../../../backends/rational.ts";
import type { Problem } from "../../model/problem.ts";
import { didYouMean, quote } from "../suggest.ts";
import { type DraftRow, type End, finiteEnd, LinearDraft } from "./draft.ts";
import { type Locator, readJson } from "./json.ts";

type Members = Readonly<Record<string, unknown>>;

/** The last of these steer that solver's search, and say nothing of the problem. */
const KEYS = [
  ...["optimize", "opType", "constraints", "variables", "ints", "binaries", "unrestricted"],
  ...["name", "options", "timeout", "tolerance", "external"],
];
const SIDES = ["min", "max", "equal"];
const START = { line: 1, column: 1 };

function isObject(value: unknown): value is Members {
  return typeof value === "object" && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

class ModelReader {
  private readonly draft = new LinearDraft();
  private readonly rows = new Map<string, DraftRow>();
  private readonly model: Members;
  private readonly locate: Locator;

  constructor(model: Members, locate: Locator) {
    this.model = model;
    this.locate = locate;
  }

  read(): Problem {
    const { model, draft } = this;
    for (const key of Object.keys(model)) {
      if (!KEYS.includes(key))
        this.fail("name", `a model has no key ${quote(key)}${didYouMean(key, KEYS)}`, model, key);
    }
    const objective = this.readGoal();
    const constraints = this.members(model, "constraints");
    for (const name of Object.keys(constraints)) this.readConstraint(constraints, name);
    const variables = this.members(model, "variables");
    const attributes = new Set<string>();
    for (const name of Object.keys(variables)) {
      const j = draft.column(name);
      const entries = this.members(variables, name);
      for (const key of Object.keys(entries)) {
        attributes.add(key);
        if (key === objective) draft.objective.set(j, this.number(entries, key));
        this.rows.get(key)?.entries.set(j, this.number(entries, key));
      }
    }
    if (!attributes.has(objective)) {
      const advice = didYouMean(objective, [...attributes, ...draft.columnIndex.keys()]);
      const j = draft.columnIndex.get(objective);
      if (j === undefined)
        this.fail("name", `${quote(objective)} is no attribute and no variable${advice}`, model, "optimize");
      draft.objective.set(j, rational.one);
    }
    for (const j of this.marked("unrestricted")) draft.columns[j].lower = undefined;
    for (const j of this.marked("ints")) draft.columns[j].integer = true;
    for (const j of this.marked("binaries")) Object.assign(draft.columns[j], { integer: true, upper: rational.one });
    return draft.toProblem();
  }

  private fail(code: ErrorCode, message: string, container: Members, key: string): never {
    throw new SureboundError(code, message, this.locate(container, key));
  }

  private members(container: Members, key: string): Members {
    const value = container[key];
    if (value === undefined) this.fail("syntax", `the model has no ${quote(key)}`, container, key);
    return isObject(value) ? value : this.fail("value", `${quote(key)} must be an object`, container, key);
  }

  private number(container: Members, key: string): Fraction {
    try {
      return rational.from(container[key] as Real);
    } catch (error) {
      if (!(error instanceof SureboundError)) throw error;
      return this.fail(error.code, `in ${quote(key)}: ${error.message}`, container, key);
    }
  }

  private readGoal(): string {
    const { model, draft } = this;
    const { optimize, opType = "min" } = model;
    if (isObject(optimize)) {
      const names = Object.keys(optimize).map(quote).join(", ");
      const mend = 'give one name as "optimize", and its direction as "opType"';
      this.fail("unsupported", `several objectives (${names}) are not supported: ${mend}`, model, "optimize");
    }
    if (typeof optimize !== "string") this.fail("goal", '"optimize" must name the objective', model, "optimize");
    // That solver minimises on any other word, "maximize" too, which nobody means.
    if (opType !== "min" && opType !== "max") this.fail("value", '"opType" must be "min" or "max"', model, "opType");
    draft.maximize = opType === "max";
    draft.position = this.locate(model, "optimize");
    return optimize;
  }

  private readConstraint(constraints: Members, name: string): void {
    const sides = this.members(constraints, name);
    for (const key of Object.keys(sides)) {
      if (sides[key] === undefined || SIDES.includes(key)) continue;
      if (key === "weight" || key === "priority") {
        this.fail(
          "unsupported",
          `the constraint ${quote(name)} has a ${key}: soft constraints are not supported`,
          sides,
          key,
        );
      }
      this.fail("name", `the constraint ${quote(name)} has the key ${quote(key)}: use min, max or equal`, sides, key);
    }
    const side = (which: "lower" | "upper", key: string): Fraction | undefined => {
      const given = sides[key];
      if (given === undefined) return undefined;
      const end: End = given === Infinity ? "inf" : given === -Infinity ? "-inf" : this.number(sides, key);
      return finiteEnd(end, which, name, () => this.locate(sides, key));
    };
    const isEquation = sides.equal !== undefined;
    const [lower, upper] = [side("lower", isEquation ? "equal" : "min"), side("upper", isEquation ? "equal" : "max")];
    const row = { name, entries: new Map(), lower, upper, position: this.locate(constraints, name) };
    this.rows.set(name, row);
    this.draft.rows.push(row);
  }

  /** The columns that `ints`, `binaries` or `unrestricted` marks with a true value. */
  private marked(key: string): number[] {
    const { columnIndex } = this.draft;
    const marks = this.model[key] === undefined || this.model[key] === null ? {} : this.members(this.model, key);
    return Object.entries(marks).flatMap(([name, mark]) => {
      const j = columnIndex.get(name);
      const advice = j === undefined ? didYouMean(name, columnIndex.keys()) : "";
      if (j === undefined) this.fail("name", `${quote(name)} in ${quote(key)} is not a variable${advice}`, marks, name);
      return mark && (mark as Partial<Fraction>).n !== 0n ? [j] : [];
    });
  }
}

/** The problem of a model given as an object, in which a `number` is exactly the double that it is. */
export function lpSolverProblem(model: unknown, locate: Locator = () => undefined): Problem {
  if (!isObject(model)) throw new SureboundError("syntax", "a model must be an object", locate({}, ""));
  return new ModelReader(model, locate).read();
}

/** Reads a model in JSON, whose decimals are exact. */
export function parseLpSolver(text: string): Problem {
  const { value, locate } = readJson(text);
  return lpSolverProblem(value, (container, key) => locate(container, key) ?? START);
}
