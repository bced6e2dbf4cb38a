import { SureboundError } from "../../../../backends/error.ts";
import { rational } from "../../../../backends/rational.ts";
import { gradient } from "../../../model/derivative.ts";
import { type Expr, Graph, mapOperands, type Node, operands, reachable } from "../../../model/expression.ts";
import type { Problem } from "../../../model/problem.ts";

export type NodeOf<Op extends Node["op"]> = Extract<Node, { op: Op }>;
export type FractionalNode = Extract<Node, { order: Expr }>;

/** One term of an integrand: data times a factor that holds the unknowns. */
export interface Product {
  readonly kernel: Expr;
  readonly factor: Expr;
}

const MAX_PRODUCTS = 256;

const isOperator = (node: Node): boolean => "order" in node || ["apply", "diff", "integral"].includes(node.op);

/** The expressions of a problem, with their numbers exact, and what the methods derive from them. */
export class Expressions extends Graph {
  readonly zero = this.constant(rational.zero);
  readonly one = this.constant(rational.one);
  private readonly variableCount: number;
  private readonly derivatives = new Map<string, Expr>();
  private readonly sums = new Map<Expr, Product[]>();
  private readonly contents = new Map<Expr, Node[]>();

  constructor({ nodes, variables }: Problem) {
    super(nodes);
    this.variableCount = variables.length;
  }

  /** Every node of an expression. */
  within(expr: Expr): Node[] {
    const found = this.contents.get(expr) ?? reachable(this.nodes, [expr]).map((k) => this.nodes[k]);
    this.contents.set(expr, found);
    return found;
  }

  /** Whether it holds an unknown function. */
  isLive(expr: Expr): boolean {
    return this.within(expr).some(({ op }) => op === "apply");
  }

  holds(expr: Expr, part: Expr): boolean {
    return this.within(expr).includes(this.nodes[part]);
  }

  /** The expression with each outermost part that `replace` gives a value for replaced. */
  rewrite(root: Expr, replace: (expr: Expr) => Expr | undefined): Expr {
    const done = new Map<Expr, Expr>();
    const visit = (expr: Expr): Expr => {
      const result = done.get(expr) ?? replace(expr) ?? this.node(mapOperands(this.nodes[expr], visit));
      done.set(expr, result);
      return result;
    };
    return visit(root);
  }

  substitute(root: Expr, part: Expr, value: Expr): Expr {
    return this.rewrite(root, (expr) => (expr === part ? value : undefined));
  }

  /** The total derivative by a `var` or `symbol` node. */
  derivative(expr: Expr, by: Expr, times = 1): Expr {
    if (times !== 1) return times === 0 ? expr : this.derivative(this.derivative(expr, by), by, times - 1);
    const key = `${expr} ${by}`;
    const result = this.derivatives.get(key) ?? this.chain(expr, by);
    this.derivatives.set(key, result);
    return result;
  }

  /** An integrand as a sum of products, with every factor that is data in the kernel. */
  products(expr: Expr): Product[] {
    const found = this.sums.get(expr) ?? this.split(expr);
    if (found.length > MAX_PRODUCTS) throw new SureboundError("limit", `an integrand has over ${MAX_PRODUCTS} terms`);
    this.sums.set(expr, found);
    return found;
  }

  private split(expr: Expr): Product[] {
    const node = this.nodes[expr];
    if (!this.isLive(expr)) return [{ kernel: expr, factor: this.one }];
    const scaled = (part: Expr, scale: (kernel: Expr) => Expr) =>
      this.products(part).map(({ kernel, factor }) => ({ kernel: scale(kernel), factor }));
    const negated = (part: Expr) => scaled(part, (kernel) => this.call("neg", kernel));
    if (node.op === "neg") return negated(node.a);
    if (node.op === "add") return [...this.products(node.a), ...this.products(node.b)];
    if (node.op === "sub") return [...this.products(node.a), ...negated(node.b)];
    if (node.op === "mul" || node.op === "div") {
      const { op } = node;
      const [left, right] = [this.product(node.a), this.product(node.b)];
      const join = (a: Expr, b: Expr) => (b === this.one ? a : a === this.one && op === "mul" ? b : this[op](a, b));
      return [{ kernel: join(left.kernel, right.kernel), factor: join(left.factor, right.factor) }];
    }
    return [{ kernel: this.one, factor: expr }];
  }

