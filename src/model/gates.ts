import Fraction from "fraction.js";
import { type Expr, type FunctionName, type Node, operands, reachable } from "./expression.ts";

export interface Summand {
  readonly gate: number;
  readonly factor: Fraction;
}

/** An operation of the normal form. Operands are earlier gates, and the first gates are the variables. */
export type Gate =
  | { readonly op: "var" | "pi" }
  | { readonly op: "sum"; readonly constant: Fraction; readonly terms: readonly Summand[] }
  | { readonly op: "mul" | "div" | "pow" | "min" | "max"; readonly a: number; readonly b: number }
  | { readonly op: "pown"; readonly a: number; readonly n: number }
  | { readonly op: FunctionName | "xlogx"; readonly a: number };

/** The operands of a gate. */
export function inputs(gate: Gate): number[] {
  if (gate.op === "sum") return gate.terms.map((term) => term.gate);
  return "b" in gate ? [gate.a, gate.b] : "a" in gate ? [gate.a] : [];
}

/** A rational combination of gates. */
interface Form {
  constant: Fraction;
  readonly terms: Map<number, Fraction>;
}

const ZERO = new Fraction(0n);
const ONE = new Fraction(1n);
const MINUS_ONE = new Fraction(-1n);
/** Products are sorted and merged up to this many different factors, and powers up to this exponent. */
const MAX_FACTORS = 16;
const MAX_EXPONENT = 1024;
/** A rational is raised to a power only while the result stays below about this many hexadecimal digits. */
const MAX_POWER_DIGITS = 4096;
/** Operations that are somewhere undefined or not differentiable. */
const PARTIAL = new Set([
  "div",
  "pow",
  "sqrt",
  "log",
  "xlogx",
  "tan",
  "asin",
  "acos",
  "gamma",
  "abs",
  "cbrt",
  "min",
  "max",
]);

const product = (a: Fraction, b: Fraction): Fraction => (a === ONE ? b : b === ONE ? a : a.mul(b));
const total = (a: Fraction, b: Fraction): Fraction => (a.n === 0n ? b : b.n === 0n ? a : a.add(b));
const text = (x: Fraction): string => (x === ONE ? "1/1" : `${(x.s * x.n).toString(16)}/${x.d.toString(16)}`);
const constantForm = (constant: Fraction): Form => ({ constant, terms: new Map() });
const gateForm = (gate: number, factor = ONE): Form => ({ constant: ZERO, terms: new Map([[gate, factor]]) });
const isSmallPower = (x: Fraction, n: number): boolean => (text(x).length - 2) * Math.abs(n) <= MAX_POWER_DIGITS;

/**
 * Brings expressions to the normal form that certificates speak of: sums are flattened, rational constants folded
 * and moved out of products, and factors sorted. A gate has the value of its expression, and is defined at exactly
 * the same points, because a term that may be undefined is kept even when its factor is 0. So is one with a kink,
 * since the derivative of the expression as written does not exist there.
 */
export class Gates {
  readonly list: Gate[] = [];
  /** Whether each gate is the same number at every point. */
  readonly constant: boolean[] = [];
  private readonly partial: boolean[] = [];
  private readonly monomials = new Map<number, ReadonlyMap<number, number>>();
  private readonly known = new Map<string, number>();

  constructor(variableCount: number) {
    for (let i = 0; i < variableCount; i++) this.gate(`var ${i}`, { op: "var" });
  }

  /** The gate of each of `roots`. */
  lower(nodes: readonly Node[], roots: readonly Expr[]): number[] {
    const order = reachable(nodes, roots);
    const uses = new Int32Array(nodes.length);
    for (const at of order) for (const operand of operands(nodes[at])) uses[operand]++;
    for (const root of roots) uses[root]++;
    const forms = new Array<Form>(nodes.length);
    // A form that is used once is changed in place, so that a long sum takes linear time.
    const take = (at: Expr): Form => (uses[at] > 1 ? { ...forms[at], terms: new Map(forms[at].terms) } : forms[at]);
    for (const at of order) {
      const form = this.form(nodes[at], take);
      forms[at] = uses[at] > 1 && form.terms.size > 1 ? gateForm(this.close(form)) : form;
    }
    return roots.map((root) => this.close(forms[root]));
  }

  private form(node: Node, take: (at: Expr) => Form): Form {
    switch (node.op) {
      case "const":
        return constantForm(node.value);
      case "var":
        return gateForm(node.index);
      case "pi":
        return gateForm(this.gate("pi", { op: "pi" }));
      case "neg":
        return this.scale(take(node.a), MINUS_ONE);
      case "add":
        return this.add(take(node.a), take(node.b));
      case "sub":
        return this.add(take(node.a), this.scale(take(node.b), MINUS_ONE));
      case "mul":
        return this.multiply(take(node.a), take(node.b));
      case "div":
        return this.divide(take(node.a), take(node.b));
      case "pown":
        return this.power(take(node.a), node.n);
      case "pow":
      case "min":
      case "max":
        return this.binary(node.op, take(node.a), take(node.b));
      case "symbol":
      case "apply":
      case "diff":
      case "integral":
      case "caputo":
      case "fractional_integral":
      case "fractal_fractional":
        throw new TypeError(`${node.op} has no value at a point`);
      default:
        return gateForm(this.unary(node.op, this.close(take(node.a))));
    }
  }

  private setTerm(form: Form, gate: number, factor: Fraction): void {
    if (factor.n === 0n && !this.partial[gate]) form.terms.delete(gate);
    else form.terms.set(gate, factor);
  }

