import { type Expr, type Node, operands } from "../../../model/expression.ts";

/** Which variables and bound symbols each expression depends on, by names that tell the two kinds apart. */
export class Dependencies {
  private readonly names: (readonly string[])[] = [];

  constructor(nodes: readonly Node[]) {
    for (const node of nodes) {
      const own: string[] = [];
      if (node.op === "var") own.push(this.variable(node.index));
      if (node.op === "symbol") own.push(this.symbol(node.id));
      if ("variable" in node) own.push(this.variable(node.variable));
      const all = new Set([...own, ...operands(node).flatMap((operand) => this.names[operand])]);
      if (node.op === "integral") all.delete(this.symbol(node.symbol));
      this.names.push([...all]);
    }
  }

  variable(index: number): string {
    return `variable ${index}`;
  }

  symbol(id: number): string {
    return `symbol ${id}`;
  }

  free(expr: Expr): readonly string[] {
    return this.names[expr];
  }
}
