import type { Interval } from "../../../backends/interval.ts";
import { chebyshevValue } from "../chebyshev.ts";
import { type Factor, type Form, rationalValue } from "./forms/form.ts";
import type { Law } from "./law.ts";
import { gridPoints, interpolate } from "./models/interpolate.ts";
import {
  add,
  basisFunction,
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
import { attempt, Unprovable } from "./unprovable.ts";

/** A function of X that depends linearly on a change of the sources and parameters. */
export type Step =
  | { readonly kind: "source" | "parameter"; readonly index: number }
  | { readonly kind: "sum"; readonly terms: ReadonlyMap<Step, Model> }
  | { readonly kind: "average"; readonly law: Law; readonly operand: Step }
  /** The constant value at X = `share` L. */
  | { readonly kind: "at"; readonly share: Interval; readonly operand: Step };

export type Sum = Step & { kind: "sum" };

/** Derivatives need few digits: this share of a coefficient's norm may go into its radius. */
const NEGLIGIBLE = 1e-10;

/** The sum of the products, with those of one step collected. */
export function combination(terms: Iterable<readonly [Step, Model]>): Sum {
  const collected = new Map<Step, Model>();
  for (const [step, coefficient] of terms) {
    const known = collected.get(step);
    collected.set(step, known ? add(known, coefficient) : coefficient);
  }
  for (const [step, a] of collected) collected.set(step, model(a.c, a.width, a.radius, NEGLIGIBLE));
  return { kind: "sum", terms: collected };
}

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

/** Linearises forms at every point of the models that its evaluator was given. */
export class Linearisation {
  private readonly atoms = new Map<Factor, Step>();
  private readonly space: Space;

  constructor(private readonly evaluator: Evaluator) {
    this.space = evaluator.space;
  }

  form(form: Form): Sum {
    const terms = [...this.space.variation(form)];
    return combination(terms.map(([atom, coefficient]) => [this.atom(atom), this.evaluator.form(coefficient)]));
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
          return this.at(this.form(factor.operand), this.space.share(factor.point));
        case "kernel":
          return this.kernel(factor);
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

  /** A kernel K(z, w) is the sum of T_i(z) K_i(w) and a remainder, so its operator is a sum of separable ones. */
  private kernel({ operand, laws, point }: Factor & { kind: "kernel" }): Sum {
    const { space, evaluator } = this;
    const integrated = (step: Step): Step => {
      const averaged = laws.reduceRight((inside, law): Step => ({ kind: "average", law, operand: inside }), step);
      return point ? this.at(averaged, space.share(point)) : averaged;
    };
    const terms: [Step, Model][] = [];
    for (const [atom, coefficient] of space.variation(operand)) {
      if (atom.kind !== "inner") {
        const outside = space.algebra.factor({ kind: "kernel", operand: coefficient, laws, point });
        terms.push([this.atom(atom), evaluator.factor(outside)]);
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

/** The models of `outputs` for the given change of the sources and parameters. */
export function applySteps(
  space: Space,
  outputs: readonly Step[],
  change: (step: Step & { kind: "source" | "parameter" }) => Model,
): Model[] {
  const known = new Map<Step, Model>();
  const value = (step: Step): Model =>
    remembered(known, step, () => {
      switch (step.kind) {
        case "sum": {
          const terms = [...step.terms].filter(([, { c }]) => c.length > 1 || c[0] !== 0);
          return terms.reduce((total, [part, a]) => add(total, mul(withRadius(a, 0), value(part))), exactly(0));
        }
        case "average":
          return space.average(step.law, value(step.operand));
        case "at":
          return atZ(value(step.operand), space.z(step.share));
        default:
          return change(step);
      }
    });
  return outputs.map(value);
}
