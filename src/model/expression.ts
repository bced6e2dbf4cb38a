import type Fraction from "fraction.js";

/** An expression is the index of its root in a list of nodes. A node's operands come before it in that list. */
export type Expr = number;

export const FUNCTIONS = [
  "abs",
  "sqrt",
  "cbrt",
  "exp",
  "log",
  "sin",
  "cos",
  "tan",
  "asin",
  "acos",
  "atan",
  "sinh",
  "cosh",
  "tanh",
  "gamma",
  "erf",
] as const;
export type FunctionName = (typeof FUNCTIONS)[number];

/** Nodes that denote a number at each point. */
export type PointNode =
  | { readonly op: "const"; readonly value: Fraction }
  | { readonly op: "pi" }
  | { readonly op: "var"; readonly index: number }
  | { readonly op: "neg" | FunctionName; readonly a: Expr }
  /** A constant whole exponent: any base, but for 0 when `n` is negative. */
  | { readonly op: "pown"; readonly a: Expr; readonly n: number }
  /** `pow` needs a positive base, or 0 with a positive exponent. */
  | { readonly op: "add" | "sub" | "mul" | "div" | "pow" | "min" | "max"; readonly a: Expr; readonly b: Expr };

/** Nodes of function equations. `variable` is an index into the problem's variables. */
export type OperatorNode =
  /** A name bound by an integral or by `hurwitz` and `schur`. Each binder has an `id` of its own. */
  | { readonly op: "symbol"; readonly id: number }
  /** Unknown function `unknown`, differentiated `orders[k]` times in its k-th argument, at `args`. */
  | {
      readonly op: "apply";
      readonly unknown: number;
      readonly orders: readonly number[];
      readonly args: readonly Expr[];
    }
  /** The derivative of `a` by `b`, which is a `var` or `symbol` node. */
  | { readonly op: "diff"; readonly a: Expr; readonly b: Expr; readonly n: number }
  | { readonly op: "integral"; readonly a: Expr; readonly symbol: number; readonly from: Expr; readonly to: Expr }
  | { readonly op: "caputo" | "fractional_integral"; readonly a: Expr; readonly variable: number; readonly order: Expr }
  | {
      readonly op: "fractal_fractional";
      readonly a: Expr;
      readonly variable: number;
      readonly order: Expr;
      readonly rho: Expr;
    };

export type Node = PointNode | OperatorNode;

const OPERAND_FIELDS = ["a", "b", "from", "to", "order", "rho"] as const;
type Operands = Partial<Record<(typeof OPERAND_FIELDS)[number], Expr>>;

/** The operands of a node, in the order in which they are written. */
export function operands(node: Node): readonly Expr[] {
  switch (node.op) {
    case "const":
    case "pi":
    case "var":
    case "symbol":
      return [];
    case "apply":
      return node.args;
    case "integral":
      return [node.a, node.from, node.to];
    case "caputo":
    case "fractional_integral":
      return [node.a, node.order];
    case "fractal_fractional":
      return [node.a, node.order, node.rho];
    default:
      return "b" in node ? [node.a, node.b] : [node.a];
  }
}

/** The same node on other operands. */
export function mapOperands(node: Node, map: (operand: Expr) => Expr): Node {
  if (node.op === "apply") return { ...node, args: node.args.map((arg) => map(arg)) };
  const copy = { ...node } as Operands;
  for (const field of OPERAND_FIELDS) {
    const operand = copy[field];
    if (operand !== undefined) copy[field] = map(operand);
  }
  return copy as Node;
}

/**
 * The nodes that `roots` depend on, each once, operands first and from left to right. The order depends on the
 * expressions alone, not on how their nodes are numbered.
 */
export function reachable(nodes: readonly Node[], roots: readonly Expr[]): Expr[] {
  const order: Expr[] = [];
  const seen = new Set<Expr>();
  const stack = roots.toReversed();
  for (let top = stack.pop(); top !== undefined; top = stack.pop()) {
    if (top < 0) order.push(~top);
    else if (!seen.has(top)) {
      seen.add(top);
      stack.push(~top);
      const children = operands(nodes[top]);
      for (let k = children.length - 1; k >= 0; k--) stack.push(children[k]);
    }
  }
  return order;
}

/** A text that two nodes share exactly when they are the same operation on the same operands. */
export function nodeKey(node: Node): string {
  switch (node.op) {
    case "const":
      return `const ${(node.value.s * node.value.n).toString(16)}/${node.value.d.toString(16)}`;
    case "var":
      return `var ${node.index}`;
    case "symbol":
      return `symbol ${node.id}`;
    case "pown":
    case "diff":
      return `${node.op} ${node.n} ${operands(node)}`;
    case "apply":
      return `apply ${node.unknown} ${node.orders} ${node.args}`;
    case "integral":
      return `integral ${node.symbol} ${operands(node)}`;
    default:
      return `${node.op} ${"variable" in node ? `${node.variable} ` : ""}${operands(node)}`;
  }
}

/** Builds a list of nodes in which equal expressions are one node. It never simplifies: definedness is as written. */
export class Graph {
  readonly nodes: Node[];
  private readonly known = new Map<string, Expr>();

  /** Starts from a copy of `nodes`, whose indices stay valid. */
  constructor(nodes: readonly Node[] = []) {
    this.nodes = [...nodes];
    for (let i = nodes.length - 1; i >= 0; i--) this.known.set(nodeKey(nodes[i]), i);
  }

  node(node: Node): Expr {
    const key = nodeKey(node);
    let index = this.known.get(key);
    if (index === undefined) {
      index = this.nodes.push(node) - 1;
      this.known.set(key, index);
    }
    return index;
  }

  constant(value: Fraction): Expr {
    return this.node({ op: "const", value });
  }
  variable(index: number): Expr {
    return this.node({ op: "var", index });
  }
  call(op: "neg" | FunctionName, a: Expr): Expr {
    return this.node({ op, a });
  }
  add(a: Expr, b: Expr): Expr {
    return this.node({ op: "add", a, b });
  }
  sub(a: Expr, b: Expr): Expr {
    return this.node({ op: "sub", a, b });
  }
  mul(a: Expr, b: Expr): Expr {
    return this.node({ op: "mul", a, b });
  }
  div(a: Expr, b: Expr): Expr {
    return this.node({ op: "div", a, b });
  }
  pown(a: Expr, n: number): Expr {
    return this.node({ op: "pown", a, n });
  }
}
