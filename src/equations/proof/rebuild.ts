import { type Expr, type Graph, mapOperands, type Node, reachable } from "../../model/expression.ts";

/** Rebuilds `root` with `replace` applied to each node, on operands that are already rebuilt. */
export function rebuilt(graph: Graph, root: Expr, replace: (node: Node) => Expr | undefined): Expr {
  const images = new Map<Expr, Expr>();
  for (const expr of reachable(graph.nodes, [root])) {
    const node = mapOperands(graph.nodes[expr], (operand) => images.get(operand) ?? operand);
    images.set(expr, replace(node) ?? graph.node(node));
  }
  return images.get(root) ?? root;
}
