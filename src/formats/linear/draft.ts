import type Fraction from "fraction.js";
import { type Position, SureboundError } from "../../../backends/error.ts";
import { rational } from "../../../backends/rational.ts";
import type { Expr, Node } from "../../model/expression.ts";
import { LIMITS, limitError } from "../../model/limits.ts";
import type { Constraint, Problem, Variable } from "../../model/problem.ts";
import { bulkOf, notANumber, readNumeral } from "../numeral.ts";
import { quote } from "../suggest.ts";

/** A number, or an interval of uncertain data. */
export type Entry = Fraction | { readonly lo: Fraction; readonly hi: Fraction };

/** An exact number, or an infinity. */
export type End = Fraction | "inf" | "-inf";

export interface DraftColumn {
  readonly name: string;
  /** Undefined stands for an infinite end. */
  lower: Fraction | undefined;
  upper: Fraction | undefined;
  integer: boolean;
  /** Set if the variable may also be 0, outside its bounds: where the file says so. */
  semicontinuous?: Position;
}

export interface DraftRow {
  readonly name: string;
  /** Coefficients by column. */
  readonly entries: Map<number, Entry>;
  lower?: Entry;
  upper?: Entry;
  readonly position?: Position;
}

/** The end of the name of the binary variable that says whether a semicontinuous one is within its bounds. */
export const SWITCH_SUFFIX = "#on";

/** What MPS and LP files take for infinite, by a long tradition. */
const HUGE = 10n ** 30n;

/** Reads numbers. Models repeat a few of them many times, and each is read once. */
export class Numerals {
  private readonly known = new Map<string, Fraction>();

  private count = 0;

  /** Counts toward the limit on the size of a model. */
  charge(amount: number, locate: () => Position): void {
    this.count += amount;
    if (this.count > LIMITS.coefficients) throw limitError("coefficients", locate());
  }

  exact(text: string, locate: () => Position): Fraction {
    let value = this.known.get(text);
    if (value === undefined) {
      // A position takes time to find, and a short literal without an exponent is inside every limit.
      const modest = text.length < 30 && !/[edp]/i.test(text);
      value = readNumeral(text, modest ? undefined : locate());
      if (value === undefined) throw notANumber(text, locate());
      if (!modest) this.count += bulkOf(value);
      this.known.set(text, value);
    }
    this.charge(1, locate);
    return value;
  }

  /** A bound or a right side, which may be infinite: spelt out, or 1e30 or more in size. */
  end(text: string, locate: () => Position): End {
    if (/^[+-]?inf(inity)?$/i.test(text)) return text[0] === "-" ? "-inf" : "inf";
    const value = this.exact(text, locate);
    return value.n < HUGE || value.n < HUGE * value.d ? value : value.s < 0n ? "-inf" : "inf";
  }
}

/** `end` as a lower or an upper end, where an infinity on its own side is no end at all. */
export function finiteEnd(
  end: End,
  side: "lower" | "upper",
  name: string,
  locate: () => Position | undefined,
): Fraction | undefined {
  if (typeof end !== "string") return end;
  if (end === (side === "lower" ? "-inf" : "inf")) return undefined;
  throw new SureboundError("value", `the ${side} bound of ${quote(name)} cannot be ${end}`, locate());
}

/** A linear model while it is being read. */
export class LinearDraft {
  readonly columns: DraftColumn[] = [];
  readonly columnIndex = new Map<string, number>();
  readonly rows: DraftRow[] = [];
  readonly objective = new Map<number, Entry>();
  constant = rational.zero;
  maximize = false;
  position: Position | undefined;

  /** The index of the column of this name. A new one is continuous and at least 0. */
  column(name: string, locate?: () => Position): number {
    let index = this.columnIndex.get(name);
    if (index === undefined) {
      index = this.columns.push({ name, lower: rational.zero, upper: undefined, integer: false }) - 1;
      if (index >= LIMITS.variables) throw limitError("variables", locate?.() ?? this.position);
      this.columnIndex.set(name, index);
    }
    return index;
  }

