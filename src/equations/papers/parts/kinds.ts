import { type Expr, operands } from "../../../model/expression.ts";
import { type Operator, wholeDerivative } from "./basis.ts";
import type { FractionalNode, NodeOf } from "./expressions.ts";
import { probeTrial, Reader } from "./reader.ts";
import type { Setting } from "./setting.ts";
import { Tape } from "./tape.ts";

/** What may act on an unknown, as a refusal names it. */
const FEATURES = {
  derivative: "a derivative",
  integral: "an integral",
  caputo: "a Caputo derivative",
  fractional_integral: "a fractional integral",
  fractal_fractional: "a fractal-fractional derivative",
} as const;
type Feature = keyof typeof FEATURES;

/** The problems that a method takes. Without more, they have one equation for one unknown of one variable. */
export interface Kind {
  readonly allows: readonly Feature[];
  /** One of these must occur. */
  readonly needs?: readonly Feature[];
  readonly variables?: number;
  readonly systems?: boolean;
  readonly control?: boolean;
  /** Every side condition holds at the left end. */
  readonly initial?: boolean;
  /** No equation looks ahead. */
  readonly volterra?: boolean;
  /** The highest order of a derivative, rounded up. */
  readonly order?: number;
}

/** The nodes of the equations that act on an unknown. */
function liveNodes<T>(setting: Setting<T>) {
  const { expressions, request } = setting;
  return request.structure.equations
    .flatMap((equation) => expressions.within(setting.residualOf(equation)))
    .filter((node) => node.op === "apply" || ("a" in node && expressions.isLive(node.a)));
}

export function requireKind<T>(setting: Setting<T>, kind: Kind): void {
  const { spans, names, objective, relations, equations, causal } = setting.request.structure;
  if (objective && !kind.control) setting.refuse("this problem has an objective");
  if (!objective && kind.control) setting.refuse("this problem has no objective");
  if (spans.length !== (kind.variables ?? 1)) {
    setting.refuse(`the unknowns have ${spans.length} variable${spans.length === 1 ? "" : "s"}`);
  }
  if (names.length > 1 && !kind.systems && !kind.control) setting.refuse(`there are ${names.length} unknown functions`);
  const found = liveNodes(setting).flatMap((node): Feature[] => {
    if (node.op === "diff" || (node.op === "apply" && node.orders.some((order) => order > 0))) return ["derivative"];
    return node.op in FEATURES ? [node.op as Feature] : [];
  });
  const stray = found.find((feature) => !kind.allows.includes(feature));
  if (stray) setting.refuse(`an equation has ${FEATURES[stray]} of an unknown`);
  if (kind.needs && !kind.needs.some((feature) => found.includes(feature))) {
    setting.refuse(`no equation has ${kind.needs.map((feature) => FEATURES[feature]).join(" or ")} of an unknown`);
  }
  const later = relations.find((relation) => !equations.includes(relation) && !setting.isInitial(relation));
  if (kind.initial && later) setting.refuse(`${later.name} is not an initial condition`, later);
  if (kind.volterra && !causal) setting.refuse(`an equation uses an unknown beyond the present ${spans[0].name}`);
  const order = kind.order && highestDerivative(setting).whole;
  if (order !== kind.order) setting.refuse(`the equation has order ${order}`);
}

/** The integrals of unknowns in the equations. */
export const integralsIn = <T>(setting: Setting<T>): NodeOf<"integral">[] =>
  liveNodes(setting).filter((node) => node.op === "integral");

/** Whether an unknown occurs in `expr` outside every integral. */
export function occursOutside<T>({ expressions }: Setting<T>, expr: Expr): boolean {
  const seen = new Set([expr]);
  for (const part of seen) {
    const node = expressions.nodes[part];
    if (node.op === "apply") return true;
    if (node.op !== "integral") for (const operand of operands(node)) seen.add(operand);
  }
  return false;
}

export const hasVariableOrder = <T>(setting: Setting<T>): boolean =>
  liveNodes(setting).some(
    (node) =>
      "order" in node && setting.expressions.within((node as FractionalNode).order).some(({ op }) => op === "var"),
  );

/** A derivative that an equation takes. */
export interface Derivative<T> {
  readonly unknown: number;
  readonly whole: number;
  /** Its operator at a unit coordinate. */
  readonly at: (z: T) => Operator<T>;
}

/** The derivative of the highest order in the first equation. Orders that vary are compared inside the interval. */
export function highestDerivative<T>(setting: Setting<T>): Derivative<T> {
  const { A, expressions, request } = setting;
  const tape = new Tape(A);
  const reader = new Reader(setting, tape, probeTrial(tape));
  const inside = A.from(0.618);
  const derivativesIn = (root: Expr): Omit<Derivative<T>, "whole">[] =>
    expressions.within(root).flatMap((node) => {
      if (node.op === "diff") return derivativesIn(expressions.derivative(node.a, node.b, node.n));
      if (node.op === "apply") return [{ unknown: node.unknown, at: () => wholeDerivative(A, node.orders[0]) }];
      if (node.op !== "caputo" || !expressions.isLive(node.a)) return [];
      const operand = reader.operandOf(node) ?? setting.refuse("a Caputo derivative is not that of an unknown itself");
      return [{ unknown: operand.unknown, at: (z: T) => reader.operatorOf(node, reader.placeAt([z])) }];
    });
  const top = derivativesIn(setting.residualOf(request.structure.equations[0])).reduce((best, next) =>
    A.certainlyLess(best.at(inside).order, next.at(inside).order) ? next : best,
  );
  return { ...top, whole: top.at(inside).whole };
}
