import Fraction from "fraction.js";
import type { Constraint } from "../../model/problem.ts";
import { ansatz, freePowers } from "./ansatz.ts";
import { variation, withTrueOrder } from "./forms/calculus.ts";
import {
  difference,
  type Form,
  formOf,
  NOUGHT,
  orderOf,
  product,
  scaled,
  shifted,
  signOf,
  sum,
  UNITY,
  UNKNOWN,
  ZERO,
} from "./forms/form.ts";
import { limit, MustVanish } from "./forms/points.ts";
import { type Obligations, type Setting, Translator, type Unknown } from "./forms/translate.ts";
import { type Principal, principalPart } from "./principal.ts";
import { Unprovable } from "./unprovable.ts";

/**
 * A problem as equations for continuous functions (the sources) and numbers (the parameters). At any zero of
 * `equations` and `conditions` where the `obligations` are defined, `solutions` solve the problem as it is written.
 */
export interface Reduction {
  /** One for each source. They are bounded. */
  readonly equations: readonly Form[];
  /** Constants, one for each of `parameters`. */
  readonly conditions: readonly Form[];
  /** The indices of the parameter factors. */
  readonly parameters: readonly number[];
  readonly solutions: readonly Form[];
  readonly obligations: Obligations;
  readonly length: Form;
  /** Whether looking for hidden zeros found one. */
  readonly hasHiddenZero: boolean;
}

const HEADROOM = 4;
const MARGIN = new Fraction(1n, 1024n);

/** The left side minus the right. */
export function residualForm(translator: Translator, { left, right, at }: Constraint): Form {
  const form = difference(translator.form(left), translator.form(right));
  return at ? translator.at(form, at.value) : form;
}

/** Whether a constraint holds on the whole interval. */
export function isEquation({ dependencies }: Pick<Setting, "dependencies">, { left, right, at }: Constraint): boolean {
  return !at && dependencies.free(left).length + dependencies.free(right).length > 0;
}

/** Finds the principal parts from the equations with every derivative left as a jet. */
function principalParts(
  setting: Setting,
  equations: readonly Constraint[],
  estimate: (form: Form, length: Form) => number,
): Principal[] {
  const { algebra } = setting;
  const highest = equations.map((): { order: Fraction; rho?: Fraction } => ({ order: NOUGHT }));
  const jets = equations.map(
    (_, index): Unknown => ({
      isFractional: true,
      derivative: (order) => algebra.lone({ kind: "jet", index, order }),
      fractal: (order, rho) =>
        rho.equals(1) ? algebra.lone({ kind: "jet", index, order }) : algebra.lone({ kind: "jet", index, order, rho }),
    }),
  );
  const translator = new Translator(setting, jets);
  const forms = equations.map((equation) => residualForm(translator, equation));
  for (const jet of algebra.factors()) {
    if (jet.kind === "jet" && jet.order.compare(highest[jet.index].order) > 0) highest[jet.index] = jet;
  }
  return highest.map(({ order, rho }, index) =>
    rho
      ? { kind: "fractal", order, rho }
      : principalPart(algebra, forms, index, order, (form) => estimate(form, translator.length)),
  );
}

/** The parameter and its value, if `condition` is that parameter times a number, plus known terms. */
function solved(condition: Form): [number, Form] | undefined {
  const varying = condition.terms.filter(({ factors }) => factors.some(({ scope }) => scope & UNKNOWN));
  if (varying.length !== 1 || varying[0].factors.length !== 1) return undefined;
  const [{ factors, coefficient }] = varying;
  if (factors[0].kind !== "parameter") return undefined;
  return [factors[0].index, scaled(difference(formOf(varying), condition), coefficient.inverse())];
}

/** Whether `condition` is a multiple of `known`, term by term. */
function follows(condition: Form, known: Form): boolean {
  const [first] = condition.terms;
  const like = known.terms.find(({ key }) => key === first.key);
  return (
    like !== undefined &&
    difference(condition, scaled(known, first.coefficient.div(like.coefficient))).terms.length === 0
  );
}

/** The search for a way to write the unknowns under which every equation is bounded. */
class Reducer {
  private readonly exponents: Fraction[];
  private readonly usual: readonly Fraction[];
  private readonly fixed = new Map<number, Form>();
  /** The first terms of Frobenius's series, for an unknown whose exponent would otherwise fall below a free power. */
  private readonly series = new Map<number, Form>();

  constructor(
    private readonly setting: Setting,
    private readonly principals: readonly Principal[],
    private readonly equations: readonly Constraint[],
    private readonly conditions: readonly Constraint[],
  ) {
    this.usual = principals.map((principal) =>
      freePowers(principal).reduce(
        (most, power) => (power.compare(most) >= 0 ? power.add(1) : most),
        principal.kind === "fractal" ? principal.order.mul(principal.rho) : principal.order,
      ),
    );
    // Starting high finds the order to which an unknown vanishes, which a root of it needs.
    this.exponents = this.usual.map((exponent) => exponent.add(setting.findsZeros ? HEADROOM : 0));
  }

  /** The unknowns for the given exponents, the parameters that are still free in them, and a translator for both. */
  private written(exponents: readonly Fraction[]) {
    const { algebra } = this.setting;
    const parameters: number[] = [];
    let count = 0;
    const unknowns = this.principals.map((principal, index) => {
      const values = freePowers(principal).map(() => {
        const value = this.fixed.get(count++);
        if (!value) parameters.push(count - 1);
        return value ?? algebra.lone({ kind: "parameter", index: count - 1 });
      });
      return ansatz(
        algebra,
        principal,
        algebra.lone({ kind: "source", index }),
        values,
        exponents[index],
        this.series.get(index),
      );
    });
    return { unknowns, parameters, translator: new Translator(this.setting, unknowns) };
  }

