import { type Expr, type FunctionName, operands } from "../../model/expression.ts";
import type { Comparison, Relation, Variable } from "../../model/problem.ts";
import type { Draft, Term } from "../draft.ts";
import type { Operator } from "../infix.ts";

const PLAIN = ["abs", "sqrt", "exp", "ln", "log", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"];
const DERIVED = ["sqr", "pow", "asinh", "acosh", "atanh", "sign", "floor", "ceil", "atan2"];
export const SCALAR_FUNCTIONS: readonly string[] = [...PLAIN, ...DERIVED, "min", "max"];

/** A variable that stands for the value of a function with jumps, and the comparisons that pin it to that value. */
interface Auxiliary {
  readonly word: string;
  readonly at: number;
  readonly pins: readonly Comparison[];
}

/** Ibex's functions in terms of our operations. Each has just the same values, on just the same domain. */
export class ScalarFunctions {
  private readonly auxiliaries = new Map<Expr, Auxiliary>();
  private readonly calls = new Map<string, Expr>();

  constructor(private readonly draft: Draft) {}

  call(word: string, args: readonly Term[], at: number): Term {
    const { draft } = this;
    const [a, b] = args;
    const { op, one, call, square } = this.notation(at);
    if (word === "min" || word === "max") return args.reduce((x, y) => draft.node({ op: word, a: x, b: y }, at));
    if (PLAIN.includes(word)) return call((word === "ln" ? "log" : word) as FunctionName, a);
    if (word === "sqr") return square(a);
    if (word === "pow") return op(a, "^", b);
    if (word === "asinh") return call("log", op(a, "+", call("sqrt", op(square(a), "+", one))));
    if (word === "acosh") return call("log", op(a, "+", call("sqrt", op(square(a), "-", one))));
    if (word === "atanh") return op(call("log", op(op(one, "+", a), "/", op(one, "-", a))), "/", draft.integer(2, at));
    if (word === "ceil") return draft.negate(this.call("floor", [draft.negate(a, at)], at), at);
    const key = `${word} ${args}`;
    const constant = args.every((arg) => draft.holds(draft.finite(arg, at)) === 0);
    const value = this.calls.get(key) ?? (constant ? this.constant(word, a, b, at) : this.pinned(word, a, b, at));
    this.calls.set(key, value);
    return value;
  }

  private constant(word: string, a: Expr, b: Expr, at: number): Expr {
    const { draft } = this;
    const { op, call } = this.notation(at);
    const undecided = (): never => draft.fail("value", `cannot tell the value of ${word} at this constant`, at);
    if (word === "floor") return draft.integer(draft.constants.floor(a) ?? undecided(), at);
    const sign = draft.constants.sign(a) ?? undecided();
    if (word === "sign") return draft.integer(sign, at);
    const pi = draft.node({ op: "pi" }, at);
    if (sign === 0) {
      const side = draft.constants.sign(b) || undecided();
      return side < 0 ? pi : a;
    }
    // Off the x axis, the angle of (x, y) is sign(y) pi/2 - atan(x/y).
    return op(op(pi, "/", draft.integer(2 * sign, at)), "-", call("atan", op(b, "/", a)));
  }

  private pinned(word: string, a: Expr, b: Expr, at: number): Expr {
    const { draft } = this;
    const { op, one, call, square } = this.notation(at);
    const zero = draft.integer(0, at);
    const reach = word === "sign" ? one : draft.node({ op: "pi" }, at);
    const bounds = word === "floor" ? {} : { lower: draft.negate(reach, at), upper: reach };
    const variable: Variable = { name: "", kind: word === "atan2" ? "real" : "integer", ...bounds };
    const v = draft.declare(variable, at);
    const pins: Comparison[] = [];
    const pin = (left: Expr, relation: Relation, right: Expr): number => pins.push({ left, relation, right });
    if (word === "floor") {
      pin(v, "<=", a);
      pin(a, "<", op(v, "+", one));
    } else if (word === "sign") {
      // The equation fixes v unless a = 0, and there the inequality leaves only v = 0.
      pin(op(v, "*", a), "=", call("abs", a));
      pin(square(v), "<", op(one, "+", square(a)));
    } else {
      // (cos v, sin v) is parallel to (b, a) and points the same way, and v lies in (-pi, pi].
      pin(op(b, "*", call("sin", v)), "=", op(a, "*", call("cos", v)));
      pin(op(op(b, "*", call("cos", v)), "+", op(a, "*", call("sin", v))), ">", zero);
      pin(v, ">", draft.negate(reach, at));
    }
    this.auxiliaries.set(v, { word, at, pins });
    return v;
  }

  /** Names and pins the auxiliary variables that the objective or a constraint uses, and lets the others go. */
  settle(objective: Expr | undefined): void {
    const { draft, auxiliaries } = this;
    if (auxiliaries.size === 0) return;
    const sides = ({ left, right }: Comparison): Expr[] => [left, right];
    const used = new Set([...draft.constraints.flatMap(sides), ...(objective === undefined ? [] : [objective])]);
    // A set's iterator reaches what is added on the way.
    for (const expr of used) {
      for (const part of auxiliaries.get(expr)?.pins.flatMap(sides) ?? operands(draft.nodes[expr])) used.add(part);
    }
    let count = 0;
    for (const [v, { word, at, pins }] of auxiliaries) {
      // No name of the file has a "#". Data that nothing uses is dropped when the problem is finished.
      const name = used.has(v) ? `${word}#${++count}` : "";
      draft.amend(v, used.has(v) ? { name } : { kind: "data" });
      if (used.has(v)) for (const [k, pin] of pins.entries()) draft.constrain(`${name}.${k + 1}`, [pin], at);
    }
  }

  private notation(at: number) {
    const { draft } = this;
    return {
      one: draft.integer(1, at),
      op: (a: Term, operator: Operator, b: Term): Expr => draft.combine(operator, a, b, at),
      call: (op: FunctionName, a: Term): Expr => draft.node({ op, a }, at),
      square: (a: Term): Expr => draft.node({ op: "pown", a, n: 2 }, at),
    };
  }
}
