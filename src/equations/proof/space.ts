import type Fraction from "fraction.js";
import { interval as I, type Interval } from "../../../backends/interval.ts";
import type { Expr } from "../../model/expression.ts";
import type { Algebra } from "./forms/algebra.ts";
import { variation } from "./forms/calculus.ts";
import {
  type Factor,
  type Form,
  formKey,
  fractionKey,
  INNER,
  rationalValue,
  shifted,
  signOf,
  UNKNOWN,
} from "./forms/form.ts";
import type { Obligations } from "./forms/translate.ts";
import { type Law, lawKey } from "./law.ts";
import { averaging } from "./models/average.ts";
import { call, definedConstant, integerPower, rangeOf, realPower } from "./models/elementary.ts";
import { add, constant, exactly, type Model, mul, scale, transpose } from "./models/model.ts";
import { powerOfZ } from "./models/power.ts";
import { atW, atZ, diagonal, onTriangle } from "./models/substitute.ts";
import { varyingIntegral, varyingPower } from "./models/varying.ts";
import { attempt, Unprovable } from "./unprovable.ts";

/** The value under `key`, made at the first request. */
export function remembered<K, V>(known: Map<K, V>, key: K, make: () => V): V {
  let value = known.get(key);
  if (value === undefined) {
    value = make();
    known.set(key, value);
  }
  return value;
}

/** Functions of X = L z^power and S = L w^power as models, with all that does not depend on the unknowns kept. */
export class Space {
  readonly length: Interval;
  /** X / L. */
  readonly t: Model;
  readonly known = new Map<Factor, Model>();
  private readonly powers = new Map<string, Model>();
  private readonly averages = new Map<string, (a: Model) => Model>();
  private readonly shifts = new Map<Form, Map<string, Form>>();
  private readonly variations = new Map<Form, Map<Factor, Form>>();

  constructor(
    readonly algebra: Algebra,
    readonly power: number,
    private readonly exactLength: Form,
    /** The model of a `data` factor. */
    readonly data: (expr: Expr, power: number) => Model,
  ) {
    this.t = powerOfZ(I.from(power));
    this.length = this.constant(exactLength);
    if (!(this.length.lo > 0)) throw new Unprovable("the interval is too short");
  }

  /** The value of a form without variables or unknowns. */
  constant(form: Form): Interval {
    const value = rationalValue(form);
    return value ? I.from(value) : rangeOf(new Evaluator(this).form(form));
  }

  /** X to any power in `exponent`. */
  monomial(exponent: Interval): Model {
    const shape = powerOfZ(I.mul(exponent, I.from(this.power)));
    return this.length.lo === 1 && this.length.hi === 1
      ? shape
      : mul(shape, definedConstant(I.pow(this.length, exponent)));
  }

  rationalMonomial(exponent: Fraction): Model {
    return remembered(this.powers, fractionKey(exponent), () => {
      if (signOf(exponent) < 0) throw new Unprovable("a term is unbounded at the left end");
      const shape = powerOfZ(I.from(exponent.mul(this.power)));
      const isUnit = this.length.lo === 1 && this.length.hi === 1;
      return isUnit ? shape : mul(shape, definedConstant(I.pow(this.length, I.from(exponent))));
    });
  }

  average(law: Law, a: Model): Model {
    return remembered(this.averages, lawKey(law), () => averaging(law, this.power))(a);
  }

  /** `form` times X^exponent. The same object comes back each time, so that its variation is found again. */
  shifted(form: Form, exponent: Fraction): Form {
    return remembered(
      remembered(this.shifts, form, () => new Map<string, Form>()),
      fractionKey(exponent),
      () => shifted(form, exponent),
    );
  }

  variation(form: Form): Map<Factor, Form> {
    return remembered(this.variations, form, () => variation(this.algebra, form));
  }

  /** X / L at the constant X = `point`. */
  share(point: Form): Interval {
    if (formKey(point) === formKey(this.exactLength)) return I.one;
    const share = I.div(this.constant(point), this.length);
    if (!(share.lo >= 0 && share.hi <= 1)) throw new Unprovable("a point is not shown to lie in the interval");
    return share;
  }

