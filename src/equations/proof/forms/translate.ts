import Fraction from "fraction.js";
import { type Expr, type Node, reachable } from "../../../model/expression.ts";
import { Unprovable } from "../unprovable.ts";
import type { Algebra } from "./algebra.ts";
import { derivative, withTrueOrder } from "./calculus.ts";
import type { Dependencies } from "./dependencies.ts";
import {
  difference,
  type Factor,
  type Form,
  formKey,
  formOf,
  INNER,
  isWhole,
  monomial,
  NOUGHT,
  OUTER,
  orderOf,
  product,
  rationalValue,
  scaled,
  shifted,
  signOf,
  sum,
  term,
  UNITY,
  UNKNOWN,
  ZERO,
} from "./form.ts";
import { dilated, fractionalIntegral, primitive, varyingIntegral } from "./integrals.ts";
import { valueAt } from "./points.ts";

/** An unknown function, as the forms of its derivatives. */
export interface Unknown {
  /** Whether `derivative` takes orders that are not whole, in Caputo's sense. */
  readonly isFractional: boolean;
  derivative(order: Fraction): Form;
  /** The fractal-fractional derivative, if it is not to be had from the first derivative. */
  fractal?(order: Fraction, rho: Fraction): Form | undefined;
}

/** What a translator must be told about an order or an exponent that varies. `length` is that of the interval. */
export interface VaryingPowers {
  /** The whole number n for which an order stays from n - 1 to n. */
  ceiling(order: Expr): number;
  /** A rational number so far below it that X to the difference is smooth. */
  floor(form: Form, length: Form): Fraction;
}

/** The problem in one variable x on [a, b] that forms are about. */
export interface Setting {
  readonly algebra: Algebra;
  readonly nodes: readonly Node[];
  readonly dependencies: Dependencies;
  /** The name of x in `dependencies`. */
  readonly variable: string;
  readonly lower: Expr;
  readonly upper: Expr;
  /** Whether to look for zeros at the left end that are hidden in known functions. */
  readonly findsZeros: boolean;
  /** Without this, orders must be rational, and exponents of X constant. */
  readonly varying?: VaryingPowers;
}

/**
 * Factors that must be defined for the text to be, although they may cancel from the forms, each with whether that is
 * needed only where S <= X.
 */
export type Obligations = ReadonlyMap<Factor, boolean>;

/** The names that X and S stand for, and the sign of X - S where it is known. */
interface Frame {
  readonly outer: string;
  readonly inner?: string;
  readonly side?: 1 | -1;
}

const X = (): Form => monomial(UNITY, UNITY);
const HALF = new Fraction(1n, 2n);

/** Turns expressions into forms. */
export class Translator {
  readonly obligations = new Map<Factor, boolean>();
  hasHiddenZero = false;
  readonly start: Form = ZERO;
  readonly length: Form;
  private readonly algebra: Algebra;
  private readonly known = new Map<string, Form>();

  constructor(
    private readonly setting: Setting,
    private readonly unknowns: readonly Unknown[],
  ) {
    this.algebra = setting.algebra;
    this.start = this.form(setting.lower);
    this.length = difference(this.form(setting.upper), this.start);
  }

  form(expr: Expr, frame: Frame = { outer: this.setting.variable }): Form {
    const key = `${expr} ${frame.outer} ${frame.inner} ${frame.side}`;
    let form = this.known.get(key);
    if (!form) {
      form = this.inFrame(expr, frame);
      this.known.set(key, form);
    }
    return form;
  }

  /** A function of x at the constant `place`. */
  at(form: Form, place: Expr): Form {
    return valueAt(this.algebra, form, this.inside(difference(this.form(place), this.start)));
  }

  /** Forms hold only on the interval, where |X| = X for one. A value of X at `point` can be evaluated only there. */
  private inside(point: Form): Form {
    if (point.terms.length > 0) this.obligations.set(this.algebra.factor({ kind: "at", operand: X(), point }), false);
    return point;
  }

  private inFrame(expr: Expr, frame: Frame): Form {
    const { outer, inner } = frame;
    const free = this.setting.dependencies.free(expr);
    if (free.some((name) => name !== outer && name !== inner)) {
      throw new Unprovable("an integrand depends on more than two variables");
    }
    if (inner !== undefined && free.length < 2) {
      return free[0] === inner ? this.algebra.inner(this.form(expr, { outer: inner })) : this.form(expr, { outer });
    }
    const form = this.build(expr, frame);
    this.oblige(form, frame);
    const mayHideZero = !(form.scope & INNER) && (!(form.scope & UNKNOWN) || signOf(orderOf(form)) < 0);
    const revealed = this.setting.findsZeros && mayHideZero ? withTrueOrder(this.algebra, form) : form;
    this.hasHiddenZero ||= revealed !== form;
    return revealed;
  }