  /** Gives a parameter its value for each condition that says what it is, or needs it to be 0. True if there was one. */
  private fixParameters(translator: Translator): boolean {
    const before = this.fixed.size;
    for (const condition of this.conditions) {
      try {
        const solution = solved(residualForm(translator, condition));
        if (solution) this.fixed.set(...solution);
      } catch (error) {
        if (!(error instanceof Unprovable)) throw error;
        if (error instanceof MustVanish) this.fixed.set(error.parameter, ZERO);
      }
    }
    // A series may hold a parameter that is now fixed.
    if (this.fixed.size > before) this.series.clear();
    return this.fixed.size > before;
  }

  /** Fixes the parameters that the conditions decide however low the exponents turn out to be. */
  fixInitialValues(): void {
    const lowest = this.principals.map((principal) =>
      freePowers(principal).reduce((most, power) => (power.compare(most) >= 0 ? power.add(MARGIN) : most), NOUGHT),
    );
    while (this.fixParameters(this.written(lowest).translator));
  }

  /** The reduction, or undefined after lowering an exponent or fixing a parameter. */
  next(): Reduction | undefined {
    const { algebra } = this.setting;
    const { unknowns, parameters, translator } = this.written(this.exponents);
    const written = this.equations
      .map((equation) => residualForm(translator, equation))
      .map((form) => (this.series.size > 0 ? withTrueOrder(algebra, form) : form));
    const orders: Fraction[] = [];
    for (const equation of written) {
      const order = this.leadingOrder(equation);
      if (!order) return undefined;
      orders.push(order);
    }
    if (this.fixParameters(translator)) return undefined;
    const conditions = this.conditions
      .map((condition) => residualForm(translator, condition))
      .filter(({ terms }) => terms.length > 0);
    const equations = written.map((equation, k) => shifted(equation, orders[k].neg()));
    // An equation that holds for X > 0 holds in the limit too, and a condition may say no more than that.
    const implied = conditions.length > parameters.length ? equations.map((equation) => limit(algebra, equation)) : [];
    const needed = conditions.filter((condition) => !implied.some((known) => follows(condition, known)));
    if (needed.length !== parameters.length) {
      throw new Unprovable(
        `the side conditions do not match the ${parameters.length} free constants of the bounded solutions`,
      );
    }
    return {
      equations,
      conditions: needed,
      parameters,
      solutions: unknowns.map((unknown) => unknown.derivative(NOUGHT)),
      obligations: translator.obligations,
      length: translator.length,
      hasHiddenZero:
        translator.hasHiddenZero ||
        this.series.size > 0 ||
        this.exponents.some((exponent, k) => exponent.compare(this.usual[k]) > 0),
    };
  }

  /** The power of X beside the sources, if no term has a lower one. Otherwise the sources are given that lower one. */
  private leadingOrder(equation: Form): Fraction | undefined {
    const sources = [...variation(this.setting.algebra, equation)].flatMap(([factor, coefficient]) =>
      factor.kind === "source" ? [{ index: factor.index, order: orderOf(coefficient), coefficient }] : [],
    );
    if (sources.length === 0)
      throw new Unprovable("an equation holds none of the highest derivatives outside an integral");
    const [{ order }] = sources.sort((a, b) => a.order.compare(b.order));
    const deficit = order.sub(orderOf(equation));
    if (deficit.n === 0n) return order;
    for (const { index, coefficient } of sources.filter((source) => source.order.equals(order))) {
      const exponent = this.exponents[index].sub(deficit);
      const term = this.setting.findsZeros && this.seriesTerm(this.principals[index], exponent, equation, coefficient);
      if (term) this.series.set(index, sum(this.series.get(index) ?? ZERO, term));
      else this.exponents[index] = exponent;
    }
    return undefined;
  }

  /** The multiple of X^`exponent` that cancels the lowest terms of `equation`, if that power lies below a free one. */
  private seriesTerm(principal: Principal, exponent: Fraction, equation: Form, coefficient: Form): Form | undefined {
    const { algebra } = this.setting;
    if (principal.kind !== "whole" || signOf(exponent) < 0) return undefined;
    const { roots } = principal;
    if (roots.every((root) => root.compare(exponent) < 0) || roots.some((root) => root.equals(exponent)))
      return undefined;
    const [forcing, leading] = [equation, coefficient].map((form) =>
      limit(algebra, shifted(form, orderOf(form).neg())),
    );
    const indicial = roots.reduce((all, root) => all.mul(exponent.sub(root)), UNITY);
    return shifted(scaled(product(forcing, algebra.reciprocal(leading)), indicial.inverse().neg()), exponent);
  }
}

/** Reduces the constraints of a problem in `count` unknown functions. `estimate` gives a float near a constant form. */
export function reduce(
  setting: Setting,
  constraints: readonly Constraint[],
  count: number,
  estimate: (form: Form, length: Form) => number,
): Reduction {
  const equations = constraints.filter((constraint) => isEquation(setting, constraint));
  const conditions = constraints.filter((constraint) => !isEquation(setting, constraint));
  if (equations.length !== count || constraints.some(({ relation }) => relation !== "=")) {
    throw new Unprovable("there is not one equation for each unknown function");
  }
  const reducer = new Reducer(setting, principalParts(setting, equations, estimate), equations, conditions);
  reducer.fixInitialValues();
  for (let round = 0; round < 16 + 4 * constraints.length; round++) {
    const reduction = reducer.next();
    if (reduction) return reduction;
  }
  throw new Unprovable("the equation is too singular at the left end");
}