  private scale(form: Form, by: Fraction): Form {
    for (const [gate, factor] of form.terms) this.setTerm(form, gate, product(factor, by));
    if (form.constant.n !== 0n) form.constant = product(form.constant, by);
    return form;
  }

  private add(a: Form, b: Form): Form {
    if (a.terms.size < b.terms.size) return this.add(b, a);
    for (const [gate, factor] of b.terms) this.setTerm(a, gate, total(a.terms.get(gate) ?? ZERO, factor));
    a.constant = total(a.constant, b.constant);
    return a;
  }

  /** A form as a nonzero rational times a gate. */
  private split(form: Form): Summand {
    if (form.terms.size === 1 && form.constant.n === 0n) {
      for (const [gate, factor] of form.terms) if (factor.n !== 0n) return { gate, factor };
    }
    return { gate: this.close(form), factor: ONE };
  }

  private multiply(a: Form, b: Form): Form {
    if (a.terms.size === 0) return this.scale(b, a.constant);
    if (b.terms.size === 0) return this.scale(a, b.constant);
    const left = this.split(a);
    const right = this.split(b);
    const powers = new Map(this.monomials.get(left.gate) ?? [[left.gate, 1]]);
    for (const [gate, n] of this.monomials.get(right.gate) ?? [[right.gate, 1]])
      powers.set(gate, (powers.get(gate) ?? 0) + n);
    // x log x is convex and bounded near 0, which its two factors apart do not show.
    // A logarithm that has been joined to its own logarithm is used up.
    for (const g of [...powers.keys()]) {
      const gate = this.list[g];
      if (gate.op !== "log" || powers.get(g) !== 1 || powers.get(gate.a) !== 1) continue;
      powers.delete(g);
      powers.delete(gate.a);
      const joined = this.unary("xlogx", gate.a);
      powers.set(joined, (powers.get(joined) ?? 0) + 1);
    }
    const small = powers.size <= MAX_FACTORS && Math.max(...powers.values()) <= MAX_EXPONENT;
    const gate = small ? this.monomial(powers) : this.pair("mul", left.gate, right.gate);
    return gateForm(gate, product(left.factor, right.factor));
  }

  /** The product of positive powers of gates, from the earliest gate to the latest. */
  private monomial(powers: ReadonlyMap<number, number>): number {
    const factors = [...powers].sort((p, q) => p[0] - q[0]).map(([gate, n]) => (n === 1 ? gate : this.pown(gate, n)));
    const result = factors.reduce((a, b) => this.pair("mul", a, b));
    if (!this.monomials.has(result)) this.monomials.set(result, powers);
    return result;
  }

  private divide(a: Form, b: Form): Form {
    if (a.terms.size === 0 || b.terms.size === 0) return this.multiply(a, this.power(b, -1));
    const top = this.split(a);
    const bottom = this.split(b);
    return gateForm(this.pair("div", top.gate, bottom.gate), top.factor.div(bottom.factor));
  }

  private power(base: Form, n: number): Form {
    if (n === 0) return this.add(this.scale(base, ZERO), constantForm(ONE));
    if (n === 1) return base;
    const raise = (x: Fraction): Fraction => (x === ONE ? x : x.pow(new Fraction(BigInt(n))));
    const { constant } = base;
    if (base.terms.size === 0 && (n > 0 || constant.n !== 0n) && (n === -1 || isSmallPower(constant, n))) {
      return constantForm(raise(constant));
    }
    const { gate, factor } = this.split(base);
    if (!isSmallPower(factor, n)) return gateForm(this.pown(this.close(base), n));
    return gateForm(n > 0 ? this.monomial(new Map([[gate, n]])) : this.pown(gate, n), raise(factor));
  }

  private binary(op: "pow" | "min" | "max", a: Form, b: Form): Form {
    if (op === "pow" && a.terms.size === 0 && a.constant.gt(ZERO) && b.terms.size > 0) {
      const exponent = this.multiply(gateForm(this.unary("log", this.close(a))), b);
      return gateForm(this.unary("exp", this.close(exponent)));
    }
    return gateForm(this.pair(op, this.close(a), this.close(b)));
  }

  private close({ constant, terms }: Form): number {
    const sorted = Array.from(terms, ([gate, factor]) => ({ gate, factor })).sort((p, q) => p.gate - q.gate);
    if (sorted.length === 1 && constant.n === 0n && text(sorted[0].factor) === "1/1") return sorted[0].gate;
    const key = `sum ${text(constant)} ${sorted.map(({ gate, factor }) => `${gate} ${text(factor)}`)}`;
    return this.gate(key, { op: "sum", constant, terms: sorted });
  }

  private unary(op: FunctionName | "xlogx", a: number): number {
    return this.gate(`${op} ${a}`, { op, a });
  }

  private pown(a: number, n: number): number {
    return this.gate(`pown ${a} ${n}`, { op: "pown", a, n });
  }

  private pair(op: "mul" | "div" | "pow" | "min" | "max", a: number, b: number): number {
    return this.gate(`${op} ${a} ${b}`, { op, a, b });
  }

  private gate(key: string, gate: Gate): number {
    let index = this.known.get(key);
    if (index === undefined) {
      const below = inputs(gate);
      index = this.list.push(gate) - 1;
      this.constant.push(gate.op !== "var" && below.every((input) => this.constant[input]));
      this.partial.push(
        PARTIAL.has(gate.op) || (gate.op === "pown" && gate.n < 0) || below.some((input) => this.partial[input]),
      );
      this.known.set(key, index);
    }
    return index;
  }
}
