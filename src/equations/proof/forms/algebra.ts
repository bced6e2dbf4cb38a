import Fraction from "fraction.js";
import { exactResult } from "../../../../backends/exact.ts";
import type { FunctionName } from "../../../model/expression.ts";
import { lawKey } from "../law.ts";
import { Unprovable } from "../unprovable.ts";
import {
  type Factor,
  type FactorShape,
  type Form,
  formKey,
  formOf,
  fractionKey,
  INNER,
  isWhole,
  monomial,
  NOUGHT,
  ONE,
  OUTER,
  orderOf,
  product,
  productOf,
  rationalValue,
  shifted,
  signOf,
  term,
  UNITY,
  UNKNOWN,
  ZERO,
} from "./form.ts";

const EXACT_BITS = 1024;
const MAX_EXPANDED = 100;

function keyAndScope(shape: FactorShape): [string, number] {
  switch (shape.kind) {
    case "pi":
      return ["", 0];
    case "source":
      return [`${shape.index}`, OUTER | UNKNOWN];
    case "parameter":
      return [`${shape.index}`, UNKNOWN];
    case "jet":
      return [
        `${shape.index} ${fractionKey(shape.order)} ${[shape.rho, shape.root].map((x) => x && fractionKey(x))}`,
        OUTER | UNKNOWN,
      ];
    case "inner":
      return [`${shape.factor.id}`, INNER | (shape.factor.scope & UNKNOWN)];
    case "gap":
      return [`${fractionKey(shape.rho)} ${fractionKey(shape.exponent)}`, OUTER | INNER];
    case "data":
      return [`${shape.expr}`, OUTER];
    case "power":
      return [fractionKey(shape.exponent), shape.operand.scope];
    case "call":
      return [shape.name, shape.operand.scope];
    case "irrational":
      return ["", OUTER | shape.operand.scope];
    case "varying":
      return [`${fractionKey(shape.index)} ${formKey(shape.order)}`, OUTER | shape.operand.scope | shape.order.scope];
    case "average":
      return [lawKey(shape.law), shape.operand.scope];
    case "at":
      return [formKey(shape.point), shape.operand.scope & UNKNOWN];
    case "kernel": {
      const key = `${shape.laws.map(lawKey).join(" ")}|${shape.point ? formKey(shape.point) : "X"}`;
      return [key, OUTER | (shape.operand.scope & UNKNOWN)];
    }
  }
}

/** Makes factors, each once, and applies functions to forms. Every rewriting is an identity where both sides are defined. */
export class Algebra {
  private readonly known = new Map<string, Factor>();

  factor(shape: FactorShape, scope?: number): Factor {
    const [detail, natural] = keyAndScope(shape);
    const key = `${shape.kind}|${detail}|${"operand" in shape ? formKey(shape.operand) : ""}`;
    let factor = this.known.get(key);
    if (!factor) {
      if ("operand" in shape && shape.operand.terms.some(({ x, s }) => signOf(x) < 0 || signOf(s) < 0)) {
        throw new Unprovable("a function is applied to a term that is unbounded at the left end");
      }
      factor = { ...shape, id: this.known.size, scope: scope ?? natural };
      this.known.set(key, factor);
    }
    return factor;
  }

  /** Every factor made so far. */
  factors(): Iterable<Factor> {
    return this.known.values();
  }

  /** The form that is this one factor. */
  lone(shape: FactorShape, scope?: number): Form {
    return productOf([this.factor(shape, scope)]);
  }

  /** The product. One that would be long keeps its first operand in brackets. */
  times(a: Form, b: Form): Form {
    const isLong = Math.min(a.terms.length, b.terms.length) > 1 && a.terms.length * b.terms.length > MAX_EXPANDED;
    const bracketed = (rest: Form): Form => this.lone({ kind: "power", operand: rest, exponent: UNITY });
    return product(isLong ? this.outsideOrder(a, UNITY, bracketed) : a, b);
  }

  /** f(X^x S^s rest) = (X^x S^s)^degree f(rest), for a homogeneous f, since X and S are not negative. */
  private outsideOrder(form: Form, degree: Fraction, f: (rest: Form) => Form): Form {
    const [x, s] = [orderOf(form), orderOf(form, "s")];
    return shifted(f(shifted(form, x.neg(), s.neg())), x.mul(degree), s.mul(degree));
  }

  /** A whole exponent takes any base; any other needs one that is not negative. */
  power(base: Form, exponent: Fraction): Form {
    if (exponent.n === 0n) return ONE;
    if (exponent.equals(1)) return base;
    if (exponent.abs().compare(4096) > 0) throw new Unprovable("an exponent is too large");
    if (base.terms.length === 0) {
      if (signOf(exponent) < 0) throw new Unprovable("a divisor is 0");
      return ZERO;
    }
    return this.outsideOrder(base, exponent, (rest) => this.boundedPower(rest, exponent));
  }

  private boundedPower(base: Form, exponent: Fraction): Form {
    const value = rationalValue(base);
    const exact = value && exactResult(isWhole(exponent) ? "pown" : "pow", value, exponent, EXACT_BITS);
    if (exact) return monomial(exact);
    const [{ coefficient, factors }] = base.terms;
    if (base.terms.length === 1 && factors.length === 1 && coefficient.equals(1)) {
      const [inside] = factors;
      if (inside.kind === "gap")
        return this.lone({ kind: "gap", rho: inside.rho, exponent: inside.exponent.mul(exponent) });
      if (inside.kind === "power" && (isWhole(exponent) || !isWhole(inside.exponent))) {
        return this.power(inside.operand, inside.exponent.mul(exponent));
      }
    } else if (base.terms.length === 1 && factors.length > 0 && isWhole(exponent)) {
      const start = this.boundedPower(monomial(coefficient), exponent);
      return factors.reduce((all, next) => product(all, this.boundedPower(productOf([next]), exponent)), start);
    }
    return this.lone({ kind: "power", operand: base, exponent });
  }

  reciprocal(form: Form): Form {
    return this.power(form, UNITY.neg());
  }

  call(name: FunctionName, operand: Form): Form {
    const value = rationalValue(operand);
    const exact = value && exactResult(name, value, value, EXACT_BITS);
    if (exact) return monomial(exact);
    if (name === "sqrt") return this.power(operand, new Fraction(1n, 2n));
    if (value && name === "abs") return monomial(value.abs());
    if (name !== "abs" && name !== "cbrt") return this.lone({ kind: "call", name, operand });
    return this.outsideOrder(operand, new Fraction(1n, name === "abs" ? 1n : 3n), (rest) =>
      rationalValue(rest) && rest !== operand
        ? this.call(name, rest)
        : this.lone({ kind: "call", name, operand: rest }),
    );
  }

  /** Gamma(top) / Gamma(bottom), for positive arguments. */
  gammaRatio(top: Fraction, bottom: Fraction): Form {
    const steps = bottom.sub(top);
    if (!isWhole(steps) || signOf(steps) < 0 || steps.n > 100n) {
      return product(this.call("gamma", monomial(top)), this.reciprocal(this.call("gamma", monomial(bottom))));
    }
    let ratio = UNITY;
    for (let next = top; next.compare(bottom) < 0; next = next.add(1)) ratio = ratio.div(next);
    return monomial(ratio);
  }

  /** A function of X alone, taken at S. */
  inner(form: Form): Form {
    const moved = (factor: Factor): Factor => (factor.scope & OUTER ? this.factor({ kind: "inner", factor }) : factor);
    return formOf(form.terms.map(({ coefficient, x, factors }) => term(coefficient, NOUGHT, x, factors.map(moved))));
  }
}
