import Fraction from "fraction.js";
import { SureboundError } from "../../backends/error.ts";
import { type Expr, type FunctionName, type Graph, type Node, operands, reachable } from "./expression.ts";

/** A derivative; undefined stands for one that is identically 0, so that no dead terms are built. */
type Rate = Expr | undefined;

/**
 * The partial derivative of `expr` by variable `index`, added to `graph`. It is defined and right wherever `expr`
 * is defined and off every kink and every edge of a domain.
 */
export function derivative(graph: Graph, expr: Expr, index: number): Expr {
  return gradient(graph, expr, [index])[0];
}

/** `derivative` for each of several variables. */
export function gradient(graph: Graph, expr: Expr, indices: readonly number[]): Expr[] {
  const order = reachable(graph.nodes, [expr]);
  const children = order.map((at) => operands(graph.nodes[at]));
  const rules = new Rules(graph);
  return indices.map((index) => {
    const rates = new Map<Expr, Rate>();
    for (let k = 0; k < order.length; k++) {
      const at = order[k];
      const node = graph.nodes[at];
      if (node.op === "var" && node.index === index) rates.set(at, rules.one);
      const da = rates.get(children[k][0]);
      const db = rates.get(children[k][1]);
      if (da !== undefined || db !== undefined) rates.set(at, rules.chain(node, at, da, db));
    }
    return rates.get(expr) ?? rules.whole(0);
  });
}

class Rules {
  readonly one: Expr;

  constructor(private readonly graph: Graph) {
    this.one = this.whole(1);
  }

  whole(n: number): Expr {
    return this.graph.constant(new Fraction(BigInt(n)));
  }

  /** The derivative of `node`, whose own index is `self`, from those of its operands. */
  chain(node: Node, self: Expr, da: Rate, db: Rate): Rate {
    const g = this.graph;
    switch (node.op) {
      case "add":
        return this.plus(da, db);
      case "sub":
        return this.minus(da, db);
      case "neg":
        return this.minus(undefined, da);
      case "mul":
        return this.plus(this.times(node.b, da), this.times(node.a, db));
      case "div":
        return this.minus(this.over(da, node.b), this.over(this.times(node.a, db), g.pown(node.b, 2)));
      case "pown":
        return node.n === 0 ? undefined : this.times(g.mul(this.whole(node.n), g.pown(node.a, node.n - 1)), da);
      case "pow": {
        const byBase = this.over(this.times(g.mul(node.b, self), da), node.a);
        return this.plus(byBase, db === undefined ? db : this.times(g.mul(self, g.call("log", node.a)), db));
      }
      case "min":
      case "max": {
        // 2 max(a, b) = a + b + |a - b|, and 2 min(a, b) = a + b - |a - b|.
        const gap = g.sub(node.a, node.b);
        const kink = this.times(g.div(gap, g.call("abs", gap)), this.minus(da, db));
        const mean = this.plus(da, db);
        return this.over(node.op === "max" ? this.plus(mean, kink) : this.minus(mean, kink), this.whole(2));
      }
      default:
        return this.times(this.slope(node.op, operands(node)[0], self), da);
    }
  }

  private slope(op: Node["op"], a: Expr, self: Expr): Expr {
    const g = this.graph;
    const square = (x: Expr): Expr => g.pown(x, 2);
    const inverse = (x: Expr): Expr => g.pown(x, -1);
    const call = (name: FunctionName): Expr => g.call(name, a);
    switch (op) {
      case "abs":
        return g.div(a, self);
      case "sqrt":
        return inverse(g.mul(this.whole(2), self));
      case "cbrt":
        return inverse(g.mul(this.whole(3), square(self)));
      case "exp":
        return self;
      case "log":
        return inverse(a);
      case "sin":
        return call("cos");
      case "cos":
        return g.call("neg", call("sin"));
      case "tan":
        return g.add(this.one, square(self));
      case "asin":
        return inverse(g.call("sqrt", g.sub(this.one, square(a))));
      case "acos":
        return g.call("neg", this.slope("asin", a, self));
      case "atan":
        return inverse(g.add(this.one, square(a)));
      case "sinh":
        return call("cosh");
      case "cosh":
        return call("sinh");
      case "tanh":
        return g.sub(this.one, square(self));
      default:
        throw new SureboundError("unsupported", `${op} of a variable cannot be differentiated here`);
    }
  }

  private plus(a: Rate, b: Rate): Rate {
    return a === undefined || b === undefined ? (a ?? b) : this.graph.add(a, b);
  }

  private minus(a: Rate, b: Rate): Rate {
    if (b === undefined) return a;
    return a === undefined ? this.graph.call("neg", b) : this.graph.sub(a, b);
  }

  private times(factor: Expr, rate: Rate): Rate {
    if (rate === undefined) return rate;
    return rate === this.one ? factor : this.graph.mul(factor, rate);
  }

  private over(rate: Rate, divisor: Expr): Rate {
    return rate === undefined ? rate : this.graph.div(rate, divisor);
  }
}
