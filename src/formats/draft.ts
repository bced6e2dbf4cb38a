import type Fraction from "fraction.js";
import { type ErrorCode, type Position, SureboundError } from "../../backends/error.ts";
import { reducedFraction } from "../../backends/fraction.ts";
import { type Expr, type Node, operands, reachable } from "../model/expression.ts";
import { LIMITS, limitError } from "../model/limits.ts";
import { NodeIndex } from "../model/node-index.ts";
import type {
  Comparison,
  Constraint,
  Goal,
  Ode,
  Problem,
  Relation,
  UnknownFunction,
  Variable,
} from "../model/problem.ts";
import { Constants } from "./constants.ts";
import type { Operator } from "./infix.ts";
import { bulkOf, readNumeral } from "./numeral.ts";
import { quote } from "./suggest.ts";
import { tidy } from "./tidy.ts";

/** An expression, or an infinity. An infinity has no node: it can be a bound or a side of an inequality, no more. */
export type Term = Expr;
export const INFINITY: Term = -1;
export const MINUS_INFINITY: Term = -2;

/** What an expression holds, as bits. One that holds none of them is a constant. */
export const HOLDS = {
  variable: 1,
  data: 2,
  symbol: 4,
  unknown: 8,
  /** What only function equations may use: a derivative, an integral, or `gamma` or `erf` of a non-constant. */
  calculus: 16,
} as const;

const OPERATIONS = { "+": "add", "-": "sub", "*": "mul", "/": "div" } as const;

/**
 * A problem under construction. It holds the rules that every way of stating one shares: what a power is, where an
 * infinity may stand, when an interval is empty. Each `at` is a place, which `locate` turns into a position.
 */
export class Draft {
  readonly variables: Variable[] = [];
  readonly constraints: Constraint[] = [];
  readonly unknowns: UnknownFunction[] = [];
  /** By the index of the variable. */
  readonly odes = new Map<number, Ode>();
  readonly nodes: Node[] = [];
  private readonly index = new NodeIndex(this.nodes);
  readonly constants = new Constants(this.nodes);
  private readonly traits: number[] = [];
  private readonly literals = new Map<string, Expr>();
  private readonly calculusPlaces = new Map<Expr, number>();
  /** What long literals add to the count of operations. */
  private bulk = 0;

  constructor(readonly locate: (at: number) => Position | undefined = () => undefined) {}

  fail(code: ErrorCode, message: string, at: number): never {
    throw new SureboundError(code, message, this.locate(at));
  }

  holds(term: Term): number {
    return term < 0 ? 0 : this.traits[term];
  }

  node(node: Node, at: number): Expr {
    const expr = this.index.enter(node, this.nodes.length);
    if (expr < this.nodes.length) return expr;
    this.nodes.push(node);
    if (expr + this.bulk >= LIMITS.operations) throw limitError("operations", this.locate(at));
    const traits = this.traitsOf(node, at);
    if (traits & HOLDS.calculus) this.calculusPlaces.set(expr, at);
    this.traits.push(traits);
    return expr;
  }

  private traitsOf(node: Node, at: number): number {
    switch (node.op) {
      case "add":
      case "sub":
      case "mul":
      case "div":
        return this.traits[this.finite(node.a, at)] | this.traits[this.finite(node.b, at)];
      case "var":
        return this.variables[node.index].kind === "data" ? HOLDS.data : HOLDS.variable;
      case "symbol":
        return HOLDS.symbol;
    }
    let inherited = 0;
    for (const operand of operands(node)) inherited |= this.traits[this.finite(operand, at)];
    if (node.op === "apply") return inherited | HOLDS.unknown;
    if (node.op === "gamma" || node.op === "erf") return inherited && inherited | HOLDS.calculus;
    if (node.op === "diff" || node.op === "integral") return inherited | HOLDS.calculus;
    return "variable" in node ? inherited | HOLDS.calculus | HOLDS.variable : inherited;
  }

