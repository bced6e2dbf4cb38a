// Algebra on expressions, for the questions that control goals come down to.
import type Fraction from "fraction.js";
import { SureboundError } from "../../../backends/error.ts";
import { rational } from "../../../backends/rational.ts";
import { type Expr, Graph, mapOperands, type Node, reachable } from "../expression.ts";
import type { Condition, System } from "../system.ts";

export type Square<T> = readonly (readonly T[])[];

/** The most minors that one determinant may be built from. */
const MAX_MINORS = 200_000;

/**
 * A graph whose operations fold constants, zeros and ones. A result has the value of the operation wherever the
 * operands are defined, but may be defined elsewhere too, so each goal shows definedness by itself.
 */
export class Terms {
  readonly graph: Graph;
  readonly zero: Expr;
  readonly one: Expr;

  constructor(nodes: readonly Node[] = []) {
    this.graph = new Graph(nodes);
    this.zero = this.graph.constant(rational.zero);
    this.one = this.graph.constant(rational.one);
  }

  get nodes(): readonly Node[] {
    return this.graph.nodes;
  }

  constant(value: Fraction | number): Expr {
    return this.graph.constant(rational.from(value));
  }

  private folded(op: "add" | "sub" | "mul", a: Expr, b: Expr): Expr {
    const [x, y] = [this.nodes[a], this.nodes[b]];
    return x.op === "const" && y.op === "const" ? this.constant(rational[op](x.value, y.value)) : this.graph[op](a, b);
  }

  add(a: Expr, b: Expr): Expr {
    return a === this.zero ? b : b === this.zero ? a : this.folded("add", a, b);
  }

  sub(a: Expr, b: Expr): Expr {
    return b === this.zero ? a : a === b ? this.zero : this.folded("sub", a, b);
  }

  neg(a: Expr): Expr {
    return this.sub(this.zero, a);
  }

  mul(a: Expr, b: Expr): Expr {
    if (a === this.zero || b === this.zero) return this.zero;
    return a === this.one ? b : b === this.one ? a : this.folded("mul", a, b);
  }

  sum(terms: readonly Expr[]): Expr {
    return terms.reduce((total, term) => this.add(total, term), this.zero);
  }

  /** `root` of `nodes` in this graph, with each variable replaced by its entry in `values` where it has one. */
  copy(nodes: readonly Node[], root: Expr, values: readonly (Expr | undefined)[] = []): Expr {
    const images = new Map<Expr, Expr>();
    for (const at of reachable(nodes, [root])) {
      const node = nodes[at];
      const value = node.op === "var" ? values[node.index] : undefined;
      images.set(at, value ?? this.graph.node(mapOperands(node, (operand) => images.get(operand) as Expr)));
    }
    return images.get(root) as Expr;
  }

  /** The product of two polynomials, each a list of coefficients from the constant one up. */
  convolve(p: readonly Expr[], q: readonly Expr[]): Expr[] {
    const product = new Array<Expr>(p.length + q.length - 1).fill(this.zero);
    for (const [i, a] of p.entries())
      for (const [j, b] of q.entries()) product[i + j] = this.add(product[i + j], this.mul(a, b));
    return product;
  }

  /** Laplace's expansion along the last row, with each minor built once. */
  determinant(matrix: Square<Expr>): Expr {
    const minors = new Map<string, Expr>([["", this.one]]);
    const firstRows = matrix.map((_, j) => matrix.findIndex((row) => row[j] !== this.zero));
    const minor = (columns: readonly number[]): Expr => {
      let value = minors.get(columns.join());
      if (value !== undefined) return value;
      if (minors.size > MAX_MINORS) throw new SureboundError("limit", `a determinant has over ${MAX_MINORS} minors`);
      const last = columns.length - 1;
      value = this.zero;
      if (columns.some((j) => firstRows[j] > last)) return value;
      for (const [k, j] of columns.entries()) {
        if (matrix[last][j] === this.zero) continue;
        const term = this.mul(matrix[last][j], minor(columns.toSpliced(k, 1)));
        value = (last - k) % 2 === 0 ? this.add(value, term) : this.sub(value, term);
      }
      minors.set(columns.join(), value);
      return value;
    };
    return minor([...matrix.keys()]);
  }

  /** The points of `system`, whose nodes this graph began with, that also meet `conditions`. */
  where(system: System, ...conditions: readonly (readonly [Expr, Condition["relation"]])[]): System {
    const added = conditions.map(([expression, relation]) => ({ expression, relation }));
    return { nodes: this.nodes, variables: system.variables, conditions: [...system.conditions, ...added] };
  }
}

/** The top left corner of `matrix`. */
export function corner<T>(matrix: Square<T>, order: number): Square<T> {
  return matrix.slice(0, order).map((row) => row.slice(0, order));
}

/** The matrix of this order with `entry(i, j)` in row i and column j. */
export function squareOf<T>(order: number, entry: (i: number, j: number) => T): T[][] {
  return Array.from({ length: order }, (_, i) => Array.from({ length: order }, (_, j) => entry(i, j)));
}
