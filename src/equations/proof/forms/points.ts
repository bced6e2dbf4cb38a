import { Unprovable } from "../unprovable.ts";
import type { Algebra } from "./algebra.ts";
import { type Factor, type Form, monomial, OUTER, product, productOf, signOf, sum, ZERO } from "./form.ts";

/** A limit at the left end exists only if this parameter is 0. */
export class MustVanish extends Unprovable {
  constructor(readonly parameter: number) {
    super("a value at the left end is not shown to be finite");
  }
}

function factorLimit(algebra: Algebra, factor: Factor): Form {
  if (!(factor.scope & OUTER)) return productOf([factor]);
  switch (factor.kind) {
    case "power":
      return algebra.power(limit(algebra, factor.operand), factor.exponent);
    case "call":
      return algebra.call(factor.name, limit(algebra, factor.operand));
    case "average":
      return limit(algebra, factor.operand);
    case "irrational":
      return ZERO;
    default:
      return algebra.lone({ kind: "at", operand: productOf([factor]), point: ZERO });
  }
}

/** The limit of a function of X at the left end, where every factor is continuous. */
export function limit(algebra: Algebra, form: Form): Form {
  const unbounded = form.terms.filter(({ x }) => signOf(x) < 0).sort((a, b) => a.x.compare(b.x));
  if (unbounded.length > 0) {
    const blamed = unbounded[0].factors.find((factor) => factor.kind === "parameter");
    throw blamed?.kind === "parameter"
      ? new MustVanish(blamed.index)
      : new Unprovable("a value at the left end is not shown to be finite");
  }
  return sum(
    ...form.terms
      .filter(({ x }) => x.n === 0n)
      .map(({ coefficient, factors }) =>
        factors.reduce((all, factor) => product(all, factorLimit(algebra, factor)), monomial(coefficient)),
      ),
  );
}

/** The value of a function of X at the constant `point`; at 0, its limit. */
export function valueAt(algebra: Algebra, form: Form, point: Form): Form {
  if (point.terms.length === 0) return limit(algebra, form);
  return sum(
    ...form.terms.map(({ coefficient, x, factors }) => {
      const varying = factors.filter((factor) => factor.scope & OUTER);
      const fixed = factors.filter((factor) => !(factor.scope & OUTER));
      if (varying.length > 0) fixed.push(algebra.factor({ kind: "at", operand: productOf(varying), point }));
      return product(product(monomial(coefficient), algebra.power(point, x)), productOf(fixed));
    }),
  );
}
