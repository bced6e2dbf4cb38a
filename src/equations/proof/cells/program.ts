import { interval as I } from "../../../../backends/interval.ts";
import { type Law, lawKey, normOf } from "../law.ts";
import { remembered } from "../space.ts";
import type { Step } from "../steps.ts";
import { afterHardy, betaCells } from "./abel.ts";
import {
  addProduct,
  boundedOnly,
  type CellOperator,
  type Coefficient,
  type Envelope,
  emptyEnvelope,
  finished,
  valueIn,
} from "./envelope.ts";
import { HardyCells } from "./hardy.ts";
import { integralCells } from "./integral.ts";
import type { Mesh } from "./mesh.ts";

type Leaf = Step & { kind: "source" | "parameter" };

type Instruction =
  | { readonly leaf: Leaf }
  | { readonly operator: CellOperator; readonly operand: number }
  | { readonly terms: readonly { readonly coefficient: Coefficient; readonly operand: number }[] };

/** The operators of laws on one mesh, each built once. */
export class Operators {
  private readonly hardies = new Map<string, HardyCells>();
  private readonly others = new Map<string, CellOperator>();

  readonly integral: CellOperator;

  constructor(readonly mesh: Mesh) {
    this.integral = integralCells(mesh);
  }

  hardy(law: Law & { kind: "hardy" }): HardyCells {
    return remembered(this.hardies, lawKey(law), () => new HardyCells(this.mesh, I.from(law.index)));
  }

  average(law: Law): CellOperator {
    return remembered(this.others, lawKey(law), () => {
      if (law.kind === "hardy") return this.hardy(law).whole();
      if (law.kind === "beta") return betaCells(this.mesh, law);
      if (law.kind === "resolvent") return boundedOnly((cell) => cell, normOf(law));
      const { nodes } = this.mesh;
      const reach = nodes.slice(1).map((end) => I.mul(end, I.from(law.ratio)).hi);
      const last = reach.map((t) => Math.max(0, nodes.findIndex((node) => node.lo > t || node.lo === 1) - 1));
      return boundedOnly((cell) => last[cell]);
    });
  }
}

/** Linear steps as a list of operations on cells. */
export class Program {
  private readonly instructions: Instruction[] = [];
  private readonly places = new Map<Step, number>();
  private readonly outputs: number[];

  constructor(
    private readonly operators: Operators,
    outputs: readonly Step[],
  ) {
    this.outputs = outputs.map((step) => this.place(step));
  }

  private place(step: Step): number {
    return remembered(this.places, step, () => {
      const instruction = this.instruction(step);
      return this.instructions.push(instruction) - 1;
    });
  }

  private instruction(step: Step): Instruction {
    const { operators } = this;
    switch (step.kind) {
      case "sum":
        return {
          terms: [...step.terms].map(([part, a]) => ({
            coefficient: operators.mesh.coefficient(a),
            operand: this.place(part),
          })),
        };
      case "average": {
        const { law, operand } = step;
        if (law.kind !== "beta" || operand.kind !== "average" || operand.law.kind !== "hardy") {
          return { operator: operators.average(law), operand: this.place(operand) };
        }
        const both = afterHardy(
          operators.mesh,
          operators.average(law),
          operators.average(operand.law),
          I.from(operand.law.index),
        );
        return { operator: both, operand: this.place(operand.operand) };
      }
      case "integral":
        return { operator: operators.integral, operand: this.place(step.operand) };
      case "at": {
        const { operand, share } = step;
        if (operand.kind === "integral")
          return { operator: integralCells(operators.mesh, share), operand: this.place(operand.operand) };
        return operand.kind === "average" && operand.law.kind === "hardy"
          ? { operator: operators.hardy(operand.law).at(share), operand: this.place(operand.operand) }
          : { operator: valueIn(operators.mesh.cellOf(share)), operand: this.place(operand) };
      }
      default:
        return { leaf: step };
    }
  }

  /** The predicted means of the outputs. Undefined stands for 0 throughout. */
  apply(means: (leaf: Leaf) => Float64Array | undefined): (Float64Array | undefined)[] {
    const values: (Float64Array | undefined)[] = [];
    for (const instruction of this.instructions) {
      if ("leaf" in instruction) values.push(means(instruction.leaf));
      else if ("operator" in instruction) {
        const operand = values[instruction.operand];
        values.push(operand && instruction.operator.apply(operand));
      } else {
        let total: Float64Array | undefined;
        for (const { coefficient, operand } of instruction.terms) {
          const part = values[operand];
          if (!part) continue;
          total ??= new Float64Array(part.length);
          for (let i = 0; i < part.length; i++) total[i] += coefficient.mean[i] * part[i];
        }
        values.push(total);
      }
    }
    return this.outputs.map((place) => values[place]);
  }

  /** The envelopes of the outputs. */
  bound(envelope: (leaf: Leaf) => Envelope): Envelope[] {
    const values: Envelope[] = [];
    for (const instruction of this.instructions) {
      if ("leaf" in instruction) values.push(envelope(instruction.leaf));
      else if ("operator" in instruction) values.push(instruction.operator.bound(values[instruction.operand]));
      else {
        const total = emptyEnvelope(this.operators.mesh.size);
        for (const { coefficient, operand } of instruction.terms) addProduct(total, coefficient, values[operand]);
        values.push(finished(total));
      }
    }
    return this.outputs.map((place) => values[place]);
  }
}