  /** z at the given X / L. */
  z(share: Interval): Interval {
    return this.power === 1 ? share : I.intersect(I.pow(share, I.div(I.one, I.from(this.power))), I.of(0, 1));
  }
}

/** The models of forms, for given models of the sources, parameters and jets. */
export class Evaluator {
  private readonly known = new Map<Factor, Model>();
  private below?: Evaluator;

  /** With `square`, this one covers the triangle S <= X alone, and takes w for the ratio of the two variables in z. */
  constructor(
    readonly space: Space,
    private readonly given?: (factor: Factor & { kind: "source" | "parameter" | "jet" }) => Model,
    private readonly square?: Evaluator,
  ) {}

  /** The evaluator for kernels of Volterra's kind that are not smooth on the whole square. */
  get triangle(): Evaluator {
    this.below ??= new Evaluator(this.space, this.given, this);
    return this.below;
  }

  requireDefined(obligations: Obligations): void {
    for (const [factor, isTriangular] of obligations) {
      if (!attempt(() => this.factor(factor))) (isTriangular ? this.triangle : this).factor(factor);
    }
  }

  /** A function of X, taken at S. */
  private inner(a: Model): Model {
    return this.square ? onTriangle(transpose(a)) : transpose(a);
  }

  form(form: Form): Model {
    let total: Model | undefined;
    for (const { coefficient, x, s, factors } of form.terms) {
      const parts = factors.map((factor) => this.factor(factor));
      if (x.n !== 0n) parts.push(this.space.rationalMonomial(x));
      if (s.n !== 0n) parts.push(this.inner(this.space.rationalMonomial(s)));
      const { lo, hi } = I.from(coefficient);
      const whole = parts.length > 0 ? parts.reduce(mul) : exactly(1);
      const next = lo !== hi ? mul(whole, constant({ lo, hi })) : lo === 1 ? whole : scale(whole, lo);
      total = total ? add(total, next) : next;
    }
    return total ?? exactly(0);
  }

  factor(factor: Factor): Model {
    if (this.square && !(factor.scope & INNER)) return this.square.factor(factor);
    return remembered(this.square || factor.scope & UNKNOWN ? this.known : this.space.known, factor, () =>
      this.compute(factor),
    );
  }

  private compute(factor: Factor): Model {
    const { space } = this;
    switch (factor.kind) {
      case "pi":
        return constant(I.pi);
      case "source":
      case "parameter":
      case "jet":
        if (!this.given) throw new Unprovable("a point or an end depends on an unknown function");
        return this.given(factor);
      case "power": {
        const { operand, exponent } = factor;
        if (exponent.d === 1n) return integerPower(this.form(operand), Number(exponent.s * exponent.n));
        return realPower(this.form(operand), I.from(exponent));
      }
      case "call":
        return call(factor.name, this.form(factor.operand));
      case "irrational": {
        if (factor.operand.scope !== 0) {
          const varying = this.form(factor.operand);
          return mul(varyingPower(varying, space.power), call("exp", mul(varying, constant(I.log(space.length)))));
        }
        const exponent = space.constant(factor.operand);
        if (!(exponent.lo > 0)) throw new Unprovable("a power of the variable is not shown to be positive");
        return space.monomial(exponent);
      }
      case "average":
        return space.average(factor.law, this.form(factor.operand));
      case "varying":
        return varyingIntegral(this.form(factor.operand), {
          order: this.form(factor.order),
          index: factor.index,
          power: space.power,
          accuracy: 1e-12,
        });
      case "at":
        return atZ(this.form(factor.operand), space.z(space.share(factor.point)));
      case "inner":
        return this.inner(this.factor(factor.factor));
      case "kernel": {
        const { operand, laws, point } = factor;
        const averaged = (a: Model): Model =>
          transpose(laws.reduce((inside, law) => space.average(law, inside), transpose(a)));
        if (point) return atW(averaged(this.form(operand)), space.z(space.share(point)));
        const whole = attempt(() => this.form(operand));
        return whole ? diagonal(averaged(whole)) : atW(averaged(this.triangle.form(operand)), I.one);
      }
      case "gap":
        throw new Unprovable("a singular kernel is not of Abel's kind");
      case "data":
        return space.data(factor.expr, space.power);
    }
  }
}
