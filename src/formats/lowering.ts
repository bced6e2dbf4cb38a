import type { Real } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import { toFraction } from "../../backends/literal.ts";
import type { Comparison } from "../model/problem.ts";
import { Condition, Expression, type Operand, type Recipe } from "./builder.ts";
import { Draft, INFINITY, MINUS_INFINITY, type Term } from "./draft.ts";
import { decimalPlaces } from "./numeral.ts";
import { ExpressionReader, SB_DIALECT } from "./sb/expression.ts";
import { Scope } from "./sb/scope.ts";
import { Scanner } from "./scanner.ts";
import { didYouMean, quote } from "./suggest.ts";
import { decode } from "./text.ts";

/** Turns the arguments of a library call, be they strings, numbers or built expressions, into one draft. */
export class Lowering {
  private scanner: Scanner | undefined;
  readonly draft = new Draft((at) => this.scanner?.position(at));
  readonly scope = new Scope(this.draft);
  private readonly terms = new Map<Expression, Term>();

  /** Runs `work`, and makes any error name the argument. Its line and column count inside that argument's text. */
  within<T>(argument: string, work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof SureboundError)) throw error;
      const { code, message, line, column = 1 } = error;
      throw new SureboundError(code, `in ${argument}: ${message}`, line === undefined ? undefined : { line, column });
    }
  }

  /** What `read` makes of the whole of `text`. */
  read<T>(text: string, read: (reader: ExpressionReader) => T): T {
    this.scanner = new Scanner(decode(text), SB_DIALECT);
    const reader = new ExpressionReader(this.scanner, this.draft, this.scope);
    const result = read(reader);
    reader.finish();
    this.scanner = undefined;
    return result;
  }

  comparisons(condition: string | Condition): Comparison[] {
    if (typeof condition === "string") return this.read(condition, (reader) => reader.comparisons());
    if (!(condition instanceof Condition)) {
      throw new SureboundError("usage", `expected a comparison: a string such as "x >= 0", or one built with expr`);
    }
    const sides = condition.sides.map((side) => this.term(side));
    return this.draft.comparisons(sides, condition.relations, 0);
  }

  term(root: Operand): Term {
    if (!(root instanceof Expression)) return this.leaf(root);
    const { terms } = this;
    const stack = [root];
    for (let top = stack.at(-1); top !== undefined; top = stack.at(-1)) {
      const { recipe } = top;
      const waiting =
        "operands" in recipe && recipe.operands.find((part) => part instanceof Expression && !terms.has(part));
      if (waiting instanceof Expression) stack.push(waiting);
      else {
        if (!terms.has(top)) terms.set(top, this.follow(recipe));
        stack.pop();
      }
    }
    return terms.get(root) as Term;
  }

  variable(name: string): Term {
    const meaning = this.scope.get(String(name));
    if (meaning?.kind === "variable") return meaning.term;
    const advice = didYouMean(String(name), this.scope.names());
    throw new SureboundError("name", `${quote(String(name))} has no domain${advice}`);
  }

  private follow(recipe: Recipe): Term {
    const { draft } = this;
    if (recipe.op === "variable") return this.variable(recipe.name);
    const { op } = recipe;
    const [a, b] = recipe.operands.map((part) =>
      part instanceof Expression ? (this.terms.get(part) as Term) : this.leaf(part),
    );
    switch (op) {
      case "same":
        return a;
      case "pi":
        return draft.node({ op }, 0);
      case "neg":
        return draft.negate(a, 0);
      case "interval":
        return draft.data(a, b, 0);
      case "min":
      case "max":
        return draft.node({ op, a, b }, 0);
      case "+":
      case "-":
      case "*":
      case "/":
      case "^":
        return draft.combine(op, a, b, 0);
      default:
        return draft.node({ op, a }, 0);
    }
  }

  /** A number takes the shape that its text would have, so that a certificate fits the same problem in a file. */
  private leaf(value: Real): Term {
    if (typeof value === "string") return this.read(value, (reader) => reader.term());
    if (value === Number.POSITIVE_INFINITY) return INFINITY;
    if (value === Number.NEGATIVE_INFINITY) return MINUS_INFINITY;
    if (value instanceof Condition) throw new SureboundError("usage", "expected an expression, found a comparison");
    const { draft } = this;
    const exact = toFraction(value);
    if (decimalPlaces(exact) !== undefined) return draft.number(exact, 0);
    return draft.combine("/", draft.integer(exact.s * exact.n, 0), draft.integer(exact.d, 0), 0);
  }
}
