import type Fraction from "fraction.js";
import { interval as I, type Interval } from "../../../backends/interval.ts";
import { chebyshevValue } from "../chebyshev.ts";
import { type Factor, type Form, orderOf, partsOf, rationalValue } from "./forms/form.ts";
import type { Law } from "./law.ts";
import { gridPoints, interpolate } from "./models/interpolate.ts";
import {
  basisFunction,
  constant,
  exactly,
  type Model,
  model,
  mul,
  rows,
  sub,
  supremum,
  transpose,
  withRadius,
} from "./models/model.ts";
import { atZ, onTriangle } from "./models/substitute.ts";
import { type Evaluator, remembered, type Space } from "./space.ts";
import { combination, NEGLIGIBLE, type Step, type Sum } from "./steps.ts";
import { attempt, Unprovable } from "./unprovable.ts";

/**
 * A model on the square that holds, where w <= z, the kernel that `triangle` holds in z and w / z. It need only be rough:
 * its radius enters a Volterra operator, which is small on a short interval.
 */
function extended(triangle: Model): Model {
  const columns = rows(triangle);
  const sample = (width: number, height: number): Float64Array => {
    const [zs, ws] = [gridPoints(width), gridPoints(height)];
    const lines = Array.from(zs, (z) => columns.map(({ c }) => chebyshevValue(c, 2 * z - 1)));
    return Float64Array.from({ length: width * height }, (_, k) => {
      const [i, j] = [k % width, Math.floor(k / width)];
      return chebyshevValue(lines[i], 2 * Math.min(ws[j] / zs[i], 1) - 1);
    });
  };
  const guess = interpolate({ width: 2, height: 2 }, sample, 1e-3);
  return withRadius(guess, supremum(sub(onTriangle(guess), triangle)));
}

/** The index of a factor that is one Hardy average with a small whole index. */
function wholeIndex(factor: Factor): Fraction | undefined {
  const isVolterra = factor.kind === "kernel" && !factor.point && factor.laws.length === 1;
  const law = factor.kind === "average" ? factor.law : isVolterra ? factor.laws[0] : undefined;
  return law?.kind === "hardy" && law.index.d === 1n && law.index.n <= (isVolterra ? 1n : 8n) ? law.index : undefined;
}

/** Linearises forms at every point of the models that its evaluator was given. */
export class Linearisation {
  private readonly atoms = new Map<Factor, Step>();
  private readonly integrals = new Map<Factor, Step>();
  private readonly space: Space;

  constructor(private readonly evaluator: Evaluator) {
    this.space = evaluator.space;
  }

  form(form: Form): Sum {
    const { space, evaluator } = this;
    return combination(
      Array.from(space.variation(form), ([atom, coefficient]) => {
        const index = wholeIndex(atom);
        if (!index || orderOf(coefficient).compare(index) < 0) return [this.atom(atom), evaluator.form(coefficient)];
        // X^g times Hardy's average of f is g times the integral of X^(g - 1) f.
        const factor = constant(I.mul(I.from(index), space.length));
        return [this.integral(atom, index), mul(evaluator.form(space.shifted(coefficient, index.neg())), factor)];
      }),
    );
  }

  private integral(atom: Factor, index: Fraction): Step {
    return remembered(this.integrals, atom, (): Step => {
      if (atom.kind === "kernel") return this.kernel(atom, true);
      const [operand] = partsOf(atom);
      return { kind: "integral", operand: this.form(this.space.shifted(operand, index.sub(1))) };
    });
  }

  /** The value at a point. Away from 0, an average is taken from its integral. */
  private value({ operand, point }: Factor & { kind: "at" }): Step {
    const { space } = this;
    const [share, index] = [space.share(point), wholeIndex(operand.terms[0].factors[0])];
    if (!index || !(share.lo > 0.01)) return this.at(this.form(operand), share);
    const undo = constant(I.pow(I.mul(share, space.length), I.from(index.neg())));
    return combination([[this.at(this.form(space.shifted(operand, index)), share), undo]]);
  }

  source(index: number): Step {
    return this.atom(this.space.algebra.factor({ kind: "source", index }));
  }

  private atom(factor: Factor): Step {
    return remembered(this.atoms, factor, (): Step => {
      switch (factor.kind) {
        case "source":
        case "parameter":
          return { kind: factor.kind, index: factor.index };
        case "average":
          return this.average(factor.law, factor.operand);
        case "at":
          return this.value(factor);
        case "kernel":
          return this.kernel(factor, false);
        default:
          throw new Unprovable("a term cannot be linearised");
      }
    });
  }

  /** A constant factor stays outside, so that one average directly on another is seen as such. */
  private average(law: Law, operand: Form): Step {
    const [only, ...others] = this.space.variation(operand);
    if (!only || others.length > 0 || only[1].scope !== 0) return { kind: "average", law, operand: this.form(operand) };
    const step: Step = { kind: "average", law, operand: this.atom(only[0]) };
    return rationalValue(only[1])?.equals(1) ? step : combination([[step, this.evaluator.form(only[1])]]);
  }

  private at(step: Step, share: Interval): Step {
    if (step.kind === "parameter" || step.kind === "at") return step;
    if (step.kind !== "sum") return { kind: "at", share, operand: step };
    const z = this.space.z(share);
    return combination([...step.terms].map(([part, coefficient]) => [this.at(part, share), atZ(coefficient, z)]));
  }

  /** A kernel K(z, w) is the sum of T_i(z) K_i(w) and a remainder, so its operator is a sum of separable ones. With `isIntegral`, its one average is multiplied by t. */
  private kernel({ operand, laws, point }: Factor & { kind: "kernel" }, isIntegral: boolean): Sum {
    const { space, evaluator } = this;
    const integrated = (step: Step): Step => {
      if (isIntegral) return { kind: "integral", operand: step };
      const averaged = laws.reduceRight((inside, law): Step => ({ kind: "average", law, operand: inside }), step);
      return point ? this.at(averaged, space.share(point)) : averaged;
    };
    const terms: [Step, Model][] = [];
    for (const [atom, coefficient] of space.variation(operand)) {
      if (atom.kind !== "inner") {
        const outside = space.algebra.factor({ kind: "kernel", operand: coefficient, laws, point });
        terms.push([this.atom(atom), mul(evaluator.factor(outside), isIntegral ? space.t : exactly(1))]);
        continue;
      }
      const square = point ? evaluator.form(coefficient) : attempt(() => evaluator.form(coefficient));
      const full = transpose(square ?? extended(evaluator.triangle.form(coefficient)));
      const kernel = model(full.c, full.width, full.radius, NEGLIGIBLE);
      const inside = this.atom(atom.factor);
      rows(kernel).forEach((row, i) => {
        terms.push([integrated(combination([[inside, row]])), basisFunction(i)]);
      });
      // The remainder gives at most its radius times the average of |inside|. The `size` of an envelope bounds that
      // average too, and is all that a coefficient's radius is ever multiplied by.
      terms.push([integrated(inside), withRadius(exactly(0), kernel.radius)]);
    }
    return combination(terms);
  }
}
