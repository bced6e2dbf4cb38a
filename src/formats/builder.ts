import type { Real } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import type { FunctionName } from "../model/expression.ts";
import type { Relation } from "../model/problem.ts";
import type { Operator } from "./infix.ts";

/** A `number` is exactly the double that it is. A string is read as an expression, so `"0.1"` is one tenth. */
export type Operand = Expression | Real;

export type Recipe =
  | { readonly op: "variable"; readonly name: string }
  | {
      readonly op: Operator | FunctionName | "neg" | "min" | "max" | "interval" | "pi" | "same";
      readonly operands: readonly Operand[];
    };

/** An expression, built from the calls of `expr`. It is immutable, is never simplified, and may be of any depth. */
export class Expression {
  /** @internal */
  constructor(/** @internal */ readonly recipe: Recipe) {}

  add(other: Operand): Expression {
    return build("+", this, other);
  }
  sub(other: Operand): Expression {
    return build("-", this, other);
  }
  mul(other: Operand): Expression {
    return build("*", this, other);
  }
  div(other: Operand): Expression {
    return build("/", this, other);
  }
  /** A constant whole exponent takes any base. Any other needs a positive base, or 0 with a positive exponent. */
  pow(exponent: Operand): Expression {
    return build("^", this, exponent);
  }
  neg(): Expression {
    return build("neg", this);
  }

  lt(other: Operand): Condition {
    return new Condition([this, other], ["<"]);
  }
  le(other: Operand): Condition {
    return new Condition([this, other], ["<="]);
  }
  eq(other: Operand): Condition {
    return new Condition([this, other], ["="]);
  }
  ge(other: Operand): Condition {
    return new Condition([this, other], [">="]);
  }
  gt(other: Operand): Condition {
    return new Condition([this, other], [">"]);
  }
  /** `lower <= this <= upper`. */
  between(lower: Operand, upper: Operand): Condition {
    return new Condition([lower, this, upper], ["<=", "<="]);
  }

  /** Throws, since JavaScript's own operators would silently make text or NaN of an expression. */
  [Symbol.toPrimitive](): never {
    throw new SureboundError("usage", "JavaScript's operators do not apply to an expression: call add, mul, le, ...");
  }
}

/** A constraint or a claim, built by a comparison of an `Expression`. */
export class Condition {
  /** @internal */
  constructor(
    /** @internal */ readonly sides: readonly Operand[],
    /** @internal */ readonly relations: readonly Relation[],
  ) {}
}

function build(op: Exclude<Recipe["op"], "variable">, ...operands: Operand[]): Expression {
  return new Expression({ op, operands });
}

function fold(op: "+" | "*" | "min" | "max", operands: Iterable<Operand>, empty?: Operand): Expression {
  const all = [...operands];
  if (all.length > 1)
    return build(
      "same",
      all.reduce((a, b) => build(op, a, b)),
    );
  const only = all.length === 1 ? all[0] : empty;
  if (only === undefined) throw new SureboundError("usage", `${op} needs an argument`);
  return build("same", only);
}

/** Builds expressions for programs that would rather not print strings. Each is the same as its text in `.sb`. */
export const expr = {
  /** The variable with this key in the domains. */
  variable: (name: string): Expression => new Expression({ op: "variable", name }),
  constant: (value: Real): Expression => build("same", value),
  get pi(): Expression {
    return build("pi");
  },
  /** Uncertain data: one unknown number between the ends, the same at every use of this object. */
  interval: (lower: Operand, upper: Operand): Expression => build("interval", lower, upper),
  sum: (terms: Iterable<Operand>): Expression => fold("+", terms, 0),
  product: (factors: Iterable<Operand>): Expression => fold("*", factors, 1),
  min: (...operands: Operand[]): Expression => fold("min", operands),
  max: (...operands: Operand[]): Expression => fold("max", operands),
  abs: (a: Operand): Expression => build("abs", a),
  sqrt: (a: Operand): Expression => build("sqrt", a),
  cbrt: (a: Operand): Expression => build("cbrt", a),
  exp: (a: Operand): Expression => build("exp", a),
  log: (a: Operand): Expression => build("log", a),
  sin: (a: Operand): Expression => build("sin", a),
  cos: (a: Operand): Expression => build("cos", a),
  tan: (a: Operand): Expression => build("tan", a),
  asin: (a: Operand): Expression => build("asin", a),
  acos: (a: Operand): Expression => build("acos", a),
  atan: (a: Operand): Expression => build("atan", a),
  sinh: (a: Operand): Expression => build("sinh", a),
  cosh: (a: Operand): Expression => build("cosh", a),
  tanh: (a: Operand): Expression => build("tanh", a),
  /** Of a constant only. */
  gamma: (a: Operand): Expression => build("gamma", a),
  /** Of a constant only. */
  erf: (a: Operand): Expression => build("erf", a),
} as const;