  /** The degree of the polynomial that it is, or that resolves it to `bits` bits if it is smooth and tame. */
  resolution(root: Expr, unknownDegree: number, bits: number): number {
    const degrees = new Map<Expr, number>();
    for (const expr of reachable(this.nodes, [root])) {
      const node = this.nodes[expr];
      const inner = operands(node).map((operand) => degrees.get(operand) ?? 0);
      const most = Math.max(0, ...inner);
      let degree = most === 0 ? 0 : Math.max(2 * most, most + bits / 2);
      if (node.op === "var" || node.op === "symbol") degree = 1;
      else if (node.op === "apply") degree = unknownDegree * most;
      else if (node.op === "mul" || (node.op === "div" && inner[1] === 0)) degree = inner[0] + inner[1];
      else if (node.op === "pown" && node.n >= 0) degree = node.n * most;
      else if (["add", "sub", "neg", "diff"].includes(node.op)) degree = most;
      degrees.set(expr, Math.min(degree, Number.MAX_SAFE_INTEGER));
    }
    return Math.ceil(degrees.get(root) ?? 0);
  }

  private product(expr: Expr): Product {
    const { op } = this.nodes[expr];
    const isSum = (op === "add" || op === "sub") && this.isLive(expr);
    const parts = isSum ? [] : this.products(expr);
    return parts.length === 1 ? parts[0] : { kernel: this.one, factor: expr };
  }

  /** Each operator stands in as a new variable, so that the rules for points give the chain rule. */
  private chain(expr: Expr, by: Expr): Expr {
    const leaves: Expr[] = [];
    const masked = this.rewrite(expr, (part) => {
      if (part !== by && !isOperator(this.nodes[part])) return undefined;
      return this.variable(this.variableCount + leaves.push(part) - 1);
    });
    const unmask = (part: Expr) => {
      const node = this.nodes[part];
      return node.op === "var" ? leaves[node.index - this.variableCount] : undefined;
    };
    return leaves.reduce((sum, leaf, k) => {
      if (leaf !== by && !this.holds(leaf, by) && !("order" in this.nodes[leaf])) return sum;
      const [slope] = gradient(this, masked, [this.variableCount + k]);
      return this.plus(sum, this.rewrite(slope, unmask), leaf === by ? this.one : this.leafRate(leaf, by));
    }, this.zero);
  }

  /** sum + a b. */
  private plus(sum: Expr, a: Expr, b: Expr): Expr {
    if (a === this.zero || b === this.zero) return sum;
    const term = a === this.one ? b : b === this.one ? a : this.mul(a, b);
    return sum === this.zero ? term : this.add(sum, term);
  }

  private leafRate(leaf: Expr, by: Expr): Expr {
    const node = this.nodes[leaf];
    const rate = (part: Expr) => this.derivative(part, by);
    if (node.op === "diff") return rate(this.derivative(node.a, node.b, node.n));
    if (node.op === "apply") {
      const higher = (k: number) => this.node({ ...node, orders: node.orders.with(k, node.orders[k] + 1) });
      return node.args.reduce((sum, arg, k) => this.plus(sum, rate(arg), higher(k)), this.zero);
    }
    if (node.op === "integral") {
      const at = (end: Expr) => this.substitute(node.a, this.node({ op: "symbol", id: node.symbol }), end);
      const upper = this.plus(this.node({ ...node, a: rate(node.a) }), rate(node.to), at(node.to));
      return this.plus(upper, rate(node.from), this.call("neg", at(node.from)));
    }
    const { a, variable, order } = node as FractionalNode;
    if (this.variable(variable) === by || this.holds(order, by)) {
      const cause = "a named method cannot differentiate a fractional operator by its own variable or by its order";
      throw new SureboundError("unsupported", cause);
    }
    return this.node({ ...(node as FractionalNode), a: rate(a) });
  }
}
