// The arguments of the library's control calls as problems, the same as their text in `.sb` would give.
import { SureboundError } from "../../backends/error.ts";
import {
  addConstraints,
  type Domains,
  declareVariables,
  entriesOf,
  type ProblemOptions,
} from "../formats/arguments.ts";
import type { Operand } from "../formats/builder.ts";
import { Lowering } from "../formats/lowering.ts";
import { refuseUnknownOptions } from "../formats/option-names.ts";
import { ConstraintNames } from "../formats/sb/constraints.ts";
import { quote } from "../formats/suggest.ts";
import { refuseOption } from "../model/call.ts";
import { characteristicPolynomial } from "../model/control/roots.ts";
import { Terms } from "../model/control/terms.ts";
import { type Expr, mapOperands, reachable } from "../model/expression.ts";
import type { Goal, Problem, Stability } from "../model/problem.ts";

/** An expression in `s`, or in `z` for discrete time; or its coefficients, from the highest power down. */
export type PolynomialInput = Operand | readonly Operand[];

/** A transfer function. Common factors are not cancelled, since they are modes of the loop too. */
export interface TransferFunction {
  readonly numerator: PolynomialInput;
  readonly denominator: PolynomialInput;
}

/** A square matrix, row by row. */
export type MatrixInput = readonly (readonly Operand[])[];

/** A linear system whose numbers may depend on parameters. It is stable if all roots of its characteristic polynomial are. */
export type LinearDynamics = (
  | { readonly polynomial: PolynomialInput }
  /** The matrix A of x' = A x, or of x(k + 1) = A x(k). */
  | { readonly matrix: MatrixInput }
  /** The two in a loop with negative feedback. */
  | { readonly plant: TransferFunction; readonly controller: TransferFunction }
) & {
  /** Stable roots are left of the imaginary axis (the default), or for `discrete` inside the unit circle. */
  readonly time?: "continuous" | "discrete";
};

/** The right side of each state's differential equation, by the name of the state. */
export type Rates = Readonly<Record<string, Operand>>;

/** Operations that are defined everywhere. */
const PLAIN = ["const", "var", "neg", "add", "sub", "mul"];

/** A problem in the making, whose variables are declared. */
export class Statement {
  readonly lowering = new Lowering();

  constructor(
    domains: Domains,
    private readonly options: ProblemOptions,
  ) {
    if (typeof options !== "object" || options === null) refuseOption("the options", "an object", options);
    declareVariables(this.lowering, domains, options);
  }

  expression(place: string, operand: Operand): Expr {
    const { lowering } = this;
    return lowering.within(place, () => {
      const expr = lowering.draft.finite(lowering.term(operand), 0);
      lowering.draft.refuseCalculus(expr, 0);
      return expr;
    });
  }

  matrix(rows: MatrixInput): Expr[][] {
    if (
      !Array.isArray(rows) ||
      rows.length === 0 ||
      !rows.every((row) => Array.isArray(row) && row.length === rows.length)
    ) {
      throw new SureboundError("usage", "the matrix must be square, as a list of rows such as [[a, b], [c, d]]");
    }
    return rows.map((row: readonly Operand[], i) =>
      Array.from(row, (entry, j) => this.expression(`matrix[${i}][${j}]`, entry)),
    );
  }

  rates(rates: Rates): void {
    const { lowering } = this;
    const entries = entriesOf(rates, "the rates", `{ x: "y", y: "-x - y" }`);
    if (entries.length === 0) throw new SureboundError("usage", "the rates must name at least one state");
    for (const [name, rate] of entries) {
      const node = lowering.draft.nodes[lowering.within("the rates", () => lowering.variable(name))];
      if (node.op === "var")
        lowering.draft.odes.set(node.index, {
          variable: node.index,
          rate: this.expression(`the rate of ${quote(name)}`, rate),
        });
    }
  }

  /** det(sI - A) in the draft. */
  private characteristic(rows: MatrixInput, symbol: Expr): Expr {
    const { draft } = this.lowering;
    const matrix = this.matrix(rows);
    const terms = new Terms(draft.nodes);
    // An entry may drop out of the determinant, and 0 times it keeps the polynomial undefined wherever it is.
    const kept = [...new Set(matrix.flat())].filter((at) =>
      reachable(draft.nodes, [at]).some((part) => !PLAIN.includes(draft.nodes[part].op)),
    );
    const root = kept.reduce(
      (sum, at) => terms.graph.add(sum, terms.graph.mul(terms.zero, at)),
      characteristicPolynomial(terms, matrix, symbol),
    );
    const images = new Map<Expr, Expr>();
    for (const at of reachable(terms.nodes, [root])) {
      const node = terms.nodes[at];
      images.set(
        at,
        node.op === "const"
          ? draft.number(node.value, 0)
          : draft.node(
              mapOperands(node, (a) => images.get(a) as Expr),
              0,
            ),
      );
    }
    return images.get(root) as Expr;
  }

  roots(system: LinearDynamics): Stability {
    const { draft, scope } = this.lowering;
    const shapes = ["polynomial", "matrix", "plant"].filter(
      (key) => typeof system === "object" && system !== null && key in system,
    );
    if (shapes.length !== 1)
      throw new SureboundError("usage", "a system is { polynomial }, { matrix } or { plant, controller }");
    refuseUnknownOptions(system, [...shapes, "time", ...(shapes[0] === "plant" ? ["controller"] : [])]);
    const { time = "continuous" } = system;
    if (time !== "continuous" && time !== "discrete") refuseOption("time", `"continuous" or "discrete"`, time);
    const name = time === "discrete" ? "z" : "s";
    const symbol = draft.node({ op: "symbol", id: 0 }, 0);
    const polynomialOf = (place: string, input: PolynomialInput): Expr => {
      if (Array.isArray(input)) {
        if (input.length === 0) throw new SureboundError("usage", `${place} has no coefficients`);
        const coefficients = Array.from(input, (coefficient, k) => this.expression(`${place}[${k}]`, coefficient));
        return coefficients.reduce((higher, next) =>
          draft.combine("+", draft.combine("*", higher, symbol, 0), next, 0),
        );
      }
      if (scope.get(name))
        throw new SureboundError(
          "name",
          `${place} is a polynomial in ${quote(name)}, so no parameter may have that name`,
        );
      scope.define(name, { kind: "symbol", term: symbol, index: 0 }, 0);
      const expr = this.expression(place, input as Operand);
      scope.release(name);
      return expr;
    };
    let polynomial: Expr;
    if ("polynomial" in system) polynomial = polynomialOf("the polynomial", system.polynomial);
    else if ("matrix" in system) polynomial = this.characteristic(system.matrix, symbol);
    else {
      const [denominator, numerator] = (["denominator", "numerator"] as const).map((part) => {
        const [plant, controller] = (["plant", "controller"] as const).map((block) => {
          if (system[block]?.[part] === undefined)
            throw new SureboundError("usage", `the ${block} must be { numerator, denominator }`);
          return polynomialOf(`the ${block}'s ${part}`, system[block][part]);
        });
        return draft.combine("*", plant, controller, 0);
      });
      polynomial = draft.combine("+", denominator, numerator, 0);
    }
    return { kind: time === "discrete" ? "schur" : "hurwitz", polynomial, symbol: 0 };
  }

  finish(goal: Goal): Problem {
    const { lowering } = this;
    addConstraints(lowering, new ConstraintNames(lowering.draft), "subjectTo", this.options.subjectTo ?? []);
    return lowering.draft.finish(goal);
  }
}