  private oblige(form: Form, { side }: Frame): Form {
    for (const factor of form.terms.flatMap(({ factors }) => factors)) {
      if (factor.kind !== "gap") this.obligations.set(factor, side === 1 && this.obligations.get(factor) !== false);
    }
    return form;
  }

  private build(expr: Expr, frame: Frame): Form {
    const { algebra } = this;
    const node = this.setting.nodes[expr];
    const of = (operand: Expr): Form => this.form(operand, frame);
    switch (node.op) {
      case "const":
        return monomial(node.value);
      case "pi":
        return algebra.lone({ kind: "pi" });
      case "var":
      case "symbol":
        return sum(this.start, X());
      case "neg":
        return difference(ZERO, of(node.a));
      case "add":
        return sum(of(node.a), of(node.b));
      case "sub":
        return difference(of(node.a), of(node.b));
      case "mul":
        return algebra.times(of(node.a), of(node.b));
      case "div":
        return algebra.times(of(node.a), this.oblige(algebra.reciprocal(of(node.b)), frame));
      case "pown":
        return algebra.power(of(node.a), new Fraction(node.n));
      case "sqrt":
        return this.realPower(of(node.a), monomial(HALF), frame);
      case "pow":
        return this.realPower(of(node.a), of(node.b), frame);
      case "abs":
        return this.absolute(of(node.a), frame);
      case "min":
      case "max": {
        const distance = this.absolute(difference(of(node.a), of(node.b)), frame);
        return scaled((node.op === "max" ? sum : difference)(sum(of(node.a), of(node.b)), distance), HALF);
      }
      case "apply":
        return this.apply(this.unknowns[node.unknown].derivative(new Fraction(node.orders[0])), of(node.args[0]));
      case "diff":
        return this.differentiated(node.a, new Fraction(node.n), frame);
      case "integral":
        return this.integral(expr, node, frame);
      case "caputo":
      case "fractional_integral":
        return this.operator(node, frame);
      case "fractal_fractional": {
        const [order, rho] = [this.constant(node.order, frame), this.constant(node.rho, frame)];
        if (this.start.terms.length > 0 || order.compare(1) > 0)
          throw new Unprovable("an operator is outside its range");
        const plain = order.equals(1) ? undefined : this.plainUnknown(node.a, frame);
        const direct = plain?.order === 0 && plain.unknown.fractal?.(order, rho);
        if (direct) return direct;
        const rate = this.differentiated(node.a, UNITY, frame);
        if (order.equals(1)) return shifted(rate, UNITY.sub(rho));
        return product(algebra.power(monomial(rho), order), fractionalIntegral(algebra, rate, UNITY.sub(order), rho));
      }
      default:
        return algebra.call(node.op, of(node.a));
    }
  }

  private ofX(expr: Expr, frame: Frame): Form {
    if (frame.inner !== undefined) throw new Unprovable("an operator is applied to a term in two variables");
    return this.form(expr, frame);
  }

  private operator(node: Node & { op: "caputo" | "fractional_integral" }, frame: Frame): Form {
    const { algebra, varying } = this.setting;
    const given = this.ofX(node.order, frame);
    if (!varying || rationalValue(given)) {
      const order = this.constant(node.order, frame);
      return node.op === "caputo"
        ? this.differentiated(node.a, order, frame)
        : fractionalIntegral(algebra, this.ofX(node.a, frame), order);
    }
    const n = new Fraction(node.op === "caputo" ? varying.ceiling(node.order) : 0);
    const [form, order] = [
      this.differentiated(node.a, n, frame),
      node.op === "caputo" ? difference(monomial(n), given) : given,
    ];
    return product(varyingIntegral(algebra, form, order), this.powerOfX(order, varying));
  }

  private powerOfX(exponent: Form, varying: VaryingPowers): Form {
    const floor = varying.floor(exponent, this.length);
    return shifted(this.algebra.lone({ kind: "irrational", operand: difference(exponent, monomial(floor)) }), floor);
  }

  /** An order, which must be a positive rational number. */
  private constant(expr: Expr, frame: Frame): Fraction {
    const form = this.form(expr, frame);
    const value = rationalValue(form);
    if (value && signOf(value) > 0) return value;
    throw new Unprovable(form.scope ? "the order of an operator varies" : "the order of an operator is not rational");
  }

  /** For an expression that is a derivative of an unknown, at the variable itself. */
  private plainUnknown(expr: Expr, frame: Frame): { unknown: Unknown; order: number } | undefined {
    const node = this.setting.nodes[expr];
    if (node.op !== "apply" || formKey(difference(this.ofX(node.args[0], frame), this.start)) !== formKey(X()))
      return undefined;
    return { unknown: this.unknowns[node.unknown], order: node.orders[0] };
  }