  /** A row with two different sides becomes two constraints of one name, and a row with none becomes none. */
  toProblem(): Problem {
    for (const [j, column] of [...this.columns.entries()]) if (column.semicontinuous) this.addSwitch(j, column);
    const builder = new ProblemBuilder(this.columns);
    const sum = builder.sum(this.objective);
    const objective =
      this.constant.n === 0n ? sum : builder.add({ op: "add", a: sum, b: builder.entry(this.constant) });
    const constraints: Constraint[] = [];
    for (const { name, entries, lower, upper, position } of this.rows) {
      if (!lower && !upper) continue;
      const left = builder.sum(entries);
      const equal = lower === upper || (lower && upper && "n" in lower && "n" in upper && lower.equals(upper));
      if (lower) constraints.push({ name, left, relation: equal ? "=" : ">=", right: builder.entry(lower), position });
      if (upper && !equal) constraints.push({ name, left, relation: "<=", right: builder.entry(upper), position });
    }
    const goal = { kind: this.maximize ? "maximize" : "minimize", objective } as const;
    return { nodes: builder.nodes, variables: builder.variables, goal, constraints, position: this.position };
  }

  /** x is 0 or in [l, u] just when l z <= x <= u z for a binary z. */
  private addSwitch(j: number, column: DraftColumn): void {
    const { name, lower, upper, semicontinuous: position } = column;
    if (!lower || !upper) {
      throw new SureboundError(
        "unsupported",
        `the semicontinuous variable ${quote(name)} needs finite bounds`,
        position,
      );
    }
    if (this.columnIndex.has(name + SWITCH_SUFFIX)) {
      throw new SureboundError(
        "name",
        `the name ${quote(name + SWITCH_SUFFIX)} is needed for ${quote(name)}`,
        position,
      );
    }
    const on = this.column(name + SWITCH_SUFFIX);
    Object.assign(this.columns[on], { upper: rational.one, integer: true });
    Object.assign(column, { lower: rational.min(lower, rational.zero), upper: rational.max(upper, rational.zero) });
    for (const [side, end] of Object.entries({ lower, upper })) {
      const entries = new Map([[j, rational.one]]).set(on, end.neg());
      this.rows.push({ name: `${name}#${side}`, entries, [side]: rational.zero, position });
    }
  }
}

/** Writes nodes directly: a matrix has no repeated parts to share but its numbers and its variables. */
class ProblemBuilder {
  readonly nodes: Node[];
  readonly variables: Variable[];
  private readonly entries = new Map<Entry, Expr>();
  private readonly names: ReadonlySet<string>;
  private dataCount = 0;

  constructor(columns: readonly DraftColumn[]) {
    this.nodes = columns.map((_, index) => ({ op: "var", index }));
    this.names = new Set(columns.map(({ name }) => name));
    this.variables = columns.map(({ name, integer, lower, upper }) => ({
      name,
      kind: integer ? "integer" : "real",
      lower: lower && this.entry(lower),
      upper: upper && this.entry(upper),
    }));
  }

  add(node: Node): Expr {
    return this.nodes.push(node) - 1;
  }

  /** An interval is a new datum each time. */
  entry(entry: Entry): Expr {
    if ("lo" in entry) {
      do this.dataCount++;
      while (this.names.has(`data${this.dataCount}`));
      const [lower, upper] = [this.entry(entry.lo), this.entry(entry.hi)];
      const index = this.variables.push({ name: `data${this.dataCount}`, kind: "data", lower, upper }) - 1;
      return this.add({ op: "var", index });
    }
    let expr = this.entries.get(entry);
    if (expr === undefined) {
      expr = this.add({ op: "const", value: entry });
      this.entries.set(entry, expr);
    }
    return expr;
  }

  sum(entries: ReadonlyMap<number, Entry>): Expr {
    let sum: Expr | undefined;
    entries.forEach((entry, column) => {
      const term = this.add({ op: "mul", a: this.entry(entry), b: column });
      sum = sum === undefined ? term : this.add({ op: "add", a: sum, b: term });
    });
    return sum ?? this.entry(rational.zero);
  }
}
