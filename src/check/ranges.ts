import type { Enclosing } from "../../backends/arithmetic.ts";
import type { Circuit, Row, Tape } from "../model/circuit.ts";
import { firstPreimage, firstSlope, image, isRegular, secondPreimage, secondSlope } from "./operations.ts";

const HAS_DOMAIN = new Set(["sqrt", "log", "xlogx", "asin", "acos", "pow"]);

/** A range for every gate of a circuit, with the sweeps that compute and narrow them. */
export class GateRanges<T> {
  readonly values: T[] = [];
  private readonly narrowed: boolean[] = [];
  private readonly constants: (T | undefined)[] = [];
  private readonly sums: (T[] | undefined)[] = [];

  constructor(
    readonly A: Enclosing<T>,
    readonly circuit: Circuit,
  ) {}

  /** The factors of a sum gate's terms, then its constant. */
  factors(g: number): T[] {
    const gate = this.circuit.gates.list[g];
    if (gate.op !== "sum") return [];
    this.sums[g] ??= [...gate.terms.map((term) => term.factor), gate.constant].map((x) => this.A.from(x));
    return this.sums[g];
  }

  /** Encloses each gate of `tape` on `box`, at the points where it is defined. */
  forward(tape: Tape, box: readonly T[]): void {
    for (const i of tape.variables) this.values[i] = box[i];
    for (const g of tape.gates) {
      this.values[g] = this.constants[g] ?? this.evaluate(g);
      if (this.circuit.gates.constant[g]) this.constants[g] = this.values[g];
      this.narrowed[g] = false;
    }
  }

  private evaluate(g: number): T {
    const { A, values } = this;
    const gate = this.circuit.gates.list[g];
    if ("a" in gate) return image(A, gate, values[gate.a], values["b" in gate ? gate.b : gate.a]);
    if (gate.op !== "sum") return A.pi;
    const factors = this.factors(g);
    return gate.terms.reduce(
      (sum, term, k) => A.add(sum, A.mul(factors[k], values[term.gate])),
      factors[gate.terms.length],
    );
  }

  /** After `forward`: whether all of `tape` is defined and continuous on the box, or even `smooth` around it. */
  isRegular(tape: Tape, smooth: boolean): boolean {
    const { list } = this.circuit.gates;
    return tape.gates.every((g) => {
      const gate = list[g];
      if (this.A.isEmpty(this.values[g])) return false;
      if (!("a" in gate)) return true;
      return isRegular(this.A, gate, this.values[gate.a], this.values["b" in gate ? gate.b : gate.a], smooth);
    });
  }

  /** Cuts the range of gate `g` down to `range`; false if nothing is left. */
  narrow(g: number, range: T): boolean {
    if (!this.A.isSubset(this.values[g], range)) {
      this.values[g] = this.A.intersect(this.values[g], range);
      this.narrowed[g] = true;
    }
    return !this.A.isEmpty(this.values[g]);
  }

  /** After `forward` and `narrow`: carries what is known of each gate to its operands; false if nothing is left. */
  backward(tape: Tape): boolean {
    const { A, values } = this;
    const { list, constant } = this.circuit.gates;
    return tape.gates.toReversed().every((g) => {
      const gate = list[g];
      if (constant[g] || !(this.narrowed[g] || HAS_DOMAIN.has(gate.op))) return true;
      if (gate.op === "sum") return this.backwardSum(g, gate.terms);
      if (!("a" in gate)) return true;
      const b = "b" in gate ? gate.b : gate.a;
      if (!this.narrow(gate.a, firstPreimage(A, gate, values[gate.a], values[b], values[g]))) return false;
      return !("b" in gate) || this.narrow(b, secondPreimage(A, gate, values[gate.a], values[b], values[g]));
    });
  }

  /** Each term is the sum less the terms before it and after it. */
  private backwardSum(g: number, terms: readonly { gate: number }[]): boolean {
    const { A, values } = this;
    const factors = this.factors(g);
    const parts = terms.map((term, k) => A.mul(factors[k], values[term.gate]));
    const before = [factors[terms.length]];
    for (let k = 1; k < terms.length; k++) before.push(A.add(before[k - 1], parts[k - 1]));
    let rest = values[g];
    for (let k = terms.length - 1; k >= 0; k--) {
      const part = A.sub(rest, before[k]);
      const informs = !A.isSubset(parts[k], part) && !A.possiblyEqual(factors[k], A.zero);
      if (informs && !this.narrow(terms[k].gate, A.div(part, factors[k]))) return false;
      rest = A.sub(rest, parts[k]);
    }
    return true;
  }

  /** After `forward` on a box where `row` is regular: ranges for its slopes, by variable. */
  slopes(row: Row): Map<number, T> {
    const { A, values } = this;
    const { list, constant } = this.circuit.gates;
    const weights = new Map([[row.root, A.one]]);
    for (const g of row.gates.toReversed()) {
      const gate = list[g];
      const weight = weights.get(g);
      weights.delete(g);
      if (weight === undefined || constant[g]) continue;
      const pass = (to: number, slope: () => T): void => {
        if (!constant[to]) weights.set(to, A.add(weights.get(to) ?? A.zero, A.mul(weight, slope())));
      };
      if (gate.op === "sum") for (const [k, term] of gate.terms.entries()) pass(term.gate, () => this.factors(g)[k]);
      if (!("a" in gate)) continue;
      const b = "b" in gate ? gate.b : gate.a;
      pass(gate.a, () => firstSlope(A, gate, values[gate.a], values[b], values[g]));
      if ("b" in gate) pass(b, () => secondSlope(A, gate, values[gate.a], values[b], values[g]));
    }
    return weights;
  }
}
