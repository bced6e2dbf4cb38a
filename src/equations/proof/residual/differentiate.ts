import Fraction from "fraction.js";
import { SureboundError } from "../../../../backends/error.ts";
import { gradient } from "../../../model/derivative.ts";
import type { Expr, Graph, Node } from "../../../model/expression.ts";
import { isPointwise } from "../data.ts";
import { rebuilt } from "../rebuild.ts";
import { Unprovable } from "../unprovable.ts";

/** Stand-ins for values of unknowns are variables from this index on. */
const FIRST_JET = 1 << 24;

function totalDerivative(graph: Graph, root: Expr, variable: number): Expr {
  const jets: (Node & { op: "apply" })[] = [];
  const plain = rebuilt(graph, root, (node) => {
    if (node.op === "apply" && node.args.every((arg) => graph.nodes[arg].op === "var"))
      return graph.variable(FIRST_JET + jets.push(node) - 1);
    if (!isPointwise(node)) throw new Unprovable("a derivative is taken of an operator");
    return undefined;
  });
  const [direct, ...byJets] = gradient(graph, plain, [variable, ...jets.map((_, k) => FIRST_JET + k)]);
  const total = jets.reduce((sum, jet, k) => {
    const places = [...jet.args.keys()].filter((place) => jet.args[place] === graph.variable(variable));
    const raised = places.map((place) => graph.node({ ...jet, orders: jet.orders.with(place, jet.orders[place] + 1) }));
    return raised.reduce((all, next) => graph.add(all, graph.mul(byJets[k], next)), sum);
  }, direct);
  return rebuilt(graph, total, (node) =>
    node.op === "var" && node.index >= FIRST_JET ? graph.node(jets[node.index - FIRST_JET]) : undefined,
  );
}

/**
 * The derivative of `root` by a variable, `times` over, with every `diff` inside it carried out. It is undefined
 * where `root` is, although the formula for it may not be, as with the 1 / y of log(y).
 */
export function differentiated(graph: Graph, root: Expr, variable: number, times: number): Expr {
  const written = rebuilt(graph, root, (node) => {
    const by = node.op === "diff" ? graph.nodes[node.b] : undefined;
    return node.op === "diff" && by?.op === "var" ? differentiated(graph, node.a, by.index, node.n) : undefined;
  });
  let result = written;
  try {
    for (let k = 0; k < times; k++) result = totalDerivative(graph, result, variable);
  } catch (error) {
    throw error instanceof SureboundError ? new Unprovable(error.message) : error;
  }
  return times === 0 ? result : graph.add(result, graph.mul(graph.constant(new Fraction(0n)), written));
}