  finite(term: Term, at: number): Expr {
    if (term < 0) this.fail("value", "an infinity can only be an end of an interval or a side of an inequality", at);
    return term;
  }

  /** A literal as the scanner gives it. */
  literal(text: string, at: number): Expr {
    let expr = this.literals.get(text);
    if (expr === undefined) {
      const value = readNumeral(text, this.locate(at)) ?? this.fail("syntax", `${quote(text)} is not a number`, at);
      this.bulk += bulkOf(value);
      expr = this.number(value, at);
      this.literals.set(text, expr);
    }
    return expr;
  }

  /** An exact number, in the shape that it has when it is typed: a negative one is a minus and a literal. */
  number(value: Fraction, at: number): Expr {
    if (value.s < 0n) return this.negate(this.number(value.neg(), at), at);
    return this.node({ op: "const", value }, at);
  }

  integer(value: number | bigint, at: number): Expr {
    return this.number(reducedFraction(BigInt(value), 1n), at);
  }

  negate(term: Term, at: number): Term {
    if (term < 0) return term === INFINITY ? MINUS_INFINITY : INFINITY;
    return this.node({ op: "neg", a: term }, at);
  }

  combine(operator: Operator, a: Term, b: Term, at: number): Expr {
    if (operator !== "^") return this.node({ op: OPERATIONS[operator], a, b }, at);
    const n = this.holds(this.finite(b, at)) === 0 && this.constants.whole(b);
    if (n === undefined) this.checkDoubtfulExponent(this.finite(a, at), b, at);
    if (n === undefined || n === false) return this.node({ op: "pow", a, b }, at);
    if (n > LIMITS.power || n < -LIMITS.power) throw limitError("power", this.locate(at));
    return this.node({ op: "pown", a, n: Number(n) }, at);
  }

  /** Whether an exponent is whole decides the domain of the power, unless the base is positive. */
  private checkDoubtfulExponent(base: Expr, exponent: Expr, at: number): void {
    if (this.constants.magnitudeBelow(exponent, LIMITS.power) === false) throw limitError("power", this.locate(at));
    if (this.holds(base) === 0 && this.constants.sign(base) === 1) return;
    const mend = "write it as a whole number, or write exp(b*log(a)) for a^b";
    this.fail("value", `cannot tell whether this exponent is a whole number: ${mend}`, at);
  }

  /** The value of `term` if it is known to be a constant and a whole number. */
  wholeValue(term: Term, at: number): bigint | undefined {
    const n = this.holds(this.finite(term, at)) === 0 && this.constants.whole(term);
    return n === false ? undefined : n;
  }

  /** The ends of a closed interval, checked to be constants that are defined and in order. */
  ends(lower: Term, upper: Term, at: number): Pick<Variable, "lower" | "upper"> {
    for (const end of [lower, upper]) {
      if (this.holds(end) !== 0) {
        this.fail("value", "the ends of an interval must be constants; write any other bound as a constraint", at);
      }
      const defined = end < 0 || this.constants.isDefined(end);
      if (!defined) this.fail("value", `an end of this interval ${defined === false ? "is" : "may be"} undefined`, at);
    }
    if (lower === INFINITY || upper === MINUS_INFINITY) {
      this.fail("value", "the interval is empty: it cannot start at plus infinity or end at minus infinity", at);
    }
    const ordered = lower < 0 || upper < 0 || this.constants.inOrder(lower, upper);
    if (ordered === false) this.fail("value", "the interval is empty: its lower end is above its upper end", at);
    if (!ordered) this.fail("value", "cannot tell whether the interval is empty: write equal ends in the same way", at);
    return { ...(lower >= 0 && { lower }), ...(upper >= 0 && { upper }) };
  }

  /** Declares a variable, and returns its node. Data with the name "" gets one from `finish`. */
  declare(variable: Variable, at: number): Expr {
    if (this.variables.length >= LIMITS.variables) throw limitError("variables", this.locate(at));
    return this.node({ op: "var", index: this.variables.push(variable) - 1 }, at);
  }

