import Fraction from "fraction.js";
import { gradient } from "./derivative.ts";
import { Graph } from "./expression.ts";
import { Gates, inputs } from "./gates.ts";
import type { System } from "./system.ts";

/** Some gates with all that they depend on. */
export interface Tape {
  /** Every gate but the variables, in increasing order. */
  readonly gates: readonly number[];
  readonly variables: readonly number[];
}

/** One function of the variables. */
export interface Row extends Tape {
  readonly root: number;
}

/**
 * A system in normal form. Its rows are the conditions, then the objective (0 where there is none), and after
 * `addGradient` the objective's derivative by each variable.
 */
export class Circuit {
  readonly gates: Gates;
  readonly rows: Row[];
  /** The number of variables, which is also the place of the objective's range in a box. */
  readonly size: number;
  readonly objectiveRow: number;
  /** The conditions and the objective together. */
  readonly whole: Tape;

  constructor(readonly system: System) {
    this.size = system.variables.length;
    this.objectiveRow = system.conditions.length;
    this.gates = new Gates(this.size);
    const nodes = [...system.nodes, { op: "const", value: new Fraction(0n) } as const];
    const expressions = [...system.conditions.map((c) => c.expression), system.objective ?? nodes.length - 1];
    const roots = this.gates.lower(nodes, expressions);
    this.rows = roots.map((root) => ({ root, ...this.tape([root]) }));
    this.whole = this.tape(roots);
  }

  addGradient(): void {
    if (this.rows.length > this.objectiveRow + 1) return;
    const graph = new Graph(this.system.nodes);
    const objective = this.system.objective ?? graph.constant(new Fraction(0n));
    const partials = gradient(graph, objective, [...this.system.variables.keys()]);
    for (const root of this.gates.lower(graph.nodes, partials)) this.rows.push({ root, ...this.tape([root]) });
  }

  private tape(roots: readonly number[]): Tape {
    const seen = new Set(roots);
    for (const gate of seen) for (const input of inputs(this.gates.list[gate])) seen.add(input);
    const sorted = Array.from(Int32Array.from(seen).sort());
    return { gates: sorted.filter((gate) => gate >= this.size), variables: sorted.filter((gate) => gate < this.size) };
  }
}
