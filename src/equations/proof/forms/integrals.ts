import type Fraction from "fraction.js";
import { betaLaws, type Law } from "../law.ts";
import { Unprovable } from "../unprovable.ts";
import type { Algebra } from "./algebra.ts";
import {
  type Factor,
  type Form,
  formOf,
  INNER,
  monomial,
  NOUGHT,
  ONE,
  OUTER,
  orderOf,
  product,
  scaled,
  shifted,
  signOf,
  sum,
  type Term,
  term,
  UNITY,
  UNKNOWN,
} from "./form.ts";
import { valueAt } from "./points.ts";

/** The average of a bounded function of X. */
export function average(algebra: Algebra, law: Law, form: Form): Form {
  return form.scope & OUTER ? algebra.lone({ kind: "average", law, operand: form }) : form;
}

/**
 * Writes the integral of (X^rho - S^rho)^(order - 1) S^e f(S) / Gamma(order) from 0 to X as `constant` X^`exponent`
 * times averages of f. In v = (S/X)^rho the weight is that of Beta(p, order) with p = (e + 1) / rho.
 */
function weighting(algebra: Algebra, e: Fraction, order: Fraction, rho: Fraction) {
  const first = e.add(1).div(rho);
  if (signOf(first) <= 0) throw new Unprovable("an integral is not shown to converge at the left end");
  if (order.compare(32) > 0) throw new Unprovable("the order of an operator is too high");
  const laws = betaLaws(first, order, rho);
  const constant = scaled(algebra.gammaRatio(first, first.add(order)), rho.inverse());
  return { laws, constant, exponent: order.sub(1).mul(rho).add(e).add(1) };
}

/** The integral of (X^rho - S^rho)^(order - 1) form(S) / Gamma(order) from 0 to X. Order 0 with rho 1 is the form. */
export function fractionalIntegral(algebra: Algebra, form: Form, order = UNITY, rho = UNITY): Form {
  if (order.n === 0n || form.terms.length === 0) return form;
  const isKnown = ({ factors }: Term): boolean => factors.every(({ scope }) => !(scope & UNKNOWN));
  const parts = [form.terms.filter(isKnown), form.terms.filter((next) => !isKnown(next))].map(formOf);
  if (parts.every(({ terms }) => terms.length > 0) && !orderOf(parts[0]).equals(orderOf(parts[1]))) {
    // Apart, the unknown terms keep their own order, and the known ones are integrated once for all.
    return sum(...parts.map((part) => fractionalIntegral(algebra, part, order, rho)));
  }
  const e = orderOf(form);
  const { laws, constant, exponent } = weighting(algebra, e, order, rho);
  const averaged = laws.reduceRight((operand, law) => average(algebra, law, operand), shifted(form, e.neg()));
  return shifted(product(constant, averaged), exponent);
}

/** The form at `ratio` times X, for a ratio in (0, 1). */
export function dilated(algebra: Algebra, form: Form, ratio: Fraction): Form {
  return sum(
    ...form.terms.map(({ coefficient, x, factors }) => {
      const bounded = average(
        algebra,
        { kind: "dilation", ratio },
        formOf([term(coefficient, NOUGHT, NOUGHT, factors)]),
      );
      return shifted(product(algebra.power(monomial(ratio), x), bounded), x);
    }),
  );
}

/** Terms of an integrand with the same part outside the integral and the same singular weight. */
interface Group {
  readonly outside: Term;
  readonly gap?: Factor & { kind: "gap" };
  readonly isSeparable: boolean;
  readonly inside: Term[];
}

function groupsOf(integrand: Form): Group[] {
  const groups = new Map<string, Group>();
  const isOutside = (factor: Factor): boolean => (factor.scope & (OUTER | INNER)) === OUTER;
  for (const { coefficient, x, s, factors } of integrand.terms) {
    const gaps = factors.filter((factor) => factor.kind === "gap");
    if (gaps.length > 1) throw new Unprovable("a kernel has more than one singular factor");
    const outside = term(UNITY, x, NOUGHT, factors.filter(isOutside));
    const inside = factors.filter((factor) => factor.kind !== "gap" && !isOutside(factor));
    const isSeparable = inside.every((factor) => factor.kind === "inner" || !(factor.scope & INNER));
    const key = `${outside.key}|${gaps[0]?.id}|${isSeparable}`;
    const group: Group = groups.get(key) ?? { outside, gap: gaps[0], isSeparable, inside: [] };
    groups.set(key, group);
    group.inside.push(term(coefficient, NOUGHT, s, inside));
  }
  return [...groups.values()];
}

/** The integral of a function of X and S over S from 0 to the constant `point`, or to X without one. */
export function primitive(algebra: Algebra, integrand: Form, point?: Form): Form {
  if (point?.terms.length === 0) return point;
  const integrals = groupsOf(integrand).map(({ outside, gap, isSeparable, inside }) => {
    const [order, rho] = gap ? [gap.exponent.add(1), gap.rho] : [UNITY, UNITY];
    if (gap && (point || signOf(order) <= 0)) throw new Unprovable("a singular kernel is not of Abel's kind");
    const weight = product(formOf([outside]), algebra.gammaRatio(order, UNITY));
    if (isSeparable) {
      const outer = (factor: Factor): Factor => (factor.kind === "inner" ? factor.factor : factor);
      const form = formOf(
        inside.map(({ coefficient, s, factors }) => term(coefficient, s, NOUGHT, factors.map(outer))),
      );
      const integral = fractionalIntegral(algebra, form, order, rho);
      return product(weight, point ? valueAt(algebra, integral, point) : integral);
    }
    const form = formOf(inside);
    const e = orderOf(form, "s");
    const { laws, constant, exponent } = weighting(algebra, e, order, rho);
    const kernel = algebra.lone({ kind: "kernel", operand: shifted(form, NOUGHT, e.neg()), laws, point });
    const length = point ? algebra.power(point, exponent) : monomial(UNITY, exponent);
    return product(product(weight, constant), product(length, kernel));
  });
  return sum(...integrals);
}

/** The fractional integral of an order v that varies, over X^v. */
export function varyingIntegral(algebra: Algebra, form: Form, order: Form): Form {
  const e = orderOf(form);
  if (e.compare(-1) <= 0) throw new Unprovable("an integral is not shown to converge at the left end");
  const integral = algebra.lone({ kind: "varying", operand: shifted(form, e.neg()), order, index: e.add(1) });
  return shifted(product(integral, algebra.reciprocal(algebra.call("gamma", sum(order, ONE)))), e);
}