  /** An interval literal: a new unknown number. */
  data(lower: Term, upper: Term, at: number): Expr {
    return this.declare({ name: "", kind: "data", ...this.ends(lower, upper, at) }, at);
  }

  /** If `term` is an interval literal with no name yet, it takes this one. */
  nameData(term: Term, name: string): void {
    const node = this.nodes[term];
    if (this.holds(term) === HOLDS.data && node.op === "var" && this.variables[node.index].name === "")
      this.amend(term, { name });
  }

  guess(variable: Expr, value: Term, at: number): void {
    if (this.holds(this.finite(value, at)) !== 0) this.fail("value", "the guess for a variable must be a constant", at);
    this.amend(variable, { guess: value });
  }

  /** Changes the variable that `expr` is. */
  amend(expr: Expr, change: Partial<Variable>): void {
    const node = this.nodes[expr];
    if (node.op === "var") this.variables[node.index] = { ...this.variables[node.index], ...change };
  }

  /** The comparisons of a chain such as `a <= e <= b`. A link to an infinity always holds, and is left out. */
  comparisons(sides: readonly Term[], relations: readonly Relation[], at: number): Comparison[] {
    const links: Comparison[] = [];
    relations.forEach((relation, k) => {
      const [left, right] = [sides[k], sides[k + 1]];
      const [small, large] = relation[0] === "<" ? [left, right] : [right, left];
      if (left >= 0 && right >= 0) links.push({ left, relation, right });
      else if (relation === "=" || small === INFINITY || large === MINUS_INFINITY) {
        this.fail("value", "no number satisfies this comparison with an infinity", at);
      }
    });
    if (links.length > 0) return links;
    // `e < inf` still asks that e be defined, which is just what `0*e < 1` asks.
    const left = this.combine("*", this.integer(0, at), Math.max(...sides), at);
    return [{ left, relation: relations[0][1] === "=" ? "<=" : "<", right: this.integer(1, at) }];
  }

  /** The claim of a `prove`, from the comparisons that state it. */
  claim(comparisons: readonly Comparison[], at: number): Comparison {
    const [claim] = comparisons;
    if (comparisons.length > 1 || claim.relation === "=") {
      this.fail("goal", `"prove" takes one inequality: prove each side by itself`, at);
    }
    this.refuseCalculus(claim.left, at);
    this.refuseCalculus(claim.right, at);
    return claim;
  }

  constrain(name: string, comparisons: readonly Comparison[], at: number, side?: Constraint["at"]): void {
    const position = this.locate(at);
    if (this.constraints.length >= LIMITS.constraints) throw limitError("constraints", position);
    for (const { left, relation, right } of comparisons) {
      this.refuseCalculus(left, at);
      this.refuseCalculus(right, at);
      const constraint = position ? { name, left, relation, right, position } : { name, left, relation, right };
      this.constraints.push(side ? { ...constraint, at: side } : constraint);
    }
  }

  /** Fails if `expr` holds what only function equations may use, and the problem is not one. */
  refuseCalculus(expr: Expr, at: number): void {
    if (this.unknowns.length > 0 || !(this.holds(expr) & HOLDS.calculus)) return;
    const first = reachable(this.nodes, [expr]).find((part) => this.holds(part) & HOLDS.calculus) ?? expr;
    const { op } = this.nodes[first];
    const what = op === "gamma" || op === "erf" ? `${op} of an argument that is not constant` : op;
    const message = `${what} can only be used in function equations, which declare an "unknown"`;
    this.fail("unsupported", message, this.calculusPlaces.get(first) ?? at);
  }

  finish(goal: Goal, position?: Position): Problem {
    const { nodes, variables, constraints, unknowns } = this;
    const odes = [...this.odes.values()];
    return tidy({ nodes, variables, goal, constraints, unknowns, odes, position });
  }
}
