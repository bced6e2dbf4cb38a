import { interval as I, type Interval } from "../../../backends/interval.ts";
import type { Law } from "./law.ts";
import { hardy } from "./models/average.ts";
import { add, exactly, type Model, model, mul, withRadius } from "./models/model.ts";
import { atZ } from "./models/substitute.ts";
import { remembered, type Space } from "./space.ts";

/** A function of X that depends linearly on a change of the sources and parameters. */
export type Step =
  | { readonly kind: "source" | "parameter"; readonly index: number }
  | { readonly kind: "sum"; readonly terms: ReadonlyMap<Step, Model> }
  | { readonly kind: "average"; readonly law: Law; readonly operand: Step }
  /** The integral over t = X / L from 0. */
  | { readonly kind: "integral"; readonly operand: Step }
  /** The constant value at X = `share` L. */
  | { readonly kind: "at"; readonly share: Interval; readonly operand: Step };

export type Sum = Step & { kind: "sum" };

/** Derivatives need few digits: this share of a coefficient's norm may go into its radius. */
export const NEGLIGIBLE = 1e-10;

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
        case "integral":
          return mul(space.t, hardy(value(step.operand), I.from(space.power)));
        case "at":
          return atZ(value(step.operand), space.z(step.share));
        default:
          return change(step);
      }
    });
  return outputs.map(value);
}
