import Fraction from "fraction.js";
import { attempt, Unprovable } from "../unprovable.ts";
import type { Algebra } from "./algebra.ts";
import {
  difference,
  type Factor,
  type Form,
  formOf,
  INNER,
  isWhole,
  ONE,
  OUTER,
  orderOf,
  product,
  productOf,
  scaled,
  shifted,
  sum,
  type Term,
  term,
  UNITY,
  UNKNOWN,
} from "./form.ts";
import { average, fractionalIntegral } from "./integrals.ts";
import { limit } from "./points.ts";

const MINUS_ONE = new Fraction(-1n);

/** The derivative of a factor by its operand. */
function slope(algebra: Algebra, factor: Factor & { kind: "power" | "call" }): Form {
  const { operand } = factor;
  if (factor.kind === "power") return scaled(algebra.power(operand, factor.exponent.sub(1)), factor.exponent);
  const self = productOf([factor]);
  const square = (form: Form): Form => algebra.power(form, new Fraction(2n));
  switch (factor.name) {
    case "abs":
      return product(operand, algebra.reciprocal(self));
    case "sqrt":
      return algebra.reciprocal(scaled(self, new Fraction(2n)));
    case "cbrt":
      return algebra.reciprocal(scaled(square(self), new Fraction(3n)));
    case "exp":
      return self;
    case "log":
      return algebra.reciprocal(operand);
    case "sin":
      return algebra.call("cos", operand);
    case "cos":
      return scaled(algebra.call("sin", operand), MINUS_ONE);
    case "tan":
      return sum(ONE, square(self));
    case "asin":
    case "acos": {
      const root = algebra.power(difference(ONE, square(operand)), new Fraction(-1n, 2n));
      return factor.name === "asin" ? root : scaled(root, MINUS_ONE);
    }
    case "atan":
      return algebra.reciprocal(sum(ONE, square(operand)));
    case "sinh":
      return algebra.call("cosh", operand);
    case "cosh":
      return algebra.call("sinh", operand);
    case "tanh":
      return difference(ONE, square(self));
    case "erf": {
      const bell = algebra.call("exp", scaled(square(operand), MINUS_ONE));
      return product(
        scaled(bell, new Fraction(2n)),
        algebra.power(algebra.lone({ kind: "pi" }), new Fraction(-1n, 2n)),
      );
    }
    case "gamma":
      throw new Unprovable("the derivative of gamma is not bounded");
  }
}

/** The partial derivatives of a form by those of its factors that have a bit of `scope`. */
function partials(form: Form, scope: number): Map<Factor, Form> {
  const found = new Map<Factor, Term[]>();
  for (const { coefficient, x, s, factors } of form.terms) {
    factors.forEach((factor, k) => {
      if (!(factor.scope & scope)) return;
      const terms = found.get(factor) ?? [];
      found.set(factor, terms);
      terms.push(term(coefficient, x, s, factors.toSpliced(k, 1)));
    });
  }
  return new Map([...found].map(([factor, terms]) => [factor, formOf(terms)]));
}

/**
 * The linearisation in the unknowns: a change of the form is the sum, over the keys, of the value times the change of
 * the key. Keys are sources, parameters, jets, and factors that depend on values at other points.
 */
export function variation(algebra: Algebra, form: Form): Map<Factor, Form> {
  const total = new Map<Factor, Form>();
  for (const [factor, outside] of partials(form, UNKNOWN)) {
    for (const [atom, inside] of factorVariation(algebra, factor)) {
      const [known, next] = [total.get(atom), product(outside, inside)];
      total.set(atom, known ? sum(known, next) : next);
    }
  }
  return new Map([...total].filter(([, coefficient]) => coefficient.terms.length > 0));
}

function factorVariation(algebra: Algebra, factor: Factor): [Factor, Form][] {
  if (factor.kind === "inner") {
    return factorVariation(algebra, factor.factor).map(([atom, coefficient]) => [
      atom.scope & OUTER ? algebra.factor({ kind: "inner", factor: atom }) : atom,
      algebra.inner(coefficient),
    ]);
  }
  if (factor.kind !== "power" && factor.kind !== "call") return [[factor, ONE]];
  const rate = slope(algebra, factor);
  return [...variation(algebra, factor.operand)].map(([atom, coefficient]) => [atom, product(rate, coefficient)]);
}

function factorDerivative(algebra: Algebra, factor: Factor): Form {
  if (factor.kind === "power" || factor.kind === "call") {
    return product(slope(algebra, factor), derivative(algebra, factor.operand));
  }
  if (factor.kind === "irrational" && factor.operand.scope === 0)
    return shifted(product(factor.operand, productOf([factor])), MINUS_ONE);
  if (factor.kind === "jet" && isWhole(factor.order)) {
    const { index, order, root } = factor;
    const next = algebra.lone({ kind: "jet", index, order: order.add(1), root });
    return root ? shifted(scaled(next, root), root.sub(1)) : next;
  }
  if (factor.kind !== "average") throw new Unprovable("a term is not shown to have the derivative that is taken of it");
  const { law, operand } = factor;
  if (law.kind !== "hardy") {
    // X d/dX commutes with every average.
    return shifted(average(algebra, law, shifted(derivative(algebra, operand), UNITY)), MINUS_ONE);
  }
  // The average v of f has X v' = g (f - v). If f is differentiable, then v' = g X^(-g-1) times the integral of X^g f',
  // which also shows the order at the left end.
  const rate = operand.scope & UNKNOWN ? undefined : attempt(() => derivative(algebra, operand));
  if (!rate) return shifted(scaled(difference(operand, productOf([factor])), law.index), MINUS_ONE);
  const integral = fractionalIntegral(algebra, shifted(rate, law.index));
  return shifted(scaled(integral, law.index), law.index.add(1).neg());
}

/** The derivative of a function of X, for X > 0. */
export function derivative(algebra: Algebra, form: Form): Form {
  if (form.scope & INNER) throw new Unprovable("a derivative is taken of a term in two variables");
  const ofPowers = form.terms.map(({ coefficient, x, s, factors }) => term(coefficient.mul(x), x.sub(1), s, factors));
  const ofFactors = [...partials(form, OUTER)].map(([factor, rest]) =>
    product(rest, factorDerivative(algebra, factor)),
  );
  return sum(formOf(ofPowers), ...ofFactors);
}

/**
 * The same function of X, with an order that shows a zero hidden in its leading terms, as in sin X or exp X - 1:
 * a function whose limit is exactly 0 is the integral of its derivative.
 */
export function withTrueOrder(algebra: Algebra, form: Form): Form {
  let current = form;
  for (let round = 0; round < 8 && current.terms.length > 0; round++) {
    const order = orderOf(current);
    const leading = formOf(current.terms.filter(({ x }) => x.equals(order)));
    const bounded = shifted(leading, order.neg());
    const rewritten = attempt(() =>
      limit(algebra, bounded).terms.length > 0 ? undefined : fractionalIntegral(algebra, derivative(algebra, bounded)),
    );
    if (!rewritten) break;
    current = sum(difference(current, leading), shifted(rewritten, order));
  }
  return current;
}