  /** The derivative of the given order, in Caputo's sense. */
  private differentiated(expr: Expr, order: Fraction, frame: Frame): Form {
    const { nodes } = this.setting;
    const node = nodes[expr];
    if (order.compare(32) > 0) throw new Unprovable("the order of an operator is too high");
    if (node.op === "diff") return this.differentiated(node.a, order.add(node.n), frame);
    const plain = this.plainUnknown(expr, frame);
    if (plain && (plain.unknown.isFractional || isWhole(order)))
      return plain.unknown.derivative(order.add(plain.order));
    let form = this.ofX(expr, frame);
    for (let k = 0; order.compare(k) > 0; k++) form = derivative(this.algebra, form);
    return fractionalIntegral(this.algebra, form, order.ceil().sub(order));
  }

  private apply(values: Form, argument: Form): Form {
    const place = difference(argument, this.start);
    if (place.scope === 0) return valueAt(this.algebra, values, this.inside(place));
    const ratio = rationalValue(shifted(place, UNITY.neg()));
    if (!ratio || signOf(ratio) <= 0 || ratio.compare(1) > 0) {
      throw new Unprovable("an unknown function is taken at an argument that is not a fixed share of the variable");
    }
    return ratio.equals(1) ? values : dilated(this.algebra, values, ratio);
  }

  /** For a form that is `multiple` times X^rho - S^rho, with a constant multiple and a positive rho. */
  private asGap(form: Form): { multiple: Form; rho: Fraction } | undefined {
    const rho = form.terms.find(({ x }) => signOf(x) > 0)?.x;
    if (!rho || !(form.scope & INNER)) return undefined;
    const multiple = formOf(
      form.terms.filter(({ x }) => x.n !== 0n).map((next) => term(next.coefficient, NOUGHT, NOUGHT, next.factors)),
    );
    const gap = difference(monomial(UNITY, rho), monomial(UNITY, NOUGHT, rho));
    return multiple.scope === 0 && formKey(product(multiple, gap)) === formKey(form) ? { multiple, rho } : undefined;
  }

  private absolute(form: Form, { side }: Frame): Form {
    const gap = side && this.asGap(form);
    if (!gap) return this.algebra.call("abs", form);
    const positive = scaled(difference(monomial(UNITY, gap.rho), monomial(UNITY, NOUGHT, gap.rho)), new Fraction(side));
    return product(this.algebra.call("abs", gap.multiple), positive);
  }

  private realPower(base: Form, exponent: Form, frame: Frame): Form {
    const { algebra } = this;
    const value = rationalValue(exponent);
    if (value) {
      // An exponent that only turns out to be whole still needs a base that is not negative.
      if (isWhole(value)) this.oblige(algebra.power(base, HALF), frame);
      const gap = frame.side === 1 && !isWhole(value) && this.asGap(base);
      if (!gap) return algebra.power(base, value);
      return product(algebra.power(gap.multiple, value), algebra.lone({ kind: "gap", rho: gap.rho, exponent: value }));
    }
    const { varying } = this.setting;
    const order = exponent.scope === 0 || (varying && !(exponent.scope & INNER)) ? orderOf(base) : NOUGHT;
    const rest = algebra.call("exp", product(exponent, algebra.call("log", shifted(base, order.neg()))));
    if (order.n === 0n) return rest;
    const operand = scaled(exponent, order);
    return product(rest, varying ? this.powerOfX(operand, varying) : algebra.lone({ kind: "irrational", operand }));
  }

  private integral(expr: Expr, node: Node & { op: "integral" }, frame: Frame): Form {
    const { algebra, nodes, dependencies } = this.setting;
    const [from, to] = [node.from, node.to].map((end) => difference(this.ofX(end, frame), this.start));
    const inside = reachable(nodes, [node.a]).map((k) => nodes[k]);
    const varies = dependencies.free(expr).length > 0;
    const hasKink = inside.some(({ op }) => op === "abs" || op === "min" || op === "max");
    if ((from.scope | to.scope) === 0 && !(varies && hasKink) && !inside.some(({ op }) => op === "apply")) {
      return algebra.lone({ kind: "data", expr }, varies ? OUTER : 0);
    }
    const isX = (end: Form): boolean => formKey(end) === formKey(X());
    if ([from, to].some((end) => end.scope !== 0 && !isX(end))) {
      throw new Unprovable("an end of an integral is neither a constant nor the variable");
    }
    const between = (low: Form, high: Form, side?: 1 | -1): Form => {
      const integrand = this.form(node.a, { outer: frame.outer, inner: dependencies.symbol(node.symbol), side });
      const upTo = (end: Form): Form => primitive(algebra, integrand, isX(end) ? undefined : this.inside(end));
      return difference(upTo(high), upTo(low));
    };
    const [startsAtA, endsAtB] = [from.terms.length === 0, formKey(to) === formKey(this.length)];
    if (startsAtA && isX(to)) return between(from, to, 1);
    if (isX(from) && endsAtB) return between(from, to, -1);
    return startsAtA && endsAtB && hasKink ? sum(between(from, X(), 1), between(X(), to, -1)) : between(from, to);
  }
}
