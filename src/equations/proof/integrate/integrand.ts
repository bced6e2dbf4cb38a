import type { Precise, PreciseInterval } from "../../../../backends/precise.ts";
import { evaluateNode } from "../../../model/evaluate.ts";
import { type Expr, type Node, reachable } from "../../../model/expression.ts";
import { Dependencies } from "../forms/dependencies.ts";
import { type Disc, Discs } from "./disc.ts";
import { type Exact, exactOperation, isZero } from "./exact.ts";
import { type Expansion, type Expansions, NoExpansion } from "./expansion.ts";

export type Integral = Node & { readonly op: "integral" };

/** What each bound symbol stands for, by its id. */
export type Bindings<V> = ReadonlyMap<number, V>;

/** A nested integral is bounded on this many parts of its interval. */
const PARTS = 8;

/** Evaluates expressions with integrals in several arithmetics. */
export class Expressions {
  readonly dependencies: Dependencies;
  private readonly orders = new Map<string, Expr[]>();
  private readonly constants = new Map<string, PreciseInterval>();

  /** `integrate` encloses an integral tightly, for given values of its free symbols. */
  constructor(
    readonly nodes: readonly Node[],
    private readonly integrate: (node: Integral, symbols: Bindings<PreciseInterval>) => PreciseInterval,
  ) {
    this.dependencies = new Dependencies(nodes);
  }

  /** Visits the nodes under `root` that have a value once `symbols` are bound, operands first. */
  private fold<V>(
    root: Expr,
    symbols: Bindings<unknown>,
    visit: (node: Node, expr: Expr, values: readonly V[]) => V,
  ): V {
    const bound = [...symbols.keys()].map((id) => this.dependencies.symbol(id));
    const key = `${root} ${bound}`;
    const isClosed = (k: Expr): boolean =>
      k === root || this.dependencies.free(k).every((name) => bound.includes(name));
    const order = this.orders.get(key) ?? reachable(this.nodes, [root]).filter(isClosed);
    this.orders.set(key, order);
    const values: V[] = [];
    for (const k of order) values[k] = visit(this.nodes[k], k, values);
    return values[root];
  }

  private isConstant(expr: Expr): boolean {
    return this.dependencies.free(expr).length === 0;
  }

  /** An enclosure over the intervals in `symbols`. With `isTight`, nested integrals are integrated, not just bounded. */
  value(A: Precise, root: Expr, symbols: Bindings<PreciseInterval>, isTight = true): PreciseInterval {
    return this.fold<PreciseInterval>(root, symbols, (node, expr, values) => {
      if (node.op === "symbol") return symbols.get(node.id) ?? A.empty;
      if (!this.isConstant(expr)) {
        if (node.op !== "integral") return evaluateNode(A, node, values, []);
        if (isTight) return this.integrate(node, symbols);
        const [from, to] = [values[node.from], values[node.to]];
        return A.mul(
          A.sub(to, from),
          this.value(A, node.a, new Map(symbols).set(node.symbol, A.hull(from, to)), false),
        );
      }
      const key = node.op === "integral" ? `${expr}` : `${expr} ${A.bits}`;
      const known =
        this.constants.get(key) ??
        (node.op === "integral" ? this.integrate(node, new Map()) : evaluateNode(A, node, values, []));
      this.constants.set(key, known);
      return known;
    });
  }

  /** A disc that holds the analytic continuation over the discs in `symbols`. */
  disc(A: Precise, root: Expr, symbols: Bindings<Disc | undefined>): Disc | undefined {
    const discs = new Discs(A);
    return this.fold<Disc | undefined>(root, symbols, (node, expr, values) => {
      if (this.isConstant(expr)) return discs.point(this.value(A, expr, new Map()));
      if (node.op === "symbol") return symbols.get(node.id);
      if (node.op !== "integral") return discs.operate(node, (operand) => values[operand]);
      // Along the straight path between the ends, a mean lies in the convex hull of the values.
      const step = discs.mul(discs.sub(values[node.to], values[node.from]), discs.point(A.from(1 / PARTS)));
      let sum = discs.point(A.zero);
      for (let k = 0; k < PARTS && sum; k++) {
        const place = discs.add(values[node.from], discs.mul(step, discs.point(A.hull(A.from(k), A.from(k + 1)))));
        sum = discs.add(sum, this.disc(A, node.a, new Map(symbols).set(node.symbol, place)));
      }
      return discs.mul(step, sum);
    });
  }

  /** The exact value of a constant, where it is a rational number plus a rational multiple of pi. */
  exact(root: Expr): Exact | undefined {
    return this.fold<Exact | undefined>(root, new Map(), (node, _, values) =>
      exactOperation(node, (operand) => values[operand]),
    );
  }

  /** The expansion of the integrand of `integral`, whose own symbol has the expansion `line` and starts at `start`. */
  expansion(
    A: Precise,
    expansions: Expansions,
    integral: Integral,
    symbols: Bindings<PreciseInterval>,
    line: Expansion,
    start?: Exact,
  ): Expansion {
    const own = this.dependencies.symbol(integral.symbol);
    const varies = (expr: Expr): boolean => this.dependencies.free(expr).includes(own);
    const exact: (Exact | undefined)[] = [];
    return this.fold<Expansion>(integral.a, new Map(symbols).set(integral.symbol, A.zero), (node, expr, values) => {
      const isOwn = node.op === "symbol" && node.id === integral.symbol;
      exact[expr] = isOwn ? start : exactOperation(node, (operand) => exact[operand]);
      if (!varies(expr)) return isZero(exact[expr]) ? [] : expansions.line(this.value(A, expr, symbols));
      if (node.op === "integral") throw new NoExpansion();
      const exponent = node.op === "pow" && !varies(node.b) ? this.value(A, node.b, symbols) : undefined;
      const expanded = (step: Node): Expansion => {
        const result = isOwn ? line : expansions.operate(step, (operand) => values[operand], exponent);
        return isZero(isOwn ? start : exactOperation(step, (operand) => exact[operand]))
          ? expansions.vanishing(result)
          : result;
      };
      if (node.op !== "tan") return expanded(node);
      // As a quotient, so that a pole shows as an exact zero of the cosine.
      const parts = [expanded({ op: "sin", a: node.a }), expanded({ op: "cos", a: node.a })];
      return expansions.operate({ op: "div", a: 0, b: 1 }, (operand) => parts[operand]);
    });
  }
}
